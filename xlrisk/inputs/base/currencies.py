"""Currencies, their minor units and their pairs, as people and vendors write them."""

import re
from collections.abc import Sequence
from functools import lru_cache

from ..lexicon import currency_words as known
from ..lexicon.words import CURRENCIES, meaning_by_word, words_of

PENCE = "GBX"
_MAJORS = frozenset(code.upper() for code in CURRENCIES) - {"RMB", PENCE}
# These are currencies however they are written. The rest of ISO 4217 count only where nothing else could be meant.
CODES = _MAJORS | {code.upper() for code in known.RARER_CURRENCIES | known.COMMODITIES}
_EVERY_CODE = CODES | known.OTHER_CURRENCIES
_DIVIDED = _EVERY_CODE - known.UNDIVIDED - known.COMMODITIES
_MAJOR_BY_MINOR = meaning_by_word(known.MINOR_UNITS)
_CODE_BY_NAME = meaning_by_word(known.CURRENCY_NAMES)
_PAIR = re.compile(rf"([A-Z]{{3}})([ /._-]?)([A-Z]{{3}})({known.PAIR_ENDING})?")
_THREE_LETTERS = re.compile(r"(?<![A-Za-z])[A-Z]{2}[A-Za-z](?![A-Za-z])")
# As in Value (pence), or Value in euros.
_UNIT = re.compile(rf"[(\[（［](?:(?:{known.IN_CURRENCY}) )?([^()\[\]]+)[)\]）］]|\b(?:{known.IN_CURRENCY}) ([\w ]+)$")
_SIGN = re.compile(r"[A-Z]{0,2}[$¥]|[^\w\s]")


def minor_unit(major: str) -> str:
    """Return our code for a currency's minor unit: GBX for pence, and otherwise its own with a small last letter."""
    return PENCE if major == "GBP" else major[:2] + major[2].lower()


def currency_of(text: str) -> str | None:
    """Return the code of a currency or of a minor unit, or None. A rare code counts only in capitals."""
    capitals = text.upper()
    has_small_last_letter = text != capitals and text[:2] == capitals[:2]
    if has_small_last_letter and capitals in _DIVIDED:
        return minor_unit(capitals)
    if capitals in (PENCE, "RMB"):
        return capitals.replace("RMB", "CNY")
    major = _MAJOR_BY_MINOR.get(text) or (has_small_last_letter and _MAJOR_BY_MINOR.get(capitals))
    if major:
        return minor_unit(major)
    if capitals in CODES or text in known.OTHER_CURRENCIES:
        return capitals
    return None


@lru_cache(maxsize=4096)
def stated_currency(text: str) -> str | None:
    """Return the currency in a cell that can hold nothing else. It may be any code, a sign, or a name."""
    code = currency_of(text) or currency_of(text.upper())
    return code or known.CURRENCY_SIGNS.get(text.upper()) or _CODE_BY_NAME.get(words_of(text))


def currency_in_header(text: str) -> str | None:
    """Return the currency that a header or a name such as "Value (DZD)" or "Cash €" has, or None."""
    written = _THREE_LETTERS.findall(text)
    for word in words_of(text).split():
        if word in CURRENCIES:
            return currency_of(next((letters for letters in written if letters.lower() == word), word))
    if "GBp" in text:
        return PENCE
    for letters in written:
        if letters != text and letters not in known.ALSO_NAMES | known.COMMODITIES and currency_of(letters):
            return currency_of(letters)
    if (unit := _UNIT.search(text)) and (code := _CODE_BY_NAME.get(words_of(unit[1] or unit[2]))):
        return code
    return next(filter(None, map(known.CURRENCY_SIGNS.get, _SIGN.findall(text))), None)


def curve_currencies(words: Sequence[str], says_curve: bool) -> list[str]:
    """Return the words of a curve's name that are currencies. A rare code counts only alone, as the first word."""
    codes = [word for word in words if word.upper() in CODES]
    if codes or not words:
        return codes
    first = words[0].upper()
    if first in known.OTHER_CURRENCIES and (says_curve or first not in known.ALSO_NAMES):
        return [words[0]]
    return []


def is_minor(code: str) -> bool:
    return code == PENCE or (code[2:].islower() and code[:2].isupper() and code.upper() in _DIVIDED)


def major_unit(code: str) -> str:
    """Return the currency of which this may be a minor unit: GBP for GBX."""
    if not is_minor(code):
        return code
    return "GBP" if code == PENCE else code.upper()


def units_in_major(code: str) -> int:
    """Return how many of this unit make one of its currency: 100 for pence, 1,000 for fils, and 1 for pounds."""
    if not is_minor(code):
        return 1
    return 1000 if major_unit(code) in known.IN_THOUSANDTHS else 100


@lru_cache(maxsize=4096)
def pair_of(text: str) -> tuple[str, str] | None:
    """EURUSD, EUR/USD, EURUSD=X and EURUSD Curncy are all ("EUR", "USD"): the price of the first in the second.

    A rare currency is quoted against a major one, and usually second. So AMD-USD and MNTUSD stay tickers.
    """
    match = _PAIR.fullmatch(text.upper())
    if match is None:
        return None
    first, joint, second, ending = match.groups()
    if first == second or not {first, second} <= _EVERY_CODE:
        return None
    if {first, second} <= CODES or first in _MAJORS:
        return first, second
    is_marked_as_pair = bool(ending) or joint == "/"
    if is_marked_as_pair or (second in _MAJORS and not joint and first not in known.ALSO_NAMES):
        return first, second
    return None
