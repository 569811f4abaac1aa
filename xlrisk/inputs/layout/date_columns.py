"""Which columns hold dates. They may stand anywhere, and a column of them is never measured."""

import datetime
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..cells import dates
from ..cells.dates import FIRST_YEAR, LARGEST_DATE_NUMBER, LONG_RUN, MODERN_FROM
from ..cells.grid import ABOVE_ERROR_CODES, Column, Grid, is_missing, label, plain
from ..cells.text import is_text
from ..lexicon.calendar_words import SECONDARY_DATE
from ..lexicon.words import words_of
from .header_hints import header_hint

_ROWS_SEARCHED = 400
_RUN = 5  # Fewer dates may be a preamble's.
_LONGEST_RUN = 40  # So many cells are enough to judge a column at first.
_ROWS_JUDGED = 5000  # For a longer look.
_GLANCE = 8
_NEIGHBOURS = 12  # The headers to the right of a column that are searched for a Date.
_ROWS_ABOVE_DATES_ACROSS = 12
_COLUMNS_JUDGED = 200
_FEWEST_GLANCED = 3  # Two numbers are always in order.
_VOUCHED_TENTHS = 6  # Under a header of dates, more than so many numbers in ten must be dates.
# A row is of dates if so many of its last cells are. One may be a total.
LAST_CELLS = 4
DATES_IN_LAST_CELLS = 3


class DateRank(NamedTuple):
    """The doubts that a column dates the rows, gravest first. The likeliest column sorts first."""

    unheaded_numbers: bool
    constant: bool
    secondary: bool
    numeric: bool

    @property
    def is_doubtful(self) -> bool:
        return self.unheaded_numbers or self.constant or self.secondary


@dataclass(frozen=True)
class DateColumn:
    """A column with a run of dates, which begins at row `first`. `days` has some of them, as they are written."""

    position: int
    header: str
    first: int
    days: tuple[Any, ...]
    numeric: bool

    @cached_property
    def rank(self) -> DateRank:
        return DateRank(
            unheaded_numbers=self.numeric and not dates.names_dates(self.header),
            constant=len(set(self.days)) < 2,
            secondary=bool(SECONDARY_DATE.search(words_of(self.header))),
            numeric=self.numeric,
        )


def _could_be_date(cell: Any) -> bool:
    return dates.is_date(cell) or dates.bare_number(cell) is not None


class _Run(NamedTuple):
    """A run of dates or numbers: its first row, the words above it, and its cells with some that follow."""

    first: int
    header: str
    cells: list[Any]


def _first_run(column: Column, filled: int) -> _Run:
    header = ""
    first = 0
    run: list[Any] = []
    for row in range(min(filled, _ROWS_SEARCHED)):
        cell = column[row]
        usual = type(cell) is datetime.datetime or (type(cell) is float and 0 < cell < LARGEST_DATE_NUMBER)
        if not usual:
            cell = plain(cell)
            if is_missing(cell):
                continue
        if usual or _could_be_date(cell):
            if not run:
                first = row
            run.append(cell)
            if len(run) == _LONGEST_RUN:
                break
        elif len(run) >= _RUN:
            break
        elif is_text(cell):
            header = label(cell)
            run = []
    return _Run(first, header, run)


def _header_vouches(values: np.ndarray, header: str, leftmost: bool) -> bool:
    """Return whether the header shows that numbers are dates, and most of them could be.

    "Day close" and "Price at date" head prices, and a "Period" of 0.25 is no date.
    """
    if not dates.names_dates(header) or header_hint(header) or not (leftmost or dates.says_date(header)):
        return False
    least = 1 if dates.says_date(header) and leftmost else MODERN_FROM
    usable = (values >= least) & ~np.isnan(dates.from_numbers(values))
    return bool(10 * np.count_nonzero(usable) > _VOUCHED_TENTHS * len(values))


def _plainly_values(column: Column, filled: int) -> bool:
    """Return whether a glance shows numbers too small for dates, or fractions that turn.

    It spares nearly every column of prices a longer look.
    """
    middle = min(filled // 2, _ROWS_SEARCHED // 2)
    numbers = [
        cell for cell in column[middle : middle + _GLANCE] if isinstance(cell, float) and cell > ABOVE_ERROR_CODES
    ]
    if len(numbers) < _FEWEST_GLANCED:
        return False
    if max(numbers) < FIRST_YEAR:
        return True
    return any(number % 1 for number in numbers) and numbers not in (sorted(numbers), sorted(numbers, reverse=True))


def _date_column(cells: Grid, position: int, leftmost: bool) -> DateColumn | None:
    column = cells.columns[position]
    if not leftmost and _plainly_values(column, cells.filled):
        return None
    first, header, run = _first_run(column, cells.filled)
    spelled = [cell for cell in run if type(cell) is not float and dates.is_date(cell)]
    if 2 * len(spelled) > len(run):
        return DateColumn(position, header, first, tuple(spelled), numeric=False)
    values = np.array([number for number in map(dates.bare_number, run) if number is not None])
    if not len(values):
        return None
    if first:
        beside = [label(other[first - 1]) for other in cells.columns[position : position + _NEIGHBOURS]]
        if not beside[0] and any(map(dates.says_date, beside)):
            header = ""  # It came from a preamble, such as "End date".
    candidate = DateColumn(position, header, first, tuple(values.tolist()), numeric=True)
    if _header_vouches(values, header, leftmost):
        return candidate
    # Whole numbers in no order need a longer look.
    unordered = len(values) >= LONG_RUN and values.min() > MODERN_FROM and not (values % 1).any()
    if unordered or dates.numbers_are_dates(values, bool(header)):
        return candidate if _rest_are_dates(column[first : first + _ROWS_JUDGED], header) else None
    return None


def _rest_are_dates(cells: Column, header: str) -> bool:
    numbers = []
    for cell in map(plain, cells):
        number = dates.bare_number(cell)
        if number is not None:
            numbers.append(number)
        elif not is_missing(cell) and len(numbers) >= LONG_RUN:
            break
    return dates.numbers_are_dates(np.array(numbers), bool(header))


def _blank_rows(cells: Grid) -> int:
    """Return how many lie above the table, if they could hide it from a search of the first rows, and else 0."""
    filled = (row for row in range(cells.filled) if any(plain(column[row]) is not None for column in cells.columns))
    count = next(filled, 0)
    return count if count > _RUN else 0


def _below(cells: Grid, rows: int) -> Grid:
    return Grid.of_columns([column[rows : cells.filled] for column in cells.columns])


def date_columns(cells: Grid, used: list[int]) -> list[DateColumn]:
    """Return the columns of dates, from left to right. A few dates among other things, as in a preamble, make none."""
    if len(used) < 2:
        return []
    blank = _blank_rows(cells)
    if blank:
        return [replace(column, first=column.first + blank) for column in date_columns(_below(cells, blank), used)]
    candidates = [_date_column(cells, position, leftmost=position == used[0]) for position in used]
    if all(len(column.days) >= _RUN for column in candidates if column):
        return [column for column in candidates if column]
    longest = max(_longest_run(cells.columns[position], cells.filled) for position in used[:3])
    enough = min(_RUN, longest)
    return [
        column for column in candidates if column and (len(column.days) >= enough or dates.says_date(column.header))
    ]


def _longest_run(column: Column, filled: int) -> int:
    return _RUN if filled > _ROWS_SEARCHED else len(_first_run(column, filled).cells)


def is_dated_across(cells: Grid) -> bool:
    """Return whether one of the first rows is a run of dates, with a series in each row below it."""
    if len(cells.columns) < LAST_CELLS:
        return False
    top = _blank_rows(cells)
    for row in range(top, min(cells.filled - 1, top + _ROWS_ABOVE_DATES_ACROSS)):
        tail = [plain(column[row]) for column in cells.columns[-LAST_CELLS:]]
        if sum(map(dates.is_date, tail)) >= DATES_IN_LAST_CELLS:
            below = [plain(column[row + 1]) for column in cells.columns[-LAST_CELLS:]]
            return not any(map(dates.is_date, below))
        if len(cells.columns) <= LONG_RUN:
            continue
        corner = plain(cells.columns[0][row])
        if is_text(corner) and dates.says_date(corner):
            numbers = [dates.bare_number(plain(column[row])) for column in cells.columns[1:_COLUMNS_JUDGED]]
            values = np.array([number for number in numbers if number is not None])
            return len(values) >= LONG_RUN and dates.numbers_are_dates(values, headed=True)
    return False
