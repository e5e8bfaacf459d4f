"""MoldUDP64 multicast. The venue and its receivers run in a network namespace of their own."""

import fcntl
import socket
import struct
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from exchange.testing import start_venue
from tests.support.itch import MoldReceiver, download, split_blocks

GROUP, PORT = "239.192.0.1", 26_400
SIOCSIFFLAGS, UP_AND_MULTICAST = 0x8914, 0x1001


def join():
    member = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    member.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    member.bind(("", PORT))
    group = socket.inet_aton(GROUP) + socket.inet_aton("127.0.0.1")
    member.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, group)
    return MoldReceiver(member)


def inside_the_namespace():
    assert Path("/proc/net/route").read_text().count("\n") <= 1, "this network has routes"
    fcntl.ioctl(socket.socket(), SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", UP_AND_MULTICAST))
    receivers = [join(), join()]
    args = ["--flow", "normal", "--start", "15:45:00"]
    for setting in (f"address={GROUP}", f"port={PORT}", "interface=127.0.0.1"):
        args += ["--set", f"itch.mold.{setting}"]
    with start_venue(args=args) as venue, ThreadPoolExecutor() as pool:
        days = [pool.submit(each.read_session, venue.ready["mold_request"]) for each in receivers]
        venue.control.set_clock("20:00:01")
        day = split_blocks(download(venue))
        for receiver, received in zip(receivers, days, strict=True):
            print(len(day) > 10_000, received.result() == day, receiver.requests < 20)


def test_two_members_of_a_group_each_get_the_whole_session_by_multicast():
    module = ["-m", "tests.outside.test_multicast"]
    command = ["unshare", "--map-root-user", "--net", sys.executable, *module]
    root = Path(__file__).resolve().parents[2]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=110)
    assert done.stdout.splitlines() == ["True True True"] * 2, done.stderr


if __name__ == "__main__":
    inside_the_namespace()
