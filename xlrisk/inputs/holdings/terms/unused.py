"""Columns that bear on a trade's price, but cannot be used as they are headed."""

import numpy as np

from ...base.decisions import Decision, doubt, listed
from ..amounts.held_amounts import Amounts
from ..classifier.line_kinds import Kinds
from ..kinds.declaration import with_article
from ..kinds.registry import TERMS
from ..kinds.terms import MATURITY, SHARED_TERMS, START, TRADE_TERMS, YTM
from ..table.distinct_cells import Bools
from ..table.header import takes_a_unit
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .bond_yields import yield_remedy
from .contract_prices import prices_several_units


def undeclared_terms(kinds: Kinds) -> list[Decision]:
    """Return a warning for each term that is filled on a line whose instrument does not declare it."""
    warnings = []
    for column in kinds.sheet.columns:
        if column.field not in TERMS:
            continue
        for kind in kinds.declarations:
            if kind.accounts_for(TERMS[column.field]) or (kind.is_option and prices_several_units(kinds, column)):
                continue
            lines = kinds.among(kind.name) & column.filled
            if lines.any():
                warnings.append(_left_out(kinds.sheet, lines, column, kind.name))
    return warnings


def terms_of_other_kinds(sheet: Sheet, amounts: Amounts, held: Bools, kind: str) -> list[Decision]:
    """Return a warning for each term that some instrument brings, and that is filled on lines held without terms.

    `kind` is what those lines are held as. The shared terms have rules of their own in a plain table.
    """
    warnings = []
    for column in sheet.columns:
        term = TERMS.get(column.field)
        if term is None or term in SHARED_TERMS or kind in term.harmless_on:
            continue
        lines = held & column.filled
        if lines.any() and column.title != amounts.header.text:
            warnings.append(_left_out(sheet, lines, column, kind))
    return warnings


def _left_out(sheet: Sheet, lines: Bools, column: SheetColumn, kind: str) -> Decision:
    problem = f"{column.title} is left out, as {with_article(kind)} has no such term"
    return doubt("Position", f"{sheet.places(lines)}: {problem}")


def require_known_units(kinds: Kinds, amounts: Amounts) -> None:
    """Refuse a line that fills a column whose unit is not read."""
    sheet = kinds.sheet
    for column in sheet.columns:
        if not column.header.unit:
            continue
        if takes_a_unit(column.field) and not _unit_is_heeded(sheet, column):
            term = TERMS[column.field]
            users = kinds.priced_by(term) if term in TRADE_TERMS else kinds.reading(term)
            if term in (MATURITY, START) and column.header.unit == "days":  # A schedule runs by whole months.
                users = users & kinds.where(lambda kind: not kind.takes_time_to_run)
            advice = f"{term.unit_advice}, under {column.field.title()}"
            sheet.refuse(users & column.filled, f"has an entry under {column.title}, whose unit is not read; {advice}")
        elif not column.header.is_scaled:
            problem = f"has its amount under {column.title}; write it in full, under Quantity"
            sheet.refuse(amounts.among([column]), problem)


def _unit_is_heeded(sheet: Sheet, column: SheetColumn) -> bool:
    """Return whether it is. A term has one unit, so none but years is heeded where it has several columns."""
    unit = column.header.unit
    return unit in TERMS[column.field].header_units and (unit == "years" or len(sheet.under(column.field)) == 1)


def unused_quotes(kinds: Kinds, unpriced: Bools) -> list[Decision]:
    """Return a warning if a bond with no Price fills a column that looks like a price, a yield or a spread."""
    if not unpriced.any():
        return []
    sheet = kinds.sheet
    read_fields = {"credit", "dirty price", "underlying", "coupon"}
    read_fields.update(term.column for kind in kinds.declarations for term in kind.extra_terms if term is not YTM)
    lines_by_title = {
        column.title: unpriced & column.filled
        for column in sheet.columns
        if column.field not in read_fields and column.header.may_be_a_quote and (unpriced & column.filled).any()
    }
    if not lines_by_title:
        return []
    lines = np.any(list(lines_by_title.values()), axis=0)
    kind = kinds.names[int(lines.argmax())]
    problem = f"the {kind} is valued on the market's curve, without its {listed(list(lines_by_title))}"
    remedy = yield_remedy(sheet, [column for column in sheet.columns if column.title in lines_by_title])
    if not remedy:
        problem += "; give today's clean price, under Price"
    return [doubt("Position", f"{sheet.places(lines)}: {problem}", remedy)]
