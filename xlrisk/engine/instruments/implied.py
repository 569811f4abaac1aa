"""The volatility that gives a price. All arrays here are flat and of one length."""

from collections.abc import Callable

import numpy as np
from scipy.special import erfinv, ndtr, ndtri

from ..core.arrays import Floats
from .black import Terms, normal_density

__all__ = ["european_vols", "searched_vols"]

# No search goes beyond this deviation of the log spot at expiry.
_MOST_DEVIATION = 40.0
# A price within this share of a bound differs from it only by rounding.
_ROUNDING = 4 * np.finfo(float).eps
_MOST_ROUNDS = 100
_ROUNDS_BEFORE_HALVING = 5  # Most searches have ended by then.


def european_vols(terms: Terms, price: Floats) -> Floats:
    """Return the volatilities of European options, by Newton's method on the log of the time value.

    That is concave, so from below the root the method cannot overshoot.
    """
    asset, cash = terms.present_values()
    forward = np.maximum(terms.sign * (asset - cash), 0.0)
    larger = np.maximum(asset, cash)
    with np.errstate(all="ignore"):
        # The option that is out of the money, as a share of the most that it can be worth.
        target = (price - forward) / np.minimum(asset, cash)
        rounding = np.where(forward > 0, _ROUNDING * larger, 0.0)
        solvable = (terms.years > 0) & (price - forward > rounding) & (target < 1 - _ROUNDING)
        ratio = (larger / np.minimum(asset, cash))[solvable]
        target = target[solvable]
        distance = np.log(ratio)
        z = ndtri(target)
        deviation = np.maximum(np.sqrt(8) * erfinv(target), z + np.sqrt(z * z + 2 * distance))
        moving = np.ones(len(target), bool)
        for _ in range(_MOST_ROUNDS):
            d1 = deviation / 2 - distance / deviation
            value = ndtr(d1) - ratio * ndtr(d1 - deviation)
            step = np.log(target / value) * value / normal_density(d1)
            moving &= step > 0
            deviation += np.where(moving, step, 0.0)
            moving &= step > 1e-8 * deviation
            if not moving.any():
                break
    vols = np.full(len(price), np.nan)
    vols[solvable] = deviation / np.sqrt(terms.years[solvable])
    return vols


def searched_vols(prices: Callable[[Terms, Floats], Floats], terms: Terms, price: Floats) -> Floats:
    """Return the volatilities for `prices` that are never below the European.

    The search is Anderson and Björck's (1973) false position.
    """
    vols = np.full(len(price), np.nan)
    floor = prices(terms, np.zeros(len(price)))
    rounding = np.where(floor > 0, _ROUNDING * np.maximum(terms.spot, terms.strike), 0.0)
    rows = np.flatnonzero((terms.years > 0) & (price - floor > rounding))
    terms = terms.take(rows)
    price = price[rows]
    tolerance = np.minimum(1e-13 * np.maximum(terms.spot, terms.strike), 1e-8 * (price - floor[rows]))

    # The root lies between `old` and `new`. The European volatility of the price is at or above it.
    old = np.zeros(len(rows))
    old_gap = floor[rows] - price
    new = np.fmin(european_vols(terms, price), _MOST_DEVIATION / np.sqrt(terms.years))
    gap = prices(terms, new) - price
    same = (gap < 0) & (new < _MOST_DEVIATION / np.sqrt(terms.years))
    gap[same] = 0.0
    new[gap < -tolerance] = np.nan

    for turn in range(_MOST_ROUNDS):
        vols[rows] = new
        going = (np.abs(gap) > tolerance) & (np.abs(new - old) > 1e-14 * new)
        if not going.any():
            break
        terms = terms.take(going)
        rows = rows[going]
        price = price[going]
        tolerance = tolerance[going]
        old = old[going]
        old_gap = old_gap[going]
        new = new[going]
        gap = gap[going]
        # Halving now and then gets across the volatilities at which the option is exercised, and its price is flat.
        halves = turn > _ROUNDS_BEFORE_HALVING and turn % 2
        trial = (old + new) / 2 if halves else new - gap * (new - old) / (gap - old_gap)
        trial_gap = prices(terms, trial) - price
        crossed = (trial_gap > 0) != (gap > 0)
        shrink = 1 - trial_gap / gap
        old_gap = np.where(crossed, gap, old_gap * np.where(shrink > 0, shrink, 0.5))
        old = np.where(crossed, new, old)
        new = trial
        gap = trial_gap
    return vols
