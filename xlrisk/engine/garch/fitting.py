"""Any model of the family, fitted through the compiled kernel. Importing this loads that kernel."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from ..core.arrays import Floats, standardise
from ..core.errors import NoAnswer, require_observations
from ..core.messages import OTHER_SCALE
from ..core.notes import warn
from ..core.parallel import map_threads, run_haltable
from ..core.progress import checkpoint
from ._kernel.layout import HALT, SHORTFALL, STARTS, Space, rows_for, space_for
from ._kernel.search import fit_windows
from .plans import Plan, plan_for
from .spec import COLLAPSED_VARIANCE, Coefficients, Fitted, Spec, vet

__all__ = ["fit", "read", "run", "search", "search_one"]

# Short samples and higher orders often have rival maxima close together, so they are searched from every start.
_THOROUGH_BELOW = 500
_WINDOWS_PER_TASK = 32
_HIGH_ORDER_WINDOWS_PER_TASK = 2  # Each takes far longer.
_USUAL_CLIMBS = 3
# In climbs x periods x coefficients squared. Less work takes well under a second, and is not worth a thread.
_LONG_WORK = 3_000_000
_TELLING_SHORTFALL = 2.0  # About what a likelihood-ratio test rejects at 5%.
_NEAR_UNIT_ROOT = 0.99
_SIMPLER = "; try a simpler model, or more data"


def run(plan: Plan, returns: Floats, window: int, stride: int, thorough: bool, out: Floats) -> tuple[Floats, ...]:
    """Fill a row of `out` for each window, and return the memory that the kernel worked in."""
    checkpoint()
    size = plan.table.shape[1]
    means = len(plan.orders) - 4  # Their lags follow the recursion, the density, p and q.
    space = space_for(size, means, window, len(plan.limits))
    arguments = (returns, window, stride, plan.orders, plan.table, plan.limits, thorough, out, *space)
    climbs_per_window = len(plan.table) - STARTS if thorough else _USUAL_CLIMBS
    if len(out) * climbs_per_window * window * size**2 < _LONG_WORK:
        fit_windows(*arguments)
    else:
        flag = Space(*space).points[HALT]
        run_haltable(lambda: fit_windows(*arguments), halt=lambda: flag.fill(1.0))
    return space


def search(returns: Floats, window: int, stride: int, count: int, spec: Spec) -> list[list[float]]:
    """Return the kernel's row of results for each of `count` windows that start `stride` apart."""
    plan = plan_for(spec)
    high_order = spec.p > 1 or spec.q > 1
    thorough = high_order or window < _THOROUGH_BELOW
    per_task = _HIGH_ORDER_WINDOWS_PER_TASK if high_order else _WINDOWS_PER_TASK
    returns = np.array(returns, float)
    rows = rows_for(count, len(spec.names))

    def task(first: int) -> None:
        run(plan, returns[first * stride :], window, stride, thorough, rows[first : first + per_task])

    if count == 1:
        run(plan, returns, window, stride, thorough, rows)
    else:
        map_threads(task, range(0, count, per_task))
    return rows.tolist()


def _warn_of_unit_root(spec: Spec, values: Coefficients) -> None:
    phis = [values.get(f"phi{lag}", 0.0) for lag in range(1, max(spec.ar) + 1)]
    roots = np.roots([1, *(-phi for phi in phis)])
    if np.abs(roots).max() > _NEAR_UNIT_ROOT:
        warn("the autoregression is at or beyond a unit root; the data may be levels, not returns", effect=OTHER_SCALE)


def read(row: Sequence[float], returns: Floats, spec: Spec) -> Fitted:
    """Return the fit that a row of the kernel's results describes, with its warnings. A failed one is refused."""
    names = spec.names
    shortfall, likelihood, converged, next_mean, next_variance, least_variance = row[SHORTFALL:]
    if not converged:
        standardise(returns, spec.least_observations, "GARCH")  # This refuses returns that do not vary.
        collapsed = least_variance < COLLAPSED_VARIANCE  # `vet` has a better message for that.
        if not collapsed:
            advice = "; check the fixed coefficients" if spec.fixed else _SIMPLER
            raise NoAnswer(f"the GARCH fit did not converge{advice}")
    elif shortfall > _TELLING_SHORTFALL:
        warn(
            f"the fit is unreliable: the log-likelihood is {shortfall:.0f} higher where the model is unstable and has "
            f"no maximum{_SIMPLER}"
        )
    values = dict(zip(names, row, strict=False))
    if "df" in values:
        values["df"] = 1 / values["df"]
    values.update(spec.fixed)
    if spec.ar:
        _warn_of_unit_root(spec, values)
    bound = frozenset(compress(names, row[len(names) :]))
    return vet(spec, Fitted(values, likelihood, (next_mean, next_variance), bound), least_variance)


def search_one(returns: Floats, spec: Spec) -> tuple[float, ...]:
    """Return the kernel's row of results for a whole sample."""
    require_observations(len(returns), spec.least_observations, "GARCH")
    return tuple(search(returns, len(returns), 1, 1, spec)[0])


def fit(returns: Floats, spec: Spec) -> Fitted:
    """Return the maximum-likelihood fit of a model to a whole sample."""
    return read(search_one(returns, spec), returns, spec)
