"""A few trades of one type, priced together and in the base currency."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Integers
from ..core.progress import checkpoint
from ..market.state import MarketState
from .protocol import TRADES_IN_BLOCK, Instruments
from .trade_arrays import BadDeclaration

__all__ = ["TRADES_IN_BLOCK", "Block"]

_SCENARIOS_AT_ONCE = 512  # With a block's trades, few enough numbers to stay near the processor.
_WORK_AT_ONCE = 2**20  # In prices. It bounds the memory of a schedule of many payments.


@dataclass(frozen=True)
class Block:
    """Some trades with one pricer, and what turns their prices into the base currency.

    Their places in the book are in `trades`, and `factors` has all that can move any of them.
    One unit of a trade's quantity is `sizes` of the instrument, in the currency whose rate is in `fx_rows`.
    Trades on a price have its row in `price_rows`. Those with a volatility have today's in `vols`, and its row in
    `vol_rows`.
    """

    instruments: Instruments
    trades: Integers
    sizes: Floats
    fx_rows: Integers
    factors: Integers
    price_rows: Integers | None = None
    vol_rows: Integers | None = None
    vols: Floats | None = None

    def own_values(self, state: MarketState) -> Floats:
        """Return what the pricer gives: one instrument's worth in its own currency, shaped (trades, scenarios)."""
        values = self.instruments.values(state)
        shape = (len(self.trades), state.rows.shape[1])
        if values.shape != shape:  # It might broadcast, and give one trade's or one scenario's value to another.
            raise BadDeclaration(
                f"{type(self.instruments).__name__}.values gives the shape {values.shape}, and not {shape}: a row for "
                "each trade and a column for each scenario"
            )
        return values

    def values(self, state: MarketState) -> Floats:
        """A row for each trade and a column for each scenario, per unit of quantity."""
        values = np.empty((len(self.trades), state.rows.shape[1]))
        at_once = max(min(int(_WORK_AT_ONCE / self.instruments.work), _SCENARIOS_AT_ONCE), 1)
        for first in range(0, values.shape[1], at_once):
            checkpoint()
            scenarios = slice(first, first + at_once)
            part = state.during(scenarios)
            np.multiply(self.own_values(part), part.rows[self.fx_rows], out=values[:, scenarios])
        values *= self.sizes[:, None]
        return values

    def in_base(self, today: MarketState) -> Floats:
        """What turns a figure for one instrument into one for a unit of quantity, in the base currency."""
        return np.asarray(self.sizes * today.rows[self.fx_rows, 0])
