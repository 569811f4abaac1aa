"""A sheet with other headers or other cells, as an option asks. The user's own rows are never changed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...base.decisions import Decision
from .header import Header
from .sheet import Sheet
from .sheet_column import read_columns


class Edit(NamedTuple):
    """A column's header, and its new cells by line. The place after the last column makes a new one."""

    place: int
    header: Header
    cells: Mapping[int, Any]


def edited(sheet: Sheet, edits: Sequence[Edit], decisions: Sequence[Decision] = ()) -> Sheet:
    """Return the sheet with these edits, and with its columns judged again."""
    if not edits:
        return replace(sheet, decisions=(*sheet.decisions, *decisions)) if decisions else sheet
    headers = [column.header for column in sheet.columns]
    rows = [(number, list(row)) for number, row in sheet.rows]
    for place, header, cells in edits:
        if place == len(headers):
            headers.append(header)
            for _, row in rows:
                row.append(None)
        headers[place] = header
        for line, cell in cells.items():
            rows[line][1][place] = cell
    columns = read_columns(headers, rows, sheet.knows, sheet.decimal)
    return replace(sheet, rows=rows, columns=columns, decisions=(*sheet.decisions, *decisions))
