"""Where a table of holdings stands in its range: its header, its first line and its last."""

from typing import Any

from ....engine.core.arrays import Settings
from ....engine.core.errors import BadInput
from ...base.decisions import doubt
from ...cells.grid import is_error, label
from ...cells.numbers import is_number
from ...cells.text import is_text
from .header import AMOUNT_ROLES, NAME_ROLES, UNKNOWN, header_of
from .sheet import Sheet
from .sheet_column import Knows, Rows, read_columns
from .symbols import symbol_of

_MOST_ROWS_BEFORE_A_HEADER = 200  # No preamble is longer, and a table without a header is not searched to its end.
_FEWEST_HEADERS_OF_A_CASH_TABLE = 4  # Fewer words after the last line are a footer.


def find_sheet(rows: Rows, what: str, knows: Knows, options: Settings) -> Sheet:
    """Return the first table in these rows. Two rows may hold a table that runs across."""
    decimal = options.get("decimal")
    date_order = options.get("dates")
    if _names_are_above(rows, knows):
        columns = zip(*(row for _, row in rows), strict=True)
        rows = [(number, list(column)) for number, column in enumerate(columns, 1)]

    header_place = _header_place(rows, knows, what)
    header_row: list[Any]
    if header_place is None:
        header_row = [None] * len(rows[0][1])
        body = rows
    else:
        header_row = rows[header_place][1]
        body = rows[header_place + 1 :]
        if body and _is_row_of_units(body[0][1], knows):
            body = body[1:]
    if not body:
        raise BadInput(f"{what} holds no amounts")

    # A title, or a note at the side, may have brought columns that the table does not use.
    used = [j for j, cell in enumerate(header_row) if cell is not None or any(row[j] is not None for _, row in body)]
    if len(used) < len(header_row):
        header_row = [header_row[j] for j in used]
        body = [(number, [row[j] for j in used]) for number, row in body]

    headers = [header_of(label(cell)) for cell in header_row]
    sheet = Sheet(what, body, read_columns(headers, body, knows, decimal), knows, decimal, date_order)
    return _first_table(sheet, header_row)


def _is_heading(row: list[Any]) -> bool:
    return not any(is_number(cell) or is_error(cell) for cell in row)


def _known_roles(row: list[Any]) -> set[str]:
    return {header_of(cell).role for cell in row if is_text(cell)} - {UNKNOWN, "other", "cost", "aside"}


def _count_of_texts(row: list[Any]) -> int:
    return sum(map(is_text, row))


def _names_are_above(rows: Rows, knows: Knows) -> bool:
    """Return whether this is a row of names over a row of amounts, perhaps with a label before each."""
    if len(rows) != 2:
        return False
    upper = rows[0][1]
    lower = rows[1][1]
    if not _is_heading(upper) or any(map(is_text, lower[1:])):
        return False
    has_priced_names = any(knows(label(cell)) for cell in upper)
    if is_text(lower[0]):
        return has_priced_names and not knows(lower[0])
    roles = {header_of(label(cell)).role for cell in upper}
    is_header = not roles.isdisjoint(NAME_ROLES) and not roles.isdisjoint(AMOUNT_ROLES)
    return has_priced_names or not is_header


def _header_place(rows: Rows, knows: Knows, what: str) -> int | None:
    """Return the place of the header among the rows, if there is one."""
    place = _place_of_known_header(rows, knows)
    if place is None:
        return _place_of_unknown_header(rows, knows, what)
    return place


def _place_of_known_header(rows: Rows, knows: Knows) -> int | None:
    """Return the place of the widest row of known headers. It stands above any line that names an asset."""
    candidates = []
    with_amounts = []
    for place, (_, row) in enumerate(rows[:_MOST_ROWS_BEFORE_A_HEADER]):
        if not _is_heading(row):
            if any(knows(label(cell)) for cell in row):
                break
            continue
        roles = _known_roles(row)
        if len(roles) > 1:
            candidates.append(place)
            if not roles.isdisjoint((*AMOUNT_ROLES, "horizon")):
                with_amounts.append(place)
    return max(with_amounts or candidates, key=lambda place: _count_of_texts(rows[place][1]), default=None)


def _place_of_unknown_header(rows: Rows, knows: Knows, what: str) -> int | None:
    """Return the place of the last row of words that has one over the amounts, which a line with no amount has not."""
    header_place = None
    for place, (_, row) in enumerate(rows):
        if not _is_heading(row):
            break
        ends_in_text = len(row) > 1 and is_text(row[-1])
        if ends_in_text and (place == 0 or _count_of_texts(row) > 1):
            header_place = place
    if header_place is None:
        return None

    # A row that names an asset is a line, whatever else is wrong with it.
    for number, row in rows[: header_place + 1]:
        asset = next((label(cell) for cell in row[:-1] if knows(label(cell))), None)
        if asset and not _known_roles(row[-1:]):
            raise BadInput(f"{what} row {number} ({asset}) has an amount that is not a number")
    return header_place


def _is_row_of_units(row: list[Any], knows: Knows) -> bool:
    if not _is_heading(row) or label(row[0])[:1].isalnum():
        return False
    return not any(knows(label(cell)) or symbol_of(label(cell)) for cell in row)


def _unpriced_lines(sheet: Sheet) -> list[int]:
    """Return the lines in which no cell is a name with prices. The likeliest columns are searched first."""
    lines = list(range(sheet.height))
    for column in sorted(sheet.columns, key=lambda column: column.role not in NAME_ROLES):
        texts = column.texts
        unpriced = {text for text in set(texts) if not sheet.knows(text)}
        if not unpriced:
            return []
        lines = [line for line in lines if texts[line] in unpriced]
        if not lines:
            return []
    return lines


def _begins_a_table(row: list[Any], is_after_last_priced_line: bool) -> bool:
    """Return whether a row that names no asset is the top of another table."""
    if not _is_heading(row):
        if not is_after_last_priced_line:
            return False
        roles = _known_roles(row)  # A summary has a label before each figure.
        return len(roles) > 1 and "market value" in roles
    roles = _known_roles(row)
    if len(roles) > 1 and not roles.isdisjoint(AMOUNT_ROLES):
        return True
    filled = sum(cell is not None for cell in row)
    is_all_headers = _count_of_texts(row) == filled >= _FEWEST_HEADERS_OF_A_CASH_TABLE
    return is_after_last_priced_line and is_all_headers and "currency" in roles


def _first_table(sheet: Sheet, header_row: list[Any]) -> Sheet:
    """Return the lines above any other header. The same header may come again, as it does for each account."""
    repeats = {line for line, (_, row) in enumerate(sheet.rows) if row == header_row}
    unpriced = _unpriced_lines(sheet)
    if not unpriced:
        return sheet.without(repeats)
    last_priced = max(set(range(sheet.height)) - set(unpriced), default=sheet.height)
    for line in unpriced:
        if line > 0 and line not in repeats and _begins_a_table(sheet.rows[line][1], line > last_priced):
            reason = doubt("Left out", f"another table begins at {sheet.row_named(line)}, and is left out")
            return sheet.without({*repeats, *range(line, sheet.height)}, reason)
    return sheet.without(repeats)
