"""Which twelve columns are the months of a year: by their headers, or else by the numbers under them."""

import datetime
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...engine.core.arrays import Floats
from ..cells.grid import label
from ..lexicon.calendar_words import MONTH_NAMES, MONTH_OR_SERIES, MONTH_SIGN, MONTHS_IN_ORDER, PART_OF_YEAR
from ..lexicon.words import unaccented, words_of

MONTHS = 12
_FEWEST_NAMED = 9  # So many headers fit their months. A language that we lack may spell the others.
_LETTERS_COMPARED = 3
_NUMBERED = re.compile(rf"(?:{MONTH_SIGN} ?)?(\d\d?)(?: ?{MONTH_SIGN})?")
_PART_OF_YEAR = re.compile(PART_OF_YEAR)
_CLOSER_THAN_SUMS = 5  # Times. Compounded months miss their total only by rounding.
_FEWEST_YEARS = 3  # To tell months by their numbers.
# Calendar order, its reverse, and then the fiscal years that start in each other month.
_ORDERS = [
    list(range(1, MONTHS + 1)),
    list(range(MONTHS, 0, -1)),
    *([(first + step) % MONTHS + 1 for step in range(MONTHS)] for first in range(1, MONTHS)),
]


class MonthColumns(NamedTuple):
    """Twelve columns and the month of each. They are not `named` under numbers, such as 1, M1 or I."""

    positions: list[int]
    months: list[int]
    named: bool


@lru_cache(maxsize=1024)
def _months_that_fit(header: str) -> frozenset[int]:
    """Return the months that a header could name. "J" could be any of three."""
    words = words_of(header)
    if numbered := _NUMBERED.fullmatch(words):
        return frozenset([int(numbered[1])])
    if not words:
        return frozenset()
    start = words.split()[0][:_LETTERS_COMPARED]
    names = list(MONTH_NAMES.items())
    for year in MONTHS_IN_ORDER:
        names += [(name, month) for month, name in enumerate(unaccented(year).split(), 1)]
    return frozenset(month for name, month in names if name.startswith(start))


def _fitting(cell: Any) -> frozenset[int]:
    return frozenset([cell.month]) if isinstance(cell, datetime.date) else _months_that_fit(label(cell))


def by_headers(headers: Sequence[Any], first: int) -> MonthColumns | None:
    """Return the columns from `first` on whose headers are the months in order. Quarters may stand among them."""
    positions = [j for j in range(first, len(headers)) if headers[j] is not None]
    without_parts = [j for j in positions if not _PART_OF_YEAR.fullmatch(words_of(label(headers[j])))]
    fitting = [j for j in without_parts if _fitting(headers[j])]
    if len(fitting) >= MONTHS:
        positions = fitting
    elif len(without_parts) >= MONTHS:
        positions = without_parts
    fits = [_fitting(headers[j]) for j in positions]
    best = None
    best_count = _FEWEST_NAMED - 1
    for start in range(len(positions) - MONTHS + 1):
        for order in _ORDERS:
            count = sum(month in fit for month, fit in zip(order, fits[start:], strict=False))
            if count > best_count:
                best_count = count
                window = positions[start : start + MONTHS]
                are_numbers = all(re.fullmatch(MONTH_OR_SERIES, words_of(label(headers[j]))) for j in window)
                best = MonthColumns(window, order, not are_numbers)
    numbered = sum(bool(_NUMBERED.fullmatch(words_of(label(headers[j])))) for j in positions)
    if best and numbered >= _FEWEST_NAMED and (numbered > MONTHS or best_count < MONTHS):
        return None  # Such as maturities or portfolios, numbered from 1 to 20.
    return best


def compound_to(months: Floats, totals: Floats) -> bool:
    """Return whether each year's total is its twelve returns compounded, in percent or in decimals, and not added."""
    known = ~np.isnan(totals)
    if np.count_nonzero(known) < _FEWEST_YEARS:
        return False
    months = np.nan_to_num(months[known])
    totals = totals[known]
    miss_of_sums = np.median(np.abs(months.sum(axis=1) - totals))
    for unit in (0.01, 1.0):
        with np.errstate(all="ignore"):
            compounded = (np.prod(1 + unit * months, axis=1) - 1) / unit
        if _CLOSER_THAN_SUMS * np.median(np.abs(compounded - totals)) < miss_of_sums:
            return True
    return False


def run_on_from_year_to_year(months: Floats) -> bool:
    """Return whether rows of years, oldest first, are one unbroken run that starts and ends within a year."""
    known = np.flatnonzero(~np.isnan(months.ravel()))
    if len(months) < _FEWEST_YEARS or not len(known) or known[-1] - known[0] != len(known) - 1:
        return False
    return bool(0 < known[0] < MONTHS and months.size - MONTHS <= known[-1] < months.size - 1)
