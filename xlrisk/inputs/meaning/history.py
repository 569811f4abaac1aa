"""The changes that a model is fitted on, with the rows and dates that they came from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...engine.core.arrays import Floats, Integers
from ..base.decisions import Decision
from ..cells.dates import spelled
from ..layout.table import Table
from .levels import LARGEST_TYPICAL_RETURN, Levels, place_in


@dataclass(frozen=True)
class History:
    """A row of `changes` for each period, oldest first, in which a gain is positive.

    `levels` has the numbers before any row was skipped, with what they mean. `decisions` are this step's.
    """

    levels: Levels
    changes: Floats
    rows: Integers
    dates: Floats | None
    prices: Floats | None  # One row more than `changes`.
    opening_date: float | None
    skipped: int
    decisions: tuple[Decision, ...] = ()

    @property
    def table(self) -> Table:
        return self.levels.table

    @property
    def columns(self) -> Sequence[int]:
        return self.levels.columns

    @property
    def kind(self) -> str:
        return self.levels.kind

    @property
    def form(self) -> str:
        return self.levels.form

    @property
    def unit(self) -> float:
        return self.levels.unit

    @property
    def names(self) -> tuple[str, ...]:
        return self.levels.names

    @property
    def last_prices(self) -> Floats:
        return self.levels.last

    @property
    def compounds(self) -> bool:
        return self.levels.compounds

    @property
    def typical_size(self) -> float:
        """The mean absolute change."""
        sizes = np.abs(self.changes)
        mean = float(sizes.sum()) / sizes.size
        if math.isnan(mean):  # There are gaps, which need the slower way.
            return float(np.nanmean(sizes))
        return mean

    @property
    def are_returns(self) -> bool:
        """Whether the changes are surely returns, in a known unit. Large ones may be in percent, and not say so."""
        if self.form not in ("simple", "log"):
            return False
        return self.prices is not None or self.typical_size * self.unit < LARGEST_TYPICAL_RETURN

    @property
    def sheet_rows(self) -> Integers:
        """Each change's row in the range, counting from 1."""
        return self.table.start + self.rows + 1

    def place(self, index: int, j: int) -> str:
        """Return where `changes[index, j]` is in the user's table, for a message."""
        return place_in(self.table, self.columns[j], self.rows, self.dates, index)

    def when(self, index: int, j: int = 0) -> str:
        """Return the row of `changes[index, j]` in the user's table, with its date if it has one."""
        date = None if self.dates is None else self.dates[index]
        offset = self.table.offset_of(self.columns[j], int(self.rows[index]), date)
        grid_row = self.table.start + offset
        if self.table.grid.origins:
            grid_row, _ = self.table.grid.origins[grid_row]
        row = f"row {grid_row + 1}"
        return row if date is None else f"{row} ({spelled(date)})"

    def stamps(self) -> list[Any]:
        """Return each change's date, or its row number."""
        if self.dates is None:
            return list(self.sheet_rows.astype(float).tolist())
        return [self.table.date_cell(date) for date in self.dates.tolist()]
