"""The unit that ends a trade header, as in Maturity (months). It is heeded or refused, and never passed over."""

import re
from functools import lru_cache

from ..lexicon.words import without_currency, words_of

_UNITS = {
    "basis points": "bps?|basis points?",
    "years": "years|yrs",
    "months": "months|mths|mos",
    "days": "((business|calendar|trading) )?days",
    "weeks": "weeks|wks",
    "quarters": "quarters",
    "hundredths": "cents|pence",
    "fractions": "32nds|64ths|ticks|pips|per mille",
    "another size": "per (contract|lot|1 ?000)",
    "multiples": "x ?1 ?000|000s?|thousands?|millions?|billions?|mm|mn|mio|mln|mil|bn|lakhs?|crores?",
}
# Too short to be a unit, unless they stand in brackets.
_IN_BRACKETS = {"y": "years", "yr": "years", "year": "years", "mo": "months", "month": "months", "d": "days"}
_IN_BRACKETS |= {"day": "days", "w": "weeks", "m": "months or millions", "k": "multiples", "p": "hundredths"}
_ENDINGS = {unit: re.compile(rf"(.+?) (?:in )?(?:{words})") for unit, words in _UNITS.items()}
_BRACKETS = re.compile(r"(.+?)[(\[]\s*(?:in )?(\w+)\s*[)\]]\s*")


@lru_cache(maxsize=1024)
def split_unit(header: str) -> tuple[str, str]:
    """The header without its unit, and the unit, which is empty if it has none."""
    if (match := _BRACKETS.fullmatch(header)) and match[2].lower() in _IN_BRACKETS:
        return match[1], _IN_BRACKETS[match[2].lower()]
    words = without_currency(words_of(header))
    for unit, ending in _ENDINGS.items():
        if match := ending.fullmatch(words):
            return match[1], unit
    return header, ""


def unit_of(header: str) -> str:
    return split_unit(header)[1]
