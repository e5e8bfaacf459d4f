"""A rolling total on the market clock.

An amount added at t counts until just before t + span. Amounts of one instant share an entry, so
a clock that stands still takes no room. Each entry is added once and dropped once.
"""

from array import array
from bisect import bisect_left, bisect_right
from typing import Any, Final

MAX_ENTRIES: Final = 100_000  # past this, an amount joins the newest entry and expires with it
SLACK: Final = 64  # expired entries that may wait for the lists to be cut


class Window:
    """In arrays, since a list's numbers would lie scattered among the live orders."""

    def __init__(self) -> None:
        self.times = array("q")
        self.amounts = array("q")
        self.head = 0
        self.total = 0
        self.count = 0  # of the entries from `head` on
        self.oldest = self.newest = 0  # their times
        self._joined = 0  # of the newest entry's amount, what is not yet in `amounts`

    def _settle(self) -> None:
        if self._joined:
            self.amounts[-1] += self._joined
            self._joined = 0

    def after(self, cutoff: int) -> int:
        """Forget everything up to `cutoff`, and give the total of the rest."""
        while self.count and self.oldest <= cutoff:
            self._settle()
            self.total -= self.amounts[self.head]
            self.head += 1
            self.count -= 1
            if self.count:
                self.oldest = self.times[self.head]
        if self.head > SLACK and self.head > self.count:
            del self.times[: self.head]
            del self.amounts[: self.head]
            self.head = 0
        return self.total

    def add(self, now: int, amount: int) -> None:
        self.total += amount
        if self.count and (self.newest == now or self.count >= MAX_ENTRIES):
            self._joined += amount
            return
        self._settle()
        self.times.append(now)
        self.amounts.append(amount)
        self.newest = now
        if not self.count:
            self.oldest = now
        self.count += 1

    def take_back(self, time: int, amount: int) -> None:
        self._settle()
        at = bisect_left(self.times, time, self.head)
        if at < len(self.times) and self.times[at] == time:
            amount = min(amount, self.amounts[at])
            self.amounts[at] -= amount
            self.total -= amount

    def peek(self, cutoff: int) -> int:
        """As `after`, but nothing is forgotten: looking must not change what happens next."""
        self._settle()
        return sum(self.amounts[bisect_right(self.times, cutoff, self.head) :])

    def save(self) -> dict[str, Any]:
        self._settle()
        return {"times": list(self.times[self.head :]), "amounts": list(self.amounts[self.head :])}

    def restore(self, saved: dict[str, Any]) -> None:
        """Into a window that is new."""
        for time, amount in zip(saved["times"], saved["amounts"], strict=True):
            self.add(time, amount)
