"""The transform that the GEV, the GPD and the point process share, smooth through a shape of 0."""

import math
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer


def stretch(shape: float, depth: float) -> float:
    """(exp(shape * depth) - 1) / shape, which is `depth` at shape 0."""
    return math.expm1(shape * depth) / shape if abs(shape) > 1e-150 else depth


def depth_of(shape: Any, z: Any) -> Any:
    """The inverse of `stretch`: ln(1 + shape * z) / shape. It is infinite beyond the end of the support."""
    product = shape * z
    with np.errstate(all="ignore"):
        depth = np.where(np.abs(product) < 1e-8, z * (1 - product / 2), np.log1p(product) / shape)
    return np.where(product <= -1, np.copysign(np.inf, z), depth)


def _depth_terms(x: Floats | float, location: Any, log_scale: Any, shape: Any) -> tuple[Floats, Floats]:
    """The depth of x, and its derivatives in location, log scale and shape as three rows."""
    scale = np.exp(log_scale)
    z = (x - location) / scale
    product, depth = shape * z, depth_of(shape, z)
    series = z * z * (-1 / 2 + product * (2 / 3 + product * (-3 / 4 + product * 4 / 5)))
    by_shape = np.where(np.abs(product) < 1e-3, series, (z / (1 + product) - depth) / shape)
    return depth, np.array([-1 / (scale * (1 + product)), -z / (1 + product), by_shape])


def log_intensity(x: Floats, location: Any, log_scale: Any, shape: Any) -> tuple[float, Floats]:
    """The summed log intensity of the points x, and each one's derivatives. It is also the GPD's log density."""
    depth, slopes = _depth_terms(x, location, log_scale, shape)
    if not np.isfinite(depth).all():
        return -math.inf, np.full_like(slopes, np.nan)
    slopes *= -(1 + shape)
    slopes[1] -= 1
    slopes[2] -= depth
    return float(np.sum(-log_scale - (1 + shape) * depth)), slopes


def expected_beyond(x: Floats | float, location: Any, log_scale: Any, shape: Any) -> tuple[float, Floats]:
    """The summed expected count of points above x in a block, and each one's derivatives."""
    depth, slopes = _depth_terms(x, location, log_scale, shape)
    count = np.exp(-depth)
    return float(count.sum()), np.where(count > 0, -count * slopes, 0.0)


def require_tail_mean(shape: float) -> None:
    if shape >= 1:
        raise NoAnswer(f"ES is infinite: the shape (xi) is {shape:.2f}, and must be below 1")
