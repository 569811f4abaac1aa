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

ETA = 4  # Its place in a point. The normal's own point stops before it.
POINT_SIZE = 5


def _with_limits_of_eta(plan: Plan, least_eta: float, most_eta: float) -> Plan:
    table = plan.table.copy()
    table[LOWER, ETA] = least_eta
    table[UPPER, ETA] = most_eta
    # A row of limits has a weight for each coefficient, and then the most that their sum may be.
    limits = plan.limits.copy()
    limits[limits[:, ETA] < 0, POINT_SIZE] = -least_eta
    limits[limits[:, ETA] > 0, POINT_SIZE] = most_eta
    return Plan(plan.orders, table, limits)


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
    """Fit each window alone. `mean` is NaN unless it is fixed, and `thorough` climbs from every start regardless.

    A row of `out` is mu, omega, alpha, beta, eta, the log-likelihood, 1 if converged, the next variance, and the
    least variance as a share of the sample's. All are in the units of `returns`.
    """
    fixed = () if math.isnan(mean) else (("mu", mean),)
    if most_eta:
        plan = _with_limits_of_eta(plan_for(Spec(dist="t", fixed=fixed)), least_eta, most_eta)
    else:
        plan = plan_for(Spec(dist="normal", fixed=fixed))
    size = plan.table.shape[1]
    rows = rows_for(len(out), size)
    run(plan, returns, window, stride, thorough, rows)
    out[:, ETA] = 0.0
    out[:, :size] = rows[:, :size]
    out[:, POINT_SIZE:] = rows[:, [LIKELIHOOD, CONVERGED, NEXT_VARIANCE, LEAST_VARIANCE]]


def hessian_at(x: Floats, point: Floats, hessian: Floats) -> None:
    """Fill `hessian` with the second derivatives at the point, for the standardised returns `x`."""
    if point[ETA]:
        dist = "t"
        size = POINT_SIZE
    else:
        dist = "normal"
        size = ETA
    hessian[:] = 0.0
    hessian[:size, :size] = Sample(x, Spec(dist=dist)).derivatives(point[:size])[1]
