"""When the event loop stays awake after an answer. The test moves the poller's clock."""

import asyncio
import os
import sys

import pytest

from exchange.server.polling import Poller


class Traffic:
    def __init__(self, monkeypatch, span_us):
        self.now = 0
        self.polled = False
        self.poller = Poller(span_us, lambda: self.now)
        monkeypatch.setattr(os, "sched_yield", lambda: setattr(self, "polled", True), raising=False)

    async def answer(self, after_us):
        """Whether the loop then polls."""
        self.now += after_us * 1_000
        await asyncio.sleep(0)
        self.poller.answered()
        self.polled = False
        await asyncio.sleep(0)
        return self.polled

    async def pairs(self, count):
        """Which of them led to a poll. No request comes during it."""
        polls = []
        for number in range(1, count + 1):
            assert not await self.answer(1_000)
            if await self.answer(100):
                polls.append(number)
        return polls


@pytest.mark.parametrize(
    ("span_us", "gap_us", "polls"), [(200, 199, True), (200, 200, False), (0, 1, False)]
)
async def test_it_polls_while_requests_come_within_the_span(monkeypatch, span_us, gap_us, polls):
    traffic = Traffic(monkeypatch, span_us)
    assert not await traffic.answer(1_000)
    expected = polls and sys.platform != "win32"
    assert [await traffic.answer(gap_us) for _ in range(5)] == [expected] * 5


async def test_polls_that_find_nothing_become_rare_until_they_pay_again(monkeypatch):
    traffic = Traffic(monkeypatch, 200)
    polls = await traffic.pairs(768)
    if sys.platform == "win32":
        assert polls == []
        return
    assert polls == [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 768]
    assert not await traffic.answer(1_000)
    assert [await traffic.answer(100) for _ in range(264)] == [False] * 255 + [True] * 9
    assert await traffic.pairs(4) == [1, 3]
