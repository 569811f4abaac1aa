"""The second step of a DCC fit: a, b and the t's df, given the standardised residuals."""

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np

from ..core.arrays import Floats
from ..core.cache import cached
from ..core.errors import NoAnswer
from ..core.notes import warn
from ..core.optimise import Expansion, Optimum, maximise
from ..garch.spec import LEAST_DF
from .objective import MOST_IN_FULL, Likelihood
from .process import Dynamics

__all__ = ["fit_dynamics"]

Objective = Callable[[Dynamics], tuple[float, Floats]]

# The search is in ln a, -ln(1 - b / (1 - a)) and ln(df - 2). There a + b < 1 is a box, and the ridge nearly straight.
_LOWER = (math.log(1e-6), 0.0, math.log(LEAST_DF - 2))
_UPPER = (math.log(0.99), math.log(1e5), math.log(1000 - 2))
_STARTS = ((0.05, 0.3), (0.03, 0.85), (0.015, 0.96), (0.004, 0.992))  # Of a and b.
_FIRST_DF = 8.0
_STEP = 1e-5
_SAME_CURVATURE = 0.02  # Within this distance of where the Hessian was found, it is used again.
# Dynamics that add less log-likelihood than this often have rival maxima, so every start is then climbed.
_CLEAR_GAIN = 15.0
_NO_GAIN = 1e-4


def _dynamics(point: Sequence[float]) -> Dynamics:
    a = math.exp(point[0])
    return Dynamics(a, (1 - a) * -math.expm1(-point[1]), 2 + math.exp(point[2]) if len(point) > 2 else math.inf)


def _at(objective: Objective, point: Sequence[float]) -> tuple[float, Floats]:
    """The value, and the gradient in the search's coordinates."""
    at = _dynamics(point)
    value, (in_a, in_b, in_df) = objective(at)
    gradient = [at.a * (in_a - in_b * at.b / (1 - at.a)), in_b * (1 - at.a - at.b)]
    if len(point) > 2:
        gradient.append(in_df * (at.df - 2))
    return value if math.isfinite(value) else -math.inf, np.array(gradient)


def _climb(objective: Objective, start: list[float]) -> Optimum:
    """Newton's method, with the Hessian from forward differences of the exact gradient."""
    best, anchor, hessian = -math.inf, [math.inf] * len(start), np.empty((0, 0))

    def expand(point: list[float]) -> Expansion:
        nonlocal best, anchor, hessian
        value, gradient = _at(objective, point)
        if not value > best:  # The step will be refused, so its Hessian is not needed.
            return -math.inf, [], []
        best = value
        if math.dist(point, anchor) > _SAME_CURVATURE or np.linalg.eigvalsh(hessian)[-1] >= 0:
            rows = np.array([_at(objective, moved)[1] - gradient for moved in point + _STEP * np.eye(len(point))])
            anchor, hessian = point, (rows + rows.T) / (2 * _STEP)
        return value, gradient.tolist(), hessian.tolist()

    return maximise(expand, start, _LOWER[: len(start)], _UPPER[: len(start)])


def _warn_of_limits(point: list[float], found: Dynamics) -> None:
    if not found.a:
        warn("a is 0: the returns show no movement in their correlations, which are held constant")
    elif point[0] >= _UPPER[0] or point[1] >= _UPPER[1]:
        warn("the DCC is at the stationarity bound (a + b = 1): shocks to the correlations never fade")
    if len(point) > 2 and not _LOWER[2] < point[2] < _UPPER[2]:
        warn(f"the joint df stopped at its limit of {found.df:g}")


@cached
def fit_dynamics(residuals: Floats, student: bool) -> Dynamics:
    """The maximum of the likelihood, which is composite for more than `MOST_IN_FULL` assets.

    Parameters
    ----------
    residuals : Standardised, with a row for each period and two or more columns, whose covariance is not singular.
    student : Whether the innovations are a multivariate t, and not normal.

    Returns
    -------
    The parameters. Where constant correlations fit as well as any, b has no meaning, and both it and a are 0.
    """
    likelihood = Likelihood(residuals)
    objective = functools.cache(likelihood.full if residuals.shape[1] <= MOST_IN_FULL else likelihood.composite)
    shape = [math.log(_FIRST_DF - 2)] if student else []
    starts = [[math.log(a), -math.log(1 - b / (1 - a)), *shape] for a, b in _STARTS]
    starts.sort(key=lambda start: -_at(objective, start)[0])

    def gain(optimum: Optimum) -> float:
        return optimum.value - objective(Dynamics(0.0, 0.0, _dynamics(optimum.point).df))[0]

    best = _climb(objective, starts[0])
    if not (best.converged and gain(best) > _CLEAR_GAIN):
        for start in starts[1:]:
            if (rival := _climb(objective, start)).value > best.value + 1e-6:
                best = rival
    found = _dynamics(best.point)
    if math.isfinite(best.value) and gain(best) < _NO_GAIN:
        found = Dynamics(0.0, 0.0, found.df)
    elif not best.converged:
        raise NoAnswer("the DCC fit did not converge")
    _warn_of_limits(best.point, found)
    return found
