"""Lines that have no prices because they are bonds, all of whose terms are under headers that are not known."""

from collections.abc import Set

import numpy as np

from ..table.distinct_cells import flags, lines_where
from ..table.fitting_columns import as_headers, fitting_columns, may_be_maturity
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from .cash_lines import is_cash


def require_no_unread_bond(sheet: Sheet, sure_rows: Set[int]) -> None:
    """Refuse the lines without prices that fill one unread column of dates, and another of rates."""
    if sheet.what == "horizons" or len(sheet.under(UNKNOWN, "other")) < 2 or not sheet.amount_columns:
        return
    lines = ~flags(sheet.knows, sheet.names) & ~sheet.filled("maturity") & ~sheet.filled("strike")
    if not lines.any():
        return
    lines &= np.any([np.abs(column.numbers) > 0 for column in sheet.amount_columns], axis=0)
    for line in lines_where(lines):
        has_date = any(may_be_maturity(column.cells[line]) for column in sheet.under(UNKNOWN, "other"))
        lines[line] = has_date and sheet.rows[line][0] not in sure_rows and not is_cash(sheet, line)
    columns = fitting_columns(sheet, lines, ("maturity", "coupon")) if lines.any() else {}
    if len(columns) == 2:
        titles = " and ".join(column.title for column in columns.values())
        sheet.refuse(lines, f"has no prices, and seems a bond whose terms are under {titles}", [as_headers(columns)])
