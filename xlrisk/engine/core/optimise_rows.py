"""The Newton search of `optimise`, for many likelihoods of three parameters at once.

Each search takes the steps that it would take alone, and so reaches the same maximum.
"""

from collections.abc import Callable, Sequence

import numpy as np

from .arrays import Flags, Floats, Integers
from .optimise import LEAST_GAIN, LEAST_PIVOT, PIVOT_MARGIN, PIVOT_ROUNDING, SHORTENING, TINY
from .progress import checkpoint

__all__ = ["maximise_rows"]

# The value, the gradient and the Hessian, with the likelihoods along the last axis.
Expansions = tuple[Floats, Floats, Floats]

_MOST_TRIALS = 40


def _ascents(gradient: Floats, hessian: Floats) -> tuple[Floats, Flags]:
    """Return each Newton step, and whether its surface is concave. Pivots of the wrong sign are turned over."""
    rows = np.concatenate([-hessian, gradient[:, None]], axis=1)
    concave = np.ones(gradient.shape[1], bool)
    for k in range(3):
        floor = PIVOT_ROUNDING * np.abs(hessian[k, k]) + TINY
        pivot = rows[k, k]
        is_positive = pivot > floor
        concave &= is_positive
        replacement = np.maximum(np.maximum(np.abs(pivot), PIVOT_MARGIN * floor), LEAST_PIVOT)
        rows[k, k] = np.where(is_positive, pivot, replacement)
        for other in range(k + 1, 3):
            rows[other, k + 1 :] -= rows[other, k] / rows[k, k] * rows[k, k + 1 :]
    step = np.zeros_like(gradient)
    for k in (2, 1, 0):
        step[k] = (rows[k, 3] - np.sum(rows[k, k + 1 : 3] * step[k + 1 :], axis=0)) / rows[k, k]
    return step, concave


def maximise_rows(
    expand: Callable[[Integers, Floats], Expansions], start: Floats, lower: Sequence[float], upper: Sequence[float]
) -> tuple[Floats, Floats]:
    """Return the maxima and their values. Both are NaN where a search meets a bound or does not plainly converge.

    `start` has a column for each likelihood. `expand(rows, points)` expands those of them at those points.
    """
    low = np.array(lower)[:, None]
    high = np.array(upper)[:, None]

    def is_inside(points: Floats) -> Flags:
        return np.asarray(np.all((low < points) & (points < high), axis=0))

    count = start.shape[1]
    maxima = np.full_like(start, np.nan)
    values = np.full(count, np.nan)

    # These arrays have an entry for each search that is still going.
    rows = np.arange(count)
    point = start
    step_share = np.ones(count)
    value, gradient, hessian = expand(rows, point)
    for _ in range(_MOST_TRIALS):
        checkpoint()
        step, concave = _ascents(gradient, hessian)
        gain = np.sum(gradient * step, axis=0)
        sound = np.isfinite(value) & is_inside(point)

        peak = point + step
        done = sound & concave & (gain < LEAST_GAIN) & is_inside(peak)
        maxima[:, rows[done]] = peak[:, done]
        values[rows[done]] = (value + gain / 2)[done]

        going = sound & (gain >= LEAST_GAIN)
        if not going.any():
            break
        rows = rows[going]
        step_share = step_share[going]
        point, step, value, gradient, hessian = (part[..., going] for part in (point, step, value, gradient, hessian))

        length = step_share * np.minimum(1.0, 1.0 / np.abs(step).max(axis=0))
        trial = np.clip(point + length * step, low, high)
        trial_value, trial_gradient, trial_hessian = expand(rows, trial)
        better = trial_value > value
        step_share = np.where(better, 1.0, step_share / SHORTENING)
        point = np.where(better, trial, point)
        value = np.where(better, trial_value, value)
        gradient = np.where(better, trial_gradient, gradient)
        hessian = np.where(better, trial_hessian, hessian)
    return maxima, values
