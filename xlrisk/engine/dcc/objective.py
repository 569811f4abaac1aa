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


def _from_sums(sums: Floats, size: int, count: int, df: float) -> tuple[float, Floats]:
    """From the sums that `recursions` describes, over `count` observations of `size` assets."""
    determinants, spreads, damped, in_a, in_b = sums.tolist()
    if df == math.inf:
        return -count * size * LOG_ROOT_2PI - (determinants + spreads) / 2, np.array([in_a, in_b, 0.0])
    half = (df + size) / 2
    constant = math.lgamma(half) - math.lgamma(df / 2) - size / 2 * math.log(math.pi * (df - 2))
    slope = (digamma(half) - digamma(df / 2) - size / (df - 2)) / 2
    in_df = count * slope - spreads / 2 + half * damped / (df - 2) ** 2
    return count * constant - determinants / 2 - half * spreads, np.array([in_a, in_b, in_df])


class Likelihood:
    """Of `residuals`, with a row for each period. Each method gives the value, and its gradient in a, b and df."""

    def __init__(self, residuals: Floats) -> None:
        self.z, self.target = np.array(residuals.T, dtype=float, order="C"), target_of(residuals)

    def full(self, at: Dynamics) -> tuple[float, Floats]:
        from . import recursions

        sums, (size, days) = np.zeros(5), self.z.shape
        recursions.add_full(self.z, self.target, at.a, at.b, 1 / (at.df - 2), _DAYS_PER_BLOCK, sums)
        return _from_sums(sums, size, days, at.df)

    def composite(self, at: Dynamics) -> tuple[float, Floats]:
        """The sum over every pair (Pakel, Shephard, Sheppard and Engle 2021), scaled so that each asset counts once."""
        from . import recursions

        size, days = self.z.shape
        own, count = np.empty((size, 3, days)), days * size * (size - 1) // 2
        recursions.diagonals(self.z, self.target, at.a, at.b, own)
        tasks = min(math.ceil(count / _PAIR_DAYS_PER_TASK), size)

        def task(first: int) -> Floats:
            sums = np.zeros(5)
            for asset in range(first, size, tasks):
                recursions.add_pairs(self.z, self.target, at.a, at.b, 1 / (at.df - 2), own, asset, sums)
            return sums

        value, gradient = _from_sums(np.sum(map_threads(task, range(tasks)), axis=0), 2, count, at.df)
        return value / (size - 1), gradient / (size - 1)


def log_likelihood(residuals: Floats, at: Dynamics) -> float:
    """The full log-likelihood, of any number of assets."""
    days, size = residuals.shape
    if size <= MOST_IN_FULL:
        return Likelihood(residuals).full(at)[0]
    sums = np.zeros(5)
    for z, correlation in zip(residuals, at.correlations(residuals, target_of(residuals)), strict=True):
        # The last row of this root is the residuals, made uncorrelated. Its corner need only be large.
        root = np.linalg.cholesky(np.block([[correlation, z[:, None]], [z, np.array(1e300)]]))
        distance = float(root[-1, :-1] @ root[-1, :-1])
        sums[0] += 2 * np.log(root.diagonal()[:-1]).sum()
        sums[1] += distance if at.df == math.inf else math.log1p(distance / (at.df - 2))
    return _from_sums(sums, size, days, at.df)[0]
