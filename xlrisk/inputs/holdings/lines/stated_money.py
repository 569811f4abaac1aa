"""What lines say of their money, for the reasons with which they are left out."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ....engine.core.arrays import Floats
from ...base.currencies import currency_of, major_unit
from ...base.decisions import listed
from ..table.sheet import LONGEST_QUOTED, Sheet
from .cash_lines import currency_in_name

_USUAL_CURRENCY = "USD"  # That of a table which names none.


def first_figures(sheet: Sheet, *roles: str) -> Floats:
    """Return each line's first number under these roles, or NaN."""
    figures = np.full(sheet.height, np.nan)
    for column in sheet.having(*roles):
        figures = np.where(np.isnan(figures), column.numbers, figures)
    return figures


def stated_values(sheet: Sheet) -> Floats:
    return first_figures(sheet, "market value", "value")


def with_values(sheet: Sheet, lines: Sequence[int]) -> str:
    """Return the names of these lines, and the sum of any values that they state."""
    names = listed([sheet.names[line][:LONGEST_QUOTED] or sheet.place(line) for line in lines])
    values = stated_values(sheet)[list(lines)]
    if np.isnan(values).all():
        return names
    return f"{names} (stated value {np.nansum(values):,.2f})"


def share_of_gross(sheet: Sheet, lines: Sequence[int]) -> float | None:
    """Return these lines' share of all the stated values, or None if they state none."""
    sizes = np.abs(stated_values(sheet))
    if np.isnan(sizes[list(lines)]).any() or not np.nansum(sizes):
        return None
    return float(sizes[list(lines)].sum() / np.nansum(sizes))


def _home_currency(sheet: Sheet, lines: Sequence[int]) -> str:
    """Return the currency of the amounts' header, or else of most of the other lines."""
    headed = next(filter(None, (column.header.currency for column in sheet.amount_columns)), "")
    left_out = set(lines)
    stated = (text for line, text in enumerate(sheet.words("currency")) if text and line not in left_out)
    commonest = [currency_of(text) or text for text, _ in Counter(stated).most_common(1)]
    return headed or next(iter(commonest), _USUAL_CURRENCY)


def in_foreign_money(sheet: Sheet, lines: Sequence[int], base: str) -> list[int]:
    """Return those of these lines that name another currency than the `base`, or than the table's own."""
    home = major_unit(base or _home_currency(sheet, lines))
    foreign = []
    for line in lines:
        in_names = (currency_in_name(column.texts[line]) for column in sheet.describing_columns)
        stated = (currency_of(column.texts[line]) or column.texts[line] for column in sheet.having("currency"))
        if {major_unit(code) for code in (*in_names, *stated) if code} - {home}:
            foreign.append(line)
    return foreign
