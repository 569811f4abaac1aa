"""A bond's yield to maturity. It stands in for a Price, and beside one it is only a check."""

import numpy as np

from ....engine.core.arrays import Floats
from ....engine.core.errors import BadInput
from ...base.decisions import Decision, doubt
from ...lexicon.route_words import A_YIELD, ANOTHER_YIELD
from ..columns.advice import with_roles
from ..kinds.terms import COUPON, YIELD, YTM
from ..table.distinct_cells import Bools
from ..table.header import Evidence
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .rates import LARGEST_DECIMAL_RATE, read_rates

_LARGEST_PERCENT = 100  # A vendor prints more only for a bond in default, or for one that is about to mature.
_LOWEST_YIELD = -0.2
_HIGHEST_LIKELY_YIELD = 0.5  # Even where inflation is high, few bonds that still pay yield more.
_HIGHEST_COUPON_AT_NO_YIELD = 0.01  # Beside a higher coupon, a yield of 0 is likelier a vendor's blank.
_OUT_OF_SCALE = 4  # Yields that are so many times the coupons, or so small a part of them, may be in another unit.


def yield_columns(sheet: Sheet) -> list[SheetColumn]:
    """Return the columns of yields to maturity. A bare Yield may be any other, unless an option has named it."""
    named = [column for column in sheet.under(YIELD.column) if column.evidence in (Evidence.GIVEN, Evidence.FILLED)]
    return sheet.under(YTM.column) or [column for column in named if _may_be_to_maturity(column)]


def _may_be_to_maturity(column: SheetColumn) -> bool:
    return ANOTHER_YIELD.search(column.header.words) is None


def yield_remedy(sheet: Sheet, columns: list[SheetColumn]) -> str:
    """Return the option that reads one of these columns as the yield to maturity, if just one may be that."""
    yields = [column for column in columns if A_YIELD.search(column.header.words) and _may_be_to_maturity(column)]
    if len(yields) != 1 or yields[0].field == YTM.column:
        return ""
    return f"{with_roles(sheet, [(yields[0], YTM.column)])}, if that is today's yield to maturity, or give a Price"


def _may_be_in_another_unit(sheet: Sheet, column: SheetColumn, yields: Floats, coupons: Floats) -> bool:
    """Return whether small yields are far from their coupons, and only one of the two columns is taken for percent."""
    largest = np.nanmax(np.abs(column.numbers), initial=0)
    if largest > 1 or column.header.says_percent or any("%" in text for text in column.strings):
        return False
    coupons_in_percent = any((other.numbers > LARGEST_DECIMAL_RATE).any() for other in sheet.under(COUPON.column))
    is_near = 1 / _OUT_OF_SCALE < np.median(np.abs(yields) / coupons) < _OUT_OF_SCALE
    return not is_near and coupons_in_percent != (largest > LARGEST_DECIMAL_RATE)


def read_yields(sheet: Sheet, lines: Bools, unpriced: Bools, coupons: Floats, decisions: list[Decision]) -> Floats:
    """Return the yields as decimals. Only one that stands in for a Price can be refused."""
    yields = np.full(sheet.height, np.nan)
    columns = yield_columns(sheet)
    if not columns:
        return yields
    field = columns[0].field
    needed = lines & unpriced & sheet.filled(field)
    checked = lines & sheet.filled(field) & (np.abs(columns[0].numbers) <= _LARGEST_PERCENT)
    try:
        yields = read_rates(sheet, field, needed | checked, decisions if needed.any() else [])
    except BadInput:
        if needed.any():
            raise
    sheet.refuse(needed & (yields < _LOWEST_YIELD), f"has a {columns[0].title} that is too low for a yield")
    is_high = needed & (yields > _HIGHEST_LIKELY_YIELD)
    if is_high.any():
        text = f"{columns[0].title} is as high as {100 * yields[is_high].max():.4g}%; check that it is no price"
        decisions.append(doubt("Position", f"{sheet.places(is_high)}: {text}"))
    paying = needed & (coupons > 0)
    if paying.any() and _may_be_in_another_unit(sheet, columns[0], yields[paying], coupons[paying]):
        text = f"{columns[0].title} is taken for {100 * yields[paying][0]:.4g}%, which is far from the coupon"
        decisions.append(doubt("Position", f"{sheet.places(paying)}: {text}; if it is not, write it as 4.5%"))
    elif needed.any() and not columns[0].strings and (np.abs(columns[0].numbers[needed]) <= LARGEST_DECIMAL_RATE).all():
        text = f"{columns[0].title} is taken for {100 * yields[needed][0]:.4g}%"
        decisions.append(Decision("Position", f"{sheet.place(int(needed.argmax()))}: {text}"))

    zeros = lines & unpriced & (columns[0].numbers == 0)
    is_meant = zeros & (coupons > 0) & (coupons <= _HIGHEST_COUPON_AT_NO_YIELD)
    for flagged, reading in ((is_meant, "a yield of 0%"), (zeros & ~is_meant, "a blank, and the curve is used")):
        if flagged.any():
            text = f"0 under {columns[0].title} is taken for {reading}; if it is not, give a Price"
            decisions.append(doubt("Position", f"{sheet.places(flagged)}: {text}"))
    yields = np.where(is_meant, 0.0, yields)
    return np.where(yields < _LOWEST_YIELD, np.nan, yields)
