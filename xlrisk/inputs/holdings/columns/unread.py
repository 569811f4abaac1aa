"""The warnings of columns that are not read, and that may bear on the figure."""

from collections.abc import Collection

import numpy as np

from ...base.decisions import Decision, doubt, listed
from ..table.distinct_cells import Bools, flags
from ..table.sheet import LONGEST_QUOTED
from ..table.sheet_column import SheetColumn
from .account import ColumnUses, may_state_a_term
from .advice import as_labels, effect_of, with_roles
from .by_header import topic_of
from .cell_evidence import role_by_cells

_MOST_NAMED = 8


def unread_columns(uses: ColumnUses, already_named: Collection[SheetColumn]) -> list[Decision]:
    """Return one warning for all the unread columns that are filled on lines other than stocks and cash."""
    if uses.simple.all():
        return []
    sheet = uses.sheet
    columns = []
    lines: Bools = np.zeros(sheet.height, bool)
    for column in uses.unknown:
        filled = column.filled & ~uses.simple
        if topic_of(column.header.text) == "remarks" and not column.is_numeric:
            filled &= flags(may_state_a_term, column.texts)  # What is said of a stock is no term of a bond.
        if column not in already_named and filled.any() and uses.is_unread(column):
            columns.append(column)
            lines |= filled
    if not columns:
        return []

    titles = listed([column.title[:LONGEST_QUOTED] for column in columns], _MOST_NAMED)
    if len(columns) == 1:
        text = f"the column {titles} is not read, and may hold a term of {sheet.places(lines)}"
    else:
        text = f"the columns {titles} are not read, and may hold terms of {sheet.places(lines)}"
    remedy = as_labels(sheet, *columns)
    roles = [(column, _likely_role(uses, column)) for column in columns]
    if any(role != "label" for _, role in roles):
        remedy = f"{with_roles(sheet, roles)}, or {remedy}"
    return [doubt("Position", text, remedy, effect_of(lines))]


def _likely_role(uses: ColumnUses, column: SheetColumn) -> str:
    """Return the term that its cells spell out, unless another column has it, or the header says that it is another."""
    role = role_by_cells(column)
    if role == "currency" and uses.sheet.quote_currencies:  # Beside a pair, it may be the currency of the amount.
        return "label"
    if role and not uses.sheet.under(role) and not topic_of(column.header.text):
        return role
    return "label"
