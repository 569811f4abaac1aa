"""From dates as they lie on the sheet to rows in time order."""

import numpy as np

from ...engine.core.arrays import Floats, Integers, Settings
from ..cells.dates import from_parts, whole_days
from ..cells.grid import label, plain
from ..cells.spellings import month_of, time_of_day
from ..lexicon.words import vocabulary, words_of
from .body import Body
from .table import Calendar

_TIME = vocabulary("time|hour|uhrzeit|zeit|hora|heure|время|时间|時刻|時間")
_YEAR, _MONTH, _DAY = (
    vocabulary("year|yr|yyyy|jahr|annee|ano|anno|год|年"),
    vocabulary("month|mon|mm|monat|mois|mes|mese|месяц|月"),
    vocabulary("day|dd|tag|jour|dia|giorno|день|日"),
)


def in_time_order(serials: Floats, position: int | None, among: Integers | None = None) -> Calendar:
    """`serials` has a date or NaN for each row of the body, or for those `among` it."""
    known = ~np.isnan(serials)
    offsets = np.arange(len(serials)) if among is None else among
    rows, dates = (offsets, serials) if known.all() else (offsets[known], serials[known])
    steps = np.diff(dates)
    if (steps >= 1).all():
        return Calendar(rows, np.floor(dates), "oldest first", position, offsets[~known])
    order = "oldest first" if (steps >= 0).all() else "newest first" if (steps <= 0).all() else "unsorted"
    ranks = np.argsort(dates, kind="stable")
    return Calendar(rows[ranks], whole_days(dates[ranks]), order, position, offsets[~known])


def without_dates(count: int, options: Settings, backwards: bool = False) -> Calendar:
    if options.get("order", "newest_first" if backwards else "") == "newest_first":
        return Calendar(np.arange(count)[::-1], None, "newest first")
    return Calendar(np.arange(count), None, "oldest first")


def times_of_day(body: Body, position: int, follows_dates: bool) -> Floats | None:
    """A column of times, as parts of a day. None if it is anything else."""
    header = body.header(position)
    if body.holds(position) == "words" and all(time_of_day(cell) is not None for cell in body.sample(position)):
        return np.array([time_of_day(plain(cell)) or 0.0 for cell in body.cells(position)])
    if not (_TIME.fullmatch(words_of(header)) or (follows_dates and not header)):
        return None
    values = np.nan_to_num(body.leading(position, body.stop - body.start))
    if values.min() >= 0 and values.max() < 1 and np.abs(values * 1440 - np.round(values * 1440)).max() < 1e-4:
        return values if header or values.any() else None
    if header and values.min() >= 0 and values.max() < 240000 and not (values % 1).any():
        digits = values * (10_000 if values.max() < 25 else 100 if values.max() < 2400 else 1)  # h, hmm or hmmss.
        return (digits // 10_000 * 3600 + digits // 100 % 100 * 60 + digits % 100) / 86400
    return None


def is_year(header: str) -> bool:
    return _YEAR.fullmatch(words_of(header)) is not None


def dates_in_parts(body: Body, positions: list[int]) -> tuple[Floats, list[int]] | None:
    """From columns headed Year, Month and perhaps Day: the dates, and those columns."""
    headers = {position: words_of(body.header(position)) for position in positions[:8]}
    year, month, day = (
        next((position for position, words in headers.items() if part.fullmatch(words)), None)
        for part in (_YEAR, _MONTH, _DAY)
    )
    if year is None or month is None:
        return None
    count = body.stop - body.start
    months = body.leading(month, count)
    if body.holds(month) == "words":
        months = np.array([month_of(words_of(label(cell))) or np.nan for cell in body.cells(month)])
    serials = from_parts(body.leading(year, count), months, np.ones(count) if day is None else body.leading(day, count))
    if np.isnan(serials).mean() > 0.5:
        return None
    return serials, [position for position in (year, month, day) if position is not None]
