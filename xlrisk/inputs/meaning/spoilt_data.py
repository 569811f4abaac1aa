"""The doubts about a history whose data look spoilt: stale runs, unadjusted splits, slips and faults of the calendar.

`quality` finds the signs in an array, and `jumps` weighs them. Here they are put in words, with their places in the
user's table. A sign that is explained is a note, and so is any in a column that `checked=` names.
"""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...engine.core.arrays import Floats, Integers, Settings
from ...engine.core.errors import BadInput
from ...engine.core.messages import LARGE, OTHER_SCALE, Message
from ..base.decisions import Decision, doubt, listed
from ..layout.table import Table
from ..options.entries import option_text
from . import calendar, jumps, quality
from .history import History
from .jump_signs import signs_at

_LEAST_RETURN = -1 + 1e-9  # A fall of 100% has no log.
_FEWEST_FOR_SPLITS = 9  # Changes.
_LOW_YIELD = 2  # In percent. A yield below this can double and halve, as a price does at a split.
_LARGEST_REAL_RATIO = 5  # A jump by more is warned of, whatever speaks for it.
_SLIGHT_STALE_SHARE = 0.0025  # Of the rows. So few zeros move a quantile by less than its last digit.
_RECENT_ROWS = 250  # A volatility filter remembers a stale run for this long.
_FRESH_ROWS = 20  # A run that ends this late spoils today's volatility, and perhaps today's price.
_EXPLAINED = "Large moves and still spells"  # The subject of a note on a sign that is no fault.


def doubt_of_column(name: str, kind: str, finding: str, effect: float) -> Decision:
    """Return a doubt that `checked=` settles. Those of one `kind` in many columns are shown as one."""
    text = Message(f"{finding}; if the data are right, add {option_text('checked', name)}")
    text.about = name
    text.kind = kind
    return doubt("Quality", text, effect=effect)


def as_checked(decisions: list[Decision]) -> list[Decision]:
    """Return the decisions of `doubt_of_column` as notes."""
    notes = []
    for decision in decisions:
        if decision.doubtful:
            finding, _, _ = decision.text.rpartition("; if the data are right")
            decision = replace(decision, text=f"{finding} (checked)", doubtful=False)
        notes.append(decision)
    return notes


def _stale_runs(history: History, j: int) -> list[Decision]:
    changes = history.changes[:, j]
    runs = quality.stale_runs(changes)
    if not runs:
        return []
    name = history.names[j]
    steps = changes if history.prices is None else np.diff(history.prices[:, j])
    faults = [(first, length) for first, length in runs if not quality.is_chance(steps, first, length)]
    first, length = (faults or runs)[0]
    stillness = f"does not move for {length} periods from {history.when(first, j)}"
    if not faults:
        return [Decision(_EXPLAINED, f"{name} {stillness}, as is usual where a quote is coarse")]
    share = sum(length for _, length in faults) / len(changes)
    rows_since = len(changes) - max(first + length for first, length in faults)
    if share < _SLIGHT_STALE_SHARE and rows_since > _RECENT_ROWS:
        return [Decision(_EXPLAINED, f"{name} {stillness}, which is too little of its history to matter")]
    effect = max(share, LARGE / 2) if rows_since < _FRESH_ROWS else share
    return [doubt_of_column(name, "stale", f"{name} is stale: it {stillness}", effect)]


def _known_moves(history: History, j: int) -> tuple[Floats, Integers]:
    """Return a column's moves without its gaps, as logs if they are returns, and the index of each in the history."""
    moves = history.changes[:, j]
    indices = (~np.isnan(moves)).nonzero()[0]
    moves = moves[indices]
    if history.are_returns:
        moves = moves * history.unit
        if history.form == "simple":
            moves = np.log1p(np.maximum(moves, _LEAST_RETURN))
    return moves, indices


def _effect_of_move(moves: Floats, index: int) -> float:
    """Return the share by which one move raises the standard deviation."""
    rest = float(np.sum(np.delete(moves, index) ** 2))
    if not rest:
        return OTHER_SCALE
    return min(math.sqrt(1 + moves[index] ** 2 / rest) - 1, OTHER_SCALE)


def _splits(history: History, j: int, moves: Floats, indices: Integers) -> list[int]:
    """Return the places among `moves` of the likely splits."""
    if history.prices is None or history.form == "diff" or len(moves) < _FEWEST_FOR_SPLITS:
        return []
    possible = jumps.possible_splits(moves).tolist()
    return [i for i in possible if jumps.is_split(moves, i, signs_at(history, j, indices[i]))]


def likely_splits(history: History, j: int) -> list[int]:
    """Return the indices of a column's changes that are likelier splits than moves of the market."""
    moves, indices = _known_moves(history, j)
    return [int(indices[i]) for i in _splits(history, j, moves, indices)]


def _halves_like_a_yield(history: History, j: int, moves: Floats, indices: Integers) -> list[int]:
    """Return the places among `moves` where a low level doubles, halves or the like, if it does so more than once."""
    if history.prices is None or history.form == "diff" or len(jumps.jumps_in(moves)) < 2:
        return []
    is_low = history.prices[indices + 1, j] < _LOW_YIELD
    places = [i for i in sorted(quality.outliers(moves).tolist()) if is_low[i] and jumps.fits_a_ratio(moves[i])]
    return places if len(places) > 1 else []


def _size_and_place(history: History, j: int, index: int) -> str:
    change = history.changes[index, j]
    size = f"{change * history.unit:+.0%}" if history.form == "simple" else f"{change:+.4g}"
    return f"by {size} at {history.when(index, j)}"


def _may_be_real(history: History, j: int, move: float, index: int) -> bool:
    """Return whether a move is of a size that a market has been known to make."""
    if history.are_returns:
        return abs(move) < math.log(_LARGEST_REAL_RATIO)
    if history.prices is None:
        return False  # A P&L that grows at a stroke may have changed its unit.
    low, high = sorted(np.abs(history.prices[index : index + 2, j]))
    return bool(high < _LARGEST_REAL_RATIO * low)


def _large_moves(history: History, j: int) -> list[Decision]:
    """Return a doubt for a column's splits, one for its slips, and a note of its largest move if that seems real."""
    name = history.names[j]
    moves, indices = _known_moves(history, j)
    implausible = quality.implausible_moves(moves, logs=history.are_returns)
    if not implausible and not len(jumps.possible_splits(moves)):
        return []
    decisions = []

    halvings = _halves_like_a_yield(history, j, moves, indices)
    splits = halvings or _splits(history, j, moves, indices)
    if splits:
        largest = max(splits, key=lambda i: abs(moves[i]))
        shown = splits[0] if jumps.is_undone(moves, largest) else largest
        finding = f"{name} jumps as if by a split, {_size_and_place(history, j, indices[shown])}"
        if len(splits) > 1:
            finding += f", one of {len(splits)} such"
        finding += "; check that its prices are adjusted"
        if halvings:
            finding += ", or add change=diff if it is a yield"
        decisions.append(doubt_of_column(name, "split", finding, _effect_of_move(moves, largest)))

    slips = []
    real: list[int] = []
    for i in implausible:
        if i in splits:
            continue
        if any(jumps.is_aftershock(moves, i, shock) for shock in real):
            continue
        index = indices[i]
        if _may_be_real(history, j, moves[i], index) and jumps.is_market_move(moves, i, signs_at(history, j, index)):
            real.append(i)
        else:
            slips.append(i)
    if slips:
        finding = f"{name} moves {_size_and_place(history, j, indices[slips[0]])}"
        if len(slips) > 1:
            finding += f", one of {len(slips)} such"
        finding += ", far beyond the rest of its history; check that value"
        decisions.append(doubt_of_column(name, "slip", finding, _effect_of_move(moves, slips[0])))

    if history.prices is not None and history.form != "diff":
        real += [i for i in jumps.jumps_in(moves).tolist() if i not in splits and i not in slips]
    if real:
        largest = max(real, key=lambda i: abs(moves[i]))
        move = f"{name} moves {_size_and_place(history, j, indices[largest])}"
        decisions.append(Decision(_EXPLAINED, f"{move}, which is taken for a move of the market"))
    return decisions


def _columns_named(table: Table, name: str) -> list[int]:
    """Return the columns that go by a name. One with no header goes by the name that messages give it."""
    columns = [j for j, own_name in enumerate(table.names) if own_name.casefold() == name.casefold()]
    if columns or not table.knows(name):
        return columns
    column = table.find(name)
    return [] if column is None else [column]


def checked_columns(table: Table, options: Settings) -> set[int]:
    """Return the columns that `checked=` names. A name that is no column is refused."""
    columns = set()
    for name in options.get("checked", ()):
        named = _columns_named(table, name)
        if not named and "column" not in options:  # That option has set the other columns aside.
            raise BadInput(f'checked names "{name}", but the columns of the data are {listed(table.names, 8)}')
        columns.update(named)
    return columns


def signs_of_spoilt_data(history: History, idle: Collection[int], options: Settings | None = None) -> list[Decision]:
    """Return a decision for each sign of bad data. The `idle` columns are not held, and are passed over."""
    checked = checked_columns(history.table, options) if options and "checked" in options else ()
    return_unit = history.unit if history.form in ("simple", "log") else None
    decisions = []
    for j in quality.suspects(history.changes, return_unit):
        if history.columns[j] in idle:
            continue
        signs = [*_stale_runs(history, j), *_large_moves(history, j)]
        decisions += as_checked(signs) if history.columns[j] in checked else signs
    if history.dates is not None and history.kind != "losses":
        dates = history.dates
        if history.opening_date is not None:
            dates = np.append(history.opening_date, dates)
        decisions += calendar.spoilt_calendar(dates, history.changes)
    return decisions
