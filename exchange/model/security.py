"""A security's reference data."""

from dataclasses import dataclass
from typing import Final

NASDAQ: Final = "Nasdaq"
LISTINGS: Final = (NASDAQ, "NYSE", "NYSE American", "NYSE Arca", "NYSE Texas", "Cboe BZX", "IEX")


@dataclass(frozen=True)
class Security:
    """As configured, for the first day. Prices and `adv` are 0 where unknown."""

    symbol: str
    prev_close: int = 0
    tier: int = 1
    adv: int = 0
    round_lot: int = 100
    listing: str = NASDAQ
    etp: bool = False
    offering_price: int = 0
    derived_price: int = 0
    test: bool = False
    category: str = "Q"  # Nasdaq's tier: Q Global Select, G Global, S Capital
    financial_status: str = "N"
