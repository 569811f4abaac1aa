"""The parts into which a table splits a portfolio: its lines, groups of its lines, or sets of its risk factors."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ..core.arrays import Floats, Integers
from ..core.progress import checkpoint
from ..instruments.pricing import FactorSet
from ..market.state import FactorKind
from .lines import Lines, lines_by_book

RowType = Literal["line", "subtotal", "group", "total"]

BLANK = "(blank)"
_CLASSES: dict[FactorKind, str] = {
    "price": "Price",
    "fx": "FX",
    "rate": "Rates",
    "spread": "Spread",
    "vol": "Volatility",
}


class Group(NamedTuple):
    """Some lines, as one row of a table. `book` is its name again if it is a book."""

    name: str
    lines: list[int]
    row_type: RowType = "group"
    book: str = ""


@dataclass(frozen=True)
class Grouping:
    """The rows before a table's total: each line if `shows_lines`, and then the `groups`; or else the `factor_sets`."""

    shows_lines: bool = False
    groups: Sequence[Group] = ()
    factor_sets: Sequence[FactorSet] = ()

    @classmethod
    def of_lines_and_books(cls, lines: Lines) -> "Grouping":
        return cls(shows_lines=True, groups=books_of(lines))


def books_of(lines: Lines) -> list[Group]:
    return [Group(book, members, book=book) for book, members in lines_by_book(lines.books).items()]


def _one_spelling(labels: Sequence[str]) -> list[str]:
    """Labels that differ only in case are one, and are spelt as the first of them is."""
    spellings: dict[str, str] = {}
    return [spellings.setdefault(label.casefold(), label) for label in labels]


def groups_of(columns: Sequence[Sequence[str]]) -> list[Group]:
    """Return the groups that some columns of labels make, each in the order of its first line.

    With several columns, the finest groups come first, as in "Rates / Swaps", and then each level of subtotals. Each
    level has a row type of its own, as far as there are types, so that the rows of one type add up to the total.
    """
    labels_by_line = list(zip(*map(_one_spelling, columns), strict=True))
    groups = []
    for depth in range(len(columns), 0, -1):
        row_type: RowType = "subtotal"
        if depth == 1:
            row_type = "group"
        elif depth == len(columns):
            row_type = "line"
        members: dict[tuple[str, ...], list[int]] = {}
        for line, labels in enumerate(labels_by_line):
            members.setdefault(labels[:depth], []).append(line)
        for labels, lines in members.items():
            groups.append(Group(" / ".join(label or BLANK for label in labels), lines, row_type))
    return groups


def each_factor(names: Sequence[str]) -> list[FactorSet]:
    return [FactorSet(name, [factor]) for factor, name in enumerate(names)]


def classes_of(kinds: Sequence[FactorKind]) -> list[FactorSet]:
    """Return a set for each class that has a factor, from the kind of each factor."""
    sets = [FactorSet(name, [j for j, kind in enumerate(kinds) if kind == wanted]) for wanted, name in _CLASSES.items()]
    return [factor_set for factor_set in sets if factor_set.factors]


class LineGains(NamedTuple):
    """Some lines, and the gains per unit of their instruments, shaped (those lines, scenarios)."""

    lines: list[int]
    gains: Floats


def gains_by_line(lines: Lines, blocks: Iterable[tuple[Integers, Floats]]) -> Iterator[LineGains]:
    """Yield a pricer's blocks of gains, with a row for each line that holds one of the block's instruments."""
    holders: dict[int, list[int]] = {}
    for line, instrument in enumerate(lines.assets):
        holders.setdefault(instrument, []).append(line)
    for instruments, gains in blocks:
        checkpoint()
        holders_of_row = [holders.get(instrument, []) for instrument in instruments.tolist()]
        counts = [len(holding) for holding in holders_of_row]
        if set(counts) != {1}:
            gains = np.repeat(gains, counts, axis=0)
        yield LineGains([line for holding in holders_of_row for line in holding], gains)


class GroupSums:
    """The P&L of each group in each scenario, added up a block of lines at a time."""

    def __init__(self, lines: Lines, groups: Sequence[Group], scenarios: int) -> None:
        self.pnl = np.zeros((len(groups), scenarios))
        self._amounts = lines.amounts
        self._groups_of_line: dict[int, list[int]] = {}
        for row, group in enumerate(groups):
            for line in group.lines:
                self._groups_of_line.setdefault(line, []).append(row)

    def add(self, block: LineGains) -> None:
        for line, gains in zip(block.lines, block.gains, strict=True):
            for row in self._groups_of_line.get(line, ()):
                checkpoint()
                self.pnl[row] += self._amounts[line] * gains
