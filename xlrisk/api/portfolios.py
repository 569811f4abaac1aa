"""A desk's questions: which method says what, where the risk comes from, and what a trade would do."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np

from ..assembly.exposure import Exposure, as_trades, portfolio, read_portfolio, trade_exposure
from ..assembly.model_choice import matched, read_model, read_models, warn_of_shared_mean
from ..engine.analytics import attribution
from ..engine.analytics.attribution import Contribution, Shares
from ..engine.analytics.comparison import Comparison, compare
from ..engine.analytics.trade_attribution import by_factor, by_trade
from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput
from ..engine.core.notes import Notes, warn
from ..engine.core.results import Labelled, Rows
from ..engine.measurement.model import Model, Risk, es_or_none, finite
from ..engine.methods.catalogue import default_methods
from ..engine.portfolio.portfolio import by_asset
from ..engine.portfolio.trade_book import TradeBook
from ..inputs.holdings.position import columns_of
from ..inputs.holdings.reader import read_position
from ..inputs.layout.table import Table
from ..inputs.layout.table_reader import read_table
from ..inputs.options.values import read_horizon, read_level, read_levels
from .calls import keeps_warnings, read_keywords
from .method_options import ANY_METHOD

COMPARISON_OPTIONS = ANY_METHOD.plus("interval", "resamples")
CONTRIBUTION_OPTIONS = ANY_METHOD.plus("top", "by")


@dataclass(frozen=True, eq=False, repr=False)
class MethodComparison(Labelled):
    """`rows` has one for each method and level. `interval` is the coverage of their bounds, if any were asked for."""

    rows: tuple[Comparison, ...]
    levels: tuple[float, ...]
    interval: float | None

    def table(self) -> Rows:
        bounds = ["VaR lower", "VaR upper", "ES lower", "ES upper"] if self.interval else []
        rows: Rows = [["Method", "Level", "VaR", "ES", *bounds, "Note"]]
        for row in self.rows:
            limits = [*(row.var_interval or (None, None)), *(row.es_interval or (None, None))]
            rows.append([row.method, row.level, row.var, row.es, *limits[: len(bounds)], row.note])
        return rows if len(self.levels) > 1 else [[row[0], *row[2:]] for row in rows]


@keeps_warnings
def compare_methods(
    data: Any,
    level: Any = 0.99,
    position: Any = None,
    horizon: int = 1,
    methods: str | Sequence[str] | None = None,
    **options: Any,
) -> MethodComparison:
    """VaR and ES by several methods, side by side.

    Parameters
    ----------
    data, position, horizon : As for `risk`.
    level : One confidence level, or a list of them.
    methods : Names such as ["normal", "garch:t"]. Default: every method but dcc.
    **options : A setting goes to each method that takes it. `interval=0.9` adds bootstrap bounds, from `resamples`.

    Returns
    -------
    A row for each method and level. A method that cannot run has no figures, and its `note` says why.
    """
    read = read_keywords(options, COMPARISON_OPTIONS)
    levels, models = read_levels(level), read_models(methods, read, read_horizon(horizon), default_methods())
    exposure, interval = read_portfolio(data, position, read), read.get("interval")
    models = [matched(model, exposure) for model in models]
    rows = compare(exposure.book, models, levels, interval, read.get("resamples", 200), read.get("seed", 0))
    return MethodComparison(tuple(rows), tuple(levels), interval)


@dataclass(frozen=True, eq=False, repr=False)
class Contributions(Labelled):
    """A `Contribution` for each line of the position, for each named book, and for the whole.

    Each has `var` and `es`, with `stand_alone`, `marginal`, `component` and `incremental`. Marginal risk is per unit of
    money added, or of a trade's quantity, and incremental risk is what closing the line would save.
    """

    lines: tuple[Contribution, ...]
    books: tuple[Contribution, ...]
    total: Contribution
    has_books: bool

    def table(self) -> Rows:
        kinds = ("Stand-alone", "Marginal", "Component", "Incremental")
        rows: Rows = [["Name", "Position", *(f"{kind} {name}" for name in ("VaR", "ES") for kind in kinds), "Book"]]
        for row in (*self.lines, *self.books, self.total):
            rows.append([row.name, row.amount, *astuple(row.var), *astuple(row.es), row.book])
        return rows if self.has_books else [row[:-1] for row in rows]


def _in_money(row: Contribution, unit: float) -> Contribution:
    """A book's amounts are scaled to suit changes in percent, and the user's are not."""
    var, es = (
        shares if shares.marginal is None else replace(shares, marginal=shares.marginal * unit)
        for shares in (row.var, row.es)
    )
    return replace(row, amount=row.amount / unit, var=var, es=es)


def _largest(lines: list[Contribution], top: int) -> list[Contribution]:
    """The lines of largest component VaR, and the rest as one, of which only the amount and the components add up."""
    ordered = sorted(lines, key=lambda line: -abs(line.var.component))
    rest = ordered[top:]
    if not rest:
        return ordered
    var = Shares(math.nan, None, sum(line.var.component for line in rest), math.nan)
    es = Shares(math.nan, None, sum(line.es.component for line in rest), math.nan)
    return [*ordered[:top], Contribution(f"{len(rest)} others", "", sum(line.amount for line in rest), var, es)]


def _attributed(exposure: Exposure, model: Model, level: float, by: str | None) -> tuple[list[Contribution], int]:
    """The rows, and how many of them are lines. The books and the total follow those."""
    book, lines = exposure.book, exposure.lines
    if not isinstance(book, TradeBook):
        if by == "factor":
            raise BadInput("by=factor applies to a trade table; in this position, each asset is its own factor")
        return [_in_money(row, exposure.unit) for row in attribution.contributions(book, lines, model, level)], len(
            lines.assets
        )
    rows = by_factor(book, model, level) if by == "factor" else by_trade(book, lines.books, model, level)
    return rows, len(rows) - 1 if by == "factor" else len(lines.assets)


@keeps_warnings
def contributions(
    data: Any, level: float = 0.99, position: Any = None, horizon: int = 1, method: str = "hist", **options: Any
) -> Contributions:
    """Where the risk comes from. A component is Euler's (Tasche 1999): the amount times the marginal risk.

    Parameters
    ----------
    data, level, horizon, method : As for `risk`.
    position : As for `risk`. With none, columns of P&L are added up, and others are held in equal parts.
    **options : `top=5` keeps the five lines of largest component VaR, joins the rest, and leaves out the books.
        `by="book"` leaves out the lines. For a trade table, `by="factor"` has a line for each risk factor.

    Returns
    -------
    The lines, the books and the total. The lines' components sum to the total.
    """
    read = read_keywords(options, CONTRIBUTION_OPTIONS)
    confidence, model = read_level(level), read_model(method, read, read_horizon(horizon))
    exposure = read_portfolio(data, position, read, equal=True)
    warn_of_shared_mean(model, exposure)
    rows, count = _attributed(exposure, matched(model, exposure), confidence, read.get("by"))
    lines, books = rows[:count], rows[count:-1]
    if read.get("by") == "book":
        if not books or "top" in read:
            raise BadInput("by=book needs a Book column in the position, and takes no top")
        lines = []
    if "top" in read:
        lines, books = _largest(lines, read["top"]), []
    return Contributions(
        tuple(lines), tuple(books), rows[-1], bool(exposure.lines.books) and read.get("by") != "factor"
    )


@dataclass(frozen=True, eq=False, repr=False)
class WhatIf(Labelled):
    """The risk before a trade, and after it."""

    before: Risk
    after: Risk

    @property
    def var_change(self) -> float:
        return self.after.var - self.before.var

    @property
    def es_change(self) -> float | None:
        """None if either ES is infinite."""
        if self.before.es is None or self.after.es is None:
            return None
        return self.after.es - self.before.es

    def table(self) -> Rows:
        return [
            ["Name", "Before", "After", "Change"],
            ["VaR", self.before.var, self.after.var, self.var_change],
            ["ES", self.before.es, self.after.es, self.es_change],
        ]


def _before_and_after(table: Table, position: Any, trade: Any, options: Settings) -> tuple[Exposure, Floats]:
    """All that is held or traded, and two rows of amounts of it."""
    with Notes() as heard:
        held, change = (
            read_position(own, options, table.knows, what) for own, what in ((position, "position"), (trade, "trade"))
        )
    if held is None or change is None:
        raise BadInput(f"{'position' if held is None else 'trade'} is required, and is empty")
    if held.trades is not None or change.trades is not None:
        old, new = as_trades(position, table, options), as_trades(trade, table, options, "trade")
        exposure = trade_exposure(table, (*old, *new), options)
        after = exposure.book.amounts
        return exposure, np.array([np.where(np.arange(len(after)) < len(old), after, 0.0), after])
    for message in heard:
        warn(message)
    moves = change.amounts != 0  # A line of zero must cost no day.
    columns = [column for column, moved in zip(columns_of(change, table, "trade"), moves, strict=True) if moved]
    exposure = portfolio(table, held, options, also=columns)
    says_measure = "holdings" not in options and change.measure in ("shares", "value")
    if says_measure and (change.measure == "shares") != exposure.shares:
        raise BadInput("the position and the trade must both be in shares, or both in money")
    assets = [list(exposure.history.columns).index(column) for column in columns]
    before = exposure.book.amounts
    return exposure, np.array([before, before + by_asset(assets, change.amounts[moves], len(before)) * exposure.worth])


@keeps_warnings
def what_if(
    data: Any,
    level: float = 0.99,
    position: Any = None,
    trade: Any = None,
    method: str = "hist",
    horizon: int = 1,
    **options: Any,
) -> WhatIf:
    """VaR and ES before and after a trade, on the same days and the same simulated paths.

    Parameters
    ----------
    data, level, method, horizon, **options : As for `risk`.
    position : What is held. It is required.
    trade : The change in the position, in the same form. It may name assets that are not yet held.

    Returns
    -------
    `before` and `after`, each a `Risk`, and the changes.
    """
    read = read_keywords(options, ANY_METHOD)
    confidence, model = read_level(level), read_model(method, read, read_horizon(horizon))
    exposure, amounts = _before_and_after(read_table(data, read), position, trade, read)
    before, after = (
        Risk(
            model.name,
            confidence,
            model.rules.horizon,
            finite(loss.var(confidence), "VaR"),
            es_or_none(loss, confidence),
        )
        for loss in matched(model, exposure).forecasts(exposure.book, amounts)
    )
    return WhatIf(before, after)
