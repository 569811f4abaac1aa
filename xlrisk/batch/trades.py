"""What a batch needs for a trade table: one currency for every book, and each book's terms for its key."""

import hashlib
from collections.abc import Sequence

from ..assembly.exposure import Exposure
from ..assembly.links import read_base
from ..engine.core.arrays import Settings
from ..engine.core.errors import BadInput, NoAnswer
from ..engine.portfolio.trade_book import TradeBook
from ..inputs.holdings.trade import Trade
from ..inputs.layout.table import Table
from ..inputs.market.factor_headers import read_headers
from ..inputs.market.factors import Factors


def _has_clear_currencies(trades: Sequence[Trade], factors: Factors) -> bool:
    """A book that has not is refused in its own row."""
    try:
        read_base(trades, factors, {"base": "USD"})
    except BadInput:
        return False
    return True


def with_one_base(table: Table, books: Sequence[Sequence[Trade]], options: Settings) -> Settings:
    """The options, with the base of the whole table. Left to itself, each book would be in its own currency."""
    if not books:
        raise NoAnswer("every line of the position has a quantity of 0")
    factors = Factors(table, options, read_headers(table, options))
    trades = [trade for book in books if _has_clear_currencies(book, factors) for trade in book]
    base, _ = read_base(trades, factors, options)
    return {**options, "base": base} if base else options


def terms(exposure: Exposure) -> str:
    """A digest of the trades, today's market and the way of pricing. Empty for a plain position."""
    priced, book = exposure.priced, exposure.book
    if priced is None or not isinstance(book, TradeBook):
        return ""
    market, pricer = priced.market, book.revaluation
    parts = (
        [trade._replace(place="") for trade in priced.trades],
        priced.links,
        (priced.base, priced.day, pricer.pricing, pricer.years_per_period),
        (market.names, market.kinds, market.levels.tolist(), market.by_ratio.tolist(), market.derived, market.curves),
    )
    return hashlib.sha256(repr(parts).encode()).hexdigest()
