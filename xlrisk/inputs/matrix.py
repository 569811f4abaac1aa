"""A square matrix, with or without names."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..engine import limits
from ..engine.arrays import Floats
from ..engine.errors import BadInput
from .cells import grid, is_missing, label, plain
from .numbers import column_numbers, is_number
from .positions import read_position
from .table import is_text
from .values import nearest


@dataclass(frozen=True)
class Matrix:
    """`top` and `side` are the labels as they were given, so that a result can wear them too."""

    values: Floats
    top: list[str] | None = None
    side: list[str] | None = None
    corner: str = ""

    @property
    def names(self) -> list[str]:
        return self.top or self.side or [f"Column {j + 1}" for j in range(len(self.values))]

    def dressed(self, values: Floats) -> list[list[Any]]:
        rows: list[list[Any]] = values.tolist()
        if self.side:
            rows = [[name, *row] for name, row in zip(self.side, rows, strict=True)]
        return [[*[self.corner] * bool(self.side), *self.top], *rows] if self.top else rows


def _refuse_large(value: Any, what: str) -> None:
    """Before any cell is copied. A whole column is tall, but not this wide as well."""
    if isinstance(value, list | tuple | np.ndarray) and len(value) > limits.MATRIX_SIDE + 1 and np.ndim(value[0]):
        side = min(len(value), len(value[0]))
        if side > limits.MATRIX_SIDE + 1:
            limits.within(side, limits.MATRIX_SIDE, f"the side of the {what}")


def read_matrix(value: Any, what: str = "matrix", decimal: str | None = None) -> Matrix:
    """A blank triangle is filled from the other. Any other asymmetry, beyond rounding, is an error."""
    _refuse_large(value, what)
    cells = grid(value, what)
    decimal = decimal or cells.decimal
    start = next((i for i in range(cells.filled) if any(is_number(plain(c[i])) for c in cells.columns)), None)
    if start is None:
        raise BadInput(f"{what} holds no numbers")
    used = [(j, c) for j, c in enumerate(cells.columns) if any(plain(c[i]) is not None for i in range(start, cells.filled))]
    # Numeric tickers as labels leave a corner that is blank or a word, above a column of numbers.
    numeric_labels = len(used) == cells.filled - start > 1 and not is_number(plain(used[0][1][start])) and is_number(plain(used[0][1][start + 1]))
    numeric_labels = numeric_labels and all(label(c[start]) == label(used[0][1][start + k]) for k, (_, c) in enumerate(used) if k)
    start += numeric_labels
    side, corner = None, ""
    if numeric_labels or all(is_text(plain(cell)) or is_missing(plain(cell)) for cell in used[0][1][start : cells.filled]):
        side, corner = [label(cell) for cell in used[0][1][start : cells.filled]], label(used[0][1][start - 1]) if start else ""
        used = used[1:]
    height = cells.filled - start
    if height != len(used):
        raise BadInput(f"{what} must be square; it has {height} rows and {len(used)} columns of numbers")
    limits.within(height, limits.MATRIX_SIDE, f"the side of the {what}")
    top = [label(column[start - 1]) for _, column in used] if start else []
    if all(top) and top and side and [name.casefold() for name in top] != [name.casefold() for name in side]:
        if sorted(map(str.casefold, top)) == sorted(map(str.casefold, side)):
            raise BadInput(f"the rows and columns of the {what} are named in different orders")

    def place(row: int, j: int) -> str:
        return f"{what} row {start + row + 1}, column {used[j][0] + 1}"

    if any(isinstance(column[start], str) for _, column in used) and decimal is None:
        decimal = "comma" if any("," in label(c[i]) and "." not in label(c[i]) for _, c in used for i in range(start, cells.filled)) else "point"
    values = np.array([column_numbers(column[start : cells.filled], lambda i, j=j: place(i, j), decimal)[0] for j, (_, column) in enumerate(used)]).T  # type: ignore[misc]
    if np.isnan(values).any():
        values = np.where(np.isnan(values), values.T, values)
        if len(holes := np.argwhere(np.isnan(values))):
            raise BadInput(f"{place(*holes[0])} is missing")
    sizes = np.sqrt(np.abs(np.diag(values)))
    if (skewed := np.abs(values - values.T) > 1e-8 * np.maximum(np.outer(sizes, sizes), np.abs(values))).any():
        i, j = np.argwhere(skewed)[0]
        raise BadInput(f"{what} must be symmetric; {place(i, j)} is {values[i, j]:g}, but its mirror is {values[j, i]:g}")
    return Matrix((values + values.T) / 2, top if top and all(top) else None, side, corner)


def matrix_amounts(matrix: Matrix, position: Any) -> Floats:
    """A row of amounts for the portfolio; or, with no position or one amount, a row for each asset alone."""
    held, size = read_position(position), len(matrix.values)
    if held is None or (held.names is None and len(held.amounts) == 1):
        return np.eye(size) * (1.0 if held is None else held.amounts[0])
    if held.measure == "shares":
        raise BadInput("a covariance has no prices, so the position must be money and not shares")
    if held.names is None:
        if len(held.amounts) != size:
            raise BadInput(f"position has {len(held.amounts)} amounts, but the covariance has {size} assets")
        return held.amounts[None]
    if not (matrix.top or matrix.side):
        raise BadInput("position names its assets, but the covariance has no labels to match them to")
    index = {name.casefold(): j for j, name in enumerate(matrix.names)}
    if len(index) < size:
        raise BadInput("the covariance has two assets of one name")
    for name in held.names:
        if name.casefold() not in index:
            raise BadInput(f'position names "{name}", which is not in the covariance{nearest(name, matrix.names)}')
    return np.bincount([index[name.casefold()] for name in held.names], held.amounts, size)[None].astype(float)
