"""Whether a swap pays or receives fixed. A positive swap receives it."""

import re
from functools import partial

import numpy as np

from ....engine.core.arrays import Floats
from ...base.decisions import ToComplete
from ...cells.grid import shown
from ...lexicon.side_words import LEGS, MAY_PAY_FIXED, ONE_LEG, SWAP_SIDES, SWAP_SIDES_BY_LETTER
from ...lexicon.words import words_of
from ...options.entries import option_text
from ..table.distinct_cells import Bools, each, flags, lines_where
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .side_column import find_sides

_SIGNS = {"pays": -1.0, "receives": 1.0}
_BOTH_LEGS = re.compile(f"({ONE_LEG}) ({ONE_LEG})")


def swap_sign(text: str) -> float:
    """Return 1 for words that say that a swap receives fixed, -1 if it pays fixed, and otherwise 0."""
    words = words_of(text)
    if legs := _BOTH_LEGS.fullmatch(words):
        first = swap_sign(legs[1])
        return first if first == swap_sign(legs[2]) else 0.0
    sign = _SIGNS.get(SWAP_SIDES.of(words), 0.0)
    return -sign if "float" in words else sign


def _swap_sign_under(column: SheetColumn, text: str) -> float:
    """Return also the sign of P and R under a side's header, of Fixed under Pay Leg, and of Pay under Floating Leg."""
    words = words_of(text)
    if words in LEGS:
        return swap_sign(f"{column.header.leg_verb} {words}")
    if column.field in ("pay receive", "side"):
        words = SWAP_SIDES_BY_LETTER.get(words, words)
    if column.header.is_of_floating_leg and "fix" not in words and "float" not in words:
        return -swap_sign(words)
    return swap_sign(words)


def swap_signs(sheet: Sheet) -> Floats:
    """Return 1 where some column says that a line receives fixed, -1 where it pays, NaN for both, and 0 for neither."""
    pays = np.zeros(sheet.height, bool)
    receives = np.zeros(sheet.height, bool)
    for column in sheet.under("pay receive", "side", "type", "position", UNKNOWN):
        read = partial(_swap_sign_under, column)
        if any(map(read, column.strings)):
            signs = np.array(each(read, column.texts))
            pays |= signs < 0
            receives |= signs > 0
    return np.where(pays & receives, np.nan, receives.astype(float) - pays)


def _may_pay(text: str) -> bool:
    return MAY_PAY_FIXED.search(words_of(text)) is not None


def _aliases_of_legs(column: SheetColumn, unclear: Bools, swaps: Bools) -> list[str]:
    """Return the remedy for unknown words, unless other lines have them too, as a stock may have Buy."""
    words = list(dict.fromkeys(column.texts[line] for line in lines_where(unclear)))
    is_shared = flags(set(words).__contains__, column.texts) & ~swaps
    if "" in words or len(words) > 2 or is_shared.any() or column.field not in ("side", "pay receive"):
        return []
    blanks = option_text("alias", *((word, "LEG") for word in words))
    example = option_text("alias", *((word, "pay") for word in words))
    return [ToComplete(f"{blanks}, with pay or receive for each LEG", example)]


def signed_swaps(sheet: Sheet, amounts: Floats, swaps: Bools) -> Floats:
    """Return the amounts, with a sign for each of the `swaps`. One that is only bought or sold is refused."""
    signs = swap_signs(sheet)
    sheet.refuse(swaps & np.isnan(signs), "is marked both as paying and as receiving fixed")

    sides = find_sides(sheet)
    for column in sheet.columns:
        if column.field == "pay receive" or (column is sides.column and column.field != "type"):
            needs_a_leg = flags(bool, column.texts) | ((amounts > 0) & (signs != 0).any())
        elif column is sides.column:
            needs_a_leg = np.abs(sides.signs) == 1
        elif any(map(_may_pay, column.strings)):  # Such as a description, which a positive Quantity would belie.
            needs_a_leg = flags(_may_pay, column.texts) & (amounts > 0)
        else:
            continue
        unclear = swaps & (signs == 0) & needs_a_leg
        if unclear.any():
            sheet.refuse(
                unclear,
                f"is a swap with {shown(column.texts[unclear.argmax()])} under {column.title}; write pay or "
                "receive, of the fixed leg, under Side, since systems differ on what buying a swap means",
                _aliases_of_legs(column, unclear, swaps),
            )

    sheet.refuse(swaps & (signs > 0) & (amounts < 0), "is negative, but receives fixed; mend its sign or its side")
    return np.where(swaps & (signs != 0), signs * np.abs(amounts), amounts)
