import httpx
from prometheus_client.parser import text_string_to_metric_families

from exchange.server.api.metrics import MAX_NAMED_SESSIONS
from exchange.testing import start_venue
from tests.support.client import connect


def scrape(venue):
    text = httpx.get(f"{venue.url}/metrics", trust_env=False).raise_for_status().text
    samples = [s for family in text_string_to_metric_families(text) for s in family.samples]
    return {(s.name.removeprefix("exchange_"), *s.labels.values()): s.value for s in samples}


def test_metrics_follow_the_venue_and_keep_their_labels_bounded():
    with start_venue() as venue, connect(venue.fix_port, 'A"\\B') as client:
        venue.control.enter("sell", 100, "ZVZZT", "10.00")
        client.order("buy", 100, "10.00")
        venue.control.set_session_risk('A"\\B', share_size=1_000)
        client.order("buy", 1_001, "10.00")
        client.receive()
        venue.control.inject("stall", symbol="AAPL")
        client.order("buy", 100, "200.00", symbol="AAPL")
        client.receive()
        venue.control.halt("MSFT")
        found = scrape(venue)
        expected = {
            ("sessions", "logged_on"): 1,
            ("messages_received_total", 'A"\\B'): 6,  # a Logon, 3 orders and 2 TestRequests
            ("messages_sent_total", 'A"\\B'): 7,
            ("requests_total", "new"): 4,
            ("rejects_total", "share_size"): 1,
            ("rejects_total", "fat_finger"): 0,
            ("fills_total",): 2,
            ("inbox_requests",): 1,
            ("faults_armed",): 1,
            ("securities", "halted"): 1,
            ("phase", "market_hours"): 1,
            ("clock_lag_seconds",): 0,
        }
        assert {key: found[key] for key in expected} == expected
        assert found["latency_seconds_bucket", "+Inf"] == found["latency_seconds_count",] > 0

        for number in range(MAX_NAMED_SESSIONS + 4):
            connect(venue.fix_port, f"S{number}").close()
        found = scrape(venue)
        assert sum(key[0] == "session_logged_on" for key in found) == MAX_NAMED_SESSIONS + 1
        assert found["messages_received_total", "(others)"] == 5
