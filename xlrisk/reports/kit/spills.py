"""A table that a formula spills, and references to its parts."""

from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_cell_to_rowcol, xl_col_to_name

from ...udfs.registry import NA, NotAvailable, Rows
from .formulas import NO_FIGURE, choose, equal, first_case, is_error, is_number
from .references import Ref
from .worksheet import StyleAt, Worksheet


@dataclass(frozen=True)
class Spill:
    """A table that a formula spilled, with nothing below it or to its right. References to it follow its size.

    Rows and columns count from 0, at the table's own first cell.
    """

    sheet: Worksheet
    top: int
    left: int
    rows: Rows

    def raw(self, row: int, column: int) -> Ref:
        """Return a cell as it is, errors included."""
        return Ref(self.sheet.address(self.top + row, self.left + column), self._value(row, column))

    def shown(self, row: int, column: int) -> Ref:
        """Return a cell for showing elsewhere. It is empty beyond the table's end, and an error is "no figure".

        Whoever shows those words must show their reason too.
        """
        cell = self.raw(row, column)
        return first_case([(is_error(cell), NO_FIGURE), (equal(cell, ""), "")], otherwise=cell)

    def cell(self, row: int, column: int, absent: str = "n/a") -> Ref:
        """Return a cell for showing elsewhere, or the kind of failure if the whole formula has failed.

        It is empty beyond the table's end, and `absent` where a sound table has no figure.
        """
        cell = self.raw(row, column)
        if isinstance(cell.value, NotAvailable):
            value: Any = absent
        elif cell.value is None:
            value = ""
        else:
            value = cell.value
        return self._unless_failed(Ref(f'IFERROR(IF({cell.text}="","",{cell.text}),"{absent}")', value))

    def lookup(self, name: str, column: int = 1, absent: str = "n/a") -> Ref:
        """Return a cell of the row whose first cell is `name`, or `absent` if there is none."""
        row = next((i for i, cells in enumerate(self.rows) if cells[0] == name), None)
        value = NA if row is None else self._value(row, column)
        if isinstance(value, NotAvailable):
            value = absent
        text = f'IFERROR(INDEX({self._to_the_foot(column)},MATCH("{name}",{self._to_the_foot(0)},0)),"{absent}")'
        return self._unless_failed(Ref(text, value))

    def figure(self, name: str, column: int = 1) -> Ref:
        """Return the number in a named row, or "no figure"."""
        cell = self.lookup(name, column)
        return choose(is_number(cell), cell, NO_FIGURE)

    def below_header(self, column: int, room: int) -> Ref:
        """Return `room` cells of a column, from its second row."""
        top = self.top + 1
        left = self.left + column
        filled = self.sheet.area(top, left, top + min(room, len(self.rows)) - 1, left)
        return Ref(self.sheet.area_address(top, left, top + room - 1, left), filled.value)

    def column(self, column: int, name: str, header: bool = True) -> Ref:
        """Return a column's figures as a defined name, or in a workbook of values as a plain range."""
        first = 1 if header else 0
        last = max(len(self.rows) - 1, first)
        figures = self.sheet.area(self.top + first, self.left + column, self.top + last, self.left + column)
        if not self.sheet.book.live:
            return figures
        start = self.raw(first, column).text
        end = f"INDEX({self._to_the_foot(column)},MAX({1 + first},COUNTA({self._to_the_foot(0)})))"
        return self.sheet.book.define(name, Ref(f"{start}:{end}", figures.value))

    def whole(self, name: str) -> Ref:
        """Return the whole of a square table as a defined name."""
        size = f"MAX(1,COUNTA({self._to_the_foot(1)}))"
        end = f"INDEX({self.sheet.everything},{self.top}+{size},{self.left}+{size})"
        return self.sheet.book.define(name, Ref(f"{self.raw(0, 0).text}:{end}", self.rows))

    def _value(self, row: int, column: int) -> Any:
        return self.sheet.values.get((self.top + row, self.left + column))

    def _to_the_foot(self, column: int) -> str:
        """Return the address of a column, from the table's first row to the sheet's last."""
        letter = xl_col_to_name(self.left + column)
        return f"{quote_sheetname(self.sheet.name)}!${letter}${self.top + 1}:${letter}$1048576"

    def _unless_failed(self, content: Ref) -> Ref:
        return self.sheet.book.unless_failed(self.raw(0, 0), content)


def _no_style(row: int, column: int) -> None:
    return None


def write_spill(sheet: Worksheet, cell: str, content: Ref, style: StyleAt = _no_style) -> Spill:
    """Write a formula whose result fills as many cells as it needs."""
    top, left = xl_cell_to_rowcol(cell)
    rows = content.value if isinstance(content.value, list) else [[content.value]]
    sheet.put_array(top, left, content.text, rows, style)
    return Spill(sheet, top, left, rows)
