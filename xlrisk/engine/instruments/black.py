"""European options, by Black and Scholes (1973) with Merton's (1973) continuous dividend yield."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ..core.arrays import Floats

__all__ = ["Greeks", "Terms", "european_greeks", "european_prices", "normal_density"]

# Stands in for a deviation of zero. It sends d1 and d2 to their limits, and at the money to 0 rather than 0 / 0.
_LEAST_DEVIATION = 1e-150


class Terms(NamedTuple):
    """All that prices an option but its volatility. The arrays broadcast, and `years` is not negative."""

    sign: Floats
    spot: Floats
    strike: Floats
    years: Floats
    rate: Floats
    dividend: Floats

    def take(self, which: np.ndarray) -> "Terms":
        """Some of the options, where all the arrays have one shape."""
        return Terms(*(values[which] for values in self))

    def intrinsic(self) -> Floats:
        return np.maximum(self.sign * (self.spot - self.strike), 0.0)

    def present_values(self) -> tuple[Floats, Floats]:
        """Return the present values of the asset and of the strike, both delivered at expiry."""
        return self.spot * np.exp(self.dividend * -self.years), self.strike * np.exp(self.rate * -self.years)


class Greeks(NamedTuple):
    """A price and its derivatives, per 1.00 and per year. Theta is for time passing, and rho holds the dividend."""

    price: Floats
    delta: Floats
    gamma: Floats
    vega: Floats
    theta: Floats
    rho: Floats


def normal_density(x: Floats) -> Floats:
    return np.exp(-0.5 * x * x) / math.sqrt(2 * math.pi)


def european_prices(terms: Terms, vol: Floats) -> Floats:
    asset, cash = terms.present_values()
    deviation = np.maximum(vol * np.sqrt(terms.years), _LEAST_DEVIATION) * terms.sign
    with np.errstate(divide="ignore"):
        d1 = np.log(asset / cash) / deviation + 0.5 * deviation
    return np.maximum(terms.sign * (asset * ndtr(d1) - cash * ndtr(d1 - deviation)), 0.0)


def european_greeks(terms: Terms, vol: Floats) -> Greeks:
    """Return prices and their derivatives.

    With no time or no volatility the price has a corner at the money. There delta is halfway, and gamma is 0.
    """
    sign, spot, _, years, rate, dividend = terms
    asset, cash = terms.present_values()
    deviation = np.maximum(vol * np.sqrt(years), _LEAST_DEVIATION)
    uncertain = (deviation > _LEAST_DEVIATION) & (spot > 0)
    carry = np.exp(-dividend * years)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        d1 = np.log(asset / cash) / deviation + 0.5 * deviation
        density = normal_density(d1)
        gamma = np.where(uncertain, carry * density / spot / deviation, 0.0)
        decay = np.where(uncertain, asset * density * deviation / (2 * years), 0.0)
    in_asset = sign * ndtr(sign * d1)
    in_cash = sign * ndtr(sign * (d1 - deviation))
    return Greeks(
        price=european_prices(terms, vol),
        delta=carry * in_asset,
        gamma=gamma,
        vega=asset * density * np.sqrt(years),
        theta=np.where(years > 0, dividend * asset * in_asset - rate * cash * in_cash - decay, 0.0),
        rho=years * cash * in_cash,
    )
