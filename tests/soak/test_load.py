"""`exchange load`, against our venue and against an acceptor that is not ours."""

import json
import socket
import threading
from contextlib import contextmanager

import pytest

from tests.support.client import frame, split


@contextmanager
def acceptor(answer):
    """`answer` takes the orders so far, and gives the ones to fill now."""
    listener, seen = socket.create_server(("127.0.0.1", 0)), []

    def serve():
        with listener, listener.accept()[0] as connection:
            rest, orders, sent = b"", [], 0
            while data := connection.recv(1 << 16):
                messages, rest = split(rest + data)
                for message in messages:
                    seen.append(message)
                    replies = [[(35, message[35])]] if message[35] in "A5" else []
                    if message[35] == "D":
                        orders.append(message)
                        replies = [
                            [(35, 8), (11, o[11]), (150, 2), (151, 0)] for o in answer(orders)
                        ]
                    for kind, *body in replies:
                        sent += 1
                        connection.sendall(frame("FIX.4.2", [kind, (34, sent), *body]))

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    yield listener.getsockname()[1], seen
    thread.join(10)


def test_orders_keep_coming_while_the_acceptor_stalls(exchange):
    with acceptor(lambda orders: orders if len(orders) == 100 else []) as (port, seen):
        flags = ["--rate", 500, "--duration", "200ms", "--target", "THEM", "--password", "pw"]
        code, out, _ = exchange("load", "--port", port, *flags, "--json")
    result = json.loads(out)
    assert (code, result["offered"], result["answered"], result["fills"]) == (0, 100, 100, 100)
    # None is answered before the last is due, so the timetable alone makes the first this late.
    assert result["latency_ms"]["max"] >= 198
    assert seen[0].pick(35, 49, 56, 141, 96) == ("A", "LOAD1", "THEM", "Y", "pw")
    assert seen[-1][35] == "5" and "pw" not in out


def test_unanswered_requests_count_in_the_latency_and_fail_the_run(exchange):
    with acceptor(lambda orders: orders[-1:] if len(orders) <= 4 else []) as (port, _):
        flags = ["--rate", 100, "--duration", "100ms", "--grace", "500ms", "--json"]
        code, out, _ = exchange("load", "--port", port, *flags)
    result = json.loads(out)
    assert (code, result["answered"], result["unanswered"]) == (1, 4, 6)
    assert (result["latency_ms"]["count"], result["service_ms"]["count"]) == (10, 4)


@pytest.mark.parametrize("fix", ["FIX.4.2", "4.4", "FIX.5.0SP2"])
def test_the_venue_counts_what_was_sent_and_nothing_is_left_open(exchange, exchange_venue, fix):
    flags = ["--sessions", 3, "--rate", 3_000, "--duration", "100ms", "--fix", fix, "--json"]
    before = exchange_venue.control.request("GET", "/api/venue")["counts"]["orders"]
    code, out, _ = exchange("load", "--port", exchange_venue.fix_port, *flags)
    result = json.loads(out)
    assert (code, result["answered"], sum(result["sent"].values())) == (0, 300, 300)
    after = exchange_venue.control.request("GET", "/api/venue")["counts"]["orders"]
    assert after - before == result["sent"]["new"]
    assert set(result["rejects"]) <= {"too late"}
    assert exchange_venue.control.orders() == []
    assert not any(session["conduct"] for session in exchange_venue.control.sessions())


def test_a_run_of_nothing_but_rejects_fails(exchange, exchange_venue):
    flags = ["--symbols", "NOPE=10", "--duration", "10ms"]
    code, out, _ = exchange("load", "--port", exchange_venue.fix_port, *flags)
    assert code == 1 and "10 unknown symbol NOPE" in out


def test_a_refused_logon_gives_the_acceptors_reason(exchange, exchange_venue):
    code, _, error = exchange("load", "--port", exchange_venue.fix_port, "--target", "WRONG")
    assert code == 2 and "TargetCompID (56) must be INET" in error


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--sessions", 2, "--sender", "ME"], "write ME{n}"),
        (["--mix", "rest=0"], "at least one kind"),
        (["--mix", "buy=1"], "The kinds are rest"),
        (["--symbols", "AAPL"], "not like ZVZZT=10.00"),
        (["--fix", "4.3"], "not one of FIX.4.2"),
        (["--target", "A\x01B"], "printable ASCII"),
    ],
)
def test_bad_flags(exchange, exchange_venue, flags, cause):
    code, _, error = exchange("load", "--port", exchange_venue.fix_port, *flags)
    assert code == 2 and cause in error
