"""A book of trades: what each is worth, its greeks, and its P&L in each historical scenario."""

from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from ..assembly.exposure import read_trades
from ..assembly.model_choice import read_rules
from ..assembly.priced import PricedBook, price_book
from ..engine.analytics.trade_attribution import factor_pnl, pnl_of_books
from ..engine.core import limits
from ..engine.core.arrays import Floats
from ..engine.core.errors import BadInput
from ..engine.core.results import Labelled, Rows
from ..engine.instruments.greeks import BASIS_POINT, factor_slopes, trade_greeks
from ..engine.portfolio.portfolio import lines_by_book
from ..inputs.options.parsing import HOLDING, TEXT
from ..inputs.options.values import Reader, choice, read_horizon
from .calls import keeps_warnings, read_keywords
from .shared_results import Timeline

_READING = (*TEXT, "kind", "zeros", "calendar")
VALUE_OPTIONS = (*_READING, *(name for name in HOLDING if name not in ("time", "pricing", "money")), "by")
PNL_OPTIONS = (*_READING, "missing", "period", "window", *HOLDING, "scaling", "by")
PNL_READERS: dict[str, Reader] = {"scaling": choice("model", "overlap")}
_MEASURES = {"price": "cash delta", "fx": "cash delta", "vol": "vega", "rate": "DV01", "spread": "DV01"}


@dataclass(frozen=True)
class Valued:
    """A trade, a book or the total, in the base currency. What does not apply is None.

    Attributes
    ----------
    cash_delta : The underlying's price times the derivative in it: a rise of 1% gains a hundredth of this.
    cash_gamma : What a rise of 1% adds to the delta, in money at today's price.
    vega, theta, dv01 : The gain if the volatility rises a point, a calendar day passes, or zero rates fall 1bp.
    vol, spread, fx_rate : Those that the trade is priced with. The rate is of the base for one of its currency.
    """

    name: str
    value: float
    cash_delta: float
    cash_gamma: float
    vega: float
    theta: float
    dv01: float
    vol: float | None
    spread: float | None
    fx_rate: float | None
    book: str


@dataclass(frozen=True)
class FactorExposure:
    """`measure` says which of `Valued`'s figures this is, for that factor alone."""

    name: str
    exposure: float
    measure: str
    level: float


@dataclass(frozen=True, eq=False, repr=False)
class BookValue(Labelled):
    """The trades, the named books and the total. With `by="factor"`, `factors` has the exposures too."""

    trades: tuple[Valued, ...]
    books: tuple[Valued, ...]
    total: Valued
    factors: tuple[FactorExposure, ...]
    base: str
    by: str

    def table(self) -> Rows:
        if self.by == "factor":
            return [["Name", "Exposure", "Measure", "Level"], *(list(astuple(row)) for row in self.factors)]
        header = [
            "Name",
            "Value",
            "Cash delta",
            "Cash gamma",
            "Vega",
            "Theta",
            "DV01",
            "Vol",
            "Spread",
            "FX rate",
            "Book",
        ]
        shown = (*(self.trades if self.by == "trade" else ()), *self.books, self.total)
        rows: Rows = [header, *(list(vars(row).values()) for row in shown)]
        return rows if self.books else [row[:-1] for row in rows]


def _exposures(priced: PricedBook, vegas: Floats) -> tuple[FactorExposure, ...]:
    market, quantities = priced.market, priced.quantities
    slopes = np.zeros(len(market.names))
    for block in priced.revaluation.blocks:
        slopes[block.factors] += quantities[block.trades] @ factor_slopes(block, market)
    slopes *= np.where(market.of_kind("rate", "spread"), -BASIS_POINT, np.where(market.by_ratio, 1.0, market.levels))
    slopes[market.of_kind("vol")] = 0.0
    for link, vega in zip(priced.links, vegas.tolist(), strict=True):
        if link.vol >= 0:
            slopes[link.vol] += vega
    rows = zip(market.names, slopes.tolist(), market.kinds, market.levels.tolist(), strict=True)
    return tuple(FactorExposure(name, slope + 0.0, _MEASURES[kind], level) for name, slope, kind, level in rows)


@keeps_warnings
def book_value(data: Any, position: Any, **options: Any) -> BookValue:
    """Today's value and greeks of each trade, each book and the total.

    Parameters
    ----------
    data : The market: dates, and a column for each price, pair, point of a curve, spread and volatility.
    position : A trade table, or a table of stocks by name.
    **options : `base`, `date`, `curve`, `rate` and `multiplier`. `by="factor"` gives the exposure to each risk factor.

    Returns
    -------
    `trades`, `books` and `total`, each row a `Valued`.
    """
    read = read_keywords(options, VALUE_OPTIONS)
    priced, by = price_book(*read_trades(data, position, read), read, for_risk=False), read.get("by", "trade")
    market = priced.market
    figures = priced.quantities[:, None] * priced.revaluation.by_trade(lambda block: trade_greeks(block, market)) + 0.0
    rates = market.today.rows[[link.fx for link in priced.links], 0].tolist()
    trades = tuple(
        Valued(trade.name, *row, priced.vols.get(i), priced.spreads.get(i), rates[i], trade.book)  # type: ignore[call-arg]
        for i, (trade, row) in enumerate(zip(priced.trades, figures.tolist(), strict=True))
    )
    named = [(book, book, members) for book, members in lines_by_book(priced.books).items()]
    *books, total = (
        Valued(name, *figures[members].sum(axis=0).tolist(), None, None, None, book)  # type: ignore[call-arg]
        for name, book, members in [*named, ("Total", "", list(range(len(trades))))]
    )
    factors = _exposures(priced, figures[:, 3]) if by == "factor" else ()
    return BookValue(trades, tuple(books), total, factors, priced.base, by)


@dataclass(frozen=True, eq=False, repr=False)
class BookPnl(Labelled):
    """`values` has a row for each scenario, dated at the end of its shock, and a column for each of the `names`."""

    timeline: Timeline
    names: tuple[str, ...]
    values: Floats

    def table(self) -> Rows:
        rows = zip(self.timeline.labels(), self.values.tolist(), strict=True)
        return [[self.timeline.title, *self.names], *([label, *row] for label, row in rows)]


@keeps_warnings
def book_pnl(data: Any, position: Any, horizon: int = 1, **options: Any) -> BookPnl:
    """The P&L of today's book under each historical shock. A gain is positive.

    Parameters
    ----------
    data, position : As for `book_value`.
    horizon : Each shock is multiplied by its square root. With `scaling="overlap"`, real changes of so many periods.
    **options : `by` is "trade", "book" or "factor". `pricing="delta"` gives the P&L that the greeks predict.

    Returns
    -------
    The total, or else its parts with no total. The parts by factor end with the cross terms.
    """
    read = read_keywords(options, PNL_OPTIONS, PNL_READERS)
    priced, by = price_book(*read_trades(data, position, read), read), read.get("by")
    history, book = priced.with_history(read)
    book = book.over(read_rules(read, read_horizon(horizon)))
    if by == "trade":
        limits.check_spill(len(book.changes) + 1, len(book.names) + 1)
        names, values = book.names, book.gains * book.amounts
    elif by == "book":
        if priced.books is None:
            raise BadInput("by=book needs a Book column in the position")
        names, rows = pnl_of_books(book, priced.books)
        values = rows.T
    elif by == "factor":
        names, parts = zip(*factor_pnl(book), strict=True)
        values = np.column_stack(parts)
    else:
        names, values = ("P&L",), book.pnl[:, None]
    return BookPnl(Timeline.of(history, slice(-len(values), None)), names, values + 0.0)
