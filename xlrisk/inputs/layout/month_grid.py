"""A grid of years by months, as on a fund's fact sheet. It is one monthly series, and is unfolded into a column."""

import datetime
import re
from typing import Any, NamedTuple

import numpy as np

from ..base.decisions import Decision, doubt
from ..cells.dates import FIRST_YEAR, LAST_YEAR
from ..cells.grid import Grid, is_missing, label, plain
from ..cells.numbers import is_number, readings
from ..cells.text import is_text
from ..lexicon.calendar_words import MONTHS_TO_DATE
from ..lexicon.words import words_of
from . import month_headers
from .body import Body, place
from .header_hints import header_hint, header_unit, names_a_rate
from .month_headers import MONTHS, MonthColumns
from .rows import is_remark
from .table import Table

AS_IT_STANDS = "as it stands"  # A setting of the layout, under which no grid is unfolded. It is no option.

_MOST_ACROSS = 60  # The months, with their totals, titles and notes.
_MOST_DOWN = 1000
_YEAR_COLUMNS_SEARCHED = 4
_ROWS_SEARCHED = 30  # For the first year.
_HEADER_ROWS = 3  # The months stand within so many rows above it.
_YEAR = re.compile(r"\D{0,3}(\d{4})(?:\.0|[-/](?:\d\d){1,2})?\D{0,6}")  # Such as 2023*, FY2023 or 2022-23.


class Unfolded(NamedTuple):
    """The series of a grid. It has no `cells` if the columns may as well be twelve series, and are left so."""

    cells: Grid | None
    decisions: tuple[Decision, ...]


class _Line(NamedTuple):
    """A row of twelve months. `name` tells it from another of its year, such as a benchmark's."""

    row: int
    year: int
    name: str


def _year(cell: Any) -> int | None:
    if isinstance(cell, str):
        match = _YEAR.fullmatch(cell.strip())
        cell = int(match[1]) if match else None
    is_year = isinstance(cell, int | float | np.integer) and FIRST_YEAR < cell < LAST_YEAR and cell % 1 == 0
    return int(cell) if is_year else None


def _lines(cells: Grid, first_row: int, year_column: int, positions: list[int]) -> tuple[list[_Line], list[int]]:
    """Return the lines of the grid, and the other rows of figures. A year that comes again starts another grid."""
    name_columns = [j for j in range(min(positions)) if j != year_column]
    lines: dict[tuple[int, str], _Line] = {}
    others = []
    year = None
    has_ended = False
    for index in range(first_row, cells.filled):
        row = cells.row(index)
        if not any(is_number(row[j]) for j in positions):
            continue
        name = " ".join(row[j] for j in name_columns if is_text(row[j]))
        if row[year_column] is not None or not name:  # A line with a name may share the year above it.
            year = _year(row[year_column])
        has_ended = has_ended or (year, name) in lines
        if year is not None and not has_ended:
            lines[year, name] = _Line(index, year, name)
        elif not any(is_text(cell) and is_remark(cell) for cell in row[: min(positions)]):
            others.append(index)
    if len({year for year, _ in lines}) == len(lines):
        return [line._replace(name="") for line in lines.values()], others
    return list(lines.values()), others


def _numbers(cells: Grid, lines: list[_Line], positions: list[int]) -> np.ndarray:
    """Return the numbers of the lines, oldest year first."""
    body = Body("data", cells, 0, cells.filled, decimal=cells.decimal)
    rows = np.array([line.row for line in sorted(lines, key=lambda line: line.year)])
    return np.column_stack([body.at(position, rows) for position in positions])


def _by_numbers(cells: Grid, first_row: int, year_column: int) -> MonthColumns | None:
    """Return twelve columns under headers that we cannot read, if their total or their blanks show them for months."""
    headers = cells.row(first_row - 1)
    headed = [j for j in range(year_column + 1, len(headers)) if headers[j] is not None]
    if len(headed) not in (MONTHS, MONTHS + 1):
        return None
    lines, _ = _lines(cells, first_row, year_column, headed)
    if not lines or any(line.name for line in lines):
        return None
    values = _numbers(cells, lines, headed)
    has_total = len(headed) > MONTHS and month_headers.compound_to(values[:, :MONTHS], values[:, MONTHS])
    if has_total or month_headers.run_on_from_year_to_year(values[:, :MONTHS]):
        return MonthColumns(headed[:MONTHS], list(range(1, MONTHS + 1)), named=has_total)
    return None


def _title(cells: Grid, header_row: int, year_column: int) -> str:
    """Return the nearest heading that says what the numbers are, such as "Monthly returns (%)"."""
    above = [cell for row in range(header_row - 1, -1, -1) for cell in cells.row(row)]
    for text in filter(is_text, [plain(cells.columns[year_column][header_row]), *above]):
        if header_hint(text) not in (None, "prices", "volume") or header_unit(text) or names_a_rate(text, "", 0):
            return label(text)
    return ""


def _without_padding(values: list[Any], filled: list[int]) -> slice:
    """Return the months from the first value to the last.

    Some programs fill out the first year and the last with zeros. A run of those is left out, if no other month is 0.
    """
    start = filled[0]
    stop = filled[-1] + 1
    moving = [index for index in filled if not _is_zero(values[index])]
    if not moving or any(map(_is_zero, values[moving[0] : moving[-1]])):
        return slice(start, stop)
    if start == 0 and 1 < moving[0] < MONTHS:
        start = moving[0]
    if stop == len(values) and 1 < stop - 1 - moving[-1] < MONTHS:
        stop = moving[-1] + 1
    return slice(start, stop)


def _is_zero(cell: Any) -> bool:
    return 0 in readings(cell) if isinstance(cell, str) else cell == 0


def _in_one_column(cells: Grid, lines: list[_Line], columns: MonthColumns, header_row: int, title: str) -> Grid:
    """Return a row for each month, with its date, its line's name if it has one, and its cell."""
    opening_month = columns.months[0] if columns.months[1] != columns.months[0] - 1 else 1
    entries = []
    for line in lines:
        for position, month in zip(columns.positions, columns.months, strict=True):
            year = line.year + 1 if month < opening_month else line.year
            entries.append((datetime.datetime(year, month, 1), line, position))
    entries.sort(key=lambda entry: entry[0])
    values = [plain(cells.columns[position][line.row]) for _, line, position in entries]
    filled = [index for index, cell in enumerate(values) if not is_missing(cell)]
    kept = slice(filled[0], filled[-1] + 1) if lines[0].name else _without_padding(values, filled)

    unfolded: list[Any] = [["Date", *(date for date, _, _ in entries[kept])], [title or None, *values[kept]]]
    if any(line.name for line in lines):
        unfolded.insert(1, ["Name", *(line.name for _, line, _ in entries[kept])])
    origins = [(header_row, columns.positions[0]), *((line.row, position) for _, line, position in entries[kept])]
    if cells.across:
        origins = [(along, down) for down, along in origins]
    height = len(origins)
    return Grid(unfolded, height, height, decimal=cells.decimal, file=cells.file, origins=tuple(origins))


def _unfolded_from(what: str, cells: Grid, first_row: int, year_column: int) -> Unfolded | None:
    """Return the grid whose first year is in that cell, if it is one."""
    for header_row in range(first_row - 1, max(first_row - _HEADER_ROWS, 0) - 1, -1):
        if _year(cells.columns[year_column][header_row]) is not None:
            return None
        if columns := month_headers.by_headers(cells.row(header_row), year_column + 1):
            break
    else:
        header_row = first_row - 1
        columns = _by_numbers(cells, first_row, year_column)
    if columns is None:
        return None
    lines, others = _lines(cells, first_row, year_column, columns.positions)
    if len(lines) < (1 if columns.named else 2):
        return None

    text = "a grid of years by months is read as one monthly series"
    # Bare numbers head no series, as they would be taken for a row of values.
    are_bare = all(label(cells.row(header_row)[j]).isdecimal() for j in columns.positions)
    has_year_to_date = any(MONTHS_TO_DATE.get(words_of(label(cell))) == MONTHS for cell in cells.row(header_row))
    if columns.named or has_year_to_date or _have_a_compounded_total(cells, lines, columns):
        decisions = [Decision("Layout", text)]
    elif are_bare or month_headers.run_on_from_year_to_year(_numbers(cells, lines, columns.positions)):
        decisions = [doubt("Layout", f"{text}, though no header names a month")]
    else:
        text = (
            "twelve numbered columns beside years are read as twelve series; if they are months, head them Jan to Dec"
        )
        return Unfolded(None, (doubt("Layout", text),))
    decisions.append(Decision("Dates", "the years and months of the grid"))
    if others:
        where = place(what, cells, others[0])
        decisions.append(doubt("Left out", f"figures with no year of their own are left out, as in {where}"))
    series = _in_one_column(cells, lines, columns, header_row, _title(cells, header_row, year_column))
    figures = sum(not is_missing(plain(cells.columns[j][line.row])) for line in lines for j in columns.positions)
    padding = figures - sum(not is_missing(cell) for cell in series.columns[-1][1:])
    if padding:
        decisions.append(doubt("Left out", f"zeros at the ends of the grid are taken for no months, {padding} in all"))
    return Unfolded(series, tuple(decisions))


def _have_a_compounded_total(cells: Grid, lines: list[_Line], columns: MonthColumns) -> bool:
    total = max(columns.positions) + 1
    if total == len(cells.columns):
        return False
    values = _numbers(cells, lines, [*columns.positions, total])
    return month_headers.compound_to(values[:, :MONTHS], values[:, MONTHS])


def _with_years_down(what: str, cells: Grid) -> Unfolded | None:
    for year_column, column in enumerate(cells.columns[:_YEAR_COLUMNS_SEARCHED]):
        rows = [row for row, cell in enumerate(column[: min(_ROWS_SEARCHED, cells.filled)]) if row and _year(cell)]
        for row in rows:
            if row - 1 not in rows and (grid := _unfolded_from(what, cells, row, year_column)):
                return grid
    return None


def _either_way_round(what: str, cells: Grid) -> Unfolded | None:
    width = len(cells.columns)
    if MONTHS < width <= _MOST_ACROSS and cells.filled <= _MOST_DOWN and (grid := _with_years_down(what, cells)):
        return grid
    if MONTHS < cells.filled <= _MOST_ACROSS and 2 < width <= _MOST_DOWN:
        return _with_years_down(what, cells.turned())
    return None


def unfolded(what: str, cells: Grid, wanted: str | None) -> Unfolded | None:
    """Return the cells as a dated column, if they are a grid of years by months, either way round.

    `wanted` is the option `column`. If it names no line of the grid, it asks for a column of it as it stands.
    """
    grid = _either_way_round(what, cells)
    if grid is None or wanted is None:
        return grid
    if grid.cells is None:
        return None
    names = {label(cell).casefold() for column in grid.cells.columns[1:-1] for cell in column}
    return grid if wanted.casefold() in names else None


def holds_the_columns(table: Table, names: list[str] | None, count: int) -> bool:
    """Return whether a position of `count` amounts is in the columns of a grid, and not in its unfolded series."""
    if not table.grid.origins:
        return False
    if names is None:
        return count >= MONTHS and count != len(table.series)
    return not any(map(table.knows, names))
