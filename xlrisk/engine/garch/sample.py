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


class Sample:
    """The work is done on returns of unit spread, at the kernel's points."""

    def __init__(self, returns: Floats, spec: Spec) -> None:
        self.spec, self.orders, self.skip = spec, orders_of(spec), max(spec.ar, default=0)
        self.unit = standardise(returns, spec.least_observations, "GARCH")[2]
        self.x = returns / self.unit

    def point(self, natural: Coefficients) -> Floats:
        return point_of(self.spec, rescaled(self.spec, natural, 1 / self.unit))

    def coefficients(self, point: Floats) -> Coefficients:
        values = dict(zip(self.spec.names, point.tolist(), strict=True))
        if "df" in values:
            values["df"] = 1 / values["df"]
        return rescaled(self.spec, values, self.unit)

    def _at(self, point: Floats) -> tuple[float, Space]:
        """The kernel is asked for a fit in which everything is held."""
        plan, row = (
            Plan(self.orders, np.tile(point, (4, 1)), np.empty((0, len(point) + 1))),
            rows_for(1, len(point)),
        )
        space = Space(*run(plan, self.x, len(self.x), 1, True, row))
        return float(row[0, LIKELIHOOD]), space

    def value(self, point: Floats) -> float:
        return self._at(point)[0]

    def derivatives(self, point: Floats) -> tuple[Floats, Floats]:
        space = self._at(point)[1]
        return space.points[GRADIENT], space.matrices[0, :-1]

    def path(self, natural: Coefficients) -> tuple[Floats, Floats]:
        """The mean and variance of each period, then of the next. They are NaN where lags are lacking."""
        end, skip = len(self.x) + 1, self.skip
        means, inverse_sd = np.full((2, end), np.nan)
        inverse_sd[skip:] = self._at(self.point(natural))[1].work[INVERSE_SD, : end - skip]
        means[skip:] = natural["mu"]
        for lag in self.spec.ar:
            means[skip:] += natural[f"phi{lag}"] * self.unit * self.x[skip - lag : end - lag]
        return means, (self.unit / inverse_sd) ** 2


def _hessian(sample: Sample, point: Floats) -> Floats:
    """Exact, unless the likelihood has a kink at every observation. Then the mean takes steps that span many."""
    spec, hessian = sample.spec, sample.derivatives(point)[1]
    if spec.model in ("egarch", "aparch") or spec.dist == "ged":
        means, step = len(spec.mean_names), len(sample.x) ** -0.5
        axes = np.eye(len(point))[:means]
        for j, move in enumerate(step * axes):
            rise = sample.derivatives(point + move)[0] - sample.derivatives(point - move)[0]
            hessian[j] = hessian[:, j] = rise / (2 * step)
        steps = np.full(means, step)
        hessian[:means, :means] = hessian_from_values(lambda move: sample.value(point + move @ axes), 0 * steps, steps)
    return hessian


def covariance(returns: Floats, spec: Spec, fitted: Fitted) -> Floats:
    """Of the coefficients, from the observed information. It is NaN for one that is fixed or on a limit."""
    sample, values, fixed = Sample(returns, spec), fitted.values, dict(spec.fixed)
    full = np.full((len(spec.names),) * 2, np.nan)
    free = [j for j, name in enumerate(spec.names) if name not in fitted.bound and name not in fixed]
    if not free:
        return full
    point = sample.point(values)
    # Omega's unit depends on beta or delta. So one that is fixed in the returns' unit moves with those, in the point.
    omega, moves = spec.names.index("omega"), np.eye(len(point))[free]

    def natural(move: Floats) -> Floats:
        return np.array(list(sample.coefficients(point + move).values()))

    slopes = np.array([natural(1e-7 * axis) - natural(-1e-7 * axis) for axis in np.eye(len(point))]).T / 2e-7
    hessian = _hessian(sample, point)
    if "omega" in fixed:
        moves[:, omega] = -slopes[omega, free] / slopes[omega, omega]
    if "omega" in fixed and spec.model == "aparch":  # It moves along a curve.
        delta = spec.names.index("delta")
        hessian[delta, delta] += sample.derivatives(point)[0][omega] * point[omega] * np.log(sample.unit) ** 2
    information = moves @ hessian @ moves.T
    full[np.ix_(free, free)] = covariance_from(information, slopes[free] @ moves.T)
    return full
