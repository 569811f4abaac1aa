"""Shapes that several functions spill."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..api.shared_results import Paths
from ..engine.core.arrays import Floats
from .registry import Rows


def number_or_rows(values: Floats) -> Any:
    """Return one figure alone, or else the rows."""
    return values.item() if values.size == 1 else values


def _is_absent(cell: Any) -> bool:
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def blank_where_absent(rows: Rows) -> Rows:
    """Return the rows with an empty cell for what does not apply, such as the marginal risk of a book.

    Such a cell would otherwise be #N/A, as a figure that failed is.
    """
    return [["" if _is_absent(cell) else cell for cell in row] for row in rows]


def labelled_rows(labels: Iterable[Any], rows: Iterable[list[Any]]) -> Rows:
    """Return each row after its name or its date."""
    return [[label, *row] for label, row in zip(labels, rows, strict=True)]


def beside_input(paths: Paths, title: str) -> Rows:
    """Return a row for each row of the input, in its order, so that the result lines up with it.

    A row that has no figure is left empty, but a series that failed is #N/A throughout.
    """
    table = paths.timelines[0].source
    has_header = table.start and (table.headed or table.body.headings)
    cells = np.full((table.grid.filled, len(paths.names)), "", dtype=object)
    for j, (name, timeline, values) in enumerate(zip(paths.names, paths.timelines, paths.values, strict=True)):
        shown = ~np.isnan(values)
        if len(paths.names) > 1 and not shown.any():
            shown[:] = True
        cells[timeline.rows[shown] - 1, j] = values[shown].tolist()
        if has_header:
            cells[table.start - 1, j] = f"{name} {title}" if len(paths.names) > 1 else title
    if table.grid.across:
        cells = cells.T
    rows: Rows = cells.tolist()
    return rows
