"""A desk's questions: which method says what, where the risk comes from, and what a trade would do."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Any

from ..assembly.by_option import read_parts
from ..assembly.exposure import read_portfolio
from ..assembly.model_choice import matched, read_model, read_models, warn_of_shared_mean
from ..assembly.what_if import read_before_and_after
from ..engine.analytics import attribution
from ..engine.analytics.attribution import Contribution
from ..engine.analytics.comparison import Comparison, compare
from ..engine.core.errors import BadInput
from ..engine.core.results import Labelled, Rows
from ..engine.measurement.model import Risk, es_or_none, finite
from ..engine.methods.catalogue import default_methods
from ..inputs.market.aliases import read_market
from ..inputs.options.values import read_horizon, read_level, read_levels
from .calls import keeps_warnings, read_keywords
from .method_options import ANY_METHOD

COMPARISON_OPTIONS = ANY_METHOD.plus("interval", "resamples")
CONTRIBUTION_OPTIONS = ANY_METHOD.plus("top", "by")


@dataclass(frozen=True, eq=False, repr=False)
class MethodComparison(Labelled):
    """A row for each method and level. `interval` is the coverage of their bounds, if any were asked for."""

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
    levels = read_levels(level)
    models = read_models(methods, read, read_horizon(horizon), default_methods())
    exposure = read_portfolio(data, position, read)
    interval = read.get("interval")
    models = [matched(model, exposure) for model in models]
    rows = compare(exposure.book, models, levels, interval, read.get("resamples", 200), read.get("seed", 0))
    return MethodComparison(tuple(rows), tuple(levels), interval)


@dataclass(frozen=True, eq=False, repr=False)
class Contributions(Labelled):
    """A `Contribution` for each line of the position, for each named book, and for the whole.

    Each has `var` and `es`, with `stand_alone`, `marginal`, `component` and `incremental`. Marginal risk is per unit of
    money added, or of a trade's quantity, and incremental risk is what closing the line would save. With any label
    in `by`, `groups` has its groups and their subtotals, and there are no lines or books.
    """

    lines: tuple[Contribution, ...]
    books: tuple[Contribution, ...]
    total: Contribution
    has_books: bool
    groups: tuple[Contribution, ...] = ()

    def table(self) -> Rows:
        kinds = ("Stand-alone", "Marginal", "Component", "Incremental")
        figures = [f"{kind} {measure}" for measure in ("VaR", "ES") for kind in kinds]
        rows: Rows = [["Name", "Position", *figures, "Book", "Row type"]]
        for row in (*self.lines, *self.books, *self.groups, self.total):
            rows.append([row.name, row.amount, *astuple(row.var), *astuple(row.es), row.book, row.row_type])
        if self.has_books:
            return rows
        return [[*row[:-2], row[-1]] for row in rows]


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
        `by` gives groups in place of the lines: "book", "currency", or any headers of the position. With "factor" or
        "class" there is a line for each risk factor or class of them, and one for the cross terms.

    Returns
    -------
    The lines, the books and the total. The lines' components sum to the total.
    """
    read = read_keywords(options, CONTRIBUTION_OPTIONS)
    confidence = read_level(level)
    model = read_model(method, read, read_horizon(horizon))
    exposure = read_portfolio(data, position, read, equal=True)
    warn_of_shared_mean(model, exposure)
    grouping = read_parts(read.get("by", ()), exposure.lines, exposure.source)
    if "top" in read and grouping.groups and not grouping.shows_lines:
        raise BadInput(f"top keeps the largest lines, and by={', '.join(read['by'])} shows none")
    *parts, total = attribution.contributions(exposure.book, matched(model, exposure), confidence, grouping)
    line_count = len(parts) - len(grouping.groups)
    lines = parts[:line_count]
    books = [row for row in parts[line_count:] if row.book]
    groups = [row for row in parts[line_count:] if not row.book]
    has_books = bool(books)
    if "top" in read:
        lines = attribution.largest_lines(lines, read["top"])
        books = []
    return Contributions(tuple(lines), tuple(books), total, has_books, tuple(groups))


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
    confidence = read_level(level)
    model = read_model(method, read, read_horizon(horizon))
    exposure, amounts = read_before_and_after(read_market(data, read), position, trade, model, read)
    risks = []
    for loss in matched(model, exposure).forecasts(exposure.book, amounts):
        var = finite(loss.var(confidence), "VaR")
        risks.append(Risk(model.name, confidence, model.rules.horizon, var, es_or_none(loss, confidence)))
    before, after = risks
    return WhatIf(before, after)
