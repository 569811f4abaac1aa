"""The second step of a DCC fit: a, b and the t's df, given the standardised residuals."""

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np

from ..core.arrays import Floats
from ..core.bounds import NeverFades, OnBound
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
# Dynamics that add less than this are no better than constant correlations.
_NO_GAIN = 1e-4
# Two climbs whose log-likelihoods are as close as this have reached the same maximum.
_SAME_MAXIMUM = 1e-6


def _dynamics(point: Sequence[float]) -> Dynamics:
    """Return the parameters at a point of the search. It has a third coordinate only for the t."""
    a = math.exp(point[0])
    b = (1 - a) * -math.expm1(-point[1])
    if len(point) == 2:
        return Dynamics(a, b)
    return Dynamics(a, b, 2 + math.exp(point[2]))


def _evaluate(objective: Objective, point: Sequence[float]) -> tuple[float, Floats]:
    """Return the value at a point, and the gradient in the search's coordinates."""
    at = _dynamics(point)
    value, (slope_in_a, slope_in_b, slope_in_df) = objective(at)
    gradient = [at.a * (slope_in_a - slope_in_b * at.b / (1 - at.a)), slope_in_b * (1 - at.a - at.b)]
    if len(point) > 2:
        gradient.append(slope_in_df * (at.df - 2))
    if not math.isfinite(value):
        value = -math.inf
    return value, np.array(gradient)


def _climb(objective: Objective, start: list[float]) -> Optimum:
    """Return the maximum that Newton's method reaches, with the Hessian from forward differences of the gradient."""
    best = -math.inf
    hessian = np.empty((0, 0))
    hessian_point = [math.inf] * len(start)

    def expand(point: list[float]) -> Expansion:
        nonlocal best, hessian, hessian_point
        value, gradient = _evaluate(objective, point)
        if not value > best:  # The step will be refused, so its Hessian is not needed.
            return -math.inf, [], []
        best = value
        if math.dist(point, hessian_point) > _SAME_CURVATURE or np.linalg.eigvalsh(hessian)[-1] >= 0:
            neighbours = point + _STEP * np.eye(len(point))
            rises = np.array([_evaluate(objective, neighbour)[1] - gradient for neighbour in neighbours])
            hessian = (rises + rises.T) / (2 * _STEP)
            hessian_point = point
        return value, gradient.tolist(), hessian.tolist()

    return maximise(expand, start, _LOWER[: len(start)], _UPPER[: len(start)])


def _warn_of_limits(point: list[float], dynamics: Dynamics) -> None:
    if not dynamics.a:
        warn(OnBound("a is 0: the returns show no movement in their correlations, which are held constant"))
    elif point[0] >= _UPPER[0] or point[1] >= _UPPER[1]:
        warn(NeverFades("the DCC is at the stationarity bound (a + b = 1): shocks to the correlations never fade"))
    if len(point) > 2 and not _LOWER[2] < point[2] < _UPPER[2]:
        text = f"the joint df stopped at its limit of {dynamics.df:g}"
        warn(OnBound(text) if point[2] >= _UPPER[2] else text)  # At the upper limit the t is the normal.


@cached
def fit_dynamics(residuals: Floats, student: bool) -> Dynamics:
    """Return the parameters that maximise the likelihood, which is composite for more than `MOST_IN_FULL` assets.

    Parameters
    ----------
    residuals : Standardised, with a row for each period and two or more columns, whose covariance is not singular.
    student : Whether the innovations are a multivariate t, and not normal.

    Returns
    -------
    The parameters. Where constant correlations fit as well as any, b has no meaning, and both it and a are 0.
    """
    likelihood = Likelihood(residuals)
    in_full = residuals.shape[1] <= MOST_IN_FULL
    objective = functools.cache(likelihood.full if in_full else likelihood.composite)
    df_start = [math.log(_FIRST_DF - 2)] if student else []
    starts = [[math.log(a), -math.log(1 - b / (1 - a)), *df_start] for a, b in _STARTS]
    starts.sort(key=lambda start: -_evaluate(objective, start)[0])

    def gain_over_constant(optimum: Optimum) -> float:
        constant = Dynamics(0.0, 0.0, _dynamics(optimum.point).df)
        return optimum.value - objective(constant)[0]

    best = _climb(objective, starts[0])
    if not (best.converged and gain_over_constant(best) > _CLEAR_GAIN):
        for start in starts[1:]:
            rival = _climb(objective, start)
            if rival.value > best.value + _SAME_MAXIMUM:
                best = rival

    dynamics = _dynamics(best.point)
    if math.isfinite(best.value) and gain_over_constant(best) < _NO_GAIN:
        dynamics = Dynamics(0.0, 0.0, dynamics.df)
    elif not best.converged:
        raise NoAnswer("the DCC fit did not converge")
    _warn_of_limits(best.point, dynamics)
    return dynamics
