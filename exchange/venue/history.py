"""An order's history: one step for each of its events, with the rule behind it."""

from typing import Final

from exchange.model.cause import Cause
from exchange.model.events import (
    Accepted,
    Canceled,
    ChangeRejected,
    FillBroken,
    Filled,
    Noted,
    OrderEvent,
    Pending,
    Rejected,
    Replaced,
    Restated,
)
from exchange.model.order import Order, Status, Step

MAX_STEPS: Final = 200  # past this, the steps after the first half give way to newer ones
_OMITTED: Final = "omitted"


def record(event: OrderEvent) -> None:
    _append(event.order, _step(event))


def record_refusal(event: ChangeRejected, order: Order) -> None:
    cause = event.cause
    detail = f"{event.request_id}: {_why(cause)}"
    _append(order, (event.time, f"{event.request} rejected", 0, 0, cause.rule, detail))


def _step(event: OrderEvent) -> Step:
    time, terms = event.time, event.terms
    if isinstance(event, Accepted):
        return (time, "accepted", terms.quantity, terms.limit, "4756(a)", terms.client_id)
    if isinstance(event, Canceled):
        step = "expired" if event.status is Status.EXPIRED else "canceled"
        return (
            time,
            step,
            event.shares,
            0,
            event.cause.rule,
            event.request_id or _why(event.cause),
        )
    if isinstance(event, Filled):
        detail = "match " + str(event.match) + ", liquidity " + event.liquidity
        if event.contra:
            detail += ", at " + event.contra
        return (time, "filled", event.shares, event.price, event.rule, detail)
    if isinstance(event, Noted):
        return (time, event.step, 0, event.price, event.rule, event.detail)
    if isinstance(event, Replaced):
        detail = f"{terms.client_id}: priority {'kept' if event.kept_priority else 'lost'}"
        return (time, "replaced", terms.quantity, terms.limit, "4756(a)(3)", detail)
    if isinstance(event, Rejected):
        return (time, "rejected", terms.quantity, terms.limit, event.cause.rule, _why(event.cause))
    if isinstance(event, Restated):
        return (time, "reduced", event.shares, 0, event.cause.rule, _why(event.cause))
    if isinstance(event, Pending):
        return (time, f"pending {event.request}", 0, 0, event.rule, event.request_id)
    assert isinstance(event, FillBroken)
    return (time, "trade broken", event.shares, event.price, "11890", f"match {event.match}")


def _why(cause: Cause) -> str:
    return cause.text or cause.reason.value


def _append(order: Order, step: Step) -> None:
    history = order.history
    history.append(step)
    if len(history) > MAX_STEPS:
        gap = history[MAX_STEPS // 2]
        count = (int(gap[5].split()[0]) if gap[1] == _OMITTED else 1) + 1
        history[MAX_STEPS // 2] = (gap[0], _OMITTED, 0, 0, "", f"{count} steps")
        del history[MAX_STEPS // 2 + 1]
