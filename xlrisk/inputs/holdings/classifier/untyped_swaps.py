"""Lines that are bonds only for want of a Type, and that have the marks of swaps."""

import numpy as np

from ...base.decisions import Decision, doubt
from ...lexicon.column_words import FIXED_RATE, NAMES_A_SWAP, RATE_INDEXES
from ...lexicon.words import words_of
from ..amounts.held_amounts import Amounts
from ..table.distinct_cells import Bools, flags
from ..table.header import UNKNOWN
from ..table.identifiers import worded_texts
from .line_kinds import Kinds


def swaps_held_as_bonds(kinds: Kinds, amounts: Amounts) -> list[Decision]:
    """Return a warning of them. A swap and a bond have the same terms, so a table that names neither may be either."""
    sheet = kinds.sheet
    untyped = kinds.among("bond")
    if untyped.any():
        untyped &= ~flags(bool, [line.is_typed for line in kinds.lines])
    if not untyped.any():
        return []

    lines = np.zeros(sheet.height, bool)
    reasons = []
    for reason, marked in _marks(kinds, amounts).items():
        if (untyped & marked).any():
            lines |= untyped & marked
            reasons.append(reason)
    if not reasons:
        return []
    text = f"{sheet.places(lines)}: with no Type, the line is priced as a bond, but {reasons[0]}, as a swap would"
    remedy = "fill=type:swap, by which a positive amount receives fixed, or fill=type:bond"
    if not (lines | flags(bool, sheet.words("type"))).all():  # One filling would be wrong for the other lines.
        return [doubt("Position", f"{text}; write swap or bond under Type")]
    return [doubt("Position", text, remedy)]


def _marks(kinds: Kinds, amounts: Amounts) -> dict[str, Bools]:
    """Return the lines that have each mark of a swap, the surest mark first."""
    sheet = kinds.sheet
    is_quoted = sheet.filled("price") | sheet.filled("bond price") | sheet.filled("credit")
    unquoted = ~is_quoted & ~amounts.under(sheet, "face")
    marks = {}
    for column in sheet.under("asset", "name", "id", UNKNOWN):
        if NAMES_A_SWAP.search(" ".join(column.strings).lower()):  # One search of them all is quick.
            says_swap = flags(lambda text: NAMES_A_SWAP.search(words_of(text)), worded_texts(column))
            marks[f"it has such a word under {column.title}"] = says_swap
        if column.strings and unquoted.any():
            names_a_rate = flags(lambda text: RATE_INDEXES.of(words_of(text)), column.texts)
            marks[f"it has a floating rate under {column.title}"] = unquoted & names_a_rate
    if FIXED_RATE.search(words_of(sheet.title("coupon"))):
        marks[f"it has a {sheet.title('coupon')} and no Price"] = unquoted & sheet.filled("coupon")
    marks["it has a notional and no Price"] = unquoted & amounts.under(sheet, "notional")
    return marks
