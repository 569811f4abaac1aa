"""Amounts that have their currency in the same cell, as USD 2541.00 and 2541.00 € have."""

import re

from ....engine.core.arrays import Settings
from ...base.currencies import stated_currency
from ...lexicon.currency_words import SHARED_SIGNS
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .market_prices import last_rates

_MARK = r"[^\d\s.,()+−-]{1,4}"
_MARKED = re.compile(rf"[(+−-]?(?:({_MARK})\s?)?[(+−-]?\d[\d\s.,'’]*?(?:\s?({_MARK}))?[)-]?")
_ROLES_OF_MONEY = ("market value", "value", "amount", "price", "currency", UNKNOWN)
_CELLS_TRIED = 5  # A column with no currency in its first few cells is not searched further.


def _mark_in(cell: object) -> str:
    """Return the code or the sign of a currency that stands beside a number, or an empty string."""
    match = _MARKED.fullmatch(cell.strip()) if isinstance(cell, str) else None
    mark = (match[1] or match[2] or "") if match else ""
    return mark if mark and (mark in SHARED_SIGNS or stated_currency(mark)) else ""


def _currency_marked(mark: str, base: str, of_market: list[str]) -> str:
    """A sign that several currencies share is the base's, or the only one's in the market. Else it stays a sign."""
    sharing = SHARED_SIGNS.get(mark, ())
    if base in sharing:
        return base
    known = [code for code in sharing if code in of_market]
    return known[0] if len(known) == 1 else stated_currency(mark) or mark


def marked_columns(sheet: Sheet, options: Settings) -> dict[SheetColumn, dict[int, str]]:
    """Return each column of money in which most cells name a currency, with that currency by line."""
    marked = {}
    for column in sheet.having(*_ROLES_OF_MONEY):
        if column.has_only_numbers or not any(map(_mark_in, column.cells[:_CELLS_TRIED])):
            continue
        marks = {line: mark for line, cell in enumerate(column.cells) if (mark := _mark_in(cell))}
        if 2 * len(marks) > sum(map(bool, column.texts)) and column is not sheet.name_column:
            of_market = last_rates(sheet, options).currencies
            codes = {mark: _currency_marked(mark, options.get("base", ""), of_market) for mark in set(marks.values())}
            marked[column] = {line: codes[mark] for line, mark in marks.items()}
    return marked
