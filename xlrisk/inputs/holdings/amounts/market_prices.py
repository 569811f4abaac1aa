"""The data's last prices, as evidence of what a column of a table of holdings is."""

from itertools import islice

import numpy as np

from ....engine.core.arrays import Floats, Settings
from ...layout.table import Table
from ...market.last_levels import LastRates, last_levels
from ..table.sheet import Sheet

_MOST_NAMES = 12  # Enough to outvote a few odd lines, and few enough to be quick.


def _data_of(sheet: Sheet) -> Table | None:
    data = getattr(sheet.knows, "__self__", None)  # A table may be read with no data, against names alone.
    return data if isinstance(data, Table) else None


def last_prices(sheet: Sheet) -> Floats:
    """Return the last price under the name of each of the first few lines that have any, and NaN for the others."""
    names = set(islice(filter(sheet.knows, dict.fromkeys(sheet.names)), _MOST_NAMES))
    return last_prices_of(sheet, [name if name in names else "" for name in sheet.names], {})


def last_prices_of(sheet: Sheet, names: list[str], options: Settings) -> Floats:
    """Return today's price under each of these names, or NaN."""
    data = _data_of(sheet)
    if data is None:
        return np.full(len(names), np.nan)
    known = [name for name in dict.fromkeys(names) if name and sheet.knows(name)]
    prices = dict(zip(known, last_levels(data, known, options.get("date")).tolist(), strict=True))
    return np.array([prices.get(name, np.nan) for name in names])


def last_rates(sheet: Sheet, options: Settings) -> LastRates:
    return LastRates(_data_of(sheet), options.get("date"))
