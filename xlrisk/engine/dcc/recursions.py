"""The compiled sums behind the DCC likelihood and its gradient.

The recursion is written as Q = target + a S, where S' = b S + z z' - target and S starts at 0. So dQ/da is S, and
dQ/db is a U, where U' = b U + S. Days run along the last axis, so that the algebra of many days uses vector
instructions.

Each kernel adds five sums over the days to `sums`. With R the correlation matrix, m = z' R^-1 z, and k = 1 / (df - 2),
which is 0 for the normal, they are: ln |R|; ln(1 + k m), or m for the normal; m / (1 + k m); and the log-likelihood's
derivatives in a and in b.
"""

import math

import numpy as np

from ..core.arrays import Floats
from ..core.compiled import helper, in_order, kernel

__all__ = ["add_full", "add_pairs", "diagonals"]

_DAYS_PER_LOG = 16  # A product of so many factors is far from underflow, and needs only one logarithm.


@in_order
def _run(x: Floats, y: Floats, target: float, b: float, state: Floats, s: Floats, u: Floats) -> None:
    """Fill in S and U of one entry, for each day. `state` holds the two for the first day, then for the day after."""
    now_s, now_u = state[0], state[1]
    for t in range(len(x)):
        s[t], u[t] = now_s, now_u
        now_u = b * now_u + now_s
        now_s = b * now_s + (x[t] * y[t] - target)
    state[0], state[1] = now_s, now_u


@helper
def _sum_of_logs(values: Floats, products: Floats) -> float:
    """Return the sum of the logs of `values`, which has `_DAYS_PER_LOG` entries for each of the scratch `products`."""
    width, total = len(products), 0.0
    for t in range(width):
        products[t] = values[t]
    for row in range(1, _DAYS_PER_LOG):
        factors = values[row * width :]
        for t in range(width):
            products[t] *= factors[t]
    for t in range(width):
        total += math.log(products[t])
    return total


@kernel("void(f8[:, ::1], f8[:, ::1], f8, f8, f8[:, :, ::1])")
def diagonals(z: Floats, target: Floats, a: float, b: float, out: Floats) -> None:
    """Fill three rows for each asset: 1 / sqrt(q), and S and U over 2 q, where q is its diagonal entry of Q."""
    state = np.empty(2)
    for i in range(len(z)):
        root, s, u, level = out[i, 0], out[i, 1], out[i, 2], target[i, i]
        state[0] = state[1] = 0.0
        _run(z[i], z[i], level, b, state, s, u)
        for t in range(len(s)):
            inverse = 1.0 / (level + a * s[t])
            root[t] = math.sqrt(inverse)
            s[t] *= 0.5 * inverse
            u[t] *= 0.5 * inverse


@kernel("void(f8[:, ::1], f8[:, ::1], f8, f8, f8, f8[:, :, ::1], i8, f8[::1])")
def add_pairs(z: Floats, target: Floats, a: float, b: float, k: float, own: Floats, i: int, sums: Floats) -> None:
    """Add the sums of the pairs of asset `i` with each before it. `own` is what `diagonals` filled in."""
    days = z.shape[1]
    products = np.empty(-(-days // _DAYS_PER_LOG))
    work, state = np.empty((4, len(products) * _DAYS_PER_LOG)), np.empty(2)
    s, u, determinants, spreads = work[0], work[1], work[2], work[3]
    for t in range(days, len(s)):
        determinants[t] = spreads[t] = 1.0
    x, x_root, x_s, x_u = z[i], own[i, 0], own[i, 1], own[i, 2]
    for j in range(i):
        y, y_root, y_s, y_u, level = z[j], own[j, 0], own[j, 1], own[j, 2], target[i, j]
        state[0] = state[1] = 0.0
        _run(x, y, level, b, state, s, u)
        damped = in_a = in_b = 0.0
        for t in range(days):
            scale = x_root[t] * y_root[t]
            rho = (level + a * s[t]) * scale
            determinant, cross = 1.0 - rho * rho, x[t] * y[t]
            form = x[t] * x[t] + y[t] * y[t] - 2.0 * rho * cross
            widened = determinant + k * form
            both = 1.0 / (determinant * widened)
            inverse, damping = both * widened, both * determinant * determinant
            m = form * inverse
            slope = (rho + (1.0 + 4.0 * k) * damping * (cross - rho * m)) * inverse
            in_a += slope * (s[t] * scale - rho * (x_s[t] + y_s[t]))
            in_b += slope * (u[t] * scale - rho * (x_u[t] + y_u[t]))
            damped += m * damping
            determinants[t], spreads[t] = determinant, 1.0 + k * m
        sums[0] += _sum_of_logs(determinants, products)
        sums[1] += _sum_of_logs(spreads, products) if k else damped
        sums[2] += damped
        sums[3] += in_a
        sums[4] += a * in_b


@helper
def _sweep(matrix: Floats, column: Floats, determinants: Floats, count: int) -> None:
    """Each day's packed [Q, y; y', 0] becomes [-Q^-1, v; v', -m], where v = Q^-1 y. |Q| multiplies `determinants`."""
    size = len(column) - 3
    inverse, scaled = column[size + 1], column[size + 2]
    for pivot in range(size):
        for i in range(size + 1):
            source, copy = matrix[max(i, pivot) * (max(i, pivot) + 1) // 2 + min(i, pivot)], column[i]
            for t in range(count):
                copy[t] = source[t]
        corner = matrix[pivot * (pivot + 3) // 2]
        for t in range(count):
            determinants[t] *= max(corner[t], 0.0)
            inverse[t] = 1.0 / corner[t]
            corner[t] = -inverse[t]
        for i in range(size + 1):
            if i == pivot:
                continue
            edge, left = matrix[max(i, pivot) * (max(i, pivot) + 1) // 2 + min(i, pivot)], column[i]
            for t in range(count):
                scaled[t] = edge[t] = left[t] * inverse[t]
            for j in range(i + 1):
                if j != pivot:
                    at = i * (i + 1) // 2 + j
                    for t in range(count):
                        matrix[at, t] -= scaled[t] * column[j, t]


@kernel("void(f8[:, ::1], f8[:, ::1], f8, f8, f8, i8, f8[::1])")
def add_full(z: Floats, target: Floats, a: float, b: float, k: float, block: int, sums: Floats) -> None:
    """Add the sums of all assets together, `block` days at a time. Too many assets would make |R| underflow."""
    size, days = z.shape
    entries = size * (size + 1) // 2
    matrix, column = np.empty((entries + size + 1, block)), np.empty((size + 3, block))
    s, u, inverse_q = np.empty((entries, block)), np.empty((entries, block)), np.empty((size, block))
    states, determinants, weights = np.zeros((entries, 2)), np.empty(block), np.empty(block)
    in_a = in_b = 0.0
    for first in range(0, days, block):
        count = min(block, days - first)
        for t in range(count):
            determinants[t], matrix[entries + size, t] = 1.0, 0.0
        for i in range(size):
            x = z[i][first : first + count]
            for j in range(i + 1):
                at, level = i * (i + 1) // 2 + j, target[i, j]
                _run(x, z[j][first : first + count], level, b, states[at], s[at], u[at])
                for t in range(count):
                    matrix[at, t] = level + a * s[at, t]
            for t in range(count):
                q = matrix[i * (i + 3) // 2, t]
                y, inverse = x[t] * math.sqrt(q), 1.0 / q
                matrix[entries + i, t], inverse_q[i, t] = y, inverse
                determinants[t] *= inverse
        _sweep(matrix, column, determinants, count)
        for t in range(count):
            m = -matrix[entries + size, t]
            sums[0] += math.log(determinants[t])
            sums[1] += math.log1p(k * m) if k else m
            sums[2] += m / (1.0 + k * m)
            weights[t] = (1.0 + (size + 2) * k) / (1.0 + k * m)
        for i in range(size):
            x, v = z[i][first : first + count], matrix[entries + i]
            for j in range(i):
                at = i * (i + 1) // 2 + j
                for t in range(count):
                    slope = matrix[at, t] + weights[t] * v[t] * matrix[entries + j, t]
                    in_a += slope * s[at, t]
                    in_b += slope * u[at, t]
            at = i * (i + 3) // 2
            for t in range(count):
                slope = 0.5 * (
                    matrix[at, t] + inverse_q[i, t] + weights[t] * v[t] * (v[t] - x[t] * math.sqrt(inverse_q[i, t]))
                )
                in_a += slope * s[at, t]
                in_b += slope * u[at, t]
    sums[3] += in_a
    sums[4] += a * in_b
