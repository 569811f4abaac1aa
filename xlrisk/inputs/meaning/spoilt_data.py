"""The doubts about a history whose data look spoilt: stale runs, unadjusted splits, slips and faults of the calendar.

`quality` finds the signs in an array. Here they are put in words, with their places in the user's table.
"""

from collections.abc import Collection

import numpy as np

from ...engine.core.arrays import Settings
from ..base.decisions import Decision, doubt
from . import calendar, quality
from .history import History

_LEAST_RETURN = -1 + 1e-9  # A fall of 100% has no log.
_HIGHEST_YIELD = 20  # In percent. A yield near zero doubles and halves, as a price does at a split.


def _stale_run(history: History, j: int) -> list[Decision]:
    changes = history.changes[:, j]
    runs = quality.stale_runs(changes)
    if not runs:
        return []
    first, length = runs[0]
    if history.form == "diff" and quality.is_chance(changes, length):
        return []
    since = history.when(first, j)
    return [doubt("Quality", f"{history.names[j]} is stale: it does not move for {length} periods from {since}")]


def _likely_splits(history: History, j: int) -> list[int]:
    if history.prices is None or history.form == "diff":
        return []
    return quality.likely_splits(history.prices[:, j])


def _doubt_of_splits(history: History, j: int, splits: list[int]) -> Decision:
    jump = f"{history.names[j]} jumps as if by a split at {history.when(splits[0], j)}"
    advice = "check that its prices are adjusted"
    if history.last_prices[j] < _HIGHEST_YIELD and len(splits) > 1:
        advice += ", or add change=diff if it is a yield"
    return doubt("Quality", f"{jump}; {advice}")


def _implausible_moves(history: History, j: int) -> list[int]:
    """Return the indices of the changes that lie far beyond the rest of their column. Returns are judged as logs."""
    moves = history.changes[:, j]
    known_rows = None
    if history.levels.has_gaps:
        known_rows = np.flatnonzero(~np.isnan(moves))
        moves = moves[known_rows]
    are_returns = history.are_returns
    if are_returns:
        moves = moves * history.unit
        if history.form == "simple":
            moves = np.log1p(np.maximum(moves, _LEAST_RETURN))
    indices = quality.implausible_moves(moves, logs=are_returns)
    if known_rows is None:
        return indices
    return list(known_rows[indices].tolist())


def _doubt_of_slips(history: History, j: int, slips: list[int]) -> Decision:
    change = history.changes[slips[0], j]
    size = f"{change * history.unit:+.0%}" if history.form == "simple" else f"{change:+.4g}"
    move = f"{history.names[j]} moves by {size} at {history.when(slips[0], j)}"
    if len(slips) > 1:
        move += f", one of {len(slips)} such"
    return doubt("Quality", f"{move}, far beyond the rest of its history; check that value")


def _signs_in_column(history: History, j: int) -> list[Decision]:
    doubts = _stale_run(history, j)
    splits = _likely_splits(history, j)
    if splits:
        doubts.append(_doubt_of_splits(history, j, splits))
    slips = [index for index in _implausible_moves(history, j) if index not in splits]
    if slips:
        doubts.append(_doubt_of_slips(history, j, slips))
    return doubts


def signs_of_spoilt_data(history: History, idle: Collection[int], options: Settings | None = None) -> list[Decision]:
    """Return a doubt for each sign of bad data. The `idle` columns are not held, and are passed over."""
    return_unit = history.unit if history.form in ("simple", "log") else None
    doubts = []
    for j in quality.suspects(history.changes, return_unit):
        if history.columns[j] not in idle:
            doubts += _signs_in_column(history, j)
    if history.dates is not None and history.kind != "losses":
        dates = history.dates
        if history.opening_date is not None:
            dates = np.append(history.opening_date, dates)
        doubts += calendar.spoilt_calendar(dates, history.changes)
    return doubts
