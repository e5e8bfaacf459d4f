"""The rulebook's thresholds and times: the `[rules]` table."""

from exchange.model.calendar import HOUR, time_of_day
from exchange.model.price import DOLLAR, PERCENT
from exchange.model.settings.fields import Percent, Price, Table, TimeOfDay


class Hours(Table):
    system_open: TimeOfDay = time_of_day(4)  # 4701(g)
    market_open: TimeOfDay = time_of_day(9, 30)
    market_close: TimeOfDay = time_of_day(16)
    system_close: TimeOfDay = time_of_day(20)
    early_market_close: TimeOfDay = time_of_day(13)
    early_system_close: TimeOfDay = time_of_day(17)  # 4753(e)


class CircuitBreakers(Table):
    """Rule 4121."""

    index_close: Price = 6_000 * DOLLAR  # the index's prior close, for the published levels
    declines: tuple[Percent, Percent, Percent] = (7 * PERCENT, 13 * PERCENT, 20 * PERCENT)
    halt_s: int = 900
    cutoff: TimeOfDay = time_of_day(15, 25)
    early_cutoff: TimeOfDay = time_of_day(15, 25) - 3 * HOUR


class Rules(Table):
    hours: Hours = Hours()
    circuit_breakers: CircuitBreakers = CircuitBreakers()
