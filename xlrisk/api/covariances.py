"""Covariance and correlation matrices, estimated from a history."""

from functools import partial
from typing import Any, Literal

from ..assembly.exposure import read_columns_together
from ..engine.core import limits
from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput
from ..engine.core.notes import Notes, warn
from ..engine.matrices import covariance as estimators
from ..engine.matrices import gaps, repair, two_decays
from ..inputs.base.decisions import disclose, doubt
from ..inputs.layout.table_reader import read_table
from ..inputs.meaning.history import History
from ..inputs.meaning.history_reader import price_changes
from ..inputs.options.parsing import READING, SAMPLE
from ..inputs.options.values import Reader, argument, between, choice, or_word
from .calls import keeps_warnings, read_keywords
from .matrices import SquareMatrix

Missing = Literal["rows", "pairwise"]
SAMPLE_OPTIONS = (*(name for name in READING if name != "missing"), *SAMPLE, "shrink", "ddof")
WEIGHTED_OPTIONS = (*READING, *SAMPLE, "mean", "corr_decay")
WEIGHTED_READERS: dict[str, Reader] = {"mean": or_word(between(0, 0, "[]"), zero=0.0, sample=None)}


def matrix_history(data: Any, options: Settings, as_correlation: bool, keep_gaps: bool = False) -> History:
    """Return the history of every column, if they are few enough for a matrix."""
    table = read_table(data, options)
    limits.within(len(table.each.columns), limits.MATRIX_SIDE, "the side of the matrix")
    history = read_columns_together(table, options, keep_gaps)
    if history.unit != 1 and not as_correlation:
        warn(f"the matrix is in the data's units, squared; multiply it by {history.unit**2:g} before COV_VAR")
    return history


def _shrunk_matrix(history: History, options: Settings) -> Floats:
    """Return Ledoit and Wolf's matrix. Its warnings are doubts about the data, which `strict` refuses."""
    with Notes() as heard:
        values = estimators.ledoit_wolf(history.changes)
    disclose([doubt("Quality", text) for text in heard], options)
    return values


def _pairwise_matrix(history: History, as_correlation: bool, ddof: int) -> Floats:
    if history.prices is None:
        values = estimators.pairwise(history.changes, history.names, as_correlation, ddof)
    else:
        changes_of = partial(price_changes, change=history.form, unit=history.unit)
        values = gaps.pairwise_of_prices(history.prices, changes_of, history.names, as_correlation, ddof)
    if not repair.is_psd(values):
        warn("the pairwise matrix is not positive semi-definite; NEAR_PSD repairs it")
    return values


def _sample_matrix(data: Any, missing: Missing, options: Settings, as_correlation: bool) -> SquareMatrix:
    read = read_keywords(options, SAMPLE_OPTIONS)
    pairwise = argument(missing, "missing", choice("rows", "pairwise", complete="rows")) == "pairwise"
    shrink = read.get("shrink") == "ledoit_wolf"
    ddof = read.get("ddof", 1)
    if pairwise and (shrink or "period" in read):
        raise BadInput("shrink and period need complete rows, and cannot be combined with pairwise")
    history = matrix_history(data, read | {"missing": "skip"}, as_correlation, keep_gaps=pairwise)
    if pairwise:
        return SquareMatrix(_pairwise_matrix(history, as_correlation, ddof), history.names, history.names)
    values = _shrunk_matrix(history, read) if shrink else estimators.sample_covariance(history.changes, ddof)
    if as_correlation:
        values = estimators.to_correlation(values, history.names)
    return SquareMatrix(values, history.names, history.names)


@keeps_warnings
def covariance(data: Any, missing: Missing = "rows", **options: Any) -> SquareMatrix:
    """The sample covariance matrix of returns.

    Parameters
    ----------
    data : Prices, returns or P&L, with a column for each asset.
    missing : "rows" uses the rows that have every value. "pairwise" uses, for each pair, the rows that both have, and
        may give a matrix that is not positive semi-definite. Two prices with different gaps get the correlation of
        their changes between shared days, times each one's own volatility over that stretch.
    **options : `ddof`, and `shrink="ledoit_wolf"` (Ledoit and Wolf 2004).

    Returns
    -------
    The matrix for one period, with the assets' names.
    """
    return _sample_matrix(data, missing, options, as_correlation=False)


@keeps_warnings
def correlation(data: Any, missing: Missing = "rows", **options: Any) -> SquareMatrix:
    """The sample correlation matrix of returns.

    Parameters
    ----------
    data, missing, **options : As for `covariance`.

    Returns
    -------
    The matrix, with the assets' names. A constant column raises `NoAnswer`.
    """
    return _sample_matrix(data, missing, options, as_correlation=True)


def _weighted_matrix(data: Any, decay: float, options: Settings, as_correlation: bool) -> SquareMatrix:
    read = read_keywords(options, WEIGHTED_OPTIONS, WEIGHTED_READERS)
    history = matrix_history(data, read, as_correlation)
    variance_decay = argument(decay, "decay", between(0, 1, "(]"), 0.94)
    correlation_decay = read.get("corr_decay", variance_decay)
    zero_mean = "mean" in read  # Zero is the only mean that can be given.
    if as_correlation:
        values = two_decays.ewma_correlation(history.changes, history.names, correlation_decay, zero_mean)
    elif "corr_decay" in read:
        values = two_decays.two_decay_covariance(
            history.changes, history.names, variance_decay, correlation_decay, zero_mean
        )
    else:
        values = estimators.ewma_covariance(history.changes, variance_decay, zero_mean)
    return SquareMatrix(values, history.names, history.names)


@keeps_warnings
def ewma_covariance(data: Any, decay: float = 0.94, **options: Any) -> SquareMatrix:
    """The exponentially weighted covariance matrix: weights that sum to 1, about the plain mean.

    Parameters
    ----------
    data : Prices, returns or P&L, with a column for each asset.
    decay : The factor by which a weight shrinks with each period of age.
    **options : `mean="zero"`; and `corr_decay`, a decay for the correlations while the variances keep the other.

    Returns
    -------
    The matrix for one period, with the assets' names.
    """
    return _weighted_matrix(data, decay, options, as_correlation=False)


@keeps_warnings
def ewma_correlation(data: Any, decay: float = 0.94, **options: Any) -> SquareMatrix:
    """The exponentially weighted correlation matrix.

    Parameters
    ----------
    data, decay, **options : As for `ewma_covariance`.

    Returns
    -------
    The matrix, with the assets' names.
    """
    return _weighted_matrix(data, decay, options, as_correlation=True)
