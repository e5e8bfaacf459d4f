"""Our ITCH against real Nasdaq messages, and multicast inside a network namespace of its own."""

import datetime as dt
import subprocess
import sys
from pathlib import Path

import pytest

from exchange.flow.directory import read_directory
from exchange.itch.encoder import Encoder, Stock
from exchange.itch.layouts import CROSSES, PHASES, STATES, decode
from exchange.model import events as e
from exchange.model.calendar import TradingDay
from exchange.model.order import Cross
from tests.support.itch import parse, split_blocks

ROOT = Path(__file__).resolve().parents[2]
REAL = ROOT.parent / "shared" / "data" / "itch"


def event_of(m):
    """The event that would be ours for a real message, as itchfeed reads it."""
    kind, t = m.message_type.decode(), m.timestamp
    ref, match = getattr(m, "order_reference_number", 0), getattr(m, "match_number", 0)
    symbol = getattr(m, "stock", b"?").decode().strip()
    events = {
        "S": lambda: e.PhaseChanged(t, PHASES[m.event_code]),
        "H": lambda: e.TradingAction(t, symbol, STATES[m.trading_state], m.reason.decode().strip()),
        "Y": lambda: e.ShortSaleRestriction(t, symbol, int(m.reg_sho_action)),
        "L": lambda: e.MarketMakerPosition(t, symbol, m.mpid.decode(), True),
        "A": lambda: e.Shown(
            t, symbol, ref, m.buy_sell_indicator == b"B", m.shares, m.price * 10, ""
        ),
        "F": lambda: e.Shown(
            t,
            symbol,
            ref,
            m.buy_sell_indicator == b"B",
            m.shares,
            m.price * 10,
            m.attribution.decode(),
        ),
        "E": lambda: e.Executed(t, symbol, ref, True, m.executed_shares, 1, 1, match, True),
        "C": lambda: e.Executed(
            t,
            symbol,
            ref,
            True,
            m.executed_shares,
            1,
            m.execution_price * 10,
            match,
            m.printable == b"Y",
        ),
        "X": lambda: e.Reduced(t, symbol, ref, True, m.cancelled_shares, 1),
        "D": lambda: e.Withdrawn(t, symbol, ref, True, 1, 1),
        "U": lambda: e.Reshown(
            e.Withdrawn(t, symbol, ref, True, 1, 1),
            m.new_order_reference_number,
            m.shares,
            m.price * 10,
        ),
        "P": lambda: e.Printed(t, symbol, m.shares, m.price * 10, match, Cross.NONE),
        "Q": lambda: e.Printed(
            t, symbol, m.shares, m.cross_price * 10, match, CROSSES[m.cross_type]
        ),
        "J": lambda: e.AuctionCollar(
            t,
            symbol,
            m.auction_collar_reference_price * 10,
            m.upper_auction_collar_price * 10,
            m.lower_auction_collar_price * 10,
            m.auction_collar_extention,
        ),
        "I": lambda: e.Imbalance(
            t,
            symbol,
            CROSSES[m.cross_type],
            m.paired_shares,
            m.imbalance_shares,
            m.imbalance_direction.decode(),
            m.current_reference_price * 10,
            m.near_price * 10,
            m.far_price * 10,
        ),
    }
    return symbol, events[kind]()


def test_we_write_each_real_message_byte_for_byte_but_for_its_tracking_number():
    data = (REAL / "excerpts.itch50").read_bytes()
    kinds = set()
    for message, real in zip(parse(data), split_blocks(data), strict=True):
        symbol, event = event_of(message)
        encoder = Encoder(0)
        encoder.stocks[symbol] = Stock(symbol, message.stock_locate, True)
        block = encoder.book(event) if isinstance(event, e.BookEvent) else encoder.other(event)
        assert block[2:] == real[:3] + b"\0\0" + real[5:]
        assert decode(real)[:2] == (message.message_type, message.stock_locate)
        kinds.add(real[:1])
    assert len(kinds) == 15


@pytest.mark.parametrize("symbol", ["A", "AAAU", "AAL", "AAMC", "AAME", "AAXJ", "ABEO"])
def test_a_real_directory_entry_comes_back_as_it_was(symbol):
    path = REAL / "start-of-day.itch50"
    [security] = read_directory(path, [symbol])
    day = TradingDay(dt.date(2026, 3, 2))
    ours = Encoder(day.midnight).other(e.Listed(day.midnight, security))[2 + 11 :]
    assert ours in [message[11:] for message in split_blocks(path.read_bytes())]


MULTICAST = """
import asyncio, fcntl, socket, struct
from types import SimpleNamespace
from exchange.model.faults import Faults
from exchange.model.settings.feeds import ItchSettings
from exchange.server.feed.server import FeedServer
from tests.feed.conftest import Publisher
from tests.support.itch import MoldReceiver, split_blocks, stored

GROUP, SIOCSIFFLAGS, UP_AND_MULTICAST = "239.192.0.1", 0x8914, 0x1001
assert not any(name.startswith(("eth", "en", "wl")) for _, name in socket.if_nameindex())
fcntl.ioctl(socket.socket(), SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", UP_AND_MULTICAST))

def join():
    member = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    member.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    member.bind((GROUP, 26400))
    group = socket.inet_aton(GROUP) + socket.inet_aton("127.0.0.1")
    member.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, group)
    return MoldReceiver(member)

async def main():
    source, receivers = Publisher(), [join(), join()]
    settings = ItchSettings(mold={"address": GROUP, "port": 26400, "interface": "127.0.0.1"})
    server = FeedServer(settings, SimpleNamespace(feed=source.feed, markets={}, faults=Faults(1)))
    ports = await server.start("127.0.0.1", 0)
    source.add(500)
    source.close()
    server.publish()
    for receiver in receivers:
        messages = await asyncio.to_thread(receiver.read_session, ports["mold_request"])
        print(len(messages), messages == split_blocks(stored(source.feed)), receiver.requests)

asyncio.run(main())
"""


def test_two_members_of_a_multicast_group_each_get_the_whole_session():
    command = ["unshare", "--map-root-user", "--net", sys.executable, "-c", MULTICAST]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert done.stdout.splitlines() == ["504 True 0"] * 2, done.stderr
