"""Released names for GARCH(1,1) with normal or t innovations, whose rows are those of `kernel.fit_windows`."""

from ..core.arrays import Floats
from ..garch import fitting
from ..garch.fitting import fit
from ..garch.plans import plan_for
from ..garch.sample import covariance
from ..garch.spec import Fitted, Spec

__all__ = ["covariance", "fit", "read", "search"]


def search(returns: Floats, window: int, stride: int, count: int, spec: Spec) -> list[list[float]]:
    """A row for each of `count` windows that start `stride` apart."""
    rows = fitting.search(returns, window, stride, count, spec)
    return [[*row[:4], row[4] if spec.dist == "t" else 0.0, *row[-5:-3], *row[-2:]] for row in rows]


def read(row: list[float], returns: Floats, spec: Spec) -> Fitted:
    point, (lower, upper), fixed = row[: len(spec.names)], plan_for(spec).table[:2].tolist(), dict(spec.fixed)
    ends = zip(spec.names, lower, point, upper, strict=True)
    bound = [float(name not in ("omega", *fixed) and not low < value < high) for name, low, value, high in ends]
    return fitting.read([*point, *bound, *row[5:7], row[0], *row[7:]], returns, spec)
