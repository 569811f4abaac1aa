"""Amounts of trades. Lines may fill different columns, as shares do under Shares and bonds under Face."""

import numpy as np
from numpy.typing import NDArray

from ....engine.core.arrays import Floats, Settings
from ...base.decisions import Decision, doubt
from ..kinds.registry import TERMS
from ..table.distinct_cells import Bools, flags
from ..table.header import header_of
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .amount_option import offers
from .arithmetic import faces_from_values, may_be_bonds, numbers_under
from .held_amounts import NO_COLUMN, SAME_AMOUNTS, Amounts, names_a_face
from .long_less_short import long_less_short
from .second_quantities import is_no_quantity
from .unknown_headers import proven_quantity, sensitivity_doubts, unread_bond_values
from .zero_amounts import Filled

_COUNTS = ("shares", "face", "position", "holding", "notional")
_MONEY = ("market value", "value", "exposure", "amount")
_SAME_QUANTITY = 1e-9  # A count is not rounded, so two columns of it may differ only by floating point.
_DENOMINATIONS = (25, 100, 1000)  # The usual faces of one bond.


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

    values, sources, of_rivals = _merged_counts(sheet, counts)
    explained |= of_rivals
    if asked:
        values, sources, of_zeros = _with_lines_passed_over(sheet, asked, values, sources)
        decisions += of_zeros
    if asked and options.get("holdings") != "shares":
        values, sources, of_faces = _with_faces(sheet, asked, values, sources)
        decisions += of_faces
    if np.isnan(values).any():
        values, sources = _with_money(sheet, values, sources)
    of_bonds, warnings = unread_bond_values(sheet, values, sources)

    used = [column for column in dict.fromkeys([*counts, *sheet.under(*_MONEY)]) if (sources == column.index).any()]
    for column in used:
        if column.header.is_scaled:
            problem = f"has its amount under {column.title}; write it in full, and not in thousands or millions"
            sheet.refuse((sources == column.index) & (values != 0), problem)
    named = [column for column in used if column in counts] or used
    has_one_header = len(named) == 1 and named[0].header.text
    return Amounts(
        values,
        sources,
        named[0].header if has_one_header else header_of(" and ".join(column.title for column in named)),
        decisions=(*decisions, *warnings, *_valued_zeros(sheet, values)),
        asked=asked.index if asked and asked.field != "market value" else NO_COLUMN,
        base=options.get("base", ""),
        explained=explained | of_bonds,
    )


def _has_terms(sheet: Sheet) -> Bools:
    """Return the lines that cannot be held as money, as far as that shows before their kinds are known."""
    is_contract = sheet.filled("strike") | flags(bool, sheet.symbols) | (numbers_under(sheet, "multiplier") > 1)
    return is_contract | (sheet.filled("maturity") & ~flags(sheet.knows, sheet.assets))


def _needs_counts(sheet: Sheet) -> bool:
    return not sheet.under(*_MONEY) or bool(_has_terms(sheet).any())


def _merged_counts(sheet: Sheet, counts: list[SheetColumn]) -> tuple[Floats, NDArray[np.int_], dict[int, str]]:
    """Return each line's count and its column's place, and the columns that some line shows to be no quantity."""
    values = np.full(sheet.height, np.nan)
    sources = np.full(sheet.height, NO_COLUMN)
    ruled_out = {}
    for column in counts:
        figures = sheet.figures_in(column)
        is_held = np.abs(values) > 0
        if is_held.any():
            differ = is_held & (np.abs(figures) > 0) & ~np.isclose(np.abs(values), np.abs(figures), rtol=_SAME_QUANTITY)
            for index in np.unique(sources[differ]).tolist():
                first = sheet.columns[index]
                first_is_out, second_is_out = _settled(sheet, first, column, differ & (sources == index))
                is_held &= ~first_is_out
                figures = np.where(second_is_out, np.nan, figures)
                ruled_out[column.index if second_is_out.any() else index] = "other"
        # Of two that agree, only one may have the sign.
        is_taken = np.where(is_held, figures < 0, ~np.isnan(figures))
        values = np.where(is_taken, figures, values)
        sources = np.where(is_taken & ~is_held, column.index, sources)
    return values, sources, ruled_out


def _settled(sheet: Sheet, first: SheetColumn, second: SheetColumn, lines: Bools) -> tuple[Bools, Bools]:
    """Return those of the lines on which each column is no quantity. Refuse any on which both may be one."""
    first_is_out = is_no_quantity(sheet, first, second, lines)
    second_is_out = is_no_quantity(sheet, second, first, lines) & ~first_is_out
    unsettled = lines & ~first_is_out & ~second_is_out
    if not unsettled.any():
        return first_is_out, second_is_out
    problem = f"has two quantities, under {first.title} and {second.title}"
    for column in (first, second):
        if column.field == "face" and np.isin(column.numbers[unsettled], _DENOMINATIONS).all():
            advice = f"if {column.title} is that of one bond, give their product under Quantity"
            raise sheet.unclear(unsettled, f"{problem}; {advice}", [])
    possible = [column for column, is_out in ((first, first_is_out), (second, second_is_out)) if not is_out.any()]
    raise sheet.unclear(unsettled, problem, offers(possible))


def _with_lines_passed_over(sheet: Sheet, asked: SheetColumn, values: Floats, sources: NDArray[np.int_]) -> Filled:
    """Return the amounts, with a count from another column where the one that was `asked` for cannot hold a line.

    A market value holds no contract, and is 0 for a future. A Quantity may be 0 for a swap that has a Notional.
    """
    is_zero = values == 0
    if _is_money(asked):
        lines = is_zero | _has_terms(sheet)
        others = _count_columns(sheet)
    else:
        lines = is_zero
        others = sheet.under("shares", "face") if asked.field == "notional" else sheet.under("notional")
    if not lines.any() or not others:
        return Filled(values, sources, [])

    counts, of_counts, _ = _merged_counts(sheet, others)
    lines = lines & (np.abs(counts) > 0)
    if not lines.any():
        return Filled(values, sources, [])
    title = sheet.columns[of_counts[lines.argmax()]].title
    text = f"{sheet.places(lines)}: {asked.title} does not say how much is held, so the amount is that under {title}"
    decision = Decision("Position", text, doubtful=asked.role != "market value")
    return Filled(np.where(lines, counts, values), np.where(lines, of_counts, sources), [decision])


def _with_faces(sheet: Sheet, asked: SheetColumn, values: Floats, sources: NDArray[np.int_]) -> Filled:
    """Return the amounts, with a face for each bond that has only a Price, and the value that was `asked` for."""
    if not _is_money(asked):
        return Filled(values, sources, [])
    faces = faces_from_values(sheet, asked)
    lines = (sources == asked.index) & ~np.isnan(faces)
    if not lines.any():
        return Filled(values, sources, [])
    price = sheet.under("price")[0]
    note = Decision("Position", f"{sheet.places(lines)}: the face is {asked.title} over {price.title}, times 100")
    return Filled(np.where(lines, faces, values), np.where(lines, price.index, sources), [note])


def _is_money(column: SheetColumn) -> bool:
    return column.field in ("market value", "exposure") or (column.field == "value" and not names_a_face(column))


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


def quantity_terms() -> list[str]:
    """Return the fields of the declared terms that may stand in for Quantity."""
    return [field for field, term in TERMS.items() if term.is_quantity]


def money_columns(sheet: Sheet, fields: tuple[str, ...]) -> list[SheetColumn]:
    """Return the columns of these fields, the surest first: by field, and a line's own currency before a named one."""
    columns = [column for column in sheet.under(*fields) if column.has_digits]
    return sorted(columns, key=lambda column: (fields.index(column.field), column.header.currency is not None))


def _count_columns(sheet: Sheet) -> list[SheetColumn]:
    # A column headed Position may hold Long and Short.
    columns = [column for column in sheet.under(*_COUNTS, *quantity_terms()) if column.has_digits]
    counts = [column for column in columns if column.field != "notional" or not _repeats_market_value(sheet, column)]
    if not counts and sheet.what == "trade":
        counts = [column for column in sheet.columns if column.header.is_a_change]
    return counts or columns


def _repeats_market_value(sheet: Sheet, column: SheetColumn) -> bool:
    """Return whether it does, as a fund's Notional Value does. The face of bonds at par does so by chance."""
    return not may_be_bonds(sheet).all() and any(
        np.allclose(column.numbers, values.numbers, rtol=SAME_AMOUNTS, equal_nan=True)
        for values in sheet.under("market value")
    )
