"""The column that says long or short, if a table has one, and the sign that it gives each line."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ....engine.core.arrays import Floats
from ...cells.grid import label
from ...lexicon.column_words import SIDE_HEADER
from ...lexicon.side_words import (
    ALSO_CODES,
    HEADED_SIDES,
    KINDS_OF_ACCOUNT,
    PLACES,
    SIDE_OF_A_HOLDING,
    SIDES,
    SIGNS_OF_ANSWERS,
    SIGNS_OF_MARKS,
)
from ...lexicon.words import words_of
from ..table.distinct_cells import lines_where
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn

_SIGNS = {"long": 1.0, "short": -1.0}
_ROLES_THAT_MAY_HIDE_SIDES = (UNKNOWN, "type", "book", "amount")
_SIDE_OF_A_HOLDING = re.compile(SIDE_OF_A_HOLDING)


class SideColumn(NamedTuple):
    """A column of sides, or None. A line's sign is 0 for a blank, and NaN for a word that is no side."""

    column: SheetColumn | None
    signs: Floats


@lru_cache(maxsize=4096)
def sign_of(text: str) -> float:
    """Return 1 for long, -1 for short, 0 for a blank, and NaN for any other word."""
    words = words_of(text)
    if not words:
        return 0.0
    return _SIGNS.get(SIDES.of(words), np.nan)


@lru_cache(maxsize=4096)
def _sign_under_a_header(text: str) -> float:
    return _SIGNS.get(HEADED_SIDES.of(words_of(text)), np.nan)


def find_sides(sheet: Sheet) -> SideColumn:
    """Return the first column that is headed as sides. Failing that, any column of longs and shorts is one."""
    for column in dict.fromkeys([*sheet.having("side"), *sheet.columns]):
        if column is sheet.name_column:
            continue
        signs = _headed_signs(column) if column.role == "side" else _unheaded_signs(column)
        if signs is not None:
            return SideColumn(column, signs)
    return SideColumn(None, np.zeros(sheet.height))


def lists_trades(sheet: Sheet) -> bool:
    """Return whether the table's sides are buys and sells, and not longs and shorts."""
    column = find_sides(sheet).column
    if column is None:
        return False
    return not any(
        _SIDE_OF_A_HOLDING.match(words_of(text)) or abs(_sign_under_a_header(text)) == 1 for text in set(column.texts)
    )


def _headed_signs(column: SheetColumn) -> Floats | None:
    texts = column.texts
    marks = [label(cell).lower() for cell in column.cells]
    dash_is_a_blank = "-" in marks and "+" not in marks and not column.header.is_sign
    if dash_is_a_blank:
        signs = np.array([sign_of(text) for text in texts])
    else:
        signs = np.array([SIGNS_OF_MARKS.get(mark, sign_of(text)) for mark, text in zip(marks, texts, strict=True)])

    may_say_nothing = not any(texts) or column.header.mentions_type
    if may_say_nothing and not np.nan_to_num(signs).any():
        return None
    for line in lines_where(np.isnan(signs)):
        signs[line] = _sign_under_a_header(texts[line])
    return signs


def _unheaded_signs(column: SheetColumn) -> Floats | None:
    if column.header.asks_if_short:
        answers = [text.lower() for text in column.texts]
        if all(answer in SIGNS_OF_ANSWERS for answer in answers):
            return np.array([SIGNS_OF_ANSWERS[answer] for answer in answers])

    role = UNKNOWN if _holds_sides_after_all(column) else column.role
    if role not in _ROLES_THAT_MAY_HIDE_SIDES or not any(abs(sign_of(text)) == 1 for text in column.strings):
        return None
    signs = np.array([sign_of(text) for text in column.texts])
    has_longs = (signs > 0).any()
    if role == UNKNOWN and not has_longs and _are_places(column.texts):
        return None
    if role == UNKNOWN and not _are_sides_by_themselves(column):
        return None

    is_spelled = np.array([len(text) > 1 for text in column.texts])
    if np.isnan(signs).any():
        if role == "book" or not (signs[is_spelled] < 0).any():
            return None
        # Short among Cash and Margin marks the shorts. Sell among Buy and Split leaves the split to be refused.
        return signs if has_longs else np.nan_to_num(signs)
    # A lone letter may as well be a book or a class of shares.
    is_clear = is_spelled.any() or (role != "book" and signs.min() < 0 < signs.max())
    return signs if signs.any() and is_clear else None


def _are_sides_by_themselves(column: SheetColumn) -> bool:
    """Return whether a column with an unknown header shows by its cells that it has sides.

    Other words may stand beside both buys and sells, and one other may be a word for a long that is not known.
    """
    if SIDE_HEADER.search(words_of(column.header.text)):
        return True
    words = {words_of(text) for text in column.texts} - {""} - KINDS_OF_ACCOUNT
    sides = {word for word in words if abs(sign_of(word)) == 1}
    has_both = len(set(map(sign_of, sides))) == 2
    may_be_codes = sides <= ALSO_CODES
    if sides == words:
        return has_both or not may_be_codes
    return not may_be_codes and (has_both or len(words - sides) == 1)


def _holds_sides_after_all(column: SheetColumn) -> bool:
    """Return whether a column that was set aside, such as Trend, has nothing but sides."""
    if column.role != "aside" or not column.header.sides_it_may_hold:
        return False
    return all(words_of(text) in column.header.sides_it_may_hold for text in column.texts if text)


def _are_places(texts: list[str]) -> bool:
    """Return whether SH and SS are exchanges or countries here, as they are among such codes as SZ and HK."""
    codes = set(texts) - {""}
    return all(len(code) == 2 for code in codes) and any(PLACES.fullmatch(code.lower()) for code in codes)
