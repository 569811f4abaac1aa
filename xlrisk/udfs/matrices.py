"""Covariance and correlation matrices."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..api import covariances, dynamic_correlations, matrices, parametric
from ..api.calls import relayed
from ..api.covariances import WEIGHTED_READERS
from ..api.matrices import SquareMatrix
from ..api.measures import MEASURES, Measure
from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput
from ..inputs.options.option_table import OPTIONS
from ..inputs.options.parsing import with_setting
from ..inputs.options.values import argument
from .layout import beside_input, number_or_rows
from .registry import Rows, declare, first_required, section

SUBJECT = "Matrices"
worksheet = section(SUBJECT)
_SAMPLE = (*covariances.SAMPLE_OPTIONS, "labels")
_WEIGHTED = (*covariances.WEIGHTED_OPTIONS, "labels")
_DYNAMIC = (*dynamic_correlations.DCC_OPTIONS, "labels")
_DYNAMIC_OUTPUTS = ("matrix", "fit", "series")
_DIST = "The distribution of the shocks: normal (default) or t."
_MISSING = "rows (default) uses the rows that have every value; pairwise uses, for each pair, the rows that both have."
_DECAY = "The weight of each day relative to the next. Default 0.94."


def _spill(matrix: SquareMatrix, options: Settings) -> Any:
    if options.get("labels"):
        return matrix.as_read.dressed(matrix.values)
    return matrix.values


@worksheet("Prices", options=_SAMPLE, missing=_MISSING)
def cov_matrix(data: Any, missing: Any, options: Settings) -> Any:
    """The covariance matrix of returns. It has no labels by default, so that it can go into MMULT."""
    return _spill(relayed(covariances.covariance(data, missing, options=options)), options)


@worksheet('Prices, "pairwise", "labels=true"', options=_SAMPLE, missing=_MISSING)
def corr_matrix(data: Any, missing: Any, options: Settings) -> Any:
    """The correlation matrix of returns."""
    return _spill(relayed(covariances.correlation(data, missing, options=options)), options)


@worksheet('Prices, 0.97, "corr_decay=0.94"', options=_WEIGHTED, readers=WEIGHTED_READERS, decay=_DECAY)
def ewma_cov(data: Any, decay: Any, options: Settings) -> Any:
    """The exponentially weighted covariance matrix. Weights sum to 1, and deviations are from the plain mean."""
    return _spill(relayed(covariances.ewma_covariance(data, decay, options=options)), options)


@worksheet("Prices", options=_WEIGHTED, readers=WEIGHTED_READERS, decay=_DECAY)
def ewma_corr(data: Any, decay: Any, options: Settings) -> Any:
    """The exponentially weighted correlation matrix."""
    return _spill(relayed(covariances.ewma_correlation(data, decay, options=options)), options)


def _dynamic(next_matrix: Callable[..., SquareMatrix], data: Any, dist: Any, options: Settings) -> Any:
    output = options.get("output", "matrix")
    if output == "matrix":
        return _spill(relayed(next_matrix(data, dist, options=options)), options)
    if options.get("labels"):
        raise BadInput(f"labels applies to the matrix, and not to output={output}")
    if output == "fit":
        return relayed(dynamic_correlations.dcc_fit(data, dist, options=options)).table()
    return beside_input(relayed(dynamic_correlations.dcc_series(data, dist, options=options)), "correlation")


@worksheet("Prices", options=_DYNAMIC, outputs=_DYNAMIC_OUTPUTS, dist=_DIST)
def dcc_cov(data: Any, dist: Any, options: Settings) -> Any:
    """The next period's covariance matrix, by dynamic conditional correlation (DCC) with a GARCH for each asset.

    `output=fit` and `output=series` give the same as in `DCC_CORR`, so the series holds correlations.
    """
    return _dynamic(dynamic_correlations.dcc_covariance, data, dist, options)


@worksheet('Prices, "t", "labels=true"', options=_DYNAMIC, outputs=_DYNAMIC_OUTPUTS, dist=_DIST)
def dcc_corr(data: Any, dist: Any, options: Settings) -> Any:
    """The next period's correlation matrix, by dynamic conditional correlation (DCC) with a GARCH for each asset.

    `output=fit` gives a, b, the log-likelihood and the t's df. `output=series` gives each period's correlations beside
    the rows of the data, with a column for each pair: the first asset with each later one, then the second, and so on.
    """
    return _dynamic(dynamic_correlations.dcc_correlation, data, dist, options)


@worksheet(
    '{1, 1, 0; 1, 1, 1; 0, 1, 1}, "higham"',
    options=matrices.REPAIR_OPTIONS,
    method="clip (default; Rebonato-Jackel) or higham (the nearest).",
)
def near_psd(matrix: Any, method: Any, options: Settings) -> Any:
    """Repairs a matrix so that it is positive semi-definite, keeping its variances and labels.

    A matrix that is already valid is unchanged."""
    repaired = relayed(matrices.nearest_psd(matrix, method, options=options))
    if repaired.top or repaired.side:
        return repaired.as_read.dressed(repaired.values)
    return repaired.values


@worksheet("{1, 1, 0; 1, 1, 1; 0, 1, 1}")
def psd_check(matrix: Any) -> Rows:
    """Whether a matrix is positive semi-definite: its least eigenvalue, its rank, and the size of each repair."""
    return relayed(matrices.psd_check(matrix)).table()


@worksheet("CORR_MATRIX(Prices)")
def chol_psd(matrix: Any) -> Floats:
    """The lower Cholesky factor of a matrix, which may be singular. It has no labels, so that it can go into MMULT."""
    return relayed(matrices.cholesky(matrix)).values


@worksheet('CORR_MATRIX(Prices, "rows", "labels=true")')
def pca_table(matrix: Any) -> Rows:
    """Principal components, largest first: eigenvalue, share of variance, cumulative share and loadings."""
    return relayed(matrices.principal_components(matrix)).table()


@worksheet(
    "COV_MATRIX(Prices), 4",
    options=("paths", *matrices.DRAW_OPTIONS),
    outputs=("draws", "covariance"),
    paths="The number of draws. Default 100,000.",
)
def sim_normal(covariance: Any, paths: Any, options: Settings) -> Floats:
    """Random normal returns with this covariance and a mean of zero, a row for each draw. A seed fixes them."""
    as_argument = argument(paths, "paths", OPTIONS["paths"].read)
    count: Any = with_setting(options, "paths", as_argument).get("paths")
    if options.get("output") == "covariance":
        return relayed(matrices.drawn_covariance(covariance, count, options=options)).values
    return relayed(matrices.normal_draws(covariance, count, options=options)).values


def _delta_normal(measure: Measure, covariance: Any, level: Any, position: Any, horizon: Any, options: Settings) -> Any:
    figures = parametric.risk_from_covariance(covariance, level, position, horizon, measure, options=options)
    return number_or_rows(relayed(figures).values)


for _measure, _title in MEASURES.items():
    declare(
        partial(_delta_normal, _measure),
        f"COV_{_measure.upper()}",
        SUBJECT,
        f"{_title} of positions from a covariance matrix: delta-normal, with a zero mean.",
        first_required(["covariance", "level", "position", "horizon", "options"], 1),
        'COV_MATRIX(Prices, "rows", "labels=true"), 0.99, Holdings',
        options=parametric.DELTA_NORMAL_OPTIONS,
    )
