"""Commands that read a data folder."""

import json

import pytest


@pytest.fixture
def folder(rig):
    rig.away("9.98", "10.02")
    first, second = rig.client("ONE"), rig.client("TWO")
    first.order("buy", 20_000, None, {11: "BIG", 9355: "E", 9140: "M"})
    second.order("sell", 20_000, None, {9355: "E", 9140: "M"})
    second.order("sell", 5, "21.00", symbol="ZWZZT")
    rig.set_clock("2026-03-03T10:00:00")
    rig.stop()
    return rig.data_dir


def test_verify(exchange, folder):
    code, out, _ = exchange("journal", "verify", "--data-dir", folder)
    assert (code, out.count("identical")) == (0, 2)
    feed = next(folder.glob("days/000001*/itch.log"))
    feed.write_bytes(feed.read_bytes()[:-14])
    code, out, _ = exchange("journal", "verify", folder)
    assert (code, "itch.log differs" in out) == (1, True)


def test_show_with_filters(exchange, folder):
    def shown(*filters):
        out = exchange("journal", "show", folder, "--json", *filters)[1]
        return [json.loads(line) for line in out.splitlines()]

    order, accepted, fill = shown("--order", "BIG")
    assert [line["kind"] for line in (order, accepted, fill)] == ["in", "out", "out"]
    assert "LastPx=10.00" in fill["text"]
    assert fill["time"].startswith("2026-03-02T10:00:00.500")
    assert {line["subject"] for line in shown("--symbol", "ZWZZT")} == {"TWO"}
    assert len(shown("--session", "ONE", "--kind", "in")) == 2
    assert [line["text"][:5] for line in shown("--kind", "control")] == ["away ", "clock"]


def test_report_melo(exchange, folder):
    def report(*args):
        return exchange("report", "melo", "--data-dir", folder, *args)[1]

    header = "week,symbol,tier,shares,transactions,published\n"
    assert report("--as-of", "2026-03-19") == header
    assert report("--as-of", "2026-03-20") == header + "2026-03-02,ZVZZT,1,20000,1,2026-03-20\n"
    monthly = json.loads(report("--as-of", "2026-04-30", "--format", "json"))["monthly"]
    assert [row["shares"] for row in monthly] == [20_000, 20_000, 20_000, 0, 0, 0]


def test_prune(exchange, folder):
    assert exchange("journal", "prune", folder, "--keep-days", 1)[0] == 0
    assert [path.name for path in folder.glob("days/*")] == ["000002-2026-03-03"]


def test_a_folder_that_is_none_is_left_alone(exchange, tmp_path):
    code, _, err = exchange("journal", "prune", tmp_path, "--keep-days", 1)
    assert (code, "not a data folder" in err, list(tmp_path.iterdir())) == (2, True, [])
