"""GARCH(1,1) with normal or t innovations, through the compiled kernel."""

import math

import numpy as np

from ..arrays import Floats, standardise
from ..errors import NoAnswer
from ..estimates import covariance_from
from ..parallel import map_threads
from . import kernel
from .spec import LEAST_DF, LEAST_OBSERVATIONS, MOST_DF, Fitted, Spec, vet

# Short samples often have rival maxima close together, and are cheap to search in full.
_THOROUGH_BELOW = 500
_WINDOWS_PER_TASK = 32


def search(returns: Floats, window: int, stride: int, count: int, spec: Spec) -> list[list[float]]:
    """The kernel's row for each of `count` windows that start `stride` apart."""
    fixed = dict(spec.fixed)
    etas = (1 / fixed["df"],) * 2 if "df" in fixed else (1 / MOST_DF, 1 / LEAST_DF) if spec.dist == "t" else (0.0, 0.0)
    returns, rows, mean = np.array(returns, float), np.zeros((count, 9)), fixed.get("mu", math.nan)

    def task(first: int) -> None:
        out = rows[first : first + _WINDOWS_PER_TASK]
        kernel.fit_windows(returns[first * stride :], window, stride, mean, *etas, window < _THOROUGH_BELOW, out)

    map_threads(task, range(0, count, _WINDOWS_PER_TASK))
    return rows.tolist()


def read(row: list[float], returns: Floats, spec: Spec) -> Fitted:
    mu, omega, alpha, beta, eta, likelihood, converged, following, least = row
    if not converged:
        standardise(returns, LEAST_OBSERVATIONS, "GARCH")
        if least >= 1e-5:
            raise NoAnswer("the GARCH fit did not converge")
    values = {"mu": mu, "omega": omega, "alpha": alpha, "beta": beta}
    limits = {"alpha": alpha <= 0, "beta": beta <= 0}
    if spec.dist == "t":
        values["df"] = 1 / eta
        limits["df"] = not 1 / MOST_DF < eta < 1 / LEAST_DF
    fixed = dict(spec.fixed)
    values.update(fixed)
    bound = frozenset([name for name, stopped in limits.items() if stopped and name not in fixed])
    return vet(spec, Fitted(values, likelihood, (values["mu"], following), bound), least)


def fit(returns: Floats, spec: Spec) -> Fitted:
    return read(search(returns, len(returns), 1, 1, spec)[0], returns, spec)


def covariance(returns: Floats, spec: Spec, fitted: Fitted) -> Floats:
    x, mean, spread = standardise(returns, LEAST_OBSERVATIONS, "GARCH")
    values, size = fitted.values, len(spec.names)
    df = values.get("df", math.inf)
    point = np.array(
        [(values["mu"] - mean) / spread, values["omega"] / spread**2, values["alpha"], values["beta"], 1 / df]
    )
    hessian = np.empty((5, 5))
    kernel.hessian_at(x, point, hessian)
    held = fitted.bound.union(dict(spec.fixed), ["omega"] * bool(point[1] < 2 * kernel.LEAST_OMEGA))
    jacobian = np.diag([spread, spread**2, 1, 1, -df * df][:size])
    return covariance_from(hessian[:size, :size], jacobian, [name not in held for name in spec.names])
