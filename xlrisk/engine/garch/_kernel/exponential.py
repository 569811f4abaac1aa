"""EGARCH: level = omega + alpha (|z| - sqrt(2/pi)) + gamma z + beta level, over the lags.

The level is the log variance. The innovation z depends on it, so each period passes a change on by a factor of its own.
"""

import math

from ...core.arrays import Floats
from ...core.compiled import in_order, lean
from .layout import (
    AHEAD,
    BY_BOTH,
    BY_LEVEL,
    BY_LEVELS,
    ERRORS,
    INNOVATIONS,
    INVERSE_SD,
    LEVEL,
    SCRATCH,
    SD_BY_LEVEL,
    SIZES,
    SLOPES,
    KernelModel,
)
from .vectors import add_both_ways, add_product, copy, dot, fill

_MEAN_SIZE = math.sqrt(2 / math.pi)
_REACH = math.log(1e10)  # A variance further than this from the sample's is held there.


@in_order
def run(model: KernelModel, point: Floats, work: Floats) -> float:
    """Completes the levels and fills INVERSE_SD. Gives the sum of the log volatilities."""
    count, errors, level, inverse = model.length, work[ERRORS], work[LEVEL], work[INVERSE_SD]
    alpha, gamma, beta = point[model.alpha], point[model.gamma], point[model.beta] if model.q else 0.0
    centre, total, passed = 2 * model.log_unit, 0.0, 0.0
    for t in range(count + 1):
        now = level[t] + passed
        if not abs(now - centre) < _REACH:
            now = centre + math.copysign(_REACH, now - centre)
        level[t] = now
        inverse[t] = math.exp(model.log_unit - 0.5 * now)
        if t == count:
            break
        total += 0.5 * now - model.log_unit
        passed = beta * now - alpha * _MEAN_SIZE + (alpha * abs(errors[t]) + gamma * errors[t]) * inverse[t]
        for lag in range(1, min(model.p, count - t)):
            z = errors[t] * inverse[t]
            level[t + 1 + lag] += point[model.alpha + lag] * (abs(z) - _MEAN_SIZE) + point[model.gamma + lag] * z
        for lag in range(1, min(model.q, count - t)):
            level[t + 1 + lag] += point[model.beta + lag] * now
    return total


@lean
def _passed_on(model: KernelModel, point: Floats, lag: int, z: float) -> float:
    """The derivative of a level in the one that is lag + 1 periods earlier."""
    news = point[model.alpha + lag] * abs(z) + point[model.gamma + lag] * z if lag < model.p else 0.0
    return (point[model.beta + lag] if lag < model.q else 0.0) - 0.5 * news


@lean
def link(model: KernelModel, point: Floats, work: Floats) -> float:
    """Fills SD_BY_LEVEL, which is constant here. The row SIZES gets `_passed_on` at the first lag."""
    fill(work[SD_BY_LEVEL], 0.5)
    factors, z = work[SIZES], work[INNOVATIONS]
    for t in range(model.length):
        factors[t] = _passed_on(model, point, 0, z[t])
    return 0.0


@in_order
def carry_back(model: KernelModel, point: Floats, work: Floats) -> None:
    count, ahead, factors, last = model.length, work[AHEAD], work[SIZES], 0.0
    copy(ahead[:count], work[BY_LEVEL])
    for t in range(count - 1, -1, -1):
        for lag in range(1, min(max(model.p, model.q), count - 1 - t)):
            ahead[t] += _passed_on(model, point, lag, work[INNOVATIONS, t]) * ahead[t + 1 + lag]
        last = ahead[t] = ahead[t] + factors[t] * last


@in_order
def _carry_five(count: int, factors: Floats, rows: Floats) -> None:
    """Does what `_carry` does with one lag, to five rows at once, so that none waits for its own last step."""
    a, b, c, d, e = rows[0, 1:], rows[1, 1:], rows[2, 1:], rows[3, 1:], rows[4, 1:]
    last_a, last_b, last_c, last_d, last_e = rows[0, 0], rows[1, 0], rows[2, 0], rows[3, 0], rows[4, 0]
    for t in range(count - 1):
        factor = factors[t]
        last_a, last_b, last_c = a[t] + factor * last_a, b[t] + factor * last_b, c[t] + factor * last_c
        last_d, last_e = d[t] + factor * last_d, e[t] + factor * last_e
        a[t], b[t], c[t], d[t], e[t] = last_a, last_b, last_c, last_d, last_e


@in_order
def _carry(model: KernelModel, point: Floats, work: Floats, row: Floats) -> None:
    factors, lags, last = work[SIZES], max(model.p, model.q), row[0]
    if lags == 1:
        later = row[1:]
        for t in range(model.length - 1):
            last = later[t] = later[t] + factors[t] * last
        return
    for t in range(model.length - 1):
        for lag in range(min(lags, model.length - 1 - t)):
            row[t + 1 + lag] += _passed_on(model, point, lag, work[INNOVATIONS, t]) * row[t]


@lean
def add_news(model: KernelModel, point: Floats, work: Floats, hessian: Floats) -> None:
    """Adds what the errors bring to the levels' derivatives and to the Hessian, and carries those derivatives on."""
    count, z, inverse, scratch = model.length, work[INNOVATIONS], work[INVERSE_SD], work[SCRATCH]
    regressors, by_levels, by_both = work[SLOPES + model.shape :], work[BY_LEVELS], work[BY_BOTH]
    for lag in range(model.p):
        alpha, gamma, later = point[model.alpha + lag], point[model.gamma + lag], slice(lag + 1, count)
        ahead, by_alpha = work[AHEAD, later], work[SLOPES + model.alpha + lag, later]
        for t in range(len(ahead)):
            by_alpha[t] = abs(z[t]) - _MEAN_SIZE
            scratch[t] = (gamma + (math.copysign(1.0, z[t]) * alpha if z[t] else 0.0)) * inverse[t]
        for t in range(len(ahead)):
            by_levels[t] += 0.25 * ahead[t] * (alpha * abs(z[t]) + gamma * z[t])
        copy(work[SLOPES + model.gamma + lag, later], z)
        add_product(by_both[: len(ahead)], -0.5, ahead, scratch)
        for m in range(model.means):
            add_product(work[SLOPES + m, later], -1.0, scratch, regressors[m])
    done = 5 if model.p == 1 and model.q == 1 else 0
    if done:
        _carry_five(count, work[SIZES], work[SLOPES:])
    for k in range(done, model.shape):
        _carry(model, point, work, work[SLOPES + k])
    for news in range(model.alpha, model.beta):
        is_alpha = news < model.gamma
        ahead = work[AHEAD, news - (model.alpha if is_alpha else model.gamma) + 1 : count]
        terms = scratch[: len(ahead)]
        for t in range(len(ahead)):
            terms[t] = ahead[t] * (abs(z[t]) if is_alpha else z[t])
        for k in range(model.shape):
            add_both_ways(hessian, news, k, -0.5 * dot(terms, work[SLOPES + k]))
        for t in range(len(ahead)):
            terms[t] = ahead[t] * inverse[t] * (math.copysign(1.0, z[t]) if is_alpha else 1.0)
        for m in range(model.means):
            add_both_ways(hessian, news, m, -dot(terms, regressors[m]))
