"""Array types, and the checks that every fit makes."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import NoAnswer, require_observations
from .preconditions import require_finite, require_series

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Settings = dict[str, Any]


def own_copy(values: Floats) -> Floats:
    """For a fit that reads its data later, by which time the caller may have edited them."""
    require_finite(values)
    return np.array(values, float)


def lowest(values: Floats) -> float:
    """As `values.min()`, NaN included, at a third of the cost on short samples."""
    return values.item(values.argmin())


def highest(values: Floats) -> float:
    """As `values.max()`, NaN included."""
    return values.item(values.argmax())


def has_nan(values: Floats) -> bool:
    return values.size > 0 and math.isnan(lowest(values.ravel("K")))


def centre_and_spread(values: Floats) -> tuple[float, float]:
    """The mean and the root mean square about it. Several times quicker than `mean` and `std` on short samples."""
    require_series(values)
    mean = float(np.add.reduce(values)) / len(values)
    deviations = values - mean
    return mean, (float(deviations.dot(deviations)) / len(values)) ** 0.5


def standardise(values: Floats, least: int, purpose: str) -> tuple[Floats, float, float]:
    """Values with mean 0 and spread 1, with the mean and spread removed. Fitting these makes a fit unit-free."""
    require_observations(len(values), least, purpose)
    mean, spread = centre_and_spread(values)
    if not spread > 1e-13 * abs(mean):
        raise NoAnswer(
            f"{purpose} needs at least {least} observations that vary; all {len(values)} are the same (zero variance)"
        )
    return (values - mean) / spread, mean, spread


def age_weights(count: int, decay: float) -> Floats:
    """Weights that sum to 1 and shrink by `decay` for each step back from the last observation."""
    weights: Floats = decay ** np.arange(count - 1, -1, -1.0)
    return weights / weights.sum()
