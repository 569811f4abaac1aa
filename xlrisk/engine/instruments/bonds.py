"""Bonds with a fixed coupon, priced on a zero curve plus a spread."""

from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats, Integers
from ..market.state import ZERO, MarketState
from .protocol import Instruments, SpotGreeks
from .schedules import DAYS_IN_YEAR, SCHEDULES_IN_BLOCK, Schedule, accrued_share, schedule_of
from .trade_arrays import TradeArrays
from .yields import with_prices_from_yields

__all__ = ["Bonds"]

_MOST_NEWTON_STEPS = 100  # A handful is usual.
_SETTLED_SPREAD = 1e-10  # After a step this small, the next would be below rounding.


@dataclass(frozen=True)
class Bonds(Instruments):
    """Bonds, each for one unit of face. `years` and `payments` have an entry for each period of the schedule.

    A bond's spread is its `spreads` plus the level of its `credit_rows`.
    """

    dates: Schedule
    years: Floats
    payments: Floats
    curves: Integers
    credit_rows: Integers
    spreads: Floats

    @classmethod
    def of(cls, dates: Schedule, today: int, coupons: Floats, curves: Integers, credit_rows: Integers) -> "Bonds":
        """Return bonds that pay `coupons` each period. Their spreads are the market's until `priced_at` sets them."""
        payments = coupons[dates.owners]
        payments[dates.lasts] += 1
        return cls(dates, (dates.ends - today) / DAYS_IN_YEAR, payments, curves, credit_rows, np.zeros(len(coupons)))

    @classmethod
    def calibrate(cls, trades: TradeArrays) -> TradeArrays:
        return with_prices_from_yields(trades) if "ytm" in trades.terms else trades

    @classmethod
    def block_size(cls, trades: TradeArrays) -> int:
        return SCHEDULES_IN_BLOCK

    @classmethod
    def from_trades(cls, trades: TradeArrays) -> "Bonds":
        today = trades.whole_day
        dates = schedule_of(trades, starts=np.zeros(len(trades), int))
        frequencies = trades.term("frequency")
        coupons = trades.term("coupon") / frequencies
        current = dates.firsts
        accrued = accrued_share(dates.begins[current], dates.ends[current], today, frequencies, trades.term("basis"))
        dirty_prices = trades.term("price") / 100 + coupons * accrued
        bonds = cls.of(dates, today, coupons, trades.link("curve"), trades.link("credit"))
        bonds = bonds.priced_at(dirty_prices, trades.market)
        trades.show_spreads(bonds.whole_spreads(trades.market)[:, 0])
        trades.show_accrued(coupons * accrued)
        return bonds

    def whole_spreads(self, state: MarketState) -> Floats:
        return self.spreads[:, None] + state.rows[self.credit_rows]

    def _discounted(self, state: MarketState) -> tuple[Floats, Floats]:
        """Each payment at its bond's own spread, and a row of discount factors for it in the market."""
        owners = self.dates.owners
        years = state.left(self.years)
        discounts = state.discounts(self.curves[owners], years)
        if (self.credit_rows != ZERO).any():
            discounts *= np.exp(-years[:, None] * state.rows[self.credit_rows[owners]])
        return self.payments * np.exp(-self.spreads[owners] * years), discounts

    def spot_greeks(self, today: MarketState) -> SpotGreeks:
        return SpotGreeks(delta=0.0, gamma=0.0, vega=0.0)

    def values(self, state: MarketState) -> Floats:
        payments, discounts = self._discounted(state)
        return self.dates.by_trade(payments) @ discounts

    def priced_at(self, dirty: Floats, today: MarketState) -> "Bonds":
        """Return the bonds with the spreads that give these prices. A bond whose price is NaN keeps its spread.

        The logarithm of a price is convex in the spread, so Newton's method always finds it.
        """
        payments, discounts = self._discounted(today)
        present = payments * discounts[:, 0]
        firsts = self.dates.firsts
        extra = np.zeros(len(dirty))
        for _ in range(_MOST_NEWTON_STEPS):
            shifted = present * np.exp(-extra[self.dates.owners] * self.years)
            values = np.add.reduceat(shifted, firsts)
            step = np.nan_to_num(np.log(values / dirty) * values / np.add.reduceat(shifted * self.years, firsts))
            extra += step
            if np.abs(step).max() < _SETTLED_SPREAD:
                break
        return replace(self, spreads=self.spreads + extra)

    @property
    def work(self) -> float:
        return len(self.years) / 4
