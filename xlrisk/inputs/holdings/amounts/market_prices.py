"""The data's last prices, as evidence of what a column of a table of holdings is."""

from itertools import islice

import numpy as np

from ....engine.core.arrays import Floats
from ....engine.core.errors import BadInput
from ...layout.table import Table
from ..table.sheet import Sheet

_MOST_NAMES = 12  # Enough to outvote a few odd lines, and few enough to be quick.


def last_prices(sheet: Sheet) -> Floats:
    """Return the last price under the name of each of the first few lines that have any, and NaN for the others."""
    data = getattr(sheet.knows, "__self__", None)  # A table may be read with no data, against names alone.
    if not isinstance(data, Table):
        return np.full(sheet.height, np.nan)
    names = islice(filter(sheet.knows, dict.fromkeys(sheet.names)), _MOST_NAMES)
    prices = {name: _last_price(data, name) for name in names}
    return np.array([prices.get(name, np.nan) for name in sheet.names])


def _last_price(data: Table, name: str) -> float:
    """Return NaN for a column of returns, and for one with a fault, which is refused when the data is read."""
    try:
        column = data.find(name)
        values = np.zeros(0) if column is None else data.values([column]).values[:, 0]
    except BadInput:
        return np.nan
    values = values[~np.isnan(values)]
    return float(values[-1]) if len(values) and values.min() > 0 else np.nan
