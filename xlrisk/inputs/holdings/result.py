"""A position as it was read, and how its lines are matched to a table's series."""

from dataclasses import dataclass, field

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.decisions import Decision
from ..layout.table import Table
from ..options.values import nearest
from .labels import NO_LABELS, Labels
from .trade import Trade


@dataclass(frozen=True)
class Holdings:
    """`names` is None for bare amounts. `measure` is what the amounts are: value, shares, or holding for either.

    `column` is the header over the amounts, and `decisions` are the reader's. A trade table has `trades`, and the
    amounts are then their quantities. `per_share` is each value over its quantity, where the table has both.
    """

    amounts: Floats
    names: list[str] | None = None
    books: list[str] | None = None
    measure: str | None = None
    column: str = ""
    decisions: tuple[Decision, ...] = ()
    trades: tuple[Trade, ...] | None = None
    per_share: Floats | None = None
    labels: Labels = field(default_factory=lambda: NO_LABELS)


def require_plain(position: Holdings | None, what: str = "position") -> None:
    if position is not None and position.trades is not None:
        raise BadInput(
            f"{what} is a trade table, which this function cannot price; VAR_HIST, RISK_TABLE and RISK_CONTRIB can"
        )


def find_asset(table: Table, name: str, what: str) -> int:
    if (column := table.find(name)) is not None:
        return column
    if not table.headed:
        raise BadInput(f'{what} names "{name}", but the {table.what} has no headers to match it to')
    raise BadInput(f'{what} names "{name}", which has no column in the {table.what}{nearest(name, table.names)}')


def columns_of(position: Holdings, table: Table, what: str = "position") -> list[int]:
    """The table's series for each amount."""
    require_plain(position, what)
    if position.names is not None:
        return [find_asset(table, name, what) for name in position.names]
    columns = table.assets.columns
    if len(position.amounts) != len(columns):
        one = "; its columns are fields of one asset" * (len(columns) == 1 and bool(table.fields))
        raise BadInput(
            f"{what} has {len(position.amounts)} amounts, but the {table.what} has {len(columns)} columns of "
            f"values{one}"
        )
    return list(columns)
