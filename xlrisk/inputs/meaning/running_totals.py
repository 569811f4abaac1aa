"""The P&L in a running total, whose header may say that it counts losses, or starts again each year."""

import re
from collections.abc import Sequence

import numpy as np

from ...engine.core.arrays import Floats
from ..base.decisions import Decision
from ..layout.header_hints import header_hint, is_cumulative
from ..layout.table import Series
from ..lexicon.words import words_of
from . import calendar

_TO_DATE = re.compile(r"\b(?:([ymq])td|(y)ear to date|(m)onth to date|(q)uarter to date)\b")
_MONTHS = {"y": 12, "q": 3, "m": 1}


def _restarts(header: str, dates: Floats | None) -> list[int]:
    """The changes that lead into a new year, quarter or month."""
    if dates is None or not (found := _TO_DATE.search(words_of(header))):
        return []
    periods = calendar.month_numbers(dates) // _MONTHS[found[found.lastindex or 1]]
    return list(np.flatnonzero(np.diff(periods)).tolist())


def as_total_gains(values: Floats, series: Sequence[Series], dates: Floats | None) -> tuple[Floats, list[Decision]]:
    """The levels, with each running total made one unbroken total of gains, so that any difference of it is P&L."""
    said = []
    for j, own in enumerate(series):
        if not is_cumulative(own.header) or (hint := header_hint(own.header)) not in ("pnl", "losses"):
            continue
        known = ~np.isnan(values[:, j])
        totals, restarts = values[known, j], _restarts(own.header, None if dates is None else dates[known])
        if np.abs(totals[1:][restarts]).sum() < np.abs(np.diff(totals)[restarts]).sum():
            carried = np.zeros(len(totals))
            carried[1:][restarts] = totals[restarts]
            totals = totals + np.cumsum(carried)
            said.append(Decision("Kind", f"{own.name} starts again from 0 in each period, which is no P&L"))
        if hint == "losses" and totals.mean() > 0:
            totals = -totals
            said.append(Decision("Kind", f"a rise of {own.name} is a loss"))
        values = values.copy()  # The table keeps what it read.
        values[known, j] = totals
    return values, said
