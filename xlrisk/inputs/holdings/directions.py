"""The sign of each trade: long or short, and for a swap, whether it pays or receives fixed."""

from functools import partial

import numpy as np

from ...engine.core.arrays import Floats
from ..base.decisions import Decision, doubt
from ..cells.grid import shown
from ..lexicon.words import vocabulary, words_of
from .sides import side_signs, with_sides
from .trade_sheet import Bools, TradeSheet, each, flags
from .type_words import swap_sign

_MAY_PAY = vocabulary(r"(pay|pays|payer|paying)(?! float)|rec\w* float\w*")


def _may_pay(text: str) -> bool:
    return _MAY_PAY.search(words_of(text)) is not None


def _swap_sign(header: str, says_side: bool, text: str) -> float:
    """Also of P and R under a side's header, of Fixed under Pay Leg, and of Pay under Floating Leg."""
    words = words_of(text)
    if words in ("fixed", "fix", "float", "floating"):
        return swap_sign(f"{header.removesuffix(' leg')} {words}")
    if says_side:
        words = {"p": "pay", "r": "receive"}.get(words, words)
    of_floating_leg = "float" in header and "fix" not in words and "float" not in words
    return -swap_sign(words) if of_floating_leg else swap_sign(words)


def swap_signs(sheet: TradeSheet) -> Floats:
    """1 where some column says that a line receives fixed, -1 where it pays, NaN for both, and 0 for neither."""
    pays, receives = np.zeros((2, len(sheet.rows)), bool)
    for column in sheet.under("pay receive", "side", "type", "position", ""):
        says_side = sheet.fields[column] in ("pay receive", "side")
        read = partial(_swap_sign, words_of(sheet.headers[column]), says_side)
        if any(map(read, sheet.strings(column))):
            signs = np.array(each(read, sheet.texts(column)))
            pays, receives = pays | (signs < 0), receives | (signs > 0)
    return np.where(pays & receives, np.nan, receives.astype(float) - pays)


def _signed_swaps(sheet: TradeSheet, amounts: Floats, swaps: Bools) -> Floats:
    signs = swap_signs(sheet)
    sheet.refuse(swaps & np.isnan(signs), "is marked both as paying and as receiving fixed")
    column, sides = side_signs(sheet)
    for j in range(sheet.width):
        if sheet.fields[j] == "pay receive" or (j == column and sheet.fields[j] != "type"):
            says_side = flags(bool, sheet.texts(j)) | ((amounts > 0) & (signs != 0).any())
        elif j == column:
            says_side = np.abs(sides) == 1
        elif any(map(_may_pay, sheet.strings(j))):  # Such as a description, which a positive Quantity would belie.
            says_side = flags(_may_pay, sheet.texts(j)) & (amounts > 0)
        else:
            continue
        if (unclear := swaps & (signs == 0) & says_side).any():
            sheet.refuse(
                unclear,
                f"is a swap with {shown(sheet.texts(j)[unclear.argmax()])} under {sheet.called(j)}; write pay or "
                "receive, of the fixed leg, under Side, since systems differ on what buying a swap means",
            )
    sheet.refuse(swaps & (signs > 0) & (amounts < 0), "is negative, but receives fixed; mend its sign or its side")
    return np.where(swaps & (signs != 0), signs * np.abs(amounts), amounts)


def with_directions(sheet: TradeSheet, amounts: Floats, swaps: Bools) -> tuple[Floats, list[Decision]]:
    """The amounts with their signs. A positive swap receives fixed."""
    signed, others = amounts.copy(), sheet
    if swaps.any():
        signed, others = _signed_swaps(sheet, amounts, swaps), sheet.without(set(np.flatnonzero(swaps).tolist()))
    if swaps.all():
        return signed, []
    signed[~swaps], column = with_sides(others, amounts[~swaps])
    if column is None:
        return signed, []
    guessed = not sheet.roles[column] and (signed != amounts)[~swaps].any()
    return signed, [(doubt if guessed else Decision)("Position", f"the signs are those of {sheet.called(column)}")]
