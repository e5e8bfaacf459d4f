import random

from exchange.venue.client_ids import FIRST_SLOTS, SHARDS, ClientIds


def test_it_agrees_with_a_dictionary_as_it_grows_and_after_a_restore():
    dice, ids, known = random.Random(1), ClientIds(), {}
    for order_id in range(SHARDS * FIRST_SLOTS):
        name = (
            dice.choice(("", "A", "AB")),
            f"{dice.randrange(100_000)}\xe9"[: dice.randint(4, 6)],
        )
        if dice.random() < 0.5:
            assert ids.find(*name) == known.get(name)
        ids.add(*name, order_id)
        known.setdefault(name, order_id)
    assert len(known) > SHARDS * FIRST_SLOTS // 2, "some table must have grown"
    for each in (ids, ClientIds(bytes(ids.records))):
        assert all(each.find(*name) == order_id for name, order_id in known.items())
        assert each.find("A", "unused") is None


def test_a_session_and_a_clordid_do_not_run_together():
    ids = ClientIds()
    ids.add("A", "B1", 1)
    assert (ids.find("AB", "1"), ids.find("A", "B"), ids.find("A", "B1")) == (None, None, 1)
