"""The book that each line of a position table belongs to."""

from ...engine.core.errors import BadInput
from .header_roles import AMOUNT_ROLES
from .sheet import Sheet


def _headed(sheet: Sheet) -> list[int]:
    columns = sorted(sheet.having("book"), key=lambda j: "account" in sheet.headers[j].lower())
    return [j for j in columns if j != sheet.name_column]


def _books_in(sheet: Sheet, columns: list[int]) -> list[str] | None:
    books = sheet.labels(columns[0]) if columns else []
    if not any(books):
        return None
    if "" in books:
        raise BadInput(f"{sheet.what} row {sheet.rows[books.index('')][0]} names no book")
    spelling = {text.casefold(): text for text in reversed(books)}
    return [spelling[text.casefold()] for text in books]


def headed_books(sheet: Sheet) -> list[str] | None:
    return _books_in(sheet, _headed(sheet))


def read_books(sheet: Sheet, sides: int | None) -> list[str] | None:
    """From a column headed as one; or, in a table of three, from the column before the names."""
    columns = _headed(sheet)
    if not columns and sheet.width == 3:
        spare = [j for j in range(3) if j not in (sheet.name_column, sides) and sheet.roles[j] not in AMOUNT_ROLES]
        words = [j for j in spare if j not in sheet.numeric]
        if not any(sheet.headers) and len(spare) > 1 and spare[-1] in sheet.numeric:
            words = spare[:-1]  # The books may be numbered.
        columns = [j for j in words if j < sheet.name_column or not any(sheet.headers)]
    return _books_in(sheet, columns)
