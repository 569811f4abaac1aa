"""The normal distribution, with a plain or an exponentially weighted variance."""

import math

import numpy as np

from ..arrays import Floats, age_weights, centre_and_spread, standardise
from ..distributions import LOG_ROOT_2PI, Normal
from ..errors import require_observations
from ..estimates import Estimates


def moments(returns: Floats, ddof: int = 1, decay: float | None = None) -> tuple[float, float]:
    """The mean, and the standard deviation about it."""
    count = len(returns)
    require_observations(count, 2, "a standard deviation")
    mean, spread = centre_and_spread(returns)
    if decay is None:
        return mean, spread * math.sqrt(count / (count - ddof))
    return mean, math.sqrt(age_weights(count, decay) @ (returns - mean) ** 2)


def fit(returns: Floats, side: int = 1, mean: float | None = None, ddof: int = 1, decay: float | None = None) -> Normal:
    sample_mean, sd = moments(returns, ddof, decay)
    return Normal(-side * (sample_mean if mean is None else mean), sd)


def estimate(returns: Floats, ddof: int = 1, decay: float | None = None) -> Estimates:
    standardise(returns, 2, "a normal fit")
    count = len(returns)
    mean, sd = moments(returns, ddof, decay)
    effective = count if decay is None else 1 / float(np.sum(age_weights(count, decay) ** 2))
    residuals = (returns - mean) / sd
    likelihood = -count * (LOG_ROOT_2PI + math.log(sd)) - 0.5 * float(residuals @ residuals)
    covariance = np.diag([sd**2 / count, sd**2 / (2 * effective)])
    return Estimates({"mean": mean, "sd": sd}, covariance, likelihood, 2, count, residuals)
