"""A line that is typed as a bond and has prices of its own: units of a bond fund, or the face of one bond."""

import re
from typing import Literal

from ..lexicon.words import vocabulary, words_of
from .described import describes_bond, describes_fund
from .sheet import Sheet

_FACE = vocabulary("face|par|nominale?|principal")
_TERM = vocabulary("kupon|cupon|cupom|cedola|zinssatz|laufzeit|vencimiento|vencimento|scadenza")
# A coupon and a maturity with no percent sign, as in T 2.5 05/31/24; or a word for one security.
_ONE_BOND = re.compile(r"\d\.\d{1,4} 20\d\d\b|\d \d\d?/\d\d|\b(debenture|treasury note)\b", re.IGNORECASE)
_CODE_OF_A_BOND = re.compile(r"XS\d{10}|(US)?912[0-9A-Z]{6,7}")  # International bonds, and the US Treasury's.


def is_named_a_fund(sheet: Sheet, line: int) -> bool:
    columns = {*sheet.describing_columns, *sheet.having("type")}
    return any(describes_fund(sheet.texts(column)[line]) for column in columns)


def _has_terms(sheet: Sheet, line: int) -> bool:
    foreign = [j for j in sheet.having("") if _TERM.fullmatch(words_of(sheet.headers[j]))]
    if any(sheet.texts(column)[line].strip("0.") for column in (*sheet.having("coupon", "maturity"), *foreign)):
        return True
    texts = [sheet.texts(column)[line] for column in sheet.describing_columns]
    return any(describes_bond(text) or _ONE_BOND.search(text) for text in texts)


def _looks_like_a_face(amount: float, name: str) -> bool:
    """A large round number. A smaller one will do if the name is a code, such as an ISIN."""
    least = 1_000 if any(map(str.isdigit, name)) else 10_000
    return amount % 100 == 0 and abs(amount) >= least


def fund_or_bond(sheet: Sheet, line: int, amount: float, header: str) -> Literal["fund", "bond", "either"]:
    """A statement files a bond fund under Bonds, so the type alone says nothing.

    A fund is known by its name. A bond is known by its terms, or by a count that looks like a face.
    """
    is_stated = _has_terms(sheet, line) or _FACE.search(words_of(header)) is not None
    is_face = _looks_like_a_face(amount, sheet.names[line])
    if _CODE_OF_A_BOND.fullmatch(sheet.names[line]):
        return "bond"
    if not is_named_a_fund(sheet, line):
        return "bond" if is_stated or is_face else "either"
    if is_face:
        return "bond" if is_stated else "either"  # A fund may issue bonds too.
    return "fund"
