"""One sheet of a workbook: its cells, their styles, and references to them."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_cell_to_rowcol, xl_range_abs, xl_rowcol_to_cell

from ...udfs.registry import FUNCTIONS, NotAvailable, Rows
from .references import Ref, serial
from .styles import SMALL_MONEY
from .workbook import Workbook
from .xml_repairs import VALUE_ONLY

ColumnLook = tuple[float, str]  # A column's width and style.
Layout = Sequence[ColumnLook]
StyleAt = Callable[[int, int], str | None]  # The style of a table's cell, by its row and column.
LINE_HEIGHT = 15  # Of ordinary text, in points.
_STARTS_A_FORMULA = ("=", "+", "-", "@")
_A4_PAPER = 9
# Excel's limits. The height is in points.
_TALLEST_ROW = 409
_LAST_ROW = 1_048_575
_LAST_COLUMN = 16_383


def _calls_xlrisk(formula: str) -> bool:
    return any(name in FUNCTIONS for name in re.findall(r"\b(\w+)\(", formula))


class Worksheet:
    """A new sheet, after the workbook's others. Rows and columns that are given as numbers count from 0.

    A cell with no style of its own takes its column's, as the cells of a spill that has grown will.
    """

    def __init__(self, book: Workbook, name: str) -> None:
        self.book = book
        self.name = name
        self.page = book.file.add_worksheet(name)
        self.values: dict[tuple[int, int], Any] = {}
        self._column_styles: list[str] = []
        self._rest_style = ""
        self._row_styles: dict[int, str] = {}
        self.page.set_paper(_A4_PAPER)
        self.page.set_margins(0.5, 0.5, 0.5, 0.5)
        self.page.fit_to_pages(1, 0)

    def columns(self, *layout: ColumnLook, rest: ColumnLook | None = None) -> None:
        """Set the width and style of the first columns, and with `rest` of all the others."""
        self._column_styles = [style for _, style in layout]
        for column, (width, style) in enumerate(layout):
            self.page.set_column(column, column, width, self.book.style(style))
            self._follow_size(style, 0, column, _LAST_ROW, column)
        if rest is None:
            return
        width, self._rest_style = rest
        self._follow_size(self._rest_style, 0, len(layout), _LAST_ROW, _LAST_COLUMN)
        last_used = self.page.dim_colmax
        self.page.set_column(len(layout), _LAST_COLUMN, width, self.book.style(self._rest_style))
        self.page.dim_colmax = last_used  # Or XlsxWriter visits all 16,384 columns of every row.

    def set_row(self, row: int, height: float | None, style: str = "") -> None:
        """Set a row's height, as far as Excel allows, and the style of its cells that have none of their own."""
        self._row_styles[row] = style
        if height is not None:
            height = min(height, _TALLEST_ROW)
        self.page.set_row(row, height, self._format(style))

    def put(self, cell: str | tuple[int, int], content: Any, style: str | None = None) -> Ref:
        """Write a constant, or a Ref with one value, and return a reference to the cell."""
        row, column = xl_cell_to_rowcol(cell) if isinstance(cell, str) else cell
        value = content.value if isinstance(content, Ref) else content
        if isinstance(content, Ref) and self.book.live:
            self._store(row, column, value, style)
            self._write_formula(row, column, content, style)
        else:
            self._store(row, column, value, self._style_of_constant(row, column, value, style))
        return Ref(self.address(row, column), value)

    def merged(self, cells: str, content: Any, style: str) -> Ref:
        """Write into a range of cells that become one."""
        self.page.merge_range(cells, "", self.book.style(style))
        return self.put(cells.partition(":")[0], content, style)

    def put_across(self, columns: str, row_number: int, content: Any, style: str) -> Ref:
        """Write into a column such as "A", or across columns such as "B:D". The row counts from 1."""
        first, _, last = columns.partition(":")
        if last:
            return self.merged(f"{first}{row_number}:{last}{row_number}", content, style)
        return self.put(f"{first}{row_number}", content, style)

    def rows(
        self, cell: str, rows: Rows, style: str | Sequence[str | None] | None = None, header: str | None = None
    ) -> None:
        """Write a table with one style, or one for each column. `header` is the style of its first row."""
        top, left = xl_cell_to_rowcol(cell)
        for i, row in enumerate(rows):
            for j, content in enumerate(row):
                cell_style: str | None
                if header and i == 0:
                    cell_style = header
                elif style is None or isinstance(style, str):
                    cell_style = style
                else:
                    cell_style = style[j]
                self.put((top + i, left + j), content, cell_style)

    def put_array(self, top: int, left: int, formula: str, rows: Rows, style: StyleAt) -> None:
        """Write a formula whose result is these rows."""
        if self.book.live:
            self._write_array_formula(top, left, formula, rows, style(0, 0))
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                if not self.book.live:
                    self.put((top + i, left + j), value, style(i, j))
                elif (i, j) != (0, 0):
                    self._store(top + i, left + j, value, style(i, j))
        self.values[top, left] = serial(rows[0][0])

    def highlight(self, cells: str, test: str, look: dict[str, Any], stop: bool = False) -> None:
        """Give cells a look while a formula is true. With `stop`, later rules then do not apply."""
        rule = {"type": "formula", "criteria": test, "format": self.book.file.add_format(look), "stop_if_true": stop}
        self.page.conditional_format(cells, rule)

    def address(self, row: int, column: int) -> str:
        return f"{quote_sheetname(self.name)}!{xl_rowcol_to_cell(row, column, True, True)}"

    def area_address(self, top: int, left: int, bottom: int, right: int) -> str:
        return f"{quote_sheetname(self.name)}!{xl_range_abs(top, left, bottom, right)}"

    def area(self, top: int, left: int, bottom: int, right: int) -> Ref:
        """Return a reference to a range, with the values that have been written there."""
        cells = [[self.values.get((i, j)) for j in range(left, right + 1)] for i in range(top, bottom + 1)]
        return Ref(self.area_address(top, left, bottom, right), cells)

    @property
    def everything(self) -> str:
        """A reference to the whole sheet, which survives the deleting of any row or column."""
        return f"{quote_sheetname(self.name)}!$1:$1048576"

    def _format(self, style: str | None) -> Any:
        return self.book.style(style) if style else None

    def _column_style(self, column: int) -> str:
        if column < len(self._column_styles):
            return self._column_styles[column]
        return self._rest_style

    def _follow_size(self, style: str | None, top: int, left: int, bottom: int, right: int) -> None:
        """Make live money gain decimals when it becomes small, and lose them when it grows."""
        if not (self.book.live and self.book.goes_by_size(style)):
            return
        size = f"ABS(N({xl_rowcol_to_cell(top, left)}))"
        tests = {"decimals": f"AND({size}>0,{size}<{SMALL_MONEY})", "money": f"{size}>={SMALL_MONEY}"}
        for name, test in tests.items():
            rule = {"type": "formula", "criteria": test, "format": self.book.number_rule(name)}
            self.page.conditional_format(top, left, bottom, right, rule)

    def _format_for(self, column: int, value: Any, style: str | None) -> Any:
        """Return a cell's format, with decimals if its value is a small amount of money."""
        style_in_force = style or self._column_style(column)
        is_small = isinstance(value, float) and 0 < abs(value) < SMALL_MONEY
        if is_small and self.book.goes_by_size(style_in_force):
            return self._format(f"{style_in_force} decimals")
        return self._format(style)

    def _style_of_constant(self, row: int, column: int, value: Any, style: str | None) -> str | None:
        """Mark text that looks like a formula, so that editing it does not run it."""
        if isinstance(value, str) and value.startswith(_STARTS_A_FORMULA):
            return f"{style or self._row_styles.get(row) or self._column_style(column)} quoted"
        return style

    def _store(self, row: int, column: int, value: Any, style: str | None) -> None:
        value = serial(value)
        self.values[row, column] = value
        self._follow_size(style, row, column, row, column)
        look = self._format_for(column, value, style)
        if isinstance(value, NotAvailable) and self.book.live:
            self.page.write_formula(row, column, VALUE_ONLY, look, str(value))
        elif isinstance(value, NotAvailable):
            self.page.write_string(row, column, "n/a", look)
        elif isinstance(value, str) and (value or self.book.live):
            self.page.write_string(row, column, self.book.saved(value), look)
        elif value is None or value == "" or value != value:  # Only NaN differs from itself.
            self.page.write_blank(row, column, None, look)
        else:
            self.page.write_number(row, column, value, look)

    def _write_formula(self, row: int, column: int, content: Ref, style: str | None) -> None:
        look = self._format_for(column, content.value, style)
        formula = self.book.texts.formula(content.text)
        saved = self.book.saved(content.value)
        if _calls_xlrisk(content.text):
            self.book.calling_cells.append(self.address(row, column))
            # Without this form, Excel puts an @ before a function that it does not know.
            self.page.write_dynamic_array_formula(row, column, row, column, formula, look, saved)
        else:
            self.page.write_formula(row, column, formula, look, saved)

    def _write_array_formula(self, top: int, left: int, text: str, rows: Rows, style: str | None) -> None:
        bottom = top + len(rows) - 1
        right = left + len(rows[0]) - 1
        formula = self.book.texts.formula(text)
        self._follow_size(style, top, left, top, left)
        look = self._format_for(left, rows[0][0], style)
        self.page.write_dynamic_array_formula(top, left, bottom, right, formula, look, self.book.saved(rows[0][0]))
        if _calls_xlrisk(text):
            self.book.calling_cells.append(self.address(top, left))


def add_sheets(book: Workbook, *names: str) -> dict[str, Worksheet]:
    """Add sheets in the order of their tabs, which need not be the order in which they are filled."""
    return {name: Worksheet(book, name) for name in names}
