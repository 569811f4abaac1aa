"""European and American options on stocks, futures and currencies."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Integers
from ..market.state import MarketState
from .forwards import Delivery
from .protocol import Instruments, SpotGreeks
from .vanilla import option_greeks, option_prices

__all__ = ["Options"]

_WORK_OF_AN_AMERICAN = 100


@dataclass(frozen=True)
class Options(Instruments):
    """`signs` is 1 for a call and -1 for a put. Each one's volatility is its `vol_ratios` times its row's level."""

    delivery: Delivery
    signs: Floats
    vol_rows: Integers
    vol_ratios: Floats
    american: bool

    has_optionality = True

    def _terms(self, state: MarketState) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats]:
        spot, strike, years, rate, dividend = self.delivery.terms(state)
        vol = self.vol_ratios[:, None] * state.rows[self.vol_rows]
        # A price that moves by differences may go below zero, where the model has no meaning.
        return self.signs[:, None], np.maximum(spot, 0.0), strike, years, rate, dividend, vol

    def values(self, state: MarketState) -> Floats:
        return option_prices(*self._terms(state), american=self.american)

    @property
    def work(self) -> float:
        return len(self.signs) * (_WORK_OF_AN_AMERICAN if self.american else 1)

    def spots(self, state: MarketState) -> Floats:
        return state.rows[self.delivery.rows]

    def spot_greeks(self, today: MarketState) -> SpotGreeks:
        greeks, spot = option_greeks(*self._terms(today), american=self.american), self.spots(today)
        return SpotGreeks((spot * greeks.delta)[:, 0], (spot**2 * greeks.gamma)[:, 0], greeks.vega[:, 0])
