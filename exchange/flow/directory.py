"""The securities of a recording, so that a replay needs no securities file."""

from collections.abc import Collection
from contextlib import closing, suppress
from pathlib import Path
from typing import Final

from exchange.itch.binaryfile import Recording
from exchange.itch.layouts import LISTING_CODES, Fields, decode, text_of
from exchange.model.errors import UserError
from exchange.model.security import NASDAQ, Security, read_symbol

MAX_SCANNED_MESSAGES: Final = 1_000_000  # a day's directory is within its first few thousand
MAX_SECURITIES: Final = 65_535  # a stock locate has 16 bits

_LISTINGS: Final = {code: listing for listing, code in LISTING_CODES.items()}
_STOCK_FIELD: Final = {b"A": 6, b"F": 6, b"P": 6, b"Q": 4}


def read_directory(path: Path, symbols: Collection[str] = ()) -> list[Security]:
    """Those of `symbols`, or all. ITCH carries no prior close, so the securities have none.

    A file with no Stock Directory messages gives the symbols of its orders and trades.
    """
    listed: dict[str, Security] = {}
    traded: dict[str, Security] = {}
    with closing(Recording(path)) as recording:
        for _ in range(MAX_SCANNED_MESSAGES):
            message = recording.next()
            if not message or len(listed) + len(traded) >= MAX_SECURITIES:
                break
            fields = decode(message)
            if fields is None:
                continue
            with suppress(ValueError):  # not a symbol that an order could name
                if fields[0] == b"R":
                    security = _security(fields)
                    listed[security.symbol] = security
                elif fields[0] in _STOCK_FIELD:
                    symbol = read_symbol(text_of(fields[_STOCK_FIELD[fields[0]]]))
                    if symbol in listed:  # trading has begun, so the directory is complete
                        break
                    traded[symbol] = Security(symbol)
    found = listed | {symbol: plain for symbol, plain in traded.items() if symbol not in listed}
    if not found:
        why = recording.problem or "it names no security"
        raise UserError(f"{path} is not an ITCH 5.0 BinaryFILE, plain or gzip ({why})")
    for symbol in symbols:
        if symbol not in found:
            raise UserError(f"{path} has no {symbol!r} among its {len(found):,} symbols")
    return [security for symbol, security in found.items() if not symbols or symbol in symbols]


def _security(fields: Fields) -> Security:
    stock, category, status, round_lot = fields[3:7]
    authenticity, tier, etp = fields[10], fields[13], fields[14]
    return Security(
        read_symbol(text_of(stock)),
        tier=1 if tier == b"1" else 2,
        round_lot=round_lot or 100,
        listing=_LISTINGS.get(category, NASDAQ),
        etp=etp == b"Y",
        test=authenticity == b"T",
        category=text_of(category) if category in b"QGS" else "Q",
        financial_status=text_of(status) or "N",
    )
