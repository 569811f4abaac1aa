"""The lines that are held, with all that is known of them before their terms are read."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ....engine.core.arrays import Settings
from ...base.decisions import Decision
from ..amounts.held_amounts import Amounts
from ..classifier.line_kinds import Kinds
from ..columns.account import ColumnUses
from ..kinds.terms import PAY_RECEIVE
from ..lines.book_names import read_books
from ..sides.signing import Signed, with_sides
from ..table.sheet import Sheet
from ..table.sheet_column import Rows
from ..trade import Trade


@dataclass(frozen=True)
class HeldLines:
    """Lines with their amounts. `kinds` is None where all are held in their own prices, and `cash` was set aside.

    Sides and books are read when they are first asked for, so that a line is refused first for the graver fault.
    """

    sheet: Sheet
    amounts: Amounts
    kinds: Kinds | None
    cash: Sheet | None
    options: Settings

    @cached_property
    def signed(self) -> Signed:
        if self.sheet.what == "horizons":
            return Signed(self.amounts.values)
        swaps = self.kinds.reading(PAY_RECEIVE) if self.kinds else None
        return with_sides(self.sheet, self.amounts.values, swaps)

    @cached_property
    def uses(self) -> ColumnUses:
        return ColumnUses(self.sheet, self.amounts, self.kinds)

    @cached_property
    def books(self) -> list[str] | None:
        return read_books(self.sheet, self.signed.column)


class LineTerms(NamedTuple):
    """The terms of the lines: a `Trade` for each of `rows`, or None if every line is held as it stands."""

    rows: Rows
    trades: list[Trade] | None
    decisions: list[Decision]
