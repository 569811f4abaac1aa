"""The rows that `date=`, `start=` and `end=` choose."""

from typing import NamedTuple

import numpy as np

from ...engine.core.arrays import Flags, Floats, Settings
from ...engine.core.errors import BadInput, NoAnswer
from ..base.decisions import Decision, Unclear, doubt
from ..cells.dates import spelled
from ..layout.table import SeriesValues
from .calendar import require_dates

_DAYS_OF_GRACE = 4  # Beyond the usual step between rows: a weekend and a holiday.


def _rows_through(dates: Floats, day: float) -> int:
    """Return the number of rows up to the end of a day."""
    return int(np.searchsorted(dates, day + 1))


def through_today(read: SeriesValues, options: Settings) -> SeriesValues:
    """Return the series as they would be if the data ended on `date=`, which must be a day that has a value."""
    if "date" not in options:
        return read
    today = options["date"]
    dates = require_dates(read.dates, "date=")
    stop = _rows_through(dates, today)
    days_with_values = dates[:stop][~np.isnan(read.values[:stop]).all(axis=1)] // 1
    if not len(days_with_values):
        raise BadInput(f"date={spelled(today)} is before the first value of the data")
    if days_with_values[-1] != today:
        raise Unclear(f"there is no value on {spelled(today)}", [f"date={spelled(days_with_values[-1])}"])
    return read._replace(values=read.values[:stop], rows=read.rows[:stop], dates=dates[:stop])


class SampleRows(NamedTuple):
    rows: slice
    decisions: list[Decision]


def _beyond_the_data(dates: Floats, start: float | None, end: float | None) -> list[Decision]:
    """A stressed period that the data only partly cover would pass for the whole of it."""
    usual_step = float(np.median(np.diff(dates))) if len(dates) > 1 else 0.0
    grace = usual_step + _DAYS_OF_GRACE
    decisions = []
    if start is not None and dates[0] - start > grace:
        text = f"start={spelled(start)} is before the data, so the scenarios begin on {spelled(dates[0] // 1)}"
        decisions.append(doubt("Calendar", text))
    if end is not None and end - dates[-1] > grace:
        text = f"end={spelled(end)} is after the last day, so the scenarios end on {spelled(dates[-1] // 1)}"
        decisions.append(doubt("Calendar", text))
    return decisions


def between_start_and_end(dates: Floats | None, complete: Flags, are_prices: bool, options: Settings) -> SampleRows:
    """Return the rows that give the changes from the close of `start=` to the close of `end=`.

    A day with no close stands for the last close before it. `complete` marks the rows that have every value.
    """
    start = options.get("start")
    end = options.get("end")
    dates = require_dates(dates, "end=" if start is None else "start=")
    if start is not None and end is not None and start >= end:
        raise BadInput(f"start={spelled(start)} must be before end={spelled(end)}")
    first_change = 0 if start is None else _rows_through(dates, start)
    stop = len(dates) if end is None else _rows_through(dates, end)
    if not complete[first_change:stop].any():
        raise NoAnswer(
            f"the data have no change between start and end; they run from {spelled(dates[0] // 1)} to "
            f"{spelled(dates[-1] // 1)}"
        )
    first = first_change
    earlier_closes = np.flatnonzero(complete[:first_change])
    if are_prices and len(earlier_closes):
        first = int(earlier_closes[-1])
    return SampleRows(slice(first, stop), _beyond_the_data(dates, start, end))
