"""The rows that are skipped for want of a value. Holidays and a late start are usual, and other gaps are in doubt."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...engine.core.arrays import Flags, Floats, Integers
from ...engine.core.errors import BadInput, NoAnswer
from ..base.decisions import Decision, Unclear
from ..cells.dates import FRIDAY, weekdays
from .calendar import LONGEST_HOLIDAY
from .missing import MOST_MISSING, Place

# The share of rows that holidays take. One exchange closes on 3% to 8% of weekdays, and several on more between them.
_HOLIDAYS_OF_ONE = 0.1
_HOLIDAYS_OF_SEVERAL = 0.15
_LONGEST_DAILY_STEP = 3  # In days. A weekly or monthly series has no holidays.
_YEAR_OF_ROWS = 250  # A late start that leaves fewer, and under half of the rows, costs the others their history.
_MOST_ROWS_BEHIND = 10  # A column that ends earlier makes the others' history an old one.


@dataclass(frozen=True)
class Gaps:
    """Where values are `absent`, shaped (rows, columns). Only the `counted` rows count as skipped."""

    absent: Flags
    counted: Flags
    dates: Floats | None
    are_prices: bool
    names: Sequence[str]
    place: Place


class CompleteRows(NamedTuple):
    """The rows that are kept, the number that were skipped, and the notes and warnings of those."""

    kept: Integers
    skipped: int
    decisions: list[Decision]


def _rows_were(count: int) -> str:
    return "1 row was" if count == 1 else f"{count} rows were"


def _without_closed_weekends(gaps: Gaps, inside: Integers, kept: Integers) -> Integers:
    """Return the rows `inside` but for Saturdays and Sundays, if a market is closed on all of those.

    Another column's price change spans the weekend, but its returns on those days would be lost.
    """
    if gaps.dates is None or (weekdays(gaps.dates[kept]) > FRIDAY).any():
        return inside
    closed = weekdays(gaps.dates[inside]) > FRIDAY
    if not gaps.are_prices:
        closed &= gaps.absent[inside].all(axis=1)
    return np.asarray(inside[~closed])


def _are_holidays(gaps: Gaps, missed: Integers, kept: Integers) -> bool:
    """Return whether the `missed` rows are few, and come in short runs among daily ones. Only dates can show it."""
    most = _HOLIDAYS_OF_ONE if len(gaps.names) == 1 else _HOLIDAYS_OF_SEVERAL
    if gaps.dates is None or len(missed) > most * (len(missed) + len(kept)):
        return False
    steps = np.diff(gaps.dates[kept])
    steps_over_gaps = steps[np.diff(kept) > 1]
    return bool(np.median(steps) <= _LONGEST_DAILY_STEP and steps_over_gaps.max() <= LONGEST_HOLIDAY)


def _at_the_ends(gaps: Gaps, lacking: Integers, kept: Integers) -> list[Decision]:
    """A column that starts late or ends early is usual, unless it costs the other columns much."""
    before = lacking[lacking < kept[0]]
    after = lacking[lacking > kept[-1]]
    others_have_values = np.asarray(~gaps.absent.all(axis=1))
    decisions = []
    if len(before):
        culprit = gaps.names[int(np.argmax(gaps.absent[kept[0] - 1]))]
        leaves_little = len(kept) < min(_YEAR_OF_ROWS, int(others_have_values[before].sum()))
        text = f"{_rows_were(len(before))} skipped at the start: {culprit} is missing there"
        decisions.append(Decision("Missing", text, doubtful=bool(leaves_little)))
    if len(after):
        culprit = gaps.names[int(np.argmax(gaps.absent[-1]))]
        is_far_behind = np.count_nonzero(others_have_values[after]) > _MOST_ROWS_BEHIND
        text = f"{_rows_were(len(after))} skipped at the end: {culprit} is missing there"
        decisions.append(Decision("Missing", text, doubtful=bool(is_far_behind)))
    return decisions


def complete_rows(gaps: Gaps, rule: str | None, most: int | None) -> CompleteRows:
    """Return the rows with every value, or the latest `most` of them. `rule` is the option `missing`."""
    is_lacking = gaps.absent.any(axis=1)
    complete = np.flatnonzero(~is_lacking)
    if not len(complete):
        raise NoAnswer("no row has a value in every column")
    kept = complete[-most:] if most else complete
    lacking = np.flatnonzero(is_lacking & gaps.counted)
    if len(kept) < len(complete):
        lacking = lacking[lacking > kept[0]]
    if rule == "error" and len(lacking):
        row = int(lacking[0])
        raise BadInput(f"{gaps.place(row, int(np.argmax(gaps.absent[row])))} is missing, and missing=error allows none")

    decisions = []
    inside = lacking[(lacking > kept[0]) & (lacking < kept[-1])]
    if len(inside):
        missed = _without_closed_weekends(gaps, inside, kept)
        if rule is None and len(missed) > MOST_MISSING * (len(missed) + len(kept)):
            raise Unclear(
                f"{len(inside)} of {len(inside) + len(kept)} rows inside the data are missing, which is more than 20%",
                ["missing=skip"],
            )
        text = f"{_rows_were(len(inside))} skipped for a missing value"
        decisions.append(Decision("Missing", text, doubtful=not _are_holidays(gaps, missed, kept)))
    return CompleteRows(kept, len(lacking), [*decisions, *_at_the_ends(gaps, lacking, kept)])
