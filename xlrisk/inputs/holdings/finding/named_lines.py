"""The entries of `fill=` that are for some lines only, such as `credit of Corporate:BBB`."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....engine.core.errors import BadInput
from ...lexicon.route_words import OF_SOME_LINES
from ..table.distinct_cells import Bools, flags
from ..table.header import NAME_ROLES
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .given_headers import meaning_of

_TERM_OF_NAME = re.compile(rf"(?i)(.+?) +(?:{OF_SOME_LINES}) +(.+)")


class NamedLines(NamedTuple):
    """The lines that a name stands for. It `is_own` if it names them, and is not only their Type or their group."""

    lines: Bools
    is_own: bool


def term_and_name(entry: str) -> tuple[str, str]:
    """Return the two parts of "coupon of X". The name is empty where all of it is a role, as "number of shares" is."""
    match = _TERM_OF_NAME.fullmatch(entry)
    if match is None:
        return entry, ""
    try:
        meaning_of(match[1], "fill")
    except BadInput:
        return entry, ""
    return match[1], match[2]


def _lines_with(name: str, columns: Sequence[SheetColumn], height: int) -> Bools:
    lines = np.zeros(height, bool)
    for column in columns:
        lines |= flags(lambda text: text.casefold() == name.casefold(), column.texts)
    return lines


def lines_named(name: str, *views: Sheet) -> NamedLines:
    """Return the lines that have this name, or else this Type, or else this word, in any view of one table."""
    names = [column for sheet in views for column in (*sheet.having(*NAME_ROLES), *sheet.under("id", "underlying"))]
    names += [sheet.name_column for sheet in views if sheet.name_column.field != "type"]
    types = [column for sheet in views for column in sheet.under("type")]
    words = [column for sheet in views for column in sheet.columns if not column.is_numeric]
    for columns in (names, types, words):
        lines = _lines_with(name, columns, views[0].height)
        if lines.any():
            break
    return NamedLines(lines, columns is names)
