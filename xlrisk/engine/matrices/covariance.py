"""Covariance and correlation from returns, in which NaN marks a missing value."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Flags, Floats, age_weights
from ..core.errors import NoAnswer, require_observations
from ..core.notes import warn
from ..core.progress import checkpoint

# A sum of squares about the mean that is under this share of the raw sum is rounding error: the values are constant.
SQUARES_ROUNDING = 1e-13
# Past this intensity, a shrunk matrix owes more to its target than to the data.
_HEAVY_SHRINKAGE = 0.5
# With more rows for each asset than this, sorting each pair of assets is quicker than comparing all pairs of rows.
_ROWS_PER_ASSET_TO_SORT = 200


def symmetric(matrix: Floats) -> Floats:
    """Return the mean of a matrix and its transpose, which removes the asymmetry that rounding leaves."""
    return (matrix + matrix.T) / 2


def _centred(returns: Floats) -> Floats:
    """Return each column less its mean. A constant one is exactly zero, where plain subtraction would leave error."""
    shifted = returns - np.nanmin(returns, axis=0)
    return shifted - np.nanmean(shifted, axis=0)


def to_correlation(covariance: Floats, names: Sequence[str]) -> Floats:
    """Return the correlation matrix of a covariance matrix. `names` are for the error if an asset does not vary."""
    sd = np.sqrt(np.diag(covariance))
    if not sd.all():
        raise NoAnswer(f"{names[int(np.argmin(sd))]} does not vary, so it has no correlation")
    correlation = np.clip(covariance / np.outer(sd, sd), -1, 1)
    np.fill_diagonal(correlation, 1.0)
    return correlation


def sample_covariance(returns: Floats, ddof: int = 1) -> Floats:
    """Return the sample covariance matrix of complete rows of returns.

    Parameters
    ----------
    returns : ndarray, shape (periods, assets)
        Returns in any unit. They are not checked for NaN, which spreads to its asset's row and column.
    ddof : int, default 1
        The divisor is `periods - ddof`.

    Returns
    -------
    ndarray, shape (assets, assets)
        X′X / (periods - ddof), where X is the returns less their means. It is for one period, in the square of their
        unit. A constant column has a variance of exactly 0.

    Notes
    -----
    Fewer than two rows raise `NoAnswer`. With no more rows than assets the matrix is singular, and there is a warning.
    """
    count, width = returns.shape
    require_observations(count, 2, "a covariance")
    if count <= width:
        warn(f"{count} rows for {width} assets make a singular matrix; shrink=ledoit_wolf gives an invertible one")
    centred = _centred(returns)
    return symmetric(centred.T @ centred) / (count - ddof)


def covariance_with(returns: Floats, chosen: Flags) -> Floats:
    """Return the `chosen` columns of the sample covariance matrix, without computing the rest of it."""
    checkpoint()
    require_observations(len(returns), 2, "a covariance")
    centred = _centred(returns)
    columns = centred.T @ centred[:, chosen] / (len(returns) - 1)
    columns[chosen] = symmetric(columns[chosen])
    return columns


def ledoit_wolf(returns: Floats) -> Floats:
    """Return the covariance matrix, shrunk toward a multiple of the identity (Ledoit and Wolf 2004).

    Parameters
    ----------
    returns : ndarray, shape (periods, assets)
        Returns, all in the same unit. They are not checked for NaN.

    Returns
    -------
    ndarray, shape (assets, assets)
        (1 - s) S + s m I, where S is the sample covariance and m is the mean of its diagonal. As in the paper, the
        divisor of S is the number of periods.

    Notes
    -----
    The intensity s is the estimated sampling variance of S over its squared distance from m I, and at most 1. There
    is a warning if it is over a half. Fewer than two rows raise `NoAnswer`.
    """
    count, width = returns.shape
    require_observations(count, 2, "a covariance")
    centred = _centred(returns)
    sample = symmetric(centred.T @ centred) / count
    target = np.trace(sample) / width * np.eye(width)
    distance = np.sum((sample - target) ** 2)
    noise = (np.mean(np.sum(centred**2, axis=1) ** 2) - np.sum(sample**2)) / count
    intensity = min(noise / distance, 1.0) if distance else 0.0
    if intensity > _HEAVY_SHRINKAGE:
        warn(
            f"Ledoit-Wolf shrinks the matrix {intensity:.0%} of the way to one with no correlations, so a portfolio's "
            "risk may be far off; look for an outlier, or use more rows"
        )
    return (1 - intensity) * sample + intensity * target


def pairwise(returns: Floats, names: Sequence[str], correlation: bool, ddof: int = 1) -> Floats:
    """Return the covariance or correlation matrix of returns with gaps, each entry from the rows that its pair shares.

    Parameters
    ----------
    returns : ndarray, shape (periods, assets)
        Returns in any unit, with NaN where one is missing.
    names : sequence of str
        The assets' names, for errors.
    correlation : bool
        Whether to give correlations, and not covariances.
    ddof : int, default 1
        A covariance's divisor is the number of shared rows less this.

    Returns
    -------
    ndarray, shape (assets, assets)
        The matrix. An entry's means and deviations are also those of the shared rows, so it may not be positive
        semi-definite. `repair.near_psd` mends that.

    Notes
    -----
    `NoAnswer` is raised if a pair shares fewer than two rows, or, for a correlation, if one is constant on them.
    """
    present = (~np.isnan(returns)).astype(float)
    counts = present.T @ present
    if counts.min() < 2:
        i, j = divmod(int(np.argmin(counts)), len(counts))
        raise NoAnswer(f"{names[i]} and {names[j]} share {counts.min():.0f} observations, and need at least 2")
    centred = np.nan_to_num(_centred(returns))
    checkpoint()  # Each product of a large table takes a second or two.
    sums = centred.T @ present
    checkpoint()
    products = symmetric(centred.T @ centred - sums * sums.T / counts)
    if not correlation:
        return products / (counts - ddof)
    checkpoint()
    raw_squares = (centred**2).T @ present
    squares = raw_squares - sums**2 / counts
    is_constant = squares <= SQUARES_ROUNDING * raw_squares
    if is_constant.any():
        i, j = np.argwhere(is_constant)[0]
        raise NoAnswer(f"{names[i]} does not vary on the rows it shares with {names[j]}, so they have no correlation")
    matrix = np.clip(products / np.sqrt(squares * squares.T), -1, 1)
    np.fill_diagonal(matrix, 1.0)
    return matrix


def ewma_covariance(returns: Floats, decay: float, zero_mean: bool = False) -> Floats:
    """Return the exponentially weighted covariance matrix, in which recent periods count the most.

    Parameters
    ----------
    returns : ndarray, shape (periods, assets)
        Returns in any unit, oldest first. They are not checked for NaN.
    decay : float
        Each period's weight as a share of the next one's, such as RiskMetrics' 0.94 (J.P. Morgan 1996). It should be
        above 0 and at most 1, which is not checked.
    zero_mean : bool, default False
        Whether to take the means as 0. Otherwise each asset's plain, unweighted mean is subtracted.

    Returns
    -------
    ndarray, shape (assets, assets)
        Σ wₜ xₜ xₜ′, for one period, where the weights w are scaled to sum to 1.

    Notes
    -----
    Fewer than two rows raise `NoAnswer`.
    """
    require_observations(len(returns), 2, "a covariance")
    centred = returns if zero_mean else _centred(returns)
    return symmetric(centred.T * age_weights(len(returns), decay) @ centred)


def average_ranks(values: Floats) -> Floats:
    """Return ranks from 1, with ties given their mean. SciPy's would cost a second of imports."""
    checkpoint()
    order = np.argsort(values)
    ordered = values[order]  # Searching for values in order is several times quicker.
    smaller = np.searchsorted(ordered, ordered, "left")
    not_larger = np.searchsorted(ordered, ordered, "right")
    ranks = np.empty(len(values))
    ranks[order] = (smaller + not_larger + 1) / 2
    return ranks


def spearman(returns: Floats, names: Sequence[str]) -> Floats:
    """Return the matrix of Spearman's rank correlations."""
    ranks = np.array([average_ranks(column) for column in returns.T]) - (len(returns) + 1) / 2
    return to_correlation(ranks @ ranks.T, names)


def kendall(returns: Floats, names: Sequence[str]) -> Floats:
    """Return the matrix of Kendall's tau-b."""
    count, width = returns.shape
    if count > _ROWS_PER_ASSET_TO_SORT * width:
        from scipy.stats import kendalltau

        tau = np.diag(np.ptp(returns, axis=0) > 0).astype(float)
        for i, j in zip(*np.triu_indices(width, 1), strict=True):
            checkpoint()
            tau[i, j] = tau[j, i] = kendalltau(returns[:, i], returns[:, j]).statistic
        return to_correlation(tau, names)
    agreement = np.zeros((width, width))
    for gap in range(1, count):
        checkpoint()
        signs = np.sign(returns[gap:] - returns[:-gap])
        agreement += signs.T @ signs
    return to_correlation(agreement, names)
