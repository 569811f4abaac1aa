"""Swaps of a fixed rate for a floating one, on one curve."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Integers
from ..market.state import MarketState
from .protocol import Instruments
from .schedules import DAYS_IN_YEAR, Schedule

__all__ = ["Swaps"]


@dataclass(frozen=True)
class Swaps(Instruments):
    """For one unit of notional that receives fixed: a bond, less a floating note that is worth 1 at each reset.

    `begins`, `ends` (in years), `curves` and `payments` have an entry for each period. The floating note is one payment
    of `floating` at `floating_years`: 1 at the start of a swap that has not begun, or else 1 with the current coupon.
    """

    dates: Schedule
    begins: Floats
    ends: Floats
    curves: Integers
    payments: Floats
    floating: Floats
    floating_years: Floats

    has_convexity = True

    @classmethod
    def of(
        cls,
        dates: Schedule,
        today: int,
        starts: Integers,
        rates: Floats,
        fixings: Floats,
        curves: Integers,
        market: MarketState,
    ) -> "Swaps":
        """`rates` and `fixings` are for one whole period. A fixing of NaN is set by today's curve in `market`."""
        owners, firsts = dates.owners, dates.firsts
        begins = np.maximum(dates.begins, starts[owners])
        shares = (dates.ends - begins) / (dates.ends - dates.begins)
        payments = rates[owners] * shares
        payments[dates.lasts] += 1
        begin_years, end_years = (begins - today) / DAYS_IN_YEAR, (dates.ends - today) / DAYS_IN_YEAR
        from_curve = 1 / market.discounts(curves, end_years[firsts])[:, 0]
        running = np.where(np.isnan(fixings), from_curve, 1 + fixings * shares[firsts])
        floating = np.where(starts > today, 1.0, running)
        floating_years = np.where(starts > today, begin_years[firsts], end_years[firsts])
        return cls(dates, begin_years, end_years, curves[owners], payments, floating, floating_years)

    def values(self, state: MarketState) -> Floats:
        firsts = self.dates.firsts
        discounts = state.discounts(self.curves, state.left(self.ends))
        present = self.dates.by_trade(self.payments) @ discounts
        reset = (self.begins > 0) & (self.begins < state.age)
        if reset.any():  # These periods have begun since today, and are fixed on the scenario's curve.
            growth = 1 / state.discounts(self.curves[reset], (self.ends - self.begins)[reset])
            present += self.dates.by_trade(np.ones(len(reset)))[:, reset] @ (1 - growth * discounts[reset])
        note = self.floating[:, None] * state.discounts(self.curves[firsts], state.left(self.floating_years))
        return np.asarray(present - note)

    @property
    def work(self) -> float:
        return len(self.ends) / 4
