"""How much of a shock to the variance is expected to remain a period later.

`Spec.persistence` is the plain sum that a fit holds to at most 1, as arch does. This is the same, except in APARCH and
in GJR with a skewed t, where the news that a period is expected to bring depends on the innovation.
"""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ..losses.distributions import t_density
from .shapes import ShapedInnovation, ged_unit, hansen_constants

__all__ = ["expected_persistence"]

_STEP = 0.05
_SIZES = np.exp(np.arange(-12, 14, _STEP))


class _Family(Protocol):
    """What is needed of a `Spec`, which itself calls this module."""

    @property
    def model(self) -> str: ...

    @property
    def dist(self) -> str: ...

    @property
    def alphas(self) -> Sequence[str]: ...

    @property
    def gammas(self) -> Sequence[str]: ...

    def persistence(self, values: dict[str, float]) -> float: ...


def _skewed_sides(power: float, df: float, skew: float) -> tuple[float, float]:
    """Return what `_sides` does for the skewed t, by the trapezoid rule in the log of the size."""
    a, b, unit = hansen_constants(df, skew)
    sides = b * np.outer([1, -1], _SIZES) + a
    t = sides / (1 + np.sign(sides) * skew) / unit
    density = b / unit * t_density(0.0, df) * (1 + t * t / df) ** (-(df + 1) / 2)
    rises, falls = (_STEP * density @ _SIZES ** (power + 1)).tolist()
    return rises, falls


def _sides(dist: str, values: dict[str, float], power: float) -> tuple[float, float]:
    """Return the part of E|z|^power that is in rises, and the part that is in falls."""
    if dist in ("normal", "ged"):
        shape = values.get("shape", 2.0)
        moment = ged_unit(shape) ** power * math.gamma((power + 1) / shape) / math.gamma(1 / shape)
        return moment / 2, moment / 2
    df = values["df"]
    if df <= power:
        return math.inf, math.inf
    if dist == "skewt":
        return _skewed_sides(power, df, values["skew"])
    ratio = math.exp(math.lgamma((df - power) / 2) - math.lgamma(df / 2))
    moment = (df - 2) ** (power / 2) * math.gamma((power + 1) / 2) / math.sqrt(math.pi) * ratio
    return moment / 2, moment / 2


def expected_persistence(spec: _Family, values: dict[str, float]) -> float:
    """Return the share of a shock to the model's level that is expected to remain a period later."""
    total = spec.persistence(values)
    if spec.model == "gjr" and spec.dist == "skewt":
        downside = ShapedInnovation("skewt", (values["df"], values["skew"]), 1).partial_moment(2, 0.0)
        return total + (downside - 0.5) * sum(values[name] for name in spec.gammas)
    if spec.model == "aparch":
        power = values["delta"]
        rises, falls = _sides(spec.dist, values, power)
        for alpha, gamma in zip(spec.alphas, spec.gammas, strict=True):
            news = (1 - values[gamma]) ** power * rises + (1 + values[gamma]) ** power * falls
            if values[alpha]:  # The news may be infinite, and 0 times that is NaN.
                total += values[alpha] * (news - 1)
    return total
