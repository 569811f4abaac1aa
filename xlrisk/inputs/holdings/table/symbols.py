"""Option symbols, as exchanges and brokers write them."""

import datetime
import re
from functools import lru_cache
from typing import NamedTuple

from ...cells.dates import to_serial
from ...lexicon.instrument_words import MONTHS_IN_SYMBOLS, RIGHT_IN_SYMBOLS

# A digit after a stock's ticker marks an adjusted contract, which is not for 100 shares, and so is not read.
_ROOT = r"(?P<root>/[A-Z0-9]+?|[A-Z]+(?:[./][A-Z])?)"
_STRIKE = r"(?P<strike>\d+(?:\.\d+)?)"
_RIGHT = f"(?P<right>{RIGHT_IN_SYMBOLS})"
_FORMS = (
    re.compile(rf"(?:[-+.]|O:)?{_ROOT} ?(?P<year>\d\d)(?P<month>\d\d)(?P<day>\d\d)(?P<right>[CP]){_STRIKE}"),
    re.compile(rf"{_ROOT} (?P<month>\d\d?)/(?P<day>\d\d?)/(?P<year>(?:20)?\d\d) \$?{_STRIKE} {_RIGHT}"),
    re.compile(rf"{_ROOT} (?P<day>\d\d?)(?P<month>{'|'.join(MONTHS_IN_SYMBOLS)})(?P<year>\d\d) {_STRIKE} {_RIGHT}"),
)
_DIGITS_OF_A_STRIKE_IN_THOUSANDTHS = 8


class Symbol(NamedTuple):
    root: str
    kind: str
    maturity: float
    strike: float


@lru_cache(maxsize=16384)
def symbol_of(text: str) -> Symbol | None:
    """Return the terms of AAPL 250117C00240000, -AAPL250117C240, AAPL 01/17/2025 240.00 C or AAPL 17JAN25 240 C."""
    match = next(filter(None, (form.fullmatch(text.upper()) for form in _FORMS)), None)
    if match is None:
        return None
    month = int(match["month"]) if match["month"].isdigit() else MONTHS_IN_SYMBOLS.index(match["month"]) + 1
    try:
        expiry = datetime.date(2000 + int(match["year"][-2:]), month, int(match["day"]))
    except ValueError:
        return None
    strike = float(match["strike"])
    if len(match["strike"]) == _DIGITS_OF_A_STRIKE_IN_THOUSANDTHS and match["strike"].isdigit():
        strike /= 1000
    kind = "call" if match["right"].startswith("C") else "put"
    return Symbol(match["root"], kind, to_serial(expiry), strike)
