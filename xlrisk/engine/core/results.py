"""What all results share: they are frozen, carry their warnings, print as a table and become a DataFrame."""

import datetime
import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Labelled", "Rows", "Tabular", "name_value", "read_only"]

Rows = list[list[Any]]
_MOST_ROWS = 30
_MOST_COLUMNS = 12
# A printed table that is longer or wider than that shows so many entries at each end.
_SHOWN_FIRST = 6
_SHOWN_LAST = 5
# Figures of these sizes print as whole numbers, where six significant digits would soon need an exponent.
_LEAST_WHOLE = 1e5
_MOST_WHOLE = 1e15


def _text(cell: Any) -> str:
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return "-"
    if isinstance(cell, float):
        if _LEAST_WHOLE <= abs(cell) < _MOST_WHOLE:
            return f"{cell:,.0f}"
        return f"{cell:,.6g}"
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell)


def _shortened(items: list[Any], most: int, gap: Any) -> list[Any]:
    if len(items) <= most:
        return items
    return [*items[:_SHOWN_FIRST], gap, *items[-_SHOWN_LAST:]]


def _aligned(rows: Rows) -> list[str]:
    """Return a table's lines, with names to the left and figures to the right. A long table shows its two ends."""
    rows = _shortened(rows, _MOST_ROWS, ["..."] * len(rows[0]))
    rows = [_shortened(row, _MOST_COLUMNS, "...") for row in rows]
    columns = []
    for column in zip(*rows, strict=True):
        texts = [_text(cell) for cell in column]
        width = max(map(len, texts))
        has_figures = any(isinstance(cell, int | float) for cell in column)
        pad = str.rjust if has_figures else str.ljust
        columns.append([pad(text, width) for text in texts])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def name_value(figures: dict[str, Any], *more: str) -> Rows:
    """Return a table that names each figure in its first column.

    A figure is a value, or a tuple that also fills the columns whose headers are `more`.
    """
    header = ["Name", "Value", *more]
    rows: Rows = [header]
    for name, figure in figures.items():
        cells = figure if isinstance(figure, tuple) else (figure,)
        blanks = [""] * (len(header) - 1 - len(cells))
        rows.append([name, *cells, *blanks])
    return rows


def read_only(values: np.ndarray) -> np.ndarray:
    """Return a view that cannot be written to. The array itself is left as it is, since it may be the caller's."""
    view = values.view()
    view.setflags(write=False)
    return view


def _frame_column(cells: tuple[Any, ...]) -> list[Any]:
    """Return the cells with NaN for None. Among figures, an empty cell is NaN too."""
    has_figures = not all(isinstance(cell, str) for cell in cells)
    return [math.nan if cell is None or (has_figures and cell == "") else cell for cell in cells]


class Tabular:
    """A result that can be laid out as a table. Only `table` must be written."""

    def table(self) -> Rows:
        """A header, then rows that each start with a name or a date. None or NaN is a figure that does not exist."""
        raise NotImplementedError

    def to_frame(self) -> "pd.DataFrame":
        """The table as a DataFrame, indexed by date or by name. A figure that does not exist is NaN."""
        import pandas as pd

        header, *rows = self.table()
        labels = [row[0] for row in rows]
        dated = bool(labels) and all(isinstance(label, datetime.date) for label in labels)
        make_index = pd.DatetimeIndex if dated else pd.Index
        index = make_index(labels, name=header[0])
        columns = [_frame_column(cells) for cells in zip(*(row[1:] for row in rows), strict=True)]
        return pd.DataFrame(list(zip(*columns, strict=True)), index=index, columns=header[1:])

    def __str__(self) -> str:
        warning_lines = [f"Warning: {message}" for message in getattr(self, "warnings", ())]
        return "\n".join([type(self).__name__, *_aligned(self.table()), *warning_lines])

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True, eq=False, repr=False)
class Labelled(Tabular):
    """The base of a result. Declare one with `@dataclass(frozen=True, eq=False, repr=False)`, and write its `table`.

    Its arrays cannot be written to.
    """

    warnings: tuple[str, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                object.__setattr__(self, name, read_only(value))
            elif isinstance(value, tuple) and value and isinstance(value[0], np.ndarray):
                object.__setattr__(self, name, tuple(map(read_only, value)))
