"""A rolling total on the market clock.

An amount added at t counts until just before t + span. Amounts of one instant share an entry, so
a clock that stands still takes no room. Each entry is added once and dropped once.
"""

from bisect import bisect_left, bisect_right
from typing import Any, Final

from exchange.model.timers import NEVER

MAX_ENTRIES: Final = 100_000  # past this, an amount joins the newest entry and expires with it
SLACK: Final = 64  # expired entries that may wait for the lists to be cut


class _Instant:
    """One object for a time in every window. Copies would lie scattered among the live orders."""

    def __init__(self) -> None:
        self._shared: Any = 0

    def shared(self, time: int) -> Any:
        shared = self._shared  # read once, since venues on other threads use it too
        known: int = shared
        if known != time:
            shared = time
            self._shared = shared
        return shared


INSTANT: Final = _Instant()


class Window:
    def __init__(self) -> None:
        self.times: list[int] = []
        self.amounts: list[int] = []
        self.head = 0
        self.total = 0
        self._oldest = NEVER  # the time at `head`, since the list is seldom in the cache

    def after(self, cutoff: int) -> int:
        """Forget everything up to `cutoff`, and give the total of the rest."""
        if cutoff < self._oldest:
            return self.total
        end = len(self.times)
        while self.head < end and self.times[self.head] <= cutoff:
            self.total -= self.amounts[self.head]
            self.head += 1
        self._oldest = self.times[self.head] if self.head < end else NEVER
        if self.head > SLACK and 2 * self.head > end:
            del self.times[: self.head]
            del self.amounts[: self.head]
            self.head = 0
        return self.total

    def add(self, now: int, amount: int) -> None:
        self.total += amount
        count = len(self.times) - self.head
        if count and (self.times[-1] == now or count >= MAX_ENTRIES):
            self.amounts[-1] += amount
        else:
            self.times.append(INSTANT.shared(now))
            self.amounts.append(amount)
            if not count:
                self._oldest = now

    def take_back(self, time: int, amount: int) -> None:
        at = bisect_left(self.times, time, self.head)
        if at < len(self.times) and self.times[at] == time:
            amount = min(amount, self.amounts[at])
            self.amounts[at] -= amount
            self.total -= amount

    def peek(self, cutoff: int) -> int:
        """As `after`, but nothing is forgotten: looking must not change what happens next."""
        return sum(self.amounts[bisect_right(self.times, cutoff, self.head) :])

    def save(self) -> dict[str, Any]:
        return {"times": self.times[self.head :], "amounts": self.amounts[self.head :]}

    def restore(self, saved: dict[str, Any]) -> None:
        """Into a window that is new."""
        for time, amount in zip(saved["times"], saved["amounts"], strict=True):
            self.add(time, amount)
