"""A rolling total on the market clock.

An amount added at t counts until just before t + span. Amounts of one instant share an entry, so
a clock that stands still takes no room. Each entry is added once and dropped once.
"""

from bisect import bisect_left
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
        # A time, then its amount. With many symbols, each further list is a further cache miss.
        self.entries: list[int] = []
        self.head = 0
        self.total = 0
        self._oldest = NEVER  # the time at `head`, since the list is seldom in the cache

    def after(self, cutoff: int) -> int:
        """Forget everything up to `cutoff`, and give the total of the rest."""
        if cutoff < self._oldest:
            return self.total
        entries, head = self.entries, self.head
        end = len(entries)
        while head < end and entries[head] <= cutoff:
            self.total -= entries[head + 1]
            head += 2
        self._oldest = entries[head] if head < end else NEVER
        if head > 2 * SLACK and 2 * head > end:
            del entries[:head]
            head = 0
        self.head = head
        return self.total

    def add(self, now: int, amount: int) -> None:
        self.total += amount
        entries = self.entries
        count = (len(entries) - self.head) // 2
        if count and (entries[-2] == now or count >= MAX_ENTRIES):
            entries[-1] += amount
        else:
            entries.append(INSTANT.shared(now))
            entries.append(amount)
            if not count:
                self._oldest = now

    def _first_from(self, time: int) -> int:
        """Where the entries of `time` and later begin."""
        places = range(self.head, len(self.entries), 2)
        return self.head + 2 * bisect_left(places, time, key=self.entries.__getitem__)

    def take_back(self, time: int, amount: int) -> None:
        entries, at = self.entries, self._first_from(time)
        if at < len(entries) and entries[at] == time:
            amount = min(amount, entries[at + 1])
            entries[at + 1] -= amount
            self.total -= amount

    def peek(self, cutoff: int) -> int:
        """As `after`, but nothing is forgotten: looking must not change what happens next."""
        return sum(self.entries[self._first_from(cutoff + 1) + 1 :: 2])

    def save(self) -> dict[str, Any]:
        return {"times": self.entries[self.head :: 2], "amounts": self.entries[self.head + 1 :: 2]}

    def restore(self, saved: dict[str, Any]) -> None:
        """Into a window that is new."""
        for time, amount in zip(saved["times"], saved["amounts"], strict=True):
            self.add(time, amount)
