"""A table for each marginal, from the copula's score to the marginal's quantile.

A t quantile costs about a microsecond, and a simulation needs millions. Between knots the map is a quintic that
matches its value and two derivatives at both ends. Beyond the last knot, and for a t of under one degree of freedom,
the quantile is computed directly, so the relative error is below 1e-7 everywhere.
"""

import math

import numpy as np
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from ..core.arrays import Floats, Integers
from ..core.compiled import kernel
from ..losses.distributions import t_constant

_PER_UNIT = 20
_REACH = 5.0
_INNER_REACH = _REACH - 1e-9  # A hair inside the last knot, so that rounding cannot index past it.
_SCORES = np.arange(int(_REACH * _PER_UNIT) + 1) / _PER_UNIT
# From (value, slope, curvature) at both ends of a unit interval to the coefficients of the quintic.
_HERMITE = np.linalg.inv(
    [[1, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0], [0, 0, 2, 0, 0, 0], [1] * 6, [0, 1, 2, 3, 4, 5], [0, 0, 2, 6, 12, 20]]
)


def lower_tail(scores: Floats, df: float) -> Floats:
    """Return the t's distribution function at each score. A df of infinity is the normal."""
    if df == math.inf:
        return np.asarray(ndtr(scores))
    return np.asarray(stdtr(df, scores))


def exact_quantiles(scores: Floats, score_df: float, dfs: Floats) -> Floats:
    """Return the quantiles of t's with `dfs` that have the same probabilities as the scores."""
    if np.all(dfs == score_df):
        return scores * np.ones_like(dfs)
    tail = lower_tail(-np.abs(scores), score_df)  # The nearer one, whose small probability keeps its digits.
    is_t = np.isfinite(dfs)
    t_quantiles = stdtrit(np.where(is_t, dfs, 1.0), tail)
    return -np.sign(scores) * np.where(is_t, t_quantiles, ndtri(tail))


def _log_density(x: Floats, df: float) -> tuple[Floats, Floats]:
    """Return the t's log density, up to a constant that every df shares, and its slope."""
    if df == math.inf:
        return -0.5 * x * x, -x
    log_density = t_constant(1 / df)[0] - 0.5 * (df + 1) * np.log1p(x * x / df)
    slope = -(df + 1) * x / (df + x * x)
    return log_density, slope


def build(score_df: float, df: float) -> Floats:
    """Return the quintic's coefficients for each interval of positive scores."""
    quantiles = exact_quantiles(_SCORES, score_df, np.array(df))
    score_log_density, score_slope = _log_density(_SCORES, score_df)
    log_density, slope = _log_density(quantiles, df)
    # The first and second derivatives of the quantile in the score.
    first = np.exp(score_log_density - log_density)
    second = first * (score_slope - first * slope)
    knots = np.column_stack([quantiles, first / _PER_UNIT, second / _PER_UNIT**2])
    return np.hstack([knots[:-1], knots[1:]]) @ _HERMITE.T


@kernel("i8(f8[:, ::1], f8[:, :, ::1], f8[::1], i8[::1])")
def _look_up(scores: Floats, tables: Floats, reach: Floats, missed: Integers) -> int:
    """Turn each asset's scores into quantiles. Those beyond its reach are left, listed in `missed`, and counted."""
    count = 0
    for asset in range(scores.shape[0]):
        row, table, limit = scores[asset], tables[asset], reach[asset]
        if limit < 0:
            continue
        for path in range(len(row)):
            size = abs(row[path])
            if size >= limit:
                missed[count] = asset * len(row) + path
                count += 1
                continue
            knot = np.uint32(size * _PER_UNIT)
            t, c = size * _PER_UNIT - knot, table[knot]
            row[path] = math.copysign(c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * (c[4] + t * c[5])))), row[path])
    return count


class QuantileTables:
    """The tables of all the assets.

    `dfs` has each asset's degrees of freedom: infinity for a normal, and NaN for an asset to leave alone.
    """

    def __init__(self, score_df: float, dfs: Floats) -> None:
        self.score_df = score_df
        self.dfs = dfs
        self.reach = np.full(len(dfs), _INNER_REACH)
        self.reach[dfs < 1] = 0.0  # Every quantile is computed directly.
        self.reach[np.isnan(dfs) | (dfs == score_df)] = -1.0  # The scores are left as they are.
        self.tables = np.zeros((len(dfs), len(_SCORES) - 1, 6))
        for asset in np.flatnonzero(self.reach > 0):
            self.tables[asset] = build(score_df, float(dfs[asset]))

    def apply(self, scores: Floats) -> None:
        """Turn scores into quantiles in place. They have a row for each asset."""
        missed = np.empty(scores.size, np.int64)
        count = _look_up(scores, self.tables, self.reach, missed)
        missed = missed[:count]
        if len(missed):
            flat = scores.reshape(-1)
            flat[missed] = exact_quantiles(flat[missed], self.score_df, self.dfs[missed // scores.shape[1]])
