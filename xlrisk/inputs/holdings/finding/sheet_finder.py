"""The sheet of holdings in a range. `find_sheet` is the whole way."""

from dataclasses import replace

from ....engine.core.arrays import Settings
from ....engine.core.errors import BadInput
from ...cells.grid import label
from ..lines.titles import bears_on_its_lines
from ..table.edits import Edit, edited
from ..table.header import LABEL, Evidence, Header
from ..table.sheet import Sheet
from ..table.sheet_column import Knows, Rows, read_columns
from ..terms.fx_legs import with_legs_as_pairs
from .abbreviations import spelled_out
from .closing_marks import without_closing_marks
from .given_headers import GivenHeaders, displaced_columns, unread_units
from .header_row import header_place, names_are_above
from .line_currencies import other_fillings, with_line_currencies
from .sections import Section, other_tables, split


def find_sheet(rows: Rows, what: str, knows: Knows, options: Settings) -> Sheet:
    """Return the positions in these rows, as `headers=`, `alias=` and `fill=` say that they are to be read."""
    given = GivenHeaders(options.get("headers", ()), what)
    sheet = _table_of_positions(rows, given, knows, options)
    sheet = edited(sheet, [Edit(place, header, {}) for place, header in spelled_out(sheet).items()])
    if "headers" in options:
        labels = [
            Edit(column.index, column.header.read_as(LABEL, Evidence.DISPLACED), {})
            for column in displaced_columns(sheet.columns)
        ]
        sheet = edited(sheet, labels, unread_units(sheet.columns, given))
    sheet = without_closing_marks(sheet)
    written = sheet
    if "alias" in options:
        from .translation import translated

        sheet = translated(sheet, options["alias"])
    fillings = other_fillings(options.get("fill", ()))
    if fillings and what != "horizons" and sheet.rows:
        from .filling import filled

        sheet = filled(sheet, fillings, written)
    return with_line_currencies(with_legs_as_pairs(sheet), options)


def _first_title(rows: Rows, place: int | None, table: Section) -> Rows:
    """Return as a line any title over the first header that bears on its lines, as later sections' titles are lines."""
    if not place:
        return []
    number, row = rows[place - 1]
    cells = [cell for cell in row if cell is not None]
    if len(cells) != 1 or not bears_on_its_lines(label(cells[0])):
        return []
    return [(number, [cells[0], *[None] * (len(table.headers) - 1)])]


def _table_of_positions(rows: Rows, given: GivenHeaders, knows: Knows, options: Settings) -> Sheet:
    """Return the one table, or those of several that hold the positions. Two rows may hold one that runs across."""
    what = given.what

    def sheet_of(headers: list[Header], lines: Rows) -> Sheet:
        if not lines:
            raise BadInput(f"{what} holds no amounts")
        decimal = options.get("decimal")
        return Sheet(what, lines, read_columns(headers, lines, knows, decimal), knows, decimal, options.get("dates"))

    if names_are_above(rows, knows, given):
        columns = zip(*(row for _, row in rows), strict=True)
        rows = [(number, list(column)) for number, column in enumerate(columns, 1)]

    place = header_place(rows, knows, given)
    whole = Section.of(rows, place, len(rows), knows, given)
    sheet = sheet_of(whole.headers, whole.lines)
    others = other_tables(rows, place, sheet, given)
    if not others:
        repeats = {line for line, (_, row) in enumerate(sheet.rows) if row == whole.header_row}
        title = _first_title(rows, place, whole) if repeats else []
        if title:
            sheet = sheet_of(whole.headers, [*title, *whole.lines])
            repeats = {line + 1 for line in repeats}
        return sheet.without(repeats, *given.check(whole.header_row))

    from .joining import join_positions

    sections = [section.with_names_found(knows) for section in split(rows, place, others, knows, given)]
    found = next(section for section in sections if section.number == whole.number)
    joined = join_positions(sections, found, knows, given)
    unmatched = given.check(joined.main.header_row, [section.header_row for section in sections])
    return replace(sheet_of(joined.headers, joined.lines), decisions=(*joined.decisions, *unmatched))
