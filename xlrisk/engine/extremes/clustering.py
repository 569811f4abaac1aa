"""The extremal index: one over the mean size of a cluster of large losses."""

import numpy as np

from ..core.arrays import Floats
from ..core.errors import require_observations
from ..core.preconditions import require_count, require_series

__all__ = ["extremal_index"]

_WORST_SHARE = 0.25


def extremal_index(losses: Floats, block: int) -> float:
    """Return Northrop's (2015) estimate from the maxima of sliding blocks, censored to the worst quarter of them.

    If a block's maximum M has the distribution F^(block × index), then -block ln F(M) is exponential with the index as
    its rate. F is the sample's own. Middling losses come in longer runs than large ones, so without the censoring the
    index is too low for the tail.

    Returns
    -------
    The index, from 1 / block where a block is a single cluster to 1 where losses come singly.
    """
    from scipy.ndimage import maximum_filter1d

    require_series(losses)
    require_count(block, 1, "block")
    require_observations(len(losses), 2 * block, "the extremal index")
    maxima = maximum_filter1d(losses, block)[block // 2 :][: len(losses) - block + 1]
    probabilities = np.searchsorted(np.sort(losses), maxima, "right") / (len(losses) + 1)
    waits = -block * np.log(probabilities)
    censored_at = np.quantile(waits, _WORST_SHARE)
    rate = np.sum(waits <= censored_at) / np.minimum(waits, censored_at).sum()
    return float(np.clip(rate, 1 / block, 1.0))
