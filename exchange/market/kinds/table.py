"""Every kind, at the index that profile.py gives it."""

from typing import Final

from exchange.market import profile, watch
from exchange.market.kinds.base import Kind
from exchange.market.kinds.extended import ExtendedClose
from exchange.market.kinds.maker import MarketMakerPeg
from exchange.market.kinds.melo import Melo
from exchange.market.kinds.pegged import MidpointPeg, MidpointPostOnly, Pegged, PrimaryPeg
from exchange.market.kinds.priced import (
    ImbalanceOnly,
    MarketOrder,
    PostOnly,
    PriceToDisplay,
    Recorded,
    Supplemental,
)

KINDS: Final[list[Kind]] = [
    Kind(profile.COMPLY),
    PriceToDisplay(profile.DISPLAY),
    Kind(profile.HIDDEN),
    PostOnly(profile.POST_ONLY),
    MarketOrder(profile.MARKET),
    PrimaryPeg(profile.PRIMARY_PEG, watch.NEAR, watch.FIRM_NEAR),
    Pegged(profile.MARKET_PEG, watch.FAR, watch.FIRM_FAR),
    MidpointPeg(profile.MIDPOINT_PEG),
    MidpointPostOnly(profile.MIDPOINT_POST_ONLY),
    MarketMakerPeg(profile.MAKER_PEG),
    Melo(profile.MELO),
    Supplemental(profile.SUPPLEMENTAL),
    ImbalanceOnly(profile.IMBALANCE_ONLY),
    ExtendedClose(profile.EXTENDED_CLOSE),
    Recorded(profile.RECORDED),
]
