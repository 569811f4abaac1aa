"""The data's last prices, as evidence of what a column of a table of holdings is."""

from itertools import islice

import numpy as np

from ....engine.core.arrays import Floats, Settings
from ...market.last_levels import LastRates, last_cells, last_levels
from ..table.sheet import Sheet
from ..table.sure_columns import data_of

_A_DAYS_MOVE = 0.025  # No gap this small is taken for an exchange rate, or is warned of.
_MOST_NAMES = 12  # Enough to outvote a few odd lines, and few enough to be quick.


def last_prices(sheet: Sheet) -> Floats:
    """Return the last price under the name of each of the first few lines that have any, and NaN for the others."""
    names = set(islice(filter(sheet.knows, dict.fromkeys(sheet.names)), _MOST_NAMES))
    return last_prices_of(sheet, [name if name in names else "" for name in sheet.names], {})


def last_prices_of(sheet: Sheet, names: list[str], options: Settings) -> Floats:
    """Return today's price under each of these names, or NaN."""
    data = data_of(sheet)
    if data is None:
        return np.full(len(names), np.nan)
    day = options.get("date")
    prices = sheet.columns[0].findings.setdefault((last_prices_of, day), {})  # Several steps ask for the same names.
    unread = [name for name in dict.fromkeys(names) if name and name not in prices and sheet.knows(name)]
    prices.update(zip(unread, last_levels(data, unread, day).tolist(), strict=True))
    return np.array([prices.get(name, np.nan) for name in names])


def are_last_prices(sheet: Sheet, prices: Floats, options: Settings) -> bool:
    """Return whether a glance at the data's last row confirms every line's price, so that no more need be read."""
    data = data_of(sheet)
    if data is None or "date" in options:
        return False
    return bool((np.abs(prices - last_cells(data, sheet.names)) < _A_DAYS_MOVE * prices).all())


def last_rates(sheet: Sheet, options: Settings) -> LastRates:
    """Return the market's exchange rates, which are looked for once for a table."""
    day = options.get("date")
    findings = sheet.columns[0].findings
    if (last_rates, day) not in findings:
        findings[last_rates, day] = LastRates(data_of(sheet), day)
    rates: LastRates = findings[last_rates, day]
    return rates
