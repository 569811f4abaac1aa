"""Covariance and correlation from returns, in which NaN marks a missing value."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Flags, Floats, age_weights
from ..core.errors import NoAnswer, require_observations
from ..core.notes import warn
from ..core.progress import checkpoint


def symmetric(matrix: Floats) -> Floats:
    return (matrix + matrix.T) / 2


def _centred(returns: Floats) -> Floats:
    """Exactly zero in a constant column, where subtracting the mean would leave rounding error."""
    shifted = returns - np.nanmin(returns, axis=0)
    return shifted - np.nanmean(shifted, axis=0)


def to_correlation(covariance: Floats, names: Sequence[str]) -> Floats:
    sd = np.sqrt(np.diag(covariance))
    if not sd.all():
        raise NoAnswer(f"{names[int(np.argmin(sd))]} does not vary, so it has no correlation")
    correlation = np.clip(covariance / np.outer(sd, sd), -1, 1)
    np.fill_diagonal(correlation, 1.0)
    return correlation


def sample_covariance(returns: Floats, ddof: int = 1) -> Floats:
    count, width = returns.shape
    require_observations(count, 2, "a covariance")
    if count <= width:
        warn(f"{count} rows for {width} assets make a singular matrix; shrink=ledoit_wolf gives an invertible one")
    centred = _centred(returns)
    return symmetric(centred.T @ centred) / (count - ddof)


def covariance_with(returns: Floats, chosen: Flags) -> Floats:
    """The `chosen` columns of the sample covariance matrix, without the rest of it."""
    checkpoint()
    require_observations(len(returns), 2, "a covariance")
    centred = _centred(returns)
    columns = centred.T @ centred[:, chosen] / (len(returns) - 1)
    columns[chosen] = symmetric(columns[chosen])
    return columns


def ledoit_wolf(returns: Floats) -> Floats:
    """Shrunk toward a multiple of the identity (Ledoit and Wolf 2004). As in the paper, the divisor is n."""
    count, width = returns.shape
    require_observations(count, 2, "a covariance")
    centred = _centred(returns)
    sample = symmetric(centred.T @ centred) / count
    target = np.trace(sample) / width * np.eye(width)
    distance = np.sum((sample - target) ** 2)
    noise = (np.mean(np.sum(centred**2, axis=1) ** 2) - np.sum(sample**2)) / count
    intensity = min(noise / distance, 1.0) if distance else 0.0
    if intensity > 0.5:
        warn(
            f"Ledoit-Wolf shrinks the matrix {intensity:.0%} of the way to one with no correlations, so a portfolio's "
            "risk may be far off; look for an outlier, or use more rows"
        )
    return (1 - intensity) * sample + intensity * target


def pairwise(returns: Floats, names: Sequence[str], correlation: bool, ddof: int = 1) -> Floats:
    """Each entry from the rows that its two columns share, means and deviations too. It may not be PSD."""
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
    raw = (centred**2).T @ present
    squares = raw - sums**2 / counts
    if (flat := squares <= 1e-13 * raw).any():
        i, j = np.argwhere(flat)[0]
        raise NoAnswer(f"{names[i]} does not vary on the rows it shares with {names[j]}, so they have no correlation")
    matrix = np.clip(products / np.sqrt(squares * squares.T), -1, 1)
    np.fill_diagonal(matrix, 1.0)
    return matrix


def ewma_covariance(returns: Floats, decay: float, zero_mean: bool = False) -> Floats:
    """Weights scaled to sum to 1, about the plain mean."""
    require_observations(len(returns), 2, "a covariance")
    centred = returns if zero_mean else _centred(returns)
    return symmetric(centred.T * age_weights(len(returns), decay) @ centred)


def average_ranks(values: Floats) -> Floats:
    """Ranks from 1, with ties given their mean. SciPy's would cost a second of imports."""
    checkpoint()
    order, ranks = np.argsort(values), np.empty(len(values))
    ordered = values[order]  # Searching for values in order is several times quicker.
    ranks[order] = (np.searchsorted(ordered, ordered, "left") + np.searchsorted(ordered, ordered, "right") + 1) / 2
    return ranks


def spearman(returns: Floats, names: Sequence[str]) -> Floats:
    ranks = np.array([average_ranks(column) for column in returns.T]) - (len(returns) + 1) / 2
    return to_correlation(ranks @ ranks.T, names)


def kendall(returns: Floats, names: Sequence[str]) -> Floats:
    """Tau-b. All pairs of rows at once for many assets; SciPy's merge sort for a long history of few."""
    count, width = returns.shape
    if count > 200 * width:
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
