"""Whether a line of a table is the sum of other lines, at a cost that does not grow with their number."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from ....engine.core.arrays import Floats
from ..table.distinct_cells import Bools, lines_where

_ROUNDING = 1e-13  # Of a running sum, as a share of all that went into it.


class _Addition(NamedTuple):
    """The sums of some lines, shaped (ways of signing, columns), and how many lines they are."""

    sums: Floats
    lines: int


class Sums:
    """Running sums of a table. Lines are asked about from the top down, and each total is marked as it is found.

    `amounts` is shaped (lines, columns of amounts). `signs` are the sides, or 0. Only the `addends` may be part of a
    sum, which may take them as they stand, by their sizes, or with their sides.
    """

    def __init__(self, amounts: Floats, signs: Floats, addends: Bools) -> None:
        sides = signs[:, None]
        with_sides = np.where(sides == 0, amounts, np.abs(amounts) * sides)
        ways_of_signing = np.stack([amounts, np.abs(amounts), with_sides], axis=1)
        self._amounts = amounts
        self._addends = addends
        self._terms = np.where(addends[:, None, None], np.nan_to_num(ways_of_signing), 0.0)
        self._sums_above = np.concatenate([np.zeros_like(self._terms[:1]), np.cumsum(self._terms, axis=0)])
        self._lines_above = np.append(0, np.cumsum(addends))
        self._breaks = [*lines_where(~addends), len(addends)]
        self._noise = _ROUNDING * np.abs(self._terms).sum(axis=0)
        self._last_total = -1
        self._sums_of_totals = np.zeros_like(self._sums_above[0])
        self._lines_of_totals = 0

    def mark_total(self, line: int) -> None:
        self._last_total = line
        self._sums_of_totals += self._terms[line]
        self._lines_of_totals += int(self._addends[line])

    def _between(self, start: int, stop: int) -> _Addition:
        sums = self._sums_above[stop] - self._sums_above[start]
        return _Addition(sums, int(self._lines_above[stop] - self._lines_above[start]))

    def is_sum(self, line: int, fewest: int, tolerance: float) -> bool:
        """Return whether it adds `fewest` lines or more: all others, those since a total, or those up to the next."""
        whole = self._between(0, len(self._addends))
        all_others = _Addition(
            whole.sums - self._sums_of_totals - self._terms[line],
            whole.lines - self._lines_of_totals - int(self._addends[line]),
        )
        since_last_total = self._between(self._last_total + 1, line)
        up_to_next_total = self._between(line + 1, self._breaks[bisect_right(self._breaks, line)])
        return any(
            (np.abs(self._amounts[line] - sums) <= tolerance * np.abs(sums) + self._noise).any()
            for sums, lines in (all_others, since_last_total, up_to_next_total)
            if lines >= fewest
        )
