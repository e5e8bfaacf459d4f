"""ITCH for tests, without the product's codec: itchfeed decodes, and the rest is written out."""

import io
import socket
import struct
from collections import Counter

import httpx
from itch.parser import MessageParser


def split_blocks(data):
    """The messages of a BinaryFILE, or of a MoldUDP64 packet's payload."""
    messages, start = [], 0
    while start < len(data):
        end = start + 2 + int.from_bytes(data[start : start + 2], "big")
        assert end <= len(data), "the last block is cut short"
        messages.append(data[start + 2 : end])
        start = end
    return messages


def join_blocks(messages):
    return b"".join(struct.pack(">H", len(message)) + message for message in messages)


def stored(feed):
    """The BinaryFILE of a Feed's present session."""
    feed.flush()
    return feed.stream.log.read(0, feed.stream.log.size)


def parse(data):
    """A BinaryFILE as itchfeed's message objects."""
    return list(MessageParser().parse_file(io.BytesIO(data)))


def download(venue):
    """A running venue's day so far."""
    return httpx.get(f"{venue.url}/api/itch", trust_env=False).raise_for_status().content


def login(sequence=1, session="", username="user", password="secret", tail=b""):
    body = f"L{username:<6}{password:<10}{session:>10}{sequence:>20}".encode() + tail
    return join_blocks([body])


class Books:
    """Every symbol's displayed book and volume. It asserts that each reference adds up."""

    def __init__(self, data=b""):
        self.orders = {}  # reference: [symbol, side, price, shares, MPID]
        self.volume = Counter()
        self.read(data)

    def read(self, data):
        for message in parse(data):
            kind = message.message_type
            if kind in b"AF":
                mpid = message.attribution if kind == b"F" else b""
                order = [message.stock.strip().decode(), message.buy_sell_indicator]
                self._add(
                    message.order_reference_number, [*order, message.price, message.shares, mpid]
                )
            elif kind in b"ECX":
                order = self.orders[message.order_reference_number]
                shares = message.cancelled_shares if kind == b"X" else message.executed_shares
                assert 0 < shares <= order[3]
                order[3] -= shares
                if not order[3]:
                    del self.orders[message.order_reference_number]
                if kind == b"E" or (kind == b"C" and message.printable == b"Y"):
                    self.volume[order[0]] += shares
            elif kind == b"D":
                del self.orders[message.order_reference_number]
            elif kind == b"U":
                symbol, side, _, _, mpid = self.orders.pop(message.order_reference_number)
                order = [symbol, side, message.price, message.shares, mpid]
                self._add(message.new_order_reference_number, order)
            elif kind in b"PQ":
                self.volume[message.stock.strip().decode()] += message.shares

    def _add(self, reference, order):
        assert reference not in self.orders and order[3] > 0
        self.orders[reference] = order

    def levels(self, symbol, buy):
        """(price in the product's unit, shares), best first, as Market.displayed gives them."""
        totals = Counter()
        for stock, side, price, shares, _ in self.orders.values():
            if stock == symbol and (side == b"B") == buy:
                totals[price * 10] += shares
        return sorted(totals.items(), reverse=buy)


class SoupClient:
    """A blocking SoupBinTCP client on loopback."""

    def __init__(self, port, timeout=10, **fields):
        self.socket = socket.create_connection(("127.0.0.1", port), timeout)
        self._file = self.socket.makefile("rb")
        self.socket.sendall(login(**fields))
        self.answer = self.packet()
        if self.answer[:1] == b"A":
            self.session, self.sequence = self.answer[1:11].decode(), int(self.answer[11:])

    def packet(self):
        """The next packet, type first; b"" once the server has closed."""
        return self._file.read(int.from_bytes(self._file.read(2), "big"))

    def messages(self, count=None):
        """`count` messages; without it, all until the next heartbeat or the session's end."""
        found = []
        while len(found) != count:
            packet = self.packet()
            if packet[:1] == b"S":
                found.append(packet[1:])
            elif packet == b"H" and count:
                self.socket.sendall(b"\x00\x01R")
            else:
                assert count is None, f"{packet!r} came after {len(found)} of {count} messages"
                break
        self.sequence += len(found)
        return found

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self._file.close()
        self.socket.close()


class MoldReceiver:
    """Puts one session's packets in order, and asks again for what is missing."""

    def __init__(self, sock=None):
        self.socket = sock or socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        if sock is None:
            self.socket.bind(("127.0.0.1", 0))
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self.socket.settimeout(0.05)
        self.port = self.socket.getsockname()[1]
        self.requests = 0

    def read_session(self, request_port, session=None, patience=400):
        """Every message of that session, or of the first one heard, through to its end."""
        held, total, known, wanted, asked = {}, None, 1, 1, 0
        while total is None or wanted < total:
            try:
                packet = self.socket.recv(65_536)
            except TimeoutError:
                patience, asked = patience - 1, 0
                assert patience, f"stuck at message {wanted}"
            else:
                name, first, count = struct.unpack_from(">10sQH", packet)
                session = session or name
                if name != session:
                    continue
                messages = split_blocks(packet[20:])
                assert len(messages) == (0 if count == 0xFFFF else count)
                held.update(enumerate(messages, first))
                known = max(known, first + len(messages))
                total = first if count == 0xFFFF else total
            while wanted in held:
                wanted += 1
            if wanted < known and asked != wanted:
                request = struct.pack(">10sQH", session, wanted, min(known - wanted, 1_000))
                self.socket.sendto(request, ("127.0.0.1", request_port))
                self.requests, asked = self.requests + 1, wanted
        return [held[sequence] for sequence in range(1, total)]


class Script:
    """Writes a recording by hand, from the specification's offsets. Prices are in $0.0001."""

    def __init__(self, *symbols):
        self.locates = {symbol: number for number, symbol in enumerate(symbols, 1)}
        self.messages = []
        self.time = 3 * 3600 * 10**9
        self._symbol_of = {}
        for symbol in symbols:
            self.put("R", symbol, self._stock(symbol) + b"QN\0\0\0\x64NCZ PNN1N\0\0\0\0N")

    def at(self, clock):
        hours, minutes, seconds = map(int, clock.split(":"))
        self.time = (hours * 3600 + minutes * 60 + seconds) * 10**9
        return self

    def put(self, kind, symbol, body):
        header = struct.pack(">cHH", kind.encode(), self.locates.get(symbol, 0), 7)
        self.messages.append(header + self.time.to_bytes(6, "big") + body)
        return self

    def _stock(self, symbol):
        return symbol.ljust(8).encode()

    def _about(self, kind, ref, body=b""):
        return self.put(kind, self._symbol_of.get(ref), struct.pack(">Q", ref) + body)

    def add(self, ref, side, shares, symbol, price, mpid=""):
        self._symbol_of[ref] = symbol
        body = struct.pack(">cI8sI", side.encode(), shares, self._stock(symbol), price)
        return self._about("F" if mpid else "A", ref, body + mpid.encode())

    def execute(self, ref, shares, price=0, printable="Y"):
        tail = struct.pack(">cI", printable.encode(), price) if price else b""
        return self._about("C" if price else "E", ref, struct.pack(">IQ", shares, 1) + tail)

    def cancel(self, ref, shares):
        return self._about("X", ref, struct.pack(">I", shares))

    def delete(self, ref):
        self._about("D", ref)
        self._symbol_of.pop(ref, None)
        return self

    def replace(self, old, ref, shares, price):
        self._symbol_of[ref] = self._symbol_of.get(old)
        return self._about("U", old, struct.pack(">QII", ref, shares, price))

    def hidden(self, shares, symbol, price):
        body = struct.pack(">QcI8sIQ", 0, b"B", shares, self._stock(symbol), price, 1)
        return self.put("P", symbol, body)

    def cross(self, shares, symbol, price, kind):
        body = struct.pack(">Q8sIQc", shares, self._stock(symbol), price, 1, kind.encode())
        return self.put("Q", symbol, body)

    def state(self, symbol, state, reason=""):
        return self.put("H", symbol, self._stock(symbol) + f"{state} {reason:<4}".encode())

    def data(self):
        return join_blocks(self.messages)
