"""The C that a broker writes before a price when it is the last close, as in C2.21."""

import re

from ..table.edits import Edit, edited
from ..table.sheet import Sheet

_CLOSE = re.compile(r"[Cc]\d[\d.,]*")


def without_closing_marks(sheet: Sheet) -> Sheet:
    """Return the sheet with the bare number in each such cell of a column of prices."""
    edits = []
    for column in sheet.under("price"):
        marked = set(filter(_CLOSE.fullmatch, column.strings))
        if marked:
            cells = {line: text[1:] for line, text in enumerate(column.texts) if text in marked}
            edits.append(Edit(column.index, column.header, cells))
    return edited(sheet, edits)
