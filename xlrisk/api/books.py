"""A book of trades: what each is worth, its greeks, and its P&L in each historical scenario."""

from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING, Any

from ..assembly.by_option import is_factor, read_grouping, read_parts, spelled_out
from ..assembly.model_choice import read_rules
from ..assembly.trade_book import read_revalued, read_valuation
from ..engine.analytics.exposures import factor_exposures, values_and_greeks
from ..engine.analytics.split_pnl import SplitPnl, split_pnl
from ..engine.core.arrays import Floats
from ..engine.core.results import Labelled, Rows
from ..engine.portfolio.grouping import Group, Grouping, books_of
from ..inputs.options.parsing import HOLDING, SAMPLE, TEXT
from ..inputs.options.values import Reader, choice, read_horizon
from .calls import keeps_warnings, read_keywords
from .shared_results import Timeline

if TYPE_CHECKING:
    from ..assembly.priced import PricedBook

_READING = (*TEXT, "kind", "zeros", "calendar", "date")
VALUE_OPTIONS = (*_READING, *(name for name in HOLDING if name not in ("time", "pricing", "money")), "by")
PNL_OPTIONS = (*_READING, "missing", "period", *SAMPLE, *HOLDING, "scaling", "by")
PNL_READERS: dict[str, Reader] = {"scaling": choice("model", "overlap")}
_MEASURES = {"price": "cash delta", "fx": "cash delta", "vol": "vega", "rate": "DV01", "spread": "DV01"}
_VALUE_HEADER = ("Name", "Value", "Cash delta", "Cash gamma", "Vega", "Theta", "DV01", "Vol", "Spread", "FX rate")


@dataclass(frozen=True)
class Valued:
    """A trade, a group or the total, in the base currency. What does not apply is None.

    Attributes
    ----------
    cash_delta : The underlying's price times the derivative in it: a rise of 1% gains a hundredth of this.
    cash_gamma : What a rise of 1% adds to the delta, in money at today's price.
    vega, theta, dv01 : The gain if the volatility rises a point, a calendar day passes, or zero rates fall 1bp.
    vol, spread, fx_rate : Those that the trade is priced with. The rate is of the base for one of its currency.
    row_type : "line", "subtotal", "group" or "total".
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
    row_type: str = "line"


@dataclass(frozen=True)
class FactorExposure:
    """The exposure to one risk factor. `measure` says which of `Valued`'s figures it is."""

    name: str
    exposure: float
    measure: str
    level: float


@dataclass(frozen=True, eq=False, repr=False)
class BookValue(Labelled):
    """The trades, the named books and the total.

    With `by="factor"`, `factors` has the exposures too. With any label in `by`, `groups` has its groups.
    """

    trades: tuple[Valued, ...]
    books: tuple[Valued, ...]
    total: Valued
    factors: tuple[FactorExposure, ...]
    base: str
    by: str
    groups: tuple[Valued, ...] = ()

    def table(self) -> Rows:
        if self.by == "factor":
            header = ["Name", "Exposure", "Measure", "Level", "Row type"]
            return [header, *([*astuple(factor), "line"] for factor in self.factors)]
        lines = self.trades if self.by == "trade" else ()
        shown = (*lines, *(self.groups or self.books), self.total)
        rows: Rows = [[*_VALUE_HEADER, "Book", "Row type"], *(list(vars(row).values()) for row in shown)]
        if not any(row.book for row in shown):
            return [[*row[:-2], row[-1]] for row in rows]
        return rows


def _valued_lines(priced: "PricedBook", figures: Floats) -> tuple[Valued, ...]:
    fx_rates = priced.market.today.rows[[link.fx for link in priced.links], 0].tolist()
    rows = []
    for line, (name, greeks) in enumerate(zip(priced.names, figures.tolist(), strict=True)):
        priced_with = (priced.vols.get(line), priced.spreads.get(line), fx_rates[line])
        rows.append(Valued(name, *greeks, *priced_with, priced.trades[line].book))  # type: ignore[call-arg]
    return tuple(rows)


def _valued_group(group: Group, figures: Floats) -> Valued:
    sums = figures[group.lines].sum(axis=0).tolist()
    return Valued(group.name, *sums, None, None, None, group.book, group.row_type)  # type: ignore[call-arg]


def _exposures(priced: "PricedBook", figures: Floats) -> tuple[FactorExposure, ...]:
    market = priced.market
    exposures = factor_exposures(priced.revaluation, priced.quantities, figures, [link.vol for link in priced.links])
    measures = [_MEASURES[kind] for kind in market.kinds]
    return tuple(map(FactorExposure, market.names, exposures.tolist(), measures, market.levels.tolist()))


@keeps_warnings
def book_value(data: Any, position: Any, **options: Any) -> BookValue:
    """Today's value and greeks of each trade, each book and the total.

    Parameters
    ----------
    data : The market: dates, and a column for each price, pair, point of a curve, spread and volatility.
    position : A trade table, or a table of stocks by name.
    **options : `base`, `date`, `curve`, `rate` and `multiplier`. `by` groups the trades by any headers of the
        position, or by "currency". `by="factor"` gives the exposure to each risk factor.

    Returns
    -------
    `trades`, `books` and `total`, each row a `Valued`.
    """
    read = read_keywords(options, VALUE_OPTIONS)
    priced, lines, source = read_valuation(data, position, read)
    by = read.get("by", ())
    grouping = read_grouping(by, lines, source, has_classes=False)
    figures = values_and_greeks(priced.revaluation, priced.quantities)
    books = books_of(lines)
    groups = () if grouping.groups == books else grouping.groups
    every_line = Group("Total", list(range(len(figures))), "total")
    return BookValue(
        trades=_valued_lines(priced, figures),
        books=tuple(_valued_group(book, figures) for book in books),
        total=_valued_group(every_line, figures),
        factors=_exposures(priced, figures) if is_factor(by) else (),
        base=priced.base,
        by=spelled_out(by),
        groups=tuple(_valued_group(group, figures) for group in groups),
    )


@dataclass(frozen=True, eq=False, repr=False)
class BookPnl(Labelled):
    """The P&L in each scenario, which is dated at the end of its shock. `values` is shaped (scenarios, names)."""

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
    **options : `by` is "trade", "book", "currency", "class", "factor", or any headers of the position.
        `pricing="delta"` gives the P&L that the greeks predict.

    Returns
    -------
    The total, or else its parts with no total. The parts by factor or class end with the cross terms. With several
    headers in `by`, subtotals follow the finest groups.
    """
    read = read_keywords(options, PNL_OPTIONS, PNL_READERS)
    exposure = read_revalued(data, position, read)
    book = exposure.book.over(read_rules(read, read_horizon(horizon)))
    if "by" in read:
        grouping = read_parts(read["by"], exposure.lines, exposure.source)
        parts = split_pnl(book, Grouping(shows_lines=True) if grouping.shows_lines else grouping)
    else:
        parts = SplitPnl(("P&L",), book.pnl[:, None] + 0.0)
    return BookPnl(Timeline.of(exposure.history, slice(-len(parts.values), None)), parts.names, parts.values)
