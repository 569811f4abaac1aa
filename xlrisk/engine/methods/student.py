"""The location-scale t, by maximum likelihood.

The search runs over location, log scale and eta = 1/df, in which the likelihood is nearly quadratic and the normal
is an ordinary edge.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, standardise
from ..cache import cached
from ..distributions import LOG_ROOT_2PI, Normal, StudentT, t_constant
from ..errors import NoAnswer
from ..estimates import Estimates, covariance_from
from ..notes import warn
from ..optimise import Expansion, maximise
from ..settings import MethodSettings, Positive
from .checked import checked

LARGEST_DF = 1e6
SMALLEST_DF = 0.1
_SMALLEST_LOG_SCALE = -9.0  # Against the bulk of the sample.
NORMAL_LIMIT = "the tails are no heavier than a normal's, so df runs to infinity and the fitted t is the normal"


@dataclass(frozen=True)
class Settings(MethodSettings):
    df: Positive | None = None


@dataclass(frozen=True)
class StudentFit:
    location: float
    scale: float
    df: float
    log_likelihood: float

    def loss(self, side: int) -> Normal | StudentT:
        if self.df >= LARGEST_DF:
            return Normal(-side * self.location, self.scale)
        return StudentT(-side * self.location, self.scale, self.df)


def _expand(values: Floats, location: float, log_scale: float, eta: float) -> Expansion:
    count, scale, k, root = float(len(values)), math.exp(log_scale), 1.0 + eta, math.sqrt(eta)
    u = (values - location) * (root / scale)
    squares = u * u
    logs = float(np.add.reduce(np.log1p(squares)))
    odd = u / (1.0 + squares)
    even = odd * u
    # With z = (value - location) / scale, sj is the sum of z**j / (1 + eta z**2)**2. They make every derivative.
    s2, s3, s4 = float(odd.dot(odd)) / eta, float(odd.dot(even)) / (eta * root), float(even.dot(even)) / (eta * eta)
    first, second = float(np.add.reduce(odd)) / root, s2 + eta * s4
    s0, s1 = count - eta * (s2 + second), first - eta * s3
    constant, slope, curve = t_constant(eta)
    value = count * (constant - LOG_ROOT_2PI - log_scale) - k / (2 * eta) * logs
    gradient = (k * first / scale, k * second - count, count * slope + (logs / eta - k * second) / (2 * eta))
    location_scale, location_eta, scale_eta = -2 * k * s1 / scale, (first - k * s3) / scale, second - k * s4
    hessian = (
        (-k * (s0 - eta * s2) / scale**2, location_scale, location_eta),
        (location_scale, -2 * k * s2, scale_eta),
        (location_eta, scale_eta, count * curve + (second - logs / eta) / eta**2 + k * s4 / (2 * eta)),
    )
    return value, gradient, hessian


@cached
def fit_student(returns: Floats, df: float | None) -> StudentFit:
    """Raises NoAnswer where ties make the likelihood unbounded."""
    values, mean, spread = standardise(returns, 5, "a t fit")
    count = len(values)
    # Centre and scale by the bulk, which a wild outlier cannot move.
    ordered = np.sort(values)
    median, bulk = float(ordered[count // 2]), float(ordered[-1 - count // 5] - ordered[count // 5]) / 1.683 or 1.0
    centred = (values - median) / bulk
    if df is None:
        width = float(ordered[-1 - count // 40] - ordered[count // 40]) / (3.92 * bulk)
        eta, least, most = min(max(1.05 * math.log(max(width, 1.0)), 0.05), 1.0), 1 / LARGEST_DF, 1 / SMALLEST_DF
    else:
        eta = least = most = 1 / min(df, LARGEST_DF)
    start = [0.0, -0.48 * min(eta, 2.0), eta]
    best = maximise(
        lambda x: _expand(centred, *x), start, [-math.inf, _SMALLEST_LOG_SCALE, least], [math.inf, math.inf, most]
    )
    location, log_scale, eta = best.point
    if log_scale <= _SMALLEST_LOG_SCALE or (df is None and eta >= most):
        ties = int(np.unique(values, return_counts=True)[1].max())
        raise NoAnswer(
            f"the t likelihood has no maximum: its scale collapses onto tied values ({ties} of {count} are equal). "
            "Use a historical method, or fix df"
        )
    if not best.converged:
        raise NoAnswer("the t fit did not converge")
    likelihood = best.value - count * math.log(bulk * spread)
    normal_likelihood = -count * (LOG_ROOT_2PI + math.log(spread) + 0.5)
    if df is None and (eta <= least or likelihood <= normal_likelihood):
        warn(NORMAL_LIMIT)
        return StudentFit(mean, spread, LARGEST_DF, normal_likelihood)
    if df is None and eta > 0.5:
        warn(f"the fitted t has df {1 / eta:.2f}, so its variance is infinite; look for bad or tied values")
    scale = spread * bulk * math.exp(log_scale)
    return StudentFit(mean + spread * (median + bulk * location), scale, df or 1 / eta, likelihood)


@checked(Settings)
def fit(returns: Floats, side: int = 1, df: float | None = None) -> Normal | StudentT:
    return fit_student(returns, df).loss(side)


@checked(Settings)
def estimate(returns: Floats, df: float | None = None) -> Estimates:
    found = fit_student(returns, df)
    residuals = (returns - found.location) / found.scale
    hessian = np.array(_expand(residuals, 0.0, 0.0, 1 / found.df)[2])
    free = [True, True, df is None and found.df < LARGEST_DF]
    covariance = covariance_from(hessian, np.diag([found.scale, found.scale, -(found.df**2)]), free)
    details = {"sd": found.scale * math.sqrt(found.df / (found.df - 2))} if found.df > 2 else {}
    parameters = {"location": found.location, "scale": found.scale, "df": found.df}
    return Estimates(parameters, covariance, found.log_likelihood, 2 + (df is None), len(returns), residuals, details)
