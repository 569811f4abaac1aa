"""Strikes that are so far from their underlying's price that they are likely to be in another unit."""

from collections.abc import Sequence

from ..engine.core.arrays import Floats
from ..engine.market.state import ONE
from ..inputs.base.decisions import Decision, doubt, listed
from ..inputs.holdings.kinds.registry import KINDS
from ..inputs.holdings.trade import Trade
from .links import Link

_FARTHEST = 20  # No exchange lists strikes so many times the price, and a slip of units is of 100 times or more.


def far_strikes(trades: Sequence[Trade], links: Sequence[Link], today: Floats) -> list[Decision]:
    """Warn of each option whose strike is over 20 times from the price of what it is on."""
    levels = today.tolist()
    far = []
    for trade, link in zip(trades, links, strict=True):
        spot = levels[link.price]
        if not trade.strike or spot / _FARTHEST <= trade.strike <= spot * _FARTHEST:
            continue
        if KINDS[trade.kind].is_option and link.price != ONE and spot > 0 and not _is_worth_its_stock(trade, spot):
            far.append(f"{trade.place} has {trade.strike:.10g} for {spot:g}")
    if not far:
        return []
    text = f"a strike is over {_FARTHEST} times from the price of its underlying: {listed(far, 2)}"
    return [doubt("Position", f"{text}; check its unit, and its decimal point")]


def _is_worth_its_stock(trade: Trade, spot: float) -> bool:
    """Return whether it is a call whose stated worth confirms a strike near zero, such as funds hold for the stock."""
    if trade.kind != "call" or (trade.strike or 0.0) > spot:
        return False
    units = trade.quantity * trade.multiplier
    premium = trade.price or (abs(trade.market_value / units) if trade.market_value and units else 0.0)
    return premium > spot / 2
