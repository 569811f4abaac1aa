"""A bond's coupon and maturity in its description, as in T 4 1/4 05/15/35 or APPLE INC 3.85% 05/04/2043."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ...lexicon import description_words as known
from ...lexicon.words import unaccented, words_of
from .date_phrases import LONGEST_DESCRIPTION, DatePhrase, Day, dates_in
from .identifiers import without_identifiers

_HIGHEST_COUPON = 20  # In percent. A larger number with no percent sign is something else.
_DECIMALS = 14  # So that 4.2 in percent gives the very number that 0.042 does.
_RATE = r"(?<![\d/.,$+])(?P<whole>\d\d?(?:[.,]\d{1,6})?|\.\d{1,6})(?:[ -](?P<above>\d\d?)/(?P<below>2|4|8|16|32))?"
_IN_PERCENT = re.compile(rf"{_RATE} ?%")
_BEFORE_DATE = re.compile(rf"(?<= ){_RATE},? (?:{known.BEFORE_A_MATURITY}:? )?$")
_AFTER_DATE = re.compile(rf" {_RATE}$")
_DUE = re.compile(rf"\b{known.BEFORE_A_MATURITY}[:.]? ?$")
_FRACTION = re.compile(r"\d[ -]\d\d?/(?:2|4|8|16|32)\b")
_FRACTION_SIGN = re.compile(" ?([¼½¾⅛⅜⅝⅞])")


class BondText(NamedTuple):
    """What a description says of a bond, if it is one.

    Attributes
    ----------
    coupon : As a decimal, or None if it has none that is clear.
    days : Each day that its maturity could be. There are none if it has no date, or has several.
    usual_order : The order of day, month and year that its form has, if the form has one.
    looks_like_a_bond : Its words and the place of its coupon are enough to show that it is one.
    """

    coupon: float | None
    days: tuple[Day, ...]
    usual_order: str
    looks_like_a_bond: bool


def _spelt_fraction(sign: re.Match[str]) -> str:
    return " " + unicodedata.normalize("NFKD", sign[1]).replace("⁄", "/")


def _rate(match: re.Match[str]) -> float:
    percent = float(match["whole"].replace(",", "."))
    if match["above"]:
        percent += int(match["above"]) / int(match["below"])
    return round(percent / 100, _DECIMALS)


def _maturity(text: str) -> DatePhrase | None:
    """Return the one date, or of several, the one that is said to be due."""
    dates = dates_in(text)
    if len(dates) > 1:
        dates = [date for date in dates if _DUE.search(text[: date.start])]
    return dates[0] if len(dates) == 1 else None


def _coupon_beside(text: str, date: DatePhrase) -> float | None:
    """Return a coupon that has no percent sign. It stands just before the date, or else ends the text after it."""
    match = _BEFORE_DATE.search(text[: date.start]) or _AFTER_DATE.match(text[date.end :])
    if match is None or _rate(match) > _HIGHEST_COUPON / 100:
        return None
    return _rate(match)


@lru_cache(maxsize=16384)
def bond_text_of(text: str) -> BondText | None:
    """Return what a text would say of a bond, or None if it has neither a coupon nor a maturity."""
    if " " not in text or len(text) > LONGEST_DESCRIPTION:
        return None
    capitals = without_identifiers(unaccented(_FRACTION_SIGN.sub(_spelt_fraction, text)).upper())
    words = words_of(capitals)
    if known.NO_BOND.search(words):
        return None
    date = _maturity(capitals)
    rest = capitals if date is None else f"{capitals[: date.start]} {capitals[date.end :]}"
    rates = set(map(_rate, _IN_PERCENT.finditer(rest)))

    is_bill = known.PAYS_NO_COUPON.search(words) or (date and rest.strip() == known.TICKER_OF_A_BILL)
    if is_bill:  # A rate beside a bill is its discount.
        coupon: float | None = 0.0
    elif rates:
        coupon = min(rates) if len(rates) == 1 else None
    else:
        coupon = _coupon_beside(capitals, date) if date else None

    if date is None:
        return None if coupon is None else BondText(coupon, (), "", looks_like_a_bond=False)
    is_spelt_as_a_coupon = is_bill or rates or _FRACTION.search(rest) or known.SAYS_BOND.search(words)
    looks_like_a_bond = coupon is not None and bool(is_spelt_as_a_coupon)
    is_american = date.opens_with_month and (known.US_ISSUER.search(words) or _is_vendors_form(capitals, date))
    return BondText(coupon, date.days, "mdy" if is_american else "", looks_like_a_bond)


def _is_vendors_form(text: str, date: DatePhrase) -> bool:
    """Return whether it is a ticker, a bare coupon and a date such as 05/15/35. There the month always comes first."""
    before = text[: date.start]
    is_short = re.fullmatch(r"\d\d/\d\d/\d\d", text[date.start : date.end])
    return bool(is_short and re.fullmatch(r"[A-Z]{1,6} (?:[\d.]+ (?:\d+/\d+ )?)?", before))
