"""Missing values: numbers that only stand in for one, and the rows that are skipped for want of one."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...engine.core.arrays import Flags, Floats, Integers, Settings
from ...engine.core.errors import BadInput, NoAnswer
from ..base.decisions import Decision, Unclear, doubt
from ..layout.header_hints import header_hint
from .series_kinds import DIFFERENCES, positive_wanders

MOST_MISSING = 0.2
_SENTINELS = (-99.99, -999.0, -999.99, -9999.0, -99999.0)
Place = Callable[[int, int], str]  # Names the cell at a row and a column of the values.
_FEWEST = 10  # So many other values show that one does not belong among them.
# A leap to zero is larger than so many mean steps, this share of the level, and so many ticks.
_LEAP_IN_STEPS = 5
_LEAP_IN_LEVEL = 0.2
_LEAP_IN_TICKS = 3
# A sentinel lies so many times as far below zero as any other value. One that comes again needs less.
_LONE_SENTINEL = 5
_REPEATED_SENTINEL = 1.5


def _tick(level: Floats) -> float:
    return float(np.diff(np.unique(level)).min())


def _has_lone_zeros(column: Floats) -> bool:
    """Return whether a positive level leaps to zero and back. A rate that only sinks to zero does not."""
    known = column[~np.isnan(column)]
    level = known[known > 0]
    if len(level) < _FEWEST or not np.ptp(level) or not positive_wanders(level):
        return False
    beside_zero = np.abs(np.diff(known))[(known[1:] == 0) != (known[:-1] == 0)]
    least_leap = max(_LEAP_IN_STEPS * np.abs(np.diff(level)).mean(), _LEAP_IN_LEVEL * np.median(level))
    return bool(np.median(beside_zero) > least_leap and beside_zero.min() > _LEAP_IN_TICKS * _tick(level))


def _starts_from_zero(column: Floats) -> bool:
    """Whether its zeros all come first, as a running total's do. Those for holidays lie among the rest."""
    return bool(np.flatnonzero(column == 0)[-1] < np.argmax(column > 0))


def _is_sentinel(column: Floats, least: float) -> bool:
    """Return whether it stands too far from the next value to be true, as the -99.99 of Kenneth French's files does."""
    rest = column[column > least]
    times = _REPEATED_SENTINEL if np.sum(column == least) > 1 else _LONE_SENTINEL
    return bool(len(rest) > _FEWEST and least < times * min(rest.min(), 0))


def with_stand_ins_missing(
    values: Floats, names: Sequence[str], options: Settings, place: Place
) -> tuple[Floats, list[Decision]]:
    """Return the values with NaN in place of numbers such as -999, and of zeros for holidays."""
    decisions = []
    rule = options.get("zeros")
    if rule == "missing":
        decisions.append(Decision("Zeros", f"{np.count_nonzero(values == 0)} are taken for missing, as asked"))
        values = np.where(values == 0, np.nan, values)
    for j, least in enumerate(np.fmin.reduce(values, axis=0).tolist()):
        column = values[:, j]
        if least in _SENTINELS and _is_sentinel(column, least):
            where = place(int(np.argmax(column == least)), j)
            decisions.append(doubt("Missing", f"{least:g} is taken for a missing value of {names[j]}, as at {where}"))
            values = values.copy()
            values[column == least, j] = np.nan
        elif least == 0 and rule is None and options.get("kind", "prices") == "prices" and _has_lone_zeros(column):
            if options.get("change") == "diff" and header_hint(names[j]) != "prices" and _starts_from_zero(column):
                problem = (
                    f"{names[j]} starts at 0, and its leap from there counts as a change; if 0 stands for no value"
                )
                decisions.append(doubt("Zeros", problem, "zeros=missing"))
                continue
            raise Unclear(
                f"{place(int(np.argmax(column == 0)), j)} is 0 among positive levels, as if it stood for a holiday",
                ["zeros=missing", f"zeros=keep; {DIFFERENCES}"],
            )
    return values, decisions


def _rows_were(count: int) -> str:
    return "1 row was" if count == 1 else f"{count} rows were"


class CompleteRows(NamedTuple):
    """The rows that are kept, the number that were skipped, and the warnings of those."""

    kept: Integers
    skipped: int
    decisions: list[Decision]


def complete_rows(
    absent: Flags, counted: Flags, names: Sequence[str], place: Place, rule: str | None, most: int | None
) -> CompleteRows:
    """Return the rows with every value, or the latest `most` of them. Only `counted` rows count as skipped."""
    complete = np.flatnonzero(~absent.any(axis=1))
    if not len(complete):
        raise NoAnswer("no row has a value in every column")
    kept = complete[-most:] if most else complete
    lacking = np.flatnonzero(absent.any(axis=1) & counted)
    if len(kept) < len(complete):
        lacking = lacking[lacking > kept[0]]
    at_start = int(np.sum(lacking < kept[0]))
    at_end = int(np.sum(lacking > kept[-1]))
    inside = len(lacking) - at_start - at_end
    if rule == "error" and len(lacking):
        row = int(lacking[0])
        raise BadInput(f"{place(row, int(np.argmax(absent[row])))} is missing, and missing=error allows none")
    if rule is None and inside > MOST_MISSING * (inside + len(kept)):
        raise Unclear(
            f"{inside} of {inside + len(kept)} rows inside the data are missing, which is more than 20%",
            ["missing=skip"],
        )
    decisions = [doubt("Missing", f"{_rows_were(inside)} skipped for a missing value")] if inside else []
    for count, end, row in ((at_start, "start", kept[0] - 1), (at_end, "end", -1)):
        if count:
            culprit = names[int(np.argmax(absent[row]))]
            decisions.append(doubt("Missing", f"{_rows_were(count)} skipped at the {end}: {culprit} is missing there"))
    return CompleteRows(kept, len(lacking), decisions)
