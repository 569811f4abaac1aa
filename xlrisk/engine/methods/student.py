"""The location-scale t, by maximum likelihood.

The search runs over location, log scale and eta = 1/df, in which the likelihood is nearly quadratic and the normal
is an ordinary edge.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats, Integers, standardise
from ..core.cache import cached
from ..core.errors import NoAnswer
from ..core.estimates import Estimates, covariance_from
from ..core.notes import warn
from ..core.optimise import Expansion, maximise
from ..core.optimise_rows import Expansions, maximise_rows
from ..core.settings import MethodSettings, Positive
from ..losses.batches import BatchFigures, standardise_rows
from ..losses.distributions import LOG_ROOT_2PI, Normal, StudentT, t_constant, t_figures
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
    scale, root = math.exp(log_scale), math.sqrt(eta)
    u = (values - location) * (root / scale)
    squares = u * u
    logs = float(np.add.reduce(np.log1p(squares)))
    odd = u / (1.0 + squares)
    even = odd * u
    sums = logs, float(np.add.reduce(odd)), float(odd.dot(odd)), float(odd.dot(even)), float(even.dot(even))
    return _from_sums(float(len(values)), log_scale, scale, eta, root, sums)


def _expand_rows(values: Floats, location: Floats, log_scale: Floats, eta: Floats) -> Expansions:
    """`_expand` of each row."""
    scale, root = np.exp(log_scale), np.sqrt(eta)
    u = values - location[:, None]
    u *= (root / scale)[:, None]
    squares = u * u
    logs = np.log1p(squares).sum(axis=1)
    squares += 1.0
    odd = np.divide(u, squares, out=squares)
    even = np.multiply(odd, u, out=u)
    products = (np.einsum("ij,ij->i", *pair) for pair in ((odd, odd), (odd, even), (even, even)))
    sums = (logs, odd.sum(axis=1), *products)
    value, gradient, hessian = _from_sums(values.shape[1], log_scale, scale, eta, root, sums)
    return np.asarray(value), np.array(gradient), np.array(hessian)


def _from_sums(count: float, log_scale: Any, scale: Any, eta: Any, root: Any, sums: tuple[Any, ...]) -> Expansion:
    """Of numbers or of arrays. `root` is the square root of eta."""
    logs, odd, odd_odd, odd_even, even_even = sums
    # With z = (value - location) / scale, sj is the sum of z**j / (1 + eta z**2)**2. They make every derivative.
    k, s2, s3, s4 = 1.0 + eta, odd_odd / eta, odd_even / (eta * root), even_even / (eta * eta)
    first, second = odd / root, s2 + eta * s4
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


def batch(samples: Floats, level: float, side: int, df: float | None = None) -> BatchFigures:
    """By the search of `fit_student`, from the same start."""
    count = samples.shape[1]
    if df is not None or count < 5:
        return BatchFigures.unknown(len(samples))
    values, mean, spread = standardise_rows(samples)
    ordered = np.sort(values, axis=1)
    median, bulk = ordered[:, count // 2], (ordered[:, -1 - count // 5] - ordered[:, count // 5]) / 1.683
    centred = (values - median[:, None]) / bulk[:, None]
    width = (ordered[:, -1 - count // 40] - ordered[:, count // 40]) / (3.92 * bulk)
    eta = np.clip(1.05 * np.log(np.maximum(width, 1.0)), 0.05, 1.0)

    def expand(rows: Integers, points: Floats) -> Expansions:
        return _expand_rows(centred[rows], *points)

    lower, upper = [-math.inf, _SMALLEST_LOG_SCALE, 1 / LARGEST_DF], [math.inf, math.inf, 1 / SMALLEST_DF]
    (location, log_scale, eta), value = maximise_rows(expand, np.array([0 * eta, -0.48 * eta, eta]), lower, upper)
    beats_normal = value - count * np.log(bulk) > 1e-4 - count * (LOG_ROOT_2PI + 0.5)
    loss = -side * (mean + spread * (median + bulk * location))
    standard = t_figures(np.where(beats_normal & (eta < 0.499), 1 / eta, np.nan), level)
    var, es = loss + spread * bulk * np.exp(log_scale) * standard
    return BatchFigures(var, es, loss, drifts=True)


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
