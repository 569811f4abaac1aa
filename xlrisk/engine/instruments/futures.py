"""Futures."""

from dataclasses import dataclass

from ..core.arrays import Floats, Integers
from ..market.state import MarketState
from .protocol import Instruments, SpotGreeks
from .trade_arrays import TradeArrays

__all__ = ["Futures"]


@dataclass(frozen=True)
class Futures(Instruments):
    """A future is worth nothing at its `settled` price, which is today's. It gains the change in that price."""

    rows: Integers
    settled: Floats

    has_convexity = False

    @classmethod
    def from_trades(cls, trades: TradeArrays) -> "Futures":
        return cls(trades.link("price"), trades.levels("price"))

    def values(self, state: MarketState) -> Floats:
        return state.rows[self.rows] - self.settled[:, None]

    @property
    def work(self) -> float:
        return len(self.rows) / 4

    def spot_greeks(self, today: MarketState) -> SpotGreeks:
        return SpotGreeks(self.settled, gamma=0.0, vega=0.0)
