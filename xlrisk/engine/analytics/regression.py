"""Linear regression with Student t errors, by maximum likelihood."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..core.arrays import Flags, Floats, standardise
from ..core.errors import BadInput, NoAnswer, require_observations
from ..core.estimates import Estimates, covariance_from
from ..core.notes import warn
from ..core.optimise import hessian_from_gradient, maximise_with_gradient
from ..core.preconditions import require_above, require_finite, require_series
from ..losses.distributions import LOG_ROOT_2PI, t_constant
from ..matrices.design import standard_design
from ..methods.student import LARGEST_DF, NORMAL_LIMIT, SMALLEST_DF

# The search is over shifts of the least-squares coefficients, the log scale and eta = 1 / df. Its errors have a root
# mean square of 1, and it starts from a t of 5 degrees of freedom with about that spread.
_FIRST_LOG_SCALE = -0.2
_FIRST_ETA = 0.2
# A scale this small has collapsed onto points that lie on one plane.
_SMALLEST_LOG_SCALE = -20
# The difference step of the Hessian must not carry eta to zero.
_SMALLEST_ETA = 10 / LARGEST_DF
# Errors under this share of the spread of y are only rounding.
_ROUNDING = 1e-10
# There must be so many more observations than parameters.
_SPARE_OBSERVATIONS = 3


def complete_rows(values: Floats) -> Flags:
    """Return which rows a regression can use.

    Parameters
    ----------
    values : ndarray of shape (observations, columns)
        What is explained and what explains it, side by side. NaN marks a missing value.

    Returns
    -------
    ndarray of bool, of shape (observations,)
        It is True where no value is missing.
    """
    return np.asarray(~np.isnan(values).any(axis=1))


def _likelihood(errors: Floats, design: Floats, point: Floats) -> tuple[float, Floats]:
    """Return the log-likelihood and its gradient, at shifts of the coefficients, then the log scale and eta."""
    count = len(errors)
    shifts = point[:-2]
    log_scale, eta = point[-2:]
    scale = math.exp(log_scale)
    z = (errors - design @ shifts) / scale
    logs = np.log1p(eta * z * z).sum()
    influence = (1 + eta) * z / (1 + eta * z * z)
    constant, slope, _ = t_constant(eta)
    value = count * (constant - LOG_ROOT_2PI - log_scale) - (1 + eta) / (2 * eta) * logs
    by_shifts = influence @ design / scale
    by_log_scale = influence @ z - count
    by_eta = count * slope + (logs / eta - influence @ z) / (2 * eta)
    return value, np.concatenate([by_shifts, [by_log_scale, by_eta]])


def _search(likelihood: Callable[[Floats], tuple[float, Floats]], width: int, df: float | None) -> Floats:
    """Return the point of greatest likelihood, for a design of `width` columns."""
    if df is None:
        least_eta = _SMALLEST_ETA
        most_eta = 1 / SMALLEST_DF
    else:
        least_eta = most_eta = max(1 / df, _SMALLEST_ETA)
    first_eta = min(max(_FIRST_ETA, least_eta), most_eta)
    start = [0.0] * width + [_FIRST_LOG_SCALE, first_eta]
    lower = [-math.inf] * width + [_SMALLEST_LOG_SCALE, least_eta]
    upper = [math.inf] * width + [math.inf, most_eta]
    best = maximise_with_gradient(likelihood, start, lower, upper)
    log_scale, eta = best.point[-2:]
    collapsed = log_scale <= _SMALLEST_LOG_SCALE or (df is None and eta >= most_eta)
    if collapsed or not best.converged:
        raise NoAnswer("the t regression did not converge; too many points may lie exactly on one plane")
    return np.array(best.point)


def t_regression(
    y: Floats, x: Floats, names: Sequence[str], df: float | None = None, intercept: bool = True
) -> Estimates:
    """Fit a linear regression with Student t errors by maximum likelihood, and return its estimates.

    Parameters
    ----------
    y : ndarray of shape (observations,)
        What is to be explained, in any unit. All must be finite.
    x : ndarray of shape (observations, regressors)
        What explains it, in any units, with no column for the constant. All must be finite.
    names : sequence of str
        The name of each column of `x`. They must differ from each other, and from the other parameters' names.
    df : float, above 0, optional
        Fixes the degrees of freedom. By default they are fitted.
    intercept : bool, default True
        Whether a constant is fitted.

    Returns
    -------
    Estimates
        Its `parameters` are "intercept", each of `names`, "scale" and "df". The scale is in the units of `y`, and the
        `residuals` are the errors over it. The covariance is from the observed information, and is NaN for a df that
        is given or at its limit.

    Raises
    ------
    NoAnswer
        If the observations are fewer than the parameters plus 3, if `y` is constant, if the columns of `x` are
        collinear with each other or the intercept, if they explain `y` exactly, or if the search does not
        converge.

    Notes
    -----
    The model is

        y = intercept + x b + scale e

    where e is a standard t, centred on zero. An outlier moves the coefficients less than it does in least squares. If
    the errors' tails are no heavier than a normal's, the result is that of least squares, with a df of 1,000,000 and a
    warning.
    """
    require_series(y)
    require_finite(x)
    if df is not None:
        require_above(df, 0, "df")
    labels = [*names, "scale", "df"]
    if intercept:
        labels.insert(0, "intercept")
    if len(set(labels)) < len(labels):
        raise BadInput("each column of x needs its own name, other than intercept, scale and df")
    count = len(y)
    require_observations(count, len(labels) + _SPARE_OBSERVATIONS, "this regression")

    design, to_units_of_x = standard_design(x, names, intercept)
    width = design.shape[1]
    least_squares = np.linalg.lstsq(design, y, rcond=None)[0]
    errors = y - design @ least_squares
    unit = math.sqrt(errors @ errors / count)
    _, _, spread_of_y = standardise(y, 2, "a regression")
    if not unit > _ROUNDING * spread_of_y:
        raise NoAnswer("x explains y exactly, so the errors have no distribution to fit")

    likelihood = partial(_likelihood, errors / unit, design)
    point = _search(likelihood, width, df)
    hessian = hessian_from_gradient(likelihood, point)
    is_normal = df is None and point[-1] <= _SMALLEST_ETA
    if is_normal:
        warn(NORMAL_LIMIT)
        point = np.append(np.zeros(width + 1), 1 / LARGEST_DF)  # Least squares is the normal's maximum.

    log_scale, eta = point[-2:]
    coefficients = least_squares + unit * point[:width]
    scale = unit * math.exp(log_scale)
    fitted_df = df or 1 / eta
    values = [*to_units_of_x @ coefficients, scale, fitted_df]
    jacobian = np.diag(np.append(np.zeros(width), [scale, -(fitted_df**2)]))
    jacobian[:width, :width] = unit * to_units_of_x
    df_is_free = df is None and not is_normal
    free = [True] * (width + 1) + [df_is_free]
    log_likelihood, _ = likelihood(point)
    return Estimates(
        parameters=dict(zip(labels, map(float, values), strict=True)),
        covariance=covariance_from(hessian, jacobian, free),
        log_likelihood=float(log_likelihood) - count * math.log(unit),
        fitted=len(labels) if df is None else len(labels) - 1,
        count=count,
        residuals=(y - design @ coefficients) / scale,
    )
