"""Released entries for GARCH(1,1) with normal or t innovations. They stand on the kernel of the whole family.

A point is (mu, omega, alpha, beta, eta), where eta is 1/df and 0 is the normal.
"""

import math

from ..core.arrays import Floats
from ..garch._kernel.layout import (
    CONVERGED,
    LEAST_OMEGA,
    LEAST_VARIANCE,
    LIKELIHOOD,
    LOWER,
    NEXT_VARIANCE,
    UPPER,
    rows_for,
)
from ..garch.fitting import run
from ..garch.plans import Plan, plan_for
from ..garch.sample import Sample
from ..garch.spec import Spec

__all__ = ["LEAST_OMEGA", "fit_windows", "hessian_at"]


def fit_windows(
    returns: Floats,
    window: int,
    stride: int,
    mean: float,
    least_eta: float,
    most_eta: float,
    thorough: bool,
    out: Floats,
) -> None:
    """Fit each window afresh. `mean` is NaN unless it is fixed; `thorough` climbs from every start regardless.

    A row of `out` is mu, omega, alpha, beta, eta, the log-likelihood, 1 if converged, the next variance, and the
    least variance as a share of the sample's. All are in the units of `returns`.
    """
    plan = plan_for(Spec(dist="t" if most_eta else "normal", fixed=() if math.isnan(mean) else (("mu", mean),)))
    table, limits = plan.table.copy(), plan.limits.copy()
    size = table.shape[1]
    if most_eta:
        table[LOWER, 4], table[UPPER, 4] = least_eta, most_eta
        limits[limits[:, 4] < 0, size], limits[limits[:, 4] > 0, size] = -least_eta, most_eta
    rows = rows_for(len(out), size)
    run(Plan(plan.orders, table, limits), returns, window, stride, thorough, rows)
    out[:, 4] = 0.0
    out[:, :size], out[:, 5:] = rows[:, :size], rows[:, [LIKELIHOOD, CONVERGED, NEXT_VARIANCE, LEAST_VARIANCE]]


def hessian_at(x: Floats, point: Floats, hessian: Floats) -> None:
    """For standardised returns."""
    size = 5 if point[4] else 4
    hessian[:] = 0.0
    hessian[:size, :size] = Sample(x, Spec(dist="t" if point[4] else "normal")).derivatives(point[:size])[1]
