"""A pandas object as columns of cells, laid out as it would be in a file. Only a caller that has one imports this."""

from typing import Any

import numpy as np
import pandas as pd

_EARLIEST_YEAR = 1700  # An index of smaller numbers is no calendar.


def _cells(values: Any) -> list[Any]:
    if isinstance(values.dtype, pd.PeriodDtype):
        values = pd.PeriodIndex(values).to_timestamp()
    if pd.api.types.is_datetime64_any_dtype(values):
        dates = pd.DatetimeIndex(values)
        return list(np.where(dates.isna(), None, dates.to_pydatetime()) if dates.hasnans else dates.to_pydatetime())
    return list(values.tolist())


def _labels_rows(index: pd.Index) -> bool:
    """An index of numbers only counts the rows, unless they are large enough to be dates."""
    if not pd.api.types.is_numeric_dtype(index):
        return True
    return (
        not isinstance(index, pd.RangeIndex)
        and len(index) > 0
        and (index.name is not None or index.min() > _EARLIEST_YEAR)
    )


def _heading(name: Any, depth: int) -> list[Any]:
    return list(name) if depth > 1 else [name]


def columns_of(value: pd.Series | pd.DataFrame) -> list[list[Any]]:
    """Return the levels of the index, then the columns, each under one cell for each level of the columns' names."""
    frame = value
    if isinstance(value, pd.Series):
        frame = value.to_frame("" if value.name is None else value.name)
    depth = frame.columns.nlevels
    numbered = pd.api.types.is_integer_dtype(frame.columns) and list(frame.columns) == list(range(frame.shape[1]))
    headings = [[""] * depth if numbered else _heading(name, depth) for name in frame.columns]
    headed = any(part != "" for heading in headings for part in heading)
    columns = [_cells(frame.iloc[:, j]) for j in range(frame.shape[1])]
    for level in reversed(range(frame.index.nlevels)):
        labels = frame.index.get_level_values(level)
        if _labels_rows(labels):
            dated = isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex)
            headings.insert(0, [*[""] * (depth - 1), labels.name or ("Date" if dated else "")])
            columns.insert(0, _cells(labels))
    if not headed:
        return columns
    return [[*heading, *column] for heading, column in zip(headings, columns, strict=True)]
