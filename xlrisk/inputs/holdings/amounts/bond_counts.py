"""Bonds that are counted one by one, beside a price for the face of one bond, such as 1,000 or 25."""

from dataclasses import replace

import numpy as np

from ...base.decisions import Decision, doubt
from ..table.sheet import Sheet
from .arithmetic import NEAR_THE_MARKET, agree, face_priced, may_be_bonds, numbers_under
from .held_amounts import Amounts, names_a_face

_FEWEST_BONDS = 10  # A Quantity that would be the face of fewer bonds than this is as likely to be a count of them.


def with_faces_of_counts(sheet: Sheet, amounts: Amounts) -> Amounts:
    """Return the amounts, with the face of each bond whose value, or a header such as Units, shows a count."""
    priced = [column for column in sheet.under("price", "bond price") if face_priced(column) not in (1, 100)]
    if not priced:
        return amounts
    face = face_priced(priced[0])
    counts = [column for column in sheet.under("shares", "position", "holding") if not names_a_face(column)]
    lines = may_be_bonds(sheet) & amounts.among(counts) & priced[0].filled
    values = numbers_under(sheet, "market value", "value")
    is_in_units = amounts.among(column for column in counts if column.header.mentions_units)
    is_shown = agree(values, amounts.values * priced[0].numbers, NEAR_THE_MARKET)
    is_count = lines & np.where(np.isnan(values), is_in_units, is_shown)
    may_be_count = (amounts.values % face != 0) | (np.abs(amounts.values) < _FEWEST_BONDS * face)
    is_unsure = lines & ~is_count & np.isnan(values) & may_be_count

    decisions = list(amounts.decisions)
    if is_count.any():
        decisions.append(Decision("Position", f"{sheet.places(is_count)} is a count of bonds of {face:,.0f} of face"))
    if is_unsure.any():
        text = f"the amount is taken for the face; if it counts bonds of {face:,.0f} each, multiply it by that"
        decisions.append(doubt("Position", f"{sheet.places(is_unsure)}: {text}"))
    faces = np.where(is_count, face * amounts.values, amounts.values)
    return replace(amounts, values=faces, decisions=tuple(decisions))
