"""Correlations that move: Engle's DCC(1,1) on GARCH(1,1) margins."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Any, Literal

from ..engine.core import limits
from ..engine.core.arrays import Settings
from ..engine.core.errors import BadInput
from ..engine.core.results import Labelled, Rows, name_value
from ..engine.methods.dcc_fit import DccFit, fit_dcc
from ..inputs.meaning.history import History
from ..inputs.options.parsing import READING, SAMPLE
from ..inputs.options.values import argument, choice
from .calls import keeps_warnings, read_keywords
from .covariances import matrix_history
from .matrices import SquareMatrix
from .shared_results import Paths, Timeline

Dist = Literal["normal", "t"]
DCC_OPTIONS = (*READING, *SAMPLE)
_read_dist = choice("normal", "t", gaussian="normal", student="t")


@dataclass(frozen=True, eq=False, repr=False)
class DccParameters(Labelled):
    """The parameters of a DCC's correlations.

    The latest shock has the weight `a`, and the latest correlation `b`. `df` is the joint t's, or None for the normal.
    """

    a: float
    b: float
    log_likelihood: float
    df: float | None

    def table(self) -> Rows:
        figures = {"a": self.a, "b": self.b, "log-likelihood": self.log_likelihood}
        if self.df is not None:
            figures["df"] = self.df
        return name_value(figures)


def _history(data: Any, options: Settings, as_correlation: bool = True) -> History:
    return matrix_history(data, read_keywords(options, DCC_OPTIONS), as_correlation)


def _history_of_several_assets(data: Any, options: Settings) -> History:
    history = _history(data, options)
    if len(history.names) < 2:
        raise BadInput("one asset has no correlations to follow; give two or more columns, or use GARCH_FIT")
    return history


def _fit(history: History, dist: Dist) -> DccFit:
    return fit_dcc(history.changes, history.names, argument(dist, "dist", _read_dist, "normal"))


@keeps_warnings
def dcc_covariance(data: Any, dist: Dist = "normal", **options: Any) -> SquareMatrix:
    """The next period's covariance matrix, from Engle's (2002) DCC(1,1) on GARCH(1,1) margins.

    Parameters
    ----------
    data : Prices, returns or P&L, with a column for each asset and at least 100 changes.
    dist : The innovations: "normal" or "t".
    **options : `window`, and those that say how the data are read.

    Returns
    -------
    The matrix, with the assets' names. A constant column, or one that follows from others, raises `NoAnswer`.
    """
    history = _history(data, options, as_correlation=False)
    return SquareMatrix(_fit(history, dist).covariance(), history.names, history.names)


@keeps_warnings
def dcc_correlation(data: Any, dist: Dist = "normal", **options: Any) -> SquareMatrix:
    """The next period's correlation matrix, from Engle's (2002) DCC(1,1).

    Parameters
    ----------
    data, dist, **options : As for `dcc_covariance`.

    Returns
    -------
    The matrix, with the assets' names. A constant column, or a combination of others, raises `NoAnswer`.
    """
    history = _history(data, options)
    return SquareMatrix(_fit(history, dist).correlation, history.names, history.names)


@keeps_warnings
def dcc_fit(data: Any, dist: Dist = "normal", **options: Any) -> DccParameters:
    """The parameters of the correlations.

    Parameters
    ----------
    data, dist, **options : As for `dcc_covariance`, with two or more assets.

    Returns
    -------
    a, b, the t's df, and the joint log-likelihood of the returns in their own units. Above 20 assets the parameters
    maximise the composite likelihood of all pairs, and the log-likelihood is still the full one.
    """
    fitted = _fit(_history_of_several_assets(data, options), dist)
    dynamics = fitted.dynamics
    df = None if dynamics.df == math.inf else dynamics.df
    return DccParameters(dynamics.a, dynamics.b, fitted.log_likelihood(), df)


@keeps_warnings
def dcc_series(data: Any, dist: Dist = "normal", **options: Any) -> Paths:
    """Each period's correlations, from the periods before it. The parameters are fitted once, on the whole history.

    Parameters
    ----------
    data, dist, **options : As for `dcc_covariance`, with two or more assets.

    Returns
    -------
    A path for each pair: the first column with each later one, then the second, and so on. A pair's name has its two
    assets in alphabetical order, as in "NASDAQ / SP500".
    """
    history = _history_of_several_assets(data, options)
    pair_count = math.comb(len(history.names), 2)
    limits.within(len(history.changes) * pair_count, limits.CELLS, "the number of periods times that of pairs")
    correlations = _fit(history, dist).pair_correlations()
    names = tuple(" / ".join(sorted(pair)) for pair in combinations(history.names, 2))
    timelines = (Timeline.of(history),) * pair_count
    return Paths(names, timelines, tuple(correlations))
