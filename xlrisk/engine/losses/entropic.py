"""Entropic value at risk (Ahmadi-Javid 2012): the least of ln(E exp(z L) / (1 - level)) / z over z > 0."""

import math
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer
from ..core.notes import warn
from ..core.preconditions import require_level, require_series
from ..core.progress import checkpoint
from .distributions import Normal

# The search is for ln z, on losses with a range of 1. At the upper end, all but ties with the worst have no weight.
_LEAST_LOG_Z = -10
_MOST_LOG_Z = 80
_LOG_Z_TOLERANCE = 1e-13
_PROBABILITY_ROUNDING = 1e-9


@dataclass(frozen=True)
class Entropic:
    """An EVaR, and the z that minimises the bound. That is None where it is only reached as z grows without limit."""

    value: float
    minimiser: float | None


def normal_evar(loss: Normal, level: float) -> Entropic:
    """Return the EVaR of a normal loss, which is its mean plus √(-2 ln(1 - level)) standard deviations."""
    require_level(level)
    deviations = math.sqrt(-2 * math.log1p(-level))
    minimiser = deviations / loss.sd if loss.sd else None
    return Entropic(loss.location + loss.sd * deviations, minimiser)


def scenario_evar(losses: Floats, level: float, probabilities: Floats | None = None) -> Entropic:
    """Return the EVaR of a sample of losses, which are equally likely unless `probabilities` are given."""
    from scipy.optimize import brentq

    require_level(level)
    require_series(losses)
    weights = np.full(len(losses), 1 / len(losses)) if probabilities is None else probabilities
    is_possible = weights > 0
    losses = losses[is_possible]
    weights = weights[is_possible]
    worst = float(losses.max())
    budget = -math.log1p(-level)
    if weights[losses == worst].sum() >= (1 - level) * (1 - _PROBABILITY_ROUNDING):
        warn(f"EVaR is the worst loss, which alone is at least as likely as the {100 * (1 - level):.6g}% tail")
        return Entropic(worst, None)
    span = worst - float(losses.min())
    shifted = (losses - worst) / span  # From -1 to 0, so that nothing overflows in any unit.

    def surplus(log_z: float) -> float:
        """Return the relative entropy of the tilted distribution, less its budget.

        It rises with z, through 0 at the minimum.
        """
        checkpoint()
        exponents = math.exp(log_z) * shifted
        tilted = weights * np.exp(exponents)
        return float(tilted @ exponents / tilted.sum()) - math.log(tilted.sum()) - budget

    if surplus(_MOST_LOG_Z) <= 0:
        raise NoAnswer("EVaR cannot be found: the worst losses are too close together against the range of the rest")
    z = math.exp(brentq(surplus, _LEAST_LOG_Z, _MOST_LOG_Z, xtol=_LOG_Z_TOLERANCE))
    log_moment = math.log(weights @ np.exp(z * shifted))
    return Entropic(worst + span * (log_moment + budget) / z, z / span)
