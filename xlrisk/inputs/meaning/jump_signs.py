"""What the rest of a table says of the day on which one column jumps: other prices, volume, an adjusted close.

These columns are read only for a jump, so a calm history pays nothing.
"""

import math
from dataclasses import replace

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..layout.fields import Field, field_of
from ..layout.table import Table
from . import jumps
from .history import History

_SAME_JUMP = 0.02  # Two classes of one share split together, so neither vouches for the other.


def _field_at(table: Table, position: int) -> Field | None:
    """Return the field that a column's header names, or else its two rows of headers, such as Close over AAPL."""
    headings = [heading for heading in table.body.above(position) if heading]
    if not headings:
        return None
    return field_of(headings[-1]) or field_of(" ".join(headings[-2:]))


def _position_of_field(table: Table, column: int, name: str) -> int | None:
    """Return where another field of a series' asset lies in the table's body, if there is just one such."""
    own_position = table.series[column].position
    own_field = _field_at(table, own_position)
    if own_field is None:
        return None
    positions = set(range(len(table.grid.columns)))
    for group in table.fields:
        if column in group:
            positions = {table.series[member].position for member in group}
    wanted = replace(own_field, name=name)
    matches = [j for j in positions if j != own_position and _field_at(table, j) == wanted]
    return matches[0] if len(matches) == 1 else None


def _field_through(history: History, j: int, name: str, index: int) -> Floats | None:
    """Return another field of the asset on the history's rows, from its first change through `changes[index]`."""
    table = history.table
    column = history.columns[j]
    position = _position_of_field(table, column, name)
    if position is None:
        return None
    try:
        field = replace(table, series=(replace(table.series[column], position=position),)).values([0])
    except BadInput:  # A fault in a column that is not measured does no harm.
        return None
    own_keys = history.rows if history.dates is None else history.dates
    field_keys = field.rows if field.dates is None else field.dates
    by_key = dict(zip(field_keys.tolist(), field.values[:, 0].tolist(), strict=True))
    return np.array([by_key.get(key, math.nan) for key in own_keys[: index + 1].tolist()])


def _move_of_others(history: History, j: int, index: int) -> float:
    """Return the median log change of the other prices."""
    assert history.prices is not None
    moves = np.log(history.prices[index + 1] / history.prices[index])
    others = moves[np.abs(moves - moves[j]) > _SAME_JUMP]
    return float(np.median(others)) if len(others) else math.nan


def signs_at(history: History, j: int, index: int) -> jumps.Signs:
    """Return the signs for `changes[index, j]`. Only prices that move by ratio have any."""
    if history.prices is None or history.form == "diff":
        return jumps.Signs()
    volume = math.nan
    volumes = _field_through(history, j, "volume", index)
    if volumes is not None:
        volume = jumps.relative_volume(volumes)
    adjusted = math.nan
    closes = _field_through(history, j, "adjusted", index)
    if closes is not None and index > 0 and closes[-1] > 0 and closes[-2] > 0:
        adjusted = math.log(closes[-1] / closes[-2])
    return jumps.Signs(_move_of_others(history, j, index), volume, adjusted)
