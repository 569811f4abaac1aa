"""What a header that has no role still says of its column."""

from functools import lru_cache

from ...lexicon import column_words as known
from ...lexicon.words import words_of


@lru_cache(maxsize=4096)
def topic_of(header: str) -> str:
    """Return what a header is about, or an empty string if it is not known.

    The topics that do no harm are "identifier", "label", "statistic" and "date of record". "term" is for a header that
    may bear on a price, and "remarks" may say anything. The others matter on some kinds of line: "issue date",
    "settlement date", "factor", "spread", "notional currency", and those of `CALL_COLUMNS`.
    """
    words = words_of(header)
    if not words:
        return "identifier" if "#" in header else ""
    if call := known.CALL_COLUMNS.of(words):
        return call
    if known.PRINCIPAL_FACTOR.search(words) or words in known.BARE_FACTOR:
        return "factor"
    if known.NOTIONAL_CURRENCY.fullmatch(words):
        return "notional currency"
    if known.REMARKS.fullmatch(words):
        return "remarks"
    if known.BARE_SPREAD.fullmatch(words):
        return "spread"
    if known.IDENTIFIER.search(words):
        return "identifier"
    if known.RESULT.search(words):
        return "statistic"
    if known.BEARS_ON_PRICE.search(words):
        return "term"
    if known.DATE_OF_ISSUE.search(words):
        return "issue date"
    if known.DATE_OF_SETTLING.search(words):
        return "settlement date"
    if known.DATE_OF_RECORD.search(words):
        return "date of record"
    if known.STATISTIC.search(words):
        return "statistic"
    is_a_label = known.LABEL.search(words) and not known.SIDE_HEADER.search(words)
    return "label" if is_a_label else ""
