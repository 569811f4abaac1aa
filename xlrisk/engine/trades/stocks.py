"""Stocks and cash."""

from dataclasses import dataclass

from ..arrays import Floats, Integers
from .instruments import Instruments, SpotGreeks
from .market import ONE, State

__all__ = ["Stocks"]


@dataclass(frozen=True)
class Stocks(Instruments):
    """`rows` has each one's price. Cash is a stock whose price is `ONE`."""

    rows: Integers

    def values(self, state: State) -> Floats:
        return state.rows[self.rows]

    @property
    def work(self) -> float:
        return len(self.rows) / 4

    def spot_greeks(self, today: State) -> SpotGreeks:
        return SpotGreeks(today.rows[self.rows, 0] * (self.rows != ONE))
