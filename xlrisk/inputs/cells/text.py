"""Telling words from values."""

from functools import lru_cache
from typing import Any

from .dates import is_date
from .grid import is_error, is_missing
from .numbers import is_number


@lru_cache(maxsize=16384)
def _is_words(text: str) -> bool:
    return not (is_missing(text) or is_error(text) or is_number(text) or is_date(text))


def is_text(cell: Any) -> bool:
    """Return whether a plain cell holds words, as opposed to a value, a missing value or an error."""
    return isinstance(cell, str) and _is_words(cell)
