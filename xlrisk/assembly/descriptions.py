"""Each trade in words, as it was read and priced."""

from collections.abc import Iterator

from ..inputs.cells.dates import spelled
from ..inputs.holdings.trade import Trade
from ..inputs.market.factors import factor_names
from .links import ON_A_CURVE, OPTIONS
from .priced import PricedBook

_BASES = ("30/360", "act/act", "act/360", "act/365", "30E/360")


def _what(trade: Trade, currency: str) -> str:
    quantity = f"{trade.quantity:,.10g}"
    if trade.kind == "swap":
        return (
            f"swap of {abs(trade.quantity):,.10g} {currency}, {'receiving' if trade.quantity > 0 else 'paying'} fixed"
        )
    if trade.kind in ("bond", "cash"):
        return f"{trade.kind} of {quantity} {currency}"
    if trade.counts != "units":
        return f"{quantity} in money of {trade.underlying}, priced in {currency or 'the base'}"
    style = ("american " if trade.american else "european ") if trade.kind in OPTIONS else ""
    size = f" x {trade.multiplier:g}" if trade.multiplier != 1 else ""
    on = "the futures price " if trade.on_future else ""
    return f"{quantity}{size} {style}{trade.kind} on {on}{trade.underlying}" + (f" in {currency}" if currency else "")


def _terms(trade: Trade, vol: float | None, spread: float | None) -> Iterator[str]:
    if trade.strike is not None:
        yield f"strike {trade.strike:g}"
    if trade.start is not None and trade.kind == "swap":
        yield f"from {spelled(trade.start)}"
    if trade.maturity is not None:
        yield f"to {spelled(trade.maturity)}"
    if trade.years is not None:
        yield f"{trade.years:g} years"
    if trade.kind in ON_A_CURVE and trade.coupon is not None:
        yield f"{100 * trade.coupon:g}% in {trade.frequency} a year" + f" {_BASES[trade.basis]}" * (
            trade.kind == "bond"
        )
    for name, rate in (("fixing", trade.fixing), ("yield", trade.dividend or None), ("vol", vol)):
        if rate is not None:
            yield f"{name} {100 * rate:.4g}%"
    if spread is not None:
        yield f"spread {1e4 * spread:.0f}bp"


def descriptions(priced: PricedBook) -> Iterator[str]:
    for i, (trade, link) in enumerate(zip(priced.trades, priced.links, strict=True)):
        terms = ", ".join([_what(trade, link.currency), *_terms(trade, priced.vols.get(i), priced.spreads.get(i))])
        factors = ", ".join(factor_names(link.factors, priced.market)) or "nothing"
        yield f"{trade.name[:60]}: {terms}; moved by {factors}"
