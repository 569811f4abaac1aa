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

# A spread below this share of the mean is rounding error: the values are all the same.
LEAST_RELATIVE_SPREAD = 1e-13


def own_copy(values: Floats) -> Floats:
    """Return a checked copy, for a fit that reads its data later, by which time the caller may have edited them."""
    require_finite(values)
    return np.array(values, float)


def lowest(values: Floats) -> float:
    """Return `values.min()`, NaN included, at a third of its cost on short samples."""
    return values.item(values.argmin())


def highest(values: Floats) -> float:
    """Return `values.max()`, NaN included."""
    return values.item(values.argmax())


def has_nan(values: Floats) -> bool:
    return values.size > 0 and math.isnan(lowest(values.ravel("K")))


def centre_and_spread(values: Floats) -> tuple[float, float]:
    """Return the mean and the root mean square about it. On short samples this is far quicker than `mean` and `std`."""
    require_series(values)
    mean = float(np.add.reduce(values)) / len(values)
    deviations = values - mean
    variance = float(deviations.dot(deviations)) / len(values)
    return mean, variance**0.5


def standardise(values: Floats, least: int, purpose: str) -> tuple[Floats, float, float]:
    """Return the values with mean 0 and spread 1, and then the mean and spread that were taken out.

    A fit to these does not depend on the unit. `purpose` names the fit, for the error if the values are fewer than
    `least` or do not vary.
    """
    require_observations(len(values), least, purpose)
    mean, spread = centre_and_spread(values)
    if not spread > LEAST_RELATIVE_SPREAD * abs(mean):
        raise NoAnswer(
            f"{purpose} needs at least {least} observations that vary; all {len(values)} are the same (zero variance)"
        )
    return (values - mean) / spread, mean, spread


def age_weights(count: int, decay: float) -> Floats:
    """Return weights that sum to 1, and shrink by `decay` for each step back from the last observation."""
    weights: Floats = decay ** np.arange(count - 1, -1, -1.0)
    return weights / weights.sum()
