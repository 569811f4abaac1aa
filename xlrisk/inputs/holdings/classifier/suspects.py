"""What a line of a plain table looks like, if not a stock. This can refuse a line or warn of it, but prices none.

A plain table is one in which no line's kind needs pricing. Its lines are then held as stocks, where a mistake would be
silent. So this suspects more than the classifier concludes: a warrant is an option here, and so is an option's name in
any column that describes the line.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...lexicon.instrument_words import SUSPECT_TYPES
from ...lexicon.words import words_of
from ..table.distinct_cells import Bools, flags, lines_where
from ..table.identifiers import worded_texts
from ..table.sheet import Sheet
from .described import describes_bond, describes_fund, describes_option, describes_option_strategy
from .type_words import type_of, type_texts


class Suspect(NamedTuple):
    """What a line looks like.

    Attributes
    ----------
    kind : One of `SUSPECT_TYPES`; "dated" for something else with a maturity; or "strategy" for a name such as Covered
        Call, which may be a fund's or an option's.
    only_by_description : It is a bond by another column, and its own name may be its issuer's.
    """

    kind: str
    only_by_description: bool = False


def suspects(sheet: Sheet) -> dict[int, Suspect]:
    """Return each line that may be no stock, from the top down."""
    if not _has_any_clue(sheet):
        return {}
    typed = _suspect_types(sheet)
    has_option_term = _filled(sheet, "call put", "strike")
    has_coupon = _filled(sheet, "coupon")
    has_maturity = _filled(sheet, "maturity")
    has_any_term = has_option_term | has_coupon | has_maturity
    mentions_option = _described_as(sheet, describes_option)
    described_as_bond = _described_as(sheet, lambda text: describes_bond(text) and not describes_fund(text))
    named_as_future = flags(lambda name: name.startswith("/"), sheet.names)

    def is_option(line: int) -> bool:
        if has_option_term[line] or not mentions_option[line]:
            return bool(has_option_term[line])
        texts = [column.texts[line] for column in sheet.describing_columns]
        return has_any_term[line] or not all(map(describes_option_strategy, filter(describes_option, texts)))

    def suspect(line: int) -> Suspect | None:
        if typed[line] in ("", "future") and is_option(line):
            return Suspect("option")
        if typed[line]:
            return Suspect(typed[line])
        if described_as_bond[line] and not describes_bond(sheet.names[line]):
            return Suspect("bond", only_by_description=True)
        if named_as_future[line]:
            return Suspect("future")
        if has_maturity[line]:
            return Suspect("bond" if has_coupon[line] else "dated")
        return Suspect("strategy") if mentions_option[line] else None

    has_a_clue = flags(bool, typed) | has_any_term | mentions_option | described_as_bond | named_as_future
    by_line = {line: suspect(line) for line in lines_where(has_a_clue)}
    return {line: kind for line, kind in by_line.items() if kind}


def _has_any_clue(sheet: Sheet) -> bool:
    """Return False for the usual plain table, which has no column of terms, and no name that describes a trade."""
    if sheet.having("type", "call put", "strike", "coupon", "maturity"):
        return True
    texts = {text for column in sheet.describing_columns for text in worded_texts(column)}
    is_described = any(describes_option(text) or describes_bond(text) for text in texts)
    return is_described or any(name.startswith("/") for name in sheet.names)


def _suspect_types(sheet: Sheet) -> list[str]:
    """Return the earliest of `SUSPECT_TYPES` that each line has in any column of types, or an empty string."""
    kinds = [""] * sheet.height
    texts_by_column = [type_texts(sheet, column) for column in sheet.having("type", "call put")]
    if not texts_by_column:
        return kinds
    kind_of_texts = {}
    for line, texts in enumerate(zip(*texts_by_column, strict=True)):
        if texts not in kind_of_texts:
            claimed = {SUSPECT_TYPES.of(words_of(text)) for text in texts}
            claimed |= {"future"} & set(map(type_of, texts))
            kind_of_texts[texts] = next((kind for kind in SUSPECT_TYPES if kind in claimed), "")
        kinds[line] = kind_of_texts[texts]
    return kinds


def _filled(sheet: Sheet, *roles: str) -> Bools:
    lines = np.zeros(sheet.height, bool)
    for column in sheet.having(*roles):
        lines |= flags(lambda text: text.strip("0."), column.texts)
    return lines


def _described_as(sheet: Sheet, test: Callable[[str], bool]) -> Bools:
    lines = np.zeros(sheet.height, bool)
    for column in sheet.describing_columns:
        lines |= flags(test, worded_texts(column))
    return lines
