"""Dashes among returns or P&L. A dash is a blank, but the accounting format shows a zero as one too."""

import numpy as np

from ...engine.core.arrays import Flags, Floats, Integers, Settings
from ..base.decisions import Decision, doubt
from ..layout.table import Table
from ..lexicon.missing_words import DASHES

DASHES_ARE_ZEROS = "zeros=keep"
_DASHES_TO_A_ZERO = 10  # Among more dashes, a 0 may be a small amount that was rounded.
_MOST_HOLIDAYS = 0.05  # The share of weekdays.
_GAPS_GLANCED = 50  # If none of so many gaps is a dash, the column marks its gaps in another way.


def _dashes_inside(table: Table, column: int, values: Floats, rows: Integers, dates: Floats | None) -> Flags:
    """Mark the dashes between a column's first number and its last. Those at its ends are surely blanks."""
    known = ~np.isnan(values)
    inside = np.maximum.accumulate(known) & np.maximum.accumulate(known[::-1])[::-1]
    gaps = np.flatnonzero(inside & ~known)
    series = table.series[column]
    own_dates = series.calendar.dates
    if dates is None or own_dates is None:
        offsets = rows[gaps]
    else:
        gaps = gaps[np.isin(dates[gaps], own_dates)]
        offsets = series.calendar.rows[np.searchsorted(own_dates, dates[gaps])]

    def is_dash(offset: int) -> bool:
        return table.body.cell(table.start + offset, series.position) in DASHES

    dashes = np.zeros(len(values), bool)
    if any(map(is_dash, offsets[:_GAPS_GLANCED].tolist())):
        dashes[gaps] = [is_dash(offset) for offset in offsets.tolist()]
    return dashes


def _may_be_zeros(dashes: int, values: Floats) -> bool:
    """Return whether a column shows no zero of its own, or hardly any beside more dashes than there are holidays."""
    zeros = int(np.count_nonzero(values == 0))
    return bool(not zeros or dashes > max(_DASHES_TO_A_ZERO * zeros, _MOST_HOLIDAYS * len(values)))


def with_dashes_settled(
    table: Table, columns: list[int], values: Floats, rows: Integers, dates: Floats | None, options: Settings
) -> tuple[Floats, list[Decision]]:
    """Return the changes, with their dashes made zeros under `zeros=keep`.

    Otherwise a dash stays a blank. That is in doubt if the column shows hardly any zero of its own.
    """
    decisions = []
    for j in np.flatnonzero(np.isnan(values).any(axis=0)).tolist():
        dashes = _dashes_inside(table, columns[j], values[:, j], rows, dates)
        count = int(np.count_nonzero(dashes))
        if not count:
            continue
        name = table.names[columns[j]]
        if options.get("zeros") == "keep":
            values = values.copy()
            values[dashes, j] = 0.0
            decisions.append(Decision("Zeros", f"the dashes of {name} are taken for 0, as asked"))
        elif "zeros" not in options and "missing" not in options and _may_be_zeros(count, values[:, j]):
            text = f"{name} has a dash in {count} of its rows, which is taken for a blank; if it stands for 0"
            decisions.append(doubt("Zeros", text, DASHES_ARE_ZEROS, effect=count / len(values)))
    return values, decisions
