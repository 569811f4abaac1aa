"""The P&L in a running total, which may count losses, or start again each week, month, quarter or year."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ...engine.core.arrays import Flags, Floats
from ..base.decisions import Decision, doubt
from ..layout.header_hints import header_hint, is_cumulative, names_a_rate
from ..layout.table import Series
from ..lexicon.calendar_words import MONTHS_TO_DATE
from ..lexicon.words import words_of
from . import calendar
from .series_kinds import DIFFERENCES

_TO_DATE = re.compile(rf"\b(?:{'|'.join(MONTHS_TO_DATE)})\b")
_WEEK = 0  # As a number of months.
_QUARTER = 3
_YEAR = 12
_LARGEST_OPENING = 2.5  # In usual steps. A total that starts again opens with one step's P&L.
# The fall back at a new period is so many times the opening. It takes more to be sure of a few periods.
_LEAST_FALL = 1.6
_LEAST_FALL_OF_FEW = 4.0
_FEW_PERIODS = 10
_LEAST_LIKENESS = 0.4  # The correlation of a total with its row before. That of a week's is about 0.65.
_FEWEST_ROWS = 30


def _period_starts(dates: Floats, months: int) -> Flags:
    """Mark the changes that lead into a new period of so many months."""
    if months == _WEEK:
        days_since_a_monday = np.floor(dates).astype(int) - 2  # The serial number 2 is a Monday.
        periods = days_since_a_monday // 7
    else:
        periods = calendar.month_numbers(dates) // months
    return np.asarray(periods[1:] != periods[:-1])


def _usual_periods(dates: Floats, with_fiscal_years: bool) -> Iterator[Flags]:
    """Yield the starts of each kind of period, the shortest first."""
    yield _period_starts(dates, _WEEK)
    months = calendar.month_numbers(dates)
    fiscal_years = [(months - first) // _YEAR for first in range(1, _YEAR) if with_fiscal_years]
    for periods in (months, months // _QUARTER, months // _YEAR, *fiscal_years):
        yield periods[1:] != periods[:-1]


def _falls_back_at(sizes: Floats, steps: Floats, starts: Flags) -> bool:
    """Return whether the values build up within each period, and at each start fall back to the size of one step."""
    if sizes.dot(starts) >= steps.dot(starts) or starts.all():  # The usual case, at a glance.
        return False
    usual_step = steps[~starts].mean()
    opening = sizes[starts].mean()
    if sizes[~starts].mean() <= usual_step or opening > _LARGEST_OPENING * usual_step:
        return False
    least_fall = _LEAST_FALL_OF_FEW if np.count_nonzero(starts) < _FEW_PERIODS else _LEAST_FALL
    return bool(steps[starts].mean() > least_fall * max(opening, usual_step))


def _restarts(totals: Floats, header: str, dates: Floats) -> Flags | None:
    """Mark the changes at which a total starts again: in the period that its header names, or that its values show."""
    to_date = _TO_DATE.search(words_of(header))
    if to_date:
        starts = _period_starts(dates, MONTHS_TO_DATE[to_date[0]])
        if np.abs(totals[1:][starts]).sum() < np.abs(np.diff(totals)[starts]).sum():
            return starts
    if len(totals) < _FEWEST_ROWS:
        return None
    periods = _usual_periods(dates, with_fiscal_years=is_cumulative(header))
    sizes = np.abs(totals[1:])
    steps = np.abs(totals[1:] - totals[:-1])
    return next((starts for starts in periods if _falls_back_at(sizes, steps, starts)), None)


def _is_headed_as_a_total(header: str) -> bool:
    return is_cumulative(header) or _TO_DATE.search(words_of(header)) is not None


def _may_be_a_total(series: Series, values: Floats) -> bool:
    """Return whether a level could be a sum of P&L. With no header to say so, it must cross zero."""
    if header_hint(series.header) in ("pnl", "losses"):
        return True
    if names_a_rate(series.name, series.notes, 0):
        return False
    return _is_headed_as_a_total(series.header) or bool(np.fmin.reduce(values) < 0 < np.fmax.reduce(values))


def as_total_gains(values: Floats, series: Sequence[Series], dates: Floats | None) -> tuple[Floats, list[Decision]]:
    """Return the levels, with each running total made one unbroken total of gains, whose differences are P&L."""
    decisions = []
    for j, total in enumerate(series):
        if not _may_be_a_total(total, values[:, j]):
            continue
        known = ~np.isnan(values[:, j])
        totals = values[known, j]
        starts = None if dates is None else _restarts(totals, total.header, dates[known])
        counts_losses = header_hint(total.header) == "losses"
        if starts is None and not counts_losses:
            continue
        if starts is not None:
            totals = totals + np.cumsum(np.append(0, np.where(starts, totals[:-1], 0)))
            text = f"{total.name} starts again from 0 in each period, which is no P&L"
            decisions.append(Decision("Kind", text, doubtful=not _is_headed_as_a_total(total.header)))
        if counts_losses and totals.mean() > 0:
            totals = -totals
            decisions.append(Decision("Kind", f"a rise of {total.name} is a loss"))
        elif counts_losses:
            text = f"{total.name} is mostly negative, so a fall is taken for a loss; if a rise is one, reverse its sign"
            decisions.append(doubt("Kind", f"{text} and head it Cumulative P&L"))
        values = values.copy()  # The table keeps what it read.
        values[known, j] = totals
    return values, decisions


def _is_noise(values: Floats) -> bool:
    return bool(values[1:].dot(values[:-1]) <= _LEAST_LIKENESS * values.dot(values))


def doubts_of_totals(values: Floats, names: Sequence[str], dates: Floats) -> list[Decision]:
    """Return a warning for each column that was taken for changes, and is a total that keeps starting again."""
    if len(values) < _FEWEST_ROWS:
        return []
    decisions = []
    for j, name in enumerate(names):
        column = values[:, j]
        if _is_noise(column):  # The usual case, at a glance. A column with gaps goes on.
            continue
        known = ~np.isnan(column)
        totals = column[known]
        if not _is_noise(totals) and _restarts(totals, "", dates[known]) is not None:
            text = f"{name} builds up and starts again in each period, as a running total does; if it is one"
            decisions.append(doubt("Kind", text, DIFFERENCES))
    return decisions
