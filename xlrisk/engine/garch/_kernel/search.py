"""The best of several climbs, on each of many windows."""

import math

from ...core.arrays import Floats, Integers
from ...core.compiled import inlined, kernel, lean
from . import SOURCES, densities, likelihood, rivals
from .climb import character, climb
from .layout import (
    APARCH,
    BEST,
    CONVERGED,
    EGARCH,
    ERRORS,
    GARCH,
    HALT,
    HELD,
    INNOVATIONS,
    INVERSE_SD,
    LEAST_VARIANCE,
    LIKELIHOOD,
    LOWER,
    NEXT_MEAN,
    NEXT_VARIANCE,
    NORMAL,
    POINT,
    SHORTFALL,
    SKEWED,
    SLOPES,
    STARTS,
    STUDENT,
    UPPER,
    KernelModel,
    Space,
)
from .vectors import copy

# Rival maxima are rare where clustering is plain, which is judged by the gain in likelihood over a constant variance.
# So the search ends after three starts if that gain is over 30, and in symmetric GARCH after one if it is over 90.
# A t explains some of the clustering even at constant variance, so for it two thirds of that will do.
_USUAL_STARTS = 3
_CLEAR_GAIN = 30.0
_OVERWHELMING_GAIN = 90.0
_CLEAR_INNOVATION = 7.0
# An error of nearly 0 can bend the likelihood upward without limit, over a range too short to matter to a step.
_MOST_BEND = 200.0
_TABLE = "f8[:, ::1]"


@lean
def _mean_and_spread(values: Floats) -> tuple[float, float]:
    mean = square = 0.0
    for t in range(len(values)):
        mean += values[t]
    mean /= len(values)
    for t in range(len(values)):
        square += (values[t] - mean) ** 2
    return mean, math.sqrt(square / len(values))


@lean
def _has_df(model: KernelModel) -> bool:
    return model.density == STUDENT or model.density == SKEWED


@lean
def _gain(model: KernelModel, best: Floats, spare: Floats, value: float, work: Floats) -> float:
    """Over a constant variance; or 0 after an extreme innovation, or for unusual coefficients. `work` is at `best`."""
    reaction, memory = character(model, best)
    z, extremes, has_df = work[INNOVATIONS], 0, _has_df(model)
    for t in range(model.length):
        extremes += abs(z[t]) >= _CLEAR_INNOVATION
    if extremes or not (0.03 < reaction < 0.3 and memory > 0.6) or (has_df and best[model.shape] >= 0.25):
        return 0.0
    copy(spare, best)
    if has_df:
        spare[model.shape] *= 1.5
    return value - densities.value(model, spare, work[ERRORS, : model.length], work)


@lean
def _begin(model: KernelModel, start: Floats, mu: float, borrows: bool, points: Floats) -> None:
    """Puts a start in POINT. It `borrows` the mean and the shape of BEST."""
    for k in range(model.size):
        coefficient = mu if k == 0 else start[k]
        coefficient = points[BEST, k] if borrows and not model.means <= k < model.shape else coefficient
        points[POINT, k] = min(max(coefficient, points[LOWER, k]), points[UPPER, k])


@inlined
def _maximum(
    model: KernelModel, starts: Floats, mu: float, thorough: bool, limits: Floats, space: Space
) -> tuple[float, bool, float]:
    """Leaves the best point in BEST, and `work` at it. The last result is the highest likelihood that a climb saw."""
    points, best, top, converged, borrows = space.points, space.points[BEST], -math.inf, False, False
    # How near to a known maximum a climb is taken to be on its way there. Only a smooth one of low order is so plain.
    share = 0.3 if not thorough else 0.05 if max(model.p, model.q) == 1 and not likelihood.has_kinks(model) else 0.0
    highest = -math.inf
    start = pins = untried = 0  # `untried` counts the kinds of rival to the best that are yet to be looked for.
    for _ in range(len(starts) + 30 * rivals.KINDS):
        to_beat, near, reach = top if converged else -math.inf, share, math.inf
        if untried:
            untried -= 1
            if not rivals.propose(model, space, top, pins, untried):
                continue
            near, reach = 0.05, rivals.covered(model, untried)
        elif start == len(starts):
            break
        else:
            if (start == _USUAL_STARTS or (start == 1 and model.recursion == GARCH)) and converged and not thorough:
                top = likelihood.value(model, best, space.work)
                enough = _OVERWHELMING_GAIN * (2 / 3 if _has_df(model) else 1.0) if start == 1 else _CLEAR_GAIN
                if _gain(model, best, points[POINT], top, space.work) > enough:
                    return top, True, highest
            _begin(model, starts[start], mu, borrows, points)
            start += 1
        value, done, pinned = climb(model, limits, space, to_beat, near, reach)
        if points[HALT, 0]:
            break
        highest = max(highest, value)
        better = value > top + 1e-7 or (done and not converged and value > top - 1e-7)
        if model.recursion == EGARCH and done != converged:
            better = done  # Where its filter is unstable, the likelihood is erratic and has no maximum to speak of.
        if better or top == -math.inf:
            top, converged, pins, untried = value, done, pinned, rivals.KINDS if done else 0
            copy(best, points[POINT])
            if start == 1:
                borrows = done and (0.02 < best[model.shape] < 0.35 if _has_df(model) else model.density != NORMAL)
    return likelihood.value(model, best, space.work), converged, highest


@lean
def _report(model: KernelModel, unit: float, space: Space, row: Floats) -> None:
    """The coefficients and forecasts at BEST, in the returns' own unit."""
    work, points, best, size = space.work, space.points, space.points[BEST], model.size
    for k in range(size):
        low, high = points[LOWER, k], points[UPPER, k]
        row[k], row[size + k] = best[k], low < high and not low < best[k] < high
    row[0] *= unit
    log_factor = math.log(unit) - model.log_unit
    if model.recursion == EGARCH:
        row[model.means] += 2 * log_factor
        for k in range(model.beta, model.delta):
            row[model.means] -= 2 * log_factor * best[k]
    else:
        row[model.means] *= math.exp(log_factor * best[model.delta]) if model.recursion == APARCH else unit * unit
    mean, largest, inverse = 0.0, 0.0, work[INVERSE_SD]
    for m in range(model.means):
        mean += best[m] * work[SLOPES + model.shape + m, model.length]
    for t in range(model.length + 1):
        largest = max(largest, inverse[t])
    row[NEXT_MEAN], row[NEXT_VARIANCE], row[LEAST_VARIANCE] = (
        unit * mean,
        (unit / inverse[model.length]) ** 2,
        largest**-2,
    )


@lean
def _prepare(orders: Integers, table: Floats, returns: Floats, unit: float, space: Space) -> KernelModel:
    """Loads the returns and the coefficients' limits, for unit spread."""
    omega, points, all_held = len(orders) - 4, space.points, True
    in_own_unit = (orders[0] == EGARCH or orders[0] == APARCH) and not math.isnan(table[HELD, omega])
    for k in range(table.shape[1]):
        held = table[HELD, k] / (unit if k == 0 else unit * unit if k == omega and not in_own_unit else 1.0)
        points[LOWER, k] = table[LOWER, k] if math.isnan(held) else held
        points[UPPER, k] = table[UPPER, k] if math.isnan(held) else held
        all_held = all_held and not math.isnan(held)
    log_unit = math.log(unit) if in_own_unit else 0.0
    model = likelihood.model_of(orders, len(returns), log_unit, math.inf if all_held else _MOST_BEND)
    likelihood.load(model, orders, returns, unit, space.work)
    return model


@kernel(
    f"void(f8[::1], i8, i8, i8[::1], {_TABLE}, {_TABLE}, b1, {_TABLE}, {_TABLE}, {_TABLE}, f8[:, :, ::1], {_TABLE})",
    SOURCES,
    lean=True,
)
def fit_windows(
    returns: Floats,
    window: int,
    stride: int,
    orders: Integers,
    table: Floats,
    limits: Floats,
    thorough: bool,
    out: Floats,
    work: Floats,
    points: Floats,
    matrices: Floats,
    by_limit: Floats,
) -> None:
    """Fit each window on its own, into a row of `out`. `thorough` climbs from every start regardless.

    The row of a window with no spread is left as it was. The last four arguments are from `space_for`. With every
    coefficient held, they are left with the volatilities, the gradient and the Hessian at that point.
    """
    space = Space(work, points, matrices, by_limit)
    for index in range(len(out)):
        sample, row = returns[index * stride : index * stride + window], out[index]
        mean, unit = _mean_and_spread(sample)
        if unit > 1e-13 * abs(mean) and not points[HALT, 0]:
            model = _prepare(orders, table, sample, unit, space)
            top, converged, highest = _maximum(model, table[STARTS:], mean / unit, thorough, limits, space)
            _report(model, unit, space, row)
            row[LIKELIHOOD], row[CONVERGED] = top - model.length * math.log(unit), converged
            row[SHORTFALL] = highest - top
