"""A column's unit is settled by all its cells, so leaving lines out may change how the others are read."""

from collections.abc import Sequence

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, doubt
from .kinds.registry import TERMS
from .table.form import TRADES
from .table.sheet import Sheet
from .table.sheet_column import SheetColumn
from .terms.rates import read_rates, read_vols

_READERS = {"rate": read_rates, "volatility": read_vols}


def _as_read(sheet: Sheet, column: SheetColumn) -> Floats:
    """Return a column's numbers, with a rate or a volatility as a decimal. They are NaN if it is refused."""
    term = TERMS.get(column.field)
    if term is None or term.reading not in _READERS:
        return column.numbers
    try:
        return _READERS[term.reading](sheet.in_form(TRADES), column.field, np.abs(column.numbers) > 0, [])
    except BadInput:
        return np.full(sheet.height, np.nan)


def columns_read_otherwise(whole: Sheet, rest: Sheet, left_out: Sequence[int]) -> list[Decision]:
    """Return a warning for each column in which a line of the `rest` has another number than in the `whole` table."""
    warnings = []
    for before, after in zip(whole.columns, rest.columns, strict=True):
        may_change = after.field in TERMS or after.strings
        if not (may_change and after.is_numeric):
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
