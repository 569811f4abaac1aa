"""What trades are worth today, and their exposure to each risk factor."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Floats
from ..instruments.greeks import BASIS_POINT, factor_slopes, trade_greeks
from ..instruments.revaluation import Revaluation

_VEGA = 3  # Its column among the greeks.


def values_and_greeks(pricer: Revaluation, quantities: Floats) -> Floats:
    """Return a row for each trade: value, cash delta, cash gamma, vega, theta and DV01."""
    per_unit = pricer.by_trade(lambda block: trade_greeks(block, pricer.market))
    return quantities[:, None] * per_unit + 0.0


def factor_exposures(pricer: Revaluation, quantities: Floats, greeks: Floats, vol_rows: Sequence[int]) -> Floats:
    """Return the cash delta of each price and pair, the DV01 of each rate and spread, and each volatility's vega.

    `greeks` are those of `values_and_greeks`. `vol_rows` has each trade's volatility among the rows of the market's
    state, which is negative where no factor moves it.
    """
    market = pricer.market
    exposures = np.zeros(len(market.names))
    for block in pricer.blocks:
        exposures[block.factors] += quantities[block.trades] @ factor_slopes(block, market)
    to_cash_delta = np.where(market.by_ratio, 1.0, market.levels)
    exposures *= np.where(market.of_kind("rate", "spread"), -BASIS_POINT, to_cash_delta)
    exposures[market.of_kind("vol")] = 0.0
    for row, vega in zip(vol_rows, greeks[:, _VEGA].tolist(), strict=True):
        if row >= 0:
            exposures[row] += vega
    return exposures + 0.0
