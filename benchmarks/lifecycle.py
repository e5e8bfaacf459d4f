"""The time until the demo is ready, and the time that a reset between two tests takes."""

import time
from statistics import median

from benchmarks.driver import running, serve
from exchange.testing import start_venue

STARTS = 5
RESETS = 50
ORDERS = 20


def main() -> None:
    starts = []
    for _ in range(STARTS):
        started = time.perf_counter()
        with running(serve(None)):
            starts.append(time.perf_counter() - started)
    print(f"the demo is ready in {median(starts):.2f} s (longest {max(starts):.2f})")
    resets = []
    with start_venue() as venue:
        for _ in range(RESETS):
            for _ in range(ORDERS):
                venue.control.enter("buy", 100, "ZVZZT", "9.90")
            started = time.perf_counter()
            venue.control.reset()
            resets.append((time.perf_counter() - started) * 1e3)
    print(f"a reset takes {median(resets):.0f} ms (longest {max(resets):.0f})")


if __name__ == "__main__":
    main()
