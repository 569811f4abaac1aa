"""Starts from which a climb may reach another maximum, close to BEST.

A kink that bends upward parts two maxima in the mean. With a delta under 1 the kinks are cusps, and each observation
near the mean may hold a maximum of its own. And APARCH's gamma can stick at its limit, just past a better value.
"""

import math

from ...core.arrays import Floats
from ...core.compiled import lean
from . import likelihood
from .layout import APARCH, BEST, EGARCH, ERRORS, INNOVATIONS, LOWER, POINT, UPPER, KernelModel, Space
from .vectors import copy, dot

# A kind is twice one of these, plus 1 for the side above mu. The last has no sides.
_FURTHER, _BETWEEN_CUSPS, _NEXT, _GAMMA = range(4)
KINDS = 2 * _GAMMA + 1
_VERY_NEAR = 0.02  # In standard errors of the mean.


@lean
def _gap(model: KernelModel, space: Space, side: float, beyond: float) -> float:
    """How far mu must move to this side to meet an observation, once it has moved `beyond` that way."""
    errors, gap = space.work[ERRORS], math.inf
    for t in range(model.length):
        further = side * errors[t] - beyond
        gap = min(gap, further if further > 1e-12 else math.inf)
    return gap


@lean
def _free_gamma(model: KernelModel, points: Floats) -> bool:
    """Moves a gamma that is on its limit inward, and keeps the weight of the news that counts."""
    alpha, gamma, delta = points[POINT, model.alpha], points[POINT, model.gamma], points[POINT, model.delta]
    if delta <= 1 or abs(gamma) < 0.999 or points[LOWER, model.gamma] == points[UPPER, model.gamma]:
        return False
    points[POINT, model.gamma] = 0.85 * gamma
    if model.q == 1 and points[LOWER, model.alpha] < points[UPPER, model.alpha]:
        room = max(1 - points[POINT, model.beta], alpha) if model.p == 1 else alpha
        points[POINT, model.alpha] = min(alpha * (2 / 1.85) ** delta, room)
    return True


@lean
def _best_along(model: KernelModel, space: Space, floor: float, side: float, between: bool) -> bool:
    """Moves mu to the best of the cusps on this side, or of the places between them, until they fall below `floor`.

    The other coefficients are held. Most of what they could win back is in the size of the innovations, so each place
    is credited with what rescaling those would gain.
    """
    point, z = space.points[POINT], space.work[INNOVATIONS, : model.length]
    likelihood.value(model, point, space.work)
    highest, mu, cusp, squares = -math.inf, point[0], point[0], dot(z, z)
    for passed in range(80):
        gap = _gap(model, space, side, side * (cusp - point[0]))
        cusp += side * gap
        point[0] = cusp - side * gap * (0.5 if between else 0.0)
        trial_value = likelihood.value(model, point, space.work)
        credited = trial_value + model.length / 4 * (dot(z, z) / squares - 1) ** 2
        if credited > highest and trial_value > floor:
            highest, mu = credited, point[0]
        if passed and not trial_value > floor:
            break
    point[0] = mu
    return highest > floor


@lean
def covered(model: KernelModel, kind: int) -> float:
    """How near to the best mu a climb of this kind may give up, because the _NEXT kind looks there."""
    return _VERY_NEAR / math.sqrt(model.length) if kind // 2 == _FURTHER and model.recursion == EGARCH else 0.0


@lean
def propose(model: KernelModel, space: Space, top: float, pins: int, kind: int) -> bool:
    """Puts a start of this kind in POINT, if it is worth a climb. `top` is the likelihood at BEST."""
    points, point, place, side = space.points, space.points[POINT], kind // 2, 2.0 * (kind % 2) - 1
    copy(point, points[BEST])
    delta = point[model.delta] if model.recursion == APARCH else 1.0 if model.recursion == EGARCH else 2.0
    if place == _GAMMA:
        return model.recursion == APARCH and _free_gamma(model, points)
    if points[LOWER, 0] == points[UPPER, 0] or (delta >= 1.3 and pins < 2):
        return False
    if place == _NEXT:
        likelihood.fill_errors(model, point, space.work)
        gap = _gap(model, space, side, 0.0)
        point[0] += side * (gap + 0.5 * _gap(model, space, side, gap))
        return gap < (_VERY_NEAR if delta >= 1 else 0.5) / math.sqrt(model.length)
    if delta < 1:
        return _best_along(model, space, top - 0.1 - 4 * (1 - delta) ** 2, side, place == _BETWEEN_CUSPS)
    point[0] += side * 0.2 / math.sqrt(model.length)
    return place == _FURTHER
