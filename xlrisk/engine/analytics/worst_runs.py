"""The runs of periods over which a portfolio would have lost most."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats
from ..portfolio.portfolio import Portfolio


class Run(NamedTuple):
    """So many changes from row `first`, with their P&L, each factor's move, and each instrument's gain per unit."""

    length: int
    first: int
    pnl: float
    moves: Floats
    gains: Floats


def worst_runs(book: Portfolio, lengths: Sequence[int]) -> list[Run]:
    """Return the worst run of each length that the history is longer than. Of equal runs, it is the earliest."""
    runs = []
    for length in lengths:
        if len(book.changes) <= length:
            continue
        moved = book.overlapping(length)
        pnl = moved.pnl
        first = int(np.argmin(pnl))
        worst = moved.during(slice(first, first + 1))
        runs.append(Run(length, first, float(pnl[first]), worst.changes[0], worst.gains[0]))
    return runs
