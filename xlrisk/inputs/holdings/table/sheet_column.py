"""One column of a table of holdings: its role, and its cells as text or as numbers."""

import datetime
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from ....engine.core.arrays import Floats
from ....engine.core.errors import BadInput
from ...cells.grid import is_missing, label
from ...cells.numbers import column_numbers, is_number, marks_shown, readings
from .column_roles import judge_columns
from .distinct_cells import Bools, flags
from .header import Evidence, Header

Rows = list[tuple[int, list[Any]]]  # Each row of cells, after its number in the range.
Knows = Callable[[str], bool]  # Whether the data has prices under a name.

_SIMPLE = {str, float, int, type(None), datetime.date, datetime.datetime}  # Equal cells of these read alike.
_NUMBERS = {float, int, type(None)}
_DASHES = ("-", "--", "—", "–")
_ROWS_THAT_SHOW_THE_MARK = 200  # Enough to tell a decimal comma from a point, and few enough to be quick.


@dataclass(eq=False)
class SheetColumn:
    """A column, with the `role`, `field` and `evidence` of its `ColumnRole`. What it returns must not be edited."""

    index: int
    header: Header
    role: str
    field: str
    evidence: Evidence
    cells: tuple[Any, ...]
    knows: Knows
    decimal_mark: Callable[[], str | None]
    rows: Rows

    def __post_init__(self) -> None:
        self.findings: dict[object, Any] = {}  # Kept by `once_for_each_column`.
        self._types = set(map(type, self.cells))
        self.has_only_numbers = self._types <= _NUMBERS  # And blanks.
        self.has_only_dates = self._types <= {datetime.date, datetime.datetime, type(None)}

    @property
    def title(self) -> str:
        """What a message calls it."""
        return self.header.text or f"column {self.index + 1}"

    @property
    def is_full(self) -> bool:
        return type(None) not in self._types

    @property
    def filled_in(self) -> Bools:
        """Where `fill=` wrote the cell."""
        filled_rows = self.header.filled_rows
        if not filled_rows:
            return np.zeros(len(self.cells), bool)
        return np.array([number in filled_rows for number, _ in self.rows], bool)

    def _is_blank(self, cell: Any) -> bool:
        if cell in _DASHES:
            return True
        # NA is a bank's ticker too, and so may any marker be that is a word.
        return is_missing(cell) and not (cell and cell.isalpha() and self.knows(cell))

    def _text(self, cell: Any) -> str:
        if type(cell) is float or type(cell) is datetime.datetime:
            return label(cell)
        return "" if self._is_blank(cell) else label(cell)

    @cached_property
    def strings(self) -> set[str]:
        """The distinct cells that are text, as they stand."""
        if self.has_only_numbers:
            return set()
        cells = set(self.cells) if self._types <= _SIMPLE else self.cells
        return {cell for cell in cells if isinstance(cell, str)}

    @cached_property
    def texts(self) -> list[str]:
        """Each cell as text, which is empty for a blank, a dash or a marker."""
        if self._types == {str} and all(self._text(cell) == cell for cell in self.strings):
            return list(self.cells)
        if self._types <= _SIMPLE:
            text_of = {cell: self._text(cell) for cell in set(self.cells)}
            return list(map(text_of.__getitem__, self.cells))
        return list(map(self._text, self.cells))

    @property
    def labels(self) -> list[str]:
        """Each cell as text. Beside other words a marker is one too: the desk NA is North America."""
        if all(self.texts) or not any(self.texts):
            return self.texts
        return [text or label(cell) for text, cell in zip(self.texts, self.cells, strict=True)]

    def entries(self, lines: Bools | None = None) -> list[Any]:
        """Return the cells, with None for a blank, a dash, a marker, or a line that is not among `lines`."""
        blanks = {cell for cell in self.strings if self._is_blank(cell)}
        if blanks:
            entries = [None if isinstance(cell, str) and cell in blanks else cell for cell in self.cells]
        else:
            entries = list(self.cells)
        if lines is None or lines.all():
            return entries
        return [cell if wanted else None for cell, wanted in zip(entries, lines.tolist(), strict=True)]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most of what is filled is a number."""
        if self.has_only_numbers:
            return bool(self._types - {type(None)})
        if self.has_only_dates:
            return False
        counts = Counter(self.cells).items() if self._types <= _SIMPLE else [(cell, 1) for cell in self.cells]
        majority = 0
        for cell, count in counts:
            if not is_missing(cell) and cell not in _DASHES:
                majority += count if is_number(cell) else -count
        return majority > 0

    @property
    def has_digits(self) -> bool:
        return self.is_numeric or any(map(str.isdigit, "".join(self.texts)))

    @cached_property
    def numbers(self) -> Floats:
        """Each cell as a number, with NaN for any that is none. Nothing is refused."""
        try:
            if self.has_only_numbers:
                return column_numbers(self.cells, str)[0]
            numbers = [cell if is_number(cell) else None for cell in self.cells]
            return column_numbers(numbers, str, self.decimal_mark() or "point")[0]
        except BadInput:
            return np.full(len(self.cells), np.nan)

    def checked_numbers(self, place: Callable[[int], str]) -> Floats:
        """Return each cell as a number, with NaN for a blank. Any other cell is refused, at its `place`."""
        mark = None if self.has_only_numbers else self.decimal_mark()
        return column_numbers(self.cells, place, mark)[0]

    @cached_property
    def filled(self) -> Bools:
        """Where a line has something other than 0."""
        if self.has_only_numbers:
            return np.abs(self.numbers) > 0
        if self.has_only_dates and self.is_full:
            return np.ones(len(self.cells), bool)
        return flags(lambda text: text.strip("0.,%$ "), self.texts)


def read_columns(headers: Sequence[Header], rows: Rows, knows: Knows, decimal: str | None) -> list[SheetColumn]:
    """Return the columns of these rows, each with its role."""

    @cache
    def decimal_mark() -> str | None:
        texts = (cell for _, row in rows[:_ROWS_THAT_SHOW_THE_MARK] for cell in row if isinstance(cell, str))
        marks = marks_shown(map(readings, texts))
        return decimal or (marks.pop() if len(marks) == 1 else None)

    cells = list(zip(*[row for _, row in rows], strict=True)) or [()] * len(headers)
    return [
        SheetColumn(index, headers[index], role, field, evidence, cells[index], knows, decimal_mark, rows)
        for index, (role, field, evidence) in enumerate(judge_columns(headers, cells))
    ]
