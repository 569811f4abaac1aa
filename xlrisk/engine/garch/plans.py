"""A model as the kernel takes it: its orders, the limits of its coefficients, and where to start."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..core.arrays import Floats, Integers
from ..core.errors import BadInput, NoAnswer
from ._kernel.layout import LEAST_OMEGA
from .spec import DISTRIBUTIONS, LEAST_DF, MODELS, Coefficients, Spec

__all__ = ["Plan", "limits_of", "orders_of", "plan_for", "point_of", "rescaled", "starts_of"]

# (alpha, beta) in each region that holds a local maximum on real data. The first three are the usual ones.
_STARTS = ((0.1, 0.87), (0.02, 0.975), (0.15, 0.55), (0.05, 0.9), (0.15, 0.0), (0.0, 0.999), (0.75, 0.2))
_ARCH_STARTS = ((0.3, 0.0), (0.05, 0.0), (0.7, 0.0))
_USUAL_STARTS = 3
_SHAPE_STARTS = {"df": 1 / 0.14, "shape": 1.4, "delta": 1.5}
# A start that is more persistent than this is drawn back, until it uses this share of the room that is left below 1.
_MOST_START_PERSISTENCE = 0.9995
_SHARE_OF_ROOM = 0.95
# A start's omega is found as if its persistence were at least this far below 1, so that omega is not 0.
_LEAST_REVERSION = 1e-3
# Fixed coefficients may pass a limit by this much, as typed decimals can.
_ROUNDING = 1e-9
_GAMMA_LIMITS = {"gjr": (-1.0, 2.0), "egarch": (-2.0, 2.0), "aparch": (-0.9997, 0.9997)}
_LIMITS = {"mu": (-math.inf, math.inf), "skew": (-0.99, 0.99), "shape": (1.01, 50.0), "delta": (0.1, 3.99)}


@dataclass(frozen=True)
class Plan:
    """What the kernel needs to fit a model.

    `table` has the rows named in the kernel's layout. A row of `limits` is a direction, then how far it may go.
    """

    orders: Integers
    table: Floats
    limits: Floats


def orders_of(spec: Spec) -> Integers:
    """Return the model's recursion, density, p and q, then 0 for mu and each autoregressive lag."""
    orders = [MODELS.index(spec.model), DISTRIBUTIONS.index(spec.dist), spec.p, spec.q, 0, *sorted(spec.ar)]
    return np.array(orders, np.int64)  # On Windows, NumPy 1 would choose 32 bits.


def point_of(spec: Spec, values: Coefficients) -> Floats:
    """Return the coefficients as the kernel's point. It has 1/df, in which the likelihood is nearer a parabola."""
    return np.array([1 / values[name] if name == "df" else values[name] for name in spec.names])


def rescaled(spec: Spec, values: Coefficients, factor: float) -> Coefficients:
    """Return the coefficients of the same model for returns multiplied by `factor`."""
    if spec.model == "egarch":
        omega = values["omega"] + (1 - spec.persistence(values)) * 2 * math.log(factor)
    else:
        omega = values["omega"] * factor ** values.get("delta", 2.0)
    return {**values, "mu": values["mu"] * factor, "omega": omega}


def limits_of(spec: Spec, name: str) -> tuple[float, float]:
    """Return the lowest and the highest that a coefficient may be, for returns of unit spread."""
    if spec.model == "egarch":
        if name == "omega":
            return -10.0, 10.0
        if name == "alpha":
            return 0.0, 2.0  # A first lag below 0 makes the filter unstable, and its likelihood erratic.
        if name.startswith("alpha"):
            return -2.0, 2.0
    if name == "omega":
        return LEAST_OMEGA, math.inf
    if name.startswith("gamma"):
        return _GAMMA_LIMITS[spec.model]
    if name.startswith("phi"):
        return -2.0, 2.0
    if name == "df":
        return LEAST_DF, spec.most_df
    return _LIMITS.get(name, (0.0, 1.0))  # The rest are alphas and betas.


def _check_fixed(spec: Spec) -> None:
    for name, value in spec.fixed:
        low, high = limits_of(spec, name)
        if name == "omega" and value < 0 and spec.model != "egarch":
            raise BadInput(f"omega cannot be negative; got {value:g}")
        if name != "omega" and not spec.plain and not low <= value <= high:
            raise BadInput(f"{name} must be from {low:g} to {high:g} in this model; got {value:g}")


def _least_persistent(spec: Spec, values: Coefficients) -> Coefficients:
    """Return the coefficients with each free alpha, gamma and beta as low as it may be."""
    fixed = dict(spec.fixed)
    lowest = dict.fromkeys((*spec.alphas, *spec.gammas, *spec.betas), 0.0)
    if spec.model == "gjr":  # A fall's weight, alpha + gamma, may not be negative.
        for alpha, gamma in zip(spec.alphas, spec.gammas, strict=True):
            lowest[alpha] = max(-fixed.get(gamma, 0.0), 0.0)
            lowest[gamma] = -fixed.get(alpha, 0.0)
    return values | lowest | fixed


def _require_feasible(spec: Spec, least: Coefficients) -> None:
    """Refuse fixed coefficients that break a limit even at the `least` persistent values of the free ones."""
    explosive = spec.persistence(least) > 1 + _ROUNDING
    can_be_negative = False
    if spec.model == "gjr":
        fall_weights = [least[alpha] + least[gamma] for alpha, gamma in zip(spec.alphas, spec.gammas, strict=True)]
        can_be_negative = min(fall_weights) < -_ROUNDING
    if explosive or can_be_negative:
        error = BadInput if len(spec.fixed) == len(spec.names) else NoAnswer
        raise error("the fixed coefficients are explosive or allow a negative variance: their sum must be at most 1")


def _allowed(spec: Spec, values: Coefficients) -> Coefficients:
    """Return a start with the fixed coefficients in it, and the free ones drawn back until it is stationary."""
    least = _least_persistent(spec, values)
    _require_feasible(spec, least)
    values = values | dict(spec.fixed)
    if spec.model == "gjr":
        values |= {name: max(values[name], least[name]) for name in spec.alphas}
    least_persistence = spec.persistence(least)
    persistence = spec.persistence(values)
    if persistence > max(least_persistence, _MOST_START_PERSISTENCE):
        share = _SHARE_OF_ROOM * max(1 - least_persistence, 0.0) / (persistence - least_persistence)
        values = {name: least[name] + share * (value - least[name]) for name, value in values.items()}
    return values


def _over_lags(total: float, names: tuple[str, ...], lag: int | None) -> Coefficients:
    """Return `total` shared among the lags, or all on one of them, counted from 0 and at most the last."""
    if lag is None or not names:
        return {name: total / len(names) for name in names}
    return {names[min(lag, len(names) - 1)]: total}


def _start(spec: Spec, reaction: float, memory: float, beta_lag: int | None) -> Coefficients:
    """Return the start that is like a GARCH(1,1) whose alpha is `reaction` and whose beta is `memory`.

    With a `beta_lag`, all of beta is on that lag and all of alpha on the first. Otherwise both are shared.
    """
    if spec.model == "egarch":  # Its beta is the whole persistence.
        alpha = 2 * reaction
        beta = reaction + memory
    else:
        alpha = reaction
        beta = memory
    alpha_lag = None if beta_lag is None else 0
    values = {name: _SHAPE_STARTS.get(name, 0.0) for name in spec.names}
    values |= _over_lags(alpha, spec.alphas, alpha_lag)
    values |= _over_lags(beta, spec.betas, beta_lag)
    values = _allowed(spec, values)

    # With no reaction, the variance can only drift, so it starts with somewhere to go.
    long_run_variance = 1.0 if reaction else 0.5
    long_run_level = math.log(long_run_variance) if spec.model == "egarch" else long_run_variance
    reversion = max(1 - spec.persistence(values), _LEAST_REVERSION)
    return values | {"omega": reversion * long_run_level}


def starts_of(spec: Spec) -> list[Coefficients]:
    """Return the points from which to search, for returns of unit spread and no mean."""
    pairs = _STARTS if spec.q else _ARCH_STARTS
    starts = [_start(spec, reaction, memory, None) for reaction, memory in pairs]
    lags = max(spec.p, spec.q)
    if lags > 1:
        for reaction, memory in pairs[:_USUAL_STARTS]:
            starts.append(_start(spec, reaction, memory, 0))
            starts.append(_start(spec, reaction, memory, lags - 1))
    return starts


def _limits(spec: Spec, lower: Floats, upper: Floats) -> Floats:
    """Return the linear limits on the free coefficients. Each row is a unit direction, then how far it may go."""
    names = spec.names
    axes = np.eye(len(names))
    persistence = np.array([spec.persistence(dict(zip(names, axis, strict=True))) for axis in axes.tolist()])
    limits = [*zip(-axes, -lower, strict=True), *zip(axes, upper, strict=True), (persistence, 1.0)]
    if spec.model == "gjr":  # A fall's weight may not be negative.
        for alpha, gamma in zip(spec.alphas, spec.gammas, strict=True):
            limits.append((-axes[names.index(alpha)] - axes[names.index(gamma)], 0.0))

    fixed = dict(spec.fixed)
    held = np.array([fixed.get(name, 0.0) for name in names])
    is_free = [name not in fixed for name in names]
    rows = []
    for direction, reach in limits:
        free_direction = direction * is_free
        length = np.linalg.norm(free_direction)
        if math.isfinite(reach) and length:
            rows.append(np.append(free_direction, reach - direction @ held) / length)
    return np.array(rows).reshape(-1, len(names) + 1)


@lru_cache(maxsize=64)
def plan_for(spec: Spec) -> Plan:
    """Return a model's plan. Fixed coefficients that it cannot have are refused."""
    _check_fixed(spec)
    at_lowest = point_of(spec, {name: limits_of(spec, name)[0] for name in spec.names})
    at_highest = point_of(spec, {name: limits_of(spec, name)[1] for name in spec.names})
    # A point has 1/df, whose limits are the other way round.
    lower = np.minimum(at_lowest, at_highest)
    upper = np.maximum(at_lowest, at_highest)
    held = point_of(spec, dict.fromkeys(spec.names, math.nan) | dict(spec.fixed))
    starts = [point_of(spec, values) for values in starts_of(spec)]
    return Plan(orders_of(spec), np.array([lower, upper, held, *starts]), _limits(spec, lower, upper))
