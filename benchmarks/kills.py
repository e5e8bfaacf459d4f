"""Kills the venue at random moments under load, and audits what its clients saw."""

import argparse
import tempfile
import time
from pathlib import Path

from tests.simulation.kills import Kills


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    started = time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        counts = Kills(args.seed, Path(folder)).run(args.kills).counts
    print(
        f"{args.kills} kills in {time.monotonic() - started:.0f} s with nothing lost: "
        f"{counts['requests']:,} requests, {counts['fills']:,} fills"
    )


if __name__ == "__main__":
    main()
