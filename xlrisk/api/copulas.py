"""A copula's figures for each asset, each book and the total."""

from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from ..engine.core import limits
from ..engine.core.results import Labelled, Rows
from ..engine.losses.forecast import Forecast
from ..engine.measurement.model import es_or_none, finite
from ..engine.measurement.simulation_error import simulation_errors
from ..engine.methods.catalogue import METHODS
from ..engine.methods.copula import require_few_enough
from ..inputs.options.values import read_horizon, read_level
from .calls import keeps_warnings, read_keywords
from .method_options import COMMON, joint_inputs

COPULA_OPTIONS = (*COMMON, *METHODS["copula"].settings)
_MOST_AMOUNTS = 200_000_000  # Each row of the table has an amount of every instrument.


@dataclass(frozen=True)
class CopulaRow:
    """A share is of the absolute net value. An error is the standard error of the simulation."""

    name: str
    value: float
    var: float
    es: float | None
    var_share: float | None
    es_share: float | None
    var_error: float
    es_error: float | None
    book: str


@dataclass(frozen=True, eq=False, repr=False)
class CopulaTable(Labelled):
    """A row for each line of the position, then for each named book, and last for the total."""

    rows: tuple[CopulaRow, ...]
    has_books: bool

    def table(self) -> Rows:
        header = ["Name", "Value", "VaR", "ES", "VaR %", "ES %", "VaR standard error", "ES standard error", "Book"]
        rows: Rows = [header, *(list(astuple(row)) for row in self.rows)]
        return rows if self.has_books else [row[:-1] for row in rows]


def _share(figure: float | None, value: float) -> float | None:
    if figure is None or not value:
        return None
    return figure / abs(value)


def _row(name: str, book: str, value: float, loss: Forecast, level: float) -> CopulaRow:
    var = finite(loss.var(level), "VaR")
    es = es_or_none(loss, level)
    var_error, es_error = simulation_errors(loss, level)
    shown_es_error = None if es is None else es_error
    return CopulaRow(name, value, var, es, _share(var, value), _share(es, value), var_error, shown_es_error, book)


@keeps_warnings
def copula_table(
    data: Any, level: float = 0.99, position: Any = None, horizon: int = 1, marginals: Any = None, **options: Any
) -> CopulaTable:
    """Copula VaR and ES for each asset, each book and the total, from one simulation.

    Parameters
    ----------
    data, level, position, horizon : As for `risk`.
    marginals : "t" (default), "normal" or "empirical"; or a list or dict with one for each asset.
    **options : The copula's settings, such as `copula="t"` and `paths`.

    Returns
    -------
    The figures in money and as a share of value. Those of one asset that is held in its own prices are exact, so
    their standard error is 0.
    """
    read = read_keywords(options, COPULA_OPTIONS)
    confidence = read_level(level)
    exposure, model = joint_inputs(METHODS["copula"], data, position, read_horizon(horizon), marginals, read)
    book = exposure.book
    lines = book.listed
    groups = lines.groups(book.names)
    # Both come before the amounts are laid out, with a row for each line.
    require_few_enough(book.changes[:, book.moving_factors])
    limits.within(len(groups) * len(book.names), _MOST_AMOUNTS, "the number of rows times the number of instruments")
    amounts = np.array([lines.amounts_of(members, len(book.names)) for *_, members in groups])
    values = book.line_values
    rows = []
    for (name, book_name, members), loss in zip(groups, model.forecasts(book, amounts), strict=True):
        rows.append(_row(name, book_name, float(values[members].sum()), loss, confidence))
    return CopulaTable(tuple(rows), bool(lines.books))
