"""Serial numbers that are read in the wrong date system, as their weekdays show.

A computed array, or a number that was pasted, does not say which workbook it came from. The two systems are 1,462 days
apart, which is a day short of a whole number of weeks.
"""

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.notes import warn
from ..cells.date_system import days_behind
from ..cells.dates import FRIDAY, weekdays

_MONDAY = 0
_SATURDAY = 5
_SUNDAY = 6
_SAMPLE = 200
_FEWEST_WEEKS = 4


def warn_if_shifted(what: str, serials: Floats) -> None:
    """Warn if the working week seems to lie a day out.

    It is never an error, as some markets keep such weeks, and some files are dated in another time zone.
    """
    sample = serials[:_SAMPLE]
    counts = np.bincount(weekdays(sample[~np.isnan(sample)]).astype(int), minlength=7)
    if days_behind():
        week = "Sunday to Thursday"
        days_off = [FRIDAY, _SATURDAY]
        other_year = 1900
    else:
        week = "Tuesday to Saturday"
        days_off = [_SUNDAY, _MONDAY]
        other_year = 1904
    if not counts[days_off].any() and np.delete(counts, days_off).min() >= _FEWEST_WEEKS:
        warn(
            f"the dates of {what} run from {week}; if they come from a workbook that counts from {other_year}, they "
            "are read four years out, so refer to its range directly, or give the dates as text"
        )
