"""A workbook whose formulas each know their value, written with the formulas or with the values alone."""

import datetime
import io
import re
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_cell_to_rowcol, xl_col_to_name, xl_range_abs, xl_rowcol_to_cell

from ...inputs.cells.dates import to_serial
from ...udfs.registry import FUNCTIONS, NA, NotAvailable, Outcome, Rows
from .styles import SMALL_MONEY, STYLES
from .texts import Texts

# XlsxWriter can give an error value only to a formula. Cells with this one lose it again when the file is closed.
_VALUE_ONLY = "XLRISK_VALUE_ONLY"
# XlsxWriter saves a formula's empty text as no value at all, which a reader may take as a reason to recalculate.
_EMPTY_RESULT = re.compile(rb"(<c [^>]*)(><f[^>]*>[^<]*</f><v></v>)")
_STARTS_A_FORMULA = ("=", "+", "-", "@")
_TALLEST_ROW = 409  # Excel's limit, in points.
NAME_ERROR = 5  # What ERROR.TYPE gives for #NAME?.
# What a summary shows in place of a figure whose formula gave an error.
NO_ADD_IN, NO_DATA, FAILED = "no add-in", "no data", "failed"


@dataclass(frozen=True)
class Ref:
    """An expression as a formula has it, and what it comes to."""

    text: str
    value: Any


def literal(value: Any) -> Ref:
    if isinstance(value, Ref):
        return value
    if value is None or isinstance(value, str):
        # Empty text means the default in any spreadsheet. LibreOffice passes a skipped argument as 0.
        return Ref('"' + (value or "").replace('"', '""') + '"', value)
    return Ref(repr(value), value)


def call(name: str, *arguments: Any) -> tuple[Ref, Outcome]:
    """An xlrisk formula, computed now."""
    given = [literal(argument) for argument in arguments]
    outcome = FUNCTIONS[name].evaluate(*(argument.value for argument in given))
    value = outcome.value if outcome.error is None else NotAvailable(outcome.error.excel_error)
    return Ref(f"{name}({','.join(argument.text for argument in given)})", value), outcome


def _calls_xlrisk(formula: str) -> bool:
    return any(name in FUNCTIONS for name in re.findall(r"\b(\w+)\(", formula))


def serial(value: Any) -> Any:
    return to_serial(value) if isinstance(value, datetime.date) else value


def _spaced_dates(axis: re.Match[bytes]) -> bytes:
    """Level labels with a margin, which a reader thins out to fit a history of any length.

    LibreOffice slants and crowds labels whose angle is 0. XlsxWriter writes only whole degrees, and this is 0.01.
    Each label then starts at its date, so the margin goes after it.
    """
    padded = re.sub(rb'<c:numFmt formatCode="[^"]*', rb"\g<0>&quot;      &quot;", axis[0])
    return re.sub(rb"<c:txPr><a:bodyPr[^>]*/>", b'<c:txPr><a:bodyPr rot="600" vert="horz"/>', padded)


class Sheet:
    """A cell with no style of its own takes its column's, as the cells of a spill that has grown will."""

    def __init__(self, book: "Workbook", name: str) -> None:
        self.book, self.name = book, name
        self.page = book.file.add_worksheet(name)
        self.values: dict[tuple[int, int], Any] = {}
        self._column_styles: list[str] = []
        self._rest_style = ""
        self._row_styles: dict[int, str] = {}
        self.page.set_paper(9)
        self.page.set_margins(0.5, 0.5, 0.5, 0.5)
        self.page.fit_to_pages(1, 0)

    def columns(self, *layout: tuple[float, str], rest: tuple[float, str] | None = None) -> None:
        """The width and style of each column, and of all the others."""
        self._column_styles, self._rest_style = [style for _, style in layout], rest[1] if rest else ""
        for column, (width, style) in enumerate(layout):
            self.page.set_column(column, column, width, self.book.style(style))
            self._follow_size(style, 0, column, 1_048_575, column)
        if rest:
            self._follow_size(rest[1], 0, len(layout), 1_048_575, 16_383)
            used = self.page.dim_colmax
            self.page.set_column(len(layout), 16_383, rest[0], self.book.style(rest[1]))
            self.page.dim_colmax = used  # Or XlsxWriter visits all 16,384 columns of every row.

    def set_row(self, row: int, height: float | None, style: str = "") -> None:
        """The row's height, as far as Excel allows, and the style of its cells that have none of their own."""
        self._row_styles[row] = style
        self.page.set_row(row, height and min(height, _TALLEST_ROW), self.book.style(style) if style else None)

    def _column_style(self, column: int) -> str:
        return self._column_styles[column] if column < len(self._column_styles) else self._rest_style

    def _follow_size(self, style: str | None, top: int, left: int, bottom: int, right: int) -> None:
        """Live money gains decimals when it becomes small, and loses them when it grows."""
        if not (self.book.live and self.book.goes_by_size(style)):
            return
        size = f"ABS(N({xl_rowcol_to_cell(top, left)}))"
        for test, name in ((f"AND({size}>0,{size}<{SMALL_MONEY})", "decimals"), (f"{size}>={SMALL_MONEY}", "money")):
            rule = {"type": "formula", "criteria": test, "format": self.book.number_rule(name)}
            self.page.conditional_format(top, left, bottom, right, rule)

    def _sized(self, column: int, value: Any, style: str | None) -> str | None:
        """The style, with decimals if the value is a small amount of money."""
        own = style or self._column_style(column)
        small = isinstance(value, float) and 0 < abs(value) < SMALL_MONEY
        return f"{own} decimals" if small and self.book.goes_by_size(own) else style

    def _quoted(self, row: int, column: int, value: Any, style: str | None) -> str | None:
        """The style of a constant. Text that looks like a formula is marked, so that editing it does not run it."""
        if isinstance(value, str) and value.startswith(_STARTS_A_FORMULA):
            return f"{style or self._row_styles.get(row) or self._column_style(column)} quoted"
        return style

    def _store(self, row: int, column: int, value: Any, style: str | None) -> None:
        self.values[row, column] = value = serial(value)
        self._follow_size(style, row, column, row, column)
        style = self._sized(column, value, style)
        look = self.book.style(style) if style else None
        if isinstance(value, NotAvailable) and self.book.live:
            self.page.write_formula(row, column, _VALUE_ONLY, look, str(value))
        elif isinstance(value, NotAvailable):
            self.page.write_string(row, column, "n/a", look)
        elif isinstance(value, str) and (value or self.book.live):
            self.page.write_string(row, column, self.book.saved(value), look)
        elif value is None or value == "" or value != value:
            self.page.write_blank(row, column, None, look)
        else:
            self.page.write_number(row, column, value, look)

    def put(self, cell: str | tuple[int, int], content: Any, style: str | None = None) -> Ref:
        """A constant, or a Ref with one value. Gives a reference to the cell."""
        row, column = xl_cell_to_rowcol(cell) if isinstance(cell, str) else cell
        value = content.value if isinstance(content, Ref) else content
        is_formula = isinstance(content, Ref) and self.book.live
        self._store(row, column, value, style if is_formula else self._quoted(row, column, value, style))
        if is_formula:
            style = self._sized(column, value, style)
            look = self.book.style(style) if style else None
            formula = self.book.texts.formula(content.text)
            cached = self.book.saved(value)
            if _calls_xlrisk(content.text):
                self.book.calling_cells.append(self.address(row, column))
                # Without this form, Excel puts an @ before a function that it does not know.
                self.page.write_dynamic_array_formula(row, column, row, column, formula, look, cached)
            else:
                self.page.write_formula(row, column, formula, look, cached)
        return Ref(self.address(row, column), value)

    def rows(
        self, cell: str, rows: Rows, style: str | Sequence[str | None] | None = None, header: str | None = None
    ) -> None:
        top, left = xl_cell_to_rowcol(cell)
        for i, row in enumerate(rows):
            for j, content in enumerate(row):
                own = style if style is None or isinstance(style, str) else style[j]
                self.put((top + i, left + j), content, header if header and not i else own)

    def spill(self, cell: str, content: Ref, style: Callable[[int, int], str | None] = lambda i, j: None) -> "Spill":
        """A formula whose result fills as many cells as it needs. `style` is asked for each row and column of it."""
        top, left = xl_cell_to_rowcol(cell)
        rows = content.value if isinstance(content.value, list) else [[content.value]]
        formula = (top, left, top + len(rows) - 1, left + len(rows[0]) - 1, self.book.texts.formula(content.text))
        first = self._sized(left, rows[0][0], style(0, 0))
        if self.book.live:
            self._follow_size(style(0, 0), top, left, top, left)
            self.page.write_dynamic_array_formula(
                *formula, self.book.style(first) if first else None, self.book.saved(rows[0][0])
            )
            if _calls_xlrisk(content.text):
                self.book.calling_cells.append(self.address(top, left))
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                if not self.book.live:
                    self.put((top + i, left + j), value, style(i, j))
                elif i or j:
                    self._store(top + i, left + j, value, style(i, j))
        self.values[top, left] = serial(rows[0][0])
        return Spill(self, top, left, rows)

    def merged(self, cells: str, content: Any, style: str) -> Ref:
        self.page.merge_range(cells, "", self.book.style(style))
        return self.put(cells.partition(":")[0], content, style)

    def address(self, row: int, column: int) -> str:
        return f"{quote_sheetname(self.name)}!{xl_rowcol_to_cell(row, column, True, True)}"

    def area(self, top: int, left: int, bottom: int, right: int) -> Ref:
        cells = [[self.values.get((i, j)) for j in range(left, right + 1)] for i in range(top, bottom + 1)]
        return Ref(f"{quote_sheetname(self.name)}!{xl_range_abs(top, left, bottom, right)}", cells)

    @property
    def everything(self) -> str:
        """A reference that survives the deleting of any row or column."""
        return f"{quote_sheetname(self.name)}!$1:$1048576"


@dataclass(frozen=True)
class Spill:
    """A table that a formula spilled, with nothing below it or to its right. References to it follow its size."""

    sheet: Sheet
    top: int
    left: int
    rows: Rows

    def _at(self, row: int, column: int) -> Any:
        return self.sheet.values.get((self.top + row, self.left + column))

    def _strip(self, column: int) -> str:
        letter = xl_col_to_name(self.left + column)
        return f"{quote_sheetname(self.sheet.name)}!${letter}${self.top + 1}:${letter}$1048576"

    def _unless_failed(self, content: Ref) -> Ref:
        anchor = Ref(self.sheet.address(self.top, self.left), self._at(0, 0))
        return self.sheet.book.unless_failed(anchor, content)

    def cell(self, row: int, column: int, absent: str = "n/a") -> Ref:
        """For showing elsewhere: empty beyond the table's end, and `absent` where a sound table has no figure."""
        address, value = self.sheet.address(self.top + row, self.left + column), self._at(row, column)
        shown = absent if isinstance(value, NotAvailable) else "" if value is None else value
        return self._unless_failed(Ref(f'IFERROR(IF({address}="","",{address}),"{absent}")', shown))

    def lookup(self, name: str, column: int = 1, absent: str = "n/a") -> Ref:
        row = next((i for i, cells in enumerate(self.rows) if cells[0] == name), None)
        value = NA if row is None else self._at(row, column)
        text = f'IFERROR(INDEX({self._strip(column)},MATCH("{name}",{self._strip(0)},0)),"{absent}")'
        return self._unless_failed(Ref(text, absent if isinstance(value, NotAvailable) else value))

    def column(self, column: int, name: str, header: bool = True) -> Ref:
        """The column's cells as a defined name. In a workbook of values, as a plain range."""
        last = max(len(self.rows) - 1, header)
        fixed = self.sheet.area(self.top + header, self.left + column, self.top + last, self.left + column)
        if not self.sheet.book.live:
            return fixed
        end = f"INDEX({self._strip(column)},MAX({1 + header},COUNTA({self._strip(0)})))"
        return self.sheet.book.define(
            name, Ref(f"{self.sheet.address(self.top + header, self.left + column)}:{end}", fixed.value)
        )

    def whole(self, name: str) -> Ref:
        """For a square table."""
        size, start = f"COUNTA({self._strip(1)})", self.sheet.address(self.top, self.left)
        text = f"{start}:INDEX({self.sheet.everything},{self.top}+MAX(1,{size}),{self.left}+MAX(1,{size}))"
        return self.sheet.book.define(name, Ref(text, self.rows))


class Workbook:
    """`live` keeps the formulas. Either way every cell has its value, so the file reads without the add-in."""

    def __init__(self, title: str, live: bool = True, recalculate: bool = False) -> None:
        self.live, self._buffer = live, io.BytesIO()
        self.file = xlsxwriter.Workbook(self._buffer, {"in_memory": True, "use_future_functions": True})
        self.texts = Texts()
        self.file.set_properties({"title": self.texts.plain(title), "author": "xlrisk"})
        self.file.calc_on_load = recalculate
        if not recalculate:
            # The number is today's Excel, which recalculates, on opening, a file from an older one.
            self.file.set_calc_mode("auto", 191029)
        self._styles: dict[str, Any] = {}
        self._rules: dict[str, Any] = {}
        self._named = dict(STYLES)
        self.calling_cells: list[str] = []  # The address of each formula that calls an xlrisk function.
        self.no_data: str | None = None  # A formula that is true while the sheet of prices is empty.

    def unless_failed(self, source: Ref, content: Ref | None = None) -> Ref:
        """`content`, by default the cell `source` itself. If that cell has an error, what kind of failure it is."""
        content = content or source
        other = f'IF({self.no_data},"{NO_DATA}","{FAILED}")' if self.no_data else f'"{FAILED}"'
        failure = f'IF(IFERROR(ERROR.TYPE({source.text}),0)={NAME_ERROR},"{NO_ADD_IN}",{other})'
        value = FAILED if isinstance(source.value, NotAvailable) else content.value
        return Ref(f"IF(ISERROR({source.text}),{failure},{content.text})", value)

    def saved(self, value: Any) -> Any:
        """A value as XlsxWriter is to be given it, for a cell, a formula's result or a chart."""
        if isinstance(value, str) and not isinstance(value, NotAvailable):
            return self.texts.plain(value)
        return serial(value)

    def style(self, names: str) -> Any:
        """Named styles, combined: "money bold"."""
        if names not in self._styles:
            self._styles[names] = self.file.add_format(
                {key: value for name in names.split() for key, value in self._named[name].items()}
            )
        return self._styles[names]

    def goes_by_size(self, names: str | None) -> bool:
        """Whether a style is money, in a workbook that has not fixed money's format."""
        return "money" in (names or "").split() and self._named["money"] is STYLES["money"]

    def number_rule(self, name: str) -> Any:
        """A named style's number format alone, for a conditional format."""
        if name not in self._rules:
            self._rules[name] = self.file.add_format({"num_format": self._named[name]["num_format"]})
        return self._rules[name]

    def set_number_format(self, name: str, number_format: str) -> None:
        """For a named style that has not been used yet."""
        self._named[name] = self._named[name] | {"num_format": number_format}

    def sheet(self, name: str) -> Sheet:
        return Sheet(self, name)

    def define(self, name: str, content: Ref) -> Ref:
        if self.live:
            self.file.define_name(name, f"={self.texts.formula(content.text)}")
            if name == "Prices":
                self.no_data = "COUNTA(Prices)=0"
        return Ref(name, content.value)

    def close(self) -> bytes:
        self.file.close()
        finished = io.BytesIO()
        with zipfile.ZipFile(self._buffer) as source, zipfile.ZipFile(finished, "w", zipfile.ZIP_DEFLATED) as target:
            for name in source.namelist():
                part = source.read(name).replace(f"<f>{_VALUE_ONLY}</f>".encode(), b"")
                part = _EMPTY_RESULT.sub(rb'\1 t="str"\2', part)
                if b"<c:dateAx>" in part:  # A reader that draws from the saved points must be told that they are dates.
                    part = re.sub(rb"(<c:cat>.*?<c:formatCode>)General", rb"\1yyyy\\-mm", part)
                    part = re.sub(rb"<c:dateAx>.*?</c:dateAx>", _spaced_dates, part)
                target.writestr(name, self.texts.restored(part))
        return finished.getvalue()
