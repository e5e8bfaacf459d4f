"""Misbehaviour on demand: what a tester can ask for, and the faults now armed."""

from enum import StrEnum
from typing import Any, Final

from pydantic import Field

from exchange.model.dice import Dice
from exchange.model.errors import ConflictError, NotFoundError
from exchange.model.price import WHOLE
from exchange.model.settings.fields import Price, Table

MAX_ARMED_FAULTS: Final = 1_000
MAX_FAULT_MS: Final = 3_600_000


class FaultKind(StrEnum):
    DELAY = "delay"
    STALL = "stall"
    WITHHOLD = "withhold"
    DUPLICATE = "duplicate"
    LOSE = "lose"
    GARBLE = "garble"
    STOP_HEARTBEATS = "stop_heartbeats"
    DROP_LINK = "drop_link"
    LOGOUT = "logout"
    SET_SEQUENCE = "set_sequence"
    REFUSE_LOGON = "refuse_logon"
    REJECT_ORDER = "reject_order"
    REJECT_CANCEL = "reject_cancel"
    CANCEL_ORDER = "cancel_order"
    FILL_ORDER = "fill_order"
    BREAK_TRADE = "break_trade"
    DROP_FEED = "drop_feed"


class Fault(Table):
    """A blank `session` or `symbol` means any."""

    kind: FaultKind
    session: str = Field(default="", max_length=64)
    symbol: str = Field(default="", max_length=40)
    count: int | None = Field(default=None, ge=1, description="Times to strike; see docs/faults.md")
    rate: float | None = Field(
        default=None, gt=0, le=1, description="Seeded chance at each occasion"
    )
    duration_ms: int | None = Field(
        default=None, ge=1, le=MAX_FAULT_MS, description="Wall-clock life"
    )
    delay_ms: int = Field(default=0, ge=0, le=MAX_FAULT_MS)
    jitter_ms: int = Field(default=0, ge=0, le=MAX_FAULT_MS)
    text: str = Field(default="", max_length=128, pattern=r"^[ -~]*$")
    next_in: int | None = Field(default=None, ge=1, le=2**31 - 1)
    next_out: int | None = Field(default=None, ge=1, le=2**31 - 1)
    order: str = Field(
        default="", max_length=128, description="A ClOrdID of `session`, or an OrderID"
    )
    pieces: list[int] = Field(default=[], max_length=1_000, description="Shares of each fill")
    price: Price = 0
    trade: int | None = Field(default=None, ge=1, le=2**62, description="A match number")

    def aims_at(self, session: str, symbol: str) -> bool:
        return self.session in ("", session) and self.symbol in ("", symbol)


class Armed:
    def __init__(self, fault_id: int, fault: Fault, left: int, until: int) -> None:
        self.fault_id = fault_id
        self.fault = fault
        self.left = left  # strikes to go; -1 is no limit
        self.until = until  # a wall-clock instant; 0 is no limit
        self.struck = 0


class Faults:
    """Hot paths test `armed` first, so that a venue without faults pays nothing."""

    def __init__(self, seed: int) -> None:
        self.armed: list[Armed] = []
        self.dice = Dice(seed, "faults")
        self._last_id = 0

    def next_id(self) -> int:
        self._last_id += 1
        return self._last_id

    def arm(self, fault: Fault, left: int, until: int) -> Armed:
        if len(self.armed) >= MAX_ARMED_FAULTS:
            raise ConflictError(f"{MAX_ARMED_FAULTS:,} faults are armed already: clear some first")
        armed = Armed(self.next_id(), fault, left, until)
        self.armed.append(armed)
        return armed

    def strike(self, kind: FaultKind, session: str = "", symbol: str = "") -> Fault | None:
        """Ask at each occasion for a fault of this kind. A hit uses up one of its strikes."""
        for armed in self.armed:
            fault = armed.fault
            if (
                fault.kind is kind
                and fault.aims_at(session, symbol)
                and (fault.rate is None or self.dice.chance(round(fault.rate * WHOLE)))
            ):
                armed.struck += 1
                if armed.left > 0:
                    armed.left -= 1
                if armed.left == 0:
                    self.armed.remove(armed)
                return fault
        return None

    def clear(self, fault_id: int) -> None:
        kept = [armed for armed in self.armed if armed.fault_id != fault_id]
        if len(kept) == len(self.armed):
            raise NotFoundError(f"fault {fault_id} is not armed: GET /api/faults lists them")
        self.armed[:] = kept

    def expire(self, wall: int) -> None:
        self.armed[:] = [armed for armed in self.armed if not 0 < armed.until <= wall]

    def save(self) -> dict[str, Any]:
        rows = [
            [a.fault_id, a.fault.model_dump(mode="json"), a.left, a.until, a.struck]
            for a in self.armed
        ]
        return {"armed": rows, "dice": self.dice.state, "last_id": self._last_id}

    def restore(self, saved: dict[str, Any]) -> None:
        self.armed.clear()
        for fault_id, fault, left, until, struck in saved["armed"]:
            self.armed.append(Armed(fault_id, Fault.model_validate(fault), left, until))
            self.armed[-1].struck = struck
        self.dice.state = saved["dice"]
        self._last_id = saved["last_id"]
