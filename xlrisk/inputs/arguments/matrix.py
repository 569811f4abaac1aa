"""A square matrix, with or without names."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...engine.core import limits
from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput
from ...engine.portfolio.lines import by_asset
from ..base.decisions import disclose, doubt
from ..cells.grid import Column, Grid, grid, label, plain
from ..cells.numbers import column_numbers, is_number, marks_shown, readings
from ..holdings.among_names import read_among
from ..holdings.result import require_plain
from ..layout.header_hints import header_unit
from ..market.aliases import names_of

_ROUNDING = 1e-8  # How far a cell may differ from its mirror, relative to their size.
_NEAR_ONE = 1e-6
# A larger typical volatility suggests percent. Less is enough if a label says percent.
_LARGEST_VOL = 0.5
_LARGEST_VOL_UNDER_A_UNIT = 0.1


@dataclass(frozen=True)
class Matrix:
    """A square matrix. `top` and `side` are the labels as they were given, so that a result can wear them too."""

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
        if not self.top:
            return rows
        header = [self.corner, *self.top] if self.side else list(self.top)
        return [header, *rows]


def _refuse_large(value: Any, what: str) -> None:
    """Refuse too large a matrix before any cell is copied. A whole column is tall, but not this wide as well."""
    lines = value.columns if isinstance(value, Grid) else value
    if isinstance(lines, list | tuple | np.ndarray) and len(lines) > limits.MATRIX_SIDE and np.size(lines[0]) > 1:
        labelled = not is_number(plain(lines[0][0]))
        limits.within(min(len(lines), len(lines[0])) - labelled, limits.MATRIX_SIDE, f"the side of the {what}")


def _has_numeric_labels(columns: list[Column], start: int, stop: int) -> bool:
    """Tickers such as 7203 look like data, but leave a corner that is no number, and read the same across as down."""
    across = [label(column[start]) for column in columns[1:]]
    down = columns[0][start + 1 : stop]
    return bool(across) and not is_number(plain(columns[0][start])) and across == list(map(label, down))


def _mirrored(values: Floats, place: Callable[[int, int], str], what: str) -> Floats:
    """A blank triangle is filled from the other. Any other asymmetry, beyond rounding, is an error."""
    if np.isnan(values).any():
        values = np.where(np.isnan(values), values.T, values)
        holes = np.argwhere(np.isnan(values))
        if len(holes):
            raise BadInput(f"{place(*holes[0])} is missing")
    if (values == values.T).all():
        return values
    sizes = np.sqrt(np.abs(np.diag(values)))
    skewed = np.abs(values - values.T) > _ROUNDING * np.maximum(np.outer(sizes, sizes), np.abs(values))
    if skewed.any():
        i, j = np.argwhere(skewed)[0]
        raise BadInput(
            f"{what} must be symmetric; {place(i, j)} is {values[i, j]:g}, but its mirror is {values[j, i]:g}"
        )
    return (values + values.T) / 2


def read_matrix(value: Any, what: str = "matrix", decimal: str | None = None) -> Matrix:
    _refuse_large(value, what)
    cells = grid(value, what)
    stop = cells.filled
    start = next((i for i in range(stop) if any(map(is_number, cells.row(i)))), -1)
    if start < 0:
        raise BadInput(f"{what} holds no numbers")
    positions = [
        j for j, column in enumerate(cells.columns) if any(plain(cell) is not None for cell in column[start:stop])
    ]
    columns = [cells.columns[j] for j in positions]
    numeric = _has_numeric_labels(columns, start, stop)
    if numeric:
        start += 1
    top = [label(column[start - 1]) if start else "" for column in columns]
    side = None
    corner = ""
    if numeric or not any(is_number(plain(cell)) for cell in columns[0][start:stop]):
        side = list(map(label, columns.pop(0)[start:stop]))
        corner = top.pop(0)
        del positions[0]
    if stop - start != len(columns):
        raise BadInput(f"{what} must be square; it has {stop - start} rows and {len(columns)} columns of numbers")
    limits.within(len(columns), limits.MATRIX_SIDE, f"the side of the {what}")
    across, down = ([name.casefold() for name in names] for names in (top, side or top))
    if across != down and sorted(across) == sorted(down):
        raise BadInput(f"the rows and columns of the {what} are named in different orders")

    def place(row: int, j: int) -> str:
        return f"{what} row {start + row + 1}, column {positions[j] + 1}"

    mark = decimal or cells.decimal
    if mark is None and any(isinstance(column[start], str) for column in columns):
        # The whole matrix settles its decimal mark, as one column of it may hold only 1.000.
        shown = marks_shown(
            readings(cell) for column in columns for cell in column[start:stop] if isinstance(cell, str)
        )
        mark = shown.pop() if len(shown) == 1 else None
    values = np.array(
        [column_numbers(column[start:stop], partial(place, j=j), mark)[0] for j, column in enumerate(columns)]
    )
    return Matrix(_mirrored(values.T, place, what), top if all(top) else None, side, corner)


def _check_size(matrix: Matrix, in_money: bool, options: Settings) -> None:
    """Warn if the matrix does not look like a covariance of decimal returns, which it is taken for."""
    variances = np.diag(matrix.values)
    if len(variances) > 1 and np.allclose(variances, 1, rtol=0, atol=_NEAR_ONE):
        problem = "the covariance has ones on its diagonal, as correlations do, so each volatility is taken to be 100%"
        disclose([doubt("Units", f"{problem}; multiply each correlation by its two volatilities")], options)
    elif in_money:
        typical = float(np.sqrt(np.median(variances)))
        largest = _LARGEST_VOL_UNDER_A_UNIT if any(map(header_unit, matrix.names)) else _LARGEST_VOL
        if typical > largest:
            problem = f"the covariance is read as of decimal returns, with volatilities near {typical:.0%}"
            disclose([doubt("Units", f"{problem}; if it is of percent, divide it by 10,000")], options)


def matrix_amounts(matrix: Matrix, position: Any, options: Settings) -> Floats:
    """Return a row of amounts for the portfolio; or, with no position or one amount, a row for each asset alone."""
    index = {name.casefold(): j for j, name in enumerate(matrix.names)}
    size = len(matrix.values)
    has_twins = len(index) < size
    aliases = {alias: j for name, j in index.items() for alias in names_of(name, options) if alias not in index}
    index |= aliases
    labels = [*matrix.names, *aliases] if matrix.top or matrix.side else []
    held = read_among(position, options, labels, "the covariance")
    require_plain(held)
    _check_size(matrix, held is not None and bool(np.abs(held.amounts).max() > 1), options)
    if held is None or (held.names is None and len(held.amounts) == 1):
        return np.eye(size) * (1.0 if held is None else held.amounts[0])
    if options.get("holdings", held.measure) == "shares":
        raise BadInput("a covariance has no prices, so the position must be money and not shares")
    if held.names is None:
        if len(held.amounts) != size:
            raise BadInput(f"position has {len(held.amounts)} amounts, but the covariance has {size} assets")
        return held.amounts[None]
    if not labels:
        raise BadInput("position names its assets, but the covariance has no labels to match them to")
    if has_twins:
        raise BadInput("the covariance has two assets of one name")
    return by_asset([index[name.casefold()] for name in held.names], held.amounts, size)[None]
