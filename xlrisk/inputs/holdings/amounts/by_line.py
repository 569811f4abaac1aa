"""Amounts of trades. Lines may fill different columns, as shares do under Shares and bonds under Face."""

import numpy as np
from numpy.typing import NDArray

from ....engine.core.arrays import Floats, Settings
from ...base.decisions import Decision, doubt
from ..kinds.registry import TERMS
from ..table.header import header_of
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .arithmetic import numbers_under
from .asked_column import with_faces, with_lines_passed_over
from .held_amounts import NO_COLUMN, SAME_AMOUNTS, Amounts
from .line_counts import has_terms, merged_counts
from .long_less_short import long_less_short, with_net_counts
from .unknown_headers import cents_doubts, proven_quantity, sensitivity_doubts, unread_bond_values, unsure_bond_values

_COUNTS = ("shares", "face", "position", "holding", "notional")
_MONEY = ("market value", "value", "exposure", "amount")


def line_by_line(sheet: Sheet, asked: SheetColumn | None, options: Settings) -> Amounts:
    """Return each line's count. One with nothing in any column of counts has its money instead."""
    counts = [asked] if asked else _count_columns(sheet)
    if not counts:
        netted = long_less_short(sheet, options)
        if netted and netted.measure != "value":
            return netted
    decisions = sensitivity_doubts(asked, options) if asked else []
    explained = {}
    if not counts and _needs_counts(sheet) and (product := proven_quantity(sheet)):
        counts = [product.quantity]
        explained[product.quantity.index] = "shares"
        text = f"{product.quantity.title} is the quantity, as quantity x price = value shows"
        decisions.append(Decision("Position", text))

    values, sources, of_rivals = merged_counts(sheet, counts)
    explained |= of_rivals
    if counts and (not asked or asked.field == "shares"):
        values, sources, of_sides = with_net_counts(sheet, values, sources)
        decisions += of_sides
    if asked:
        values, sources, of_zeros = with_lines_passed_over(sheet, asked, _count_columns(sheet), values, sources)
        decisions += of_zeros
    if asked and options.get("holdings") != "shares":
        values, sources, of_faces = with_faces(sheet, asked, values, sources)
        decisions += of_faces
    if np.isnan(values).any():
        values, sources = _with_money(sheet, values, sources)
    of_bonds, warnings = unread_bond_values(sheet, values, sources)

    used = [column for column in dict.fromkeys([*counts, *sheet.under(*_MONEY)]) if (sources == column.index).any()]
    for column in used:
        decisions += cents_doubts(column, options)
        if column.header.is_scaled:
            problem = f"has its amount under {column.title}; write it in full, and not in thousands or millions"
            sheet.refuse((sources == column.index) & (values != 0), problem)
    named = [column for column in used if column in counts] or used
    has_one_header = len(named) == 1 and named[0].header.text
    return Amounts(
        values,
        sources,
        named[0].header if has_one_header else header_of(" and ".join(column.title for column in named)),
        decisions=(*decisions, *warnings, *unsure_bond_values(sheet, sources), *_valued_zeros(sheet, values)),
        asked=asked.index if asked and asked.field != "market value" else NO_COLUMN,
        base=options.get("base", ""),
        explained=explained | of_bonds,
    )


def _needs_counts(sheet: Sheet) -> bool:
    return not sheet.under(*_MONEY) or bool(has_terms(sheet).any())


def _with_money(sheet: Sheet, counts: Floats, sources: NDArray[np.int_]) -> tuple[Floats, NDArray[np.int_]]:
    """Return the amounts and their columns' places, with money where there is no count. An exposure outranks a 0."""
    values = counts
    for column in money_columns(sheet, _MONEY):
        wanted = np.isnan(values)
        if column.field == "exposure":
            wanted |= np.isnan(counts) & (values == 0)
        figures = sheet.figures_in(column, wanted)
        values = np.where(np.isnan(figures), values, figures)
        sources = np.where(np.isnan(figures), sources, column.index)
    return values, sources


def _valued_zeros(sheet: Sheet, amounts: Floats) -> list[Decision]:
    """Return a warning for the lines that are left out for a quantity of 0, though they state a market value."""
    if amounts.all():
        return []
    lines = (amounts == 0) & (np.abs(numbers_under(sheet, "market value")) >= 1)
    if not lines.any():
        return []
    problem = f"has a quantity of 0, and is left out, though it has a {sheet.title('market value')}"
    return [doubt("Position", f"{sheet.places(lines)} {problem}; if it is held, clear the 0")]


def money_columns(sheet: Sheet, fields: tuple[str, ...]) -> list[SheetColumn]:
    """Return the columns of these fields, the surest first: by field, and a line's own currency before a named one."""
    columns = [column for column in sheet.under(*fields) if column.has_digits]
    return sorted(columns, key=lambda column: (fields.index(column.field), column.header.currency is not None))


def quantity_terms() -> list[str]:
    """Return the fields of the declared terms that may stand in for Quantity."""
    return [field for field, term in TERMS.items() if term.is_quantity]


def _count_columns(sheet: Sheet) -> list[SheetColumn]:
    """Return the columns of counts. One needs some digit, since a column headed Position may hold Long and Short."""
    columns = [column for column in sheet.under(*_COUNTS, *quantity_terms()) if column.has_digits]
    if any(column.is_numeric for column in columns):  # Holding may be over names, some of which have digits.
        columns = [column for column in columns if column.is_numeric or column.field not in ("holding", "position")]
    counts = [column for column in columns if column.field != "notional" or not _repeats_market_value(sheet, column)]
    if not counts and sheet.what == "trade":
        counts = [column for column in sheet.columns if column.header.is_a_change]
    return counts or columns


def _repeats_market_value(sheet: Sheet, column: SheetColumn) -> bool:
    """Return whether it does, as a fund's Notional Value does."""
    return any(
        np.allclose(column.numbers, values.numbers, rtol=SAME_AMOUNTS, equal_nan=True)
        for values in sheet.under("market value")
    )
