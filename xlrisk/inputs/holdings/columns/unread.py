"""The warnings of columns that are not read, and that may bear on the figure."""

from collections.abc import Collection

import numpy as np

from ...base.decisions import Decision, doubt, listed
from ...lexicon.route_words import HINTED_TERMS, NOT_TODAYS_TERM
from ..kinds.registry import TERMS
from ..table.distinct_cells import Bools, flags, lines_where
from ..table.fitting_columns import may_be_maturity
from ..table.sheet import LONGEST_QUOTED
from ..table.sheet_column import SheetColumn
from .account import ColumnUses, may_state_a_term
from .advice import as_labels, effect_of, with_roles
from .by_header import topic_of
from .cell_evidence import role_by_cells

_MOST_NAMED = 8
_HIGHEST_BOND_PRICE = 250  # For 100 of face. A larger number is a value.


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
    hinted = _hinted_terms(uses, columns)
    roles = [(column, hinted.get(column) or _likely_role(uses, column)) for column in columns]
    if any(role != "label" for _, role in roles):
        remedy = f"{with_roles(sheet, roles)}, or {remedy}"
    return [doubt("Position", text, remedy, effect_of(lines))]


def _hinted_terms(uses: ColumnUses, columns: list[SheetColumn]) -> dict[SheetColumn, str]:
    """Return the term that each column's header and cells both suggest, where it is the only one for that term."""
    by_term: dict[str, list[SheetColumn]] = {}
    for column in columns:
        term = HINTED_TERMS.of(column.header.words)
        if term and not NOT_TODAYS_TERM.search(column.header.words) and _could_hold(uses, column, term):
            by_term.setdefault(term, []).append(column)
    return {rivals[0]: term for term, rivals in by_term.items() if len(rivals) == 1}


def _could_hold(uses: ColumnUses, column: SheetColumn, term: str) -> bool:
    if uses.kinds is None:
        return False
    lines = column.filled & uses.kinds.priced_by(TERMS[term])
    if not lines.any() or (lines & uses.sheet.filled(term)).any():
        return False
    if term == "maturity":
        return all(may_be_maturity(column.cells[line]) for line in lines_where(lines))
    if term == "price" and not (column.numbers[lines & uses.bonds] < _HIGHEST_BOND_PRICE).all():
        return False
    return bool((column.numbers[lines] > 0).all())


def _likely_role(uses: ColumnUses, column: SheetColumn) -> str:
    """Return the term that its cells spell out, unless another column has it, or the header says that it is another."""
    role = role_by_cells(column)
    if role == "currency" and uses.sheet.quote_currencies:  # Beside a pair, it may be the currency of the amount.
        return "label"
    if role and not uses.sheet.under(role) and not topic_of(column.header.text):
        return role
    return "label"
