"""Amounts that are given in two columns, Long and Short, of which each line fills one or both."""

import numpy as np

from ....engine.core.arrays import Settings
from ...base.decisions import Unclear
from ..table.header import header_of
from ..table.sheet import Sheet
from .amount_option import SHARES_OR_MONEY
from .held_amounts import MEASURES, NO_AMOUNT, Amounts


def long_less_short(sheet: Sheet, options: Settings) -> Amounts | None:
    """Return the net amounts, if the table has one column of each."""
    if len(sheet.having("long")) != 1 or len(sheet.having("short")) != 1:
        return None
    long_column, short_column = sheet.having("long", "short")
    longs = sheet.checked_numbers(long_column)
    shorts = sheet.checked_numbers(short_column)
    sheet.refuse(np.isnan(longs) & np.isnan(shorts), NO_AMOUNT)

    title = f"{long_column.title} less {short_column.title}"
    if long_column.header.is_bought and "holdings" not in options:
        raise Unclear(f"{title} could be shares or money", SHARES_OR_MONEY)
    net = np.nan_to_num(longs) - np.abs(np.nan_to_num(shorts))
    role = long_column.header.role_after_side
    return Amounts(net, np.full(sheet.height, long_column.index), header_of(title), role, MEASURES.get(role))
