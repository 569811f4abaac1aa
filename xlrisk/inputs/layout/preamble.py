"""A long preamble of inputs and remarks, whose dates and numbers could pass for the start of the table below it."""

from typing import Any

from ..cells.dates import is_date
from ..cells.grid import Column, Grid, is_missing, plain
from ..cells.numbers import is_number
from ..cells.text import is_text

_ROWS_SEARCHED = 300
_COLUMNS_JUDGED = 12
_FEWEST_ROWS = 10  # Of the table.
_MOST_UNLABELLED = 8  # More rows of values with no words in them are a table of their own.


def _row(cells: Grid, index: int, used: list[int]) -> list[Any]:
    return [plain(cells.columns[j][index]) for j in used]


def _is_value(cell: Any) -> bool:
    return is_number(cell) or is_date(cell)


def header_under_a_preamble(cells: Grid, used: list[int]) -> int:
    """Return the row of the table's header if values lie above it, and else 0.

    The table is what fills the lower part of the cells. Its header is the last row of words above that.
    """
    used = used[:_COLUMNS_JUDGED]
    inner_row = min(cells.filled * 3 // 4, _ROWS_SEARCHED)
    filled = [j for j, cell in zip(used, _row(cells, inner_row, used), strict=True) if _is_value(cell)]
    if len(filled) < 2:
        return 0
    column = cells.columns[filled[-1]][:inner_row]
    if is_number(plain(column[-1] if len(column) else None)) and str not in set(map(type, column[1:])):
        return 0  # The usual case.
    header = next((i for i in range(inner_row - 1, 0, -1) if is_text(plain(column[i]))), 0)
    headings = _row(cells, header, filled)
    if not header or cells.filled - header <= _FEWEST_ROWS or not all(map(is_text, headings[1:])):
        return 0
    if _is_value(headings[0]):
        return 0

    labelled = 0
    unlabelled = 0
    for index in range(header):
        row = _row(cells, index, used)
        if not any(map(_is_value, row)):
            continue
        is_full = not any(map(is_missing, _row(cells, index, filled)))
        if any(map(is_text, row)) and not (is_full and _looks_alike(row, _row(cells, inner_row, used))):
            labelled += 1
        else:
            unlabelled += 1
        if unlabelled > _MOST_UNLABELLED:
            return 0
    return header if labelled > unlabelled else 0


def _looks_alike(row: list[Any], other: list[Any]) -> bool:
    return list(map(is_text, row)) == list(map(is_text, other))


def without_preamble(cells: Grid, used: list[int], header: int) -> Grid:
    """Return the cells with blanks above the header, but for the rows of words that lie straight over it."""
    top = header
    while top:
        above = _row(cells, top - 1, used)
        if any(map(_is_value, above)) or not any(map(is_text, above)):
            break
        top -= 1
    columns: list[Column] = [[*[None] * top, *column[top:]] for column in cells.columns]
    return Grid(columns, cells.height, cells.filled, cells.across, cells.decimal, cells.dates, cells.file)
