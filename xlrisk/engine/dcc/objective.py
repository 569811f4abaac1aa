"""The log-likelihood of standardised residuals under a DCC(1,1): in full, or composite."""

import math

import numpy as np
from scipy.special import digamma

from ..core.arrays import Floats
from ..core.parallel import map_threads
from ..losses.distributions import LOG_ROOT_2PI
from .process import Dynamics, target_of

__all__ = ["MOST_IN_FULL", "Likelihood", "log_likelihood"]

MOST_IN_FULL = 20  # Assets. With more, the full likelihood is slow, and its estimate of a is biased toward 0.
_DAYS_PER_BLOCK = 128
_PAIR_DAYS_PER_TASK = 1_000_000
_SUMS = 5  # The number of sums that `recursions` describes.
_LARGE = 1e300


def _from_sums(sums: Floats, size: int, count: int, df: float) -> tuple[float, Floats]:
    """Return the log-likelihood of `count` observations of `size` assets, and its gradient, from the kernels' sums."""
    log_determinants, distances, damped_distances, slope_in_a, slope_in_b = sums.tolist()
    if df == math.inf:
        value = -count * size * LOG_ROOT_2PI - (log_determinants + distances) / 2
        return value, np.array([slope_in_a, slope_in_b, 0.0])
    exponent = (df + size) / 2
    constant = math.lgamma(exponent) - math.lgamma(df / 2) - size / 2 * math.log(math.pi * (df - 2))
    constant_slope = (digamma(exponent) - digamma(df / 2) - size / (df - 2)) / 2
    slope_in_df = count * constant_slope - distances / 2 + exponent * damped_distances / (df - 2) ** 2
    value = count * constant - log_determinants / 2 - exponent * distances
    return value, np.array([slope_in_a, slope_in_b, slope_in_df])


class Likelihood:
    """The log-likelihood of residuals with a row for each period. Each method also gives its gradient in a, b, df."""

    def __init__(self, residuals: Floats) -> None:
        self.z = np.array(residuals.T, dtype=float, order="C")
        self.target = target_of(residuals)

    def full(self, at: Dynamics) -> tuple[float, Floats]:
        """Return the likelihood of all the assets together."""
        from . import recursions

        size, days = self.z.shape
        sums = np.zeros(_SUMS)
        recursions.add_full(self.z, self.target, at.a, at.b, 1 / (at.df - 2), _DAYS_PER_BLOCK, sums)
        return _from_sums(sums, size, days, at.df)

    def composite(self, at: Dynamics) -> tuple[float, Floats]:
        """Return the sum over every pair (Pakel, Shephard, Sheppard and Engle 2021), with each asset counted once."""
        from . import recursions

        size, days = self.z.shape
        diagonals = np.empty((size, 3, days))
        recursions.diagonals(self.z, self.target, at.a, at.b, diagonals)
        pair_days = days * size * (size - 1) // 2
        tasks = min(math.ceil(pair_days / _PAIR_DAYS_PER_TASK), size)

        def task(first: int) -> Floats:
            sums = np.zeros(_SUMS)
            for asset in range(first, size, tasks):
                recursions.add_pairs(self.z, self.target, at.a, at.b, 1 / (at.df - 2), diagonals, asset, sums)
            return sums

        totals = np.sum(map_threads(task, range(tasks)), axis=0)
        value, gradient = _from_sums(totals, 2, pair_days, at.df)
        return value / (size - 1), gradient / (size - 1)


def log_likelihood(residuals: Floats, at: Dynamics) -> float:
    """Return the full log-likelihood, of any number of assets."""
    days, size = residuals.shape
    if size <= MOST_IN_FULL:
        return Likelihood(residuals).full(at)[0]
    sums = np.zeros(_SUMS)
    for z, correlation in zip(residuals, at.correlations(residuals, target_of(residuals)), strict=True):
        # The last row of this root is the residuals, made uncorrelated. Its corner need only be large.
        root = np.linalg.cholesky(np.block([[correlation, z[:, None]], [z, np.array(_LARGE)]]))
        uncorrelated = root[-1, :-1]
        distance = float(uncorrelated @ uncorrelated)
        sums[0] += 2 * np.log(root.diagonal()[:-1]).sum()
        if at.df == math.inf:
            sums[1] += distance
        else:
            sums[1] += math.log1p(distance / (at.df - 2))
    return _from_sums(sums, size, days, at.df)[0]
