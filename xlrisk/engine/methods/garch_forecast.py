"""What a GARCH with known coefficients forecasts: its variances, and its loss over any horizon."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..core.arrays import Floats, own_copy, standardise
from ..core.cache import cached
from ..core.errors import NoAnswer
from ..core.limits import DEFAULT_PATHS
from ..core.preconditions import whole_horizon
from ..garch.forecasting import State, error_reach, error_sums, exp_has_mean, sum_has_mean, variances_ahead
from ..garch.shapes import ShapedInnovation
from ..garch.spec import Coefficients, Spec
from ..losses.conditional import Conditional, Recursion
from ..losses.distributions import Normal, unit_t
from ..losses.empirical import Empirical
from ..losses.forecast import Forecast, Wrapped

_STANDARD_NORMAL = Normal(0.0, 1.0)


@dataclass(frozen=True)
class PathSums(Wrapped):
    """The loss on simulated paths, with what they cannot show about the model: its mean, and how heavy its tail is."""

    loss: Empirical
    expected: float
    has_mean: bool
    exp_has_mean: bool

    def es(self, level: float) -> float:
        self.var(level)  # ES is refused wherever VaR is.
        if not self.has_mean:
            raise NoAnswer(
                "ES is infinite: beyond one period, EGARCH with t innovations has no mean loss; use dist=ged, "
                "model=gjr or scaling=sqrt"
            )
        return self.loss.es(level)

    @property
    def mean(self) -> float:
        return self.expected

    @property
    def light_tailed(self) -> bool:
        return self.exp_has_mean


@cached
def _error_sums(
    spec: Spec, values: tuple[tuple[str, float], ...], state: State, horizon: int, paths: int, seed: int
) -> Floats:
    """Return the sum of the errors on each path. VaR and ES, at every level and on both sides, share it."""
    return error_sums(spec, dict(values), state, horizon, paths, seed)


@dataclass(frozen=True)
class Garch(Conditional):
    """A model with known coefficients, run over `returns`.

    The next period's mean and variance are in `known_next` if the fit has found them, so that no path is needed.
    """

    returns: Floats
    spec: Spec
    values: Coefficients
    side: int = 1
    known_next: tuple[float, float] | None = None
    paths: int = DEFAULT_PATHS
    seed: int = 0

    @property
    def innovation(self) -> Forecast:
        if self.spec.dist == "normal":
            return _STANDARD_NORMAL
        if self.spec.dist == "t":
            return unit_t(self.values["df"])
        shape = tuple(self.values[name] for name in self.spec.shape_names)
        return ShapedInnovation(self.spec.dist, shape, self.side)

    @property
    def recursion(self) -> Recursion:
        if not self.spec.first_order:
            raise NoAnswer("resampling is offered for GARCH(1,1) and GJR(1,1) with a constant mean only")
        return Recursion(*(self.values.get(name, 0.0) for name in ("mu", "omega", "alpha", "gamma", "beta")))

    @cached_property
    def path(self) -> tuple[Floats, Floats]:
        if not self.spec.first_order:
            from ..garch.sample import Sample

            return Sample(self.returns, self.spec).path(self.values)
        recursion = self.recursion
        # Before the sample, the squared error and the variance are both the mean squared error.
        mean_square = float(np.mean((self.returns - recursion.mu) ** 2))
        first_variance = recursion.omega + self.spec.persistence(self.values) * mean_square
        means = np.full(len(self.returns) + 1, recursion.mu)
        return means, recursion.variances(self.returns, first_variance)

    @property
    def next_period(self) -> tuple[float, float]:
        return self.known_next or super().next_period

    def variances_ahead(self, steps: int) -> Floats:
        steps = whole_horizon(steps)
        innovation: Any = self.innovation
        # The share of the innovation's variance that lies in falls.
        downside = innovation.partial_moment(2, 0.0) if self.spec.dist == "skewt" else 0.5
        if not self.spec.first_order:
            return variances_ahead(
                self.spec, self.values, self.state, steps, downside, self.residuals, self.paths, self.seed
            )
        recursion = self.recursion
        persistence = recursion.alpha + downside * recursion.gamma + recursion.beta
        powers = persistence ** np.arange(steps)
        _, next_variance = self.next_period
        return next_variance * powers + recursion.omega * (np.cumsum(powers) - powers)

    def means_ahead(self, steps: int) -> Floats:
        """Return the expected return of each of the next periods."""
        terms = [(lag, self.values[f"phi{lag}"]) for lag in self.spec.ar]
        longest_lag = max(self.spec.ar, default=1)
        history = self.returns[-longest_lag:].tolist()
        for _ in range(whole_horizon(steps)):
            history.append(self.values["mu"] + sum(phi * history[-lag] for lag, phi in terms))
        return np.array(history[len(history) - steps :])

    def total_ahead(self, horizon: int) -> tuple[float, float]:
        """Return the mean and the variance of the sum of the next returns.

        Through the autoregression, a shock reaches every later return of the horizon.
        """
        reach = error_reach(self.spec, self.values, horizon)
        mean = float(self.means_ahead(horizon).sum())
        variance = float(reach**2 @ self.variances_ahead(horizon))
        return mean, variance

    @property
    def state(self) -> State:
        """The latest errors and variances, from which the model runs on."""
        means, variances = self.path
        errors = self.returns - means[:-1]
        _, next_variance = self.next_period
        return State.after(self.spec, errors, np.append(variances[:-1], next_variance))

    def over(self, horizon: int) -> Forecast:
        """Return the loss over the horizon, in closed form if the model is symmetric and otherwise from paths.

        The closed form keeps the innovation's shape, and so would miss the skew that an asymmetry builds up.
        """
        if self.spec.symmetric:
            return super().over(horizon)
        return self.simulated(horizon)

    def simulated(self, horizon: int) -> Forecast:
        """Return the loss over the horizon, from simulated paths. One period needs none."""
        horizon = whole_horizon(horizon)
        if horizon == 1:
            return self.loss
        mean = float(self.means_ahead(horizon).sum())
        errors = _error_sums(self.spec, tuple(self.values.items()), self.state, horizon, self.paths, self.seed)
        return PathSums(
            loss=Empirical.of_paths(self.side * (mean + errors)),
            expected=-self.side * mean,
            has_mean=sum_has_mean(self.spec, self.values, horizon),
            exp_has_mean=exp_has_mean(self.spec, self.values, horizon),
        )

    def carried_to(self, returns: Floats) -> "Garch":
        return replace(self, returns=own_copy(returns), known_next=None)

    def resample(self, returns: Floats, rng: np.random.Generator) -> Floats:
        """Return a history from the fitted recursion, driven by resampled residuals (Pascual, Romo and Ruiz 2006)."""
        residuals, _, _ = standardise(self.residuals, 2, "a bootstrap")
        innovations = rng.choice(residuals, len(returns)).tolist()
        _, variances = self.path
        return np.fromiter(self.recursion.simulate(float(variances[0]), innovations), float)
