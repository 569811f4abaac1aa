"""Newton's method within bounds, which says whether it reached a maximum.

SciPy's optimisers cost more per step than these likelihoods do, and stop on tolerances that depend on the units.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import lt, mul

import numpy as np

from .arrays import Floats
from .progress import checkpoint

Vector = Sequence[float]
Expansion = tuple[float, Vector, Sequence[Vector]]  # A function's value, gradient and Hessian at a point.
WithGradient = Callable[[Floats], tuple[float, Floats]]

# The search ends when a Newton step promises less log-likelihood than this. It then takes that step, which squares the
# error.
LEAST_GAIN = 1e-7
# Where the surface is not concave, the promise means less, so the search goes on for longer.
_LEAST_GAIN_IF_NOT_CONCAVE = 1e-10
# A promised gain below this may be lost in the rounding of the likelihood.
_GAIN_WITHIN_ROUNDING = 1e-5
_MOST_STEPS = 200
_MOST_SHORTENINGS = 50
# A step that does not climb is divided by this, and tried again.
SHORTENING = 3

# A pivot under this share of its diagonal entry is rounding error. One must also be over TINY, to be divided by.
PIVOT_ROUNDING = 1e-12
TINY = 1e-300
# A pivot that is replaced is made at least this many times that floor, and at least LEAST_PIVOT, to bound the step.
PIVOT_MARGIN = 1e9
LEAST_PIVOT = 1e-8


@dataclass(frozen=True)
class Optimum:
    """Where a search ended, the value there, and whether that is a maximum."""

    point: list[float]
    value: float
    converged: bool


def _ascent(gradient: Vector, hessian: Sequence[Vector], free: list[int]) -> tuple[list[float], bool]:
    """Return the Newton step in the free coordinates, and whether the surface is concave there.

    It is found by Gaussian elimination. Pivots of the wrong sign are turned over, so the step always climbs.
    """
    size = len(free)
    rows = [[-hessian[i][j] for j in free] + [gradient[i]] for i in free]
    concave = True
    for k, row in enumerate(rows):
        floor = PIVOT_ROUNDING * abs(hessian[free[k]][free[k]]) + TINY
        if not row[k] > floor:
            concave = False
            row[k] = max(abs(row[k]), PIVOT_MARGIN * floor, LEAST_PIVOT)
        for other in rows[k + 1 :]:
            factor = other[k] / row[k]
            for j in range(k + 1, size + 1):
                other[j] -= factor * row[j]

    step = [0.0] * len(gradient)
    for k in range(size - 1, -1, -1):
        total = rows[k][size]
        for j in range(k + 1, size):
            total -= rows[k][j] * step[free[j]]
        step[free[k]] = total / rows[k][k]
    return step, concave


def _ascent_in_three(gradient: Vector, hessian: Sequence[Vector]) -> list[float] | None:
    """Return the Newton step in three free coordinates, or None unless the surface is concave.

    This is `_ascent` written out, at a fifth of the cost.
    """
    (xx, xy, xz), (_, yy, yz), (_, _, zz) = hessian
    gx, gy, gz = gradient
    if not xx < -TINY:
        return None

    y_on_x = xy / xx
    z_on_x = xz / xx
    y_pivot = yy - y_on_x * xy
    yz = yz - y_on_x * xz
    gy = gy - y_on_x * gx
    if not y_pivot < -PIVOT_ROUNDING * abs(yy) - TINY:
        return None

    z_on_y = yz / y_pivot
    z_pivot = zz - z_on_x * xz - z_on_y * yz
    if not z_pivot < -PIVOT_ROUNDING * abs(zz) - TINY:
        return None

    z = (z_on_x * gx + z_on_y * gy - gz) / z_pivot
    y = -gy / y_pivot - z_on_y * z
    x = -gx / xx - y_on_x * y - z_on_x * z
    return [x, y, z]


def _step_within(
    point: Vector, gradient: Vector, hessian: Sequence[Vector], lower: Vector, upper: Vector
) -> tuple[list[float], bool]:
    """Return what `_ascent` does, holding each coordinate that is on a bound and would leave."""
    inside = all(map(lt, lower, point)) and all(map(lt, point, upper))
    if inside and len(point) == 3:
        quick_step = _ascent_in_three(gradient, hessian)
        if quick_step is not None:
            return quick_step, True

    def pushed_out(i: int, direction: float) -> bool:
        return (point[i] <= lower[i] and direction <= 0) or (point[i] >= upper[i] and direction >= 0)

    free = [i for i, slope in enumerate(gradient) if not pushed_out(i, slope)]
    while True:
        step, concave = _ascent(gradient, hessian, free)
        blocked = [i for i in free if pushed_out(i, step[i])]
        if not blocked:
            return step, concave
        free = [i for i in free if i not in blocked]


def maximise(
    expand: Callable[[list[float]], Expansion], start: Vector, lower: Vector, upper: Vector, reach: float = 1.0
) -> Optimum:
    """Return the maximum that is reached by climbing from `start`, within the bounds.

    `expand` gives the value, gradient and Hessian at a point. No step moves a coordinate further than `reach`.
    """
    point = list(start)
    value, gradient, hessian = expand(point)
    if not math.isfinite(value):
        return Optimum(point, -math.inf, False)

    def moved(step: Vector, length: float) -> list[float]:
        trial = list(point)
        for i, change in enumerate(step):
            trial[i] += length * change
            if not lower[i] < trial[i] < upper[i]:
                trial[i] = min(max(trial[i], lower[i]), upper[i])
        return trial

    for _ in range(_MOST_STEPS):
        checkpoint()
        step, concave = _step_within(point, gradient, hessian, lower, upper)
        gain = sum(map(mul, gradient, step))
        if concave and gain < LEAST_GAIN:
            return Optimum(moved(step, 1.0), value + gain / 2, True)
        if not concave and gain < _LEAST_GAIN_IF_NOT_CONCAVE:
            return Optimum(point, value, False)

        length = min(1.0, reach / max(map(abs, step)))
        for _ in range(_MOST_SHORTENINGS):
            trial = moved(step, length)
            trial_value, gradient, hessian = expand(trial)
            if trial_value > value:
                break
            length /= SHORTENING
        else:
            # No step helps. That is a maximum only if what was promised is within the rounding of the likelihood.
            return Optimum(point, value, concave and gain < _GAIN_WITHIN_ROUNDING)
        point = trial
        value = trial_value
    return Optimum(point, value, False)


def hessian_from_gradient(likelihood: WithGradient, point: Floats, step: float = 1e-6) -> Floats:
    """Return the Hessian, by central differences of an exact gradient."""
    rows = np.empty((len(point), len(point)))
    for i, move in enumerate(step * np.eye(len(point))):
        checkpoint()
        rows[i] = likelihood(point + move)[1] - likelihood(point - move)[1]
    return (rows + rows.T) / (4 * step)


def hessian_from_values(likelihood: Callable[[Floats], float], point: Floats, steps: Floats) -> Floats:
    """Return the Hessian, by central second differences with a step for each coordinate."""
    moves = np.diag(steps)
    hessian = np.empty_like(moves)
    for i, a in enumerate(moves):
        for j, b in enumerate(moves[: i + 1]):
            along = likelihood(point + a + b) + likelihood(point - a - b)
            across = likelihood(point + a - b) + likelihood(point - a + b)
            hessian[i, j] = hessian[j, i] = (along - across) / (4 * steps[i] * steps[j])
    return hessian


def maximise_with_gradient(
    likelihood: WithGradient, start: Vector, lower: Vector | None = None, upper: Vector | None = None
) -> Optimum:
    """Return the maximum of a likelihood that gives its value (minus infinity where impossible) and its gradient."""
    best = -math.inf

    def expand(point: list[float]) -> Expansion:
        nonlocal best
        value, gradient = likelihood(np.array(point))
        if not value > best:  # The step will be refused, so its Hessian is not needed.
            return -math.inf, [], []
        hessian = hessian_from_gradient(likelihood, np.array(point))
        if not np.isfinite(hessian).all():
            return -math.inf, [], []
        best = value
        return value, gradient.tolist(), hessian.tolist()

    lower = lower or [-math.inf] * len(start)
    upper = upper or [math.inf] * len(start)
    with np.errstate(all="ignore"):
        return maximise(expand, start, lower, upper)
