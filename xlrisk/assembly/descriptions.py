"""Each trade in words, as it was read and priced."""

from collections.abc import Iterator
from typing import Any

from ..inputs.cells.dates import spelled
from ..inputs.holdings.kinds.declaration import Kind
from ..inputs.holdings.kinds.registry import KINDS
from ..inputs.holdings.kinds.terms import BASIS, FIXING, FREQUENCY, Term
from ..inputs.holdings.trade import Trade
from ..inputs.market.factors import factor_names
from .priced import PricedBook

_DAY_COUNTS = ("30/360", "act/act", "act/360", "act/365", "30E/360")  # By Excel's code.
_LONGEST_NAME = 60


def _percent(rate: float) -> str:
    return f"{100 * rate:.4g}%"


def _term_in_words(term: Term, value: Any) -> str:
    if term.reading in ("rate", "volatility"):
        return f"{term.column} {_percent(value)}"
    if term.reading == "date":
        return f"{term.column} {spelled(value)}"
    if term.reading == "number":
        return f"{term.column} {value:.10g}"
    return f"{term.column} {value}"


def _payments(trade: Trade, kind: Kind) -> str:
    """Return such words as "4.5% in 2 a year 30/360", of the terms among those that the instrument has."""
    words = []
    if trade.coupon is not None:
        words.append(f"{100 * trade.coupon:g}%")
    if FREQUENCY in kind.priced_terms:
        words.append(f"in {trade.frequency} a year")
    if BASIS in kind.priced_terms and trade.basis is not None:
        words.append(_DAY_COUNTS[trade.basis])
    return " ".join(words)


def _terms(trade: Trade, kind: Kind) -> Iterator[str]:
    if trade.strike is not None:
        yield f"strike {trade.strike:g}"
    if trade.start is not None:
        yield f"from {spelled(trade.start)}"
    if trade.years_to_start is not None:
        yield f"from {trade.years_to_start:g} years ahead" if trade.years_to_start else "from today"
    if trade.maturity is not None:
        yield f"to {spelled(trade.maturity)}"
    if trade.years is not None:
        yield f"{trade.years:g} years"
    payments = _payments(trade, kind)
    if payments:
        yield payments
    if trade.fixing is not None:
        yield _term_in_words(FIXING, trade.fixing)
    if trade.dividend:
        yield f"yield {_percent(trade.dividend)}"
    for term in kind.extra_terms:
        value = trade.term(term.name)
        if value is not None:
            yield _term_in_words(term, value)


def descriptions(priced: PricedBook) -> Iterator[str]:
    """Yield a line for each trade: what it is, its terms, what it is priced with, and the factors that move it."""
    for place, (trade, link) in enumerate(zip(priced.trades, priced.links, strict=True)):
        kind = KINDS[trade.kind]
        phrases = [kind.describe(trade, link.currency), *_terms(trade, kind)]
        vol = priced.vols.get(place, trade.vol)
        if vol is not None:
            phrases.append(f"vol {_percent(vol)}")
        if place in priced.spreads:
            phrases.append(f"spread {1e4 * priced.spreads[place]:.0f}bp")
        factors = ", ".join(factor_names(link.factors, priced.market)) or "nothing"
        yield f"{trade.name[:_LONGEST_NAME]}: {', '.join(phrases)}; moved by {factors}"
