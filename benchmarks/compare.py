"""Throughput and round trip, beside a QuickFIX C++ acceptor that only acknowledges.

It needs Linux, g++, libquickfix-dev and iproute2. QuickFIX listens on every interface, so the run
is kept in a network namespace of its own.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from benchmarks.driver import Client, configure, flat_out, running, serve, throughput
from benchmarks.stream import Stream, symbols
from exchange.version import build

HERE = Path(__file__).parent
NAMES = symbols(100)
RESTING = 10_000
BASELINE = """[DEFAULT]
ConnectionType=acceptor
SocketAcceptPort=9878
SocketReuseAddress=Y
SocketNodelay=Y
StartTime=00:00:00
EndTime=00:00:00
DataDictionary={dictionary}
FileStorePath={store}
[SESSION]
BeginString=FIX.4.2
SenderCompID=INET
TargetCompID=AAAA
"""

Figures = dict[str, float]


def rate(port: int, matches: bool) -> Figures:
    streams = [Stream("AAAA", NAMES, RESTING)]
    return {"requests a second": throughput(port, streams, 300_000, matches)}


def round_trips(port: int, matches: bool) -> Figures:
    stream = Stream("AAAA", NAMES, RESTING)
    client = Client(port, stream.logon())
    flat_out({client: list(stream.warm_up())})
    trips = []
    for request in list(stream.requests(20_000)):
        started = time.perf_counter()
        client.send([request])
        while client.answered < client.sent:
            client.read()
        trips.append((time.perf_counter() - started) * 1e6)
    client.finish(stream, matches)
    trips.sort()
    return {"median round trip, us": median(trips), "p99, us": trips[len(trips) * 99 // 100]}


def pair(program: Path, measure: Callable[[int, bool], Figures]) -> tuple[Figures, Figures]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        dictionary = HERE.parent / "fix_specs" / "FIX42.xml"
        (folder / "cfg").write_text(BASELINE.format(dictionary=dictionary, store=folder))
        with running([str(program), str(folder / "cfg")]) as ready:
            theirs = measure(ready["fix"], False)
        configure(folder, NAMES, ["AAAA"])
        with running(serve(folder)) as ready:
            return measure(ready["fix"], True), theirs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=5)
    parser.add_argument("--isolated", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if not options.isolated:
        again = [sys.executable, "-m", "benchmarks.compare", *sys.argv[1:], "--isolated"]
        os.execvp("unshare", ["unshare", "--map-root-user", "--net", *again])
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "baseline")
        compiler = ["g++", "-O2", "-std=c++14", "-w", "-o", program, HERE / "baseline.cpp"]
        subprocess.run([*compiler, "-lquickfix", "-lpthread"], check=True)
        for measure in (rate, round_trips):
            pairs = [pair(program, measure) for _ in range(options.pairs)]
            for figure in pairs[0][0]:
                ours, theirs = (median(each[side][figure] for each in pairs) for side in (0, 1))
                ratios = sorted(venue[figure] / baseline[figure] for venue, baseline in pairs)
                print(
                    f"{figure}: {ours:,.0f} {build()}, {theirs:,.0f} QuickFIX; "
                    f"{median(ratios):.2f}x ({ratios[0]:.2f} to {ratios[-1]:.2f})"
                )


if __name__ == "__main__":
    main()
