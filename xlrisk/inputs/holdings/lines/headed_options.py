"""Options that do not say what they are on, as they stand under a line that has only the name of their underlying."""

from dataclasses import replace

import numpy as np

from ...base.decisions import Decision, doubt
from ..table.sheet import Sheet
from ..table.symbols import names_a_future, symbol_of
from .cash_lines import is_cash
from .stated_money import first_figures


def _lacks_root(name: str) -> bool:
    symbol = symbol_of(name)
    return symbol is not None and not symbol.roots


def with_headed_options(sheet: Sheet) -> Sheet:
    """Return the lines with each heading's name put into those below it, and without the headings.

    A statement that groups its lines so has the shares first, under the company's full name.
    """
    texts = (text for column in sheet.having("asset", "name") for text in column.strings)
    if sheet.under("underlying") or not any(_lacks_root(text) for text in texts if text[:1].isdigit() and " " in text):
        return sheet
    column = sheet.name_column
    names = column.texts
    counts = first_figures(sheet, "shares", "holding", "amount")
    is_uncounted = np.isnan(counts) | (counts == 0)

    headings: list[int] = []
    new_names = {}
    shares = []
    restated = []  # Lines that only give the full name of the ticker above.
    heading = ""
    for line, name in enumerate(names):
        is_under_ticker = line > 0 and len(names[line - 1].split()) == 1 and _may_be_shares(sheet, line)
        repeats_a_future = is_under_ticker and names_a_future(names[line - 1]) and counts[line] == counts[line - 1]
        if repeats_a_future and names[line - 1] in name:
            heading = names[line - 1]
            restated.append(line)
        elif is_under_ticker and headings[-1:] == [line - 1] and counts[line] == 0:
            restated.append(line)
        elif is_uncounted[line] and (sheet.knows(name) or len(name.split()) == 1):
            heading = name
            headings.append(line)
        elif heading and _lacks_root(name):
            new_names[line] = f"{heading} {name}"
        elif headings[-1:] == [line - 1] and _may_be_shares(sheet, line) and not is_uncounted[line]:
            new_names[line] = heading
            shares.append(line)
        else:
            heading = ""
    if len(new_names) == len(shares):
        return sheet

    headings = [line for line in headings if line + 1 in new_names or line + 1 in restated] + restated
    rows = list(sheet.rows)
    for line, name in new_names.items():
        number, cells = rows[line]
        rows[line] = (number, [*cells[: column.index], name, *cells[column.index + 1 :]])
    reasons = [Decision("Left out", f"{sheet.rows_named(headings)}: the name of what the lines below are on")]
    if shares:
        reasons.append(doubt("Position", f"{sheet.rows_named(shares)}: taken for shares of the ticker just above"))
    return replace(sheet, rows=rows).without(headings, *reasons)


def _may_be_shares(sheet: Sheet, line: int) -> bool:
    """Return whether its name could be a company's in full."""
    name = sheet.name_column.texts[line]
    return " " in name and not (sheet.knows(name) or symbol_of(name) or is_cash(sheet, line))
