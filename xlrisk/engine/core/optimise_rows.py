"""The Newton search of `optimise`, for many likelihoods of three parameters at once.

Each search takes the steps that it would take alone, and so reaches the same maximum.
"""

from collections.abc import Callable, Sequence

import numpy as np

from .arrays import Flags, Floats, Integers
from .optimise import LEAST_GAIN
from .progress import checkpoint

__all__ = ["maximise_rows"]

# The value, the gradient and the Hessian, with the likelihoods along the last axis.
Expansions = tuple[Floats, Floats, Floats]

_MOST_TRIALS = 40


def _ascents(gradient: Floats, hessian: Floats) -> tuple[Floats, Flags]:
    """Each Newton step, and whether its surface is concave. Pivots of the wrong sign are turned over."""
    rows = np.concatenate([-hessian, gradient[:, None]], axis=1)
    concave = np.ones(gradient.shape[1], bool)
    for k in range(3):
        floor, pivot = 1e-12 * np.abs(hessian[k, k]) + 1e-300, rows[k, k]
        concave &= pivot > floor
        rows[k, k] = np.where(pivot > floor, pivot, np.maximum(np.maximum(np.abs(pivot), 1e9 * floor), 1e-8))
        for other in range(k + 1, 3):
            rows[other, k + 1 :] -= rows[other, k] / rows[k, k] * rows[k, k + 1 :]
    step = np.zeros_like(gradient)
    for k in (2, 1, 0):
        step[k] = (rows[k, 3] - np.sum(rows[k, k + 1 : 3] * step[k + 1 :], axis=0)) / rows[k, k]
    return step, concave


def maximise_rows(
    expand: Callable[[Integers, Floats], Expansions], start: Floats, lower: Sequence[float], upper: Sequence[float]
) -> tuple[Floats, Floats]:
    """The maxima and their values. Both are NaN where a search meets a bound or does not plainly converge.

    `start` has a column for each likelihood. `expand(rows, points)` expands those of them at those points.
    """
    low, high = np.array(lower)[:, None], np.array(upper)[:, None]
    maxima, values = np.full_like(start, np.nan), np.full(start.shape[1], np.nan)
    rows, point, shrink = np.arange(start.shape[1]), start, np.ones(start.shape[1])
    value, gradient, hessian = expand(rows, point)
    for _ in range(_MOST_TRIALS):
        checkpoint()
        step, concave = _ascents(gradient, hessian)
        gain = np.sum(gradient * step, axis=0)
        sound = np.isfinite(value) & np.all((low < point) & (point < high), axis=0)
        last = point + step
        done = sound & concave & (gain < LEAST_GAIN) & np.all((low < last) & (last < high), axis=0)
        maxima[:, rows[done]], values[rows[done]] = last[:, done], (value + gain / 2)[done]
        going = sound & (gain >= LEAST_GAIN)
        if not going.any():
            break
        rows, shrink = rows[going], shrink[going]
        point, step, value, gradient, hessian = (part[..., going] for part in (point, step, value, gradient, hessian))
        trial = np.clip(point + shrink * np.minimum(1.0, 1.0 / np.abs(step).max(axis=0)) * step, low, high)
        tried = expand(rows, trial)
        better = tried[0] > value
        shrink = np.where(better, 1.0, shrink / 3)
        point, value, gradient, hessian = (
            np.where(better, new, old)
            for new, old in zip((trial, *tried), (point, value, gradient, hessian), strict=True)
        )
    return maxima, values
