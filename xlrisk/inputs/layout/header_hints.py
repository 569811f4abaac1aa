"""What a header says of the numbers under it."""

import re
from functools import lru_cache

from ..lexicon.series_words import (
    BASIS_POINTS,
    BASIS_POINTS_SHORT,
    CUMULATIVE,
    EITHER,
    FED_FUNDS,
    GAIN,
    GAIN_BESIDE_LOSS,
    KIND_WORDS,
    LOSS,
    NO_RATE_IN_PERCENT,
    PERCENT,
    RATE,
    RETURN_INDEX,
    SPREAD,
    STOP_LOSS,
    TENOR_AMONG_WORDS,
    TENOR_ISSUER,
    TENOR_OF_A_PRICE,
    TENOR_PERIOD,
    TRADED,
)
from ..lexicon.words import CURRENCIES, unaccented, words_of

_HINT_PATTERNS = {hint: re.compile(rf"(?<![a-z]){choices}(?![a-z])") for hint, choices in KIND_WORDS.items()}
_LOSS_FIRST = re.compile(rf"(?<![a-z(]){LOSS}\s*+{EITHER}?\s*+(?P<bracket>\()?{GAIN}")
# In accounts, what stands in brackets is negative.
_GAIN_IN_BRACKETS = re.compile(rf"\({GAIN}\)\s*+{EITHER}?\s*+{LOSS}")
_LOSS_SECOND = re.compile(rf"{GAIN}\s*+{EITHER}?\s*+\(?{LOSS}")
_PERCENT = re.compile(rf"(?<![\d.])\s?%|(?<![a-z]){PERCENT}(?![a-z])")
_BASIS_POINTS = re.compile(rf"(?<=[\s(_\[]){BASIS_POINTS_SHORT}(?![A-Za-z])|{BASIS_POINTS}")
_TENOR = re.compile(rf"(?:{TENOR_ISSUER} ?)?\d+(?: \d+)? ?{TENOR_PERIOD}(?: [a-z%]+)?")
_TENOR_AMONG_WORDS = re.compile(rf"(?<!\d)\d\d? ?{TENOR_AMONG_WORDS}(?![a-zа-я\d])")
_CURRENCY_PAIR = re.compile(r"\b([a-z]{3}) ?([a-z]{3})(?![a-z])")
MOST_RATE = 30  # In percent. A level above this under "10 Yr" or "High Yield" is a price.


@lru_cache(maxsize=8192)
def header_hint(header: str) -> str | None:
    """Return what a header says that its column holds, if it says one thing.

    It is "either" for a Loss/Gain, whose sign is not known.
    """
    text = re.sub(r"(?<=[a-z])(?=Loss)", " ", unaccented(header)).lower()
    text = re.sub(STOP_LOSS, "", text)
    if _GAIN_IN_BRACKETS.search(text):
        return "losses"
    if _LOSS_SECOND.search(text):
        return "pnl"
    if loss_first := _LOSS_FIRST.search(text):
        return "losses" if loss_first["bracket"] else "either"
    hints = [hint for hint, pattern in _HINT_PATTERNS.items() if pattern.search(text)]
    if hints == ["losses"] and re.search(rf"(?<![a-z]){GAIN_BESIDE_LOSS}", text):
        return "pnl"
    if hints == ["returns"] and "log" in text:
        return "log_returns"
    return hints[0] if len(hints) == 1 or hints[:1] == ["pnl"] else None


@lru_cache(maxsize=8192)
def header_unit(header: str) -> str | None:
    """Return "percent" or "bp", if the header says so. The 99% of "VaR 99%" is no unit."""
    if _BASIS_POINTS.search(header):
        return "bp"
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|\d\s%", " ", unaccented(header)).lower()
    return "percent" if _PERCENT.search(text) else None


@lru_cache(maxsize=8192)
def is_cumulative(header: str) -> bool:
    return CUMULATIVE.search(words_of(header)) is not None


@lru_cache(maxsize=8192)
def _rate_words(name: str, notes: str) -> str | None:
    """Return "spread" or "rate", if the headings say so."""
    all_words = words_of(notes)
    name_words = words_of(name)
    if TRADED.search(re.sub(FED_FUNDS, "", all_words)):
        return None
    if (SPREAD.search(all_words) and name != "OAS") or header_unit(name) == "bp":  # OAS alone is a ticker too.
        return "spread"
    # 3M is a company too.
    is_tenor = _TENOR.fullmatch(name_words) and not name_words.startswith("3m") and header_hint(name) != "prices"
    in_percent = header_unit(notes) == "percent" and not re.search(NO_RATE_IN_PERCENT, all_words)
    return "rate" if RATE.search(all_words) or is_tenor or in_percent else None


def names_a_rate(name: str, notes: str, level: float) -> bool:
    """Return whether a level of this size, under these headings, is a yield, a spread or an interest rate."""
    meaning = _rate_words(name, notes or name)
    return meaning == "spread" or (meaning == "rate" and level < MOST_RATE)


@lru_cache(maxsize=8192)
def gives_a_tenor(header: str) -> bool:
    """Return whether a header has a tenor among its words, and none that makes it a fund, a forward or a volatility."""
    words = words_of(header)
    if not _TENOR_AMONG_WORDS.search(words) or words == "3m":  # 3M is a company too.
        return False
    is_currency_pair = any(set(pair) <= CURRENCIES for pair in _CURRENCY_PAIR.findall(words))
    return not (is_currency_pair or TRADED.search(words) or TENOR_OF_A_PRICE.search(words))


@lru_cache(maxsize=8192)
def names_a_return_index(header: str) -> bool:
    return RETURN_INDEX.search(words_of(header)) is not None
