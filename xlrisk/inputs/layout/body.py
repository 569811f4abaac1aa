"""The rows of a table that hold its data, and a first look at what each column has in them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...engine.core.arrays import Floats, Integers
from ...engine.core.errors import BadInput
from ..base.decisions import Unclear
from ..cells.grid import ABOVE_ERROR_CODES, Column, Grid, filled_height, is_error, is_missing, label, plain
from ..cells.numbers import column_numbers, is_number, marks_shown, readings
from ..cells.packed import PackedColumn

_SAMPLE = 40  # About so many cells show what a column holds.
_SPARSE_SAMPLE = 5  # If so few of them are filled, every cell is looked at.
_LEADING_ROWS = 200
# The corner of the table that shows its decimal mark.
_MARK_ROWS = 100
_MARK_COLUMNS = 50


def place(what: str, cells: Grid, row: int, column: int | None = None) -> str:
    """Return the name of a row or a cell of the grid, as its owner would count them."""
    if cells.origins:
        down, along = cells.origins[row]
        return f"{what} row {down + 1}, column {along + 1}"
    if column is None:
        return f"{what} {'column' if cells.across else 'row'} {row + 1}"
    down, along = (column, row) if cells.across else (row, column)
    return f"{what} row {down + 1}, column {along + 1}"


@dataclass(frozen=True)
class Body:
    """Rows `start` to `stop` of the grid. `headings` are the rows above them that name or describe columns."""

    what: str
    grid: Grid
    start: int
    stop: int
    headings: tuple[int, ...] = ()
    decimal: str | None = None
    _read: dict[int, tuple[Floats, bool]] = field(default_factory=dict, repr=False)
    _above: dict[int, list[str]] = field(default_factory=dict, repr=False)

    def for_sharing(self) -> "Body":
        """Return the same body, with cells that cannot be edited."""
        columns: Any = tuple(
            column if isinstance(column, PackedColumn) else tuple(column) for column in self.grid.columns
        )
        return replace(self, grid=replace(self.grid, columns=columns))

    def place(self, row: int, column: int | None = None) -> str:
        return place(self.what, self.grid, row, column)

    def cell(self, row: int, column: int) -> Any:
        return plain(self.grid.columns[column][row])

    def cells(self, column: int) -> Sequence[Any]:
        cells: Any = self.grid.columns[column]
        if isinstance(cells, PackedColumn):
            return cells.part(self.start, self.stop)
        return cells if self.stop - self.start == len(cells) else cells[self.start : self.stop]

    def above(self, column: int) -> list[str]:
        return list(self._headings_of(column))

    def _headings_of(self, column: int) -> list[str]:
        if column not in self._above:
            self._above[column] = [label(self.grid.columns[column][row]) for row in self.headings]
        return self._above[column]

    def header(self, column: int) -> str:
        """Return the lowest heading that the column has."""
        return next(filter(None, reversed(self._headings_of(column))), "")

    def sample(self, column: int) -> list[Any]:
        """Return some of the cells that are not missing, from top to bottom."""
        cells = self.cells(column)
        filled = [cell for cell in map(plain, cells[:: max(len(cells) // _SAMPLE, 1)]) if not is_missing(cell)]
        if len(filled) < _SPARSE_SAMPLE and len(cells) > _SAMPLE:
            cells = cells[: filled_height(cells)]
            filled = [cell for cell in map(plain, cells) if not is_missing(cell)]
        return filled[:: max(len(filled) // _SAMPLE, 1)]

    def holds(self, column: int) -> str:
        """Return "numbers", "words" or "nothing". Errors count as numbers, which they stand in for."""
        cells = self.grid.columns[column]
        probes = (cells[self.start], cells[(self.start + self.stop) // 2], cells[self.stop - 1])
        if sum(isinstance(cell, float) and cell > ABOVE_ERROR_CODES for cell in probes) > 1:
            return "numbers"
        sample = self.sample(column)
        if not sample:
            return "nothing"
        numbers = sum(is_number(cell) or is_error(cell) for cell in sample)
        return "numbers" if 2 * numbers >= len(sample) else "words"

    def leading(self, column: int, count: int = _LEADING_ROWS) -> Floats:
        """Return the numbers of the first rows, with NaN for anything else. They serve to judge, never to measure."""
        return self._glance(self.cells(column)[:count])

    def at(self, column: int, offsets: Integers) -> Floats:
        """Return the numbers of some rows, as `leading` does those of the first."""
        cells = self.grid.columns[column]
        first = int(offsets.min())
        last = int(offsets.max())
        if last - first < _LEADING_ROWS:  # A slice is quicker.
            return self._glance(cells[self.start + first : self.start + last + 1])[offsets - first]
        return self._glance([cells[row] for row in (self.start + offsets).tolist()])

    def _glance(self, cells: Column) -> Floats:
        has_only_floats = set(map(type, cells)) == {float}  # They need no search for the decimal mark.
        try:
            return column_numbers(cells, str, "point" if has_only_floats else self.decimal or self._mark or "point")[0]
        except BadInput:
            numbers = [cell if is_number(plain(cell)) else None for cell in cells]
        try:
            return column_numbers(numbers, str, self.decimal or self._mark)[0]
        except BadInput:
            return np.full(len(cells), np.nan)

    @cached_property
    def _mark(self) -> str | None:
        """The decimal mark that the table as a whole shows, for a column that does not show its own."""
        rows = slice(self.start, min(self.stop, self.start + _MARK_ROWS))
        texts = (
            cell.strip()
            for column in self.grid.columns[:_MARK_COLUMNS]
            for cell in column[rows]
            if isinstance(cell, str)
        )
        marks = marks_shown(map(readings, texts))
        return marks.pop() if len(marks) == 1 else None

    def numbers(self, column: int, name: Callable[[int], str], rows: Integers | None = None) -> tuple[Floats, bool]:
        """Return the values, NaN where missing, and whether any had a percent sign. Only `rows` must be readable."""
        if column not in self._read:
            try:
                self._read[column] = self._parse(self.cells(column), name)
            except BadInput:
                if rows is None:
                    raise
                cells = self.cells(column)
                wanted = np.sort(rows).tolist()
                values = np.full(len(cells), np.nan)
                values[wanted], signs = self._parse([cells[i] for i in wanted], lambda k: name(wanted[k]))
                return values, signs
        values, signs = self._read[column]
        return values.copy(), signs

    def is_readable(self, column: int) -> bool:
        """Whether it is all numbers, which are then kept for when they are asked for."""
        try:
            self.numbers(column, str)
        except BadInput:
            return False
        return True

    def _parse(self, cells: Sequence[Any], name: Callable[[int], str]) -> tuple[Floats, bool]:
        try:
            return column_numbers(cells, name, self.decimal)
        except Unclear:
            if self._mark is None:
                raise
            return column_numbers(cells, name, self._mark)
