"""Amounts that are given in two columns, Long and Short, of which each line fills one or both."""

import numpy as np
from numpy.typing import NDArray

from ....engine.core.arrays import Floats, Settings
from ...base.decisions import Decision, Unclear, doubt
from ..table.header import header_of
from ..table.sheet import Sheet
from .amount_option import SHARES_OR_MONEY
from .arithmetic import numbers_under
from .held_amounts import MEASURES, NO_AMOUNT, Amounts
from .zero_amounts import Filled


def long_less_short(sheet: Sheet, options: Settings) -> Amounts | None:
    """Return the net amounts, if the table has one column of each."""
    if len(sheet.having("long")) != 1 or len(sheet.having("short")) != 1:
        return None
    long_column, short_column = sheet.having("long", "short")
    longs = sheet.checked_numbers(long_column)
    shorts = sheet.checked_numbers(short_column)
    role = long_column.header.role_after_side
    is_blank = np.isnan(longs) & np.isnan(shorts)
    quantities = np.where(role == "shares", numbers_under(sheet, "shares"), np.nan)
    sheet.refuse(is_blank & np.isnan(quantities), NO_AMOUNT)

    title = f"{long_column.title} less {short_column.title}"
    if long_column.header.is_bought and "holdings" not in options:
        raise Unclear(f"{title} could be shares or money", SHARES_OR_MONEY)
    net = np.where(is_blank, quantities, _net(longs, shorts))
    return Amounts(net, np.full(sheet.height, long_column.index), header_of(title), role, MEASURES.get(role))


def with_net_counts(sheet: Sheet, counts: Floats, sources: NDArray[np.int_]) -> Filled:
    """Return a trade table's counts, with Long Quantity less Short Quantity on each line that has no other."""
    columns = sheet.having("long", "short")
    if [(column.role, column.header.role_after_side) for column in columns] != [
        ("long", "shares"),
        ("short", "shares"),
    ]:
        return Filled(counts, sources, [])
    is_blank = np.isnan(counts)
    longs, shorts = (np.where(is_blank, sheet.figures_in(column, is_blank), column.numbers) for column in columns)
    net = _net(longs, shorts)
    is_stated = (np.abs(longs) > 0) | (np.abs(shorts) > 0)
    title = f"{columns[0].title} less {columns[1].title}"

    decisions = []
    lines = is_blank & is_stated
    if lines.any():
        decisions.append(Decision("Position", f"{sheet.places(lines)}: the quantity is {title}"))
    # What was bought and sold may be the day's trades, and so need not add up to what is held.
    differ = ~is_blank & (np.abs(net) > 0) & ~np.isclose(np.abs(counts), np.abs(net))
    if differ.any() and not columns[0].header.says_buy:
        used = sheet.columns[sources[differ.argmax()]].title
        decisions.append(doubt("Position", f"{sheet.places(differ)}: {used}, which is used, is not {title}"))
    return Filled(np.where(lines, net, counts), np.where(lines, columns[0].index, sources), decisions)


def _net(longs: Floats, shorts: Floats) -> Floats:
    return np.asarray(np.nan_to_num(longs) - np.abs(np.nan_to_num(shorts)))
