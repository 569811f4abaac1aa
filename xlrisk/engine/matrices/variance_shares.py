"""How much of the total variance the principal components hold."""

import numpy as np

from ..core.arrays import Floats


def variance_shares(eigenvalues: Floats) -> Floats:
    """Return each component's share of the total variance. They are NaN if nothing varies."""
    with np.errstate(invalid="ignore"):
        return eigenvalues / eigenvalues.sum()


def cumulative_shares(eigenvalues: Floats) -> Floats:
    """Return the share of the total variance that each component holds together with those before it."""
    return np.cumsum(variance_shares(eigenvalues))
