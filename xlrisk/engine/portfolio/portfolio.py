"""Positions in assets, and the history of those assets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats
from ..core.errors import BadInput, require_observations
from ..core.preconditions import whole_horizon
from ..core.progress import checkpoint
from ..instruments.pricing import Pricer, pnl_of, stock_pricer

_TERMS_AT_ONCE = 100_000_000


def _over_runs(combine: np.ufunc, values: Floats, periods: int) -> Floats:
    """The sum or product of every run of `periods` rows, with no copy of each run."""
    runs = np.lib.stride_tricks.sliding_window_view(values, periods, axis=0)
    rows = max(_TERMS_AT_ONCE // max(runs[0].size, 1), 2)
    blocks = []
    for block in np.array_split(runs, max(len(runs) // rows, 1)):
        checkpoint()
        blocks.append(combine.reduce(block, axis=2))
    return np.concatenate(blocks)


def by_asset(assets: Sequence[int], amounts: Floats, width: int) -> Floats:
    """The sum of the amounts in each asset."""
    return np.bincount(assets, amounts, width).astype(float, copy=False)


def lines_by_book(books: Sequence[str] | None) -> dict[str, list[int]]:
    """The lines of each book, from the book of each line. Books come in the order of their first lines."""
    found: dict[str, list[int]] = {}
    for line, book in enumerate(books or ()):
        found.setdefault(book, []).append(line)
    return found


@dataclass(frozen=True)
class Portfolio:
    """`changes` has a row for each period, oldest first, and a column for each asset. `pricer` turns them into gains.

    `simple_unit` is set when the changes are simple returns, which compound, and `log_unit` when they are log returns
    that become money through exp. `return_unit` is set when they are returns of either sort. Each is 0.01 for returns
    in percent, and otherwise 1.

    `measured_in` fixes the amount by which the P&L is divided before it is fitted, whatever is held. A portfolio
    that is derived from another needs that, for a threshold or a mean to keep its meaning.
    """

    changes: Floats
    amounts: Floats
    names: tuple[str, ...]
    simple_unit: float | None = None
    log_unit: float | None = None
    return_unit: float | None = None
    measured_in: float | None = None

    def __post_init__(self) -> None:
        if self.changes.ndim != 2 or self.amounts.shape != self.changes.shape[1:]:
            raise BadInput(
                f"a book needs a column of changes for each amount; got shapes {self.changes.shape} and "
                f"{self.amounts.shape}"
            )

    def _with(self, changes: Floats, amounts: Floats, names: tuple[str, ...]) -> "Portfolio":
        units = (self.simple_unit, self.log_unit, self.return_unit, self.measured_in)
        return type(self)(changes, amounts, names, *units)

    def holding(self, amounts: Floats) -> "Portfolio":
        return self._with(self.changes, amounts, self.names)

    def during(self, rows: slice | np.ndarray) -> "Portfolio":
        return self._with(self.changes[rows], self.amounts, self.names)

    def only(self, assets: Sequence[int]) -> "Portfolio":
        if len(assets) == len(self.amounts):
            return self
        kept = list(assets)
        return self._with(self.changes[:, kept], self.amounts[kept], tuple(self.names[asset] for asset in kept))

    @property
    def factors(self) -> tuple[str, ...]:
        """The names of the columns of `changes`."""
        return self.names

    @property
    def held(self) -> list[int]:
        """The assets with an amount; or all of them, if none has."""
        return self.amounts.nonzero()[0].tolist() or list(range(len(self.amounts)))

    @property
    def single(self) -> int | None:
        """The one asset that is held, if it is to be fitted in its own units."""
        held = self.held
        return held[0] if len(held) == 1 and self.measured_in is None else None

    @property
    def pricer(self) -> Pricer:
        return stock_pricer(self.log_unit)

    @property
    def gains(self) -> Floats:
        """P&L per unit of each asset."""
        return self.pricer.gains(self.changes)

    @property
    def pnl(self) -> Floats:
        return pnl_of(self.gains, self.amounts)

    def series(self) -> tuple[Floats, int, float]:
        """What a method fits, the side held (1 or -1), and the size that scales its loss.

        One asset is fitted in its own units, so that a threshold or a mean is given in them. Several are one P&L.
        """
        if (asset := self.single) is not None:
            returns, amount = self.changes[:, asset], float(self.amounts[asset])
        else:
            amount = self.measured_in or 1.0
            returns = self.pnl if amount == 1 else self.pnl / amount
        return returns, -1 if amount < 0 else 1, abs(amount)

    def overlapping(self, periods: int) -> "Portfolio":
        """The change over every run of `periods` rows."""
        periods = whole_horizon(periods)
        require_observations(len(self.changes), periods + 1, f"overlapping {periods}-period changes")
        if self.simple_unit is None:
            return replace(self, changes=_over_runs(np.add, self.changes, periods))
        growth = _over_runs(np.multiply, 1 + self.simple_unit * self.changes, periods)
        return replace(self, changes=(growth - 1) / self.simple_unit)


@dataclass(frozen=True)
class Lines:
    """A book as its owner lists it: each line is an amount of one asset, in a named book or in none."""

    assets: tuple[int, ...]
    amounts: Floats
    books: tuple[str, ...] | None = None

    def amounts_of(self, members: list[int], width: int) -> Floats:
        """What these lines together hold of each of `width` assets."""
        return by_asset([self.assets[line] for line in members], self.amounts[members], width)

    def groups(self, names: tuple[str, ...]) -> list[tuple[str, str, list[int]]]:
        """The rows of a report, as (name, book, lines): every line, then every book, then the total."""
        books = self.books or ("",) * len(self.assets)
        rows = [(names[asset], book, [line]) for line, (asset, book) in enumerate(zip(self.assets, books, strict=True))]
        rows += [(book, book, lines) for book, lines in lines_by_book(self.books).items()]
        return [*rows, ("Total", "", list(range(len(self.assets))))]
