"""What a pricer of one type of trade must give. It holds arrays, with an entry for each of its trades."""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

from ..core.arrays import Floats
from ..market.state import MarketState
from .trade_arrays import TradeArrays

__all__ = ["TRADES_IN_BLOCK", "Instruments", "SpotGreeks"]

TRADES_IN_BLOCK = 128


class SpotGreeks(NamedTuple):
    """For one unit in its own currency: S dV/dS, S² d²V/dS², and dV/dσ. One that is None is found by differences."""

    delta: Floats | float | None = None
    gamma: Floats | float | None = None
    vega: Floats | float | None = None


class Instruments(ABC):
    """The pricer of some trades of one type.

    A book's trades of that type go through `calibrate` together. They are then cut into blocks of at most
    `block_size`, and `from_trades` builds the pricer of each block.
    """

    has_optionality: ClassVar[bool] = False  # Any trade with a gamma counts as an option, whatever this says.
    has_convexity: ClassVar[bool] = True  # False leaves the second order in rates out of an approximation.
    uniform_terms: ClassVar[tuple[str, ...]] = ()  # Trades that differ in any of these are priced apart.

    @classmethod
    def calibrate(cls, trades: TradeArrays) -> TradeArrays:
        """Return the trades, with any term that is quicker to work out for all of them than block by block."""
        return trades

    @classmethod
    def block_size(cls, trades: TradeArrays) -> int:
        """Return the most trades in one block, which is a thread's task. Trades that cost more need fewer."""
        return TRADES_IN_BLOCK

    @classmethod
    def from_trades(cls, trades: TradeArrays) -> "Instruments":
        """Return the pricer of these trades, set to any prices that they state."""
        raise NotImplementedError

    @abstractmethod
    def values(self, state: MarketState) -> Floats:
        """A row for each trade and a column for each scenario: one unit's worth, with what it has paid since today."""

    @property
    @abstractmethod
    def work(self) -> float:
        """What one scenario costs, in prices of a European option."""

    def spot_greeks(self, today: MarketState) -> SpotGreeks:
        """Return the greeks that have a formula. The others are found from `values`."""
        return SpotGreeks()

    def spots(self, state: MarketState) -> Floats:
        """Return the underlyings' prices. Only a block that has a gamma and no `price_rows` asks for them."""
        raise NotImplementedError
