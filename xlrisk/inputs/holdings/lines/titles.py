"""Lines that have no amount and name no asset: the titles of sections, and footers."""

import re
from collections.abc import Set

import numpy as np

from ...base.decisions import Decision, doubt, listed
from ...cells.grid import is_missing, label, shown
from ...cells.numbers import is_number
from ...lexicon.holdings_lines import EXTRACT_SECTION, SHORT_SECTION, UNHELD_SECTION, says_account_entry, says_cash
from ...lexicon.instrument_words import FAMILIES
from ...lexicon.words import words_of
from ..kinds.registry import KINDS
from ..sides.side_column import find_sides
from ..table.sheet import Sheet
from ..table.symbols import symbol_of
from .cash_lines import is_cash

_LETTERS_OF_PROSE = 80  # No security has so long a name.
_WORDS_OF_A_SENTENCE = 4  # So many words in lower case are no security's name.
_MOST_WORDS_OF_A_TITLE = 8
_LEAST_WIDTH_OVER_A_SUMMARY = 5  # In a narrower table, a name and one figure may be a holding.
_MONEY_SIGN = re.compile("[$€£¥]")
_STAMP = re.compile(r"\d:\d\d|\w: |©|^\*|://")  # A time, a label such as "Source: ", a copyright, a footnote or a link.


def without_titles(sheet: Sheet, sure_rows: Set[int]) -> Sheet:
    """Return the other lines. `sure_rows` has the numbers of rows that are known to be no titles.

    A line under a title such as Top 10 Holdings is left out too, if it repeats an earlier one. So is every line
    under a title such as Watchlist.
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
    unheld_by_title = _unheld_sections(sheet, titles)
    unheld = {line for lines in unheld_by_title.values() for line in lines}
    doubtful = (titles | repeats) - remarks - unheld_by_title.keys()
    reasons = []
    for title, lines in unheld_by_title.items():
        text = f"{sheet.rows_named(lines)} left out as not held, under the title {shown(_text_of(sheet, title))}"
        reasons.append(doubt("Left out", text))
    if doubtful:
        quoted = listed([shown(_text_of(sheet, line)) for line in sorted(doubtful)], 3)
        reasons.append(doubt("Left out", f"{sheet.rows_named(doubtful)} left out as a title or a footer: {quoted}"))
    if remarks:
        reasons.append(Decision("Left out", f"{sheet.rows_named(remarks)}: a title or a footer, with no amount"))
    return sheet.without(titles | repeats | unheld, *reasons)


def _text_of(sheet: Sheet, line: int) -> str:
    return next((label(cell) for cell in sheet.rows[line][1] if not is_missing(cell)), "")


def _says_unheld(text: str) -> bool:
    words = words_of(text)
    return len(words.split()) <= _MOST_WORDS_OF_A_TITLE and UNHELD_SECTION.match(words) is not None


def bears_on_its_lines(title: str) -> bool:
    """Return whether a title says that the lines under it are short, or are not held."""
    return _says_unheld(title) or SHORT_SECTION.search(words_of(title)) is not None


def _unheld_sections(sheet: Sheet, titles: set[int]) -> dict[int, range]:
    """Return each title such as Open Orders, with its lines. They end where a later line has only one cell."""

    def may_be_a_title(line: int) -> bool:
        return line in titles or sum(not is_missing(cell) for cell in sheet.rows[line][1]) == 1

    sections = {}
    for title in sorted(titles):
        if not _says_unheld(_text_of(sheet, title)):
            continue
        start = title + 1
        if start < sheet.height and may_be_a_title(start) and _names_a_class(words_of(_text_of(sheet, start))):
            start += 1  # A class, such as Equities, is a title within the section.
        stop = next(filter(may_be_a_title, range(start, sheet.height)), sheet.height)
        if stop > start:
            sections[title] = range(title + 1, stop)
    return sections


def _is_a_remark(sheet: Sheet, line: int) -> bool:
    """Return whether it is surely no holding whose amount is missing: it is prose, a stamp, or the name of a class."""
    cells = [cell for cell in sheet.rows[line][1] if not is_missing(cell)]
    texts = [cell for cell in cells if isinstance(cell, str) and not is_number(cell)]
    if any(says_account_entry(words_of(text)) for text in texts):
        return True
    if len(texts) < len(cells):
        return False
    text = " ".join(texts)
    if len(text) >= _LETTERS_OF_PROSE or _names_a_class(words_of(text)):
        return True
    return len(cells) == 1 and (_is_a_sentence(text) or _STAMP.search(text) is not None)


def _is_a_sentence(text: str) -> bool:
    """Return whether it ends as prose does. A company's name may end in a point too, but seldom after a small word."""
    words = text.split()
    if text.endswith("。"):
        return True
    return text.endswith((".", "…")) and sum(map(str.islower, words)) + words[-1].islower() >= _WORDS_OF_A_SENTENCE


def _names_a_class(words: str) -> bool:
    return says_cash(words) or bool(FAMILIES.of(words)) or any(kind.words.fullmatch(words) for kind in KINDS.values())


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
    return titles | _closing_summary(sheet)


def _closing_summary(sheet: Sheet) -> set[int]:
    """Return the last lines, if a blank row sets them apart and each has only a label and money under the counts."""
    counts = sheet.having("shares")
    if sheet.width < _LEAST_WIDTH_OVER_A_SUMMARY or not counts:
        return set()
    for line in range(sheet.height - 1, 0, -1):
        number, row = sheet.rows[line]
        name = sheet.names[line]
        is_money = _MONEY_SIGN.search(counts[0].texts[line]) and sum(not is_missing(cell) for cell in row) == 2
        if not is_money or " " not in name or sheet.knows(name) or symbol_of(name):
            break
        if sheet.rows[line - 1][0] < number - 1:
            return {last for last in range(line, sheet.height) if not is_cash(sheet, last)}
    return set()


def _may_be_an_asset(sheet: Sheet, name: str) -> bool:
    """Return whether a name looks like a ticker. In a table of only names and amounts, any one word does."""
    if not name or " " in name or _says_unheld(name):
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
