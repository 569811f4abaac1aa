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
Expansion = tuple[float, Vector, Sequence[Vector]]
WithGradient = Callable[[Floats], tuple[float, Floats]]

# The search ends when a Newton step promises less log-likelihood than this. It then takes that step, which squares the
# error.
LEAST_GAIN = 1e-7


@dataclass(frozen=True)
class Optimum:
    point: list[float]
    value: float
    converged: bool


def _ascent(gradient: Vector, hessian: Sequence[Vector], free: list[int]) -> tuple[list[float], bool]:
    """The Newton step in the free coordinates, and whether the surface is concave there.

    Pivots of the wrong sign are turned over, so the step always climbs.
    """
    size = len(free)
    rows = [[-hessian[i][j] for j in free] + [gradient[i]] for i in free]
    concave = True
    for k, row in enumerate(rows):
        floor = 1e-12 * abs(hessian[free[k]][free[k]]) + 1e-300
        if not row[k] > floor:
            concave = False
            row[k] = max(abs(row[k]), 1e9 * floor, 1e-8)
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
    """`_ascent` written out for three free coordinates, at a fifth of the cost. None unless the surface is concave."""
    (xx, xy, xz), (_, yy, yz), (_, _, zz) = hessian
    gx, gy, gz = gradient
    if not xx < -1e-300:
        return None
    y_on_x, z_on_x = xy / xx, xz / xx
    y_pivot, yz, gy = yy - y_on_x * xy, yz - y_on_x * xz, gy - y_on_x * gx
    if not y_pivot < -1e-12 * abs(yy) - 1e-300:
        return None
    z_on_y = yz / y_pivot
    z_pivot = zz - z_on_x * xz - z_on_y * yz
    if not z_pivot < -1e-12 * abs(zz) - 1e-300:
        return None
    z = (z_on_x * gx + z_on_y * gy - gz) / z_pivot
    y = -gy / y_pivot - z_on_y * z
    return [-gx / xx - y_on_x * y - z_on_x * z, y, z]


def _step_within(
    point: Vector, gradient: Vector, hessian: Sequence[Vector], lower: Vector, upper: Vector
) -> tuple[list[float], bool]:
    """`_ascent`, holding each coordinate that is on a bound and would leave."""
    inside = all(map(lt, lower, point)) and all(map(lt, point, upper))
    if inside and len(point) == 3 and (step := _ascent_in_three(gradient, hessian)):
        return step, True

    def pushed_out(i: int, direction: float) -> bool:
        return (point[i] <= lower[i] and direction <= 0) or (point[i] >= upper[i] and direction >= 0)

    free = [i for i, slope in enumerate(gradient) if not pushed_out(i, slope)]
    step, concave = _ascent(gradient, hessian, free)
    while blocked := [i for i in free if pushed_out(i, step[i])]:
        free = [i for i in free if i not in blocked]
        step, concave = _ascent(gradient, hessian, free)
    return step, concave


def maximise(
    expand: Callable[[list[float]], Expansion], start: Vector, lower: Vector, upper: Vector, reach: float = 1.0
) -> Optimum:
    """Climb from `start`. `expand` gives the value, gradient and Hessian; no step is longer than `reach`."""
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

    for _ in range(200):
        checkpoint()
        step, concave = _step_within(point, gradient, hessian, lower, upper)
        gain = sum(map(mul, gradient, step))
        if gain < (LEAST_GAIN if concave else 1e-10):
            return Optimum(moved(step, 1.0), value + gain / 2, True) if concave else Optimum(point, value, False)
        length = min(1.0, reach / max(map(abs, step)))
        for _ in range(50):
            trial = moved(step, length)
            expansion = expand(trial)
            if expansion[0] > value:
                break
            length /= 3
        else:
            # No step helps. That is a maximum only if what was promised is within the rounding of the likelihood.
            return Optimum(point, value, concave and gain < 1e-5)
        point, (value, gradient, hessian) = trial, expansion
    return Optimum(point, value, False)


def hessian_from_gradient(likelihood: WithGradient, point: Floats, step: float = 1e-6) -> Floats:
    """Central differences of an exact gradient."""
    rows = np.empty((len(point), len(point)))
    for i, move in enumerate(step * np.eye(len(point))):
        checkpoint()
        rows[i] = likelihood(point + move)[1] - likelihood(point - move)[1]
    return (rows + rows.T) / (4 * step)


def hessian_from_values(likelihood: Callable[[Floats], float], point: Floats, steps: Floats) -> Floats:
    """Central second differences."""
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
    """`maximise`, for a likelihood that gives its value (minus infinity where impossible) and gradient."""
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

    with np.errstate(all="ignore"):
        return maximise(expand, start, lower or [-math.inf] * len(start), upper or [math.inf] * len(start))
