"""Keeps the event loop awake for a moment after an answer, if the next request is likely soon.

Waking a sleeping process takes longer than handling an order. A client that waits for each answer
would pay for that every time.
"""

import asyncio
import os
import sys
import time
from typing import Final

from exchange.model.calendar import MICROSECOND

_now: Final = time.perf_counter_ns


class Poller:
    def __init__(self, microseconds: int) -> None:
        self._span = microseconds * MICROSECOND if sys.platform != "win32" else 0
        self._loop = asyncio.get_running_loop()
        self._until = 0
        self._polling = False

    def answered(self) -> None:
        """Polls only after two answers within the span, so sparse traffic costs nothing."""
        now = _now()
        close = now < self._until
        self._until = now + self._span
        if close and not self._polling:
            self._polling = True
            self._loop.call_soon(self._poll)

    def _poll(self) -> None:
        """While a callback is ready, the loop looks at its sockets without sleeping."""
        self._polling = _now() < self._until
        if self._polling and sys.platform != "win32":
            os.sched_yield()  # the client may need this very core
            self._loop.call_soon(self._poll)
