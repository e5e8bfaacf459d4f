"""One security's market: commands in, events out on the floor, and views for whoever reads it."""

from typing import Any

from exchange.market import interventions, lifetime, requests
from exchange.market.floor import Floor
from exchange.market.kinds.melo import HOLDING_TIMER, end_holding_periods
from exchange.market.pit import Pit
from exchange.market.ranks import price_of, price_text
from exchange.market.repricing import settle
from exchange.market.saving import restore_pit, save_pit
from exchange.market.schedule import Schedule
from exchange.market.tape import ELIGIBLE
from exchange.model.commands import (
    AwayLevel,
    BreakTrade,
    Cancel,
    Command,
    Enter,
    ForceFill,
    Halt,
    Post,
    Print,
    Reduce,
    Replace,
    RestrictShortSales,
    Resume,
    SetAway,
    SetBands,
    SetPriorClose,
    StartDay,
    Timer,
)
from exchange.model.events import Shown, TradingState
from exchange.model.order import Order
from exchange.model.security import Security


class Market:
    def __init__(self, security: Security, floor: Floor) -> None:
        self.security = security
        self.pit = Pit(security, floor)
        self.schedule = Schedule(self.pit)

    def handle(self, command: Command) -> None:
        pit = self.pit
        if isinstance(command, Enter):
            requests.enter(pit, command.order)
        elif isinstance(command, Cancel):
            requests.cancel(pit, command)
        elif isinstance(command, Replace):
            requests.replace(pit, command)
        elif isinstance(command, Timer):
            self._on_timer(command.kind, command.key)
        elif isinstance(command, Post):
            interventions.post(pit, command)
        elif isinstance(command, SetAway):
            self._set_away(command)
        else:
            self._control(command)
        settle(pit)

    def _on_timer(self, kind: str, key: int) -> None:
        if kind == HOLDING_TIMER:
            end_holding_periods(self.pit)
        elif kind == lifetime.EXPIRY_TIMER:
            lifetime.expire(self.pit, key)
        elif kind == lifetime.ACTIVATION_TIMER:
            lifetime.release(self.pit)
        else:
            self.schedule.on_timer(kind, key)

    def _set_away(self, command: SetAway) -> None:
        pit = self.pit
        if command.bids is not None:
            pit.bids.set_away(list(command.bids))
        if command.asks is not None:
            pit.asks.set_away(list(command.asks))
        if command.last_sale:
            pit.record_sale(0, command.last_sale, 0, ELIGIBLE)

    def _control(self, command: Command) -> None:
        pit = self.pit
        if isinstance(command, ForceFill):
            interventions.force_fill(pit, command)
        elif isinstance(command, Reduce):
            interventions.reduce(pit, command)
        elif isinstance(command, Print):
            pit.print_trade(command.shares, command.price, pit.floor.next_match(), command.cross)
        elif isinstance(command, StartDay):
            self.schedule.start_day()
        elif isinstance(command, BreakTrade):
            interventions.break_trade(pit, command)
        elif isinstance(command, RestrictShortSales):
            pit.restrict_short_sales(int(command.restricted))
        elif isinstance(command, SetPriorClose):
            pit.tape.set_references(command)
            pit.set_short_trigger()

    # Views. A price of 0 is none.

    @property
    def state(self) -> TradingState:
        return self.pit.state

    @property
    def halt_reason(self) -> str:
        return ""

    @property
    def short_sale_restricted(self) -> bool:
        return self.pit.short_sales != 0

    @property
    def prior_close(self) -> int:
        return self.pit.tape.prior_close

    @property
    def last_sale(self) -> int:
        return self.pit.tape.last_sale

    @property
    def volume(self) -> int:
        return self.pit.tape.volume

    @property
    def lower_band(self) -> int:
        return price_of(self.pit.asks.band)

    @property
    def upper_band(self) -> int:
        return price_of(self.pit.bids.band)

    def national_bid(self) -> int:
        return price_of(self.pit.bids.national())

    def national_ask(self) -> int:
        return price_of(self.pit.asks.national())

    def reference_price(self, buy: bool) -> int:
        """What an order without a limit is worth: the far NBBO, else the latest known price."""
        bid, ask = self.national_bid(), self.national_ask()
        return (ask if buy else bid) or self.pit.tape.latest() or bid or ask

    def displayed(self, buy: bool, levels: int) -> list[tuple[int, int]]:
        """Price and shares, best first. With `levels` at 0, all of them."""
        return [(price, shares) for price, shares, _ in self._levels(buy, levels, False)]

    def depth(self, buy: bool, levels: int) -> list[tuple[int, int, int]]:
        """Price, displayed shares and hidden shares, best first."""
        return self._levels(buy, levels, True)

    def _levels(self, buy: bool, most: int, hidden: bool) -> list[tuple[int, int, int]]:
        side = self.pit.bids if buy else self.pit.asks
        rows: list[tuple[int, int, int]] = []
        for rank in reversed(side.ranks):
            level = side.levels[rank]
            if level.displayed or (hidden and level.hidden):
                rows.append((abs(rank), level.displayed, level.hidden))
                if len(rows) == most:
                    break
        return rows

    def away(self, buy: bool) -> list[AwayLevel]:
        return list((self.pit.bids if buy else self.pit.asks).away_levels)

    def slices(self) -> list[Shown]:
        """Each displayed piece, in the order in which a book built from the feed has it."""
        pieces = [p for p in self.pit.bids.pieces() + self.pit.asks.pieces() if p.shown]
        pieces.sort(key=lambda piece: (-piece.ticket.sign, -piece.shown, piece.stamp))
        return [self.pit.shown(piece) for piece in pieces]

    def view(self) -> dict[str, Any]:
        tape = self.pit.tape
        return {
            "state": self.state.value,
            "halt_reason": self.halt_reason,
            "prev_close": price_text(tape.prior_close),
            "last_sale": price_text(tape.last_sale),
            "open": price_text(tape.official_open),
            "close": price_text(tape.official_close),
            "volume": tape.volume,
            "nbbo": {
                "bid": price_text(self.national_bid()),
                "ask": price_text(self.national_ask()),
            },
            "bands": {"lower": price_text(self.lower_band), "upper": price_text(self.upper_band)},
            "short_sales_restricted": self.short_sale_restricted,
            "imbalance": None,
        }

    def crosses(self) -> list[dict[str, Any]]:
        return []

    def save(self) -> dict[str, Any]:
        return {"pit": save_pit(self.pit)}

    def restore(self, saved: dict[str, Any], orders: dict[int, Order]) -> None:
        """Into a new market. `orders` holds every live order, by OrderID."""
        restore_pit(self.pit, saved["pit"], orders)
