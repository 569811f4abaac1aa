"""Lines that have no amount and name no asset: the titles of sections, and footers."""

import re
from collections.abc import Set

import numpy as np

from ...base.decisions import Decision, doubt
from ...cells.grid import is_missing
from ...cells.numbers import is_number
from ...lexicon.holdings_lines import EXTRACT_SECTION, SHORT_SECTION, says_account_entry, says_cash
from ...lexicon.words import words_of
from ..kinds.registry import KINDS
from ..sides.side_column import find_sides
from ..table.sheet import Sheet

_LETTERS_OF_PROSE = 80  # No security has so long a name.
_STAMP = re.compile(r"\d:\d\d|\w: |©|^\*|://")  # A time, a label such as "Source: ", a copyright, a footnote or a link.


def without_titles(sheet: Sheet, sure_rows: Set[int]) -> Sheet:
    """Return the other lines. `sure_rows` has the numbers of rows that are known to be no titles.

    A line under a title such as Top 10 Holdings is left out too, if it repeats an earlier one.
    """
    titles = _titles(sheet, sure_rows)
    if not titles:
        return sheet
    _require_signed_shorts(sheet, titles, sure_rows)

    first_lines: dict[str, int] = {}
    for line, name in enumerate(sheet.names):
        first_lines.setdefault(name, line)
    repeats = {line for line in _lines_under(sheet, titles, EXTRACT_SECTION) if first_lines[sheet.names[line]] < line}

    remarks = {line for line in titles if _is_a_remark(sheet, line)}
    doubtful = (titles | repeats) - remarks
    reasons = []
    if doubtful:
        reasons.append(doubt("Left out", f"{sheet.rows_named(doubtful)} left out as a title or a footer"))
    if remarks:
        reasons.append(Decision("Left out", f"{sheet.rows_named(remarks)}: a title or a footer, with no amount"))
    return sheet.without(titles | repeats, *reasons)


def _is_a_remark(sheet: Sheet, line: int) -> bool:
    """Return whether it is surely no holding whose amount is missing: it is prose, a stamp, or the name of a class."""
    cells = [cell for cell in sheet.rows[line][1] if not is_missing(cell)]
    texts = [cell for cell in cells if isinstance(cell, str) and not is_number(cell)]
    if any(says_account_entry(words_of(text)) for text in texts):
        return True
    if len(texts) < len(cells):
        return False
    text = " ".join(texts)
    words = words_of(text)
    if (
        len(text) >= _LETTERS_OF_PROSE
        or says_cash(words)
        or any(kind.words.fullmatch(words) for kind in KINDS.values())
    ):
        return True
    return len(cells) == 1 and _STAMP.search(text) is not None


def _titles(sheet: Sheet, sure_rows: Set[int]) -> set[int]:
    is_priced = list(map(sheet.knows, sheet.names))
    if all(is_priced):
        return set()
    last_priced = max((line for line, priced in enumerate(is_priced) if priced), default=sheet.height)
    titles = set()
    for line, ((number, row), name) in enumerate(zip(sheet.rows, sheet.names, strict=True)):
        if is_priced[line] or number in sure_rows:
            continue
        if any(is_number(row[column.index]) for column in sheet.amount_columns) or _may_be_an_asset(sheet, name):
            continue
        if line > last_priced or sum(not is_missing(cell) for cell in row) <= 1:
            titles.add(line)
    return titles


def _may_be_an_asset(sheet: Sheet, name: str) -> bool:
    """Return whether a name looks like a ticker. In a table of only names and amounts, any one word does."""
    if not name or " " in name:
        return False
    return sheet.width <= 2 or (name == name.upper() and name.isascii())


def _lines_under(sheet: Sheet, titles: set[int], words: re.Pattern[str]) -> list[int]:
    """Return the lines in the sections whose titles have these words."""
    lines = []
    is_inside = False
    for line, (_, row) in enumerate(sheet.rows):
        if line in titles:
            is_inside = any(words.search(words_of(cell)) for cell in row if isinstance(cell, str))
        elif is_inside:
            lines.append(line)
    return lines


def _require_signed_shorts(sheet: Sheet, titles: set[int], sure_rows: Set[int]) -> None:
    shorts = _lines_under(sheet, titles, SHORT_SECTION)
    if not shorts:
        return
    signs_and_amounts = np.column_stack([find_sides(sheet).signs, *(column.numbers for column in sheet.amount_columns)])
    is_positive = np.zeros(sheet.height, bool)
    for line in shorts:
        is_held = sheet.knows(sheet.names[line]) or sheet.rows[line][0] in sure_rows
        is_positive[line] = is_held and not (signs_and_amounts[line] < 0).any()
    advice = "make it negative, or add a column headed Side"
    sheet.refuse(is_positive, f"stands under a title of short positions, but is positive; {advice}")
