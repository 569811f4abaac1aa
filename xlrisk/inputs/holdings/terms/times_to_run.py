"""Dates that are given as a time from today: an expiry in years, months or days, and a swap's Start."""

import numpy as np

from ....engine.core.arrays import Floats
from ...lexicon.route_words import COUNTED_FROM, DAY_OF_ISSUE, LIFE_LEFT, TIME_TO_RUN, TIME_UNITS, WORKING_DAYS
from ...lexicon.words import words_of
from ..columns.advice import with_roles
from ..table.distinct_cells import Bools, each
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .term_dates import MOST_YEARS, years_in

_IN_A_YEAR = {"years": 1, "months": 12, "days": 365}
_FIRST_YEAR = 1900  # A bare number from here on may be a year, or a serial number.
_LONGEST_LIKELY_YEARS = 30  # No option runs for longer, so a unit that would make it is not offered.
_USUAL_MONTHS = (1, 2, 3, 4, 6, 9, 12, 18, 24, 36)
_USUAL_YEARS = 2  # Few options run for longer.


def unit_of(column: SheetColumn) -> str:
    """Return the unit of time that the header states, or an empty string."""
    if COUNTED_FROM.of(column.header.words):  # The role's own unit wins over that of the header.
        return TIME_UNITS.of(column.header.words) or column.header.unit
    return column.header.unit or TIME_UNITS.of(column.header.words)


def _counts_working_days(column: SheetColumn) -> bool:
    return WORKING_DAYS.search(f"{words_of(column.header.text)} {column.header.words}") is not None


def stated_times(sheet: Sheet, field: str, lines: Bools) -> Floats:
    """Return the years of 365 days in each cell under a header that states their unit, and NaN for any other."""
    years = np.full(sheet.height, np.nan)
    for column in sheet.under(field):
        unit = unit_of(column)
        if unit not in _IN_A_YEAR or not lines.any():
            continue
        counts = column.numbers / _IN_A_YEAR[unit]
        tenors = np.array(each(years_in, column.entries()))  # 6M has a unit of its own.
        times = np.where(np.isnan(counts), tenors, counts)
        is_a_time = lines & (times <= MOST_YEARS)
        problem = f"has working days under {column.title}, and no calendar is known; give a date"
        sheet.refuse(is_a_time & _counts_working_days(column), problem)
        years = np.where(is_a_time, times, years)
    return years


def _likely_units(counts: Floats) -> list[str]:
    """Return the units that these counts could be in, the likeliest first."""
    if not len(counts):
        return ["years"]
    if (counts % 1 > 0).any() or counts.max() <= _USUAL_YEARS:
        units = ["years", "months", "days"]
    elif np.isin(counts, _USUAL_MONTHS).all():
        units = ["months", "years", "days"]
    else:
        units = ["days", "months", "years"]
    return [unit for unit in units if counts.max() <= _LONGEST_LIKELY_YEARS * _IN_A_YEAR[unit]]


def _as_maturity(sheet: Sheet, column: SheetColumn, units: list[str]) -> list[str]:
    return [with_roles(sheet, [(column, f"maturity {unit}")]) for unit in units]


def refuse_bare_times(sheet: Sheet, lines: Bools, in_years: Bools) -> None:
    """Refuse the lines whose Maturity is a small number with no unit. The lines `in_years` share their column."""
    for column in sheet.under("maturity") if lines.any() else ():
        if column.has_only_dates:
            continue
        counts = column.numbers
        is_small = counts < _FIRST_YEAR
        bare = lines & is_small
        if column.strings:
            bare |= lines & ~np.isnan(each(years_in, column.entries()))
        if bare.any():
            units = ["years"] if (in_years & is_small).any() else _likely_units(counts[bare & is_small])
            problem = f"needs a date under {column.title}, and not a number of years, months or days with no unit"
            raise sheet.unclear(bare, problem, _as_maturity(sheet, column, units))


def time_remedies(sheet: Sheet, lines: Bools, in_years: Bools) -> list[str]:
    """Return `headers=` for an unread column such as Days to Expiry, which these lines have in place of a Maturity."""
    remedies = []
    for column in sheet.under(UNKNOWN, "other", "aside"):
        if not TIME_TO_RUN.fullmatch(column.header.words) or not column.filled[lines].all():
            continue
        counts = column.numbers[lines]
        unit = TIME_UNITS.of(column.header.words)
        if unit:
            units = [unit]
        elif (lines & in_years).any():  # A bond or a swap.
            units = ["years", "months"]
        else:
            units = _likely_units(counts[counts > 0])
        starts = [
            *sheet.under("start"),
            *(other for other in sheet.columns if DAY_OF_ISSUE.fullmatch(other.header.words)),
        ]
        if any(start.filled[lines].all() for start in starts):
            origins = ["today"] if LIFE_LEFT.search(column.header.words) else ["start", "today"]
            units = [f"{unit} from {origin}" for origin in origins for unit in units]
        remedies += _as_maturity(sheet, column, units)
    return remedies


def years_to_start(sheet: Sheet, lines: Bools) -> Floats:
    """Return each Start that is a time from today, in years, and NaN for a date or a blank."""
    if not lines.any() or all(column.has_only_dates for column in sheet.under("start")):
        return np.full(sheet.height, np.nan)
    stated = stated_times(sheet, "start", lines)
    return np.where(np.isnan(stated), each(years_in, sheet.cells("start", lines)), stated)
