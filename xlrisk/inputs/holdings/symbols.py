"""Option symbols, as exchanges and brokers write them."""

import datetime
import re
from functools import lru_cache
from typing import NamedTuple

from ..cells.dates import to_serial

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
# A digit after a stock's ticker marks an adjusted contract, which is not for 100 shares, and so is not read.
_ROOT = r"(?P<root>/[A-Z0-9]+?|[A-Z]+(?:[./][A-Z])?)"
_STRIKE = r"(?P<strike>\d+(?:\.\d+)?)"
_FORMS = (
    re.compile(rf"(?:[-+.]|O:)?{_ROOT} ?(?P<year>\d\d)(?P<month>\d\d)(?P<day>\d\d)(?P<right>[CP]){_STRIKE}"),
    re.compile(rf"{_ROOT} (?P<month>\d\d?)/(?P<day>\d\d?)/(?P<year>(?:20)?\d\d) \$?{_STRIKE} (?P<right>C|P|CALL|PUT)"),
    re.compile(
        rf"{_ROOT} (?P<day>\d\d?)(?P<month>{'|'.join(_MONTHS)})(?P<year>\d\d) {_STRIKE} (?P<right>C|P|CALL|PUT)"
    ),
)


class Symbol(NamedTuple):
    root: str
    kind: str
    maturity: float
    strike: float


@lru_cache(maxsize=16384)
def symbol_of(text: str) -> Symbol | None:
    """Of AAPL 250117C00240000, -AAPL250117C240, AAPL 01/17/2025 240.00 C or AAPL 17JAN25 240 C. Otherwise None."""
    match = next(filter(None, (form.fullmatch(text.upper()) for form in _FORMS)), None)
    if match is None:
        return None
    month = int(match["month"]) if match["month"].isdigit() else _MONTHS.index(match["month"]) + 1
    try:
        expiry = datetime.date(2000 + int(match["year"][-2:]), month, int(match["day"]))
    except ValueError:
        return None
    in_thousandths = len(match["strike"]) == 8 and match["strike"].isdigit()
    strike = float(match["strike"]) / (1000 if in_thousandths else 1)
    return Symbol(match["root"], "call" if match["right"][0] == "C" else "put", to_serial(expiry), strike)
