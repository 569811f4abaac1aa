"""Any model of the family, fitted through the compiled kernel. Importing this loads that kernel."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from ..core.arrays import Floats, standardise
from ..core.errors import NoAnswer, require_observations
from ..core.notes import warn
from ..core.parallel import map_threads, run_haltable
from ..core.progress import checkpoint
from ._kernel.layout import HALT, STARTS, Space, rows_for, space_for
from ._kernel.search import fit_windows
from .plans import Plan, plan_for
from .spec import Fitted, Spec, vet

__all__ = ["fit", "read", "run", "search", "search_one"]

# Short samples and higher orders often have rival maxima close together, so they are searched from every start.
_THOROUGH_BELOW = 500
_WINDOWS_PER_TASK = 32
_USUAL_CLIMBS = 3
# In climbs x periods x coefficients squared. Less work takes well under a second, and is not worth a thread.
_LONG_WORK = 3_000_000
_TELLING_SHORTFALL = 2.0  # About what a likelihood-ratio test rejects at 5%.
_SIMPLER = "; try a simpler model, or more data"


def run(plan: Plan, returns: Floats, window: int, stride: int, thorough: bool, out: Floats) -> tuple[Floats, ...]:
    """Fills a row of `out` for each window, and gives the memory that the kernel worked in."""
    checkpoint()
    size = plan.table.shape[1]
    space = space_for(size, len(plan.orders) - 4, window, len(plan.limits))
    arguments = (returns, window, stride, plan.orders, plan.table, plan.limits, thorough, out, *space)
    climbs = len(out) * (len(plan.table) - STARTS if thorough else _USUAL_CLIMBS)
    if climbs * window * size**2 < _LONG_WORK:
        fit_windows(*arguments)
    else:
        flag = Space(*space).points[HALT]
        run_haltable(lambda: fit_windows(*arguments), halt=lambda: flag.fill(1.0))
    return space


def search(returns: Floats, window: int, stride: int, count: int, spec: Spec) -> list[list[float]]:
    """The kernel's row for each of `count` windows that start `stride` apart."""
    plan, high_order = plan_for(spec), spec.p > 1 or spec.q > 1
    thorough, size = high_order or window < _THOROUGH_BELOW, 2 if high_order else _WINDOWS_PER_TASK
    returns, rows = np.array(returns, float), rows_for(count, len(spec.names))

    def task(first: int) -> None:
        run(plan, returns[first * stride :], window, stride, thorough, rows[first : first + size])

    if count == 1:
        run(plan, returns, window, stride, thorough, rows)
    else:
        map_threads(task, range(0, count, size))
    return rows.tolist()


def read(row: Sequence[float], returns: Floats, spec: Spec) -> Fitted:
    names = spec.names
    shortfall, likelihood, converged, mean, variance, least = row[-6:]
    if not converged:
        standardise(returns, spec.least_observations, "GARCH")
        if not least < 1e-5:
            raise NoAnswer(
                "the GARCH fit did not converge" + ("; check the fixed coefficients" if spec.fixed else _SIMPLER)
            )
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
        roots = np.roots([1, *(-values.get(f"phi{lag}", 0.0) for lag in range(1, max(spec.ar) + 1))])
        if np.abs(roots).max() > 0.99:
            warn("the autoregression is at or beyond a unit root; the data may be levels, not returns")
    bound = frozenset(compress(names, row[len(names) :]))
    return vet(spec, Fitted(values, likelihood, (mean, variance), bound), least)


def search_one(returns: Floats, spec: Spec) -> tuple[float, ...]:
    require_observations(len(returns), spec.least_observations, "GARCH")
    return tuple(search(returns, len(returns), 1, 1, spec)[0])


def fit(returns: Floats, spec: Spec) -> Fitted:
    return read(search_one(returns, spec), returns, spec)
