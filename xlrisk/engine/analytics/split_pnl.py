"""A portfolio's P&L in each of its scenarios, split by a grouping."""

from typing import NamedTuple

import numpy as np

from ..core import limits
from ..core.arrays import Floats
from ..portfolio.grouping import Grouping, GroupSums, gains_by_line
from ..portfolio.portfolio import Portfolio


class SplitPnl(NamedTuple):
    """Named parts, and their P&L shaped (scenarios, parts)."""

    names: tuple[str, ...]
    values: Floats


def split_pnl(book: Portfolio, grouping: Grouping) -> SplitPnl:
    """Return the P&L of each part of the grouping, with no total."""
    if grouping.factor_sets:
        parts = list(book.pricer.pnl_by_factors(book.changes, book.periods, book.amounts, grouping.factor_sets))
        return SplitPnl(tuple(name for name, _ in parts), np.column_stack([pnl for _, pnl in parts]) + 0.0)
    lines = book.listed
    names: list[str] = []
    columns = [np.empty((len(book.changes), 0))]
    if grouping.shows_lines:
        limits.check_spill(len(book.changes) + 1, len(lines.assets) + 1)
        names += [book.names[asset] for asset in lines.assets]
        columns.append(book.gains[:, lines.assets] * lines.amounts)
    if grouping.groups:
        sums = GroupSums(lines, grouping.groups, len(book.changes))
        for block in gains_by_line(lines, book.pricer.gains_in_blocks(book.changes, book.periods)):
            sums.add(block)
        names += [group.name for group in grouping.groups]
        columns.append(sums.pnl.T)
    return SplitPnl(tuple(names), np.hstack(columns) + 0.0)
