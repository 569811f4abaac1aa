"""Numbers that only stand in for a missing value: a code such as -999, or a zero for a holiday."""

from collections.abc import Callable, Sequence

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ..base.decisions import Decision, Unclear, doubt
from ..layout.header_hints import header_hint, is_cumulative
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
_FIRST_OF_A_TOTAL = 1 / 3  # The first value of a running total is under this share of its highest.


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


def _zeros_come_first(column: Floats) -> bool:
    """Return whether its zeros all come first, as a running total's do. Those for holidays lie among the rest."""
    return bool(np.flatnonzero(column == 0)[-1] < np.argmax(column > 0))


def _is_running_total(column: Floats, name: str) -> bool:
    """Return whether its zeros are true ones, from which a total of P&L sets out.

    Its header may say so. Or it grows manyfold by steps of one size, where a price's steps would grow with it.
    """
    hint = header_hint(name)
    if hint == "prices" or not _zeros_come_first(column):
        return False
    if hint in ("pnl", "losses") or is_cumulative(name):
        return True
    level = column[column > 0]
    is_high = level[:-1] > np.median(level[:-1])
    if level[0] > _FIRST_OF_A_TOTAL * level.max() or not is_high.any():
        return False
    steps = np.abs(np.diff(level))
    growth_of_level = level[:-1][is_high].mean() / level[:-1][~is_high].mean()
    return bool(steps[is_high].mean() < np.sqrt(growth_of_level) * steps[~is_high].mean())


def _leaps_from_its_opening_zeros(column: Floats, name: str) -> bool:
    return header_hint(name) != "prices" and _zeros_come_first(column)


def _is_sentinel(column: Floats, least: float) -> bool:
    """Return whether it stands too far from the next value to be true, as the -99.99 of Kenneth French's files does."""
    rest = column[column > least]
    if not len(rest):
        return bool(np.sum(column == least) > _FEWEST)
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
    may_be_prices = options.get("kind", "prices") == "prices"
    for j, least in enumerate(np.fmin.reduce(values, axis=0).tolist()):
        column = values[:, j]
        if least in _SENTINELS and _is_sentinel(column, least):
            is_code = column == least
            text = f"{least:g} is taken for a missing value of {names[j]}, as at {place(int(np.argmax(is_code)), j)}"
            # One round number could be a true loss.
            decisions.append(Decision("Missing", text, doubtful=least % 1 == 0 and np.count_nonzero(is_code) == 1))
            values = values.copy()
            values[is_code, j] = np.nan
        elif least == 0 and rule is None and may_be_prices and _has_lone_zeros(column):
            if _is_running_total(column, names[j]):
                continue
            problem = f"{place(int(np.argmax(column == 0)), j)} is 0 among positive levels"
            remedies = ["zeros=missing", f"zeros=keep; {DIFFERENCES}"]
            if not _leaps_from_its_opening_zeros(column, names[j]):
                raise Unclear(f"{problem}, as if it stood for a holiday", remedies)
            if options.get("change") != "diff":
                raise Unclear(f"{problem}, as if the series had not begun", remedies)
            text = f"{names[j]} starts at 0, and its leap from there counts as a change; if 0 stands for no value"
            decisions.append(doubt("Zeros", text, "zeros=missing"))
    return values, decisions
