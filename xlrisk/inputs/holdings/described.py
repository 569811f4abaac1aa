"""What a name or a description shows a line to be: an option, a single bond, or a fund."""

import re

from ...engine.core.progress import checkpoint
from ..lexicon.words import vocabulary, words_of

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
# Each part starts on a fixed length of text, so that a search is linear in the length of the cell.
_OPTION_TERMS = re.compile(
    r"[A-Z.](?:\d +| *)\d{6} ?[CP] ?\d"  # AAPL  250117C00240000, and -AAPL250117C240
    rf"|(?:\d\d?/\d\d?/\d{{2,4}}|\d\d? ?{_MONTH} ?'?\d{{2,4}}|{_MONTH} \d\d?,? '?\d{{2,4}})"
    r" +(?:\$?[\d.]+ +[CP]\b|[CP] ?\d)",
    re.IGNORECASE,
)
_RIGHT = re.compile(r"\b(?:call(?! cent)|put)\b", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_BOND_TERMS = re.compile(rf"\d ?% +(?:due +)?(?:\d\d?[/-]\d\d?|20\d\d\b|{_MONTH})", re.IGNORECASE)
_FUND = vocabulary(r"funds?|[a-z]{0,20}fonds?|fondo|fundo|fundusz|etfs?|ucits|sicav|oeic|фонд|基金|ファンド|投信|펀드")
_INDEX = vocabulary(r"(s ?& ?p|sp|nasdaq|russell|dow( jones)?|stoxx|ftse|dax|cac|nikkei|tsx|asx|msci|kospi) ?\d{2,4}")
_STRATEGY = vocabulary("covered call|put write|(call|put) (over)?writ(e|ing)")


def describes_option(text: str) -> bool:
    """Whether it has an option's symbol, or else the word call or put and a number."""
    checkpoint()
    return bool(_OPTION_TERMS.search(text) or (_RIGHT.search(text) and _DIGIT.search(text)))


def describes_bond(text: str) -> bool:
    """Whether it has a coupon and a maturity, as XOM 3.043% 03/01/26 has."""
    return _BOND_TERMS.search(text) is not None


def describes_fund(text: str) -> bool:
    """Whether it ends as a fund's name does. Terms after the word are those of an option on a fund, or of its bond."""
    words = words_of(text).replace("sinking fund", "")
    found = list(_FUND.finditer(words))
    if not found:
        return False
    after = words[found[-1].end() :]
    return not ("%" in after or _RIGHT.search(after) or _OPTION_TERMS.search(text))


def describes_option_strategy(text: str) -> bool:
    """Whether call or put stands only in the name of a strategy, as in S&P 500 Covered Call, and has no terms."""
    words = words_of(text)
    found = _STRATEGY.search(words)
    if found is None or _OPTION_TERMS.search(text) or _RIGHT.search(_STRATEGY.sub("", words)):
        return False
    after_fund = _FUND.split(words)[-1]
    return not _DIGIT.search(_INDEX.sub("", after_fund))  # Any other number may be a strike.
