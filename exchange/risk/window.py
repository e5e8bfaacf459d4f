"""A rolling total on the market clock.

An amount added at t counts until just before t + span. Amounts of one instant share an entry, so
a clock that stands still takes no room. Each entry is added once and dropped once.
"""

from bisect import bisect_left, bisect_right
from typing import Any, Final

MAX_ENTRIES: Final = 100_000  # past this, an amount joins the newest entry and expires with it
SLACK: Final = 64  # expired entries that may wait for the lists to be cut


class Window:
    def __init__(self) -> None:
        self.times: list[int] = []
        self.amounts: list[int] = []
        self.head = 0
        self.total = 0

    def after(self, cutoff: int) -> int:
        """Forget everything up to `cutoff`, and give the total of the rest."""
        times, head = self.times, self.head
        end = len(times)
        while head < end and times[head] <= cutoff:
            self.total -= self.amounts[head]
            head += 1
        if head > SLACK and 2 * head > end:
            del times[:head]
            del self.amounts[:head]
            head = 0
        self.head = head
        return self.total

    def add(self, now: int, amount: int) -> None:
        self.total += amount
        last = len(self.times) - 1
        if last >= self.head and (self.times[last] == now or last - self.head + 1 >= MAX_ENTRIES):
            self.amounts[last] += amount
        else:
            self.times.append(now)
            self.amounts.append(amount)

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
        self.times = list(saved["times"])
        self.amounts = list(saved["amounts"])
        self.head = 0
        self.total = sum(self.amounts)
