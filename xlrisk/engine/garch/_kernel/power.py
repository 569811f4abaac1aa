"""GARCH, GJR and APARCH: level = omega + weight |error|^delta + beta level, over the lags.

The level is the volatility to the power delta, which is 2 except in APARCH. The models differ only in the weights
that they give to a rise and to a fall.
"""

import math

from ...core.arrays import Floats
from ...core.compiled import lean
from .layout import (
    AHEAD,
    APARCH,
    BY_ERRORS,
    BY_LEVEL,
    ERRORS,
    GARCH,
    INVERSE_SD,
    LEVEL,
    LOG_SD,
    LOG_SIZES,
    SCRATCH,
    SD_BY_LEVEL,
    SIZE_SLOPES,
    SIZES,
    SLOPES,
    KernelModel,
)
from .vectors import add_both_ways, add_product, carry, carry_four, copy, dot, multiply, sum_of_logs

# A weight, and its derivatives in alpha, gamma and delta.
WEIGHT, A, G, D, AG, AD, GG, GD, DD = range(9)


@lean
def _weight(model: KernelModel, point: Floats, lag: int, sign: float) -> tuple[float, ...]:
    alpha, gamma = point[model.alpha + lag], 0.0 if model.recursion == GARCH else point[model.gamma + lag]
    if model.recursion != APARCH:
        fall = (1 - sign) / 2
        return alpha + gamma * fall, 1.0, fall, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    delta, base = point[model.delta], 1 - sign * gamma
    log = math.log(base)
    k = math.exp(delta * log)
    k_g, k_d = -sign * delta * k / base, k * log
    k_gg, k_gd = delta * (delta - 1) * k / base**2, k_g * log - sign * k / base
    return alpha * k, k, alpha * k_g, alpha * k_d, k_g, k_d, alpha * k_gg, alpha * k_gd, alpha * k_d * log


@lean
def _add_by_sign(target: Floats, source: Floats, errors: Floats, up: float, down: float) -> None:
    for t in range(len(target)):
        target[t] += source[t] * (down if errors[t] < 0 else up)


@lean
def _sums_by_sign(first: Floats, second: Floats, errors: Floats) -> tuple[float, float]:
    total = down = 0.0
    for t in range(len(first)):
        term = first[t] * second[t]
        total += term
        down += term if errors[t] < 0 else 0.0
    return total - down, down


@lean
def run(model: KernelModel, point: Floats, work: Floats) -> float:
    """Completes the levels and fills INVERSE_SD. Gives the sum of the log volatilities."""
    count, errors, sizes, logs = model.length, work[ERRORS], work[SIZES], work[LOG_SIZES]
    level, inverse, log_sd = work[LEVEL, : count + 1], work[INVERSE_SD], work[LOG_SD]
    delta = point[model.delta] if model.recursion == APARCH else 2.0
    if model.recursion == APARCH:
        for t in range(count):
            logs[t] = math.log(abs(errors[t])) + model.log_unit if errors[t] else 0.0
        for t in range(count):
            sizes[t] = math.exp(delta * logs[t]) if errors[t] else 0.0
    else:
        multiply(sizes[:count], errors, errors)
    for lag in range(model.p):
        up, down = _weight(model, point, lag, 1.0), _weight(model, point, lag, -1.0)
        _add_by_sign(level[lag + 1 :], sizes, errors, up[WEIGHT], down[WEIGHT])
    carry(level, point[model.beta : model.delta])
    if model.recursion != APARCH:
        for t in range(count + 1):
            inverse[t] = 1 / math.sqrt(level[t])
        return 0.5 * sum_of_logs(level[:count])
    total = 0.0
    for t in range(count + 1):
        log_sd[t] = math.log(level[t]) / delta
    for t in range(count + 1):
        inverse[t] = math.exp(model.log_unit - log_sd[t])
        total += log_sd[t] - model.log_unit if t < count else 0.0
    return total


@lean
def link(model: KernelModel, point: Floats, work: Floats) -> float:
    """Fills SD_BY_LEVEL. The second derivative is minus its square, times the number that this gives."""
    slope, inverse, level = work[SD_BY_LEVEL], work[INVERSE_SD], work[LEVEL]
    if model.recursion != APARCH:
        for t in range(model.length):
            slope[t] = 0.5 * inverse[t] * inverse[t]
        return 2.0
    delta = point[model.delta]
    for t in range(model.length):
        slope[t] = 1 / (delta * level[t])
    return delta


@lean
def carry_back(model: KernelModel, point: Floats, work: Floats) -> None:
    ahead = work[AHEAD, : model.length]
    copy(ahead, work[BY_LEVEL])
    carry(ahead[::-1], point[model.beta : model.delta])


@lean
def _add_delta_news(model: KernelModel, point: Floats, lag: int, work: Floats, hessian: Floats) -> None:
    """APARCH's further terms, as its weights are not linear and its power is fitted."""
    up, down = _weight(model, point, lag, 1.0), _weight(model, point, lag, -1.0)
    alpha, gamma, delta, later = model.alpha + lag, model.gamma + lag, model.delta, slice(lag + 1, model.length)
    errors, sizes, logs, ahead = work[ERRORS], work[SIZES], work[LOG_SIZES], work[AHEAD, later]
    scratch, slopes, exponent = work[SCRATCH, : len(ahead)], work[SIZE_SLOPES], point[delta]
    _add_by_sign(work[SLOPES + delta, later], sizes, errors, up[D], down[D])
    rise, fall = _sums_by_sign(ahead, sizes, errors)
    multiply(scratch, sizes, logs)
    _add_by_sign(work[SLOPES + delta, later], scratch, errors, up[WEIGHT], down[WEIGHT])
    log_rise, log_fall = _sums_by_sign(ahead, scratch, errors)
    add_both_ways(hessian, alpha, gamma, up[AG] * rise + down[AG] * fall)
    add_both_ways(hessian, alpha, delta, up[AD] * rise + down[AD] * fall + up[A] * log_rise + down[A] * log_fall)
    add_both_ways(hessian, gamma, delta, up[GD] * rise + down[GD] * fall + up[G] * log_rise + down[G] * log_fall)
    hessian[gamma, gamma] += up[GG] * rise + down[GG] * fall
    hessian[delta, delta] += up[DD] * rise + down[DD] * fall + 2 * (up[D] * log_rise + down[D] * log_fall)
    by_errors, twice = work[BY_ERRORS], 0.0
    for t in range(len(ahead)):
        weighted = ahead[t] * (down[WEIGHT] if errors[t] < 0 else up[WEIGHT])
        twice += weighted * scratch[t] * logs[t]
        by_errors[t] += min(weighted * (exponent - 1) * slopes[t] / errors[t], model.most_bend) if errors[t] else 0.0
        by_delta = ahead[t] * (down[D] if errors[t] < 0 else up[D]) + weighted * (1 / exponent + logs[t])
        scratch[t] = by_delta * slopes[t]
    hessian[delta, delta] += twice
    for m in range(model.means):
        add_both_ways(hessian, m, delta, -dot(scratch, work[SLOPES + model.shape + m]))


@lean
def add_news(model: KernelModel, point: Floats, work: Floats, hessian: Floats) -> None:
    """Adds what the errors bring to the levels' derivatives and to the Hessian, and carries those derivatives on."""
    count, errors, sizes, scratch = model.length, work[ERRORS], work[SIZES], work[SCRATCH, : model.length]
    slopes, factor = errors, 2.0  # Their product is the derivative of a size in its error.
    if model.recursion == APARCH:
        slopes, factor, delta = work[SIZE_SLOPES], 1.0, point[model.delta]
        for t in range(count):
            slopes[t] = delta * sizes[t] / errors[t] if errors[t] else 0.0
    for lag in range(model.p):
        up, down = _weight(model, point, lag, 1.0), _weight(model, point, lag, -1.0)
        alpha, gamma, later = model.alpha + lag, model.gamma + lag, slice(lag + 1, count)
        _add_by_sign(work[SLOPES + alpha, later], sizes, errors, up[A], down[A])
        if model.recursion != GARCH:
            _add_by_sign(work[SLOPES + gamma, later], sizes, errors, up[G], down[G])
        for m in range(model.means):
            moved = slopes
            if m:
                moved = scratch
                multiply(moved, slopes, work[SLOPES + model.shape + m])
            _add_by_sign(work[SLOPES + m, later], moved, errors, -factor * up[WEIGHT], -factor * down[WEIGHT])
            rise, fall = _sums_by_sign(work[AHEAD, later], moved, errors)
            add_both_ways(hessian, m, alpha, -factor * (up[A] * rise + down[A] * fall))
            if model.recursion != GARCH:
                add_both_ways(hessian, m, gamma, -factor * (up[G] * rise + down[G] * fall))
        if model.recursion == APARCH:
            _add_delta_news(model, point, lag, work, hessian)
        else:
            by_errors = work[BY_ERRORS, : count - lag - 1]
            _add_by_sign(by_errors, work[AHEAD, later], errors, 2 * up[WEIGHT], 2 * down[WEIGHT])
    first = SLOPES
    if model.q == 1:
        carry_four(work[first, :count], work[first + 1], work[first + 2], work[first + 3], point[model.beta])
        first += 4
    for row in range(first, SLOPES + model.shape):
        carry(work[row, :count], point[model.beta : model.delta])


@lean
def add_delta_link(model: KernelModel, point: Floats, work: Floats, hessian: Floats) -> None:
    """APARCH's volatility depends on delta also at a given level. Delta's row of slopes is made to count that too."""
    count, delta, by_level, log_sd = model.length, point[model.delta], work[BY_LEVEL], work[LOG_SD]
    level, scratch = work[LEVEL], work[SCRATCH, :count]
    add_product(work[SLOPES + model.delta, :count], -1.0, level, log_sd)
    twice = 0.0
    for t in range(count):
        scratch[t] = by_level[t] * (log_sd[t] + 1 / delta)
        twice += by_level[t] * level[t] * log_sd[t] ** 2
    hessian[model.delta, model.delta] -= twice
    for k in range(model.shape):
        add_both_ways(hessian, k, model.delta, -dot(scratch, work[SLOPES + k]))
