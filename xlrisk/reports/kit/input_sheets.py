"""Sheets of data: those that a user pastes over, and those that are fixed."""

import datetime

from ...udfs.registry import Rows
from .references import Ref, serial_rows
from .workbook import Workbook
from .workings import Workings
from .worksheet import ColumnLook, Layout, Worksheet

# A pasted table's last row is sought in its first columns, and its last column in its first rows.
_SEARCHED_COLUMNS = 2
_SEARCHED_ROWS = 20
_SEARCHED_COLUMNS_IF_RAGGED = 16
_SEARCHED_ROWS_IF_RAGGED = 200
_WIDEST_TABLE = 2002
# MATCH finds a column's last number, or its last text, when it is asked for one that is beyond them all.
_BEYOND_ANY_CELL = ("9.9E+307", 'REPT("z",99)')
_NARROWEST_COLUMN = 12
_WIDEST_COLUMN = 32


def _fitted_layout(rows: Rows) -> Layout:
    """Return a layout for a table with any columns: each is as wide as its text, and shows its dates as dates."""
    layout = []
    for place, column in enumerate(zip(*rows, strict=True)):
        longest = max((len(cell) for cell in column if isinstance(cell, str)), default=0)
        width = min(max(longest + 2, _NARROWEST_COLUMN), _WIDEST_COLUMN)
        if any(isinstance(cell, datetime.date) for cell in column):
            layout.append((width, "day"))
        elif place == 0:
            layout.append((width, "left"))
        else:
            layout.append((width, "right"))
    return layout


def _pasted_range(sheet: Worksheet, workings: Workings, rows: Rows, ragged: bool) -> str:
    """Return a formula for whatever is on the sheet. Its size is found from its last cells, so gaps do no harm."""
    if ragged:
        first_filled = next(place for place, cell in enumerate(rows[-1], 1) if cell is not None)
        columns = sorted({*range(1, _SEARCHED_COLUMNS_IF_RAGGED + 1), first_filled})
        depth = _SEARCHED_ROWS_IF_RAGGED
    else:
        columns = list(range(1, _SEARCHED_COLUMNS + 1))
        depth = _SEARCHED_ROWS
    last_rows = [
        f"IFERROR(MATCH({beyond},INDEX({sheet.everything},0,{column})),1)"
        for column in columns
        for beyond in _BEYOND_ANY_CELL
    ]
    height = workings.add(f"{sheet.name}: rows", Ref(f"MAX({','.join(last_rows)})", len(rows)))
    corner = f"INDEX({sheet.everything},1,1)"
    first_rows = f"{corner}:INDEX({sheet.everything},{depth},{_WIDEST_TABLE})"
    last_column = f"SUMPRODUCT(MAX(1,(1-ISBLANK({first_rows}))*COLUMN({first_rows})))"
    width = workings.add(f"{sheet.name}: columns", Ref(last_column, len(rows[0])))
    return f"{corner}:INDEX({sheet.everything},{height.text},{width.text})"


def write_pasted(
    sheet: Worksheet, workings: Workings, rows: Rows, layout: Layout, rest: ColumnLook, ragged: bool = False
) -> Ref:
    """Write a sheet to paste over, and return a name, the sheet's own, for whatever is on it.

    In a `ragged` table, the first columns may be blank and the header far down.
    """
    book = sheet.book
    rest_width, rest_style = rest
    columns = [(width, book.as_input(style)) for width, style in layout]
    sheet.columns(*columns, rest=(rest_width, book.as_input(rest_style)))
    sheet.set_row(0, None, book.as_input("bold right"))
    sheet.page.freeze_panes(1, 0)
    sheet.page.repeat_rows(0)
    sheet.rows("A1", rows)
    sheet.put("A1", rows[0][0], book.as_input("bold left"))
    if not book.live:
        return Ref(sheet.name, rows)
    return book.define(sheet.name, Ref(_pasted_range(sheet, workings, rows, ragged), serial_rows(rows)))


def write_prices(sheet: Worksheet, workings: Workings, rows: Rows, width: float = 13) -> Ref:
    """Write a history to paste over. While the sheet is empty, a summary says that there are no data."""
    corner = rows[-1][0]
    layout = []
    if corner is not None and not isinstance(corner, float):
        layout.append((12, "date"))
    prices = write_pasted(sheet, workings, rows, layout, (width, "price"))
    if sheet.book.live:
        sheet.book.no_data = f"COUNTA({prices.text})=0"
    return prices


def write_positions(sheet: Worksheet, workings: Workings, rows: Rows) -> Ref:
    """Write a table of assets, amounts and books, to paste over."""
    return write_pasted(sheet, workings, rows, [(22, "text"), (18, "right"), (18, "right")], (14, "text"))


def write_any_table(sheet: Worksheet, workings: Workings, rows: Rows) -> Ref:
    """Write a table with any columns and any rows above its header, to paste over."""
    return write_pasted(sheet, workings, rows, _fitted_layout(rows), (14, "text"), ragged=True)


def add_fixed_data(book: Workbook, name: str, rows: Rows, note: str = "") -> Ref:
    """Add a sheet of fixed data, and return their range. With a `note` above them, they may have any columns."""
    sheet = Worksheet(book, name)
    if note:
        top = 2
        sheet.columns(*_fitted_layout(rows))
        sheet.put("A1", note, "note")
    else:
        top = 0
        first_style = "text" if isinstance(rows[-1][0], str) else "date"
        sheet.columns((12, first_style), rest=(14, "price"))
    sheet.rows(f"A{top + 1}", rows, header="bold right")
    sheet.put((top, 0), rows[0][0], "bold left")
    return sheet.area(top, 0, top + len(rows) - 1, len(rows[0]) - 1)
