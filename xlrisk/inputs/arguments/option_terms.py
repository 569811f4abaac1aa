"""The terms of calls and puts, given as arguments. Each is one value or a range."""

import datetime
from typing import Any

import numpy as np

from ...engine.core import limits
from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ...engine.core.notes import warn
from ..cells.grid import Grid, grid, is_absent, shown
from ..cells.numbers import number
from ..lexicon.argument_words import CALL_PUT_ALIASES
from ..options.values import Reader, between, choice, positive

__all__ = ["read_terms"]

_not_negative = between(0, float("inf"), "[)")
_call_or_put = choice("call", "put", **CALL_PUT_ALIASES)
_MOST_YEARS = 100
_MOST_USUAL_YEARS = 10


def _sign(cell: Any, what: str) -> float:
    """Numbers are refused, since programs differ on whether a put is 0, -1 or 2."""
    return 1.0 if _call_or_put(cell, what) == "call" else -1.0


def _years(cell: Any, what: str) -> float:
    if isinstance(cell, datetime.date) or (years := _not_negative(cell, what)) > _MOST_YEARS:
        raise BadInput(
            f"{what} is the time to expiry, such as 0.25, and not a date or a count of days; got {shown(cell)}. "
            "Use (expiry - today) / 365"
        )
    if years > _MOST_USUAL_YEARS:
        warn(f"years is over {_MOST_USUAL_YEARS}; if it counts days or months, divide it by 365 or 12")
    return float(years)


def _decimal(read: Reader, doubtful: float, most: float) -> Reader:
    """Return a reader of a figure that is often typed in percent. Text with a percent sign is believed."""

    def read_decimal(cell: Any, what: str) -> float:
        value = float(read(cell, what))
        if isinstance(cell, str) and "%" in cell:
            return value
        if abs(value) > most:
            raise BadInput(
                f"{what} is a decimal, so {value:g} would be {100 * value:,g}%; write {value / 100:g} for {value:g}%, "
                f'or the text "{100 * value:g}%" if that is meant'
            )
        if abs(value) >= doubtful:
            warn(f"{what} is {doubtful:.0%} or more in size; it is a decimal, in which 0.01 means 1%")
        return value

    return read_decimal


_rate = _decimal(number, doubtful=0.25, most=0.99)
_READERS: dict[str, Reader] = {
    "call_put": _sign,
    "spot": positive,
    "strike": positive,
    "years": _years,
    "rate": _rate,
    "dividend": _rate,
    "vol": _decimal(_not_negative, doubtful=2, most=3),
    "price": _not_negative,
}


def _cells(value: Any, what: str) -> Grid:
    """An array or a Series is a row, as a flat list is, so that they pair up with each other."""
    if hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    if is_absent(value):
        raise BadInput(f"{what} is required, and is empty")
    return grid(value, what)


def _numbers(cells: Grid, height: int, what: str) -> Floats:
    numbers = np.empty((min(cells.height, height), len(cells.columns)))
    for i in range(len(numbers)):
        for j, cell in enumerate(cells.row(i)):
            try:
                numbers[i, j] = _READERS[what](cell, what)
            except BadInput as error:
                if numbers.size == 1:
                    raise
                raise BadInput(f"{error} (row {i + 1}, column {j + 1} of its range)") from None
    return numbers


def read_terms(**given: Any) -> list[Floats]:
    """Return each argument as rows of one shape. As in Excel, a column and a row make a grid."""
    grids = {what: _cells(value, what) for what, value in given.items()}
    height = max(cells.filled for cells in grids.values())
    limits.check_spill(height, max(len(cells.columns) for cells in grids.values()))
    arrays = {what: _numbers(cells, height, what) for what, cells in grids.items()}
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        sizes = (f"{what} is {len(rows)} x {len(rows[0])}" for what, rows in arrays.items() if rows.size > 1)
        raise BadInput(f"the ranges must be of one size; {', '.join(sizes)}") from None
