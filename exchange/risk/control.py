"""What every control is given, and what it answers."""

from abc import ABC, abstractmethod
from typing import Final

from exchange.market.market import Market
from exchange.model.cause import Cause, Reason
from exchange.model.order import DAY_ORDER, Attributes, Order, OrderType, Peg, Side, Terms
from exchange.model.price import PERCENT

_BUY: Final = Side.BUY
_PEGGED_TYPES: Final = (
    OrderType.MARKET_MAKER_PEG,
    OrderType.MIDPOINT_POST_ONLY,
    OrderType.MELO,
    OrderType.MELO_CB,
)
_PARAGRAPHS: Final = {
    Reason.SHARE_SIZE: "a",
    Reason.ORDER_TYPE: "b",
    Reason.CANCEL_ON_DISCONNECT: "c",
    Reason.KILL_SWITCH: "d",
    Reason.LIMIT_ORDER_PROTECTION: "e",
    Reason.MAX_ORDER_VOLUME: "g",
    Reason.ORDER_NOTIONAL: "h",
    Reason.CUMULATIVE_VOLUME: "i",
    Reason.DUPLICATION: "j",
    Reason.RESTRICTED_STOCK: "k",
    Reason.ADV: "l",
    Reason.FAT_FINGER: "m",
    Reason.RATE: "n",
    Reason.MARKET_IMPACT: "o",
    Reason.GROSS_EXPOSURE: "p",
}


def refusal(control: Reason, text: str, variant: str = "") -> Cause:
    rule = f"Equity 6 Section 5({_PARAGRAPHS[control]})"
    return Cause(control, f"{control.value}: {text}", rule, variant)


def format_percent(percent: int) -> str:
    return f"{percent // PERCENT}.{percent % PERCENT:04}".rstrip("0").rstrip(".") + "%"


def is_pegged(attributes: Attributes) -> bool:
    if attributes is DAY_ORDER:
        return False
    return attributes.peg is not Peg.NONE or attributes.type in _PEGGED_TYPES


class Request:
    """A new order or a replace. `price` is what each share is valued at, and 0 if unknown."""

    def __init__(self, terms: Terms, market: Market, replacing: Order | None, now: int) -> None:
        self.terms = terms
        self.market = market
        self.replacing = replacing
        self.now = now
        self.buy = terms.side is _BUY
        self.price = terms.limit
        if not terms.limit or is_pegged(terms.attributes):
            reference = market.reference_price(self.buy)
            within = reference < terms.limit if self.buy else reference > terms.limit
            if reference and (within or not terms.limit):
                self.price = reference


class Control(ABC):
    """One paragraph of Equity 6 Section 5. It exists only while it is switched on."""

    @abstractmethod
    def check(self, request: Request) -> Cause | None:
        """Why the request is refused, or None."""


class Tally(Control):
    """A control that remembers orders. One that is refused in the end leaves no trace."""

    @abstractmethod
    def enter(self, request: Request) -> None:
        """The new order last checked is accepted, or waits for a stalled symbol."""

    @abstractmethod
    def take_back(self, order: Order) -> None:
        """It waited, and was rejected after all."""

    @abstractmethod
    def replace(self, order: Order, previous: Terms, terms: Terms, leaves: int, now: int) -> None:
        """The market carried out a replace."""
