"""Stocks and cash."""

from dataclasses import dataclass

from ..core.arrays import Floats, Integers
from ..market.state import ONE, MarketState
from .protocol import Instruments, SpotGreeks

__all__ = ["Stocks"]


@dataclass(frozen=True)
class Stocks(Instruments):
    """`rows` has each one's price. Cash is a stock whose price is `ONE`."""

    rows: Integers

    def values(self, state: MarketState) -> Floats:
        return state.rows[self.rows]

    @property
    def work(self) -> float:
        return len(self.rows) / 4

    def spot_greeks(self, today: MarketState) -> SpotGreeks:
        return SpotGreeks(today.rows[self.rows, 0] * (self.rows != ONE))
