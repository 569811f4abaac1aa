"""Forwards on stocks, futures and currencies."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Integers
from ..market.state import MarketState
from .protocol import Instruments, SpotGreeks
from .trade_arrays import TradeArrays

__all__ = ["Delivery", "Forwards"]


@dataclass(frozen=True)
class Delivery:
    """An exchange of the underlying in `rows` for `strikes`, in so many `years`, discounted on `curves`.

    The underlying yields its `dividends` plus the rate of its `yield_curves`. That is the first currency's curve for a
    pair, and the discount curve for a futures price.
    """

    rows: Integers
    strikes: Floats
    years: Floats
    curves: Integers
    dividends: Floats
    yield_curves: Integers

    @classmethod
    def from_trades(cls, trades: TradeArrays) -> "Delivery":
        return cls(
            rows=trades.link("price"),
            strikes=trades.term("strike"),
            years=trades.years_to("maturity"),
            curves=trades.link("curve"),
            dividends=trades.term("dividend"),
            yield_curves=trades.link("yield_curve"),
        )

    def terms(self, state: MarketState) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """Return the spot, strike, years left, rate and yield, each with a row for each trade."""
        years = state.left(self.years)
        yields = self.dividends[:, None]
        if self.yield_curves.any():
            yields = yields + state.rates(self.yield_curves, years)
        return state.rows[self.rows], self.strikes[:, None], years[:, None], state.rates(self.curves, years), yields


@dataclass(frozen=True)
class Forwards(Instruments):
    """Forwards, each of which is worth its underlying less its strike, both as of delivery."""

    delivery: Delivery

    has_convexity = False

    @classmethod
    def from_trades(cls, trades: TradeArrays) -> "Forwards":
        return cls(Delivery.from_trades(trades))

    def values(self, state: MarketState) -> Floats:
        spot, strike, years, rate, dividend = self.delivery.terms(state)
        return spot * np.exp(-dividend * years) - strike * np.exp(-rate * years)

    @property
    def work(self) -> float:
        return len(self.delivery.rows) / 2

    def spot_greeks(self, today: MarketState) -> SpotGreeks:
        spot, _, years, _, dividend = self.delivery.terms(today)
        return SpotGreeks((spot * np.exp(-dividend * years))[:, 0], gamma=0.0, vega=0.0)
