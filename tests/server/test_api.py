import json
import re

import httpx
import pytest

from exchange.testing import ControlError, start_venue
from tests.support.client import connect


@pytest.fixture
def http(exchange_venue):
    with httpx.Client(base_url=exchange_venue.url, trust_env=False) as client:
        yield client


def test_the_routes_of_a_first_test(exchange_venue, http):
    assert http.get("/healthz").json() == {"status": "ok"}
    away = {
        "bids": [{"price": "10.00", "shares": 100}],
        "asks": [{"price": "10.02", "shares": 100}],
    }
    assert http.put("/api/symbols/ZVZZT/away", json=away).status_code == 200
    with connect(exchange_venue.fix_port) as client:
        client.order("buy", 100, "10.00", {40: "P", 18: "Q", 9140: "A"})
        assert client.next()[39] == "0"
        book = {"bids": [{"price": "9.20", "shares": 100}], "asks": []}
        assert http.get("/api/symbols/ZVZZT/book").json() == book
        assert http.post("/api/clock", json={"advance_ms": 500}).json()["time"] == "10:00:00.500000"
        assert http.post("/api/clock", json={"set": "16:00:00"}).json()["phase"] == "post_market"
        assert client.next()[39] == "C"
        assert http.post("/api/reset").json()["time"] == "10:00:00"
        assert client.next()[35] == "5"


def test_halt_resume_and_the_halt_cross_explain_themselves(exchange_venue):
    control = exchange_venue.control
    assert control.halt("ZVZZT")["state"] == "halted"
    assert control.resume("ZVZZT")["state"] == "quoting"
    with connect(exchange_venue.fix_port) as client:
        client.order("buy", 100, "10.10", {11: "a/b c"})
        client.next()
        control.enter("sell", 100, "ZVZZT", "10.10")
        control.advance(seconds=300)
        assert client.next().pick(32, 31, 9882) == ("100", "10.10", "K")
    order = control.order("a/b c")
    assert (order["status"], order["average_price"]) == ("filled", "10.10")
    assert order["history"][-1]["rule"].startswith("4753")
    assert [(c["cross"], c["price"]) for c in order["crosses"]] == [("halt", "10.10")]
    assert control.trades("ZVZZT")[0].items() >= {"shares": 100, "cross": True}.items()


def test_risk_routes(exchange_venue):
    control = exchange_venue.control
    with connect(exchange_venue.fix_port, "AAAA") as client:
        control.set_risk("AAAA", share_size=10_000)
        client.order("buy", 10_001, "10.00")
        assert client.next()[58] == "share_size: 10,001 shares is over the limit of 10,000"
        client.order("buy", 100, "10.00")
        client.next()
        control.kill("AAAA")
        client.order("buy", 100, "10.00")
        assert [m[39] for m in client.receive()] == ["4", "8"]
        control.reinstate("AAAA")
        client.order("buy", 100, "10.00")
        assert client.next()[39] == "0"


def test_a_sessions_messages_come_by_field_name(exchange_venue):
    with connect(exchange_venue.fix_port, "../x") as client:
        client.order("buy", 100, "10.00")
        client.next()
        *_, order, report = exchange_venue.control.messages("../x")
    assert (order["direction"], report["direction"]) == ("in", "out")
    assert {"tag": 38, "name": "OrderQty", "value": "100", "meaning": ""} in report["fields"]


def test_a_stalled_symbols_matching_task_lets_go_by_itself(exchange_venue):
    with connect(exchange_venue.fix_port) as client:
        exchange_venue.control.inject("stall", symbol="ZVZZT", delay_ms=50)
        client.order("buy", 100, "10.00")
        client.order("buy", 100, "20.00", symbol="ZWZZT")
        assert [m.pick(55, 150) for m in client.take(3)] in (
            [("ZVZZT", "A"), ("ZWZZT", "0"), ("ZVZZT", "0")],
            [("ZVZZT", "A"), ("ZVZZT", "0"), ("ZWZZT", "0")],  # on a machine slower than the stall
        )


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "cause"),
    [
        ("POST", "/api/clock", '{"set": "09:00:00"}', 409, "forward only"),
        ("POST", "/api/clock", '{"set": "noon"}', 400, "not a time such as"),
        ("POST", "/api/clock", '{"set": "9999-12-31T23:59:59"}', 400, "at most"),
        ("POST", "/api/clock", '{"sped": 1}', 400, "did you mean 'speed'"),
        ("POST", "/api/clock", '{"speed": NaN}', 400, "speed"),
        ("POST", "/api/clock", "{", 400, "not JSON"),
        ("POST", "/api/clock", "[]", 400, "JSON object"),
        ("POST", "/api/clock", "[" * 100_000, 400, ""),
        ("POST", "/api/clock", " " * 1_048_577, 413, "at most 1,048,576 bytes"),
        ("GET", "/api/symbols/NONE/book", "", 404, "unknown symbol 'NONE'"),
        (
            "PUT",
            "/api/symbols/ZVZZT/away",
            '{"bids": [{"price": "9.999", "shares": 1}]}',
            400,
            "9.999",
        ),
        ("PUT", "/api/symbols/ZVZZT/away", '{"bids": [{"price": "9"}]}', 400, "bids[1].shares"),
        ("POST", "/api/symbols/ZVZZT/resume", "", 409, "not halted"),
        ("PATCH", "/api/firms/AAAA/risk", '{"share_sise": 1}', 400, "did you mean 'share_size'"),
        ("GET", "/api/orders/77", "", 404, "no order"),
        ("GET", "/api/sessions/NONE", "", 404, "unknown session"),
        ("POST", "/api/faults", '{"kind": "boom"}', 400, "'garble'"),
        ("POST", "/api/faults", '{"kind": "logout", "session": "\\ud800"}', 400, "session"),
        ("DELETE", "/api/faults/5", "", 404, "not armed"),
        ("GET", "/api/none", "", 404, "/openapi.json"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_call_names_its_cause(http, method, path, body, status, cause):
    response = http.request(method, path, content=body)
    assert response.status_code == status
    assert cause in response.json()["error"]


def test_the_typed_client_raises_with_the_venues_words(exchange_venue):
    with pytest.raises(ControlError, match="unknown symbol") as caught:
        exchange_venue.control.book("NONE")
    assert caught.value.status == 404


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "rebound.example"},
    ],
)
def test_a_page_from_another_origin_can_neither_drive_nor_read(http, headers):
    driven = http.post("/api/clock", json={"set": "11:00:00"}, headers=headers)
    read = http.get("/api/sessions", headers=headers)
    assert (driven.status_code, read.status_code) == (403, 403)
    assert "access-control-allow-origin" not in read.headers
    assert http.get("/api/clock").json()["time"] == "10:00:00"


def test_a_reset_starts_the_venues_counts_again_but_not_the_metrics(exchange_venue, http):
    def orders_ever():
        return float(re.search(r'requests_total\{type="new"\} (\S+)', http.get("/metrics").text)[1])

    control, before = exchange_venue.control, orders_ever()
    for _ in range(2):
        control.enter("buy", 100, "ZVZZT", "10.00")
        control.enter("sell", 100, "ZVZZT", "10.00")
        control.enter("sell", 100, "ZVZZT", "10.001")
        counts = http.get("/api/venue").json()["counts"]
        assert (counts["orders"], counts["shares"], [*counts["rejects"].values()]) == (3, 200, [1])
        control.reset()
    counts = http.get("/api/venue").json()["counts"]
    assert (counts["orders"], counts["shares"], counts["rejects"]) == (0, 0, {})
    assert orders_ever() == before + 6


def test_the_log_stays_json_when_a_body_is_first_read():
    with start_venue() as venue:
        venue.control.advance(seconds=1)
        venue.control.reset()
        venue.control.request("GET", "/openapi.json")
        assert all(json.loads(line)["event"] for line in venue.log().splitlines())
