"""What a pricer of one type of trade must give. It holds arrays, with an entry for each of its trades."""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

from ..core.arrays import Floats
from ..market.state import MarketState

__all__ = ["Instruments", "SpotGreeks"]


class SpotGreeks(NamedTuple):
    """For one unit in its own currency: S dV/dS, S² d²V/dS², and dV/dσ."""

    delta: Floats | float = 0.0
    gamma: Floats | float = 0.0
    vega: Floats | float = 0.0


class Instruments(ABC):
    has_optionality: ClassVar[bool] = False
    has_convexity: ClassVar[bool] = False  # In rates, enough to belong in a second-order approximation.

    @abstractmethod
    def values(self, state: MarketState) -> Floats:
        """A row for each trade and a column for each scenario: one unit's worth, with what it has paid since today."""

    @property
    @abstractmethod
    def work(self) -> float:
        """What one scenario costs, in prices of a European option."""

    def spot_greeks(self, today: MarketState) -> SpotGreeks:
        return SpotGreeks()

    def spots(self, state: MarketState) -> Floats:
        """The underlyings' prices. Only trades with a gamma need them."""
        raise NotImplementedError
