"""Zero curves: rates between tenors, and zero rates from par yields."""

import math

import numpy as np

from ..core.arrays import Floats, Integers
from ..core.errors import BadInput, NoAnswer

__all__ = ["between_tenors", "filled_in", "zeros_from_par"]

_LONGEST_PAR_TENOR = 1000  # In years. It bounds the payments of a par bond.
_MOST_NEWTON_STEPS = 50  # A handful is usual.
_SETTLED_RATE = 1e-9  # After a step this small, Newton's next would be below rounding.


def between_tenors(tenors: Floats, years: Floats) -> tuple[Integers, Integers, Floats]:
    """The tenors on each side of each time, and the weight of the later. Outside the tenors a curve is flat."""
    places = np.interp(years, tenors, np.arange(len(tenors)))
    below = places.astype(int)
    return below, np.minimum(below + 1, len(tenors) - 1), places - below


def filled_in(tenors: Floats, rates: Floats) -> Floats:
    """A row of rates for each day, with each NaN interpolated from that day's others. A day with none stays NaN."""
    blank = np.isnan(rates)
    rates = rates.copy()
    for day in np.flatnonzero(blank.any(axis=1) & ~blank.all(axis=1)).tolist():
        rates[day] = np.interp(tenors, tenors[~blank[day]], rates[day, ~blank[day]])
    return rates


def zeros_from_par(tenors: Floats, yields: Floats) -> Floats:
    """Bootstrap a row of semiannual par yields for each day.

    Each tenor gets the continuous zero rate at which its par bond is worth par, with rates linear between the tenors.
    Up to six months there is one payment, and the rate is 2 ln(1 + y/2).
    """
    if (tenors > _LONGEST_PAR_TENOR).any():
        raise BadInput(f"a par curve has a tenor of {tenors.max():,.0f} years, and the limit is {_LONGEST_PAR_TENOR:,}")
    zeros = 2 * np.log1p(yields / 2)
    for k, tenor in enumerate(tenors.tolist()):
        if tenor <= 0.5:
            continue
        times = tenor - 0.5 * np.arange(math.ceil(2 * tenor - 1e-9))
        payments = yields[:, [k]] * np.minimum(times, 0.5)
        payments[:, 0] += 1
        below, above, weights = between_tenors(tenors[: k + 1], times)
        own_share = np.where(below == k, 1.0, np.where(above == k, weights, 0.0))
        for _ in range(_MOST_NEWTON_STEPS):
            present = payments * np.exp(-times * (zeros[:, below] * (1 - weights) + zeros[:, above] * weights))
            step = (present.sum(axis=1) - 1) / (present @ (times * own_share))
            zeros[:, k] += step
            if not (np.abs(step) > _SETTLED_RATE).any():
                break
        if (np.abs(step) > _SETTLED_RATE).any() or (np.isfinite(zeros[:, k]) != np.isfinite(yields[:, k])).any():
            raise NoAnswer(f"on some day, no zero rate prices the {tenor:g}-year par bond; check that tenor's yields")
    return zeros
