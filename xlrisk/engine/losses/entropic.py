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


@dataclass(frozen=True)
class Entropic:
    """`minimiser` is z. It is None where the bound is only reached as z grows without limit."""

    value: float
    minimiser: float | None


def normal_evar(loss: Normal, level: float) -> Entropic:
    require_level(level)
    reach = math.sqrt(-2 * math.log1p(-level))
    return Entropic(loss.location + loss.sd * reach, reach / loss.sd if loss.sd else None)


def scenario_evar(losses: Floats, level: float, probabilities: Floats | None = None) -> Entropic:
    from scipy.optimize import brentq

    require_level(level)
    require_series(losses)
    weights = np.full(len(losses), 1 / len(losses)) if probabilities is None else probabilities
    losses, weights = losses[weights > 0], weights[weights > 0]
    worst, budget = float(losses.max()), -math.log1p(-level)
    if weights[losses == worst].sum() >= (1 - level) * (1 - 1e-9):
        warn(f"EVaR is the worst loss, which alone is at least as likely as the {100 * (1 - level):.6g}% tail")
        return Entropic(worst, None)
    span = worst - float(losses.min())
    shifted = (losses - worst) / span  # From -1 to 0, so that nothing overflows in any unit.

    def surplus(log_z: float) -> float:
        """The relative entropy of the tilted distribution, less its budget.

        It rises with z, through 0 at the minimum.
        """
        checkpoint()
        exponents = math.exp(log_z) * shifted
        tilted = weights * np.exp(exponents)
        return float(tilted @ exponents / tilted.sum()) - math.log(tilted.sum()) - budget

    if surplus(80) <= 0:
        raise NoAnswer("EVaR cannot be found: the worst losses are too close together against the range of the rest")
    z = math.exp(brentq(surplus, -10, 80, xtol=1e-13))
    return Entropic(worst + span * (math.log(weights @ np.exp(z * shifted)) + budget) / z, z / span)
