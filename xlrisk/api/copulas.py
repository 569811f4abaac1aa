"""A copula's figures for each asset, each book and the total."""

from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from ..engine.core.errors import BadInput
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
    """`rows` has each line of the position, then each named book, and last the total."""

    rows: tuple[CopulaRow, ...]
    has_books: bool

    def table(self) -> Rows:
        header = ["Name", "Value", "VaR", "ES", "VaR %", "ES %", "VaR standard error", "ES standard error", "Book"]
        rows: Rows = [header, *(list(astuple(row)) for row in self.rows)]
        return rows if self.has_books else [row[:-1] for row in rows]


def _row(name: str, book: str, value: float, loss: Forecast, level: float) -> CopulaRow:
    var, es = finite(loss.var(level), "VaR"), es_or_none(loss, level)
    var_share, es_share = (figure / abs(value) if value and figure is not None else None for figure in (var, es))
    var_error, es_error = simulation_errors(loss, level)
    return CopulaRow(name, value, var, es, var_share, es_share, var_error, None if es is None else es_error, book)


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
    The figures in money and as a share of value. An asset's are exact, so their standard error is 0.
    """
    read, confidence = read_keywords(options, COPULA_OPTIONS), read_level(level)
    exposure, model = joint_inputs(METHODS["copula"], data, position, read_horizon(horizon), marginals, read)
    if exposure.priced is not None:
        raise BadInput(
            "the copula table takes no trade table; RISK_CONTRIB with the copula method gives each trade's risk"
        )
    book, lines = exposure.book, exposure.lines
    held = np.unique(np.array(lines.assets)[lines.amounts != 0])
    require_few_enough(book.changes[:, held])  # Before the amounts are laid out, with a row for each line.
    groups = lines.groups(book.names)
    losses = model.forecasts(book, np.array([lines.amounts_of(members, len(book.names)) for *_, members in groups]))
    rows = [
        _row(name, owner, float(lines.amounts[members].sum()) / exposure.unit, loss, confidence)
        for (name, owner, members), loss in zip(groups, losses, strict=True)
    ]
    return CopulaTable(tuple(rows), bool(lines.books))
