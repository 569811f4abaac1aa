"""Released names for GARCH(1,1) with normal or t innovations, whose rows are those of `kernel.fit_windows`."""

from ..core.arrays import Floats
from ..garch import fitting
from ..garch._kernel.layout import CONVERGED, LEAST_VARIANCE, LIKELIHOOD, LOWER, NEXT_VARIANCE, UPPER
from ..garch.fitting import fit
from ..garch.plans import plan_for
from ..garch.sample import covariance
from ..garch.spec import Fitted, Spec
from .garch_kernel import ETA, POINT_SIZE

__all__ = ["covariance", "fit", "read", "search"]


def search(returns: Floats, window: int, stride: int, count: int, spec: Spec) -> list[list[float]]:
    """Return a row for each of `count` windows that start `stride` apart."""
    rows = []
    for row in fitting.search(returns, window, stride, count, spec):
        eta = row[ETA] if spec.dist == "t" else 0.0
        rows.append([*row[:ETA], eta, row[LIKELIHOOD], row[CONVERGED], row[NEXT_VARIANCE], row[LEAST_VARIANCE]])
    return rows


def read(row: list[float], returns: Floats, spec: Spec) -> Fitted:
    """Return the fit that a row of `search` describes."""
    point = row[: len(spec.names)]
    table = plan_for(spec).table.tolist()
    never_flagged = {"omega", *dict(spec.fixed)}
    on_a_limit = [
        float(name not in never_flagged and not low < value < high)
        for name, low, value, high in zip(spec.names, table[LOWER], point, table[UPPER], strict=True)
    ]
    likelihood, converged, *variances = row[POINT_SIZE:]
    next_mean = point[0]  # With no lags, it is mu.
    return fitting.read([*point, *on_a_limit, likelihood, converged, next_mean, *variances], returns, spec)
