"""Sheets that each hold the table of one xlrisk function."""

from ...udfs.registry import Outcome
from .references import FunctionCall, Ref
from .spills import Spill, write_spill
from .worksheet import ColumnLook, Layout, Worksheet

_DATA_CHECK_LAYOUT = [(24, "text top"), (18, "right wrap"), (90, "indent wrap")]
_DATA_CHECK_STYLES = {
    "Refused": "bold alert right top",
    "First date": "date right top",
    "Last date": "date right top",
    "Position gross": "money top",
    "Position net": "money top",
}


def _header_style(column_style: str) -> str | None:
    """Return the style of a header over words or dates. One over figures keeps the style of its row."""
    if "indent" in column_style:
        return "header indent"
    if "text" in column_style or "date" in column_style:
        return "header left"
    return None


def _reason_for_failure(spill: Spill, outcome: Outcome) -> Ref:
    corner = spill.raw(0, 0).text
    return Ref(f'IF(ISERROR({corner}),RISK_WHY({corner}),"")', outcome.why if outcome.error else "")


def write_table(
    sheet: Worksheet,
    title: str | Ref,
    formula: FunctionCall,
    layout: Layout,
    rest: ColumnLook | None = None,
    row_styles: dict[str, str] | None = None,
) -> Spill:
    """Write one function's table, with room to grow, and above it the reason if it fails.

    For a table of named values, `row_styles` gives the style of a value by its name.
    """
    sheet.columns(*layout, rest=rest)
    sheet.page.set_landscape()
    sheet.page.freeze_panes(3, 0)
    sheet.page.repeat_rows(2)
    sheet.put("A1", title, "title")
    sheet.set_row(2, 32, "header right")
    header_styles = {column: _header_style(style) for column, (_, style) in enumerate(layout)}

    def style_of(row: int, column: int) -> str | None:
        if row == 0:
            return header_styles.get(column)
        if column == 1 and row_styles:
            return row_styles.get(formula.ref.value[row][0])
        return None

    spill = write_spill(sheet, "A3", formula.ref, style_of)
    sheet.put("A2", _reason_for_failure(spill, formula.outcome), "alert")
    return spill


def write_data_check(sheet: Worksheet, formula: FunctionCall) -> Spill:
    """Write the table of DATA_CHECK."""
    return write_table(sheet, "How the prices were read", formula, _DATA_CHECK_LAYOUT, row_styles=_DATA_CHECK_STYLES)
