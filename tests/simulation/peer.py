"""A client's session layer, by the book: it notices gaps, and resends what the venue asks for."""

import re

from tests.support.client import Client, Message, frame

_FRAME = re.compile(rb"8=FIXT?\.\d\.\d\x019=.*?\x0110=\d{3}\x01", re.DOTALL)
ADMIN = frozenset("012345A")


def frames(data):
    """The messages in `data` that are not garbled."""
    for raw in _FRAME.findall(data):
        message = Message(raw)
        if message.sound and len(raw) - raw.index(b"\x0135=") - 8 == int(message[9]):
            yield message


class Peer(Client):
    """`witness` is told of every byte, and `on_report` of each application message, once."""

    def __init__(self, comp_id, fix, witness, on_report):
        super().__init__(None, comp_id, fix)
        self._witness = witness
        self._on_report = on_report
        self.start_day()

    def start_day(self):
        self.wire = None
        self.next_out = self.next_in = 1
        self.logged_on = False
        self.loses_next = False
        self.echo = None  # the TestReqID of the latest Heartbeat that came in sequence
        self._stored = {}
        self._asked = 0

    @property
    def connected(self):
        return self.wire is not None and not self.wire.closed

    def open(self, wire):
        self.wire, self.logged_on, self._asked = wire, False, 0
        self.send("A", {98: 0, 108: 30, 1137: "9" if self.begin == "FIXT.1.1" else None})

    def send(self, kind, fields=(), seq=None):
        if kind not in ADMIN:
            self._stored[self.next_out] = (kind, fields, self.now())
        data = self.encode(kind, fields, seq)
        self._witness.sent(self.comp_id, data)
        if self.loses_next and kind not in ADMIN:
            self.loses_next = False
        else:
            self.wire.write(data)

    def pump(self):
        while self.wire is not None and (data := self.wire.read(False)):
            self._witness.received(self.comp_id, data)
            for message in frames(data):
                self._read(message)

    def _read(self, message):
        kind, seq = message[35], int(message[34])
        if kind == "A":
            self.logged_on = True
        if kind == "2" and seq >= self.next_in:
            self._resend(int(message[7]), int(message[16]))
        if kind == "5":
            self.logged_on = False
            self.send("5")
            self.wire.close()
        if seq > self.next_in and self._asked != self.next_in and self.connected:
            self._asked = self.next_in
            self.send("2", {7: self.next_in, 16: 0})
        elif seq == self.next_in:
            self.next_in = int(message[36]) if kind == "4" else seq + 1
            if kind == "1":
                self.send("0", {112: message[112]})
            elif kind == "0":
                self.echo = message.get(112)
            elif kind not in ADMIN:
                self._on_report(self, message)

    def _resend(self, first, last):
        end = min(last or self.next_out, self.next_out - 1)
        for seq in range(first, end + 1):
            kind, fields, sent = self._stored.get(seq) or ("4", {123: "Y", 36: seq + 1}, self.now())
            header = {35: kind, 34: seq, 43: "Y", 49: self.comp_id, 52: self.now(), 56: self.target}
            self.wire.write(frame(self.begin, (header | {122: sent} | fields).items()))
