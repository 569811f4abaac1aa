"""Holdings that are no table: a column or a row of amounts, perhaps after a header."""

from typing import Any, NamedTuple

import numpy as np

from ....engine.core.arrays import Floats
from ....engine.core.errors import BadInput
from ...cells.grid import Grid, label, plain
from ...cells.numbers import column_numbers
from ...cells.text import is_text
from .header import AMOUNT_ROLES, Header, header_of
from .sheet_column import Knows, Rows

_WIDEST_LONE_LINE = 3  # A book, an asset and an amount.


class BareAmounts(NamedTuple):
    values: Floats
    header: Header


def is_row_of_amounts(row: list[Any], knows: Knows) -> bool:
    """Return whether a lone row holds only amounts. Otherwise it is one line: an asset and its amount."""
    if any(map(is_text, row[1:])):
        return False
    if not is_text(row[0]):
        return not (len(row) == 2 and knows(label(row[0])))  # A ticker may be a number.
    if len(row) > _WIDEST_LONE_LINE:
        return True
    if any(knows(label(cell)) for cell in row[:-1]):
        return False
    return len(row) == _WIDEST_LONE_LINE or header_of(row[0]).role in AMOUNT_ROLES


def read_bare_amounts(cells: Grid, rows: Rows, what: str, decimal: str | None) -> BareAmounts:
    """Return the amounts in the one filled column of `cells`. `rows` are its filled rows."""
    top_number, (top_cell,) = rows[0]
    column = next(column for column in cells.columns if plain(column[top_number - 1]) is not None)
    header = label(top_cell) if is_text(top_cell) and len(rows) > 1 else ""
    first_number = rows[1][0] if header else 1

    def place(index: int) -> str:
        return f"{what} cell {first_number + index}"

    values = column_numbers(list(column[first_number - 1 : cells.filled]), place, decimal)[0]
    is_blank = np.isnan(values)
    if is_blank.any():
        raise BadInput(f"{place(int(is_blank.argmax()))} has no amount; write 0 for none")
    return BareAmounts(values, header_of(header))
