"""From one start to a maximum.

Where the likelihood has kinks, the maximum may lie on one: the mean then passes exactly through an observation. A step
that a kink spoils is cut short there, and that error is pinned at 0 while the other coefficients converge.
"""

import math

from ...core.arrays import Floats
from ...core.compiled import inlined, lean
from . import likelihood, newton
from .layout import (
    BEST,
    EGARCH,
    ERRORS,
    GJR,
    GRADIENT,
    HALT,
    LOWER,
    POINT,
    SLOPES,
    STEP,
    TRIAL,
    UPPER,
    KernelModel,
    Space,
)
from .vectors import copy, fill


@lean
def character(model: KernelModel, point: Floats) -> tuple[float, float]:
    """How strongly the variance reacts to news, and how much of itself it keeps: alpha and beta, in GARCH(1,1)."""
    reaction, memory = point[model.alpha], point[model.beta] if model.q else 0.0
    if model.recursion == GJR:
        reaction += point[model.gamma] / 2
    elif model.recursion == EGARCH:
        reaction = math.hypot(reaction, point[model.gamma]) / 2
        memory -= reaction
    return reaction, memory


@lean
def _move(points: Floats, length: float) -> None:
    for k in range(points.shape[1]):
        moved = points[POINT, k] + length * points[STEP, k]
        if moved < points[LOWER, k] + newton.TIGHT:
            moved = points[LOWER, k]
        points[TRIAL, k] = points[UPPER, k] if moved > points[UPPER, k] - newton.TIGHT else moved


@lean
def _first_kink(model: KernelModel, work: Floats, step: Floats) -> tuple[float, int]:
    """How far along the step an error first reaches 0, and which."""
    nearest, period = math.inf, -1
    for t in range(model.length):
        rate = 0.0
        for m in range(model.means):
            rate += step[m] * work[SLOPES + model.shape + m, t]
        if abs(rate) > 1e-13 and 0 <= work[ERRORS, t] / rate < nearest:
            nearest, period = work[ERRORS, t] / rate, t
    return nearest, period


@lean
def _off_the_kink(model: KernelModel, space: Space, value: float) -> float:
    """The likelihood with mu a little to one side, if that is above `value`. The point is left in TRIAL."""
    points, trial_value = space.points, -math.inf
    for side in (-1.0, 1.0):
        if points[LOWER, 0] < points[UPPER, 0] and not trial_value > value + 1e-10:
            copy(points[TRIAL], points[POINT])
            points[TRIAL, 0] += side * 1e-6
            trial_value = likelihood.value(model, points[TRIAL], space.work)
    return trial_value


@lean
def _hold(model: KernelModel, points: Floats, basis: Floats) -> int:
    """Begins the basis with each coefficient that is held, and counts them."""
    held = 0
    for k in range(model.size):
        if points[LOWER, k] == points[UPPER, k]:
            fill(basis[held], 0.0)
            basis[held, k], held = 1.0, held + 1
    return held


@lean
def _advance(model: KernelModel, space: Space, value: float, gain: float, length: float) -> tuple[float, int]:
    """Moves POINT as far along the step as helps. Gives the likelihood there, or NaN if nothing helps; and the period
    of the kink that it stopped on, or -1."""
    points, kinked, kink, period = space.points, likelihood.has_kinks(model), math.inf, -1
    for k in range(model.means, model.size):
        length = min(length, 0.5 * max(abs(points[POINT, k]), 1.0) / (abs(points[STEP, k]) + 1e-300))
    if kinked:
        kink, period = _first_kink(model, space.work, points[STEP])
    for attempt in range(30):
        to_kink = kink < 3 * length and attempt >= (1 if gain < 0.1 else 3)
        _move(points, kink if to_kink else length)
        trial_value = likelihood.value(model, points[TRIAL], space.work)
        # Steps that hop from side to side of a kink gain a little each time, so there a little is not enough.
        if trial_value > value - 1e-11 + (0.1 * length * gain if kinked and not to_kink else 0.0):
            copy(points[POINT], points[TRIAL])
            return trial_value, period if to_kink else -1
        length, kink = (min(length, kink / 3), math.inf) if to_kink else (length / 3, kink)
    return math.nan, -1


@lean
def _pin(model: KernelModel, space: Space, period: int, rank: int) -> int:
    """Holds a period's error from now on. Gives the basis's new rank."""
    direction = space.points[STEP]
    for k in range(model.size):
        direction[k] = space.work[SLOPES + model.shape + k, period] if k < model.means else 0.0
    return newton.extend(space.matrices[2], rank, direction)


@lean
def _pin_at_start(model: KernelModel, space: Space, rank: int) -> int:
    """A climb that starts on a kink is meant to try it."""
    for t in range(model.length if likelihood.has_kinks(model) else 0):
        if space.work[ERRORS, t] == 0:
            return _pin(model, space, t, rank)
    return rank


@lean
def _hold_mean(model: KernelModel, space: Space, rank: int) -> int:
    """For a likelihood too jagged in the mean to be climbed further that way."""
    direction = space.points[STEP]
    for m in range(model.means):
        fill(direction, 0.0)
        direction[m] = 1.0
        rank = newton.extend(space.matrices[2], rank, direction)
    return rank


@lean
def _is_near_best(model: KernelModel, points: Floats, share: float, reach: float) -> bool:
    if not abs(points[POINT, 0] - points[BEST, 0]) < reach:
        return False
    reaction, memory = character(model, points[POINT])
    known_reaction, known_memory = character(model, points[BEST])
    return abs(reaction - known_reaction) <= share * known_reaction and abs(memory - known_memory) < share * (
        1 - known_memory
    )


@inlined
def climb(
    model: KernelModel, limits: Floats, space: Space, to_beat: float, share: float, reach: float
) -> tuple[float, bool, int]:
    """Moves POINT to the nearest maximum. Gives the likelihood there, whether it converged, and the errors pinned.

    BEST is a maximum already found, whose likelihood is `to_beat`. While below that, the climb gives up on coming
    within a `share` of its variance's coefficients, and within `reach` of its mu.
    """
    points, hessian, system, basis = space.points, space.matrices[0], space.matrices[1], space.matrices[2]
    point, gradient, step = points[POINT], points[GRADIENT], points[STEP]
    held = _hold(model, points, basis)
    value, converged = likelihood.value(model, point, space.work), False
    rank = _pin_at_start(model, space, held)
    may_hold_mean, stalled = likelihood.has_kinks(model), False
    for steps in range(300):
        if may_hold_mean and (stalled or steps == 100):
            held = rank = _hold_mean(model, space, rank)
            may_hold_mean, value = False, likelihood.value(model, point, space.work)
        likelihood.derivatives(model, point, space.work, gradient, hessian)
        if held == model.size or value == -math.inf:
            converged = value > -math.inf
            break
        concave, room = newton.ascent(point, gradient, hessian, limits, basis, rank, system, space.by_limit, step)
        gain, length = newton.inner(gradient, step), min(room, 1.0)
        if gain < (1e-7 if concave and not likelihood.has_kinks(model) else 1e-10):
            trial_value = _off_the_kink(model, space, value) if rank > held else value
            converged = not trial_value > value + 1e-10
            if converged:
                _move(points, length if concave else 0.0)
                value += 0.5 * gain
            else:
                value, rank = trial_value, held
            copy(point, points[TRIAL])
        else:
            trial_value, period = _advance(model, space, value, gain, length)
            stalled = math.isnan(trial_value)
            if stalled and not may_hold_mean:
                converged = gain < 1e-5
                break
            value = value if stalled else trial_value
            if period >= 0:
                rank = _pin(model, space, period, rank)
        if converged or points[HALT, 0] or (value < to_beat and _is_near_best(model, points, share, reach)):
            break
    return value, converged, rank - held
