"""Currencies and their pairs, as people and vendors write them."""

import re
from functools import lru_cache

from ..lexicon.currency_words import COMMODITIES, PAIR_ENDING, RARER_CURRENCIES
from ..lexicon.words import CURRENCIES

PENCE = "GBX"
CODES = frozenset(code.upper() for code in CURRENCIES | RARER_CURRENCIES | COMMODITIES) - {"RMB", PENCE}
_PAIR = re.compile(rf"([A-Z]{{3}})[ /._-]?([A-Z]{{3}}){PAIR_ENDING}?")


def currency_of(text: str) -> str | None:
    """Return the code in capitals, with GBX for pence, or None if the text is no currency."""
    if text == "GBp" or text.upper() == PENCE:
        return PENCE
    code = text.upper().replace("RMB", "CNY")
    return code if code in CODES else None


def major_unit(code: str) -> str:
    """Return the currency of which this may be a minor unit: GBP for GBX."""
    return code.replace(PENCE, "GBP")


@lru_cache(maxsize=4096)
def pair_of(text: str) -> tuple[str, str] | None:
    """EURUSD, EUR/USD, EURUSD=X and EURUSD Curncy are all ("EUR", "USD"): the price of the first in the second."""
    match = _PAIR.fullmatch(text.upper())
    if match is None or match[1] == match[2] or not {match[1], match[2]} <= CODES:
        return None
    return match[1], match[2]
