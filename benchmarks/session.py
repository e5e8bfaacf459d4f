"""The session layer alone: a message in and a report out, then a resend of them all.

python -m benchmarks.session [messages]
"""

import sys
import tempfile
import time

from exchange.fix.acceptor import Acceptor
from exchange.fix.codec import encode, timestamp
from exchange.fix.message import Message
from exchange.fix.session import Application, Session
from exchange.model.calendar import SECOND
from exchange.model.faults import Faults
from exchange.model.log import Log
from exchange.model.settings.root import Settings
from exchange.server.fix_port import READ_BYTES
from exchange.server.logs import configure_logs

NOW = 1_772_463_600
STAMP = timestamp(NOW)
ORDER = [(21, 1), (55, "ZVZZT"), (54, 1), (38, 1234), (40, 2), (44, "100.01"), (59, 0), (60, STAMP)]
REPORT = (
    b"37=100000|11=100000|17=100000|150=0|39=0|20=0|32=0|31=0|55=ZVZZT|54=1|40=2|38=1234|"
    b"44=100.01|151=1234|14=0|6=0|60=20260302-15:00:00.000|"
).replace(b"|", b"\x01")


class Acknowledger(Application):
    def on_create(self, session: Session) -> None:
        """It keeps no state."""

    on_logon = on_create

    def on_logout(self, session: Session, lost: bool) -> None:
        sys.exit("the session ended")

    def on_message(self, session: Session, message: Message) -> None:
        session.send(b"8", REPORT)


def message(kind: str, seq: int, fields: list[tuple[int, object]]) -> bytes:
    return encode("FIX.4.2", [(35, kind), (34, seq), (49, "C"), (52, STAMP), (56, "INET"), *fields])


def measure(acceptor: Acceptor, count: int) -> None:
    def read(data: bytes) -> None:
        acceptor.receive(1, acceptor.screen(1, data))

    acceptor.connect(1, "benchmark")
    read(message("A", 1, [(98, 0), (108, 30)]))
    orders = b"".join(message("D", n + 2, [(11, n), *ORDER]) for n in range(count))
    start = time.process_time()
    for at in range(0, len(orders), READ_BYTES):
        read(orders[at : at + READ_BYTES])
        acceptor.drain()
    print(f"{(time.process_time() - start) / count * 1e6:.1f} us for an order in and a report out")

    start, longest, resent = time.process_time(), 0.0, 0
    read(message("2", count + 2, [(7, 2), (16, 0)]))
    while outputs := acceptor.drain():
        resent += outputs[0].data.count(b"\x0135=8\x01")
        turn = time.process_time()
        acceptor.writable(1)
        longest = max(longest, time.process_time() - turn)
    seconds = time.process_time() - start
    print(f"{resent:,} resent in {seconds:.1f} s; the longest turn took {longest * 1e3:.1f} ms")


def main() -> None:
    configure_logs("error", "json")
    settings = Settings.model_validate({"sessions": [{"comp_id": "C"}]})
    with tempfile.TemporaryFile(buffering=0) as file:
        acceptor = Acceptor(settings, Acknowledger(), Faults(1), Log(file))
        acceptor.wall = NOW * SECOND
        measure(acceptor, int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)


if __name__ == "__main__":
    main()
