"""The compiled GARCH(1,1): its likelihood with exact derivatives, and the Newton search over it.

Returns arrive standardised. The pre-sample shock and variance are the mean squared residual at the current mean, as
in Fiorentini, Calzolari and Panattoni (1996). A point is (mu, omega, alpha, beta, eta), where eta is 1/df and 0 is
the normal. The search replaces beta by its share of 1 - alpha, which makes the stationary region a box.
"""

import math

import numpy as np

from ..arrays import Floats
from ..compiled import helper, in_order, kernel
from ..distributions import LOG_ROOT_2PI, t_constant

_t_constant = helper(t_constant)
LEAST_OMEGA = 1e-9

# (alpha, beta) in each region that holds a local maximum on real data.
_STARTS = np.array([[0.1, 0.87], [0.02, 0.975], [0.15, 0.55], [0.05, 0.9], [0.15, 0.0], [0.0, 0.999], [0.75, 0.2]])
# The first three are always climbed. So are the rest if the best of those beats constant variance by less than
# _CLEAR_GAIN, or leaves a residual above _CLEAR_RESIDUAL.
_USUAL_STARTS = 3
_CLEAR_GAIN = 30.0
_CLEAR_RESIDUAL = 7.0


@helper
def _sum_of_logs(values: Floats, scratch: Floats) -> float:
    """One logarithm for every sixteen values, whose product cannot overflow here. `scratch` may be `values`."""
    blocks = len(values) // 16
    products = scratch[:blocks]
    for block in range(blocks):
        products[block] = values[block]
    for k in range(1, 16):
        row = values[k * blocks : (k + 1) * blocks]
        for block in range(blocks):
            products[block] *= row[block]
    total = 0.0
    for block in range(blocks):
        total += math.log(products[block])
    for t in range(16 * blocks, len(values)):
        total += math.log(values[t])
    return total


@in_order
def _accumulate(values: Floats, beta: float) -> None:
    """values[t] += beta * values[t - 1], in turn. Taking four a step, only one in four must wait for the one before."""
    square, blocks, last = beta * beta, len(values) // 4, 0.0
    for block in range(blocks):
        t = 4 * block
        first = values[t]
        second = values[t + 1] + beta * first
        third = values[t + 2] + beta * second
        fourth = values[t + 3] + beta * third
        values[t] = first + beta * last
        values[t + 1] = second + square * last
        values[t + 2] = third + square * beta * last
        last = values[t + 3] = fourth + square * square * last
    for t in range(4 * blocks, len(values)):
        last = values[t] = values[t] + beta * last


@helper
def _likelihood(x: Floats, mu: float, eta: float, variance: Floats, scratch: Floats) -> tuple[float, float]:
    """The log-likelihood, and the sum over the data that the t's derivatives in eta reuse."""
    count = len(x)
    value = -count * LOG_ROOT_2PI - 0.5 * _sum_of_logs(variance, scratch)
    if eta == 0:
        squares = 0.0
        for t in range(count):
            squares += (x[t] - mu) ** 2 / variance[t]
        return value - 0.5 * squares, 0.0
    rho = eta / (1 - 2 * eta)
    for t in range(count):
        scratch[t] = 1 + rho * (x[t] - mu) ** 2 / variance[t]
    logs = _sum_of_logs(scratch, scratch)
    return value + count * (_t_constant(eta)[0] - 0.5 * math.log(1 - 2 * eta)) - (1.5 + 0.5 / rho) * logs, logs


@helper
def _value(x: Floats, point: Floats, work: Floats) -> tuple[float, float]:
    """Fills work[0] with the variances. `x` has mean 0 and variance 1."""
    mu, omega, alpha, beta = point[0], point[1], point[2], point[3]
    variance = work[0]
    count, earlier = len(x), x[:-1]
    later = variance[1:]
    for t in range(count - 1):
        later[t] = omega + alpha * (earlier[t] - mu) ** 2
    variance[0] = omega + (alpha + beta) * (1 + mu * mu)
    _accumulate(variance, beta)
    return _likelihood(x, mu, point[4], variance, work[1])


@in_order
def _variance_slopes(x: Floats, mu: float, alpha: float, beta: float, work: Floats) -> None:
    """Fills work[1:5] with the derivatives of the variances in mu, omega, alpha and beta."""
    variance, dm, dw, da, db = work[0], work[1], work[2], work[3], work[4]
    last = square = 1 + mu * mu
    error, weight = -mu, -2 * alpha
    hm, hw, ha, hb = 2 * mu, 0.0, 0.0, 0.0
    for t in range(len(x)):
        hm, hw, ha, hb = beta * hm + weight * error, beta * hw + 1, beta * ha + square, beta * hb + last
        dm[t], dw[t], da[t], db[t] = hm, hw, ha, hb
        error = x[t] - mu
        last, square = variance[t], error * error


@helper
def _derivatives(x: Floats, point: Floats, logs: float, work: Floats, g: Floats, hessian: Floats) -> None:
    """The gradient and Hessian at the point that `_value` last saw.

    Suffixes m, w, a, b, r: mu, omega, alpha, beta, rho.
    """
    mu, alpha, beta, eta = point[0], point[2], point[3], point[4]
    count, rho = len(x), eta / (1 - 2 * eta)
    variance, dm, dw, da, db, slope = work[0], work[1], work[2], work[3], work[4], work[5]
    _variance_slopes(x, mu, alpha, beta, work)

    m = 1 + 3 * rho
    gm = gw = ga = gb = mm = mw = ma = mb = ww = wa = wb = aa = ab = bb = mr = wr = ar = br = first = second = 0.0
    for t in range(count):
        error, inverse = x[t] - mu, 1 / variance[t]
        ratio = error * error * inverse
        w = 1 / (1 + rho * ratio) if eta > 0 else 1.0
        l_h = 0.5 * (m * w * ratio - 1) * inverse
        l_hh = 0.5 * (1 - m * ratio * w * (1 + w)) * inverse * inverse
        l_hm = -m * w * w * error * inverse * inverse
        v = (3 - m * ratio * w) * w * inverse
        l_hr = 0.5 * v * ratio
        hm, hw, ha, hb = dm[t], dw[t], da[t], db[t]
        slope[t] = l_h
        gm += l_h * hm + m * w * error * inverse
        gw += l_h * hw
        ga += l_h * ha
        gb += l_h * hb
        cross = l_hh * hm + l_hm
        mm += (cross + l_hm) * hm - m * w * (2 * w - 1) * inverse
        mw += cross * hw
        ma += cross * ha
        mb += cross * hb
        ww += l_hh * hw * hw
        wa += l_hh * hw * ha
        wb += l_hh * hw * hb
        aa += l_hh * ha * ha
        ab += l_hh * ha * hb
        bb += l_hh * hb * hb
        mr += l_hr * hm + v * error
        wr += l_hr * hw
        ar += l_hr * ha
        br += l_hr * hb
        first += w * ratio
        second += w * w * ratio * ratio

    # The second derivatives of the variance all follow one recursion, so one backward pass weights their inputs.
    _accumulate(slope[::-1], beta)
    total, later = 0.0, slope[1:]
    for t in range(count - 1):
        ahead = later[t]
        total += ahead
        ma -= 2 * ahead * (x[t] - mu)
        mb += ahead * dm[t]
        wb += ahead * dw[t]
        ab += ahead * da[t]
        bb += 2 * ahead * db[t]
    ahead = slope[0]
    mm += 2 * alpha * (total + ahead) + 2 * beta * ahead
    ma += 2 * mu * ahead
    mb += 2 * mu * ahead

    chain, g_eta, eta_eta = 1 / (1 - 2 * eta) ** 2, 0.0, 0.0
    if eta > 0:
        k = 1.5 + 0.5 / rho
        gr = 0.5 * logs / rho**2 - k * first
        rr = (first - logs / rho) / rho**2 + k * second
        _, constant_slope, constant_curve = _t_constant(eta)
        g_eta = gr * chain + count * (constant_slope + 1 / (1 - 2 * eta))
        eta_eta = rr * chain**2 + 4 * gr * chain / (1 - 2 * eta) + count * (constant_curve + 2 * chain)
    g[0], g[1], g[2], g[3], g[4] = gm, gw, ga, gb, g_eta
    upper = (mm, mw, ma, mb, mr * chain, ww, wa, wb, wr * chain, aa, ab, ar * chain, bb, br * chain, eta_eta)
    at = 0
    for i in range(5):
        for j in range(i, 5):
            hessian[i, j] = hessian[j, i] = upper[at]
            at += 1


@helper
def _newton_step(g: Floats, hessian: Floats, free: Floats, system: Floats, step: Floats) -> bool:
    """Solves for the free coordinates, damping until the system is positive definite. True if it needed none."""
    damping = 0.0
    for _ in range(40):
        for i in range(5):
            for j in range(5):
                system[i, j] = -hessian[i, j] * free[i] * free[j]
            system[i, i] += damping * (abs(hessian[i, i]) + 1e-6) if free[i] else 1.0
            step[i] = g[i] * free[i]
        definite = True
        for k in range(5):
            definite = definite and system[k, k] > 0
            for i in range(k + 1, 5):
                factor = system[i, k] / system[k, k]
                step[i] -= factor * step[k]
                for j in range(k + 1, 5):
                    system[i, j] -= factor * system[k, j]
        if definite:
            break
        damping = max(4 * damping, 1e-6)
    for k in range(4, -1, -1):
        for j in range(k + 1, 5):
            step[k] -= system[k, j] * step[j]
        step[k] /= system[k, k]
    return damping == 0


@helper
def _place(
    box: Floats, step: Floats, length: float, lower: Floats, upper: Floats, moved: Floats, point: Floats
) -> None:
    for i in range(5):
        moved[i] = point[i] = min(max(box[i] + length * step[i], lower[i]), upper[i])
    point[3] *= 1 - point[2]


@helper
def _climb(
    x: Floats, point: Floats, lower: Floats, upper: Floats, work: Floats, known: Floats, to_beat: float
) -> tuple[float, bool]:
    """Moves `point` to the nearest maximum. Gives the likelihood there, and whether the search converged.

    It gives up on coming close to `known`, a maximum already found, whose likelihood is `to_beat`.
    """
    small = np.zeros((15, 5))
    hessian, system = small[:5], small[5:10]
    g, free, step, box, moved = small[10], small[11], small[12], small[13], small[14]
    for i in range(5):
        box[i] = point[i]
    box[3] /= 1 - box[2]
    value, logs = _value(x, point, work)
    for _ in range(300):
        _derivatives(x, point, logs, work, g, hessian)
        # From beta to its share of 1 - alpha.
        share, rest = box[3], 1 - box[2]
        for i in range(5):
            hessian[2, i] -= share * hessian[3, i]
            hessian[3, i] *= rest
        for i in range(5):
            hessian[i, 2] -= share * hessian[i, 3]
            hessian[i, 3] *= rest
        hessian[2, 3] -= g[3]
        hessian[3, 2] -= g[3]
        g[2] -= share * g[3]
        g[3] *= rest

        for i in range(5):
            free[i] = not ((box[i] <= lower[i] and g[i] <= 0) or (box[i] >= upper[i] and g[i] >= 0))
        blocked, concave = True, False
        while blocked:
            concave, blocked = _newton_step(g, hessian, free, system, step), False
            for i in range(5):
                if (box[i] <= lower[i] and step[i] < 0) or (box[i] >= upper[i] and step[i] > 0):
                    free[i], blocked = 0.0, True
        gain, length = 0.0, 1.0
        for i in range(5):
            gain += g[i] * step[i]
            length = min(length, 0.5 / (abs(step[i]) + 1e-300))
        if gain < (1e-7 if concave else 1e-10):
            _place(box, step, 1.0 if concave else 0.0, lower, upper, moved, point)
            return value + 0.5 * gain, True
        # Stop at the first bound in the way: clipping a longer step would leave the narrow ridge of omega and beta.
        for i in range(5):
            if step[i] != 0:
                room = ((upper[i] if step[i] > 0 else lower[i]) - box[i]) / step[i]
                length = min(length, room * (1 + 1e-9) + 1e-13)
        for attempt in range(31):
            if attempt == 30:
                _place(box, step, 0.0, lower, upper, moved, point)
                return value, gain < 1e-5
            _place(box, step, length, lower, upper, moved, point)
            trial, logs = _value(x, point, work)
            if trial > value - 1e-11:
                break
            length /= 3
        value = trial
        near = abs(point[2] - known[2]) < 0.3 * known[2] and abs(point[3] - known[3]) < 0.3 * (1 - known[3])
        if near and value < to_beat:
            return value, False
        for i in range(5):
            box[i] = moved[i]
    return value, False


@helper
def _is_clear(x: Floats, point: Floats, work: Floats) -> bool:
    """Whether clustering is so plain that the likelihood has no rival maximum worth a search."""
    value, variance, extremes = _value(x, point, work)[0], work[0], 0
    for t in range(len(x)):
        extremes += (x[t] - point[0]) ** 2 >= _CLEAR_RESIDUAL**2 * variance[t]
    if extremes or not (0.03 < point[2] < 0.3 and point[3] > 0.6 and point[4] < 0.25):
        return False
    flat = work[2]
    for t in range(len(x)):
        flat[t] = 1.0
    return value > _likelihood(x, point[0], 1.5 * min(point[4], 0.25), flat, work[1])[0] + _CLEAR_GAIN


@kernel("void(f8[::1], i8, i8, f8, f8, f8, b1, f8[:, ::1])")
def fit_windows(
    returns: Floats,
    window: int,
    stride: int,
    mean: float,
    least_eta: float,
    most_eta: float,
    thorough: bool,
    out: Floats,
) -> None:
    """Fit each window afresh. `mean` is NaN unless it is fixed; `thorough` climbs from every start regardless.

    A row of `out` is mu, omega, alpha, beta, eta, the log-likelihood, 1 if converged, the next variance, and the
    least variance as a share of the sample's. All are in the units of `returns`.
    """
    x, work, small = np.empty(window), np.empty((6, window)), np.zeros((4, 5))
    lower, upper, point, best = small[0], small[1], small[2], small[3]
    for row in range(len(out)):
        sample = returns[row * stride : row * stride + window]
        centre = spread = 0.0
        for t in range(window):
            centre += sample[t]
        centre /= window
        for t in range(window):
            spread += (sample[t] - centre) ** 2
        spread = math.sqrt(spread / window)
        out[row, 6] = 0.0
        if not spread > 1e-13 * abs(centre):
            continue
        for t in range(window):
            x[t] = (sample[t] - centre) / spread
        mu = 0.0 if math.isnan(mean) else (mean - centre) / spread
        lower[0], upper[0] = (-10.0, 10.0) if math.isnan(mean) else (mu, mu)
        lower[1], upper[1], lower[2], upper[2], lower[3], upper[3] = (
            LEAST_OMEGA,
            100.0 + mu * mu,
            0.0,
            1 - 1e-9,
            0.0,
            1.0,
        )
        lower[4], upper[4] = least_eta, most_eta
        eta = min(max(0.14, least_eta), most_eta)

        top, converged = -math.inf, False
        for start in range(len(_STARTS)):
            if start == _USUAL_STARTS and converged and not thorough and _is_clear(x, best, work):
                break
            alpha, beta = _STARTS[start, 0], _STARTS[start, 1]
            omega = (1 - alpha - beta) * (0.5 if alpha == 0 else 1)
            point[0], point[1], point[2], point[3], point[4] = mu, omega, alpha, beta, eta
            value, done = _climb(x, point, lower, upper, work, best, top if converged and not thorough else -math.inf)
            if start == 0 or value > top + 1e-7 or (done and not converged and value > top - 1e-7):
                top, converged = value, done
                for i in range(5):
                    best[i] = point[i]
            if start == 0 and 0.02 < best[4] < 0.35:
                mu, eta = best[0], best[4]

        top = _value(x, best, work)[0]
        least = math.inf
        for t in range(window):
            least = min(least, work[0, t])
        following = best[1] + best[2] * (x[window - 1] - best[0]) ** 2 + best[3] * work[0, window - 1]
        out[row, 0], out[row, 1] = centre + spread * best[0], spread**2 * best[1]
        out[row, 2], out[row, 3], out[row, 4] = best[2], best[3], best[4]
        out[row, 5], out[row, 6] = top - window * math.log(spread), converged
        out[row, 7], out[row, 8] = spread**2 * following, min(least, following)


@kernel("void(f8[::1], f8[::1], f8[:, ::1])")
def hessian_at(x: Floats, point: Floats, hessian: Floats) -> None:
    work = np.empty((6, len(x)))
    _derivatives(x, point, _value(x, point, work)[1], work, np.empty(5), hessian)
