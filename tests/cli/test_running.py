"""Commands that talk to a running venue."""

import json
import re
import socket

import pytest

from exchange.cli.ctl import VERBS
from tests.support.client import connect


@pytest.mark.parametrize("fix", ["FIX.4.2", "FIX.4.4", "FIX.5.0SP2"])
def test_order_prints_its_reports_by_field_name(exchange, venue, fix):
    venue.control.enter("sell", 100, "ZVZZT", "9.99")
    code, out, _ = exchange("order", "buy", 100, "ZVZZT", "10.00", "--fix", fix)
    assert code == 0
    assert out.count("ExecutionReport") == 2
    assert re.search(r"LastPx\b.*9\.99", out)


def test_an_order_rests_after_the_command_has_left(exchange, venue):
    for _ in range(2):
        assert exchange("order", "sell", 100, "zvzzt", "10.50", "--wait", 0)[0] == 0
    assert venue.control.book("ZVZZT")["asks"] == [{"price": "10.50", "shares": 200}]


def test_a_rejected_order_exits_with_1(exchange, venue):
    code, out, _ = exchange("order", "buy", 100, "NONE", "10.00")
    assert code == 1
    assert "unknown symbol NONE" in out


def test_a_refused_logon_says_why(exchange, venue):
    code, _, err = exchange("order", "buy", 100, "ZVZZT", "10.00", "--target-comp-id", "WRONG")
    assert code == 2
    assert "--comp-id" in err


def test_ctl_reaches_every_json_route(venue):
    paths = venue.control.request("GET", "/openapi.json")["paths"]
    routes = {f"{method.upper()} {path[5:]}" for path, calls in paths.items() for method in calls}
    assert routes - {"GET itch"} == {route for verb in VERBS.values() for route in verb.routes}


def test_ctl_reads_words_keys_and_levels(exchange, venue):
    def ctl(line):
        code, out, err = exchange("ctl", *line.split())
        assert code == 0, err
        return json.loads(out)

    ctl("away ZVZZT bids=9.99x100,9.98x200@EDGX asks=10.10x300")
    assert ctl("away ZVZZT")["bids"][1] == {"price": "9.98", "shares": 200, "market": "EDGX"}
    assert ctl("enter sell 100 ZVZZT 10.05 type=non_displayed")["status"] == "open"
    assert ctl("book ZVZZT hidden=true")["asks"] == [{"price": "10.05", "shares": 0, "hidden": 100}]
    assert ctl("clock 15:59:00")["time"] == ctl("clock")["time"] == "15:59:00"
    ctl('risk C1 share_size=10 fat_finger.percent=5 order_type=["iso"]')
    with connect(venue.fix_port) as client:
        client.order("buy", 11, "10.00")
        assert client.next()[58].startswith("share_size")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("book", "write: exchange ctl book SYMBOL"),
        ("away ZVZZT bids=9.99", "such as 9.99x100"),
        ("risk AAAA order_type=[iso", "is not JSON"),
        ("book NONE", "unknown symbol"),
    ],
)
def test_a_bad_ctl_line_says_why(exchange, venue, line, cause):
    code, _, err = exchange("ctl", *line.split())
    assert code == 2
    assert cause in err


def test_explain_gives_the_rules_and_the_cross(exchange, venue):
    venue.control.reset(start="09:00:00")
    with connect(venue.fix_port) as client:
        client.order("buy", 100, "10.05", {11: "\x1b[2J", 59: "2"})
        client.order("sell", 100, "10.05", {59: "2"})
        client.receive()
    venue.control.set_clock("09:30:00")
    code, out, _ = exchange("explain", "\x1b[2J")
    assert code == 0
    assert "\x1b" not in out
    assert re.search(r"09:30:00.000000 +filled +100 +10.05 +4752", out)
    for part in ("The open cross", "Candidates:", "Decided by:", "Tests:"):
        assert part in out
    assert exchange("explain", "NONE")[0] == 2


def test_wait_returns_when_ready_and_gives_up_otherwise(exchange, venue):
    assert exchange("wait")[0] == 0
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"127.0.0.1:{unused.getsockname()[1]}"
        code, _, err = exchange("wait", "--url", url, "--timeout", 0)
        assert (code, "no venue was ready" in err) == (1, True)
        assert "cannot reach a venue" in exchange("ctl", "clock", "--url", url)[2]
