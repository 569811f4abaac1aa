"""A bond's price from its yield to maturity, by the street convention."""

import numpy as np

from ..core.arrays import Floats
from .schedules import Schedule, accrued_share, schedule_of
from .trade_arrays import TradeArrays

__all__ = ["with_prices_from_yields"]

# A vendor's yield is rounded, settles a day or two later, and may compound otherwise. None of that goes past both.
_YIELD_GAP = 0.005
_PRICE_GAP = 0.02
# A fund has some bonds whose yields assume that a coupon is reset or missed. A wrong column or unit is wrong on more.
_LEAST_SHARE_AT_ODDS = 0.1
_AT_ODDS = (
    "the Price of {} is not what its yield to maturity gives, and the Price is used; check their day, and the Coupon "
    "and the Maturity"
)


def _clean_prices(dates: Schedule, coupons: Floats, accrued: Floats, yields: Floats) -> Floats:
    """Return prices per 100, from the coupon and the yield of one period, and the share of it that has accrued.

    The yield compounds once a period. In a bond's last period it is simple interest.
    """
    owners = dates.owners
    payments = coupons[owners]
    payments[dates.lasts] += 1
    periods = np.arange(len(owners)) - dates.firsts[owners] + 1 - accrued[owners]
    is_last_period = (dates.firsts == dates.lasts)[owners]
    discounts = np.where(is_last_period, 1 / (1 + yields[owners] * periods), (1 + yields[owners]) ** -periods)
    return 100 * (np.add.reduceat(payments * discounts, dates.firsts) - coupons * accrued)


def with_prices_from_yields(trades: TradeArrays) -> TradeArrays:
    """Return the bonds, with a price for each that has only a yield. Warn of those whose two quotes disagree."""
    yields = trades.term("ytm")
    if np.isnan(yields).all():
        return trades
    dates = schedule_of(trades, starts=np.zeros(len(trades), int))
    frequencies = trades.term("frequency")
    coupons = trades.term("coupon") / frequencies
    begins = dates.begins[dates.firsts]
    ends = dates.ends[dates.firsts]
    accrued = accrued_share(begins, ends, trades.whole_day, frequencies, trades.term("basis"))

    def prices_at(annual_yields: Floats) -> Floats:
        return _clean_prices(dates, coupons, accrued, annual_yields / frequencies)

    stated = trades.term("price")
    implied = prices_at(yields)
    has_both = ~np.isnan(stated) & ~np.isnan(yields)
    at_odds = np.abs(stated - implied) > _PRICE_GAP * stated
    if at_odds.any():
        at_odds &= (stated < prices_at(yields + _YIELD_GAP)) | (stated > prices_at(yields - _YIELD_GAP))
    if at_odds.sum() >= _LEAST_SHARE_AT_ODDS * has_both.sum():
        trades.warn(at_odds, _AT_ODDS)
    return trades.with_term("price", np.where(np.isnan(stated), implied, stated))
