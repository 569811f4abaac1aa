"""An exponentially weighted covariance matrix whose correlations have a decay of their own."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Floats
from .covariance import ewma_covariance, to_correlation


def ewma_correlation(returns: Floats, names: Sequence[str], decay: float, zero_mean: bool = False) -> Floats:
    """Return the correlations of `ewma_covariance`. A constant column raises `NoAnswer`."""
    return to_correlation(ewma_covariance(returns, decay, zero_mean), names)


def two_decay_covariance(
    returns: Floats, names: Sequence[str], variance_decay: float, correlation_decay: float, zero_mean: bool = False
) -> Floats:
    """Return the covariance matrix that has the variances of one decay and the correlations of the other."""
    correlation = ewma_correlation(returns, names, correlation_decay, zero_mean)
    sd = np.sqrt(np.diag(ewma_covariance(returns, variance_decay, zero_mean)))
    return correlation * np.outer(sd, sd)
