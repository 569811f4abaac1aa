"""Swaps of a fixed rate for a floating one, on one curve."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Integers
from ..market.state import MarketState
from .protocol import Instruments, SpotGreeks
from .schedules import DAYS_IN_YEAR, SCHEDULES_IN_BLOCK, Schedule, schedule_of
from .trade_arrays import TradeArrays

__all__ = ["NO_FIXING", "Swaps"]

NO_FIXING = "is a running swap, and has no Fixing"
_LONG_AGO = -25_569  # The start of a swap that states none: 1899-12-30, before any date that Excel has.


@dataclass(frozen=True)
class Swaps(Instruments):
    """Swaps that receive fixed on one unit of notional: a bond, less a floating note that is worth 1 at each reset.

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
        """Return swaps from `rates` and `fixings` for one whole period. Today's curve sets a fixing that is NaN."""
        owners = dates.owners
        firsts = dates.firsts
        begins = np.maximum(dates.begins, starts[owners])
        shares = (dates.ends - begins) / (dates.ends - dates.begins)
        payments = rates[owners] * shares
        payments[dates.lasts] += 1
        begin_years = (begins - today) / DAYS_IN_YEAR
        end_years = (dates.ends - today) / DAYS_IN_YEAR
        from_curve = 1 / market.discounts(curves, end_years[firsts])[:, 0]
        running = np.where(np.isnan(fixings), from_curve, 1 + fixings * shares[firsts])
        floating = np.where(starts > today, 1.0, running)
        floating_years = np.where(starts > today, begin_years[firsts], end_years[firsts])
        return cls(dates, begin_years, end_years, curves[owners], payments, floating, floating_years)

    @classmethod
    def block_size(cls, trades: TradeArrays) -> int:
        return SCHEDULES_IN_BLOCK

    @classmethod
    def from_trades(cls, trades: TradeArrays) -> "Swaps":
        today = trades.whole_day
        trades.refuse(
            ~np.isnan(trades.term("years")) & (trades.term("start") < trades.today),
            "has begun, so its Maturity in years could count from its Start or from today; give it as a date",
        )
        starts = np.nan_to_num(trades.term("start"), nan=_LONG_AGO).astype(np.int64)
        dates = schedule_of(trades, starts)
        fixings = trades.term("fixing")
        last_resets = np.maximum(dates.begins[dates.firsts], starts)
        reset_days = last_resets.astype("datetime64[D]")
        trades.refuse(
            np.isnan(fixings) & (last_resets < today),
            lambda trade: f"{NO_FIXING}: the floating rate set on {reset_days[trade]}",
        )
        frequencies = trades.term("frequency")
        rates = trades.term("coupon") / frequencies
        return cls.of(dates, today, starts, rates, fixings / frequencies, trades.link("curve"), trades.market)

    def spot_greeks(self, today: MarketState) -> SpotGreeks:
        return SpotGreeks(delta=0.0, gamma=0.0, vega=0.0)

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
