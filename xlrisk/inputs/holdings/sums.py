"""Whether a line of a position table is the sum of other lines, at a cost that does not grow with their number."""

from bisect import bisect_right

import numpy as np

from ...engine.core.arrays import Floats

_ROUNDING = 1e-13  # Of a running sum, as a share of all that went into it.


class Sums:
    """Lines are asked about from the top down, and each total is marked as it is found.

    `amounts` has a row for each line, and a column for each column of amounts. `signs` are the sides, or 0. Only the
    `addends` may be part of a sum.
    """

    def __init__(self, amounts: Floats, signs: Floats, addends: np.ndarray) -> None:
        sides = signs[:, None]
        readings = np.stack([amounts, np.abs(amounts), np.where(sides == 0, amounts, np.abs(amounts) * sides)], axis=1)
        self._amounts, self._addends = amounts, addends
        self._terms = np.where(addends[:, None, None], np.nan_to_num(readings), 0.0)
        self._above = np.concatenate([np.zeros_like(self._terms[:1]), np.cumsum(self._terms, axis=0)])
        self._count_above = np.append(0, np.cumsum(addends))
        self._breaks = [*np.flatnonzero(~addends).tolist(), len(addends)]
        self._noise = _ROUNDING * np.abs(self._terms).sum(axis=0)
        self._last_total = -1
        self._in_totals, self._count_of_totals = np.zeros_like(self._above[0]), 0

    def mark_total(self, line: int) -> None:
        self._last_total = line
        self._in_totals += self._terms[line]
        self._count_of_totals += int(self._addends[line])

    def _between(self, start: int, stop: int) -> tuple[Floats, int]:
        return self._above[stop] - self._above[start], int(self._count_above[stop] - self._count_above[start])

    def is_sum(self, line: int, fewest: int, tolerance: float) -> bool:
        """Of at least `fewest` lines: all the others, those since the last total, or those before the next."""
        whole, count = self._between(0, len(self._addends))
        groups = [
            (whole - self._in_totals - self._terms[line], count - self._count_of_totals - int(self._addends[line])),
            self._between(self._last_total + 1, line),
            self._between(line + 1, self._breaks[bisect_right(self._breaks, line)]),
        ]
        return any(
            (np.abs(self._amounts[line] - sums) <= tolerance * np.abs(sums) + self._noise).any()
            for sums, count in groups
            if count >= fewest
        )
