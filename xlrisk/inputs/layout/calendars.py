"""From dates as they lie on the sheet to rows in time order."""

import numpy as np

from ...engine.core.arrays import Floats, Integers, Settings
from ..cells.dates import FIRST_YEAR, LAST_YEAR, LONG_RUN, bare_number, from_clock_digits, from_parts, whole_days
from ..cells.grid import label, plain
from ..cells.spellings import month_of, time_of_day
from ..lexicon.calendar_words import DATE_PARTS, TIME_HEADER
from ..lexicon.words import words_of
from .body import Body
from .table import Calendar

_MINUTES_IN_DAY = 1440
_WHOLE_MINUTE = 1e-4  # How far a time may lie from one, in minutes.
_COLUMNS_SEARCHED = 8  # For the parts of a date.
# From the column of years to those of the months and the days, in each order that is written. A month alone is first,
# as it fits only if there are no days.
_STEPS_TO_MONTH_AND_DAY = ((1,), (-1,), (1, 2), (-1, -2), (-2, -1))
_HALF_A_YEAR = 183  # In days.


def in_time_order(serials: Floats, position: int | None, among: Integers | None = None) -> Calendar:
    """Return the calendar of `serials`, which has a date or NaN for each row of the body, or for those `among` it."""
    known = ~np.isnan(serials)
    offsets = np.arange(len(serials)) if among is None else among
    rows = offsets
    dates = serials
    if not known.all():
        rows = offsets[known]
        dates = serials[known]
    steps = np.diff(dates)
    if (steps >= 1).all():
        return Calendar(rows, np.floor(dates), "oldest first", position, offsets[~known])
    if (steps >= 0).all():
        order = "oldest first"
    elif (steps <= 0).all():
        order = "newest first"
    else:
        order = "unsorted"
    ranks = np.argsort(dates, kind="stable")
    return Calendar(rows[ranks], whole_days(dates[ranks]), order, position, offsets[~known])


def without_dates(count: int, options: Settings, backwards: bool = False) -> Calendar:
    if options.get("order", "newest_first" if backwards else "") == "newest_first":
        return Calendar(np.arange(count)[::-1], None, "newest first")
    return Calendar(np.arange(count), None, "oldest first")


def _as_hhmmss(times: Floats) -> Floats:
    """Return times that are written as h, hmm or hmmss in the last of those forms."""
    if times.max() <= 24:
        return times * 10_000
    if times.max() < 2400:
        return times * 100
    return times


def times_of_day(body: Body, position: int, follows_dates: bool) -> Floats | None:
    """Return a column of times as parts of a day, or None if it is anything else."""
    header = body.header(position)
    if body.holds(position) == "words" and all(time_of_day(cell) is not None for cell in body.sample(position)):
        return np.array([time_of_day(plain(cell)) or 0.0 for cell in body.cells(position)])
    if not (TIME_HEADER.fullmatch(words_of(header)) or (follows_dates and not header)):
        return None
    values = np.nan_to_num(body.leading(position, body.stop - body.start))
    if values.min() < 0:
        return None
    minutes = values * _MINUTES_IN_DAY
    if values.max() < 1 and np.abs(minutes - np.round(minutes)).max() < _WHOLE_MINUTE:
        return values if header or values.any() else None
    if header and values.max() < 24_00_00 and not (values % 1).any():
        return from_clock_digits(_as_hhmmss(values))
    return None


def is_year(header: str) -> bool:
    return DATE_PARTS["year"].fullmatch(words_of(header)) is not None


def _parts_by_cells(body: Body, positions: list[int]) -> tuple[Floats, list[int]] | None:
    """Return the dates in adjoining columns of years, months and perhaps days, whatever their headers.

    Numbers that are anything else do not make real dates that run strictly one way.
    """
    count = body.stop - body.start
    searched = positions[: min(_COLUMNS_SEARCHED, len(positions) - 1)]
    middle_row = [bare_number(body.cell(body.start + count // 2, position)) for position in searched]
    for at, year in enumerate(middle_row):
        if count < LONG_RUN or year is None or year % 1 or not FIRST_YEAR < year < LAST_YEAR:
            continue
        for steps in _STEPS_TO_MONTH_AND_DAY:
            if not all(0 <= at + step < len(searched) for step in steps):
                continue
            taken = [searched[at + step] for step in (0, *steps)]
            years, months, *days = (body.leading(position, count) for position in taken)
            serials = from_parts(years, months, days[0] if days else np.ones(count))
            gaps = np.diff(serials)
            if np.ptp(months) > 0 and ((gaps > 0).all() or (gaps < 0).all()) and np.median(np.abs(gaps)) < _HALF_A_YEAR:
                return serials, taken
    return None


def dates_in_parts(body: Body, positions: list[int]) -> tuple[Floats, list[int]] | None:
    """Return the dates in columns of Year, Month and perhaps Day, and those columns."""
    columns: dict[str, int] = {}
    for position in positions[:_COLUMNS_SEARCHED]:
        columns.setdefault(DATE_PARTS.of(words_of(body.header(position))), position)
    if "year" not in columns or "month" not in columns:
        return _parts_by_cells(body, positions)
    count = body.stop - body.start
    years = body.leading(columns["year"], count)
    months = body.leading(columns["month"], count)
    if body.holds(columns["month"]) == "words":
        months = np.array([month_of(words_of(label(cell))) or np.nan for cell in body.cells(columns["month"])])
    days = body.leading(columns["day"], count) if "day" in columns else np.ones(count)
    serials = from_parts(years, months, days)
    if np.isnan(serials).mean() > 0.5:
        return None
    return serials, [columns[part] for part in DATE_PARTS if part in columns]
