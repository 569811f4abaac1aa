"""RiskMetrics: a zero-mean normal with an exponentially weighted variance (J.P. Morgan 1996)."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from ..core.arrays import Floats, own_copy, standardise
from ..core.bounds import OnBound
from ..core.cache import cached
from ..core.errors import NoAnswer
from ..core.messages import LARGE
from ..core.notes import warn
from ..core.preconditions import whole_horizon
from ..core.settings import Decay, MethodSettings
from ..losses.batches import BatchFigures
from ..losses.conditional import Conditional, Recursion
from ..losses.distributions import Normal
from .checked import checked
from .normal import moments, normal_figures, row_moments

DEFAULT_DECAY = 0.94
_LEAST_TO_FIT_DECAY = 30
# A run of zeros can take the variance to 0, which has no logarithm.
_LEAST_VARIANCE = 1e-300
# A volatility under this share of the sample's suggests stale prices.
_STALE_SHARE = 0.01
# A batch leaves to `fit` any sample that is near to that warning, so that rounding cannot lose it.
_NEARLY_STALE_SHARE = 0.011


@dataclass(frozen=True)
class EwmaSettings(MethodSettings):
    """The settings of `fit`."""

    decay: Decay | Literal["fit"] | None = None


Settings = EwmaSettings  # The released name.


def _recursion(decay: float) -> Recursion:
    return Recursion(mu=0.0, omega=0.0, alpha=1 - decay, gamma=0.0, beta=decay)


def _discounts(count: int, decay: float) -> Floats:
    """Return the decay to the power of each period's age, oldest first."""
    return decay ** np.arange(count - 1, -1, -1.0)


def variance_path(returns: Floats, decay: float) -> Floats:
    """Return the variance forecast for each period and for the next, started at the sample variance."""
    EwmaSettings(decay)  # It refuses a decay that is out of range.
    _, sd = moments(returns)
    return _recursion(decay).variances(returns, sd**2)


@cached
def fit_decay(returns: Floats) -> float:
    """Return the decay of greatest normal likelihood, from 0.1 to 1."""
    from scipy.optimize import minimize_scalar

    _, _, spread = standardise(returns, _LEAST_TO_FIT_DECAY, "fitting the decay")
    scaled = returns / spread

    def deviance(decay: float) -> float:
        variance = np.maximum(variance_path(scaled, decay)[:-1], _LEAST_VARIANCE)
        return float(np.sum(np.log(variance) + scaled * scaled / variance))

    # The grid is closest near 1, where most decays lie. The search then stays between the best point's neighbours.
    grid = np.append(1 - np.geomspace(0.9, 1e-4, 25), 1.0)
    best = int(np.argmin([deviance(decay) for decay in grid]))
    if best == 0:
        raise NoAnswer("the decay cannot be fitted: the likelihood keeps rising as it falls to 0.1")
    if best == len(grid) - 1:
        reason = "these returns show no volatility clustering, so the sample variance is used"
        warn(OnBound(f"the fitted decay is 1: {reason}"))
        return 1.0
    neighbours = (grid[best - 1], grid[best + 1])
    return float(minimize_scalar(deviance, bounds=neighbours, options={"xatol": 1e-10}).x)


@dataclass(frozen=True)
class Ewma(Conditional):
    """An exponentially weighted variance with a known decay, run over `returns`."""

    returns: Floats
    decay: float
    side: int = 1

    @property
    def innovation(self) -> Normal:
        return Normal(0.0, 1.0)

    @cached_property
    def path(self) -> tuple[Floats, Floats]:
        return np.zeros(len(self.returns) + 1), variance_path(self.returns, self.decay)

    @cached_property
    def next_period(self) -> tuple[float, float]:
        # The recursion's last value is a weighted sum, which needs no path.
        count = len(self.returns)
        news = float(_discounts(count, self.decay) @ self.returns**2)
        _, sample_sd = moments(self.returns)
        return 0.0, self.decay**count * sample_sd**2 + (1 - self.decay) * news

    @property
    def recursion(self) -> Recursion:
        return _recursion(self.decay)

    def variances_ahead(self, steps: int) -> Floats:
        steps = whole_horizon(steps)
        _, variance = self.next_period
        return np.full(steps, variance)

    def carried_to(self, returns: Floats) -> "Ewma":
        return replace(self, returns=own_copy(returns))

    def resample(self, returns: Floats, rng: np.random.Generator) -> Floats:
        """Return resampled residuals at today's volatility.

        The weighted variance is itself the estimate, so its noise is what a bootstrap interval shows.
        """
        residuals = self.residuals
        _, variance = self.next_period
        scale = math.sqrt(variance / np.mean(residuals**2))
        return scale * rng.choice(residuals, len(returns))

    def as_estimate_for(self, returns: Floats) -> "Ewma":
        return self


@checked(EwmaSettings)
def fit(returns: Floats, side: int = 1, decay: float | str = DEFAULT_DECAY) -> Ewma:
    """Run RiskMetrics' weighted variance over the returns, and return the loss of one unit for the next period.

    Parameters
    ----------
    returns : ndarray of shape (periods,)
        Returns or P&L, oldest first, in any unit. A gain is positive. All must be finite.
    side : {1, -1}, default 1
        1 for a long position, and -1 for a short one.
    decay : float, above 0 and up to 1, or "fit", default 0.94
        The weight of the previous variance. "fit" finds the decay of greatest normal likelihood.

    Returns
    -------
    Ewma
        The loss, in the units of `returns`. Its `path` has the mean and the variance of every period.

    Raises
    ------
    NoAnswer
        If there are fewer than 2 returns. With "fit", also if there are fewer than 30, if they do not vary, or if the
        likelihood still rises as the decay falls to 0.1.

    Notes
    -----
    The mean is zero, the innovations are normal, and

        variance(t + 1) = decay variance(t) + (1 - decay) return(t)^2

    starting from the sample variance (J.P. Morgan 1996). There is a warning if the fitted decay is 1, or if the next
    volatility is under 1% of the sample's, as it is after a long run of stale prices.
    """
    _, sample_sd = moments(returns)
    if isinstance(decay, str):
        decay = fit_decay(returns)
    model = Ewma(own_copy(returns), decay, side)
    _, variance = model.next_period
    if math.sqrt(variance) < _STALE_SHARE * sample_sd:
        warn("the EWMA volatility is under 1% of the sample's; the latest values may be stale", effect=LARGE)
    return model


def batch(samples: Floats, level: float, side: int, decay: float | str = DEFAULT_DECAY) -> BatchFigures:
    """Return the figures that `fit` gives for each row of samples, unless the decay is to be fitted."""
    count = samples.shape[1]
    if isinstance(decay, str) or count < 2:
        return BatchFigures.unknown(len(samples))
    _, sample_sd = row_moments(samples)
    news = np.einsum("ij,ij,j->i", samples, samples, _discounts(count, decay))
    sd = np.sqrt(decay**count * sample_sd**2 + (1 - decay) * news)
    sd = np.where(sd > _NEARLY_STALE_SHARE * sample_sd, sd, np.nan)
    return normal_figures(np.zeros(len(samples)), sd, level)
