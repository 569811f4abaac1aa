"""How much of a shock to the variance is expected to remain a period later.

`Spec.persistence` is the plain sum that a fit holds to at most 1, as arch does. This is the same, except in APARCH and
in GJR with a skewed t, where the news that a period is expected to bring depends on the innovation.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from ..losses.distributions import t_density
from .shapes import ShapedInnovation, ged_unit, hansen_constants

if TYPE_CHECKING:
    from .spec import Coefficients, Spec

__all__ = ["expected_persistence"]

_STEP = 0.05
_SIZES = np.exp(np.arange(-12, 14, _STEP))


def _skewed_sides(power: float, df: float, skew: float) -> tuple[float, float]:
    """By the trapezoid rule in the log of the size."""
    a, b, unit = hansen_constants(df, skew)
    sides = b * np.outer([1, -1], _SIZES) + a
    t = sides / (1 + np.sign(sides) * skew) / unit
    density = b / unit * t_density(0.0, df) * (1 + t * t / df) ** (-(df + 1) / 2)
    rises, falls = (_STEP * density @ _SIZES ** (power + 1)).tolist()
    return rises, falls


def _sides(dist: str, values: "Coefficients", power: float) -> tuple[float, float]:
    """The part of E|z|^power that is in rises, and the part in falls."""
    if dist in ("normal", "ged"):
        shape = values.get("shape", 2.0)
        whole = ged_unit(shape) ** power * math.gamma((power + 1) / shape) / math.gamma(1 / shape)
    elif (df := values["df"]) <= power:
        whole = math.inf
    elif dist == "skewt":
        return _skewed_sides(power, df, values["skew"])
    else:
        ratio = math.exp(math.lgamma((df - power) / 2) - math.lgamma(df / 2))
        whole = (df - 2) ** (power / 2) * math.gamma((power + 1) / 2) / math.sqrt(math.pi) * ratio
    return whole / 2, whole / 2


def expected_persistence(spec: "Spec", values: "Coefficients") -> float:
    total = spec.persistence(values)
    if spec.model == "gjr" and spec.dist == "skewt":
        downside = ShapedInnovation("skewt", (values["df"], values["skew"]), 1).partial_moment(2, 0.0)
        return total + (downside - 0.5) * sum(values[name] for name in spec.gammas)
    if spec.model == "aparch":
        power = values["delta"]
        rises, falls = _sides(spec.dist, values, power)
        for alpha, gamma in zip(spec.alphas, spec.gammas, strict=True):
            news = (1 - values[gamma]) ** power * rises + (1 + values[gamma]) ** power * falls
            total += values[alpha] * (news - 1) if values[alpha] else 0.0
    return total
