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
class NormalSettings(MethodSettings):
    """The settings of `fit`."""

    mean: float | None = None
    ddof: Ddof | None = None
    decay: Decay | None = None

    in_data_units = per_period = ("mean",)


Settings = NormalSettings  # The released name.


def moments(returns: Floats, ddof: int = 1, decay: float | None = None) -> tuple[float, float]:
    """Return the mean, and the standard deviation about it. With `decay`, the squares are weighted by age."""
    count = len(returns)
    require_observations(count, 2, "a standard deviation")
    mean, spread = centre_and_spread(returns)
    if decay is None:
        return mean, spread * math.sqrt(count / (count - ddof))
    return mean, math.sqrt(age_weights(count, decay) @ (returns - mean) ** 2)


@checked(NormalSettings)
def fit(returns: Floats, side: int = 1, mean: float | None = None, ddof: int = 1, decay: float | None = None) -> Normal:
    """Fit a normal distribution, and return the loss of one unit for one period.

    Parameters
    ----------
    returns : ndarray of shape (periods,)
        Returns or P&L, oldest first, in any unit. A gain is positive. All must be finite.
    side : {1, -1}, default 1
        1 for a long position, and -1 for a short one.
    mean : float, optional
        The mean return for one period, in the units of `returns`. The default is the sample's. The standard deviation
        is about the sample's mean in either case.
    ddof : {0, 1}, default 1
        The variance's divisor is the number of periods less this.
    decay : float, above 0 and up to 1, optional
        Weights each squared deviation by this to the power of its age. The weights sum to 1, so `ddof` plays no part.

    Returns
    -------
    Normal
        The loss, in the units of `returns`.

    Raises
    ------
    NoAnswer
        If there are fewer than 2 returns.

    Notes
    -----
    With the mean m and the standard deviation s of the returns, and the normal quantile z at the level p,

        VaR = -side m + s z
        ES  = -side m + s phi(z) / (1 - p)

    where phi is the normal density. Returns that never vary give a VaR and an ES of -side m.
    """
    sample_mean, sd = moments(returns, ddof, decay)
    if mean is None:
        mean = sample_mean
    return Normal(-side * mean, sd)


def row_moments(samples: Floats, ddof: int = 1, decay: float | None = None) -> tuple[Floats, Floats]:
    """Return the `moments` of each row of samples."""
    count = samples.shape[1]
    mean = samples.mean(axis=1)
    deviations = samples - mean[:, None]
    if decay is None:
        return mean, np.sqrt(np.einsum("ij,ij->i", deviations, deviations) / (count - ddof))
    return mean, np.sqrt(np.einsum("ij,ij,j->i", deviations, deviations, age_weights(count, decay)))


def normal_figures(location: Floats, sd: Floats, level: float) -> BatchFigures:
    """Return the figures of normal losses that have these means and standard deviations."""
    standard = Normal(0.0, 1.0)
    var = location + sd * standard.var(level)
    es = location + sd * standard.es(level)
    return BatchFigures(var, es, location, drifts=True)


def batch(
    samples: Floats, level: float, side: int, mean: float | None = None, ddof: int = 1, decay: float | None = None
) -> BatchFigures:
    """Return the figures that `fit` gives for each row of samples."""
    if samples.shape[1] < 2:
        return BatchFigures.unknown(len(samples))
    means, sd = row_moments(samples, ddof, decay)
    if mean is not None:
        means = np.full(len(samples), mean)
    return normal_figures(-side * means, sd, level)


@checked(NormalSettings)
def estimate(returns: Floats, ddof: int = 1, decay: float | None = None) -> Estimates:
    """Return the mean and the standard deviation of the returns, with their standard errors."""
    standardise(returns, 2, "a normal fit")  # It refuses returns that do not vary.
    count = len(returns)
    mean, sd = moments(returns, ddof, decay)
    effective_count: float = count
    if decay is not None:
        effective_count = 1 / float(np.sum(age_weights(count, decay) ** 2))
    residuals = (returns - mean) / sd
    log_likelihood = -count * (LOG_ROOT_2PI + math.log(sd)) - 0.5 * float(residuals @ residuals)
    covariance = np.diag([sd**2 / count, sd**2 / (2 * effective_count)])
    return Estimates({"mean": mean, "sd": sd}, covariance, log_likelihood, fitted=2, count=count, residuals=residuals)


def marginal(
    gains: Floats, amounts: Floats, fitted: Forecast, level: float, decay: float | None = None, **settings: Any
) -> tuple[Floats, Floats]:
    """Return marginal VaR and ES in closed form, shaped (2, assets), and each asset's mean loss."""
    slopes = betas(gains, amounts, age_weights(len(gains), decay or 1.0))
    mean_gains = gains.mean(axis=0)
    mean_loss = fitted.mean
    if mean_loss:
        # A mean that is given is not the sample's, and the gap is shared as risk is.
        gap = mean_loss + mean_gains @ amounts
        mean_gains = mean_gains - slopes * gap
    else:
        mean_gains = 0 * mean_gains
    beyond_mean = [fitted.var(level) - mean_loss, fitted.es(level) - mean_loss]
    return np.outer(beyond_mean, slopes) - mean_gains, -mean_gains
