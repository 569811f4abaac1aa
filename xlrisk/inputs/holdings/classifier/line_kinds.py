"""The kind of each line of a table, and the lines whose declarations have some trait."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..kinds.declaration import Kind
from ..kinds.registry import KINDS
from ..kinds.terms import Term
from ..table.distinct_cells import Bools, flags
from ..table.option_text import Symbol
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn


class LineKind(NamedTuple):
    """What one line is.

    Attributes
    ----------
    name : A declared instrument; or "option" or "dated", which are not enough to price it.
    problem : Why it cannot be priced, if it cannot.
    on_future : Its Type says that it is an option on a future.
    is_typed : Its Type says what it is, or it is cash.
    """

    name: str
    problem: str = ""
    on_future: bool = False
    is_typed: bool = False


@dataclass(frozen=True)
class Kinds:
    """The kind of each line of `sheet`. Nothing is refused yet, for a line may be a footer, or hold nothing.

    Attributes
    ----------
    symbols : The options that each line's words describe. They should all be one.
    described_bonds : The lines whose words have a bond's coupon and maturity, where no column has the maturity.
    columns_of_terms : The columns that gave such terms, though they are not headed as names.
    remarks : By line, the option that a stock's description only mentions.
    """

    sheet: Sheet
    lines: list[LineKind]
    symbols: list[tuple[Symbol, ...]]
    described_bonds: Bools
    columns_of_terms: list[SheetColumn]
    remarks: dict[int, Symbol]

    @cached_property
    def names(self) -> list[str]:
        return [line.name for line in self.lines]

    @cached_property
    def _lines_by_name(self) -> dict[str, Bools]:
        return {name: flags(name.__eq__, self.names) for name in set(self.names)}

    @cached_property
    def declarations(self) -> list[Kind]:
        """The declarations of the instruments that are here, in the order of the registry."""
        return [kind for kind in KINDS.values() if kind.name in self._lines_by_name]

    def among(self, *names: str) -> Bools:
        """Return the lines of these kinds."""
        lines = np.zeros(len(self.lines), bool)
        for name in self._lines_by_name.keys() & names:
            lines |= self._lines_by_name[name]
        return lines

    def where(self, test: Callable[[Kind], object]) -> Bools:
        """Return the lines whose declaration passes a test."""
        return self.among(*[kind.name for kind in self.declarations if test(kind)])

    def quoted_in(self, *quantities: str) -> Bools:
        return self.where(lambda kind: kind.quantity in quantities)

    def priced_by(self, term: Term) -> Bools:
        return self.where(lambda kind: term in kind.priced_terms)

    def reading(self, term: Term) -> Bools:
        return self.where(lambda kind: term in kind.read_terms)
