"""The correlations that a DCC(1,1) with known parameters gives to a history of standardised residuals."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats
from ..core.errors import BadInput
from ..core.progress import checkpoint

__all__ = ["Dynamics", "as_correlation", "target_of"]


def target_of(residuals: Floats) -> Floats:
    """Return the level to which Q reverts: the sample covariance of residuals that have a row for each period."""
    return np.ascontiguousarray(np.atleast_2d(np.cov(residuals, rowvar=False)))


def as_correlation(q: Floats) -> Floats:
    """Return Q, made symmetric and scaled to a unit diagonal."""
    scales = 1 / np.sqrt(np.diag(q))
    correlation = (q + q.T) / 2 * np.outer(scales, scales)
    np.fill_diagonal(correlation, 1.0)
    return np.asarray(correlation)


@dataclass(frozen=True)
class Dynamics:
    """The parameters of a DCC(1,1), in which the next Q is (1 - a - b) target + a z z' + b Q, from Q = target.

    `df` is that of the joint t, and is infinite for the normal.
    """

    a: float
    b: float
    df: float = math.inf

    def __post_init__(self) -> None:
        if not (self.a >= 0 and self.b >= 0 and self.a + self.b < 1 and self.df > 2):
            raise BadInput(f"a DCC needs a and b of 0 or more that sum to less than 1, and df above 2; got {self}")

    def next_correlation(self, residuals: Floats, target: Floats) -> Floats:
        """Return the correlation matrix of the period after the last."""
        weights = self.a * self.b ** np.arange(len(residuals) - 1, -1, -1)
        return as_correlation((1 - weights.sum()) * target + (residuals.T * weights) @ residuals)

    def correlations(self, residuals: Floats, target: Floats) -> Iterator[Floats]:
        """Yield each period's correlation matrix, from the periods before it."""
        q = target
        constant = (1 - self.a - self.b) * target
        for z in residuals:
            checkpoint()
            scales = q.diagonal() ** -0.5
            yield q * scales * scales[:, None]
            q = constant + self.a * z * z[:, None] + self.b * q

    def total_covariance(self, following: Floats, target: Floats, volatilities: Floats) -> Floats:
        """Return the covariance of the sum of some periods' returns. Each period has a row of `volatilities`.

        The correlation goes from `following` to the target's at the rate a + b (Engle and Sheppard 2001).
        """
        remaining = (self.a + self.b) ** np.arange(len(volatilities))
        following_weight = (volatilities.T * remaining) @ volatilities
        target_weight = (volatilities.T * (1 - remaining)) @ volatilities
        total = following_weight * following + target_weight * as_correlation(target)
        return np.asarray((total + total.T) / 2)
