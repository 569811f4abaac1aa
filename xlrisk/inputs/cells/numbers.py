"""Numbers, including those saved as text. A whole column settles which mark is the decimal one."""

import datetime
import math
import re
import struct
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ...engine.core.arrays import Floats, highest, lowest
from ...engine.core.errors import BadInput
from ..base.decisions import Unclear
from ..lexicon.currency_words import CURRENCY_MARK
from .grid import ERROR_CODES, FULL_WIDTH, Column, is_error, is_missing, plain, shown
from .packed import PackedColumn

_DRESSED = re.compile(
    rf"(?P<before>(?:[-+(\s]|{CURRENCY_MARK})*)(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?)(?P<power>[eE][-+]?\d+)?"
    rf"(?P<after>(?:[-)%\s]|{CURRENCY_MARK})*)",
    re.ASCII,
)
# A dash beside a currency's sign is how the accounting format shows a zero.
_ACCOUNTING_ZERO = re.compile(r"[$€£¥₹]\s*[-–—]|[-–—]\s+[$€£¥₹]")
_TYPOGRAPHY = (
    str.maketrans({"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'"})
    | FULL_WIDTH
)
_FORMS = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?")
    for mark, group in ((".", ","), (",", "."))
}
_NOT_BARE = re.compile(r"[^-+0-9.eE\n]")
_SURELY_POINT = re.compile(r"\.(?!\d{3}\b)\d|\b0\.|\d{4}\.")
_NUMERIC = {float, int, type(None), np.float64, np.int64}
_LARGEST_DATUM = 1e100  # The squares of larger data would soon overflow.
_LARGEST_ARGUMENT = 1e150
_LARGEST_FLOAT = 1e300  # A larger integer may not convert.


class Readings(NamedTuple):
    """What a text means if the point is the decimal mark, and if the comma is. None where it cannot be."""

    point: float | None
    comma: float | None


@lru_cache(maxsize=16384)
def readings(text: str) -> Readings:
    match = _DRESSED.fullmatch(text if text.isascii() else text.translate(_TYPOGRAPHY))
    if match is None:
        return Readings(0.0, 0.0) if _ACCOUNTING_ZERO.fullmatch(text) else Readings(None, None)
    dress = match["before"] + match["after"]
    digits = match["digits"]
    minus = dress.count("-") + dress.count("(")
    if minus + dress.count("+") > 1 or dress.count("(") != dress.count(")") or dress.count("%") > 1:
        return Readings(None, None)
    power = int((match["power"] or "e0")[1:7]) - 2 * dress.count("%")

    def read(mark: str) -> float | None:
        if not _FORMS[mark].fullmatch(digits) or digits == mark or (mark == "," and digits.count(",") > 1):
            return None
        whole, _, fraction = digits.partition(mark)
        return float(f"{'-' * minus}0{re.sub(r'[^0-9]', '', whole)}.{fraction}e{power}")

    return Readings(read("."), read(","))


def is_number(cell: Any) -> bool:
    """Return whether a plain cell is a number, or text that can be read as one."""
    if type(cell) is float:
        return True
    if isinstance(cell, str):
        return readings(cell) != (None, None)
    if cell is None or type(cell) is datetime.datetime:  # They are common, and the test for any real is slow.
        return False
    return isinstance(cell, Real | Decimal) and not isinstance(cell, bool)


def marks_shown(texts: Iterable[Readings]) -> set[str]:
    """Return the decimal marks that some text can only be read with."""
    return {"point" if comma is None else "comma" for point, comma in texts if (point is None) != (comma is None)}


def number(cell: Any, what: str) -> float:
    """Return one typed value as a number. Alone, 1.234 has a decimal point, and 1,234 could be either."""
    cell = plain(cell)
    if not is_number(cell):
        raise BadInput(f"{what} must be a number; got {shown(cell)}")
    if isinstance(cell, str):
        point, comma = readings(cell)
        if None not in (point, comma) and point != comma and "," in cell:
            raise BadInput(
                f"{what} is {shown(cell)}, which could be {point:g} or {comma:g}; write it without the comma"
            )
        cell = comma if point is None else point
    if not abs(cell) < _LARGEST_ARGUMENT:
        raise BadInput(f"{what} must be a finite number; got {shown(cell)}")
    return float(cell)


def _bare_numbers(texts: Sequence[str], decimal: str | None) -> Floats | None:
    """Read a column of nothing but digits and points the quick way. Return None for any other."""
    joined = "\n".join(texts)
    if decimal == "comma" or _NOT_BARE.search(joined):
        return None
    if not decimal and "." in joined and not _SURELY_POINT.search(joined):
        return None  # Its points could all mark thousands.
    try:
        return np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        return None


def _text_numbers(texts: dict[int, str], place: Callable[[int], str], decimal: str | None) -> Floats:
    bare = _bare_numbers(list(texts.values()), decimal)
    if bare is not None:
        return bare
    by_text = {text: readings(text) for text in set(texts.values())}
    # The first text that only one mark can read settles the column.
    mark = decimal or next((mark for text in texts.values() for mark in marks_shown([by_text[text]])), None)
    values = []
    for index, text in texts.items():
        point, comma = by_text[text]
        if point is None and comma is None:
            fault = "an error" if is_error(text) else "not a number"
            raise BadInput(f"{place(index)} holds {shown(text)}, which is {fault}")
        if mark is None and point != comma:
            raise Unclear(
                f"{place(index)} holds {shown(text)}, which could be {point:g} or {comma:g}",
                ["decimal=point", "decimal=comma"],
            )
        value = comma if mark == "comma" else point
        if value is None:
            raise BadInput(f"{place(index)} holds {shown(text)}, but the column's decimal mark is the {mark}")
        values.append(value)
    return np.array(values)


def float_array(numbers: Sequence[Any]) -> Floats:
    """Four times as fast as NumPy's own conversion. Raises `struct.error` for anything that is no number."""
    return np.frombuffer(bytearray(struct.Struct(f"{len(numbers)}d").pack(*numbers)))


def _all_numbers(cells: Column, decimal: str | None) -> Floats | None:
    """The quick ways, for a column of nothing but numbers and blanks."""
    if isinstance(cells, np.ndarray):
        return cells.astype(float) if cells.dtype.kind in "fiu" else None
    if isinstance(cells, PackedColumn):
        return cells.numbers.copy() if cells.has_only_numbers_and_gaps() else _all_numbers(list(cells), decimal)
    try:
        values = float_array(cells)
    except struct.error:
        kinds = set(map(type, cells))
        if kinds == {str}:
            return _bare_numbers(cells, decimal)
        return np.array(cells, dtype=float) if type(None) in kinds and kinds <= _NUMERIC else None
    for index in (values * values == values).nonzero()[0].tolist():
        if isinstance(cells[index], (bool, np.bool_)):  # TRUE and FALSE have been taken for 1 and 0.
            return None
    return values


def _mixed_numbers(cells: Column, place: Callable[[int], str], decimal: str | None) -> tuple[Floats, bool]:
    values = np.array([cell if type(cell) is float and cell >= ERROR_CODES[1] else math.nan for cell in cells], float)
    texts = {}
    for index in np.flatnonzero(np.isnan(values)).tolist():
        cell = plain(cells[index])
        if is_missing(cell):
            continue
        if isinstance(cell, str):
            texts[index] = cell
        elif is_number(cell):
            values[index] = cell if abs(cell) < _LARGEST_FLOAT else math.inf
        else:
            raise BadInput(f"{place(index)} holds {shown(cell)}, which is not a number")
    if texts:
        values[list(texts)] = _text_numbers(texts, place, decimal)
    return values, "%" in "".join(texts.values())


def _are_ordinary(values: Floats) -> bool:
    """Return whether none is too large to be data, or could be an error cell's code. The quickest test is first."""
    if not len(values):
        return True
    if lowest(values) > ERROR_CODES[1] and highest(values) < _LARGEST_DATUM:
        return True
    # The rest pass over gaps.
    if not np.fmax.reduce(np.abs(values)) >= -ERROR_CODES[1]:
        return True
    return bool(np.fmin.reduce(values) > ERROR_CODES[1] and np.fmax.reduce(values) < _LARGEST_DATUM)


def column_numbers(cells: Column, place: Callable[[int], str], decimal: str | None = None) -> tuple[Floats, bool]:
    """Return the values, NaN where missing, and whether any had a percent sign. `place` names a cell."""
    values = _all_numbers(cells, decimal)
    if values is not None and _are_ordinary(values):
        return values, False
    values, percent = _mixed_numbers(list(cells) if isinstance(cells, PackedColumn) else cells, place, decimal)
    huge = np.abs(values) >= _LARGEST_DATUM
    if huge.any():
        raise BadInput(f"{place(int(np.argmax(huge)))} holds a value that is infinite, or too large to be data")
    return values, percent
