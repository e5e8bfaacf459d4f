"""What one client waits while another floods, asks for a million messages or stops reading."""

import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from benchmarks.driver import Client, configure, running, serve
from benchmarks.stream import Stream, symbols
from exchange.testing import ControlClient

MESSAGES = 1_000_000
NAMES = symbols(101)
INTERVAL_S = 0.005


def watch(what: str, work: Callable[[], object], client: Client, requests: Iterator[bytes]) -> None:
    trips, began = [], time.perf_counter()
    with ThreadPoolExecutor(1) as pool:
        working = pool.submit(work)
        while not working.done():
            request, started = next(requests), time.perf_counter()
            client.send([request])
            while client.answered < client.sent:
                client.read()
            trips.append((time.perf_counter() - started) * 1e3)
            time.sleep(INTERVAL_S)
        working.result()
    trips.sort()
    print(
        f"while another {what}, for {time.perf_counter() - began:.1f} s: round trip median "
        f"{trips[len(trips) // 2]:.1f} ms, longest {trips[-1]:.1f} ms"
    )


def main() -> None:
    rude, polite = Stream("AAAA", NAMES[1:], 10_000), Stream("BBBB", NAMES[:1], 10)
    logon, flood = rude.logon(), b"".join(rude.requests(MESSAGES))
    resend, unread = rude.message(b"2", "7=1|16=0|"), b"".join(rude.requests(MESSAGES))
    with tempfile.TemporaryDirectory() as folder:
        configure(Path(folder), NAMES, ["AAAA", "BBBB"])
        with running(serve(Path(folder))) as ready:
            control = ControlClient(f"http://127.0.0.1:{ready['http']}")
            other, client = Client(ready["fix"], logon), Client(ready["fix"], polite.logon())

            def exchange(data: bytes, answered: int) -> None:
                with ThreadPoolExecutor(1) as pool:
                    pool.submit(other.socket.sendall, data)
                    while other.answered < answered:
                        other.read()

            def stop_reading() -> None:
                with suppress(ConnectionError):
                    other.socket.sendall(unread)
                assert not control.session("AAAA")["logged_on"], "it should have been dropped"

            for what, work in (
                ("floods", lambda: exchange(flood, MESSAGES)),
                ("takes a resend of it all", lambda: exchange(resend, 2 * MESSAGES)),
                ("floods and never reads, until it is dropped", stop_reading),
            ):
                watch(what, work, client, polite.requests(MESSAGES))
                print(f"  memory: {control.request('GET', '/api/venue')['memory'] / 1e6:.0f} MB")
            client.finish(polite)


if __name__ == "__main__":
    main()
