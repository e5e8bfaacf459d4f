"""The time from starting a container to its ready line. It needs what `make image-test` does."""

import tempfile
import time
from pathlib import Path
from statistics import median

from tests.install.engines import engine
from tests.install.test_image import running

STARTS = 5


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        image, times = engine(Path(folder)), []
        try:
            image.build()
            for _ in range(STARTS):
                image.create()
                started = time.perf_counter()
                with running(image):
                    times.append(time.perf_counter() - started)
        finally:
            image.remove()
    print(f"{type(image).__name__}: ready in {median(times):.2f} s (longest {max(times):.2f})")


if __name__ == "__main__":
    main()
