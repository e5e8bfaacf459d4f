"""One trade with a demo venue, wherever it is installed."""

from tests.support.client import connect


def trade(port):
    """A market order meets the firm's own offer, or a simulated trader's better one."""
    with connect(port, "TEST") as client:
        client.order("sell", 100, "10.00")
        bought = client.order("buy", 100, None, {76: "SCAN"})
        reports = [report for report in client.receive() if report.get(11) == bought]
    assert reports[-1].pick(39, 14) == ("2", "100"), reports
