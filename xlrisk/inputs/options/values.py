"""Readers of one typed value. Each takes the cell and the name to use in an error."""

import difflib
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


@lru_cache(maxsize=1024)
def _joined(text: str) -> str:
    return re.sub(r"[\s-]+", "_", text.lower())


def keyword(cell: Any) -> str:
    return _joined(label(cell))


def nearest(word: str, known: Iterable[str]) -> str:
    """A suggestion to end a message with, or nothing."""
    if len(word) > _LONGEST_COMPARED:
        return ""
    match = difflib.get_close_matches(word, list(known), 1, 0.5)
    return f"; did you mean {match[0]}?" if match else ""


def misspelling_of(word: str, known: Iterable[str]) -> str:
    """Return the known word that this one nearly is, or nothing. Two letters that are swapped are near enough."""
    if len(word) > _LONGEST_COMPARED:
        return ""
    words = list(known)
    swapped = [word[:i] + word[i + 1] + word[i] + word[i + 2 :] for i in range(len(word) - 1)]
    matches = [other for other in swapped if other in words] or difflib.get_close_matches(word, words, 1, _A_SLIP)
    return matches[0] if matches else ""


def choice(*words: str, **aliases: str) -> Reader:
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
    def read(cell: Any, what: str) -> int:
        if isinstance(cell, str) and re.fullmatch(r"\d{1,3}([,_]\d{3})+", cell.strip()):
            cell = re.sub(r"\D", "", cell)
        value = number(cell, what)
        if value % 1 or value < least:
            raise BadInput(f"{what} must be a whole number of at least {least}; got {value:g}")
        limits.within(value, most, what)
        return int(value)

    return read


def between(low: float, high: float, ends: str = "()") -> Reader:
    """`ends` shows, as an interval would, whether each end is allowed."""

    def read(cell: Any, what: str) -> float:
        value = number(cell, what)
        if not (low < value < high or (value == low and ends[0] == "[") or (value == high and ends[1] == "]")):
            upper = "" if high == float("inf") else f" and {'at most' if ends[1] == ']' else 'below'} {high:g}"
            raise BadInput(f"{what} must be {'at least' if ends[0] == '[' else 'above'} {low:g}{upper}; got {value:g}")
        return value

    return read


def or_word(read_number: Reader, **words: Any) -> Reader:
    """A number, or one of the words. A word whose value is None means the default."""

    def read(cell: Any, what: str) -> Any:
        if is_number(plain(cell)):
            return read_number(cell, what)
        if keyword(cell) not in words:
            raise BadInput(f"{what} must be a number or {' or '.join(words)}; got {shown(cell)}")
        return words[keyword(cell)]

    return read


positive = between(0, float("inf"))
_periods = whole(1, limits.HORIZON)


def flag(cell: Any, what: str) -> bool:
    return bool(choice("true", "false", yes="true", no="false", **{"1": "true", "0": "false"})(cell, what) == "true")


def items(cell: Any, what: str) -> tuple[str, ...]:
    """A list written with commas, or a Python sequence."""
    parts = cell if isinstance(cell, list | tuple) else label(cell).strip("[]{}").split(",")
    return tuple(label(part) for part in parts if label(part))


def lags(cell: Any, what: str) -> tuple[int, ...]:
    parts = [part for item in items(cell, what) for part in item.split() if part.lower() not in ("0", "none")]
    return tuple(sorted({whole(1, 250)(part, what) for part in parts}))


def confidence(cell: Any, what: str = "level") -> float:
    """0.99, 0.01, 99 and "99%" are all 0.99. A number from 1 to 50 is more often a slip than a level."""
    value = number(cell, what)
    share = value / 100 if 50 <= value < 100 else value
    if not 0 < share < 1:
        raise BadInput(
            f'{what} must be a confidence such as 0.99, 99 or "99%", or a tail such as 0.01; got {shown(cell)}'
        )
    if min(share, 1 - share) < 1e-9:
        raise BadInput(f"{what} is too close to 100% to compute; got {shown(cell)}")
    return round(max(share, 1 - share), 15)


def argument(value: Any, what: str, read: Reader, default: Any = None) -> Any:
    """A single-cell argument of a formula."""
    return default if is_absent(value) else read(scalar(value, what), what)


def read_level(value: Any, default: float = 0.99) -> float:
    return float(argument(value, "level", confidence, default))


def read_levels(value: Any) -> list[float]:
    if is_absent(value):
        return [0.99]
    cells = vector(value, "level")
    if (
        len(cells) > 1
        and isinstance(cells[0], str)
        and not (is_number(cells[0]) or is_missing(cells[0]) or cells[0][0] == "#")
    ):
        cells = cells[1:]  # A header.
    return [confidence(cell) for cell in cells]


def read_horizon(value: Any) -> int:
    return int(argument(value, "horizon", _periods, 1))
