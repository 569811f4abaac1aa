"""The worst runs of days that a position has had."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..assembly.exposure import Exposure, read_portfolio, warn_of_assumed_compounding
from ..engine.analytics.worst_runs import worst_runs
from ..engine.core import limits
from ..engine.core.errors import BadInput, require_observations
from ..engine.core.results import Labelled, Rows
from ..inputs.cells.dates import to_datetime
from ..inputs.cells.grid import vector
from ..inputs.options.parsing import HOLDING, READING, SAMPLE
from ..inputs.options.values import whole
from .calls import keeps_warnings, read_keywords

LENGTHS = (1, 5, 10, 20)


@dataclass(frozen=True)
class Period:
    """A run of so many changes, from the close of `start` to the close of `end`. A gain is positive."""

    length: int
    start: datetime.datetime
    end: datetime.datetime
    pnl: float


@dataclass(frozen=True, eq=False, repr=False)
class WorstPeriods(Labelled):
    """The worst `Period` of each length."""

    periods: tuple[Period, ...]

    def table(self) -> Rows:
        return [["Length", "Start", "End", "P&L"], *([p.length, p.start, p.end, p.pnl] for p in self.periods)]


def worst_periods_of(exposure: Exposure, lengths: Sequence[int] = LENGTHS) -> list[Period]:
    """Return the worst period of each length that the history is longer than, or none if it has no dates."""
    history = exposure.history
    if history.dates is None:
        return []
    book = exposure.as_scenarios
    if history.opening_date is None:  # The first change has no date to start from.
        closes = history.dates
        book = book.during(slice(1, None))
    else:
        closes = np.append(history.opening_date, history.dates)
    periods = []
    for run in worst_runs(book, lengths):
        start = to_datetime(closes[run.first] // 1)
        end = to_datetime(closes[run.first + run.length] // 1)
        periods.append(Period(run.length, start, end, run.pnl))
    return periods


@keeps_warnings
def worst_periods(data: Any, position: Any = None, lengths: Sequence[int] = LENGTHS, **options: Any) -> WorstPeriods:
    """The runs of days over which today's position would have lost most.

    Parameters
    ----------
    data, position : As for `risk`. The data must have dates.
    lengths : The numbers of periods in a run. One that the history is too short for is left out.
    **options : Those that say how the data and the position are read.

    Returns
    -------
    The dates and the P&L of the worst run of each length.
    """
    read = read_keywords(options, (*READING, *SAMPLE, *HOLDING))
    counts = [whole(1, limits.HORIZON)(cell, "lengths") for cell in vector(lengths, "lengths")]
    if not counts:
        raise BadInput("lengths is empty")
    exposure = read_portfolio(data, position, read)
    if exposure.history.dates is None:
        raise BadInput("the worst periods need a column of dates")
    if max(counts) > 1:
        warn_of_assumed_compounding(exposure.history, read)
    usable = len(exposure.book.changes) - (exposure.history.opening_date is None)
    require_observations(usable, min(counts) + 1, "a worst period")
    return WorstPeriods(tuple(worst_periods_of(exposure, counts)))
