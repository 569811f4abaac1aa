"""The GARCH method: its settings, and the fit of its coefficients. `garch_forecast` has what a fit forecasts."""

import gc
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from types import ModuleType
from typing import Annotated, Any, Literal

import numpy as np

from ..core.arrays import Floats
from ..core.cache import cached
from ..core.errors import BadInput
from ..core.estimates import Estimates
from ..core.limits import DEFAULT_PATHS
from ..core.preconditions import require_series, require_side
from ..core.settings import MethodSettings, Paths, Positive, Seed, Within
from ..garch.persistence import expected_persistence
from ..garch.spec import Fitted, Spec
from ..losses.diagnostics import residual_tests
from ..losses.forecast import Forecast
from ..losses.rules import Rules
from .checked import checked
from .garch_forecast import Garch, PathSums

__all__ = [
    "COEFFICIENTS",
    "Garch",
    "GarchSettings",
    "PathSums",
    "Settings",
    "draws",
    "estimate",
    "fit",
    "fit_garch",
    "fit_windows",
    "specify",
    "variance_draws",
]

COEFFICIENTS = ("mu", "phi", "omega", "alpha", "gamma", "beta", "delta", "skew", "shape")
# Rounding can leave a fit that stopped at a persistence of 1 just under it, with a vast long-run variance.
_MOST_STATIONARY_PERSISTENCE = 1 - 1e-6


@dataclass(frozen=True)
class GarchSettings(MethodSettings):
    """The settings of `fit`.

    Coefficients that are not to be fitted are pairs in `fixed`, such as ("alpha2", 0.05). As options, each has its own
    name.
    """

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
        names: list[str] = []
        for name in super().names():
            if name == "fixed":
                names.extend(COEFFICIENTS)
            else:
                names.append(name)
        return tuple(names)

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "GarchSettings":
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
        if name == "df":
            return options.get("dist") in (None, "t", "skewt")
        return super().suits(name, options)


Settings = GarchSettings  # The released name.


@cache
def _fitting() -> ModuleType:
    """Return the module that fits, which is loaded at the first fit because Numba is slow to load.

    Collecting garbage meanwhile would add a fifth to that time.
    """
    collects = gc.isenabled()
    gc.disable()
    try:
        from ..garch import fitting
    finally:
        if collects:
            gc.enable()
    return fitting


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
    """Return the model that the settings of `fit` describe.

    A `df` with no distribution named means the t, and a fixed `phi2` brings its lag with it.
    """
    lags = set(ar)
    for name in fixed:
        lag = name.removeprefix("phi")
        if name.startswith("phi") and lag.isdigit():
            lags.add(int(lag))
    if mean is not None:
        if "mu" in fixed:
            raise BadInput("give mean or mu, not both")
        fixed["mu"] = mean
    if not dist:
        dist = "t" if "df" in fixed else "normal"
    return Spec(model, dist, p, q, tuple(sorted(lags)), tuple(sorted(fixed.items())))


@cached
def _searched(returns: Floats, spec: Spec) -> tuple[float, ...]:
    """Return the kernel's row of results. It is cached, and not the fit, as plain numbers need no copy."""
    row: tuple[float, ...] = _fitting().search_one(returns, spec)
    return row


def fit_garch(returns: Floats, spec: Spec) -> Fitted:
    """Return the coefficients of greatest likelihood, in the units of the returns."""
    fitted: Fitted = _fitting().read(_searched(returns, spec), returns, spec)
    return fitted


@checked(GarchSettings)
def fit(returns: Floats, side: int = 1, paths: int = DEFAULT_PATHS, seed: int = 0, **settings: Any) -> Garch:
    """Fit a GARCH model by maximum likelihood, and return the loss of one unit for the next period.

    Parameters
    ----------
    returns : ndarray of shape (periods,)
        Returns or P&L, oldest first, in any unit. A gain is positive. All must be finite.
    side : {1, -1}, default 1
        1 for a long position, and -1 for a short one.
    paths : int, default 100,000
        The number of paths, wherever a forecast of several periods is simulated.
    seed : int, default 0
        The same seed gives the same paths.
    **settings : Any
        The model, and any coefficients that are not to be fitted.

    Returns
    -------
    Garch
        The loss, in the units of `returns`. Its `values` are the coefficients, which describe returns and not losses.
        Its `over(horizon)` is the loss over several periods.

    Other Parameters
    ----------------
    model : {"garch", "gjr", "egarch", "aparch"}, default "garch"
        The model of Bollerslev (1986); of Glosten, Jagannathan and Runkle (1993); of Nelson (1991); or of Ding, Granger
        and Engle (1993). Their coefficients are those of the package arch.
    dist : {"normal", "t", "skewt", "ged"}
        The innovations, which have a variance of 1. The skewed t is Hansen's (1994). The default is the normal, or the
        t if `df` is given.
    p : int from 1 to 10, default 1
        The number of lags of the error.
    q : int from 0 to 10, default 1
        The number of lags of the variance. With none, the model is an ARCH.
    ar : tuple of int, default ()
        The lags of the return on which the mean depends, such as (1, 5).
    df : float, above 2
        Fixes the degrees of freedom of the t or the skewed t.
    mean : float
        Fixes the constant mu, in the units of `returns`.
    mu, phi1, omega, alpha, gamma, beta, delta, skew, shape : float
        Each fixes that coefficient. Later lags are numbered, as in `alpha2`. A fixed `phi2` adds its lag to `ar`.

    Raises
    ------
    BadInput
        If a fixed coefficient is not one of the model's, or if both `mean` and `mu` are given.
    NoAnswer
        If there are fewer than 100 returns beyond the longest lag in `ar`, if they do not vary, or if the likelihood
        has no usable maximum, as when the variance collapses over a run of equal values.

    Notes
    -----
    The plain model is

        return(t)   = mu + sum of phi(k) return(t - k) + error(t)
        variance(t) = omega + sum of alpha(i) error(t - i)^2 + sum of beta(j) variance(t - j)

    and VaR is -side times the next mean, plus the next volatility times the innovation's VaR. So is ES, with the
    innovation's ES. Before the sample, the squared error and the variance are the mean squared error (Fiorentini,
    Calzolari and Panattoni 1996). A persistence of 1 or more gives a warning. A likelihood can have several maxima, and
    no search is sure to find the highest.
    """
    spec = specify(**settings)
    fitted = fit_garch(returns, spec)
    return Garch(np.array(returns, float), spec, fitted.values, side, fitted.next_period, paths, seed)


def fit_windows(
    returns: Floats, window: int, stride: int, count: int, side: int, **settings: Any
) -> Callable[[int], Forecast] | None:
    """Return a function that gives the `fit` of each window by its index, or None if the windows are too short.

    There are `count` windows, which start `stride` periods apart. They are searched on all cores at once.
    """
    require_series(returns)
    require_side(side)
    GarchSettings.of(settings)
    paths = settings.pop("paths", DEFAULT_PATHS)
    seed = settings.pop("seed", 0)
    spec = specify(**settings)
    if window < spec.least_observations:
        return None
    rows = _fitting().search(returns, window, stride, count, spec)

    def forecast(index: int) -> Garch:
        first = index * stride
        sample = returns[first : first + window]
        fitted = _fitting().read(rows[index], sample, spec)
        return Garch(np.array(sample, float), spec, fitted.values, side, fitted.next_period, paths, seed)

    return forecast


def _details(spec: Spec, fitted: Fitted) -> dict[str, float]:
    """Return the figures that follow from the coefficients. One that does not exist is left out."""
    details = {}
    persistence = expected_persistence(spec, fitted.values)
    if persistence < np.inf:
        details["persistence"] = persistence
    if spec.model in ("garch", "gjr") and persistence < _MOST_STATIONARY_PERSISTENCE:
        details["long-run volatility"] = (fitted.values["omega"] / (1 - persistence)) ** 0.5
    next_mean, next_variance = fitted.next_period
    details["next mean"] = next_mean
    details["next volatility"] = next_variance**0.5
    return details


@checked(GarchSettings)
def estimate(returns: Floats, **settings: Any) -> Estimates:
    """Return the coefficients with their standard errors, and tests of the standardised residuals."""
    from ..garch.sample import covariance

    spec = specify(**settings)
    fitted = fit_garch(returns, spec)
    details = _details(spec, fitted)
    residuals = Garch(returns, spec, fitted.values).residuals
    return Estimates(
        parameters={name: fitted.values[name] for name in spec.names},
        covariance=covariance(returns, spec, fitted),
        log_likelihood=fitted.log_likelihood,
        fitted=len(spec.names) - len(spec.fixed),
        count=len(residuals),
        residuals=residuals,
        details=details,
        tests=residual_tests(residuals),
    )


def draws(rules: Rules, assets: int, portfolios: int, paths: int = DEFAULT_PATHS, **settings: Any) -> int:
    """Return the number of values that are simulated. A symmetric model needs none, unless paths are asked for."""
    if rules.own_periods == 1:
        return 0
    spec = Spec(settings.get("model", "garch"), settings.get("dist", "normal"))
    if spec.symmetric and rules.scaling != "simulate":
        return 0
    return paths * rules.own_periods * portfolios


def variance_draws(steps: int, paths: int = DEFAULT_PATHS, model: str = "garch", **settings: Any) -> int:
    """Return the number of values that are simulated for the variances ahead. GARCH and GJR need none."""
    if steps > 1 and model in ("egarch", "aparch"):
        return paths * steps
    return 0
