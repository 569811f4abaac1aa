"""The book that each line belongs to."""

from ....engine.core.errors import BadInput
from ..table.header import AMOUNT_ROLES
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn


def read_books(sheet: Sheet, side_column: int | None) -> list[str] | None:
    """Return each line's book, spelt as on the book's first line, or None if the table has no books."""
    column = _book_column(sheet, side_column)
    books = column.labels if column else []
    if not any(books):
        return None
    if "" in books:
        raise BadInput(f"{sheet.row_named(books.index(''))} names no book")
    spelling = {text.casefold(): text for text in reversed(books)}
    return [spelling[text.casefold()] for text in books]


def _book_column(sheet: Sheet, side_column: int | None) -> SheetColumn | None:
    """Return the column of books: Book itself first, and an account last; or in a table of three, the spare one."""
    headed = [column for column in sheet.having("book") if column is not sheet.name_column]
    if headed:
        return min(headed, key=lambda column: (not column.header.says_book, column.header.mentions_account))
    if not sheet.form.reads_loosely or sheet.width != 3:
        return None

    spare = [
        column
        for column in sheet.columns
        if column is not sheet.name_column and column.index != side_column and column.role not in AMOUNT_ROLES
        if not column.header.meaning
    ]
    of_words = [column for column in spare if not column.is_numeric]
    if sheet.has_headers:
        return next((column for column in of_words if column.index < sheet.name_column.index), None)
    if len(spare) > 1 and spare[-1].is_numeric:
        return spare[0]  # The books may be numbered.
    return next(iter(of_words), None)
