"""Options whose prices are for a whole contract, or for 100 of the underlying, and not for one."""

import numpy as np

from ....engine.core.arrays import Floats
from ..amounts.arithmetic import PRICE_PER_FACE, agree, face_priced, numbers_under
from ..classifier.line_kinds import Kinds
from ..columns.advice import with_roles
from ..table.distinct_cells import Bools, lines_where
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .price_units import PER_CONTRACT


def prices_several_units(kinds: Kinds, column: SheetColumn) -> bool:
    """Return whether `headers=` says so of its options. Beside bonds, "per 100" is said of their face."""
    return PRICE_PER_FACE.search(column.header.meaning) is not None and not kinds.quoted_in("face").any()


def for_one_unit(kinds: Kinds, options: Bools, prices: Floats, multipliers: Floats) -> Floats:
    """Return the prices, with those of these options restated for one unit of the underlying."""
    sheet = kinds.sheet
    for column in sheet.under("price", "bond price"):
        if column.header.meaning == PER_CONTRACT:
            prices = np.where(options & (prices == column.numbers), prices / multipliers, prices)
        elif prices_several_units(kinds, column):
            lines = options & (np.isnan(prices) | (prices == column.numbers))
            prices = np.where(lines, sheet.figures_in(column, lines) / face_priced(column), prices)
    return prices


def per_contract_remedies(sheet: Sheet, options: Bools, counts: Floats, prices: Floats) -> list[str]:
    """Return the `headers=` that reads Price by the contract, for each option whose Quantity x Price is its value."""
    remedies = [""] * sheet.height
    if not options.any():
        return remedies
    is_shown = options & agree(counts * prices, numbers_under(sheet, "market value", "value"))
    for column in sheet.under("price"):
        for line in lines_where(is_shown & (prices == column.numbers)):
            remedies[line] = with_roles(sheet, [(column, "price per contract")])
    return remedies
