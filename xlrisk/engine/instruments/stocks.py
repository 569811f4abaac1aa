"""Stocks and cash."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Integers
from ..market.state import ONE, MarketState
from .protocol import Instruments, SpotGreeks
from .trade_arrays import TradeArrays

__all__ = ["Cash", "Stocks"]


@dataclass(frozen=True)
class Stocks(Instruments):
    """Stocks, each of which is worth the price in its row of the market."""

    rows: Integers

    has_convexity = False

    @classmethod
    def from_trades(cls, trades: TradeArrays) -> "Stocks":
        return cls(trades.link("price"))

    def values(self, state: MarketState) -> Floats:
        return state.rows[self.rows]

    @property
    def work(self) -> float:
        return len(self.rows) / 4

    def spot_greeks(self, today: MarketState) -> SpotGreeks:
        return SpotGreeks(today.rows[self.rows, 0] * (self.rows != ONE), gamma=0.0, vega=0.0)


class Cash(Stocks):
    """Cash, which is a stock whose price is always 1."""

    @classmethod
    def from_trades(cls, trades: TradeArrays) -> "Cash":
        return cls(np.full(len(trades), ONE))
