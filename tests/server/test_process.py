"""The venue as a process: starting, stopping, logging, and running out of disk."""

import json
import os
import resource
import socket
import subprocess
import sys
import threading

import pytest

from exchange.testing import ControlError, StartError, start_venue
from tests.support.client import SocketWire, connect


def events(venue):
    return [json.loads(line) for line in venue.log().splitlines()]


def test_variables_configure_it_and_standard_output_has_one_line():
    variables = {f"EXCHANGE_{name}_PORT": "0" for name in ("FIX", "ITCH", "HTTP")}
    with subprocess.Popen(
        [sys.executable, "-m", "exchange", "serve"],
        env=os.environ | variables | {"EXCHANGE_SPEED": "0"},
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as process:
        try:
            ready = json.loads(process.stdout.readline())
            with connect(ready["fix"], "ANYONE") as client:
                client.order("buy", 100)
                accepted, filled = client.take(2)
                assert (accepted[39], int(filled[32]) > 0) == ("0", True)
        finally:
            process.terminate()
        assert (process.stdout.read(), process.wait()) == (b"", 0)
    assert list(ready) == ["event", "fix", "itch", "http"]


def test_sigterm_logs_clients_out_and_the_day_goes_on_afterwards(tmp_path):
    with start_venue(data_dir=tmp_path, args=["--log-fix"]) as venue:
        client = connect(venue.fix_port)
        client.order("buy", 100, "10.00", {11: "A"})
        client.next()
        socket.create_connection((venue.host, venue.fix_port)).close()  # a health check
        venue.process.terminate()
        assert client.next().pick(35, 58) == ("5", "the venue is stopping")
        client.close()
        assert venue.process.wait() == 0
        logged = events(venue)
    assert {event["level"] for event in logged} == {"info"}
    assert [e["direction"] for e in logged if "|11=A|" in e.get("message", "")] == ["in", "out"]
    with start_venue(data_dir=tmp_path) as venue, client:
        assert client.reconnect(SocketWire(venue.fix_port))[34] == "4"
        client.cancel("A")
        assert client.next()[39] == "4"
        with (
            pytest.raises(StartError, match="in use by another venue"),
            start_venue(data_dir=tmp_path),
        ):
            pass


@pytest.mark.parametrize("name", ["fix", "itch", "http"])
def test_a_port_in_use_gets_one_line_and_touches_no_folder(name, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        args = [f"--{name}-port", str(port)]
        with pytest.raises(StartError) as caught, start_venue(args=args, data_dir=tmp_path / "d"):
            pass
    (line,) = str(caught.value).splitlines()
    assert f"port {port} is already in use" in line
    assert f"--{name}-port" in line
    assert not (tmp_path / "d").exists()


def test_a_full_disk_stops_the_venue_before_it_acknowledges(tmp_path):
    if sys.platform != "linux":
        pytest.skip("only Linux can limit the files of another process")
    with start_venue(data_dir=tmp_path) as venue, connect(venue.fix_port) as client:
        resource.prlimit(venue.process.pid, resource.RLIMIT_FSIZE, (20_000, 20_000))
        acknowledged = 0
        for _ in range(1_000):
            client.order("buy", 1, "10.00")
            if client.next() is None:
                break
            acknowledged += 1
        assert venue.process.wait() == 2
        assert "cannot write to the data folder" in venue.log()
    with start_venue(data_dir=tmp_path) as venue:
        assert venue.control.book("ZVZZT")["bids"] == [{"price": "10.00", "shares": acknowledged}]


def test_a_session_is_served_during_a_long_clock_jump():
    with start_venue(args=["--flow", "stress"]) as venue, connect(venue.fix_port) as client:
        jump = threading.Thread(target=_jump, args=[venue])
        jump.start()
        times = set()
        while len(times) < 4:
            client.order("buy", 1, "9.90", {59: "3"})
            times.add(client.receive()[0][60])
        assert jump.is_alive()
        venue.process.terminate()
        jump.join()


def _jump(venue):
    with pytest.raises(ControlError):
        venue.control.set_clock("2026-06-01T10:00:00")
