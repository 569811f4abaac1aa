"""A GARCH model's paths and variances ahead, from its coefficients and its latest state, however they were found."""

import math
from collections import deque
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer
from ..core.preconditions import require_count, whole_horizon
from ..core.progress import checkpoint
from .innovations import Innovations
from .spec import Coefficients, Spec

__all__ = ["State", "error_reach", "error_sums", "exp_has_mean", "sum_has_mean", "variances_ahead"]

_PATHS_PER_BLOCK = 16_384
_DRAWS_AT_ONCE = 2_000_000
_MEAN_SIZE = math.sqrt(2 / math.pi)  # EGARCH centres |z| on the normal's mean, whatever the innovation.
_MOST_LOG_VARIANCE = 600.0  # So that one wild EGARCH path stays a number, far beyond any quantile.


@dataclass(frozen=True)
class State:
    """The errors and variances of the latest max(p, q) periods, oldest first, and the variance of the next."""

    errors: tuple[float, ...]
    variances: tuple[float, ...]
    next_variance: float

    @classmethod
    def after(cls, spec: Spec, errors: Floats, variances: Floats) -> "State":
        """Return the state at the end of a history. `variances` runs one period further than `errors`."""
        lags = max(spec.p, spec.q)
        return cls(
            errors=tuple(errors[-lags:].tolist()),
            variances=tuple(variances[-lags - 1 : -1].tolist()),
            next_variance=float(variances[-1]),
        )


class _Volatility:
    """The volatility on many paths, which moves on a period at a time.

    Each model is linear in a level: the variance, its log (EGARCH), or a power of the volatility (APARCH).
    """

    def __init__(self, spec: Spec, values: Coefficients, state: State) -> None:
        self.model = spec.model
        self.omega = values["omega"]
        self.power = values.get("delta", 2.0)
        self.alphas = [values[name] for name in spec.alphas]
        self.gammas = [values[name] for name in spec.gammas] or [0.0] * spec.p
        self.betas = [values[name] for name in spec.betas]
        # Both have the latest first.
        self.shocks: deque[tuple[Any, Any]] = deque(maxlen=spec.p)
        self.levels: deque[Any] = deque(maxlen=spec.q)
        for error, variance in zip(state.errors, state.variances, strict=True):
            self.shocks.appendleft((error, error / math.sqrt(variance)))
            self.levels.appendleft(self._level_of(variance))
        self.level: Any = self._level_of(state.next_variance)

    def _level_of(self, variance: float) -> float:
        if self.model == "egarch":
            return math.log(variance)
        return float(variance ** (self.power / 2))

    def _news(self, alpha: float, gamma: float, error: Any, innovation: Any) -> Any:
        if self.model == "egarch":
            return alpha * (np.abs(innovation) - _MEAN_SIZE) + gamma * innovation
        if self.model == "aparch":
            return alpha * (np.abs(error) - gamma * error) ** self.power
        return (alpha + gamma * (error < 0)) * error * error

    @property
    def sd(self) -> Any:
        if self.model == "egarch":
            return np.exp(np.minimum(self.level, _MOST_LOG_VARIANCE) / 2)
        return self.level ** (1 / self.power)

    def step(self, innovations: Floats) -> Floats:
        """Return the next period's error on each path. The volatility then moves on."""
        errors = self.sd * innovations
        self.shocks.appendleft((errors, innovations))
        self.levels.appendleft(self.level)
        news = zip(self.alphas, self.gammas, self.shocks, strict=True)
        self.level = self.omega + sum(self._news(alpha, gamma, *shock) for alpha, gamma, shock in news)
        self.level += sum(beta * level for beta, level in zip(self.betas, self.levels, strict=True))
        return np.asarray(errors)


def error_reach(spec: Spec, values: Coefficients, horizon: int) -> Floats:
    """Return what each period's error adds to the sum of the returns. The autoregression carries it to later ones."""
    phis = {lag: values[f"phi{lag}"] for lag in spec.ar}
    responses = [1.0]  # Of each later return, to an error of 1.
    for step in range(1, horizon):
        responses.append(sum(phis[lag] * responses[-lag] for lag in spec.ar if lag <= step))
    return np.cumsum(responses)[::-1]


def error_sums(spec: Spec, values: Coefficients, state: State, horizon: int, paths: int, seed: int) -> Floats:
    """Return, for each path, the sum of the next `horizon` returns less its expected value.

    A path's random numbers depend on the seed alone, so its sum moves smoothly with the coefficients. Memory does not
    grow with the horizon.
    """
    require_count(paths, 2, "paths")
    reach = error_reach(spec, values, whole_horizon(horizon))
    innovations = Innovations(spec.dist, values)
    sums = np.zeros(paths)
    with np.errstate(over="ignore", invalid="ignore"):
        for first in range(0, paths, _PATHS_PER_BLOCK):
            rng = np.random.Generator(np.random.SFC64([seed, first]))
            block = sums[first : first + _PATHS_PER_BLOCK]
            volatility = _Volatility(spec, values, state)
            for weight in reach.tolist():
                checkpoint()
                block += weight * volatility.step(innovations.at(rng.standard_normal(len(block))))
    if not np.isfinite(sums).all():
        raise NoAnswer(f"the model's paths explode within {horizon:,} periods; use a shorter horizon, or scaling=sqrt")
    return sums


def variances_ahead(
    spec: Spec,
    values: Coefficients,
    state: State,
    steps: int,
    downside: float,
    residuals: Floats,
    paths: int,
    seed: int,
) -> Floats:
    """Return the expected variance of each of the next periods.

    GARCH and GJR have a closed form, in which `downside` is the share of an innovation's variance that is in falls.
    The others resample their `residuals`, as a t would give no finite mean.
    """
    if spec.model in ("garch", "gjr"):
        return _variances_in_closed_form(spec, values, state, steps, downside)
    if steps == 1:
        return np.array([state.next_variance])
    rng = np.random.default_rng(seed)
    batch = max(_DRAWS_AT_ONCE // steps, 1)
    total = np.zeros(steps)
    for done in range(0, paths, batch):
        count = min(batch, paths - done)
        volatility = _Volatility(spec, values, state)
        for step, innovations in enumerate(rng.choice(residuals, (count, steps)).T):
            checkpoint()
            total[step] += count * np.mean(volatility.sd**2)
            volatility.step(innovations)
    return total / paths


def _variances_in_closed_form(spec: Spec, values: Coefficients, state: State, steps: int, downside: float) -> Floats:
    """Return the recursion's variances, with each squared error that is not yet known at its expected value."""
    squares = [error * error for error in state.errors]
    squared_falls = [error * error if error < 0 else 0.0 for error in state.errors]
    variances = [*state.variances, state.next_variance]
    for _ in range(steps - 1):
        squares.append(variances[-1])
        squared_falls.append(downside * variances[-1])
        news = sum(values[name] * squares[-lag] for lag, name in enumerate(spec.alphas, 1))
        news += sum(values[name] * squared_falls[-lag] for lag, name in enumerate(spec.gammas, 1))
        memory = sum(values[name] * variances[-lag] for lag, name in enumerate(spec.betas, 1))
        variances.append(values["omega"] + news + memory)
    return np.array(variances[-steps:])


def _shocks_raise_volatility(spec: Spec, values: Coefficients, horizon: int) -> bool:
    """Return whether a large shock, of either sign, raises a volatility within the horizon."""
    for lag, alpha in enumerate(spec.alphas[: horizon - 1]):
        reaction = values[alpha]
        if spec.model == "egarch":
            reaction += abs(values[spec.gammas[lag]])
        elif spec.model == "gjr":
            reaction += max(values[spec.gammas[lag]], 0.0)
        if reaction > 0:
            return True
    return False


def sum_has_mean(spec: Spec, values: Coefficients, horizon: int) -> bool:
    """Return whether the sum of the next returns has a mean.

    EGARCH's volatility is the exponential of earlier innovations, and that of a t has no mean (Nelson 1991).
    """
    heavy = spec.model == "egarch" and spec.dist in ("t", "skewt")
    return not (heavy and _shocks_raise_volatility(spec, values, horizon))


def exp_has_mean(spec: Spec, values: Coefficients, horizon: int) -> bool:
    """Return whether the exponential of the sum of the next returns has a mean.

    A later return is a product of innovations. That of two normals has an exponential tail, which at the size of
    returns is light enough. That of three is heavier than any exponential.
    """
    if spec.dist in ("t", "skewt"):
        return False
    if not _shocks_raise_volatility(spec, values, horizon):
        return True
    no_heavier_than_normal = values.get("shape", 2.0) >= 2
    return horizon == 2 and spec.model != "egarch" and no_heavier_than_normal
