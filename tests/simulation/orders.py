"""Random orders of every type, as FIX fields. `{p}` is a price near the market."""

import datetime as dt
from decimal import Decimal

PLAIN = ("40=2|44={p}", "40=2|44={p}|59=5")
TYPES = (
    "40=1",
    "40=2|44={p}|59=3",
    "40=2|44={p}|59=4",
    "40=2|44={p}|59=1",
    "40=2|44={p}|59=1|9902=MGTC",
    "40=2|44={p}|9902=GTMC",
    "40=2|44={p}|59=6|126={t}",
    "40=2|44={p}|9140=A",
    "40=2|44={p}|9140=N",
    "40=2|44={p}|9140=N|59=5",
    "40=2|44={p}|9140=P",
    "40=2|44={p}|9140=L|59=5",
    "40=P|18=R",
    "40=P|18=R|44={p}|211=0.01",
    "40=P|18=P|211=-0.02",
    "40=P|18=M|9140=N",
    "40=P|18=M|9140=N|44={p}",
    "40=2|44={p}|9140=W",
    "40=2|44={p}|9355=S",
    "40=P|18=Q|9140=A|44={p}",
    "40=2|44={p}|9355=E|9140=M",
    "40=1|9355=E|9140=M",
    "40=2|44={p}|9355=E|9140=M|9901=Y",
    "40=2|44={p}|9355=E|9140=B",
    "40=1|59=2",
    "40=2|44={p}|59=2",
    "40=2|44={p}|59=0|9355=O",
    "40=2|44={p}|59=2|9140=I",
    "40=1|59=7",
    "40=2|44={p}|59=7",
    "40=2|44={p}|59=5|9355=C",
    "40=2|44={p}|59=7|9140=I",
    "40=2|44={p}|59=E",
    "40=2|44={p}|9355=H",
    "40=2|44={p}|388=0|389={d}",
    "40=P|18=M|9391=R",
    "40=2|44={p}|18=f",
    "40=2|44={p}|9140=N|18=B",
)
ATTRIBUTES = (
    "111=100",
    "111=200|8020=100",
    "110=200",
    "110=100|9903=Y",
    "9904=D",
    "9904=O",
    "9904=W",
    "76=SCAN",
    "76=STGY",
    "76=SKIP",
    "76=SKNY",
    "76=RTFY",
    "76=ISPA",
)
SIZES = (1, 37, 100, 100, 100, 150, 200, 300, 500, 1_000, 2_500)


def near(random, middle, ticks=6):
    tick = Decimal("0.01" if middle >= 1 else "0.0001")
    price = max(middle + tick * random.randint(-ticks, ticks), Decimal("0.0001"))
    return price.quantize(Decimal("0.01" if price >= 1 else "0.0001"))


def random_tags(random, types, middle, buy, now):
    text = random.choice(PLAIN if random.random() < 0.35 else types)
    if random.random() < 0.25:
        text += "|" + random.choice(ATTRIBUTES)
    expiry = now.astimezone(dt.UTC) + dt.timedelta(seconds=random.randint(1, 900))
    text = text.format(
        p=near(random, middle, random.choice((3, 6, 6, 60))),
        t=expiry.strftime("%Y%m%d-%H:%M:%S"),
        d="0.02" if buy else "-0.02",
    )
    return {int(tag): value for tag, value in (field.split("=") for field in text.split("|"))}
