"""Holdings as they were read, and how their lines are matched to a table's series."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.decisions import Decision
from ..layout.table import Table
from ..options.values import nearest
from .columns.entry import ColumnAccount
from .labels import NO_LABELS, Labels
from .origin import Origin
from .trade import Trade

if TYPE_CHECKING:
    from .amounts.held_amounts import PerShare


@dataclass(frozen=True)
class Holdings:
    """The lines that are held. Every member that has an entry for each line has them in the same order.

    Attributes
    ----------
    amounts : Each line's signed amount, or each trade's quantity.
    names, books : None for bare amounts, and where no column gives books.
    measure : What the amounts are: "value", "shares", "holding" for either, or None where nothing says.
    column : The header over the amounts.
    decisions : What the reader settled or doubted, and why any line was left out.
    trades : Each line's terms, or None if every line is held in its own prices and none is converted.
    per_share : Each value over its quantity, where the table has both.
    labels : Each line's text in every headed column, its id among them.
    stated_prices : For a plain table of shares, what some columns say that each is worth.
    account : Makes `columns`, which few callers need.
    origin : The argument that they were read from, and the row of each line.
    """

    amounts: Floats
    names: list[str] | None = None
    books: list[str] | None = None
    measure: str | None = None
    column: str = ""
    decisions: tuple[Decision, ...] = ()
    trades: tuple[Trade, ...] | None = None
    per_share: "PerShare | None" = None
    labels: Labels = field(default_factory=lambda: NO_LABELS)
    stated_prices: dict[str, Floats] = field(default_factory=dict)
    account: Callable[[], tuple[ColumnAccount, ...]] = field(default=tuple, compare=False, repr=False)
    origin: Origin | None = None

    @cached_property
    def columns(self) -> tuple[ColumnAccount, ...]:
        """What became of each filled column of the table, from the left. Bare amounts have none."""
        return self.account()

    def of_lines(self, lines: list[int]) -> "Holdings":
        """Return some lines alone, in no book. What the reader said of the whole table is not said again."""
        names = self.names and [self.names[line] for line in lines]
        trades = self.trades and tuple(self.trades[line] for line in lines)
        labels = self.labels.of_lines(lines) if self.labels else self.labels
        prices = {title: stated[lines] for title, stated in self.stated_prices.items()}
        amounts = self.amounts[lines]
        return Holdings(amounts, names, measure=self.measure, trades=trades, labels=labels, stated_prices=prices)


def require_plain(position: Holdings | None, what: str = "position") -> None:
    """Refuse a trade table, for a function that cannot price one."""
    if position is not None and position.trades is not None:
        raise BadInput(
            f"{what} is a trade table, which this function cannot price; VAR_HIST, RISK_TABLE and RISK_CONTRIB can"
        )


def find_asset(table: Table, name: str, what: str) -> int:
    """Return the place of the series with this name, or refuse the argument `what` for naming it."""
    column = table.find(name)
    if column is not None:
        return column
    if not table.headed:
        raise BadInput(f'{what} names "{name}", but the {table.what} has no headers to match it to')
    raise BadInput(f'{what} names "{name}", which has no column in the {table.what}{nearest(name, table.names)}')


def columns_of(position: Holdings, table: Table, what: str = "position") -> list[int]:
    """Return the place of the table's series for each amount."""
    require_plain(position, what)
    if position.names is not None:
        return [find_asset(table, name, what) for name in position.names]
    columns = table.assets.columns
    if len(position.amounts) != len(columns):
        count = len(position.amounts)
        problem = f"{what} has {count} amounts, but the {table.what} has {len(columns)} columns of values"
        if len(columns) == 1 and table.fields:
            problem += "; its columns are fields of one asset"
        raise BadInput(problem)
    return list(columns)
