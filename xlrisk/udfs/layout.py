"""Shapes that several functions spill."""

import math
from typing import Any

import numpy as np

from ..api.shared_results import Paths
from ..engine.core.arrays import Floats
from .registry import Rows


def number_or_rows(values: Floats) -> Any:
    """One figure alone, or else the rows."""
    return values.item() if values.size == 1 else values


def blank_where_absent(rows: Rows) -> Rows:
    """What does not apply, such as the marginal risk of a book, is left empty, where a figure that failed is #N/A."""
    return [
        ["" if cell is None or (isinstance(cell, float) and math.isnan(cell)) else cell for cell in row] for row in rows
    ]


def beside_input(paths: Paths, title: str) -> Rows:
    """One row for each row of the input, in its order, so that the result lines up with it. Others are left empty."""
    table = paths.timelines[0].source
    cells = np.full((table.grid.filled, len(paths.names)), "", dtype=object)
    for j, (name, timeline, values) in enumerate(zip(paths.names, paths.timelines, paths.values, strict=True)):
        known = ~np.isnan(values)
        cells[timeline.rows[known] - 1, j] = values[known].tolist()
        if table.start and (table.headed or table.body.headings):
            cells[table.start - 1, j] = f"{name} {title}" if len(paths.names) > 1 else title
    rows: Rows = (cells.T if table.grid.across else cells).tolist()
    return rows
