"""Log densities of unit variance, summed over the innovations, and their derivatives.

A `_value` may keep things in the rows KEPT and KEPT_TOO. A `_slopes` then fills FIRST, SECOND and MIXED, and the
shape's own part of the gradient and the Hessian, which begins at `at`.
"""

import math

from ...core.arrays import Floats
from ...core.compiled import lean
from ...losses.distributions import LOG_ROOT_2PI, t_constant_parts
from .layout import FIRST, KEPT, KEPT_TOO, MIXED, NORMAL, SECOND, SKEWED, STUDENT, KernelModel
from .vectors import add_both_ways, dot, sum_of_logs

_t_constant_parts = lean(t_constant_parts)
Triple = tuple[float, float, float]  # A value, with its first and second derivatives.


@lean
def _t_constant(eta: float) -> Triple:
    product, series, slope, curve = _t_constant_parts(eta, eta)
    return 0.5 * math.log(product) + series, slope, curve


@lean
def _student_value(z: Floats, eta: float, work: Floats) -> float:
    """eta is 1/df."""
    count, rho, terms = len(z), eta / (1 - 2 * eta), work[KEPT]
    for t in range(count):
        terms[t] = 1 + rho * z[t] * z[t]
    terms[count] = logs = sum_of_logs(terms[:count])
    return count * (_t_constant(eta)[0] - LOG_ROOT_2PI - 0.5 * math.log(1 - 2 * eta)) - (1.5 + 0.5 / rho) * logs


@lean
def _student_slopes(z: Floats, eta: float, work: Floats, at: int, gradient: Floats, hessian: Floats) -> None:
    count, rest, terms = len(z), 1 - 2 * eta, work[KEPT]
    first, second, mixed = work[FIRST], work[SECOND], work[MIXED]
    rho, rho_by_eta, logs = eta / rest, 1 / rest**2, terms[count]
    steepness, shares, squares = 1 + 3 * rho, 0.0, 0.0
    for t in range(count):
        w = 1 / terms[t]
        share = z[t] * z[t] * w
        first[t] = -steepness * z[t] * w
        second[t] = -steepness * w * (2 * w - 1)
        mixed[t] = -z[t] * w * (3 - steepness * share) * rho_by_eta
        shares += share
        squares += share * share
    exponent = 1.5 + 0.5 / rho
    by_rho = 0.5 * logs / rho**2 - exponent * shares
    by_rhos = (shares - logs / rho) / rho**2 + exponent * squares
    _, slope, curve = _t_constant(eta)
    gradient[at] = by_rho * rho_by_eta + count * (slope + 1 / rest)
    hessian[at, at] = by_rhos * rho_by_eta**2 + 4 * by_rho * rho_by_eta / rest + count * (curve + 2 * rho_by_eta)


@lean
def _shift_per_skew(eta: float) -> Triple:
    """Hansen's (1994) a, divided by the skew."""
    constant, slope, curve = _t_constant(eta)
    shift = 4 * math.exp(constant - LOG_ROOT_2PI) * math.sqrt(1 - 2 * eta) / (1 - eta)
    log_slope = slope - 1 / (1 - 2 * eta) + 1 / (1 - eta)
    log_curve = curve - 2 / (1 - 2 * eta) ** 2 + 1 / (1 - eta) ** 2
    return shift, shift * log_slope, shift * (log_curve + log_slope**2)


@lean
def _skewed_value(z: Floats, eta: float, skew: float, work: Floats) -> float:
    """b times the t's density at y = (b z + a) / (1 ± skew)."""
    a, y = skew * _shift_per_skew(eta)[0], work[KEPT_TOO, : len(z)]
    b, left, right = math.sqrt(1 + 3 * skew**2 - a * a), 1 / (1 - skew), 1 / (1 + skew)
    for t in range(len(z)):
        y[t] = (b * z[t] + a) * (left if b * z[t] + a < 0 else right)
    return len(z) * math.log(b) + _student_value(y, eta, work)


@lean
def _skewed_slopes(
    z: Floats, eta: float, skew: float, work: Floats, at: int, gradient: Floats, hessian: Floats
) -> None:
    """The suffixes e and s are for derivatives in eta and the skew."""
    count, y = len(z), work[KEPT_TOO, : len(z)]
    _student_slopes(y, eta, work, at, gradient, hessian)
    a_s, a_es, curve = _shift_per_skew(eta)
    a, a_e, a_ee = skew * a_s, skew * a_es, skew * curve
    b = math.sqrt(1 + 3 * skew**2 - a * a)
    b_e, b_s = -a * a_e / b, (3 * skew - a * a_s) / b
    b_ee, b_ss = -(a_e**2 + a * a_ee + b_e**2) / b, (3 - a_s**2 - b_s**2) / b
    b_es = -(a_e * a_s + a * a_es + b_e * b_s) / b
    first, second, by_eta, by_skew = work[FIRST], work[SECOND], work[MIXED], work[MIXED + 1]
    left, right = 1 / (1 - skew), 1 / (1 + skew)
    g_e = g_s = h_ee = h_es = h_ss = 0.0
    for t in range(count):
        sign, w = (-1.0, left) if y[t] < 0 else (1.0, right)
        f_y, f_yy, f_ye = first[t], second[t], by_eta[t]
        y_z, y_e, y_s = b * w, (b_e * z[t] + a_e) * w, (b_s * z[t] + a_s - sign * y[t]) * w
        g_e += f_y * y_e
        g_s += f_y * y_s
        h_ee += (f_yy * y_e + 2 * f_ye) * y_e + f_y * (b_ee * z[t] + a_ee) * w
        h_es += (f_yy * y_e + f_ye) * y_s + f_y * (b_es * z[t] + a_es - sign * y_e) * w
        h_ss += f_yy * y_s * y_s + f_y * (b_ss * z[t] - 2 * sign * y_s) * w
        first[t], second[t] = f_y * y_z, f_yy * y_z * y_z
        by_eta[t] = (f_yy * y_e + f_ye) * y_z + f_y * b_e * w
        by_skew[t] = f_yy * y_s * y_z + f_y * (b_s - sign * y_z) * w
    gradient[at] += g_e + count * b_e / b
    gradient[at + 1] = g_s + count * b_s / b
    hessian[at, at] += h_ee + count * (b_ee / b - (b_e / b) ** 2)
    hessian[at + 1, at + 1] = h_ss + count * (b_ss / b - (b_s / b) ** 2)
    add_both_ways(hessian, at, at + 1, h_es + count * (b_es / b - b_e * b_s / b**2))


@lean
def _log_gamma_of_ratio(top: float, shape: float) -> Triple:
    """ln Γ(top / shape). The digamma and trigamma functions are stepped up to 12, where their series serve."""
    x = ratio = top / shape
    digamma = trigamma = 0.0
    while x < 12:
        digamma, trigamma, x = digamma - 1 / x, trigamma + 1 / x**2, x + 1
    r = 1 / x**2
    digamma += math.log(x) - 0.5 / x - r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * (1 / 240 - r / 132))))
    trigamma += (1 + 0.5 / x + r * (1 / 6 - r * (1 / 30 - r * (1 / 42 - r * (1 / 30 - r * 5 / 66))))) / x
    return math.lgamma(ratio), -digamma * ratio / shape, (trigamma * ratio + 2 * digamma) * ratio / shape**2


@lean
def _ged_value(z: Floats, shape: float, work: Floats) -> float:
    """shape k / (2 Γ(1/shape)) times exp(-|k z|^shape), where k gives unit variance."""
    one, logs, powers = math.lgamma(1 / shape), work[KEPT], work[KEPT_TOO]
    log_k, total = (math.lgamma(3 / shape) - one) / 2, 0.0
    for t in range(len(z)):
        logs[t] = math.log(abs(z[t])) + log_k if z[t] else 0.0
    for t in range(len(z)):
        powers[t] = math.exp(shape * logs[t]) if z[t] else 0.0
        total += powers[t]
    return len(z) * (math.log(shape / 2) + log_k - one) - total


@lean
def _ged_slopes(z: Floats, shape: float, work: Floats, at: int, gradient: Floats, hessian: Floats) -> None:
    one, three = _log_gamma_of_ratio(1.0, shape), _log_gamma_of_ratio(3.0, shape)
    k_slope, k_curve = (three[1] - one[1]) / 2, (three[2] - one[2]) / 2
    logs, powers, first, second, mixed = work[KEPT], work[KEPT_TOO], work[FIRST], work[SECOND], work[MIXED]
    slope = curve = 0.0
    for t in range(len(z)):
        inverse, growth = 1 / z[t] if z[t] else 0.0, logs[t] + shape * k_slope
        first[t] = -shape * powers[t] * inverse
        second[t] = (shape - 1) * first[t] * inverse
        mixed[t] = -powers[t] * inverse * (1 + shape * growth)
        slope += powers[t] * growth
        curve += powers[t] * (growth * growth + 2 * k_slope + shape * k_curve)
    gradient[at] = len(z) * (1 / shape + k_slope - one[1]) - slope
    hessian[at, at] = len(z) * (k_curve - one[2] - 1 / shape**2) - curve


@lean
def value(model: KernelModel, point: Floats, z: Floats, work: Floats) -> float:
    if model.density == NORMAL:
        return -len(z) * LOG_ROOT_2PI - 0.5 * dot(z, z)
    if model.density == STUDENT:
        return _student_value(z, point[model.shape], work)
    if model.density == SKEWED:
        return _skewed_value(z, point[model.shape], point[model.shape + 1], work)
    return _ged_value(z, point[model.shape], work)


@lean
def slopes(model: KernelModel, point: Floats, z: Floats, work: Floats, gradient: Floats, hessian: Floats) -> None:
    at = model.shape
    if model.density == NORMAL:
        first, second = work[FIRST], work[SECOND]
        for t in range(len(z)):
            first[t], second[t] = -z[t], -1.0
    elif model.density == STUDENT:
        _student_slopes(z, point[at], work, at, gradient, hessian)
    elif model.density == SKEWED:
        _skewed_slopes(z, point[at], point[at + 1], work, at, gradient, hessian)
    else:
        _ged_slopes(z, point[at], work, at, gradient, hessian)
