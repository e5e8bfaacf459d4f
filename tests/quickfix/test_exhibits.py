"""The exhibits' own examples, from a QuickFIX initiator and the control API of a running venue."""

import pytest

from tests.support.fix_text import expect

MAKER_PEG = "40=P|18=Q|9140=A"
MELO = "9355=E|9140=M"


@pytest.fixture
def client(venue, tmp_path):
    with venue.initiator("FIX.4.2", tmp_path) as client:
        yield client


def quote(control, bid, ask):
    control.set_away("ZVZZT", bids=[(bid, 100)], asks=[(ask, 100)])


def bids(control):
    return [level["price"] for level in control.book("ZVZZT")["bids"]]


def test_a_market_maker_peg_may_be_entered_through_fix(venue, client):
    control = venue.control
    quote(control, "10.00", "10.40")
    expect(client.buy("FAR", 100, "9.19", MAKER_PEG), "150=8")
    expect(client.buy("PEG", 100, "9.36", MAKER_PEG), "150=0")
    for bid, shown in (("10.00", "9.20"), ("10.16", "9.20"), ("10.17", "9.36"), ("10.34", "9.36")):
        quote(control, bid, "10.40")
        assert bids(control) == [shown]
    quote(control, "10.35", "10.40")  # 9.36 is 9.57% away
    expect(client.heard(), "11=PEG|150=4")


def test_the_melo_and_price_improvement_only_examples(venue, client):
    control = venue.control
    control.set_reference("ZVZZT", prev_close="11.00")
    quote(control, "11.00", "11.06")
    expect(client.sell("NONE", 100, "", f"40=1|{MELO}|9901=Y"), "150=8")
    expect(client.buy("HELD", 200, "11.02", MELO), "150=0")
    expect(client.sell("PIO", 200, "11.02", f"{MELO}|9901=Y"), "150=0")
    expect(client.buy("ANY", 100, "", f"40=1|{MELO}"), "150=0")
    control.advance(ms=500)
    expect(client.heard(), "11=PIO|32=100|31=11.03|9882=n", "11=ANY|32=100|31=11.03|9882=n")
    control.enter("sell", 100, "ZVZZT", type="melo")
    control.advance(ms=500)
    quote(control, "11.00", "11.04")
    control.advance(ms=499)
    expect(client.heard())
    control.advance(ms=1)
    expect(client.heard(), "11=HELD|32=100|31=11.02|151=100")


def test_the_price_collar_example(venue, client):
    venue.control.set_reference("ZVZZT", prev_close="104.00")
    asks = [("100.00", 100), ("105.00", 100), ("105.01", 100)]
    venue.control.set_away("ZVZZT", bids=[("99.00", 100)], asks=asks)
    reports = client.buy("A", 300, "106.00", "76=SCAN")
    expect(reports, "150=0", "31=100.00|9882=X", "31=105.00|9882=X", "150=4|14=200")


@pytest.mark.parametrize(("price", "answer"), [("11.00", "39=2|31=11.00"), ("11.01", "39=4|14=0")])
def test_the_opening_price_tests(venue, tmp_path, price, answer):
    venue.control.reset(start="09:00:00")
    with venue.initiator("FIX.4.2", tmp_path) as client:
        expect(client.buy("LOO", 100, price, "59=2"), "150=0")
        venue.control.enter("sell", 100, "ZVZZT", price, cross="open")
        venue.control.set_clock("09:30:00")
        expect(client.heard(), answer)


def test_ioc_orders_in_a_halt_on_an_early_close(venue, tmp_path):
    control = venue.control
    control.reset(date="2026-11-27", start="09:00:00")
    with venue.initiator("FIX.4.2", tmp_path) as client:
        control.halt("ZVZZT")
        expect(client.buy("LOO", 100, "10.00", "59=2"), "150=0")
        control.set_clock("12:59:59")
        expect(client.heard(), "11=LOO|150=4|60=20261127-14:30:00.000")
        expect(client.buy("BEFORE", 200, "10.00", "59=3"), "150=0")
        control.set_clock("13:00:00")
        expect(client.heard(), "11=BEFORE|150=4")
        expect(client.buy("AFTER", 300, "10.00", "59=3"), "150=0")
        control.set_clock("17:00:01")
        expect(client.heard(), "11=AFTER|150=4|60=20261127-22:00:00.000")
