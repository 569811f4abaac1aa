"""Advice that takes the whole table into account.

A column alone may point to a remedy that would spoil the others: a risk-free rate beside returns looks like a level to
be differenced. So when a table of several columns is refused, each is read alone, to find which is the trouble.
"""

from collections.abc import Sequence

import numpy as np

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput, RiskError
from ..base.decisions import Unclear, UnclearKind
from ..layout.fields import RANKS, field_of
from ..layout.header_hints import names_a_rate
from ..layout.table import Table
from .levels import Levels, read_levels
from .series_kinds import AS_PRICES

_MOST_TRIED = 60  # Columns. Each is read again, and a refusal should not take long.


def _alone(table: Table, options: Settings, column: int) -> Levels | None:
    try:
        return read_levels(table, options, [column])
    except RiskError:
        return None


def _could_be(kind: str, table: Table, column: int, others: list[Levels]) -> bool:
    """Whether a column that does not show its kind could have that of the others."""
    try:
        values = table.values([column]).values
    except BadInput:
        return False
    if kind == "prices":
        series = table.series[column]
        return bool(np.nanmin(values) > 0) and not (
            names_a_rate(series.name, series.notes, float(np.nanmedian(values))) or field_of(series.name)
        )
    return bool(np.nanmax(np.abs(values)) <= max(np.nanmax(np.abs(other.values)) for other in others))


def _likeliest(readable: dict[int, Levels]) -> int:
    """Return a price before returns that were worked out from it, and a close before an open."""

    def rank(column: int) -> tuple[bool, int]:
        levels = readable[column]
        field = field_of(levels.names[0])
        if field is None:
            field_rank = len(RANKS)
        elif field.is_price:
            field_rank = RANKS[field.name]
        else:
            field_rank = len(RANKS) + 1
        return levels.kind != "prices", field_rank

    return min(readable, key=rank)


def _readable_alone(table: Table, options: Settings, columns: Sequence[int]) -> dict[int, Levels]:
    read = {column: _alone(table, options, column) for column in columns[:_MOST_TRIED]}
    return {column: levels for column, levels in read.items() if levels is not None}


def likeliest_column(table: Table, options: Settings, columns: Sequence[int]) -> int:
    """Return the column to offer, where a function takes only one."""
    readable = _readable_alone(table, options, columns)
    return _likeliest(readable) if readable else columns[0]


def advised(error: BadInput, table: Table, options: Settings, columns: Sequence[int], may_choose: bool) -> BadInput:
    """Return the error, with the remedies that suit all the `columns`. `may_choose` allows `column=` among them."""
    if len(columns) < 2:
        return error
    readable = _readable_alone(table, options, columns)
    troubled = [column for column in dict.fromkeys(columns[:_MOST_TRIED]) if column not in readable]
    kinds = {levels.kind.replace("noise", "returns") for levels in readable.values()}
    if not readable or (not troubled and len(kinds) == 1):
        return error
    choice = [f"column={table.option_for(_likeliest(readable))}"] if may_choose else []
    if not isinstance(error, Unclear):
        return Unclear(f"{error}; mend that column, or choose another", choice) if choice else error
    if not isinstance(error, UnclearKind):
        return Unclear(error.problem, [*error.remedies, *choice])

    # A kind= applies to every column, so the one that suits the troubled column may spoil the others.
    if len(kinds) == 1:
        (kind,) = kinds
        if all(_could_be(kind, table, column, list(readable.values())) for column in troubled):
            return Unclear(error.problem, [f"kind={kind}", *choice])
    if len(troubled) > 2 * len(readable):  # Such as a curve, with one tenor that does not say what it is.
        return Unclear(error.problem, [*error.remedies, *choice])
    if not choice:
        advice = "give it a range of its own"
        if AS_PRICES in error.remedies and "prices" in kinds:
            advice += f", or add {AS_PRICES} if it is a price"
        return BadInput(f"{error.problem}, unlike the other assets held; {advice}")
    if troubled and error.remedies:
        choice.append(f"column={table.option_for(troubled[0])}; {error.remedies[0]}")
    return Unclear(error.problem, choice)
