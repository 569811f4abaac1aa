"""The line that says what to do when a workbook's functions are missing, their engine cannot start, or one fails.

Excel keeps a cell's saved value until something that the cell refers to is recalculated. So a lone call of
RISK_VERSION would stay silent while the figures around it turned to #NAME?. Here that call refers, through a hidden
sheet, to every cell with an xlrisk formula, and is made again whenever one of them is.

A workbook that follows a paste finds its ranges with `A1:INDEX(...)`, which Excel recalculates on opening, according to
SumProduct's article on volatile functions. Without the add-in its saved figures are then lost, so the line also says
where to find figures that need none.
"""

from xlsxwriter.utility import xl_cell_to_rowcol, xl_rowcol_to_cell

from .references import Ref
from .styles import LIGHTS
from .workbook import NAME_ERROR, Workbook
from .worksheet import Worksheet

SHEET = "Add-in check"
_NOT_FOUND = (
    "Excel cannot find the xlrisk functions. Saved figures can be lost on opening, so do not rely on any here. Press "
    "Re-enter formulas on the xlrisk tab. With no such tab, close Excel and run xlrisk's install.bat."
)
MISSING = f"{_NOT_FOUND} A sample that needs no add-in is workbooks\\desk_report_values.xlsx."
MISSING_IN_OWN_REPORT = f"{_NOT_FOUND} For a copy that needs no add-in, run xlrisk report without --live."
EMPTY = "There are no data. Paste a history of prices at A1 of the Prices sheet."
_FIRST_ROW = 7
_TWO_LINES = 26  # In points.


def _first_failure(sheet: Worksheet, watched: list[str]) -> str:
    """Return a formula for the place and the reason of the first error. Later ones mostly follow from it."""
    sheet.put(f"C{_FIRST_ROW - 1}", "The first failure so far", "label indent")
    earlier = '""'
    for row, address in enumerate(watched, _FIRST_ROW):
        place = address.replace("$", "").replace("'", "").replace("!", ", cell ")
        reason = f'"A formula failed on the sheet {place}. "&IFERROR(RISK_WHY({address}),"")'
        text = f'IF({earlier}<>"",{earlier},IF(ISERROR({address}),{reason},""))'
        earlier = sheet.put(f"C{row}", Ref(text, "")).text
    if sheet.book.no_data:
        return f'IF({sheet.book.no_data},"{EMPTY}",{earlier})'
    return earlier


def _advice(book: Workbook, explain: bool, missing: str) -> Ref:
    """Add the hidden sheet, and return the formula of the advice, which is empty text while all is well."""
    watched = list(book.calling_cells)
    sheet = Worksheet(book, SHEET)
    sheet.page.hide()
    sheet.columns((44, "text"), (14, "right"), (90, "indent"))
    sheet.put("A1", "Workings of the notice on the first sheet", "title")
    sheet.rows(f"A{_FIRST_ROW - 1}", [["Cell with an xlrisk formula", "1 if #NAME?"]], ["label", "label right"])
    for row, address in enumerate(watched, _FIRST_ROW):
        unknown = Ref(f"IF(IFERROR(ERROR.TYPE({address}),0)={NAME_ERROR},1,0)", 0.0)
        sheet.rows(f"A{row}", [[address, unknown]])

    sheet.rows("A3", [["Cells that show #NAME?"], ["The engine's advice, if it cannot start"]])
    count = sheet.put("B3", Ref(f"SUM(B{_FIRST_ROW}:B{_FIRST_ROW + len(watched) - 1})", 0.0))
    # Asking about the count first is what ties this call to all the other cells.
    engine = sheet.put("B4", Ref('IF(B3>0,"",IF(LEFT(RISK_VERSION(),7)="xlrisk ","",RISK_VERSION()))', ""))
    advice = engine.text
    if explain:
        advice = f'IF({engine.text}<>"",{engine.text},{_first_failure(sheet, watched)})'
    return Ref(f'IF(OR({count.text}>0,ISERROR({engine.text})),"{missing}",{advice})', "")


def add_notice(sheet: Worksheet, cells: str, explain: bool = False, missing: str = MISSING) -> None:
    """Put the line in `cells`, part of an empty row. Call it after the workbook's last xlrisk formula is written.

    With `explain` it also gives the reason for an error, in a workbook that is built with none.
    `missing` is what it says when the functions are not found.
    A workbook of values needs no functions, and is left as it is.
    """
    if not sheet.book.live:
        return
    sheet.merged(cells, _advice(sheet.book, explain, missing), "notice wrap")
    row, column = xl_cell_to_rowcol(cells.partition(":")[0])
    sheet.set_row(row, _TWO_LINES)
    has_advice = f"LEN({xl_rowcol_to_cell(row, column, True, True)})>0"
    sheet.highlight(cells, has_advice, {"bg_color": LIGHTS["red"]})
