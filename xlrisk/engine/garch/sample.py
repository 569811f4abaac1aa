"""A model with given coefficients on one sample: its likelihood, its path and its standard errors."""

import numpy as np

from ..core.arrays import Floats, standardise
from ..core.estimates import covariance_from
from ..core.optimise import hessian_from_values
from ._kernel.layout import GRADIENT, INVERSE_SD, LIKELIHOOD, Space, rows_for
from .fitting import run
from .plans import Plan, orders_of, point_of, rescaled
from .spec import Coefficients, Fitted, Spec

__all__ = ["Sample", "covariance"]

_SLOPE_STEP = 1e-7  # For central differences of the change of units, which is smooth.


class Sample:
    """A model on one sample of returns. The work is done on returns of unit spread, at the kernel's points."""

    def __init__(self, returns: Floats, spec: Spec) -> None:
        self.spec = spec
        self.orders = orders_of(spec)
        self.skip = max(spec.ar, default=0)
        self.unit = standardise(returns, spec.least_observations, "GARCH")[2]
        self.x = returns / self.unit

    def point(self, natural: Coefficients) -> Floats:
        """Return the kernel's point for coefficients in the units of the returns."""
        return point_of(self.spec, rescaled(self.spec, natural, 1 / self.unit))

    def coefficients(self, point: Floats) -> Coefficients:
        """Return the coefficients at a point, in the units of the returns."""
        values = dict(zip(self.spec.names, point.tolist(), strict=True))
        if "df" in values:
            values["df"] = 1 / values["df"]
        return rescaled(self.spec, values, self.unit)

    def _at(self, point: Floats) -> tuple[float, Space]:
        """Return the log-likelihood at a point, and the kernel's workings, from a fit in which everything is held."""
        table = np.tile(point, (4, 1))  # It is the lower bound, the upper bound, what is held, and the one start.
        no_limits = np.empty((0, len(point) + 1))
        row = rows_for(1, len(point))
        space = Space(*run(Plan(self.orders, table, no_limits), self.x, len(self.x), 1, True, row))
        return float(row[0, LIKELIHOOD]), space

    def value(self, point: Floats) -> float:
        """Return the log-likelihood at a point."""
        return self._at(point)[0]

    def derivatives(self, point: Floats) -> tuple[Floats, Floats]:
        """Return the gradient and the Hessian at a point."""
        space = self._at(point)[1]
        return space.points[GRADIENT], space.matrices[0, :-1]

    def path(self, natural: Coefficients) -> tuple[Floats, Floats]:
        """Return the mean and variance of each period, then of the next. They are NaN where lags are lacking."""
        end = len(self.x) + 1
        skip = self.skip
        means, inverse_sd = np.full((2, end), np.nan)
        _, space = self._at(self.point(natural))
        inverse_sd[skip:] = space.work[INVERSE_SD, : end - skip]
        means[skip:] = natural["mu"]
        for lag in self.spec.ar:
            means[skip:] += natural[f"phi{lag}"] * self.unit * self.x[skip - lag : end - lag]
        return means, (self.unit / inverse_sd) ** 2


def _hessian(sample: Sample, point: Floats) -> Floats:
    """Return the Hessian. It is exact, but where the likelihood has a kink at every observation.

    There the mean's entries are differences, over steps that span many kinks.
    """
    spec = sample.spec
    _, hessian = sample.derivatives(point)
    has_kinks = spec.model in ("egarch", "aparch") or spec.dist == "ged"
    if not has_kinks:
        return hessian

    means = len(spec.mean_names)
    step = len(sample.x) ** -0.5  # About the mean's standard error.
    axes = np.eye(len(point))[:means]
    for j, move in enumerate(step * axes):
        rise = sample.derivatives(point + move)[0] - sample.derivatives(point - move)[0]
        hessian[j] = hessian[:, j] = rise / (2 * step)

    def value_after(mean_move: Floats) -> float:
        return sample.value(point + mean_move @ axes)

    hessian[:means, :means] = hessian_from_values(value_after, np.zeros(means), np.full(means, step))
    return hessian


def covariance(returns: Floats, spec: Spec, fitted: Fitted) -> Floats:
    """Return the coefficients' covariance, from the observed information. It is NaN for one fixed or on a limit."""
    sample = Sample(returns, spec)
    fixed = dict(spec.fixed)
    size = len(spec.names)
    matrix = np.full((size, size), np.nan)
    free = [j for j, name in enumerate(spec.names) if name not in fitted.bound and name not in fixed]
    if not free:
        return matrix
    point = sample.point(fitted.values)
    axes = np.eye(size)

    def coefficients_after(move: Floats) -> Floats:
        return np.array(list(sample.coefficients(point + move).values()))

    rises = [coefficients_after(_SLOPE_STEP * axis) - coefficients_after(-_SLOPE_STEP * axis) for axis in axes]
    slopes = np.array(rises).T / (2 * _SLOPE_STEP)
    hessian = _hessian(sample, point)

    moves = axes[free]  # How the point moves with each free coefficient.
    if "omega" in fixed:
        # Omega's unit depends on beta or delta. So one that is fixed in the returns' unit moves with those.
        omega = spec.names.index("omega")
        moves[:, omega] = -slopes[omega, free] / slopes[omega, omega]
        if spec.model == "aparch":  # It moves along a curve.
            delta = spec.names.index("delta")
            gradient, _ = sample.derivatives(point)
            hessian[delta, delta] += gradient[omega] * point[omega] * np.log(sample.unit) ** 2
    free_hessian = moves @ hessian @ moves.T
    matrix[np.ix_(free, free)] = covariance_from(free_hessian, slopes[free] @ moves.T)
    return matrix
