"""Which columns hold dates. They may stand anywhere, and a column of them is never measured."""

import datetime
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..cells import dates
from ..cells.grid import Column, Grid, is_missing, label, plain
from ..cells.text import is_text
from ..lexicon.words import vocabulary, words_of
from .header_hints import header_hint

_ROWS_SEARCHED = 400
_RUN = 5
# The dates of something else than the row's values.
_SECONDARY = vocabulary(
    "expiry|expiration|exp|maturity|settle(ment)?|value|delivery|record|ex|pay(ment)?|update[d]?|published|realtime",
    "start|begin|high|low|created|loaded|vintage|rcrddt|next|previous",
)


@dataclass(frozen=True)
class DateColumn:
    """`first` is the row at which its run of dates begins, and `days` has some of them, as they are written."""

    position: int
    header: str
    first: int
    days: tuple[Any, ...]
    numeric: bool

    @cached_property
    def rank(self) -> tuple[bool, bool, bool, bool]:
        """Least for the likeliest to date the rows."""
        sure = dates.names_dates(self.header) or not self.numeric
        return not sure, len(set(self.days)) < 2, bool(_SECONDARY.search(words_of(self.header))), self.numeric


def _could_be_date(cell: Any) -> bool:
    return dates.is_date(cell) or dates.bare_number(cell) is not None


def _first_run(column: Column, filled: int) -> tuple[int, str, list[Any]]:
    """The first run of dates or numbers: its first row, the words above it, and its cells with some that follow."""
    header, first, run = "", 0, list[Any]()
    for row in range(min(filled, _ROWS_SEARCHED)):
        cell = column[row]
        usual = type(cell) is datetime.datetime or (type(cell) is float and 0 < cell < 1e20)
        if not usual and is_missing(cell := plain(cell)):
            continue
        if usual or _could_be_date(cell):
            first = first if run else row
            run.append(cell)
            if len(run) == 8 * _RUN:
                break
        elif len(run) >= _RUN:
            break
        elif is_text(cell):
            header, run = label(cell), []
    return first, header, run


def _header_vouches(values: np.ndarray, header: str, leftmost: bool) -> bool:
    """ "Day close" and "Price at date" head prices, and a "Period" of 0.25 is no date."""
    if not dates.names_dates(header) or header_hint(header) or not (leftmost or dates.says_date(header)):
        return False
    least = 1 if dates.says_date(header) and leftmost else 7000
    usable = (values >= least) & ~np.isnan(dates.from_numbers(values))
    return bool(10 * np.count_nonzero(usable) > 6 * len(values))


def _plainly_values(column: Column, filled: int) -> bool:
    """A glance, which spares nearly every column of prices a longer look: numbers too small, or fractions that turn."""
    middle = min(filled // 2, _ROWS_SEARCHED // 2)
    numbers = [cell for cell in column[middle : middle + 8] if isinstance(cell, float) and cell > -2e9]
    if len(numbers) < 3:
        return False
    return max(numbers) < 1700 or (
        any(x % 1 for x in numbers) and numbers not in (sorted(numbers), sorted(numbers)[::-1])
    )


def _date_column(cells: Grid, position: int, leftmost: bool) -> DateColumn | None:
    column = cells.columns[position]
    if not leftmost and _plainly_values(column, cells.filled):
        return None
    first, header, run = _first_run(column, cells.filled)
    spelled = [cell for cell in run if type(cell) is not float and dates.is_date(cell)]
    if 2 * len(spelled) > len(run):
        return DateColumn(position, header, first, tuple(spelled), False)
    values = np.array([number for cell in run if (number := dates.bare_number(cell)) is not None])
    if not len(values):
        return None
    beside = [label(own[first - 1]) for own in cells.columns[position : position + 12]] if first else [header]
    if not beside[0] and any(map(dates.says_date, beside)):
        header = ""  # It came from a preamble, such as "End date".
    found = DateColumn(position, header, first, tuple(values.tolist()), True)
    if _header_vouches(values, header, leftmost):
        return found
    # Whole numbers in no order need a longer look.
    unordered = len(values) >= 20 and values.min() > 7000 and not (values % 1).any()
    if unordered or dates.numbers_are_dates(values, bool(header)):
        return found if _rest_are_dates(column[first : first + 5000], header) else None
    return None


def _rest_are_dates(cells: Column, header: str) -> bool:
    numbers = []
    for cell in map(plain, cells):
        if (number := dates.bare_number(cell)) is not None:
            numbers.append(number)
        elif not is_missing(cell) and len(numbers) >= 20:
            break
    return dates.numbers_are_dates(np.array(numbers), bool(header))


def _blank_rows(cells: Grid) -> int:
    """How many lie above the table, if they are enough to hide it from a search of the first rows. Otherwise 0."""
    filled = (row for row in range(cells.filled) if any(plain(own[row]) is not None for own in cells.columns))
    count = next(filled, 0)
    return count if count > _RUN else 0


def _below(cells: Grid, rows: int) -> Grid:
    return Grid.of_columns([column[rows : cells.filled] for column in cells.columns])


def date_columns(cells: Grid, used: list[int]) -> list[DateColumn]:
    """From left to right. A few dates among other things, as in a preamble, do not make a column of dates."""
    if len(used) < 2:
        return []
    if blank := _blank_rows(cells):
        return [replace(own, first=own.first + blank) for own in date_columns(_below(cells, blank), used)]
    found = [own for position in used if (own := _date_column(cells, position, position == used[0]))]
    enough = min(_RUN, max((_longest_run(cells.columns[position], cells.filled) for position in used[:3]), default=0))
    return [column for column in found if len(column.days) >= enough or dates.says_date(column.header)]


def _longest_run(column: Column, filled: int) -> int:
    return _RUN if filled > _ROWS_SEARCHED else len(_first_run(column, filled)[2])


def is_dated_across(cells: Grid) -> bool:
    """Whether one of the first rows is a run of dates, with a series in each row below it."""
    if len(cells.columns) < 4:
        return False
    top = _blank_rows(cells)
    for row in range(top, min(cells.filled - 1, top + 12)):
        tail = [plain(column[row]) for column in cells.columns[-4:]]
        if sum(map(dates.is_date, tail)) >= 3:
            below = [plain(column[row + 1]) for column in cells.columns[-4:]]
            return not any(map(dates.is_date, below))
        if len(cells.columns) > 20 and is_text(corner := plain(cells.columns[0][row])) and dates.says_date(corner):
            numbers = [dates.bare_number(plain(column[row])) for column in cells.columns[1:200]]
            values = np.array([number for number in numbers if number is not None])
            return len(values) >= 20 and dates.numbers_are_dates(values, True)
    return False
