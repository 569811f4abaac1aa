"""A bond's call, which is not priced. It matters only if the issuer is likely to use it, and well before maturity."""

import numpy as np

from ....engine.core.arrays import Floats
from ...base.decisions import Decision, doubt, listed
from ...lexicon.column_words import MAKE_WHOLE, NO
from ...lexicon.words import words_of
from ..table.distinct_cells import Bools, flags
from ..table.sheet_column import SheetColumn
from .account import ColumnUses
from .advice import as_labels, effect_of
from .by_header import topic_of
from .cell_evidence import dates_in

_PAR = 100.0
_NEAR = 3.0  # Points below the call price. A fall in yields of half a percent brings a ten-year bond there.
_HALF_A_YEAR = 184  # In days. A par call is commonly up to six months before maturity, and changes little.
_LARGEST_SHARE_OF_FACE = 2  # A call price up to this is written as a share of face, as 101% is.


def calls_left_out(uses: ColumnUses, maturities: Floats, prices: Floats) -> list[Decision]:
    """Return a warning of the bonds that may well be called, or else a note that their calls are left out.

    A bond with no price may be near its call price, and a call with no date that can be read may be early.
    """
    date_columns = _under(uses, "call date")
    price_columns = _under(uses, "call price")
    flag_columns = _under(uses, "callable")
    columns = [*date_columns, *price_columns, *flag_columns]
    if not columns:
        return []
    sheet = uses.sheet

    is_callable = np.zeros(sheet.height, bool)
    for column in columns:
        is_callable |= column.filled & ~_say_no(column)
    is_callable &= uses.bonds
    if not is_callable.any():
        return []

    first_calls = np.full(sheet.height, np.nan)
    for column in date_columns:
        first_calls = np.fmin(first_calls, dates_in(sheet, column))
    call_prices = np.full(sheet.height, np.nan)
    for column in price_columns:
        call_prices = np.fmin(call_prices, np.where(column.numbers > 0, column.numbers, np.nan))
    call_prices = np.where(call_prices <= _LARGEST_SHARE_OF_FACE, _PAR * call_prices, call_prices)
    call_prices = np.nan_to_num(call_prices, nan=_PAR)

    is_late = maturities - first_calls <= _HALF_A_YEAR
    is_far_below = prices < call_prices - _NEAR
    likely = is_callable & ~is_late & ~is_far_below
    left_out = f"the call under {listed([column.title for column in columns])} is left out"
    if not likely.any():
        reason = "it is within six months of maturity, or the bond is well below its call price"
        return [Decision("Position", f"{sheet.places(is_callable)}: {left_out}, as {reason}")]
    text = f"{sheet.places(likely)}: {left_out}, and the bond is priced to its maturity, though it may well be called"
    remedy = f"{as_labels(sheet, *columns)}, to accept that"
    return [doubt("Position", text, remedy, effect_of(likely))]


def _under(uses: ColumnUses, topic: str) -> list[SheetColumn]:
    return [column for column in uses.spare if topic_of(column.header.text) == topic and column.filled.any()]


def _say_no(column: SheetColumn) -> Bools:
    """Return the lines that have no call, or one that makes the holder whole, and so costs nothing."""
    return flags(lambda text: words_of(text) in NO or MAKE_WHOLE.fullmatch(words_of(text)), column.texts)
