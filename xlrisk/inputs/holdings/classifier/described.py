"""What a name or a description shows a line to be: an option, a future, a single bond, or a fund."""

import re
from functools import lru_cache

from ....engine.core.progress import checkpoint
from ...lexicon.description_words import CALLED_AT_NO_LOSS
from ...lexicon.instrument_words import (
    CALL_OR_PUT,
    FUND,
    FUND_OF_OPTIONS,
    INDEX_WITH_A_NUMBER,
    MONTHS_IN_SYMBOLS,
    OPTION_STRATEGY,
)
from ...lexicon.words import words_of
from ..table.identifiers import without_identifiers
from ..table.symbols import names_a_future

_MONTH = f"(?:{'|'.join(MONTHS_IN_SYMBOLS)})"
# Each part starts on a fixed length of text, so that a search is linear in the length of the cell.
_OPTION_TERMS = re.compile(
    r"[A-Z.](?:\d +| *)(?!\d\d(?:00|1[3-9]|[2-9]\d)\d\d[CP]\d\d\b)"  # With no month, 123456P78 is a security's code.
    r"\d{6} ?[CP] ?\d"  # AAPL  250117C00240000, and -AAPL250117C240
    rf"|(?:\d\d?/\d\d?/\d{{2,4}}|\d\d? ?{_MONTH} ?'?\d{{2,4}}|{_MONTH} \d\d?,? '?\d{{2,4}})"
    r" +(?:\$?[\d.]+ +[CP]\b|[CP] ?\d)",
    re.IGNORECASE,
)
_RIGHT = re.compile(rf"\b{CALL_OR_PUT}\b", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_BOND_TERMS = re.compile(rf"\d ?% +(?:due +)?(?:\d\d?[/-]\d\d?|20\d\d\b|{_MONTH})", re.IGNORECASE)


@lru_cache(maxsize=16384)
def kind_by_name(text: str) -> str:
    """Return what a name looks like: "option", "future", "bond", or an empty string."""
    if not _DIGIT.search(text):
        return "future" if names_a_future(text) else ""
    if describes_option(text) and not FUND_OF_OPTIONS.search(words_of(text)):
        return "option"
    if names_a_future(text):
        return "future"
    return "bond" if describes_bond(text) else ""


@lru_cache(maxsize=16384)
def describes_option(text: str) -> bool:
    """Return whether it has an option's symbol, or else the word call or put and a number."""
    checkpoint()
    if not _DIGIT.search(text):
        return False
    if _OPTION_TERMS.search(text):
        return _OPTION_TERMS.search(without_identifiers(text)) is not None
    if not _RIGHT.search(text) or (describes_bond(text) and CALLED_AT_NO_LOSS.search(words_of(text))):
        return False
    return _DIGIT.search(without_identifiers(text)) is not None


def rights_named(text: str) -> list[str]:
    """Return each of the words call and put that it has."""
    return [right.lower() for right in _RIGHT.findall(text)]


def describes_bond(text: str) -> bool:
    """Return whether it has a coupon and a maturity, as XOM 3.043% 03/01/26 has."""
    return _BOND_TERMS.search(text) is not None


def describes_fund(text: str) -> bool:
    """Return whether it ends as a fund's name does. Terms after the word are of an option on a fund, or of its bond."""
    words = words_of(text).replace("sinking fund", "")
    matches = list(FUND.finditer(words))
    if not matches:
        return False
    after_fund = words[matches[-1].end() :]
    return not ("%" in after_fund or _RIGHT.search(after_fund) or _OPTION_TERMS.search(text))


def describes_option_strategy(text: str) -> bool:
    """Return whether call or put stands only in the name of a strategy, as in S&P 500 Covered Call, with no terms."""
    words = words_of(text)
    if not OPTION_STRATEGY.search(words):
        return False
    if _OPTION_TERMS.search(text) or _RIGHT.search(OPTION_STRATEGY.sub("", words)):
        return False
    after_fund = FUND.split(words)[-1]
    return not _DIGIT.search(INDEX_WITH_A_NUMBER.sub("", after_fund))  # Any other number may be a strike.
