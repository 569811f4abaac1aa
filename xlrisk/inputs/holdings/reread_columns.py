"""All of a table's cells settle how each is read, so leaving some lines out could change the others.

A decimal mark and an order of dates are the whole export's, and are kept. A column's unit may have been misjudged
because of the very line that is left out, so it is judged again, and a change is warned of.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, doubt
from .kinds.registry import TERMS
from .table.form import TRADES
from .table.sheet import Sheet
from .table.sheet_column import SheetColumn
from .terms.rates import read_rates, read_vols
from .terms.term_dates import fitting_orders

_READERS = {"rate": read_rates, "volatility": read_vols}


def _date_order(sheet: Sheet) -> str | None:
    """Return the one order of day, month and year that fits all the dates that do not show it themselves."""
    orders = fitting_orders(sheet)
    return orders[0] if len(orders) == 1 else None


def with_spelling_settled(sheet: Sheet) -> Sheet:
    """Return the table with the decimal mark and the order of dates that all its lines show."""
    return replace(sheet, decimal=sheet.columns[0].decimal_mark(), date_order=sheet.date_order or _date_order(sheet))


def _as_read(sheet: Sheet, column: SheetColumn) -> Floats:
    """Return a column's rates or volatilities as decimals. They are NaN if it is refused."""
    try:
        return _READERS[TERMS[column.field].reading](
            sheet.in_form(TRADES), column.field, np.abs(column.numbers) > 0, []
        )
    except BadInput:
        return np.full(sheet.height, np.nan)


def columns_read_otherwise(whole: Sheet, rest: Sheet, left_out: Sequence[int]) -> list[Decision]:
    """Return a warning for each column in which a line of the `rest` has another number than in the `whole` table."""
    warnings = []
    for before, after in zip(whole.columns, rest.columns, strict=True):
        has_a_unit = after.field in TERMS and TERMS[after.field].reading in _READERS
        if not (has_a_unit and before.field == after.field):
            continue
        with_them = np.delete(_as_read(whole, before), left_out)
        without_them = _as_read(rest, after)
        differ = np.abs(with_them - without_them) > 0
        if differ.any():
            line = int(differ.argmax())
            text = (
                f"{rest.place(line)} is read as {without_them[line]:g} under {after.title}, but beside the lines that "
                f"are skipped it would be {with_them[line]:g}; write that column so that each cell is clear alone"
            )
            warnings.append(doubt("Units", text))
    return warnings
