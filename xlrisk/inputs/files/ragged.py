"""A file's rows, which may be of any lengths and mostly blank, as columns of one height."""

from itertools import zip_longest
from typing import Any

from ..cells.grid import Column

_BLOCK_ROWS = 1000


def trimmed(row: list[Any]) -> list[Any]:
    """Return a row without the blank cells at its end."""
    if not row or row[-1] != "":
        return row
    blanks = row.count("")
    end = len(row) - blanks  # If no blank is among the filled cells.
    if end and "" in row[:end]:
        end = len(row)
        while row[end - 1] == "":
            end -= 1
    return row[:end]


def _is_blank(cells: tuple[Any, ...]) -> bool:
    return not cells[-1] and cells.count(None) + cells.count("") == len(cells)


def as_columns(rows: list[list[Any]]) -> list[Column]:
    """Short rows are padded with None. A block is turned at a time, so that no padded copy of the rows is made."""
    height = len(rows)
    while height and not rows[height - 1]:
        height -= 1
    columns: list[Any] = [[None] * height for _ in range(max(map(len, rows), default=0))]
    for start in range(0, height, _BLOCK_ROWS):
        stop = min(start + _BLOCK_ROWS, height)
        for column, cells in zip(columns, zip_longest(*rows[start:stop]), strict=False):
            if not _is_blank(cells):  # A run of None is far quicker to pass over than one with a "" in it.
                column[start:stop] = cells
    return columns
