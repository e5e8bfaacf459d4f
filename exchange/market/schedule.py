"""One security's day."""

from exchange.market import lifetime
from exchange.market.pit import MARKET_HOURS, POST_MARKET, PRE_MARKET, Pit
from exchange.market.pools import ON_OPEN
from exchange.model.events import Listed, TradingAction


class Schedule:
    def __init__(self, pit: Pit) -> None:
        self.pit = pit

    def start_day(self) -> None:
        pit, floor = self.pit, self.pit.floor
        pit.tape.roll()
        pit.set_short_trigger()
        pit.enter_state(PRE_MARKET, pit.state)
        floor.events.append(Listed(floor.now, pit.security))
        floor.events.append(TradingAction(floor.now, pit.symbol, pit.state, ""))
        pit.restrict_short_sales(0)
        pit.set_timer(floor.system_open, lifetime.ACTIVATION_TIMER)
        pit.set_timer(floor.market_open, "open")
        pit.set_timer(floor.market_close, "close")
        pit.set_timer(floor.system_close, "end")

    def on_timer(self, kind: str, key: int) -> None:
        pit = self.pit
        if kind == "open":
            pit.enter_state(MARKET_HOURS, pit.state)
            for ticket in pit.pools.tickets(ON_OPEN):
                lifetime.activate(pit, ticket, None)
            lifetime.release(pit)
        elif kind == "close":
            pit.enter_state(POST_MARKET, pit.state)
            lifetime.end_market_hours(pit)
        elif kind == "end":
            lifetime.end_system_hours(pit)
