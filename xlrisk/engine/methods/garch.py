"""GARCH risk: the fit, its multi-step forecast and its report."""

import gc
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from types import ModuleType
from typing import Annotated, Any, Literal

import numpy as np

from ..core.arrays import Floats, own_copy, standardise
from ..core.cache import cached
from ..core.errors import BadInput, NoAnswer
from ..core.estimates import Estimates
from ..core.limits import DEFAULT_PATHS
from ..core.preconditions import require_series, require_side, whole_horizon
from ..core.settings import MethodSettings, Paths, Positive, Seed, Within
from ..garch.forecasting import State, error_reach, error_sums, exp_has_mean, sum_has_mean, variances_ahead
from ..garch.persistence import expected_persistence
from ..garch.shapes import ShapedInnovation
from ..garch.spec import Coefficients, Fitted, Spec
from ..losses.conditional import Conditional, Recursion
from ..losses.diagnostics import residual_tests
from ..losses.distributions import Normal, unit_t
from ..losses.empirical import Empirical
from ..losses.forecast import Forecast, Wrapped
from ..losses.rules import Rules
from .checked import checked

COEFFICIENTS = ("mu", "phi", "omega", "alpha", "gamma", "beta", "delta", "skew", "shape")
_STANDARD_NORMAL = Normal(0.0, 1.0)


@dataclass(frozen=True)
class Settings(MethodSettings):
    """`fixed` holds coefficients that are not to be fitted, such as ("alpha2", 0.05). As options, each is its own."""

    dist: Literal["normal", "t", "skewt", "ged"] | None = None
    model: Literal["garch", "gjr", "egarch", "aparch"] | None = None
    p: Annotated[int, Within(1, 10)] | None = None
    q: Annotated[int, Within(0, 10)] | None = None
    ar: tuple[Annotated[int, Within(1)], ...] | None = None
    df: Positive | None = None
    mean: float | None = None
    fixed: tuple[tuple[str, float], ...] | None = None
    paths: Paths | None = None
    seed: Seed | None = None

    in_data_units = ("mean", "mu", "omega")

    @classmethod
    def names(cls) -> tuple[str, ...]:
        return tuple(own for name in super().names() for own in (COEFFICIENTS if name == "fixed" else [name]))

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Settings":
        fixed = {name: value for name, value in given.items() if name.rstrip("0123456789") in COEFFICIENTS}
        if not fixed:
            return super().of(given)
        others = {name: value for name, value in given.items() if name not in fixed}
        return super().of({"fixed": tuple(fixed.items())} | others)

    def given(self) -> dict[str, Any]:
        given = super().given()
        given.update(given.pop("fixed", ()))
        return given

    @classmethod
    def suits(cls, name: str, options: Mapping[str, Any]) -> bool:
        return options.get("dist") in (None, "t", "skewt") if name == "df" else super().suits(name, options)


@cache
def _fitting() -> ModuleType:
    """Numba is slow to load, so it waits for the first fit. Collecting garbage meanwhile would add a fifth to that."""
    collects = gc.isenabled()
    gc.disable()
    try:
        from ..garch import fitting
    finally:
        if collects:
            gc.enable()
    return fitting


@dataclass(frozen=True)
class PathSums(Wrapped):
    """The loss on simulated paths, with what they cannot show about the model: its mean, and how heavy its tail is."""

    loss: Empirical
    expected: float
    has_mean: bool
    exp_has_mean: bool

    def es(self, level: float) -> float:
        self.var(level)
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
def _error_sums(spec: Spec, values: tuple[tuple[str, float], ...], state: State, *size_and_seed: int) -> Floats:
    """So that VaR and ES, at every level and on both sides, share a simulation."""
    return error_sums(spec, dict(values), state, *size_and_seed)


@dataclass(frozen=True)
class Garch(Conditional):
    """A model with known coefficients, run over `returns`."""

    returns: Floats
    spec: Spec
    values: Coefficients
    side: int = 1
    known_next: tuple[float, float] | None = None
    paths: int = DEFAULT_PATHS
    seed: int = 0

    @property
    def innovation(self) -> Forecast:
        if self.spec.dist in ("normal", "t"):
            return unit_t(self.values["df"]) if self.spec.dist == "t" else _STANDARD_NORMAL
        return ShapedInnovation(self.spec.dist, tuple(self.values[name] for name in self.spec.shape_names), self.side)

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
        step = self.recursion
        first = step.omega + self.spec.persistence(self.values) * float(np.mean((self.returns - step.mu) ** 2))
        return np.full(len(self.returns) + 1, step.mu), step.variances(self.returns, first)

    @property
    def next_period(self) -> tuple[float, float]:
        return self.known_next or super().next_period

    def variances_ahead(self, steps: int) -> Floats:
        steps = whole_horizon(steps)
        innovation: Any = self.innovation
        downside = innovation.partial_moment(2, 0.0) if self.spec.dist == "skewt" else 0.5
        if not self.spec.first_order:
            state, residuals = self.state, self.residuals
            return variances_ahead(self.spec, self.values, state, steps, downside, residuals, self.paths, self.seed)
        step = self.recursion
        powers = (step.alpha + downside * step.gamma + step.beta) ** np.arange(steps)
        return self.next_period[1] * powers + step.omega * (np.cumsum(powers) - powers)

    def means_ahead(self, steps: int) -> Floats:
        terms = [(lag, self.values[f"phi{lag}"]) for lag in self.spec.ar]
        history = self.returns[-max(self.spec.ar, default=1) :].tolist()
        for _ in range(whole_horizon(steps)):
            history.append(self.values["mu"] + sum(phi * history[-lag] for lag, phi in terms))
        return np.array(history[len(history) - steps :])

    def total_ahead(self, horizon: int) -> tuple[float, float]:
        """Through the autoregression, a shock reaches every later return of the horizon."""
        reach = error_reach(self.spec, self.values, horizon)
        return float(self.means_ahead(horizon).sum()), float(reach**2 @ self.variances_ahead(horizon))

    @property
    def state(self) -> State:
        means, variances = self.path
        return State.after(self.spec, self.returns - means[:-1], np.append(variances[:-1], self.next_period[1]))

    def over(self, horizon: int) -> Forecast:
        """The closed form keeps the innovation's shape, and so would miss the skew that an asymmetry builds up."""
        return super().over(horizon) if self.spec.symmetric else self.simulated(horizon)

    def simulated(self, horizon: int) -> Forecast:
        """One period needs no paths."""
        horizon, spec, values = whole_horizon(horizon), self.spec, self.values
        if horizon == 1:
            return self.loss
        mean = float(self.means_ahead(horizon).sum())
        sums = _error_sums(spec, tuple(values.items()), self.state, horizon, self.paths, self.seed)
        pnl = Empirical.of_paths(self.side * (mean + sums))
        return PathSums(
            pnl, -self.side * mean, sum_has_mean(spec, values, horizon), exp_has_mean(spec, values, horizon)
        )

    def carried_to(self, returns: Floats) -> "Garch":
        return replace(self, returns=own_copy(returns), known_next=None)

    def resample(self, returns: Floats, rng: np.random.Generator) -> Floats:
        """The fitted recursion, driven by resampled residuals (Pascual, Romo and Ruiz 2006)."""
        draws = rng.choice(standardise(self.residuals, 2, "a bootstrap")[0], len(returns)).tolist()
        return np.fromiter(self.recursion.simulate(float(self.path[1][0]), draws), float)


@lru_cache(maxsize=64)
def specify(
    dist: str | None = None,
    model: str = "garch",
    p: int = 1,
    q: int = 1,
    ar: tuple[int, ...] = (),
    mean: float | None = None,
    **fixed: float,
) -> Spec:
    """A `df` with no distribution named means the t, and a fixed `phi2` brings its lag with it."""
    ar = tuple(sorted({*ar, *(int(name[3:]) for name in fixed if name[:3] == "phi" and name[3:].isdigit())}))
    if mean is not None:
        if "mu" in fixed:
            raise BadInput("give mean or mu, not both")
        fixed["mu"] = mean
    return Spec(model, dist or ("t" if "df" in fixed else "normal"), p, q, ar, tuple(sorted(fixed.items())))


@cached
def _searched(returns: Floats, spec: Spec) -> tuple[float, ...]:
    """The kernel's row is cached, and not the fit that is read from it, as plain numbers need no copy."""
    row: tuple[float, ...] = _fitting().search_one(returns, spec)
    return row


def fit_garch(returns: Floats, spec: Spec) -> Fitted:
    fitted: Fitted = _fitting().read(_searched(returns, spec), returns, spec)
    return fitted


@checked(Settings)
def fit(returns: Floats, side: int = 1, paths: int = DEFAULT_PATHS, seed: int = 0, **settings: Any) -> Garch:
    spec = specify(**settings)
    fitted = fit_garch(returns, spec)
    return Garch(np.array(returns, float), spec, fitted.values, side, fitted.next_period, paths, seed)


def fit_windows(
    returns: Floats, window: int, stride: int, count: int, side: int, **settings: Any
) -> Callable[[int], Forecast] | None:
    """What `fit` gives on each window, searched on all cores at once. None if the windows are too short."""
    require_series(returns)
    require_side(side)
    Settings.of(settings)
    paths, seed = settings.pop("paths", DEFAULT_PATHS), settings.pop("seed", 0)
    spec = specify(**settings)
    if window < spec.least_observations:
        return None
    rows = _fitting().search(returns, window, stride, count, spec)

    def forecast(index: int) -> Garch:
        sample = returns[index * stride : index * stride + window]
        fitted = _fitting().read(rows[index], sample, spec)
        return Garch(np.array(sample, float), spec, fitted.values, side, fitted.next_period, paths, seed)

    return forecast


@checked(Settings)
def estimate(returns: Floats, **settings: Any) -> Estimates:
    from ..garch.sample import covariance

    spec = specify(**settings)
    fitted = fit_garch(returns, spec)
    model = Garch(returns, spec, fitted.values)
    persistence, residuals = expected_persistence(spec, fitted.values), model.residuals
    details = {"persistence": persistence} if persistence < np.inf else {}
    if spec.model in ("garch", "gjr") and persistence < 1 - 1e-6:
        details["long-run volatility"] = (fitted.values["omega"] / (1 - persistence)) ** 0.5
    details |= {"next mean": fitted.next_period[0], "next volatility": fitted.next_period[1] ** 0.5}
    return Estimates(
        {name: fitted.values[name] for name in spec.names},
        covariance(returns, spec, fitted),
        fitted.log_likelihood,
        len(spec.names) - len(spec.fixed),
        len(residuals),
        residuals,
        details,
        residual_tests(residuals),
    )


def draws(rules: Rules, assets: int, portfolios: int, paths: int = DEFAULT_PATHS, **settings: Any) -> int:
    """A symmetric model has a closed form, unless paths are asked for."""
    if rules.own_periods == 1:
        return 0
    symmetric = Spec(settings.get("model", "garch"), settings.get("dist", "normal")).symmetric
    return paths * rules.own_periods * portfolios if rules.scaling == "simulate" or not symmetric else 0


def variance_draws(steps: int, paths: int = DEFAULT_PATHS, model: str = "garch", **settings: Any) -> int:
    """The variances ahead of GARCH and GJR have a closed form."""
    return paths * steps if steps > 1 and model in ("egarch", "aparch") else 0
