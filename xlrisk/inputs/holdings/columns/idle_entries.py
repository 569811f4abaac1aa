"""Entries of `fill=` and `headers=` that give a term which no line is priced by."""

from ...base.decisions import Decision, doubt
from ..classifier.type_words import type_of
from ..kinds.registry import TERMS
from ..kinds.terms import SHARED_TERMS, YIELD
from ..table.distinct_cells import lines_where
from ..table.header import Evidence
from ..table.sheet_column import SheetColumn
from .account import ColumnUses


def idle_entries(uses: ColumnUses) -> list[Decision]:
    """Return a warning for each column that one of these options made, and that bears on no figure."""
    if uses.sheet.what != "position":
        return []
    warnings = []
    for column in uses.sheet.columns:
        is_filled = bool(column.header.filled_rows) and bool(column.filled_in.any())
        if not (is_filled or column.evidence is Evidence.GIVEN) or not _is_idle(uses, column):
            continue
        entry = f"the {column.field} that fill= gives" if is_filled else f"{column.title}, as the {column.field},"
        if uses.kinds is None and uses.amounts is not None:
            reason = f"each line is held in its own prices, by {uses.amounts.header.text or 'its amount'}"
        else:
            reason = "no line that has it is priced by it"
        warnings.append(doubt("Position", f"{entry} has no effect, as {reason}"))
    return warnings


def _is_idle(uses: ColumnUses, column: SheetColumn) -> bool:
    if column.field == "type" and uses.kinds is None:
        return any(type_of(column.texts[line]) not in ("stock", "cash") for line in lines_where(column.filled_in))
    term = TERMS.get(column.field)
    if term is None or not column.filled.any():
        return False
    if term is YIELD and (column.filled & uses.bonds).any():
        return False  # A bond's is its yield to maturity.
    if uses.kinds is None and term not in SHARED_TERMS and "stock" not in term.harmless_on:
        return False  # It has a warning of its own.
    return uses.of(column).use == "harmless"
