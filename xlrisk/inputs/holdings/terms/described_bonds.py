"""The coupon and the maturity that a bond takes from its description, where no column has them."""

from typing import NamedTuple

import numpy as np

from ....engine.core.arrays import Floats
from ...cells.dates import spelled
from ...lexicon.description_words import CALLED_AT_NO_LOSS, NOT_FIXED, PAYS_NO_COUPON
from ...lexicon.words import words_of
from ..classifier.line_texts import bond_texts
from ..classifier.type_words import described_out_of_scope
from ..faults import for_every_line
from ..table.bond_text import BondText
from ..table.distinct_cells import Bools, lines_where
from ..table.identifiers import without_identifiers
from ..table.sheet import Sheet
from .date_orders import by_order, order_of_table, order_shown

_DISAGREE = "has two descriptions of a bond that disagree; correct one, or clear it"
_SAME_COUPON = 1e-4  # A description may cut 4.125 to 4.12.


class BondTerms(NamedTuple):
    """What the descriptions give, with NaN for each line that needs nothing or is given nothing."""

    maturities: Floats
    coupons: Floats


def _require_fixed(sheet: Sheet, line: int, texts: list[str]) -> None:
    """Refuse a bond whose rate is only today's, or whose date may not be the day on which all of it is repaid."""
    for text in map(without_identifiers, texts):
        words = CALLED_AT_NO_LOSS.sub("", words_of(text))
        other = described_out_of_scope(text, "bond") or NOT_FIXED.of(words)
        if other:
            raise sheet.refusal(line, f"is {other}, by its description, which xlrisk does not price")


def _coupon(sheet: Sheet, line: int, described: list[BondText]) -> float:
    coupons = [terms.coupon for terms in described if terms.coupon is not None]
    if not coupons:
        return np.nan
    if max(coupons) - min(coupons) > _SAME_COUPON:
        raise sheet.refusal(line, _DISAGREE)
    return max(coupons, key=lambda coupon: len(str(coupon)))


def _maturity(sheet: Sheet, line: int, described: list[BondText], shown: str, given: str) -> float:
    dated = [terms for terms in described if terms.days]
    if not dated:
        return np.nan
    common = set.intersection(*({day.serial for day in terms.days} for terms in dated))
    if not common:
        raise sheet.refusal(line, _DISAGREE)
    days = [day for day in dated[0].days if day.serial in common]
    days = by_order(days, (shown, dated[0].usual_order, given))
    if len({day.serial for day in days}) > 1:
        problem = f"has a description whose maturity could be {' or '.join(spelled(day.serial) for day in days)}"
        raise sheet.refusal(line, problem, [f"dates={day.order}" for day in days])
    return days[0].serial


def is_typed_as_a_bill(sheet: Sheet, line: int) -> bool:
    return any(PAYS_NO_COUPON.search(words_of(column.texts[line])) for column in sheet.under("type"))


def _blank(sheet: Sheet, field: str) -> Bools:
    return np.array([not text for text in sheet.words(field)], bool)


def bond_terms(sheet: Sheet, bonds: Bools) -> BondTerms:
    """Return the terms in the descriptions of the `bonds` that lack a Maturity or a Coupon."""
    maturities = np.full(sheet.height, np.nan)
    coupons = np.full(sheet.height, np.nan)
    if not bonds.any():
        return BondTerms(maturities, coupons)
    lacks_maturity = bonds & ~sheet.filled("maturity")
    lacks_coupon = bonds & ~sheet.filled("coupon")
    if lacks_coupon.any():
        lacks_coupon &= _blank(sheet, "coupon")
    texts = bond_texts(sheet, lacks_maturity | lacks_coupon)
    shown = order_shown({day.order for day in terms.days} for of_line in texts.values() for _, terms in of_line)

    given = order_of_table(sheet) if texts else ""

    def read(line: int) -> None:
        of_line = texts.get(line, [])
        described = [terms for _, terms in of_line]
        if of_line:
            names = [column.texts[line] for column in sheet.asset_columns if " " in column.texts[line]]
            _require_fixed(sheet, line, [*names, *(text for text, _ in of_line)])
        if lacks_maturity[line]:
            maturities[line] = _maturity(sheet, line, described, shown, given)
        if lacks_coupon[line]:
            coupons[line] = 0.0 if is_typed_as_a_bill(sheet, line) else _coupon(sheet, line, described)

    for_every_line(read, lines_where(lacks_maturity | lacks_coupon))
    return BondTerms(maturities, coupons)
