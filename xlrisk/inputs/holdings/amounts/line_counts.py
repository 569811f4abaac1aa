"""The one count that each line of a trade table has, from all the columns that are headed as counts."""

import numpy as np
from numpy.typing import NDArray

from ....engine.core.arrays import Floats
from ..table.distinct_cells import Bools, flags
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .amount_option import offers
from .arithmetic import numbers_under
from .held_amounts import NO_COLUMN
from .second_quantities import is_no_quantity

_SAME_QUANTITY = 1e-9  # A count is not rounded, so two columns of it may differ only by floating point.
_DENOMINATIONS = (25, 100, 1000)  # The usual faces of one bond.


def has_terms(sheet: Sheet) -> Bools:
    """Return the lines that cannot be held as money, as far as that shows before their kinds are known."""
    is_contract = sheet.filled("strike") | flags(bool, sheet.symbols) | (numbers_under(sheet, "multiplier") > 1)
    return is_contract | (sheet.filled("maturity") & ~flags(sheet.knows, sheet.assets))


def merged_counts(sheet: Sheet, counts: list[SheetColumn]) -> tuple[Floats, NDArray[np.int_], dict[int, str]]:
    """Return each line's count and its column's place, and the columns that some line shows to be no quantity."""
    values = np.full(sheet.height, np.nan)
    sources = np.full(sheet.height, NO_COLUMN)
    ruled_out = {}
    for column in counts:
        figures = sheet.figures_in(column)
        is_held = np.abs(values) > 0
        if is_held.any():
            differ = is_held & (np.abs(figures) > 0) & ~np.isclose(np.abs(values), np.abs(figures), rtol=_SAME_QUANTITY)
            for index in np.unique(sources[differ]).tolist():
                first = sheet.columns[index]
                first_is_out, second_is_out = _settled(sheet, first, column, differ & (sources == index))
                is_held &= ~first_is_out
                figures = np.where(second_is_out, np.nan, figures)
                ruled_out[column.index if second_is_out.any() else index] = "other"
        # Of two that agree, only one may have the sign.
        is_taken = np.where(is_held, figures < 0, ~np.isnan(figures))
        values = np.where(is_taken, figures, values)
        sources = np.where(is_taken & ~is_held, column.index, sources)
    return values, sources, ruled_out


def _settled(sheet: Sheet, first: SheetColumn, second: SheetColumn, lines: Bools) -> tuple[Bools, Bools]:
    """Return those of the lines on which each column is no quantity. Refuse any on which both may be one."""
    first_is_out = is_no_quantity(sheet, first, second, lines)
    second_is_out = is_no_quantity(sheet, second, first, lines) & ~first_is_out
    unsettled = lines & ~first_is_out & ~second_is_out
    if not unsettled.any():
        return first_is_out, second_is_out
    problem = f"has two quantities, under {first.title} and {second.title}"
    for column in (first, second):
        if column.field == "face" and np.isin(column.numbers[unsettled], _DENOMINATIONS).all():
            advice = f"if {column.title} is that of one bond, give their product under Quantity"
            raise sheet.unclear(unsettled, f"{problem}; {advice}", [])
    possible = [column for column, is_out in ((first, first_is_out), (second, second_is_out)) if not is_out.any()]
    raise sheet.unclear(unsettled, problem, offers(possible))
