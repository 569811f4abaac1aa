"""Readers of one typed value. Each takes the cell and the name to use in an error."""

import difflib
import math
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from ...engine.core import limits
from ...engine.core.errors import BadInput
from ..cells.grid import is_absent, is_missing, label, plain, scalar, shown, vector
from ..cells.numbers import is_number, number

Reader = Callable[[Any, str], Any]

_LONGEST_COMPARED = 200  # Comparing two long texts is quadratic.
_A_SLIP = 0.8  # The likeness of two words of five letters that differ in one.
_HALF_ALIKE = 0.5  # A name that is less like the one given is no help.
_GROUPED_DIGITS = re.compile(r"\d{1,3}([,_]\d{3})+")  # As in 100,000 or 100_000.
_LONGEST_LAG = 250  # A year of days.
_DEFAULT_LEVEL = 0.99
_LEAST_LEVEL_IN_PERCENT = 50  # A number from 1 to 50 is more often a slip than a level.
_SMALLEST_TAIL = 1e-9  # Beyond it, 1 - level has few digits left.
_LEVEL_DECIMALS = 15  # So that 1 - 0.01 and 99 / 100 are the same float as 0.99.


@lru_cache(maxsize=1024)
def _with_underscores(text: str) -> str:
    return re.sub(r"[\s-]+", "_", text.lower())


def keyword(cell: Any) -> str:
    """Return a cell's text as options spell it: "Log returns" is "log_returns"."""
    return _with_underscores(label(cell))


def nearest(word: str, known: Iterable[str]) -> str:
    """Return a suggestion to end a message with, or nothing."""
    if len(word) > _LONGEST_COMPARED:
        return ""
    matches = difflib.get_close_matches(word, list(known), 1, _HALF_ALIKE)
    return f"; did you mean {matches[0]}?" if matches else ""


def misspelling_of(word: str, known: Iterable[str]) -> str:
    """Return the known word that this one nearly is, or nothing. Two letters that are swapped are near enough."""
    if len(word) > _LONGEST_COMPARED:
        return ""
    words = list(known)
    for i in range(len(word) - 1):
        swapped = word[:i] + word[i + 1] + word[i] + word[i + 2 :]
        if swapped in words:
            return swapped
    matches = difflib.get_close_matches(word, words, 1, _A_SLIP)
    return matches[0] if matches else ""


def as_text(cell: Any, what: str) -> str:
    return label(cell)


def as_keyword(cell: Any, what: str) -> str:
    return keyword(cell)


def choice(*words: str, **aliases: str) -> Reader:
    """Return a reader of one of the words. Each alias is another spelling of one."""

    def read(cell: Any, what: str) -> str:
        given = keyword(cell)
        word = aliases.get(given, given)
        if word not in words:
            meant = misspelling_of(word, words)
            guess = f"; did you mean {meant}?" if meant else ""
            raise BadInput(f"{what} must be one of {', '.join(words)}; got {shown(cell)}{guess}")
        return word

    return read


def whole(least: int, most: int) -> Reader:
    """Return a reader of a whole number from `least` to `most`."""

    def read(cell: Any, what: str) -> int:
        if isinstance(cell, str) and _GROUPED_DIGITS.fullmatch(cell.strip()):
            cell = re.sub(r"\D", "", cell)
        value = number(cell, what)
        if value % 1 or value < least:
            raise BadInput(f"{what} must be a whole number of at least {least}; got {value:g}")
        limits.within(value, most, what)
        return int(value)

    return read


def between(low: float, high: float, ends: str = "()") -> Reader:
    """Return a reader of a number in a range. `ends` shows, as an interval would, whether each end is allowed."""
    allows_low = ends[0] == "["
    allows_high = ends[1] == "]"
    allowed = f"at least {low:g}" if allows_low else f"above {low:g}"
    if high != math.inf:
        allowed += f" and at most {high:g}" if allows_high else f" and below {high:g}"

    def read(cell: Any, what: str) -> float:
        value = number(cell, what)
        is_an_allowed_end = (allows_low and value == low) or (allows_high and value == high)
        if not (low < value < high or is_an_allowed_end):
            raise BadInput(f"{what} must be {allowed}; got {value:g}")
        return value

    return read


def or_word(read_number: Reader, **words: Any) -> Reader:
    """Return a reader of a number, or of one of the words. A word whose value is None means the default."""

    def read(cell: Any, what: str) -> Any:
        if is_number(plain(cell)):
            return read_number(cell, what)
        if keyword(cell) not in words:
            raise BadInput(f"{what} must be a number or {' or '.join(words)}; got {shown(cell)}")
        return words[keyword(cell)]

    return read


positive = between(0, math.inf)
read_decay = between(0, 1, "(]")
_periods = whole(1, limits.HORIZON)
_lag = whole(1, _LONGEST_LAG)
_true_or_false = choice("true", "false", yes="true", no="false", **{"1": "true", "0": "false"})


def flag(cell: Any, what: str) -> bool:
    return bool(_true_or_false(cell, what) == "true")


def items(cell: Any, what: str) -> tuple[str, ...]:
    """Return the entries of a list that is written with commas, or of a Python sequence."""
    parts = cell if isinstance(cell, list | tuple) else label(cell).strip("[]{}").split(",")
    return tuple(label(part) for part in parts if label(part))


def lags(cell: Any, what: str) -> tuple[int, ...]:
    """Return the distinct lags, in order, from a list with commas or spaces. 0 and "none" are no lag."""
    parts = " ".join(items(cell, what)).split()
    distinct = {_lag(part, what) for part in parts if part.lower() not in ("0", "none")}
    return tuple(sorted(distinct))


def confidence(cell: Any, what: str = "level") -> float:
    """Return a confidence level. 0.99, 0.01, 99 and "99%" are all 0.99."""
    share = number(cell, what)
    if _LEAST_LEVEL_IN_PERCENT <= share < 100:
        share /= 100
    if not 0 < share < 1:
        raise BadInput(
            f'{what} must be a confidence such as 0.99, 99 or "99%", or a tail such as 0.01; got {shown(cell)}'
        )
    if min(share, 1 - share) < _SMALLEST_TAIL:
        raise BadInput(f"{what} is too close to 100% to compute; got {shown(cell)}")
    return round(max(share, 1 - share), _LEVEL_DECIMALS)


def argument(value: Any, what: str, read: Reader, default: Any = None) -> Any:
    """Return a formula's argument of one cell, or the default if it is absent."""
    if is_absent(value):
        return default
    return read(scalar(value, what), what)


def read_level(value: Any, default: float = _DEFAULT_LEVEL) -> float:
    return float(argument(value, "level", confidence, default))


def _is_header(cell: Any) -> bool:
    """Whether a cell is text that is no number, no mark of a missing value, and no error such as #REF!."""
    return isinstance(cell, str) and not (is_number(cell) or is_missing(cell) or cell[0] == "#")


def read_levels(value: Any) -> list[float]:
    """Return the confidence levels of one cell, or of a row or a column that may have a header."""
    if is_absent(value):
        return [_DEFAULT_LEVEL]
    cells = vector(value, "level")
    if len(cells) > 1 and _is_header(cells[0]):
        cells = cells[1:]
    return [confidence(cell) for cell in cells]


def read_horizon(value: Any) -> int:
    return int(argument(value, "horizon", _periods, 1))
