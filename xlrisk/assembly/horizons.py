"""Liquidity horizons, matched to a portfolio's risk factors."""

from typing import Any

import numpy as np

from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput
from ..engine.validation.regulation import LIQUIDITY_HORIZONS
from ..inputs.arguments.factor_shocks import for_each_factor
from ..inputs.base.decisions import disclose, doubt, listed
from ..inputs.holdings.argument import read_position
from ..inputs.holdings.result import Holdings, columns_of
from .exposure import Exposure

_WEEKLY_FROM = 5  # Days between rows.
_LONGEST_BASE_HORIZON = 17  # In days. Ten working days are two weeks.


def read_liquidity_horizons(value: Any, exposure: Exposure, held: Holdings | None, options: Settings) -> Floats:
    """Return the days of each risk factor. A curve's name stands for each of its points that is not named itself."""
    named = exposure.source.named_factors()
    factors = exposure.book.factors
    given = read_position(value, options, named.table.knows, "horizons")
    if given is None:
        raise BadInput("horizons is required, and is empty")
    if given.names is None and len(given.amounts) == 1:
        return np.full(len(factors), given.amounts[0])
    if given.names is None:
        named.require_lists("horizons is one number, or a table of risk factor and horizon")
    columns = columns_of(given, named.table, "horizons")
    is_uneven_list = given.names is None and np.ptp(given.amounts) > 0
    if is_uneven_list and held and held.names and columns_of(held, named.table) != columns:
        raise BadInput(
            "the position and the data list the assets in different orders; give horizons as a table of name "
            "and horizon"
        )
    days = for_each_factor(dict(zip(columns, given.amounts, strict=True)), named.meanings)
    lacking = [factors[factor] for factor in exposure.book.moving_factors if factor not in days]
    if lacking:
        has_curves = len(named.table.series) > len(exposure.history.table.series)
        advice = "; a row headed USD covers that whole curve" if has_curves else ""
        raise BadInput(f"horizons has no row for {listed(lacking)}{advice}")
    return np.array([days.get(factor, LIQUIDITY_HORIZONS[0]) for factor in range(len(factors))])


def check_base_horizon(dates: Floats | None, periods: int, options: Settings) -> None:
    if dates is None or len(dates) < 2:
        return
    apart = float(np.median(np.diff(dates)))
    if apart >= _WEEKLY_FROM and apart * periods > _LONGEST_BASE_HORIZON:
        text = f"the rows are {apart:.0f} days apart, so a horizon of {periods} is longer than FRTB's 10 working days"
        disclose([doubt("Calendar", f"{text}; use daily data, or a horizon of 2 for weekly")], options)
