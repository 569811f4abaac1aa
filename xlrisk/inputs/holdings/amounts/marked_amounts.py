"""Amounts that have their currency in the same cell, as USD 2541.00 and 2541.00 € have."""

import re

from ...base.currencies import stated_currency
from ...lexicon.currency_words import SHARED_SIGNS
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn

_MARK = r"[^\d\s.,()+−-]{1,4}"
_MARKED = re.compile(rf"[(+−-]?(?:({_MARK})\s?)?[(+−-]?\d[\d\s.,'’]*?(?:\s?({_MARK}))?[)-]?")
_ROLES_OF_MONEY = ("market value", "value", "amount", "price", "currency", UNKNOWN)
_CELLS_TRIED = 5  # A column with no currency in its first few cells is not searched further.


def _currency_in(cell: object, base: str) -> str | None:
    """Return the currency beside a number. A sign that several currencies share is the base's, if that has it."""
    match = _MARKED.fullmatch(cell.strip()) if isinstance(cell, str) else None
    mark = match and (match[1] or match[2])
    if not mark:
        return None
    return base if base in SHARED_SIGNS.get(mark, ()) else stated_currency(mark)


def marked_columns(sheet: Sheet, base: str) -> dict[SheetColumn, dict[int, str]]:
    """Return each column of money in which most cells name a currency, with that currency by line."""
    marked = {}
    for column in sheet.having(*_ROLES_OF_MONEY):
        if column.has_only_numbers or not any(_currency_in(cell, base) for cell in column.cells[:_CELLS_TRIED]):
            continue
        codes = {line: code for line, cell in enumerate(column.cells) if (code := _currency_in(cell, base))}
        if 2 * len(codes) > sum(map(bool, column.texts)) and column is not sheet.name_column:
            marked[column] = codes
    return marked
