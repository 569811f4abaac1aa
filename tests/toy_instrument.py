"""A toy instrument, apart from its tests so that a worker process can import its pricer quickly."""

from dataclasses import dataclass

import numpy as np

from xlrisk.engine.instruments.protocol import Instruments, SpotGreeks
from xlrisk.inputs.holdings.kinds import terms
from xlrisk.inputs.holdings.kinds.declaration import Kind
from xlrisk.inputs.lexicon.words import vocabulary


@dataclass(frozen=True)
class Squares(Instruments):
    """Each is worth its gearing times the square of a price, discounted from its maturity."""

    rows: np.ndarray
    curves: np.ndarray
    years: np.ndarray
    gearings: np.ndarray

    @classmethod
    def from_trades(cls, trades):
        return cls(trades.link("price"), trades.link("curve"), trades.years_to("maturity"), trades.term("gearing"))

    def values(self, state):
        discounts = state.discounts(self.curves, state.left(self.years))
        return self.gearings[:, None] * state.rows[self.rows] ** 2 * discounts

    @property
    def work(self):
        return len(self.rows)

    def spot_greeks(self, today):
        values = self.values(today)[:, 0]
        return SpotGreeks(delta=2 * values, gamma=2 * values)


GEARING = terms.Term("gearing", vocabulary(en="gearing", de="hebel"), "rate", "write it as 4.5%")

SQUARE = Kind(
    name="square",
    words=vocabulary(en="squares?", de="quadrat"),
    pricer=Squares,
    needs=("price", "curve"),
    quantity="units",
    required=(terms.UNDERLYING, terms.MATURITY, GEARING),
    optional=(terms.MULTIPLIER,),
    forbidden={terms.BARRIER: "a square with a barrier"},
    harmless=(terms.PRICE,),
    named="{underlying} {gearing} square {maturity}",
)
