"""The pieces of a report's first sheet: its page, headings, small tables, tiles and lights."""

from collections.abc import Sequence
from typing import NamedTuple

from xlsxwriter.utility import xl_cell_to_rowcol

from ...udfs.registry import Rows
from .formulas import clause_from, iso_day, replaced
from .references import Ref
from .spills import Spill
from .styles import LIGHTS
from .worksheet import Worksheet

_UNREAD = "The prices were not read: "
_SKIPPED = "skip= leaves out "  # How the warning of skipped lines begins.


class Tile(NamedTuple):
    """A large figure under a caption. It takes a column such as "A", or columns such as "B:C"."""

    columns: str
    caption: str | Ref
    content: Ref
    style: str


def set_up_summary(sheet: Worksheet, title: str, subtitle: str | Ref, widths: Sequence[float], last_row: int) -> None:
    """Give a summary its title and columns, and fit it to one page."""
    sheet.columns(*((width, "text") for width in widths))
    sheet.page.hide_gridlines(2)
    sheet.page.fit_to_pages(1, 1)
    sheet.page.center_horizontally()
    sheet.page.print_area(0, 0, last_row - 1, len(widths) - 1)
    sheet.put("A1", title, "title")
    sheet.set_row(0, 27)
    sheet.put("A2", subtitle, "note")


def section(sheet: Worksheet, cell: str, width: int, title: str) -> None:
    """Write a heading, underlined across so many columns."""
    row, left = xl_cell_to_rowcol(cell)
    sheet.put((row, left), title, "section")
    for column in range(left + 1, left + width):
        sheet.put((row, column), None, "section")


def column_labels(sheet: Worksheet, cell: str, labels: Sequence[str]) -> None:
    """Write the header of a small table whose first column is of names, and the others of figures."""
    row, left = xl_cell_to_rowcol(cell)
    sheet.put((row, left), labels[0], "label")
    for column, label in enumerate(labels[1:], left + 1):
        sheet.put((row, column), label, "label right")


def small_table(sheet: Worksheet, cell: str, labels: Sequence[str], rows: Rows, styles: Sequence[str]) -> None:
    """Write labels, and rows below them with a style for each column."""
    column_labels(sheet, cell, labels)
    top, left = xl_cell_to_rowcol(cell)
    for i, row in enumerate(rows, top + 1):
        for j, content in enumerate(row):
            sheet.put((i, left + j), content, styles[j])


def write_tiles(sheet: Worksheet, caption_row: int, tiles: Sequence[Tile]) -> list[Ref]:
    """Write tiles side by side, and return the cell of each figure. The row counts from 1."""
    sheet.set_row(caption_row, 32)  # This counts from 0, so it is the row of the figures.
    figures = []
    for tile in tiles:
        sheet.put_across(tile.columns, caption_row, tile.caption, "caption")
        figures.append(sheet.put_across(tile.columns, caption_row + 1, tile.content, f"{tile.style} tile"))
    return figures


def traffic_lights(sheet: Worksheet, cells: str, light_of_word: dict[str, str] | None = None) -> None:
    """Colour each cell by the word in it. By default the words are green, amber and red."""
    if light_of_word is None:
        light_of_word = {light: light for light in LIGHTS}
    for word, light in light_of_word.items():
        look = sheet.book.file.add_format({"bg_color": LIGHTS[light]})
        sheet.page.conditional_format(cells, {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": look})


def source_line(sheet: Worksheet, cells: str, source: Ref) -> None:
    """Write the setting that says where the data came from."""
    sheet.merged(cells, Ref(f'{source.text}&""', source.value or ""), "note fit")


def skipped_lines(warnings: Ref) -> Ref:
    """Return what some warnings say of the lines that `skip=` leaves out: their count, value and share of gross."""
    return replaced(clause_from(warnings, _SKIPPED), _SKIPPED, "Left out by skip=: ")


def period_line(data_check: Spill, opening: str) -> Ref:
    """Return a line that gives the number of observations and their dates, after the opening words."""
    count = data_check.lookup("Observations")
    first_date = data_check.lookup("First date")
    first_day = iso_day(first_date)
    last_day = iso_day(data_check.lookup("Last date"))

    span = f'" from "&{first_day.text}&" to "&{last_day.text}'
    when_read = f'"{opening}"&{count.text}&" observations"&IF(ISNUMBER({first_date.text}),{span},"")'
    reason = data_check.lookup("Refused", column=2)
    text = f'IF(ISNUMBER({count.text}),{when_read},"{_UNREAD}"&{reason.text})'

    if not isinstance(count.value, float):
        return Ref(text, _UNREAD + reason.value)
    line = f"{opening}{int(count.value)} observations"
    if isinstance(first_date.value, float):
        line += f" from {first_day.value} to {last_day.value}"
    return Ref(text, line)
