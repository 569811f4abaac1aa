"""A line that is typed as a bond and has prices of its own: units of a bond fund, or the face of one bond."""

import re
from typing import Literal

from ...lexicon.instrument_words import CODE_OF_A_BOND, ONE_BOND
from ..table.header import UNKNOWN, Header
from ..table.sheet import Sheet
from .described import describes_bond, describes_fund

# A coupon and a maturity with no percent sign, as in T 2.5 05/31/24; or a word for one security.
_ONE_BOND = re.compile(rf"\d\.\d{{1,4}} 20\d\d\b|\d \d\d?/\d\d|\b{ONE_BOND}\b", re.IGNORECASE)
_CODE_OF_A_BOND = re.compile(CODE_OF_A_BOND)
# A face is a large round number. A smaller one will do if the name is a code, such as an ISIN.
_ROUND_FACE = 100
_LEAST_FACE = 10_000
_LEAST_FACE_OF_A_CODE = 1_000
_SAME_VALUE = 0.02  # A price and a value may be a few hours apart.


def is_named_a_fund(sheet: Sheet, line: int) -> bool:
    return any(describes_fund(column.texts[line]) for column in (*sheet.describing_columns, *sheet.having("type")))


def fund_or_bond(sheet: Sheet, line: int, amount: float, header: Header) -> Literal["fund", "bond", "either"]:
    """Return which it is. A statement files a bond fund under Bonds, so the type alone says nothing.

    A fund is known by its name. A bond is known by its terms, or by a count that looks like a face.
    """
    name = sheet.names[line]
    if _CODE_OF_A_BOND.fullmatch(name):
        return "bond"
    if _is_worth_its_units(sheet, line, amount):
        return "fund"
    is_stated = _has_bond_terms(sheet, line) or header.may_be_a_face
    least_face = _LEAST_FACE_OF_A_CODE if any(map(str.isdigit, name)) else _LEAST_FACE
    looks_like_a_face = amount % _ROUND_FACE == 0 and abs(amount) >= least_face
    if not is_named_a_fund(sheet, line):
        return "bond" if is_stated or looks_like_a_face else "either"
    if looks_like_a_face:
        return "bond" if is_stated else "either"  # A fund may issue bonds too.
    return "fund"


def holds_units(sheet: Sheet, line: int) -> bool:
    """Return whether a line that is typed as a bond is surely units of a fund, which has prices and no terms."""
    if not sheet.knows(sheet.assets[line]) or any(column.filled[line] for column in sheet.under("face", "maturity")):
        return False
    if _has_bond_terms(sheet, line):
        return False
    columns = [column for column in sheet.under("shares", "position", "holding") if column.filled[line]]
    return bool(columns) and fund_or_bond(sheet, line, float(columns[0].numbers[line]), columns[0].header) == "fund"


def _is_worth_its_units(sheet: Sheet, line: int, amount: float) -> bool:
    """Return whether its stated value is its count times its price, as that of a bond's face is not."""
    if _has_bond_terms(sheet, line):  # Some brokers count bonds in hundreds.
        return False
    worths = [abs(amount * column.numbers[line]) for column in sheet.having("price")]
    values = [abs(column.numbers[line]) for column in sheet.having("market value", "value")]
    return any(abs(worth - value) < _SAME_VALUE * value for worth in worths for value in values)


def _has_bond_terms(sheet: Sheet, line: int) -> bool:
    unread = [column for column in sheet.having(UNKNOWN) if column.header.is_unread_bond_term]
    if any(column.texts[line].strip("0.") for column in (*sheet.having("coupon", "maturity"), *unread)):
        return True
    texts = [column.texts[line] for column in sheet.describing_columns]
    return any(describes_bond(text) or _ONE_BOND.search(text) for text in texts)
