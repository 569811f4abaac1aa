"""Parts that the warnings about columns share: the option that they offer, and how much they may matter."""

from collections.abc import Iterable

from ....engine.core.messages import LARGE
from ...options.entries import option_text, written_column
from ..table.distinct_cells import Bools
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn


def with_roles(sheet: Sheet, roles: Iterable[tuple[SheetColumn, str]]) -> str:
    """Return the `headers=` that gives these columns these roles. A header that repeats is given by its number."""
    headers = [column.header.text.casefold() for column in sheet.columns]
    entries = []
    for column, role in roles:
        header = column.header.text if headers.count(column.header.text.casefold()) == 1 else ""
        entries.append((written_column(header, column.index + 1), role))
    return option_text("headers", *entries)


def as_labels(sheet: Sheet, *columns: SheetColumn) -> str:
    """Return the `headers=` that says that these columns do not bear on the figure."""
    return with_roles(sheet, [(column, "label") for column in columns])


def effect_of(lines: Bools) -> float:
    """Return roughly the share by which a figure may be wrong, if a term of these lines is left out."""
    return LARGE * float(lines.mean())
