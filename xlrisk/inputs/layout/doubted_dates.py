"""Dates that are out of order because they were spoilt, and not because the rows were shuffled.

Rows in their true order make a price smooth. So if sorting by the dates makes it rougher, the dates are wrong.
"""

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, Unclear, doubt
from ..cells.dates import UNIX_EPOCH, from_parts
from .body import Body
from .table import Table

_FEWEST = 20  # So many rows are not in order by chance.
_FEWEST_SWAPPED = 3
_COLUMNS_SEARCHED = 200  # For one by which the rows were sorted.
# Sorting lengthens the path of the values by so many times if the dates are surely wrong. If only a few are, it shows
# in the squares of the steps.
_SURELY_LONGER = 2.0
_DOUBTFULLY_ROUGHER = 1.5


def _is_in_order(values: Floats) -> bool:
    steps = np.diff(values[~np.isnan(values)])
    return bool((steps >= 0).all() or (steps <= 0).all())


def with_days_and_months_swapped_back(serials: Floats) -> Floats | None:
    """Return the dates in strict order, if swapping the day and the month wherever that can be done puts them so.

    A program that expects the other order swaps those up to the 12th, and reads the rest rightly.
    """
    known = ~np.isnan(serials)
    days = (np.floor(serials[known]).astype(int) - UNIX_EPOCH).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    day_numbers = (days - months).astype(float) + 1
    month_counts = months.astype(float)
    swapped = from_parts(month_counts // 12 + 1970, day_numbers, month_counts % 12 + 1) + serials[known] % 1
    mended = serials.copy()
    mended[known] = np.where(np.isnan(swapped), serials[known], swapped)
    if len(days) < _FEWEST or np.count_nonzero(mended[known] != serials[known]) < _FEWEST_SWAPPED:
        return None
    return mended if _is_in_order(mended) and np.diff(mended[known]).all() else None


def _is_sorted_by_values(body: Body, positions: list[int]) -> bool:
    """Return whether the rows were sorted by a column of values, which makes them smooth in no order of time."""
    for position in positions[:_COLUMNS_SEARCHED]:
        values = body.leading(position, body.stop - body.start)
        steps = np.diff(values[~np.isnan(values)])
        counts_the_rows = (np.abs(steps) == 1).all()
        if np.count_nonzero(steps) > _FEWEST / 2 and _is_in_order(values) and not counts_the_rows:
            return True
    return False


def doubt_of_the_order(table: Table, serials: Floats, positions: list[int]) -> list[Decision]:
    """Return a warning if sorting by the dates makes the values rougher, and refuse if it turns them into noise.

    `positions` has all the columns beside the dates, whether or not they are measured.
    """
    column = next(iter(table.assets.columns), 0)
    try:
        values, _ = table.raw(column)
    except BadInput:  # It is refused if it is used.
        return []
    calendar = table.series[column].calendar
    rows = calendar.rows[~np.isnan(values[calendar.rows])]
    if len(rows) < _FEWEST:
        return []
    sorted_steps = np.abs(np.diff(values[rows]))
    own_steps = np.abs(np.diff(values[np.sort(rows)]))
    is_noise = sorted_steps.sum() > _SURELY_LONGER * own_steps.sum()
    is_rougher = sorted_steps.dot(sorted_steps) > _DOUBTFULLY_ROUGHER * own_steps.dot(own_steps)
    if not (is_noise or is_rougher) or _is_sorted_by_values(table.body, positions):
        return []

    date_steps = np.diff(serials[np.sort(rows)])
    runs_forward = np.mean(date_steps > 0) >= np.mean(date_steps < 0)
    first_turn = int(np.argmax(date_steps < 0 if runs_forward else date_steps > 0))
    where = table.body.place(table.start + int(np.sort(rows)[first_turn + 1]), calendar.position)
    problem = (
        f"the dates are out of order, as at {where}, and {table.names[column]} is smoother as its rows stand than "
        "sorted by them, so some dates are probably wrong; mend them, or leave them unread"
    )
    remedy = "order=oldest_first" if runs_forward else "order=newest_first"
    if is_noise:
        raise Unclear(problem, [remedy])
    return [doubt("Dates", problem, remedy)]
