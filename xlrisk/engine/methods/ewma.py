"""RiskMetrics: a zero-mean normal with an exponentially weighted variance (J.P. Morgan 1996)."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from ..core.arrays import Floats, own_copy, standardise
from ..core.cache import cached
from ..core.errors import NoAnswer
from ..core.notes import warn
from ..core.preconditions import whole_horizon
from ..core.settings import Decay, MethodSettings
from ..losses.batches import BatchFigures
from ..losses.conditional import Conditional, Recursion
from ..losses.distributions import Normal
from .checked import checked
from .normal import moments, normal_figures, row_moments

DEFAULT_DECAY = 0.94


@dataclass(frozen=True)
class Settings(MethodSettings):
    decay: Decay | Literal["fit"] | None = None


def variance_path(returns: Floats, decay: float) -> Floats:
    """The variance forecast for each period and for the next, started at the sample variance."""
    Settings(decay)
    return Recursion(0.0, 0.0, 1 - decay, 0.0, decay).variances(returns, moments(returns)[1] ** 2)


@cached
def fit_decay(returns: Floats) -> float:
    """The decay of greatest normal likelihood."""
    from scipy.optimize import minimize_scalar

    scaled = returns / standardise(returns, 30, "fitting the decay")[2]

    def deviance(decay: float) -> float:
        variance = np.maximum(variance_path(scaled, decay)[:-1], 1e-300)
        return float(np.sum(np.log(variance) + scaled * scaled / variance))

    grid = np.append(1 - np.geomspace(0.9, 1e-4, 25), 1.0)
    best = int(np.argmin([deviance(decay) for decay in grid]))
    if best == 0:
        raise NoAnswer("the decay cannot be fitted: the likelihood keeps rising as it falls to 0.1")
    if best == len(grid) - 1:
        warn("the fitted decay is 1: these returns show no volatility clustering, so the sample variance is used")
        return 1.0
    return float(minimize_scalar(deviance, bounds=(grid[best - 1], grid[best + 1]), options={"xatol": 1e-10}).x)


@dataclass(frozen=True)
class Ewma(Conditional):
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
        count = len(self.returns)
        news = self.decay ** np.arange(count - 1, -1, -1.0) @ self.returns**2
        return 0.0, self.decay**count * moments(self.returns)[1] ** 2 + (1 - self.decay) * float(news)

    @property
    def recursion(self) -> Recursion:
        return Recursion(0.0, 0.0, 1 - self.decay, 0.0, self.decay)

    def variances_ahead(self, steps: int) -> Floats:
        steps = whole_horizon(steps)
        return np.full(steps, self.next_period[1])

    def carried_to(self, returns: Floats) -> "Ewma":
        return replace(self, returns=own_copy(returns))

    def resample(self, returns: Floats, rng: np.random.Generator) -> Floats:
        """Returns at today's volatility. The weighted variance is itself the estimate, so its noise is the interval."""
        residuals = self.residuals
        return math.sqrt(self.next_period[1] / np.mean(residuals**2)) * rng.choice(residuals, len(returns))

    def as_estimate_for(self, returns: Floats) -> "Ewma":
        return self


@checked(Settings)
def fit(returns: Floats, side: int = 1, decay: float | str = DEFAULT_DECAY) -> Ewma:
    """`decay` is a number, or "fit"."""
    spread = moments(returns)[1]
    model = Ewma(own_copy(returns), fit_decay(returns) if isinstance(decay, str) else decay, side)
    if math.sqrt(model.next_period[1]) < 0.01 * spread:
        warn("the EWMA volatility is under 1% of the sample's; the latest values may be stale")
    return model


def batch(samples: Floats, level: float, side: int, decay: float | str = DEFAULT_DECAY) -> BatchFigures:
    count = samples.shape[1]
    if isinstance(decay, str) or count < 2:
        return BatchFigures.unknown(len(samples))
    spread = row_moments(samples)[1]
    news = np.einsum("ij,ij,j->i", samples, samples, decay ** np.arange(count - 1, -1, -1.0))
    sd = np.sqrt(decay**count * spread**2 + (1 - decay) * news)
    return normal_figures(np.zeros(len(samples)), np.where(sd > 0.011 * spread, sd, np.nan), level)
