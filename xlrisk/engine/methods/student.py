"""The location-scale t, by maximum likelihood.

The search runs over location, log scale and eta = 1/df, in which the likelihood is nearly quadratic and the normal
is an ordinary edge.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats, Integers, standardise
from ..core.bounds import OnBound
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
NORMAL_LIMIT = OnBound(
    "the tails are no heavier than a normal's, so df runs to infinity and the fitted t is the normal"
)

_LEAST_OBSERVATIONS = 5
# A scale this far below that of the sample's bulk has collapsed onto tied values.
_SMALLEST_LOG_SCALE = -9.0
# The central 60% and 95% of a normal span so many standard deviations.
_SPAN_OF_60_PERCENT = 1.683
_SPAN_OF_95_PERCENT = 3.92
# The search starts from rough rules for a t: eta from how much wider than a normal's its tails are against its bulk,
# and the log scale from eta.
_ETA_PER_LOG_WIDTH = 1.05
_LEAST_FIRST_ETA = 0.05
_MOST_FIRST_ETA = 1.0
_LOG_SCALE_PER_ETA = -0.48
_MOST_ETA_FOR_LOG_SCALE = 2.0
# Above this eta the variance is infinite, and the fit warns.
_INFINITE_VARIANCE_ETA = 0.5
# A batch leaves to `fit` any sample that is near to a warning, so that rounding cannot lose it.
_NEARLY_INFINITE_VARIANCE_ETA = 0.499
_LEAST_GAIN_OVER_NORMAL = 1e-4


@dataclass(frozen=True)
class StudentSettings(MethodSettings):
    """The settings of `fit`."""

    df: Positive | None = None


Settings = StudentSettings  # The released name.


@dataclass(frozen=True)
class StudentFit:
    """The t of greatest likelihood, which describes returns and not losses."""

    location: float
    scale: float
    df: float
    log_likelihood: float

    def loss(self, side: int) -> Normal | StudentT:
        """Return the loss of one unit held on that side. At the largest df it is the normal."""
        if self.df >= LARGEST_DF:
            return Normal(-side * self.location, self.scale)
        return StudentT(-side * self.location, self.scale, self.df)


def _expand(values: Floats, location: float, log_scale: float, eta: float) -> Expansion:
    """Return the log-likelihood of the values, with its gradient and Hessian."""
    scale = math.exp(log_scale)
    root = math.sqrt(eta)
    u = (values - location) * (root / scale)
    squares = u * u
    odd = u / (1.0 + squares)
    even = odd * u
    return _expansion_from_sums(
        count=float(len(values)),
        log_scale=log_scale,
        scale=scale,
        eta=eta,
        root=root,
        logs=float(np.add.reduce(np.log1p(squares))),
        odd=float(np.add.reduce(odd)),
        odd_odd=float(odd.dot(odd)),
        odd_even=float(odd.dot(even)),
        even_even=float(even.dot(even)),
    )


def _expand_rows(values: Floats, location: Floats, log_scale: Floats, eta: Floats) -> Expansions:
    """Return what `_expand` does for each row. The workings are overwritten in place, to save time."""
    scale = np.exp(log_scale)
    root = np.sqrt(eta)
    u = values - location[:, None]
    u *= (root / scale)[:, None]
    squares = u * u
    logs = np.log1p(squares).sum(axis=1)
    squares += 1.0
    odd = np.divide(u, squares, out=squares)
    even = np.multiply(odd, u, out=u)
    value, gradient, hessian = _expansion_from_sums(
        count=values.shape[1],
        log_scale=log_scale,
        scale=scale,
        eta=eta,
        root=root,
        logs=logs,
        odd=odd.sum(axis=1),
        odd_odd=np.einsum("ij,ij->i", odd, odd),
        odd_even=np.einsum("ij,ij->i", odd, even),
        even_even=np.einsum("ij,ij->i", even, even),
    )
    return np.asarray(value), np.array(gradient), np.array(hessian)


def _expansion_from_sums(
    count: float,
    log_scale: Any,
    scale: Any,
    eta: Any,
    root: Any,
    logs: Any,
    odd: Any,
    odd_odd: Any,
    odd_even: Any,
    even_even: Any,
) -> Expansion:
    """Return the log-likelihood with its gradient and Hessian, from numbers or from arrays of them.

    Let z = (value - location) / scale and u = root z, where `root` is the square root of eta. Then `logs` is the sum of
    ln(1 + u²), and the other sums are of odd = u / (1 + u²), and of its products with even = u² / (1 + u²).
    """
    k = 1.0 + eta
    # Each sj is the sum of z**j / (1 + eta z**2)**2. They make every derivative.
    s2 = odd_odd / eta
    s3 = odd_even / (eta * root)
    s4 = even_even / (eta * eta)
    # These are the sums of z and of z**2, each over 1 + eta z**2.
    first = odd / root
    second = s2 + eta * s4
    s0 = count - eta * (s2 + second)
    s1 = first - eta * s3

    constant, slope, curve = t_constant(eta)
    value = count * (constant - LOG_ROOT_2PI - log_scale) - k / (2 * eta) * logs

    by_location = k * first / scale
    by_log_scale = k * second - count
    by_eta = count * slope + (logs / eta - k * second) / (2 * eta)

    location_location = -k * (s0 - eta * s2) / scale**2
    location_scale = -2 * k * s1 / scale
    location_eta = (first - k * s3) / scale
    scale_scale = -2 * k * s2
    scale_eta = second - k * s4
    eta_eta = count * curve + (second - logs / eta) / eta**2 + k * s4 / (2 * eta)
    hessian = (
        (location_location, location_scale, location_eta),
        (location_scale, scale_scale, scale_eta),
        (location_eta, scale_eta, eta_eta),
    )
    return value, (by_location, by_log_scale, by_eta), hessian


@cached
def fit_student(returns: Floats, df: float | None) -> StudentFit:
    """Return the t of greatest likelihood, with `df` fitted too if it is None. `fit` lists what it refuses."""
    values, mean, spread = standardise(returns, _LEAST_OBSERVATIONS, "a t fit")
    count = len(values)
    # Centre and scale by the bulk, which a wild outlier cannot move.
    ordered = np.sort(values)
    median = float(ordered[count // 2])
    bulk = float(ordered[-1 - count // 5] - ordered[count // 5]) / _SPAN_OF_60_PERCENT
    if not bulk:  # Most of the values are tied.
        bulk = 1.0
    centred = (values - median) / bulk

    if df is None:
        width = float(ordered[-1 - count // 40] - ordered[count // 40]) / (_SPAN_OF_95_PERCENT * bulk)
        eta = _ETA_PER_LOG_WIDTH * math.log(max(width, 1.0))
        eta = min(max(eta, _LEAST_FIRST_ETA), _MOST_FIRST_ETA)
        least_eta = 1 / LARGEST_DF
        most_eta = 1 / SMALLEST_DF
    else:
        eta = least_eta = most_eta = 1 / min(df, LARGEST_DF)
    start = [0.0, _LOG_SCALE_PER_ETA * min(eta, _MOST_ETA_FOR_LOG_SCALE), eta]
    lower = [-math.inf, _SMALLEST_LOG_SCALE, least_eta]
    upper = [math.inf, math.inf, most_eta]
    best = maximise(lambda point: _expand(centred, *point), start, lower, upper)
    location, log_scale, eta = best.point

    if log_scale <= _SMALLEST_LOG_SCALE or (df is None and eta >= most_eta):
        _, repeats = np.unique(values, return_counts=True)
        ties = int(repeats.max())
        raise NoAnswer(
            f"the t likelihood has no maximum: its scale collapses onto tied values ({ties} of {count} are equal). "
            "Use a historical method, or fix df"
        )
    if not best.converged:
        raise NoAnswer("the t fit did not converge")
    likelihood = best.value - count * math.log(bulk * spread)
    if df is None:
        normal_likelihood = -count * (LOG_ROOT_2PI + math.log(spread) + 0.5)
        if eta <= least_eta or likelihood <= normal_likelihood:
            warn(NORMAL_LIMIT)
            return StudentFit(mean, spread, LARGEST_DF, normal_likelihood)
        if eta > _INFINITE_VARIANCE_ETA:
            warn(f"the fitted t has df {1 / eta:.2f}, so its variance is infinite; look for bad or tied values")
    location = mean + spread * (median + bulk * location)
    scale = spread * bulk * math.exp(log_scale)
    return StudentFit(location, scale, df or 1 / eta, likelihood)


@checked(StudentSettings)
def fit(returns: Floats, side: int = 1, df: float | None = None) -> Normal | StudentT:
    """Fit a Student t by maximum likelihood, and return the loss of one unit for one period.

    Parameters
    ----------
    returns : ndarray of shape (periods,)
        Returns or P&L, oldest first, in any unit. A gain is positive. All must be finite.
    side : {1, -1}, default 1
        1 for a long position, and -1 for a short one.
    df : float, above 0, optional
        Fixes the degrees of freedom. By default they are fitted, from 0.1 to 1,000,000.

    Returns
    -------
    StudentT or Normal
        The loss, in the units of `returns`. It is the normal, with a warning, if the fitted tails are no heavier than a
        normal's. A given `df` of 1,000,000 or more is the normal too.

    Raises
    ------
    NoAnswer
        If there are fewer than 5 returns, if they do not vary, if so many are equal that the likelihood has no
        maximum, or if the search does not converge.

    Notes
    -----
    With the location m and the scale s of the returns, and the t's quantile q at the level p and its density f,

        VaR = -side m + s q
        ES  = -side m + s f(q) (df + q^2) / ((df - 1) (1 - p))

    The scale is not the standard deviation, which is s sqrt(df / (df - 2)). A fitted df under 2 gives a warning. For
    df <= 1 the ES is infinite, and asking for it raises `NoAnswer`.
    """
    return fit_student(returns, df).loss(side)


def batch(samples: Floats, level: float, side: int, df: float | None = None) -> BatchFigures:
    """Return the figures that `fit` gives for each row of samples, unless df is given.

    The search is that of `fit_student`, from the same start.
    """
    count = samples.shape[1]
    if df is not None or count < _LEAST_OBSERVATIONS:
        return BatchFigures.unknown(len(samples))
    values, mean, spread = standardise_rows(samples)
    ordered = np.sort(values, axis=1)
    median = ordered[:, count // 2]
    bulk = (ordered[:, -1 - count // 5] - ordered[:, count // 5]) / _SPAN_OF_60_PERCENT
    centred = (values - median[:, None]) / bulk[:, None]
    width = (ordered[:, -1 - count // 40] - ordered[:, count // 40]) / (_SPAN_OF_95_PERCENT * bulk)
    eta = np.clip(_ETA_PER_LOG_WIDTH * np.log(np.maximum(width, 1.0)), _LEAST_FIRST_ETA, _MOST_FIRST_ETA)

    def expand(rows: Integers, points: Floats) -> Expansions:
        return _expand_rows(centred[rows], *points)

    start = np.array([0 * eta, _LOG_SCALE_PER_ETA * eta, eta])
    lower = [-math.inf, _SMALLEST_LOG_SCALE, 1 / LARGEST_DF]
    upper = [math.inf, math.inf, 1 / SMALLEST_DF]
    (location, log_scale, eta), value = maximise_rows(expand, start, lower, upper)

    likelihood = value - count * np.log(bulk)
    normal_likelihood = -count * (LOG_ROOT_2PI + 0.5)
    beats_normal = likelihood > normal_likelihood + _LEAST_GAIN_OVER_NORMAL
    ordinary = beats_normal & (eta < _NEARLY_INFINITE_VARIANCE_ETA)
    standard_figures = t_figures(np.where(ordinary, 1 / eta, np.nan), level)
    loss_location = -side * (mean + spread * (median + bulk * location))
    scale = spread * bulk * np.exp(log_scale)
    var, es = loss_location + scale * standard_figures
    return BatchFigures(var, es, loss_location, drifts=True)


@checked(StudentSettings)
def estimate(returns: Floats, df: float | None = None) -> Estimates:
    """Return the location, the scale and the degrees of freedom, with their standard errors."""
    fitted = fit_student(returns, df)
    parameters = {"location": fitted.location, "scale": fitted.scale, "df": fitted.df}
    residuals = (returns - fitted.location) / fitted.scale
    _, _, hessian = _expand(residuals, 0.0, 0.0, 1 / fitted.df)
    jacobian = np.diag([fitted.scale, fitted.scale, -(fitted.df**2)])
    df_is_free = df is None and fitted.df < LARGEST_DF
    covariance = covariance_from(np.array(hessian), jacobian, [True, True, df_is_free])
    details = {}
    if fitted.df > 2:
        details["sd"] = fitted.scale * math.sqrt(fitted.df / (fitted.df - 2))
    fitted_count = 3 if df is None else 2
    return Estimates(parameters, covariance, fitted.log_likelihood, fitted_count, len(returns), residuals, details)
