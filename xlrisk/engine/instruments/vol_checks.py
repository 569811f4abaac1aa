"""Options' own volatilities, held against the prices beside them and against the market's volatility."""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Flags, Floats
from .vanilla import option_prices

__all__ = ["OptionsToday", "far_from_the_market", "misses_the_price"]

_FAR_FROM_THE_MARKET = 2  # A smile seldom takes a volatility to half, or to twice, that at the money.
_PREMIUM_AT_THE_MONEY = 0.4  # As a share of the spot, for each unit of deviation at expiry.
_MATERIAL_SHARE = 0.1  # Of that premium. A smaller gap is a few ticks, on an option that is far from the money.
_VOL_SLACK = 1.25  # Vendors' models, dividends and quotes differ, but by no more than this factor in volatility.
_STALE_DEVIATIONS = 2  # A price may be of the day before, since when the spot has moved by up to this many.
_DAYS_TRADED_IN_YEAR = 252
_TICK = 0.001  # As a share of the spot.


class OptionsToday(NamedTuple):
    """The terms of some options of one style, but for their volatilities. Each array has an entry for each."""

    signs: Floats
    spots: Floats
    strikes: Floats
    years: Floats
    rates: Floats
    dividends: Floats
    american: bool

    def prices(self, chosen: Flags, vols: Floats, spot_ratios: Floats | float = 1.0) -> Floats:
        """Return the prices of the chosen options, and NaN for the others."""
        prices = np.full(len(chosen), np.nan)
        if chosen.any():
            terms = (self.signs, self.spots * spot_ratios, self.strikes, self.years, self.rates, self.dividends, vols)
            sign, spot, strike, years, rate, dividend, vol = (term[chosen] for term in terms)
            prices[chosen] = option_prices(sign, spot, strike, years, rate, dividend, vol, american=self.american)
        return prices


def misses_the_price(options: OptionsToday, vols: Floats, prices: Floats) -> Flags:
    """Return where a stated price is outside all that its volatility could give, on this day or the one before."""
    has_both = ~np.isnan(vols) & (prices > 0)
    ticks = _TICK * options.spots
    differs = np.abs(options.prices(has_both, vols) - prices) > ticks
    gains = np.exp(options.signs * _STALE_DEVIATIONS * vols / np.sqrt(_DAYS_TRADED_IN_YEAR))
    lowest = options.prices(differs, vols / _VOL_SLACK, 1 / gains)
    highest = options.prices(differs, vols * _VOL_SLACK, gains)
    return (prices < lowest - ticks) | (prices > highest + ticks)


def far_from_the_market(options: OptionsToday, vols: Floats, market_vols: Floats) -> Flags:
    """Return where a volatility is under half or over twice the market's, and that matters to the price.

    A high one is usual for a strike that is still over one deviation away, so that is let pass.
    """
    is_low = vols * _FAR_FROM_THE_MARKET < market_vols
    is_high = vols > _FAR_FROM_THE_MARKET * market_vols
    if not (is_low | is_high).any():
        return is_low
    root_years = np.sqrt(options.years)
    is_in_the_wings = np.abs(np.log(options.strikes / options.spots)) > vols * root_years
    is_far = is_low | (is_high & ~is_in_the_wings)
    gaps = np.abs(options.prices(is_far, vols) - options.prices(is_far, market_vols))
    return gaps > _MATERIAL_SHARE * _PREMIUM_AT_THE_MONEY * options.spots * market_vols * root_years
