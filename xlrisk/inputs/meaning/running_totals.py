"""The P&L in a running total, whose header may say that it counts losses, or starts again each year."""

import re
from collections.abc import Sequence

import numpy as np

from ...engine.core.arrays import Floats
from ..base.decisions import Decision
from ..layout.header_hints import header_hint, is_cumulative
from ..layout.table import Series
from ..lexicon.calendar_words import MONTHS_TO_DATE
from ..lexicon.words import words_of
from . import calendar

_TO_DATE = re.compile(rf"\b(?:{'|'.join(MONTHS_TO_DATE)})\b")


def _restarts(header: str, dates: Floats | None) -> list[int]:
    """Return the changes that lead into a new year, quarter or month."""
    to_date = _TO_DATE.search(words_of(header))
    if dates is None or to_date is None:
        return []
    periods = calendar.month_numbers(dates) // MONTHS_TO_DATE[to_date[0]]
    return list(np.flatnonzero(np.diff(periods)).tolist())


def as_total_gains(values: Floats, series: Sequence[Series], dates: Floats | None) -> tuple[Floats, list[Decision]]:
    """Return the levels, with each running total made one unbroken total of gains, whose differences are P&L."""
    decisions = []
    for j, total in enumerate(series):
        hint = header_hint(total.header)
        if hint not in ("pnl", "losses") or not is_cumulative(total.header):
            continue
        known = ~np.isnan(values[:, j])
        totals = values[known, j]
        restarts = _restarts(total.header, None if dates is None else dates[known])
        if np.abs(totals[1:][restarts]).sum() < np.abs(np.diff(totals)[restarts]).sum():
            carried = np.zeros(len(totals))
            carried[1:][restarts] = totals[restarts]
            totals = totals + np.cumsum(carried)
            decisions.append(Decision("Kind", f"{total.name} starts again from 0 in each period, which is no P&L"))
        if hint == "losses" and totals.mean() > 0:
            totals = -totals
            decisions.append(Decision("Kind", f"a rise of {total.name} is a loss"))
        values = values.copy()  # The table keeps what it read.
        values[known, j] = totals
    return values, decisions
