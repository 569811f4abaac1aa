"""Dates that are out of order because they were spoilt, and not because the rows were shuffled.

Rows in their true order make a price smooth. So if sorting by the dates makes it rougher, the dates are wrong.
"""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, Unclear, doubt
from ..cells.dates import UNIX_EPOCH, from_parts
from ..cells.grid import label
from .body import Body
from .table import Table

_FEWEST = 20  # So many rows are not in order by chance.
_FEWEST_SWAPPED = 3
_COLUMNS_SEARCHED = 200  # For one by which the rows were sorted.
# Sorting lengthens the path of the values by so many times if the dates are surely wrong. If only a few are, it shows
# in the squares of the steps.
_SURELY_LONGER = 2.0
_DOUBTFULLY_ROUGHER = 1.5
_MOSTLY = 0.9  # The share of the steps between monthly dates that are of one month.
_ABOVE_MONTH_NUMBERS = 14  # Of a month and its year, such as 12.2018, read as a serial number.
_ROWS_COMPARED = 60  # To tell which way unread dates run.


class Months(NamedTuple):
    dates: Floats
    decision: Decision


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


def _run_month_by_month(years: Floats, months: Floats) -> bool:
    counts = 12 * years + months
    steps = np.diff(counts[~np.isnan(counts)])
    return len(steps) >= 12 and _is_in_order(counts) and bool(steps.all() and np.mean(np.abs(steps) == 1) > _MOSTLY)


def as_months(serials: Floats, body: Body, position: int) -> Months | None:
    """Return the months that dates out of order stand for, if as such they follow one another.

    A spreadsheet takes Jan-05 for 5 January of the present year, and 12.2018 for a number.
    """
    known = ~np.isnan(serials)
    days = (np.floor(serials[known]).astype(int) - UNIX_EPOCH).astype("datetime64[D]")
    month_starts = days.astype("datetime64[M]")
    parts = np.full((3, len(serials)), np.nan)
    parts[:, known] = [*np.divmod(month_starts.astype(int), 12), (days - month_starts).astype(int)]
    years, months, day_numbers = parts + np.array([[1970], [1], [1]])

    if np.nanmax(serials) < _ABOVE_MONTH_NUMBERS:
        numbers = body.leading(position, len(serials))
        months = np.floor(numbers)
        years = np.round(10_000 * (numbers - months))
        decision = Decision("Dates", "numbers such as 12.2018 are read as a month and its year")
    else:
        years = np.where(years == np.nanmax(years), 2000 + day_numbers, years)
        decision = doubt("Dates", "the days of the dates are taken for years, as when Jan-05 is made 5 January")
    if not _run_month_by_month(years, months):
        return None
    dates = from_parts(years, months, np.ones(len(years)))
    return Months(dates, decision) if np.array_equal(np.isnan(dates), ~known) else None


def likelier_orders(body: Body, position: int) -> list[str]:
    """Return the two remedies for dates that cannot be read. Newest first leads if the numbers in them mostly fall."""
    rows = range(body.start, min(body.stop, body.start + _ROWS_COMPARED))
    numbers = [[int(part) for part in re.findall(r"\d{1,8}", label(body.cell(row, position)))] for row in rows]
    steps = [new - old for above, below in pairwise(numbers) for old, new in zip(above, below, strict=False)]
    orders = ["order=oldest_first", "order=newest_first"]
    return orders[::-1] if np.sign(steps).sum() < 0 else orders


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
