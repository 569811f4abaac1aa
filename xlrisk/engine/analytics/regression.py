"""Linear regression with Student t errors, by maximum likelihood."""

import math
from collections.abc import Sequence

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


def t_regression(
    y: Floats, x: Floats, names: Sequence[str], df: float | None = None, intercept: bool = True
) -> Estimates:
    """Coefficients, then the scale and df of errors centred on zero."""
    require_series(y)
    require_finite(x)
    if df is not None:
        require_above(df, 0, "df")
    labels = ["intercept"] * intercept + list(names) + ["scale", "df"]
    if len(set(labels)) < len(labels):
        raise BadInput("each column of x needs its own name, other than intercept, scale and df")
    count = len(y)
    require_observations(count, len(labels) + 3, "this regression")
    design, back = standard_design(x, names, intercept)
    least_squares = np.linalg.lstsq(design, y, rcond=None)[0]
    errors = y - design @ least_squares
    unit = math.sqrt(errors @ errors / count)
    if not unit > 1e-10 * standardise(y, 2, "a regression")[2]:
        raise NoAnswer("x explains y exactly, so the errors have no distribution to fit")
    errors = errors / unit

    def likelihood(point: Floats) -> tuple[float, Floats]:
        log_scale, eta = point[-2:]
        z = (errors - design @ point[:-2]) / math.exp(log_scale)
        logs, pull = np.log1p(eta * z * z).sum(), (1 + eta) * z / (1 + eta * z * z)
        constant, slope, _ = t_constant(eta)
        tail = [pull @ z - count, count * slope + (logs / eta - pull @ z) / (2 * eta)]
        value = count * (constant - LOG_ROOT_2PI - log_scale) - (1 + eta) / (2 * eta) * logs
        return value, np.concatenate([pull @ design / math.exp(log_scale), tail])

    # The difference step of the Hessian must not carry eta to zero.
    least, most = (10 / LARGEST_DF, 1 / SMALLEST_DF) if df is None else (max(1 / df, 10 / LARGEST_DF),) * 2
    width = design.shape[1]
    start = [0.0] * width + [-0.2, min(max(0.2, least), most)]
    best = maximise_with_gradient(
        likelihood, start, [-math.inf] * width + [-20, least], [math.inf] * (width + 1) + [most]
    )
    point = np.array(best.point)
    if not best.converged or point[-2] <= -20 or (df is None and point[-1] >= most):
        raise NoAnswer("the t regression did not converge; too many points may lie exactly on one plane")
    normal = df is None and point[-1] <= least
    hessian = hessian_from_gradient(likelihood, point)
    if normal:
        warn(NORMAL_LIMIT)
        point = np.append(np.zeros(width + 1), 1 / LARGEST_DF)
    scale, fitted_df = unit * math.exp(point[-2]), df or 1 / point[-1]
    jacobian = np.diag(np.append(np.zeros(width), [scale, -(fitted_df**2)]))
    jacobian[:width, :width] = unit * back
    coefficients = least_squares + unit * point[:width]
    return Estimates(
        dict(zip(labels, map(float, [*back @ coefficients, scale, fitted_df]), strict=True)),
        covariance_from(hessian, jacobian, [True] * (width + 1) + [df is None and not normal]),
        float(likelihood(point)[0]) - count * math.log(unit),
        width + 1 + (df is None),
        count,
        (y - design @ coefficients) / scale,
    )
