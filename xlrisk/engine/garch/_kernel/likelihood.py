"""The log-likelihood of any recursion with any density, and its exact gradient and Hessian.

The levels' first derivatives are carried forward. Their second derivatives all follow that same recursion, so they are
never formed: one backward pass gives the row AHEAD, which weights what enters each period.
"""

import math

from ...core.arrays import Floats, Integers
from ...core.compiled import inlined, lean
from . import densities, exponential, power, presample
from .layout import (
    AHEAD,
    APARCH,
    BY_BOTH,
    BY_ERROR,
    BY_ERRORS,
    BY_LEVEL,
    BY_LEVELS,
    EGARCH,
    ERRORS,
    FIRST,
    GARCH,
    GED,
    INNOVATIONS,
    INVERSE_SD,
    LEVEL,
    MIXED,
    NORMAL,
    RETURNS,
    SCRATCH,
    SD_BY_LEVEL,
    SECOND,
    SKEWED,
    SLOPES,
    KernelModel,
)
from .vectors import add, add_both_ways, add_product, copy, dot, fill, multiply

_ROUNDING = 1e-12


@lean
def model_of(orders: Integers, periods: int, log_unit: float, most_bend: float) -> KernelModel:
    """The model of these `orders`: the recursion, the density, p and q, then 0 for mu and each AR lag, rising."""
    recursion, density, p, q, means = orders[0], orders[1], orders[2], orders[3], len(orders) - 4
    gamma = means + 1 + p
    beta = gamma + (0 if recursion == GARCH else p)
    shape = beta + q + (recursion == APARCH)
    size = shape + (density != NORMAL) + (density == SKEWED)
    count = periods - orders[-1]
    return KernelModel(
        recursion, density, count, means, p, q, means + 1, gamma, beta, beta + q, shape, size, log_unit, most_bend
    )


@lean
def load(model: KernelModel, orders: Integers, returns: Floats, unit: float, work: Floats) -> None:
    skip = orders[-1]
    for m in range(model.means):
        target = work[SLOPES + model.shape + m if m else RETURNS]
        source = returns[skip - orders[4 + m] :]
        for t in range(model.length + (m > 0)):
            target[t] = source[t] / unit
    fill(work[SLOPES + model.shape], 1.0)


@lean
def has_kinks(model: KernelModel) -> bool:
    """Whether the likelihood holds |error|, or a power of it, and so is not smooth where an error is 0."""
    return model.recursion == EGARCH or model.recursion == APARCH or model.density == GED


@lean
def fill_errors(model: KernelModel, point: Floats, work: Floats) -> None:
    errors, returns, mu = work[ERRORS, : model.length], work[RETURNS], point[0]
    for t in range(model.length):
        errors[t] = returns[t] - mu
    for m in range(1, model.means):
        add(errors, -point[m], work[SLOPES + model.shape + m])
    if has_kinks(model):
        for t in range(model.length):
            errors[t] = 0.0 if abs(errors[t]) < _ROUNDING else errors[t]


@lean
def value(model: KernelModel, point: Floats, work: Floats) -> float:
    """Minus infinity where the model breaks down. It fills the rows up to INNOVATIONS."""
    errors, z = work[ERRORS, : model.length], work[INNOVATIONS, : model.length]
    fill_errors(model, point, work)
    fill(work[LEVEL], point[model.means])
    presample.add_to_levels(model, point, work)
    log_sds = exponential.run(model, point, work) if model.recursion == EGARCH else power.run(model, point, work)
    multiply(z, errors, work[INVERSE_SD])
    total = densities.value(model, point, z, work) - log_sds
    return total if math.isfinite(total) else -math.inf


@lean
def _by_period(model: KernelModel, bend: float, work: Floats) -> None:
    """From the density's derivatives in the innovation, to a period's in its level and its error."""
    z, inverse, link, first, second = work[INNOVATIONS], work[INVERSE_SD], work[SD_BY_LEVEL], work[FIRST], work[SECOND]
    by_level, by_levels, by_both = work[BY_LEVEL], work[BY_LEVELS], work[BY_BOTH]
    for t in range(model.length):
        by_log_sd, both = -1 - z[t] * first[t], first[t] + z[t] * second[t]
        by_level[t] = by_log_sd * link[t]
        by_levels[t] = (z[t] * both - bend * by_log_sd) * link[t] * link[t]
        by_both[t] = -inverse[t] * both * link[t]
    by_error, by_errors = work[BY_ERROR], work[BY_ERRORS]
    for t in range(model.length):
        by_error[t] = inverse[t] * first[t]
        by_errors[t] = inverse[t] * inverse[t] * second[t]


@lean
def _sum_first_four(model: KernelModel, work: Floats, gradient: Floats, hessian: Floats) -> None:
    """The sums of `_sum_over_periods` for mu and the next three coefficients, in one pass that stays in registers."""
    by_level, by_error, by_levels, by_both, by_errors = (
        work[BY_LEVEL],
        work[BY_ERROR],
        work[BY_LEVELS],
        work[BY_BOTH],
        work[BY_ERRORS],
    )
    of_m, of_a, of_b, of_c = work[SLOPES], work[SLOPES + 1], work[SLOPES + 2], work[SLOPES + 3]
    gm = ga = gb = gc = mm = ma = mb = mc = aa = ab = ac = bb = bc = cc = 0.0
    for t in range(model.length):
        m, a, b, c, slope, curve = of_m[t], of_a[t], of_b[t], of_c[t], by_level[t], by_levels[t]
        gm, ga, gb, gc = gm + slope * m - by_error[t], ga + slope * a, gb + slope * b, gc + slope * c
        with_m = curve * m - by_both[t]
        mm += (with_m - by_both[t]) * m + by_errors[t]
        ma, mb, mc = ma + with_m * a, mb + with_m * b, mc + with_m * c
        aa, ab, ac = aa + curve * a * a, ab + curve * a * b, ac + curve * a * c
        bb, bc, cc = bb + curve * b * b, bc + curve * b * c, cc + curve * c * c
    gradient[0], gradient[1], gradient[2], gradient[3] = gm, ga, gb, gc
    upper, at = (mm / 2, ma, mb, mc, aa / 2, ab, ac, bb / 2, bc, cc / 2), 0
    for j in range(4):
        for k in range(j, 4):
            add_both_ways(hessian, j, k, upper[at])
            at += 1


@lean
def _sum_over_periods(model: KernelModel, work: Floats, gradient: Floats, hessian: Floats) -> None:
    """The chain rule, given each level's derivatives. An error's derivative is minus its regressor."""
    slopes, regressors, terms = work[SLOPES:], work[SLOPES + model.shape :], work[SCRATCH, : model.length]
    done = 4 if model.means == 1 and model.shape >= 4 else 0
    if done:
        _sum_first_four(model, work, gradient, hessian)
    for j in range(done, model.shape):
        gradient[j] = dot(work[BY_LEVEL, : model.length], slopes[j])
        multiply(terms, work[BY_LEVELS], slopes[j])
        if j < model.means:
            gradient[j] -= dot(work[BY_ERROR, : model.length], regressors[j])
            add_product(terms, -1.0, work[BY_BOTH], regressors[j])
        for k in range(j + 1):
            add_both_ways(hessian, j, k, dot(terms, slopes[k]) / (2 if j == k else 1))
        multiply(terms, work[BY_BOTH], slopes[j])
        if j < model.means:
            add_product(terms, -1.0, work[BY_ERRORS], regressors[j])
        for k in range(min(j + 1, model.means)):
            add_both_ways(hessian, j, k, -dot(terms, regressors[k]) / (2 if j == k else 1))
    z, link = work[INNOVATIONS], work[SD_BY_LEVEL]
    for j in range(model.shape, model.size):
        mixed = work[MIXED + j - model.shape]
        for t in range(model.length):
            terms[t] = mixed[t] * z[t] * link[t]
        for k in range(model.shape):
            add_both_ways(hessian, j, k, -dot(terms, slopes[k]))
        multiply(terms, mixed, work[INVERSE_SD])
        for k in range(model.means):
            add_both_ways(hessian, j, k, -dot(terms, regressors[k]))


@inlined
def derivatives(model: KernelModel, point: Floats, work: Floats, gradient: Floats, hessian: Floats) -> None:
    """At the point that `value` last saw."""
    count = model.length
    for k in range(model.size):
        fill(hessian[k], 0.0)
    densities.slopes(model, point, work[INNOVATIONS, :count], work, gradient, hessian)
    if model.recursion == EGARCH:
        _by_period(model, exponential.link(model, point, work), work)
        exponential.carry_back(model, point, work)
    else:
        _by_period(model, power.link(model, point, work), work)
        power.carry_back(model, point, work)

    for k in range(model.shape):
        fill(work[SLOPES + k], 1.0 if k == model.means else 0.0)
    for lag in range(model.q):
        copy(work[SLOPES + model.beta + lag, lag + 1 : count], work[LEVEL])
    presample.add_derivatives(model, point, work, hessian)
    if model.recursion == EGARCH:
        exponential.add_news(model, point, work, hessian)
    else:
        power.add_news(model, point, work, hessian)
    for lag in range(model.q):
        for k in range(model.shape):
            add_both_ways(hessian, model.beta + lag, k, dot(work[AHEAD, lag + 1 : count], work[SLOPES + k]))
    if model.recursion == APARCH:
        power.add_delta_link(model, point, work, hessian)
    _sum_over_periods(model, work, gradient, hessian)
