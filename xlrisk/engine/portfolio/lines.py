"""A portfolio as its owner lists it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..core.arrays import Floats

__all__ = ["Lines", "by_asset", "lines_by_book"]


def by_asset(assets: Sequence[int], amounts: Floats, width: int) -> Floats:
    """Return the sum of the amounts in each of `width` instruments."""
    return np.bincount(assets, amounts, width).astype(float, copy=False)


def lines_by_book(books: Sequence[str] | None) -> dict[str, list[int]]:
    """Return the lines of each book, from the book of each line. Books come in the order of their first lines."""
    lines: dict[str, list[int]] = {}
    for line, book in enumerate(books or ()):
        lines.setdefault(book, []).append(line)
    return lines


@dataclass(frozen=True)
class Lines:
    """Each line is an amount of one instrument, with all that its owner said of it.

    Parameters
    ----------
    assets : Each line's instrument, by its place in the portfolio. Several lines may hold one.
    amounts : Each line's amount, as the portfolio counts it.
    books : Each line's book, if the lines are in books.
    labels : Each line's text under each header of the owner's table.
    id_header : Which of those labels identifies a line, if any does.
    unit : The portfolio's amount for one unit of the owner's. It is 0.01 where the changes are in percent.
    """

    assets: tuple[int, ...]
    amounts: Floats
    books: tuple[str, ...] | None = None
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)
    id_header: str = ""
    unit: float = 1.0

    @property
    def ids(self) -> Sequence[str] | None:
        return self.labels[self.id_header] if self.id_header else None

    def amounts_of(self, members: list[int], width: int) -> Floats:
        """Return what these lines together hold of each of `width` instruments."""
        return by_asset([self.assets[line] for line in members], self.amounts[members], width)

    def groups(self, names: tuple[str, ...]) -> list[tuple[str, str, list[int]]]:
        """Return the rows of a report, as (name, book, lines): every line, then every book, then the total."""
        books = self.books or ("",) * len(self.assets)
        rows = [(names[asset], books[line], [line]) for line, asset in enumerate(self.assets)]
        rows += [(book, book, lines) for book, lines in lines_by_book(self.books).items()]
        return [*rows, ("Total", "", list(range(len(self.assets))))]
