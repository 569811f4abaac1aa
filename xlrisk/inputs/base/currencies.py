"""Currencies and their pairs, as people and vendors write them."""

import re
from functools import lru_cache

from ..lexicon.words import CURRENCIES

PENCE = "GBX"
_MORE = "try php clp cop pen ars ron bgn isk uah kzt qar kwd bhd omr egp ngn kes pkr vnd mad xau xag btc eth"
CODES = frozenset(code.upper() for code in (*CURRENCIES, *_MORE.split())) - {"RMB", PENCE}
COMMODITIES = ("XAU", "XAG", "BTC", "ETH")  # Quoted as currencies are, but held as stocks are.
_PAIR = re.compile(r"([A-Z]{3})[ /._-]?([A-Z]{3})(?:=X|=R?|(?: [A-Z]{3,4})? CURNCY| SPOT)?")


def currency_of(text: str) -> str | None:
    """The code in capitals, with GBX for pence. None if the text is no currency."""
    if text == "GBp" or text.upper() == PENCE:
        return PENCE
    code = text.upper().replace("RMB", "CNY")
    return code if code in CODES else None


@lru_cache(maxsize=4096)
def pair_of(text: str) -> tuple[str, str] | None:
    """EURUSD, EUR/USD, EURUSD=X and EURUSD Curncy are all ("EUR", "USD"): the price of the first in the second."""
    match = _PAIR.fullmatch(text.upper())
    if match is None or match[1] == match[2] or not {match[1], match[2]} <= CODES:
        return None
    return match[1], match[2]
