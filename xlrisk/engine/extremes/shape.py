"""The transform that the GEV, the GPD and the point process share, smooth through a shape of 0."""

import math
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer

# At this shape or below, a fit is not asymptotically normal, and has no standard errors (Smith 1985).
IRREGULAR_SHAPE = -0.5
# A smaller shape is taken as 0, since its product with a depth could underflow.
_ZERO_SHAPE = 1e-150
# Where shape * z is smaller than these, the closed forms of the depth and of its derivatives in the shape are near
# 0/0, and their series are used.
_DEPTH_SERIES_BELOW = 1e-8
SLOPE_SERIES_BELOW = 1e-3


def stretch(shape: float, depth: float) -> float:
    """Return (exp(shape * depth) - 1) / shape, which is `depth` at shape 0.

    This is the standardised loss whose expected count of exceedances is exp(-depth).
    """
    if abs(shape) > _ZERO_SHAPE:
        return math.expm1(shape * depth) / shape
    return depth


def depth_of(shape: Any, z: Any) -> Any:
    """Return the inverse of `stretch`: ln(1 + shape * z) / shape. It is infinite beyond the end of the support."""
    product = shape * z
    with np.errstate(all="ignore"):
        depth = np.where(np.abs(product) < _DEPTH_SERIES_BELOW, z * (1 - product / 2), np.log1p(product) / shape)
    return np.where(product <= -1, np.copysign(np.inf, z), depth)


def _depth_terms(x: Floats | float, location: Any, log_scale: Any, shape: Any) -> tuple[Floats, Floats]:
    """Return the depth of x, and its derivatives in location, log scale and shape as three rows."""
    scale = np.exp(log_scale)
    z = (x - location) / scale
    product = shape * z
    depth = depth_of(shape, z)
    by_location = -1 / (scale * (1 + product))
    by_log_scale = -z / (1 + product)
    series = z * z * (-1 / 2 + product * (2 / 3 + product * (-3 / 4 + product * 4 / 5)))
    by_shape = np.where(np.abs(product) < SLOPE_SERIES_BELOW, series, (z / (1 + product) - depth) / shape)
    return depth, np.array([by_location, by_log_scale, by_shape])


def log_intensity(x: Floats, location: Any, log_scale: Any, shape: Any) -> tuple[float, Floats]:
    """Return the summed log intensity of the points x, and each one's derivatives. It is also the GPD's log density."""
    depth, slopes = _depth_terms(x, location, log_scale, shape)
    if not np.isfinite(depth).all():
        return -math.inf, np.full_like(slopes, np.nan)
    slopes *= -(1 + shape)
    slopes[1] -= 1
    slopes[2] -= depth
    return float(np.sum(-log_scale - (1 + shape) * depth)), slopes


def expected_beyond(x: Floats | float, location: Any, log_scale: Any, shape: Any) -> tuple[float, Floats]:
    """Return the summed expected count of points above x in a block, and each one's derivatives."""
    depth, slopes = _depth_terms(x, location, log_scale, shape)
    count = np.exp(-depth)
    return float(count.sum()), np.where(count > 0, -count * slopes, 0.0)


def require_tail_mean(shape: float) -> None:
    """Raise `NoAnswer` unless a tail of this shape has a mean, and so an ES."""
    if shape >= 1:
        raise NoAnswer(f"ES is infinite: the shape (xi) is {shape:.2f}, and must be below 1")
