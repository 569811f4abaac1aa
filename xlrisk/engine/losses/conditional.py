"""What EWMA and GARCH share: a mean and variance for each period, times an innovation."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.preconditions import whole_horizon
from ..core.progress import checkpoint
from .forecast import Affine, Forecast, Wrapped


@dataclass(frozen=True)
class Recursion:
    """A first-order recursion of the variance.

    The next variance is omega + (alpha + gamma [error < 0]) error² + beta variance, where error = return - mu.
    """

    mu: float
    omega: float
    alpha: float
    gamma: float
    beta: float

    def news(self, errors: Any) -> Any:
        """Return the part of the next variance that does not come from the present one."""
        return self.omega + (self.alpha + self.gamma * (errors < 0)) * errors * errors

    def variances(self, returns: Floats, first: float) -> Floats:
        """Return the variance of each period and of the next, given that of the `first`."""
        path = np.concatenate([[first], self.news(returns - self.mu)])
        lag = 1
        weight = self.beta
        while lag < len(path) and weight:  # Each pass doubles the run of decayed news that every entry has summed.
            path[lag:] += weight * path[:-lag]
            lag *= 2
            weight *= weight
        return path

    def simulate(self, variance: Any, innovations: Iterable[Any]) -> Iterator[Any]:
        """Yield the returns that these innovations bring about: numbers for one path, or arrays for many."""
        for innovation in innovations:
            checkpoint()
            error = variance**0.5 * innovation
            yield self.mu + error
            variance = self.news(error) + self.beta * variance


class Conditional(Wrapped):
    """Returns as mean + volatility * innovation. `innovation` is the loss of one unit of it on this side."""

    returns: Floats
    side: int

    @property
    @abstractmethod
    def innovation(self) -> Forecast: ...

    @property
    @abstractmethod
    def path(self) -> tuple[Floats, Floats]:
        """The mean and variance of each period, from earlier ones, then of the next. NaN where lags are lacking."""

    @property
    @abstractmethod
    def recursion(self) -> Recursion: ...

    @abstractmethod
    def variances_ahead(self, steps: int) -> Floats:
        """Return the expected variance of each of the next periods."""

    @abstractmethod
    def carried_to(self, returns: Floats) -> "Conditional": ...

    @property
    def next_period(self) -> tuple[float, float]:
        """The mean and the variance of the next return."""
        means, variances = self.path
        return float(means[-1]), float(variances[-1])

    def total_ahead(self, horizon: int) -> tuple[float, float]:
        """Return the mean and the variance of the sum of the next `horizon` returns."""
        mean, _ = self.next_period
        return horizon * mean, float(self.variances_ahead(horizon).sum())

    def loss_at(self, mean: float, variance: float, innovation: Forecast | None = None) -> Forecast:
        """Return this side's loss on a return with this mean and variance."""
        return Affine(innovation or self.innovation, -self.side * mean, math.sqrt(variance))

    @cached_property
    def loss(self) -> Forecast:  # type: ignore[override]
        return self.loss_at(*self.next_period)

    def over(self, horizon: int) -> Forecast:
        return self.loss_at(*self.total_ahead(whole_horizon(horizon)))

    @property
    def residuals(self) -> Floats:
        """Standardised residuals, for the periods that have a forecast."""
        means, variances = (values[:-1] for values in self.path)
        known = ~np.isnan(means)
        errors = (self.returns - means)[known]
        sd = np.sqrt(variances[known])
        return np.divide(errors, sd, out=np.zeros_like(errors), where=sd > 0)
