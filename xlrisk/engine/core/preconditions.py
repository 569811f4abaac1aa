"""What has no meaning is refused here. Each check is cheap enough for a rolling loop."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np

from . import limits
from .errors import BadInput

__all__ = [
    "require_above",
    "require_choice",
    "require_count",
    "require_finite",
    "require_horizon",
    "require_level",
    "require_location",
    "require_series",
    "require_side",
    "require_spread",
    "whole_horizon",
]


def require_level(level: float, what: str = "the level") -> None:
    if not 0 < level < 1:
        raise BadInput(f"{what} must be above 0 and below 1, such as 0.99; got {level}")


def require_horizon(horizon: float) -> None:
    if not isinstance(horizon, (int, Real)) or not 1 <= horizon <= limits.HORIZON:
        raise BadInput(f"the horizon must be from 1 to {limits.HORIZON:,} periods; got {horizon}")


def whole_horizon(horizon: float) -> int:
    """Return the horizon as a whole number, for a model that steps through each period."""
    require_horizon(horizon)
    if horizon % 1:
        raise BadInput(f"the horizon must be a whole number of periods for this method; got {horizon}")
    return int(horizon)


def require_side(side: int) -> None:
    if side not in (1, -1):
        raise BadInput(f"the side must be 1 (long) or -1 (short); got {side}")


def require_location(location: float) -> None:
    if math.isnan(location):
        raise BadInput("the location must be a number; got NaN")


def require_above(value: float, bound: float, what: str) -> None:
    if not value > bound:
        raise BadInput(f"{what} must be above {bound:g}; got {value}")


def require_spread(spread: float, what: str) -> None:
    if not spread >= 0:
        raise BadInput(f"{what} must be 0 or more; got {spread}")


def require_count(count: int, least: int, what: str) -> None:
    if not isinstance(count, (int, Integral)) or count < least:
        raise BadInput(f"{what} must be a whole number, at least {least}; got {count}")


def require_choice(value: object, choices: Collection[Any], what: str) -> None:
    if value not in choices:
        raise BadInput(f"{what} must be one of {', '.join(map(str, choices))}; got {value}")


def require_finite(values: Any, what: str = "the data") -> None:
    # Searching the flags for a zero byte is several times quicker than `all` on short samples.
    finite_flags = np.isfinite(np.asarray(values)).tobytes("A")
    if 0 in finite_flags:
        raise BadInput(f"{what} must be finite, with no NaN or infinity")


def require_series(values: Any) -> None:
    if np.asarray(values).ndim != 1:
        raise BadInput(f"the data must be one series; got an array of shape {np.shape(values)}")
    require_finite(values)
