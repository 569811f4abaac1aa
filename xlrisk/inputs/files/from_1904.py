"""Serial numbers in a workbook file that counts its days from 1904.

A cell that is formatted as a date arrives as a date. One that is not arrives as a number, which every reader would
count from 1900, four years early. A command may mix such a file with others, so its serial numbers become dates as it
is read. An amount or a price may be of the same size, so each kind of table has its own rule for where dates stand.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ..arguments.scenarios import period_columns
from ..cells.date_system import DAYS_FROM_1900_TO_1904
from ..cells.dates import MODERN_FROM, MODERN_TO, bare_number, date_cells, is_date, names_dates, says_date, to_datetime
from ..cells.grid import Column, Grid, filled_height, label, plain
from ..cells.text import is_text
from ..holdings.finding.abbreviations import in_full
from ..holdings.finding.given_headers import GivenHeaders
from ..holdings.table.header import Header, holds_dates
from ..layout.date_columns import DATES_IN_LAST_CELLS, LAST_CELLS, date_columns, is_dated_across
from ..options.entries import Pair

_FEWEST_KNOWN_HEADERS = 3  # In a row of headers that has a cell which is no word.


def _as_date(cell: Any) -> Any:
    """Other numbers are a count of years, a year, or a date in digits such as 20240131."""
    number = bare_number(plain(cell))
    if number is None or not MODERN_FROM < number < MODERN_TO:
        return cell
    return to_datetime(number + DAYS_FROM_1900_TO_1904)


def _with_dates(column: Column, first: int = 0) -> list[Any]:
    return [*column[:first], *map(_as_date, column[first:])]


def _days(column: Column) -> np.ndarray:
    known = date_cells(_with_dates(column)).known
    return known[~np.isnan(known)]


def _calendars(cells: Grid) -> dict[int, int]:
    """Return the columns that date the rows of a history, each with its first row."""
    used = [position for position, column in enumerate(cells.columns) if filled_height(column)]
    candidates = date_columns(cells, used)
    if not candidates:
        return {}
    lead = min(candidates, key=lambda column: column.rank)
    days = _days(cells.columns[lead.position][lead.first :])
    calendars = {}
    for column in candidates:
        # A balance that accrues steps as days do. A block's dates lie among the first block's, are stored as those
        # are, and stand before its values.
        its_days = _days(cells.columns[column.position][column.first :])
        among = len(days) and len(its_days) and its_days.min() <= days.max() and its_days.max() >= days.min()
        opens_block = among and lead.numeric and column.position != used[-1]
        if column is lead or opens_block or not column.header or names_dates(column.header):
            calendars[column.position] = column.first
    return calendars


def _is_row_of_dates(row: list[Any]) -> bool:
    return sum(map(is_date, row[-LAST_CELLS:])) >= DATES_IN_LAST_CELLS or (is_text(row[0]) and says_date(row[0]))


def _dated_history(cells: Grid) -> list[Column]:
    if is_dated_across(cells):
        row = next((row for row in range(cells.filled) if _is_row_of_dates(cells.row(row))), 0)
        return [[*column[:row], _as_date(column[row]), *column[row + 1 :]] for column in cells.columns]
    columns = list(cells.columns)
    for position, first in _calendars(cells).items():
        columns[position] = _with_dates(columns[position], first)
    return columns


def _headers_in(row: list[Any], given: GivenHeaders) -> dict[int, Header]:
    """The headers that are known, by column, if this is a row of headers. A line may have a word such as EXP too."""
    words = {position: label(cell) for position, cell in enumerate(row) if is_text(cell)}
    filled = len(row) - row.count(None)
    if len(words) < max(2, filled - 1):
        return {}
    known = {position: in_full(given.header(word)) for position, word in words.items()}
    known = {position: header for position, header in known.items() if header.field}
    return known if len(words) == filled or len(known) >= _FEWEST_KNOWN_HEADERS else {}


def _heads_dates(header: Header) -> bool:
    is_dated = holds_dates(header.field) or header.field == "as of"
    return is_dated and header.unit != "days"  # Expiry (days) is a count.


def _dated_position(cells: Grid, given: GivenHeaders) -> list[Column]:
    """Each cell follows the nearest header above it, whatever preamble, section titles or other tables there are."""
    columns: list[Any] = [list(column) for column in cells.columns]
    used = [position for position, column in enumerate(columns) if filled_height(column)]
    by_number = {used[place]: header for place, header in given.by_number(len(used)).items()}
    dated = {position: _heads_dates(header) for position, header in by_number.items()}
    for number in range(cells.filled):
        headers = _headers_in(cells.row(number), given)
        if headers:
            dated |= {position: _heads_dates(header) for position, header in (headers | by_number).items()}
            continue
        for position in filter(dated.get, dated):
            columns[position][number] = _as_date(columns[position][number])
    return columns


def _dated_scenarios(cells: Grid) -> list[Column]:
    columns = list(cells.columns)
    used = [position for position, column in enumerate(columns) if filled_height(column)]
    for place in period_columns([row for _, row in cells.rows()]):
        columns[used[place]] = _with_dates(columns[used[place]])
    return columns


def with_true_dates(cells: Grid, argument: str, headers: tuple[Pair, ...] = ()) -> Grid:
    """Return the table with dates for its serial numbers. `argument` is the name of the one that it is given as."""
    if argument in ("position", "trade"):
        return replace(cells, columns=_dated_position(cells, GivenHeaders(headers, argument)))
    dated = _dated_scenarios if argument == "scenarios" else _dated_history
    return replace(cells, columns=dated(cells))
