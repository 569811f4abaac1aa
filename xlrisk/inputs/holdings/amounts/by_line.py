"""Amounts of trades. Lines may fill different columns, as shares do under Shares and bonds under Face."""

import numpy as np

from ....engine.core.arrays import Settings
from ..kinds.registry import TERMS
from ..table.header import header_of
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .amount_option import offers
from .held_amounts import NO_COLUMN, SAME_AMOUNTS, Amounts
from .long_less_short import long_less_short

_COUNTS = ("shares", "face", "position", "holding", "notional")
_MONEY = ("market value", "value", "exposure", "amount")
_SAME_QUANTITY = 1e-9  # A count is not rounded, so two columns of it may differ only by floating point.


def line_by_line(sheet: Sheet, asked: SheetColumn | None, options: Settings) -> Amounts:
    """Return each line's count. One with nothing in any column of counts has its money instead."""
    counts = [asked] if asked else _count_columns(sheet)
    if not counts:
        netted = long_less_short(sheet, options)
        if netted and netted.measure != "value":
            return netted

    values = np.full(sheet.height, np.nan)
    sources = np.full(sheet.height, NO_COLUMN)
    for column in counts:
        figures = sheet.figures_in(column)
        is_held = np.abs(values) > 0
        if is_held.any():
            differ = is_held & (np.abs(figures) > 0) & ~np.isclose(np.abs(values), np.abs(figures), rtol=_SAME_QUANTITY)
            if differ.any():
                first = sheet.columns[sources[differ.argmax()]]
                problem = f"has two quantities, under {first.title} and {column.title}"
                raise sheet.unclear(differ, problem, offers([first, column]))
        # Of two that agree, only one may have the sign.
        is_taken = np.where(is_held, figures < 0, ~np.isnan(figures))
        values = np.where(is_taken, figures, values)
        sources = np.where(is_taken & ~is_held, column.index, sources)

    if np.isnan(values).any():
        for column in money_columns(sheet, _MONEY):
            figures = sheet.figures_in(column, np.isnan(values))
            values = np.where(np.isnan(figures), values, figures)
            sources = np.where(np.isnan(figures), sources, column.index)

    used = [column for column in dict.fromkeys([*counts, *sheet.under(*_MONEY)]) if (sources == column.index).any()]
    for column in used:
        if column.header.is_scaled:
            problem = f"has its amount under {column.title}; write it in full, and not in thousands or millions"
            sheet.refuse((sources == column.index) & (values != 0), problem)
    named = [column for column in used if column in counts] or used
    return Amounts(values, sources, header_of(" and ".join(column.title for column in named)))


def quantity_terms() -> list[str]:
    """Return the fields of the declared terms that may stand in for Quantity."""
    return [field for field, term in TERMS.items() if term.is_quantity]


def money_columns(sheet: Sheet, fields: tuple[str, ...]) -> list[SheetColumn]:
    """Return the columns of these fields, the surest first: by field, and a line's own currency before a named one."""
    columns = [column for column in sheet.under(*fields) if column.has_digits]
    return sorted(columns, key=lambda column: (fields.index(column.field), column.header.currency is not None))


def _count_columns(sheet: Sheet) -> list[SheetColumn]:
    # A column headed Position may hold Long and Short.
    columns = [column for column in sheet.under(*_COUNTS, *quantity_terms()) if column.has_digits]
    counts = [column for column in columns if column.field != "notional" or not _repeats_market_value(sheet, column)]
    if not counts and sheet.what == "trade":
        counts = [column for column in sheet.columns if column.header.is_a_change]
    return counts or columns


def _repeats_market_value(sheet: Sheet, column: SheetColumn) -> bool:
    """Return whether it does, as a fund's Notional Value does."""
    return any(
        np.allclose(column.numbers, values.numbers, rtol=SAME_AMOUNTS, equal_nan=True)
        for values in sheet.under("market value")
    )
