"""The normal distribution, with a plain or an exponentially weighted variance."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats, age_weights, centre_and_spread, standardise
from ..core.errors import require_observations
from ..core.estimates import Estimates
from ..core.settings import Ddof, Decay, MethodSettings
from ..losses.batches import BatchFigures
from ..losses.distributions import LOG_ROOT_2PI, Normal
from ..losses.euler import betas
from ..losses.forecast import Forecast
from .checked import checked


@dataclass(frozen=True)
class Settings(MethodSettings):
    mean: float | None = None
    ddof: Ddof | None = None
    decay: Decay | None = None

    in_data_units = per_period = ("mean",)


def moments(returns: Floats, ddof: int = 1, decay: float | None = None) -> tuple[float, float]:
    """The mean, and the standard deviation about it."""
    count = len(returns)
    require_observations(count, 2, "a standard deviation")
    mean, spread = centre_and_spread(returns)
    if decay is None:
        return mean, spread * math.sqrt(count / (count - ddof))
    return mean, math.sqrt(age_weights(count, decay) @ (returns - mean) ** 2)


@checked(Settings)
def fit(returns: Floats, side: int = 1, mean: float | None = None, ddof: int = 1, decay: float | None = None) -> Normal:
    sample_mean, sd = moments(returns, ddof, decay)
    return Normal(-side * (sample_mean if mean is None else mean), sd)


def row_moments(samples: Floats, ddof: int = 1, decay: float | None = None) -> tuple[Floats, Floats]:
    """`moments` of each row."""
    count, mean = samples.shape[1], samples.mean(axis=1)
    deviations = samples - mean[:, None]
    if decay is None:
        return mean, np.sqrt(np.einsum("ij,ij->i", deviations, deviations) / (count - ddof))
    return mean, np.sqrt(np.einsum("ij,ij,j->i", deviations, deviations, age_weights(count, decay)))


def normal_figures(location: Floats, sd: Floats, level: float) -> BatchFigures:
    standard = Normal(0.0, 1.0)
    return BatchFigures(location + sd * standard.var(level), location + sd * standard.es(level), location, drifts=True)


def batch(
    samples: Floats, level: float, side: int, mean: float | None = None, ddof: int = 1, decay: float | None = None
) -> BatchFigures:
    if samples.shape[1] < 2:
        return BatchFigures.unknown(len(samples))
    means, sd = row_moments(samples, ddof, decay)
    return normal_figures(-side * (means if mean is None else np.full(len(samples), mean)), sd, level)


@checked(Settings)
def estimate(returns: Floats, ddof: int = 1, decay: float | None = None) -> Estimates:
    standardise(returns, 2, "a normal fit")
    count = len(returns)
    mean, sd = moments(returns, ddof, decay)
    effective = count if decay is None else 1 / float(np.sum(age_weights(count, decay) ** 2))
    residuals = (returns - mean) / sd
    likelihood = -count * (LOG_ROOT_2PI + math.log(sd)) - 0.5 * float(residuals @ residuals)
    covariance = np.diag([sd**2 / count, sd**2 / (2 * effective)])
    return Estimates({"mean": mean, "sd": sd}, covariance, likelihood, 2, count, residuals)


def marginal(
    gains: Floats, amounts: Floats, fitted: Forecast, level: float, decay: float | None = None, **settings: Any
) -> tuple[Floats, Floats]:
    """In closed form. A mean that is given is not the sample's, and the gap is shared as risk is."""
    slopes, means, centre = (
        betas(gains, amounts, age_weights(len(gains), decay or 1.0)),
        gains.mean(axis=0),
        fitted.mean,
    )
    means = means - slopes * (centre + means @ amounts) if centre else 0 * means
    return np.outer([fitted.var(level) - centre, fitted.es(level) - centre], slopes) - means, -means
