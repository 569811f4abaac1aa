"""Where each coefficient and each working row is.

A point has the coefficients in the order of `Spec.names`, for returns of unit spread, with 1/df in place of df.
"""

import ctypes
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats

GARCH, GJR, EGARCH, APARCH = range(4)
NORMAL, STUDENT, SKEWED, GED = range(4)
LEAST_OMEGA = 1e-9


class KernelModel(NamedTuple):
    """A model's orders, and the places of its coefficients in a point.

    The places are `alpha`, `gamma`, `beta`, `delta` and `shape`. Omega's is `means`, just after the mean's.
    """

    recursion: int
    density: int
    length: int  # The number of errors.
    means: int  # Mu, and the autoregressive coefficients.
    p: int
    q: int
    alpha: int
    gamma: int
    beta: int
    delta: int
    shape: int
    size: int
    log_unit: float  # Where omega is held in the returns' own unit, so is the level. Otherwise 0.
    most_bend: float  # The most that one error's second derivative may add. It is infinite for an exact Hessian.


# The rows of `work`, which have a place for each error and one for the next period. Every recursion is linear in a
# level: the variance, a power of the volatility, or the variance's log.
RETURNS, ERRORS, LEVEL, INVERSE_SD, INNOVATIONS, SCRATCH = range(6)
# What a recursion or a density keeps from its value for its derivatives.
SIZES, LOG_SIZES, LOG_SD, SIZE_SLOPES, KEPT, KEPT_TOO = range(6, 12)
# The derivatives of the log density in the innovation: first, second, and the first's in each of two shapes.
FIRST, SECOND, MIXED = 12, 13, 14
# The derivative of the log volatility in the level.
SD_BY_LEVEL = 16
# The derivatives of a period's log-likelihood in its level and its error.
BY_LEVEL, BY_ERROR, BY_LEVELS, BY_BOTH, BY_ERRORS = range(17, 22)
# The derivative of the whole log-likelihood in a period's level, through all later levels too.
AHEAD = 22
# From here: the level's derivative in each coefficient before `shape`, then each mean coefficient's regressor.
SLOPES = 23

# The rows of a plan's table, which has a column for each coefficient. HELD is NaN for one that is free.
LOWER, UPPER, HELD, STARTS = range(4)
# After the coefficients and a flag for each that stopped on a limit, a row of results has these. SHORTFALL is how
# much higher the likelihood was where a climb found no maximum.
SHORTFALL, LIKELIHOOD, CONVERGED, NEXT_MEAN, NEXT_VARIANCE, LEAST_VARIANCE = range(-6, 0)
# The rows of `Space.points`, after LOWER and UPPER. A coefficient that is held has no room between those.
POINT, BEST, GRADIENT, STEP, TRIAL = range(2, 7)
# The last row of `Space.points`. Another thread ends a search, and spoils its results, by setting this row to 1.
HALT = 7


class Space(NamedTuple):
    """The memory that a search works in."""

    work: Floats
    points: Floats
    matrices: Floats  # The Hessian, a copy to factorise, and a basis of the directions that are held.
    by_limit: Floats


def rows_for(count: int, size: int) -> Floats:
    """Room for so many rows of results."""
    return np.zeros((count, 2 * size + 6))


def space_for(size: int, means: int, periods: int, limits: int) -> tuple[Floats, Floats, Floats, Floats]:
    """The parts of a `Space`. The kernel makes no array of its own, and is quicker on rows of whole cache lines."""
    rows, width = SLOPES + size + means, periods // 8 * 8 + 8
    room = np.empty(rows * width + 8)
    work = np.ndarray((rows, width), float, room, -ctypes.addressof(ctypes.c_char.from_buffer(room.data)) % 64)
    return work, np.zeros((HALT + 1, size)), np.empty((3, size + 1, size)), np.empty((2, limits))
