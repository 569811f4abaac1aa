"""Before the first period, the squared error and the variance are the mean squared error at the current mean.

That is the rule of Fiorentini, Calzolari and Panattoni (1996). Half of that error counts as a fall in GJR. In APARCH it
has no sign, and in EGARCH it is no news. So the first levels get a multiple of one number, the start.
"""

import math

from ...core.arrays import Floats
from ...core.compiled import lean
from .layout import AHEAD, APARCH, EGARCH, ERRORS, GJR, LEVEL, SLOPES, KernelModel
from .vectors import add_both_ways, dot


@lean
def _share(model: KernelModel, k: int) -> tuple[float, int]:
    """What an alpha, gamma or beta multiplies the start by, and in how many periods."""
    if k >= model.beta:
        return 1.0, k - model.beta + 1
    if k >= model.gamma:
        return 0.5 if model.recursion == GJR else 0.0, k - model.gamma + 1
    return 0.0 if model.recursion == EGARCH else 1.0, k - model.alpha + 1


@lean
def _start(model: KernelModel, point: Floats, square: float) -> tuple[float, float, float, float, float, float]:
    """The start, then its derivatives in s = ln(square) and delta: s, ss, delta, s delta, and delta twice."""
    if model.recursion == EGARCH:
        return math.log(square) + 2 * model.log_unit, 1.0, 0.0, 0.0, 0.0, 0.0
    if model.recursion != APARCH:
        return square, square, square, 0.0, 0.0, 0.0
    half, log_sd = point[model.delta] / 2, math.log(square) / 2 + model.log_unit
    start = math.exp(2 * half * log_sd)
    return start, half * start, half**2 * start, log_sd * start, (0.5 + half * log_sd) * start, log_sd**2 * start


@lean
def add_to_levels(model: KernelModel, point: Floats, work: Floats) -> None:
    errors = work[ERRORS, : model.length]
    start = _start(model, point, dot(errors, errors) / model.length)[0]
    for k in range(model.alpha, model.delta):
        share, periods = _share(model, k)
        for t in range(periods):
            work[LEVEL, t] += share * point[k] * start


@lean
def add_derivatives(model: KernelModel, point: Floats, work: Floats, hessian: Floats) -> None:
    """Adds to the levels' derivatives before they are carried on, and to the Hessian."""
    errors, regressors = work[ERRORS, : model.length], work[SLOPES + model.shape :]
    total = dot(errors, errors)
    start, by_s, by_ss, by_delta, by_s_delta, by_deltas = _start(model, point, total / model.length)
    has_delta, reach = model.recursion == APARCH, 0.0
    for k in range(model.alpha, model.delta):
        share, periods = _share(model, k)
        for t in range(periods):
            reach += share * point[k] * work[AHEAD, t]
            work[SLOPES + k, t] += share * start
            if has_delta:
                work[SLOPES + model.delta, t] += share * point[k] * by_delta
                add_both_ways(hessian, k, model.delta, share * by_delta * work[AHEAD, t])
    if has_delta:
        hessian[model.delta, model.delta] += reach * by_deltas
    for m in range(model.means):
        s_by_m = -2 * dot(errors, regressors[m]) / total
        for k in range(model.alpha, model.delta):
            share, periods = _share(model, k)
            for t in range(periods):
                work[SLOPES + m, t] += share * point[k] * by_s * s_by_m
                add_both_ways(hessian, k, m, share * by_s * s_by_m * work[AHEAD, t])
        for other in range(model.means):
            s_by_other = s_by_m if other == m else -2 * dot(errors, regressors[other]) / total
            together = 2 * dot(regressors[m, : model.length], regressors[other]) / total
            hessian[m, other] += reach * (by_s * together + (by_ss - by_s) * s_by_m * s_by_other)
        if has_delta:
            add_both_ways(hessian, m, model.delta, reach * by_s_delta * s_by_m)
