"""What a cell can hold, and a range as columns of cells."""

import datetime
import operator
import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from ...engine.core import limits
from ...engine.core.errors import BadInput
from ...engine.core.results import Tabular
from ..lexicon.missing_words import ERROR_NAME, INFINITY, MISSING_MARKERS

SKIPPED = -2147352572  # How COM passes an argument that was left out.
_ERROR_BASE = -2146828288  # An error cell arrives as this plus its CVErr number.
ERROR_NUMBERS = {
    "#NULL!": 2000, "#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029, "#NUM!": 2036, "#N/A": 2042,
    "#GETTING_DATA": 2043, "#SPILL!": 2045, "#CONNECT!": 2046, "#BLOCKED!": 2047, "#UNKNOWN!": 2048,
    "#FIELD!": 2049, "#CALC!": 2050, "#BUSY!": 2051,
}  # fmt: skip
_ERROR_TEXTS = {_ERROR_BASE + number: text for text, number in ERROR_NUMBERS.items()}
ERROR_CODES = (_ERROR_BASE + 2000, _ERROR_BASE + 2100)
ABOVE_ERROR_CODES = -2e9  # For a glance at a cell: a larger float is a number.
_ERROR = re.compile(rf"#{ERROR_NAME}|(?-i:[-+]?{INFINITY})$", re.IGNORECASE)
FULL_WIDTH = {0xFEE0 + code: chr(code) for code in range(33, 127)}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))
_SIMPLE = {str, float, int, type(None), datetime.date, datetime.datetime}

Column = Sequence[Any] | np.ndarray
_SHORT_COLUMN = 20  # So few cells are quicker taken one at a time.
_LONGEST_NAME = 1000
_LONGEST_CACHED_NAME = 200
_LONGEST_SHOWN = 60
_BLANK_BLOCK = 256  # Blank cells are passed over so many at a time.


def plain(cell: Any) -> Any:
    """Return a cell in plain form: None for a blank, text for an error, trimmed text, or Python's number or date."""
    if cell is None or (type(cell) is float and cell > ERROR_CODES[1]):
        return cell
    if type(cell) is str and cell.isascii():
        return cell.strip() or None
    if type(cell) is datetime.datetime:
        return cell
    if isinstance(cell, np.generic):
        cell = cell.astype("datetime64[us]").item() if isinstance(cell, np.datetime64) else cell.item()
    if isinstance(cell, str):
        return (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip() or None
    if isinstance(cell, int | float):
        if ERROR_CODES[0] <= cell < ERROR_CODES[1] and cell == int(cell):
            return _ERROR_TEXTS.get(int(cell), "#UNKNOWN!")
        return None if cell != cell or cell == SKIPPED else cell
    return None if type(cell).__name__ in ("NAType", "NaTType") else cell


def _plain_cells(cells: Column) -> Sequence[Any]:
    """Return each cell in plain form. A column of simple values is mostly so already, as its distinct ones show."""
    if not isinstance(cells, np.ndarray) and len(cells) > _SHORT_COLUMN:
        body = cells[1:]  # The first is likely a header.
        types = set(map(type, body))
        numbers = types <= {float, int} and min(body) > ERROR_CODES[1] and all(map(operator.eq, body, body))
        if numbers or (types <= _SIMPLE and all(plain(cell) is cell for cell in set(body))):
            return [plain(cells[0]), *body]
    return [plain(cell) for cell in cells]


def is_missing(cell: Any) -> bool:
    """Return whether a plain cell is a blank, #N/A, or a vendor's marker."""
    return cell is None or (isinstance(cell, str) and cell.lower() in MISSING_MARKERS)


def is_error(cell: Any) -> bool:
    return isinstance(cell, str) and not is_missing(cell) and _ERROR.match(cell) is not None


@lru_cache(maxsize=16384)
def _tidy(text: str) -> str:
    text = " ".join(text.translate(_INVISIBLE).split())
    if text.isascii():
        return text
    text = text.translate(FULL_WIDTH)
    # Sorting a long run of accents is quadratic, and no name is so long.
    return unicodedata.normalize("NFC", text) if len(text) < _LONGEST_NAME else text


def label(cell: Any) -> str:
    """Return a cell as a name. Excel turns the ticker 7203 into 7203.0."""
    if type(cell) is str:
        return _tidy(cell) if len(cell) < _LONGEST_CACHED_NAME else _tidy.__wrapped__(cell)
    cell = plain(cell)
    if isinstance(cell, float):
        return str(int(cell) if cell.is_integer() else cell)
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return "" if cell is None else _tidy.__wrapped__(str(cell))


def shown(cell: Any) -> str:
    text = label(cell)
    return f'"{text[:_LONGEST_SHOWN]}"' if text else "a blank"


def filled_height(column: Column) -> int:
    """Return the number of cells down to the last that holds something."""
    end = len(column)
    if not end:
        return 0
    last = column[-1]
    if type(last) is float and last == last:
        return end
    if not isinstance(column, np.ndarray):
        while end > _BLANK_BLOCK and column[end - _BLANK_BLOCK : end].count(None) == _BLANK_BLOCK:
            end -= _BLANK_BLOCK
    while end and plain(column[end - 1]) is None:
        end -= 1
    return end


@dataclass(frozen=True)
class Grid:
    """A rectangular range. `height` counts its rows, and `filled` leaves out the blank ones at the bottom."""

    columns: list[Column]
    height: int
    filled: int
    across: bool = False  # It was laid out in rows, and has been turned.
    decimal: str | None = None  # What its file settles, for text that a column does not.
    dates: str | None = None
    file: str | None = None  # The name of its file, without the ending.
    origins: tuple[tuple[int, int], ...] = ()  # If it was unfolded from a grid of months, each row's place in that.

    @classmethod
    def of_columns(cls, columns: list[Column], across: bool = False) -> "Grid":
        height = len(columns[0]) if columns else 0
        return cls(columns, height, max(map(filled_height, columns), default=0), across)

    def row(self, index: int) -> list[Any]:
        return [plain(column[index]) for column in self.columns]

    def rows(self) -> list[tuple[int, list[Any]]]:
        """Return the rows that hold something, with their numbers from 1, and without the empty columns."""
        used = [_plain_cells(column[: self.filled]) for column in self.columns if filled_height(column)]
        rows = list(enumerate(map(list, zip(*used, strict=True)), 1))
        if any(type(None) not in map(type, column) for column in used):
            return rows
        return [(number, row) for number, row in rows if any(cell is not None for cell in row)]

    def turned(self) -> "Grid":
        rows = zip(*(column[: self.filled] for column in self.columns), strict=True)
        turned = Grid.of_columns([list(row) for row in rows], not self.across)
        return replace(turned, decimal=self.decimal, dates=self.dates, file=self.file)


def check_size(cells: int, rows: Iterable[Any], what: str) -> None:
    """Refuse too many filled cells. Only if there are too many `cells` in all are the `rows` searched for blanks."""
    if cells > limits.CELLS:
        blanks = sum(row.count(None) for row in rows if isinstance(row, list | tuple) and None in row)
        limits.within(cells - blanks, limits.CELLS, f"the number of filled cells in {what}")


def _is_flat(value: Any) -> bool:
    return isinstance(value, (list, tuple, range)) and not (value and isinstance(value[0], (list, tuple, np.ndarray)))


def grid(value: Any, what: str = "data") -> Grid:
    """Return the grid of a scalar, nested rows, an array, a dict, a pandas object, or one of our results.

    A flat list is one row: that is how Excel passes a constant such as {"DAX",1000000}, or a result of one row.
    """
    if isinstance(value, Grid):
        return value
    value = value.table() if isinstance(value, Tabular) else value
    pandas = sys.modules.get("pandas")
    if isinstance(value, np.ndarray) or (pandas and isinstance(value, pandas.Series | pandas.DataFrame)):
        limits.within(value.size, limits.CELLS, f"the number of filled cells in {what}")
        if not isinstance(value, np.ndarray):
            from .frames import columns_of

            return Grid.of_columns(list(columns_of(value)))
        if value.ndim > 2:
            raise BadInput(f"{what} has {value.ndim} dimensions, and a range has 2")
        return Grid.of_columns(list(value.T) if value.ndim == 2 else [value.reshape(-1)])
    if isinstance(value, dict):
        return Grid.of_columns([list(value), list(value.values())])
    value = list(value) if isinstance(value, range) else value
    if not isinstance(value, (list, tuple)):
        return Grid.of_columns([[value]])
    if _is_flat(value):
        value = [value or [None]]
    if len(value[0]) == 1 and len(value) <= limits.CELLS:
        try:
            return Grid.of_columns([[cell for (cell,) in value]])  # The usual case, at a third of the cost.
        except (TypeError, ValueError):
            pass
    try:
        widths = set(map(len, value))
    except TypeError:
        raise BadInput(f"{what} mixes rows with single values") from None
    width = max(widths)
    if width * len(value) > limits.CELLS:
        check_size(sum(map(len, value)), value, what)
    if len(widths) > 1:
        value = [[*row, *[None] * (width - len(row))] for row in value]
    flat: list[Any] = []
    for row in value:
        flat.extend(row)
    return Grid.of_columns([flat] if width == 1 else [flat[j::width] for j in range(width)])


def upright(value: Any, what: str = "data") -> Grid:
    """As `grid`, except that a single row is turned into a column, since it can only be one series."""
    if _is_flat(value):
        limits.within(len(value), limits.CELLS, f"the number of filled cells in {what}")
        return Grid.of_columns([list(value)], across=True)
    cells = grid(value, what)
    return cells.turned() if len(cells.columns) > 1 and cells.filled == 1 else cells


def is_absent(value: Any) -> bool:
    """Return whether it is a skipped argument, or a reference to empty cells."""
    if value is None:
        return True
    if isinstance(value, (list, tuple)):
        return all(map(is_absent, value))
    if isinstance(value, (str, int, float)):
        return plain(value) is None
    return isinstance(value, Grid) and not value.filled


def vector(value: Any, what: str) -> list[Any]:
    """Return the cells of one row or one column, without the blanks at its end."""
    if isinstance(value, str | int | float):
        return [plain(value)]
    cells = upright(value, what)
    if len(cells.columns) != 1:
        raise BadInput(f"{what} must be a single row or a single column")
    return [plain(cell) for cell in cells.columns[0][: cells.filled]]


def scalar(value: Any, what: str) -> Any:
    cells = vector(value, what)
    if len(cells) != 1:
        raise BadInput(f"{what} must be a single value; got {len(cells)}")
    return cells[0]
