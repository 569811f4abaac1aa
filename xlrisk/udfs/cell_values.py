"""A result as cells can hold it: floats, text and dates, with #N/A where a table has no figure."""

import datetime
import math
from typing import Any

import numpy as np

from ..engine.core import limits
from ..engine.core.errors import NoAnswer


class NotAvailable(str):
    """A cell of a table that has no figure. The add-in makes it a true #N/A, which a user's own text never becomes."""


NA = NotAvailable("#N/A")


def _cell(value: Any) -> Any:
    if isinstance(value, str | datetime.date):
        return value
    if value is None or math.isnan(value):
        return NA
    if math.isinf(value):
        raise NoAnswer("the result is too large to represent")
    return float(value)


def as_cells(value: Any) -> Any:
    """Return a float or text, or rows of them. Nothing that is NaN or infinite gets past here."""
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, np.ndarray):
        limits.check_spill(*value.shape)
        if np.isfinite(value).all():
            return value.astype(float).tolist()
        value = value.tolist()
    if isinstance(value, list):
        limits.check_spill(len(value), len(value[0]))
        # Only a finite float less itself is 0. Most cells are such, and this is the quickest test of it.
        return [[cell if type(cell) is float and cell - cell == 0 else _cell(cell) for cell in row] for row in value]
    cell = _cell(value)
    if cell is NA:
        raise NoAnswer("the result is not defined for this input")
    return cell
