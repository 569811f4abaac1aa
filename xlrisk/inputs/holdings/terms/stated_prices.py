"""What a plain table of shares says that one share is worth, to be held against the data's last price."""

import numpy as np

from ....engine.core.arrays import Floats
from ...base.currencies import is_minor, stated_currency
from ..table.sheet import Sheet


def _is_in_one_whole_currency(sheet: Sheet) -> bool:
    """Otherwise a value may be in another unit than its price, as pounds are beside pence."""
    codes = {stated_currency(text) for column in sheet.having("currency") for text in column.strings}
    return len(codes) == 1 and all(code and not is_minor(code) for code in codes)


def stated_prices(sheet: Sheet, shares: Floats) -> dict[str, Floats]:
    """Return a price for each line by the title of the column that gives it, with NaN where it gives none."""
    prices = {}
    if not sheet.having("trade date", "date"):  # Beside a date, a price is that day's.
        prices = {column.title: column.numbers for column in sheet.having("price") if column.header.currency is None}
    values = [column for column in sheet.having("market value") if column.header.currency is None]
    if values and _is_in_one_whole_currency(sheet):
        with np.errstate(all="ignore"):
            prices |= {column.title: column.numbers / shares for column in values if not column.header.is_scaled}
    return prices
