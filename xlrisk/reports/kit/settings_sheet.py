"""The Settings sheet, and the settings that most reports have."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .references import Ref
from .worksheet import LINE_HEIGHT, Worksheet

PASTE_PRICES = (
    "Prices: clear the sheet, then paste any history at A1: dates in the first column, and a header over each asset."
)
_FIRST_ROW = 3
_CHARACTERS_IN_A_LINE = 42  # Of the column of values.


@dataclass(frozen=True)
class Setting:
    """An input cell, which formulas refer to by `name`.

    Its `help` says what it means. Its `hint` says what to type, and is left out of a workbook of values.
    """

    name: str
    label: str
    value: Any
    help: str
    style: str = "right"
    choices: Sequence[str] = ()
    hint: str = ""


def level_setting(level: float = 0.99) -> Setting:
    return Setting("Level", "Confidence level", level, "", "percent", hint="Such as 99%.")


def data_options_setting(text: str = "") -> Setting:
    hint = "If that is not clear: kind=prices; dates=dmy."
    return Setting("DataOptions", "Data options", text or None, "How the prices are read.", hint=hint)


def source_setting(text: str) -> Setting:
    return Setting("Source", "Data source", text, "Printed at the foot of the summary.", "left wrap")


def _write_setting(sheet: Worksheet, row: int, setting: Setting) -> Ref:
    book = sheet.book
    sheet.put((row, 0), setting.label)
    cell = sheet.put((row, 1), setting.value, book.as_input(f"{setting.style} top"))
    explanation = f"{setting.help} {setting.hint}".strip() if book.live else setting.help
    sheet.put((row, 2), explanation)
    lines = 1 + len(str(setting.value)) // _CHARACTERS_IN_A_LINE
    sheet.set_row(row, LINE_HEIGHT * lines)
    if setting.choices and book.live:
        suggestions = {"validate": "list", "source": list(setting.choices), "error_type": "information"}
        sheet.page.data_validation(row, 1, row, 1, suggestions)
    return book.define(setting.name, cell)


def write_settings(sheet: Worksheet, settings: Sequence[Setting], guide: Sequence[str]) -> dict[str, Ref]:
    """Write the settings, and in a live workbook the lines of the guide below them. Return each setting by name."""
    sheet.columns((26, "top"), (44, "text"), (68, "note indent top"))
    sheet.page.hide_gridlines(2)
    sheet.page.set_landscape()
    sheet.put("A1", "Settings", "title")
    if sheet.book.live:
        sheet.put("A2", "Yellow cells, here and on the other sheets, are inputs.", "note")
    else:
        sheet.put("A2", "This workbook holds values, which were computed with these settings.", "note")
    cells = {}
    for row, setting in enumerate(settings, _FIRST_ROW):
        cells[setting.name] = _write_setting(sheet, row, setting)
    if sheet.book.live:
        for row, line in enumerate(guide, _FIRST_ROW + len(settings) + 1):
            sheet.put((row, 0), line, "note")
    return cells
