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
_SHAPE_STARTS = {"df": 1 / 0.14, "shape": 1.4, "delta": 1.5}


@dataclass(frozen=True)
class Plan:
    """`table` has the rows named in the kernel's layout. A row of `limits` is a direction, then how far it may go."""

    orders: Integers
    table: Floats
    limits: Floats


def orders_of(spec: Spec) -> Integers:
    orders = [MODELS.index(spec.model), DISTRIBUTIONS.index(spec.dist), spec.p, spec.q, 0, *sorted(spec.ar)]
    return np.array(orders, np.int64)  # On Windows, NumPy 1 would choose 32 bits.


def point_of(spec: Spec, values: Coefficients) -> Floats:
    """The likelihood is nearer a parabola in 1/df than in df."""
    return np.array([1 / values[name] if name == "df" else values[name] for name in spec.names])


def rescaled(spec: Spec, values: Coefficients, factor: float) -> Coefficients:
    """The coefficients of the same model for returns multiplied by `factor`."""
    if spec.model == "egarch":
        omega = values["omega"] + (1 - spec.persistence(values)) * 2 * math.log(factor)
    else:
        omega = values["omega"] * factor ** values.get("delta", 2.0)
    return {**values, "mu": values["mu"] * factor, "omega": omega}


def limits_of(spec: Spec, name: str) -> tuple[float, float]:
    """For returns of unit spread."""
    if name == "omega":
        return (-10.0, 10.0) if spec.model == "egarch" else (LEAST_OMEGA, math.inf)
    if name.startswith("gamma"):
        return {"gjr": (-1.0, 2.0), "egarch": (-2.0, 2.0), "aparch": (-0.9997, 0.9997)}[spec.model]
    if name.startswith("alpha") and spec.model == "egarch":
        # A first lag below 0 makes the filter unstable, and its likelihood erratic.
        return (0.0 if name == "alpha" else -2.0), 2.0
    if name.startswith("phi"):
        return -2.0, 2.0
    others = {"df": (LEAST_DF, spec.most_df), "skew": (-0.99, 0.99), "shape": (1.01, 50.0), "delta": (0.1, 3.99)}
    return (-math.inf, math.inf) if name == "mu" else others.get(name, (0.0, 1.0))


def _check_fixed(spec: Spec) -> None:
    for name, value in spec.fixed:
        low, high = limits_of(spec, name)
        if name == "omega" and value < 0 and spec.model != "egarch":
            raise BadInput(f"omega cannot be negative; got {value:g}")
        if name != "omega" and not spec.plain and not low <= value <= high:
            raise BadInput(f"{name} must be from {low:g} to {high:g} in this model; got {value:g}")


def _least_persistent(spec: Spec, values: Coefficients) -> Coefficients:
    """With each free alpha, gamma and beta as low as it may be. In GJR, alpha + gamma is not negative."""
    fixed, lowest = dict(spec.fixed), dict.fromkeys((*spec.alphas, *spec.gammas, *spec.betas), 0.0)
    if spec.model == "gjr":
        for alpha, gamma in zip(spec.alphas, spec.gammas, strict=True):
            lowest[alpha], lowest[gamma] = max(-fixed.get(gamma, 0.0), 0.0), -fixed.get(alpha, 0.0)
    return values | lowest | fixed


def _allowed(spec: Spec, values: Coefficients) -> Coefficients:
    """A start, with the fixed coefficients in it, and the free ones drawn back until it is stationary."""
    least = _least_persistent(spec, values)
    values = values | dict(spec.fixed)
    if spec.model == "gjr":
        values |= {name: max(values[name], least[name]) for name in spec.alphas}
    low, high = spec.persistence(least), spec.persistence(values)
    falls = (least[alpha] + least[gamma] for alpha, gamma in zip(spec.alphas, spec.gammas, strict=False))
    if low > 1 + 1e-9 or (spec.model == "gjr" and min(falls) < -1e-9):
        error = BadInput if len(spec.fixed) == len(spec.names) else NoAnswer
        raise error("the fixed coefficients are explosive or allow a negative variance: their sum must be at most 1")
    if high > max(low, 0.9995):
        share = 0.95 * max(1 - low, 0.0) / (high - low)
        values = {name: least[name] + share * (value - least[name]) for name, value in values.items()}
    return values


def starts_of(spec: Spec) -> list[Coefficients]:
    """For returns of unit spread and no mean. Over several lags, the weight is shared, or given to one of them."""

    def spread(total: float, names: tuple[str, ...], lag: int | None) -> Coefficients:
        shared = lag is None or not names
        return {name: total / len(names) for name in names} if shared else {names[min(lag or 0, len(names) - 1)]: total}

    pairs, starts = _STARTS if spec.q else _ARCH_STARTS, []
    shapes: list[tuple[tuple[float, float], int | None]] = [(pair, None) for pair in pairs]
    if (lags := max(spec.p, spec.q)) > 1:
        shapes += [(pair, lag) for pair in pairs[:3] for lag in (0, lags - 1)]
    for (reaction, memory), lag in shapes:
        alpha, beta = (2 * reaction, reaction + memory) if spec.model == "egarch" else (reaction, memory)
        values = {name: _SHAPE_STARTS.get(name, 0.0) for name in spec.names}
        values = _allowed(spec, values | spread(alpha, spec.alphas, 0 if lag else lag) | spread(beta, spec.betas, lag))
        rest = max(1 - spec.persistence(values), 1e-3)
        # With no reaction, the variance can only drift, so it starts with somewhere to go.
        long_run = 1.0 if reaction else 0.5
        starts.append(values | {"omega": rest * (math.log(long_run) if spec.model == "egarch" else long_run)})
    return starts


def _limits(spec: Spec, lower: Floats, upper: Floats) -> Floats:
    """The box, stationarity, and in GJR a weight for a fall that is not negative; of the free coefficients only."""
    names, fixed, axes = spec.names, dict(spec.fixed), np.eye(len(spec.names))
    persistence = np.array([spec.persistence(dict(zip(names, axis, strict=True))) for axis in axes.tolist()])
    rows = [*zip(-axes, -lower, strict=True), *zip(axes, upper, strict=True), (persistence, 1.0)]
    if spec.model == "gjr":
        pairs = zip(spec.alphas, spec.gammas, strict=True)
        rows += [(-axes[names.index(alpha)] - axes[names.index(gamma)], 0.0) for alpha, gamma in pairs]
    held, is_free, kept = np.array([fixed.get(name, 0.0) for name in names]), [name not in fixed for name in names], []
    for direction, reach in rows:
        if math.isfinite(reach) and (length := np.linalg.norm(direction * is_free)):
            kept.append(np.append(direction * is_free, reach - direction @ held) / length)
    return np.array(kept).reshape(-1, len(names) + 1)


@lru_cache(maxsize=64)
def plan_for(spec: Spec) -> Plan:
    _check_fixed(spec)
    ends = [point_of(spec, {name: limits_of(spec, name)[end] for name in spec.names}) for end in (0, 1)]
    lower, upper = np.minimum(*ends), np.maximum(*ends)
    held = point_of(spec, dict.fromkeys(spec.names, math.nan) | dict(spec.fixed))
    starts = [point_of(spec, values) for values in starts_of(spec)]
    return Plan(orders_of(spec), np.array([lower, upper, held, *starts]), _limits(spec, lower, upper))
