"""The released book of trades, and the functions that took one. Each is a case of `Portfolio`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from ..analytics import attribution
from ..analytics.attribution import Contribution
from ..core.arrays import Floats
from ..instruments.revaluation import Revaluation
from ..measurement.model import Model
from ..methods import catalogue
from ..portfolio.conventions import TRADES, Conventions
from ..portfolio.grouping import Grouping, each_factor
from ..portfolio.lines import Lines
from ..portfolio.portfolio import Portfolio

__all__ = ["METHODS", "Runs", "TradeBook", "by_factor", "by_trade", "contributions", "factor_pnl"]

METHODS = tuple(catalogue.METHODS)


@dataclass(frozen=True)
class TradeBook(Portfolio):
    """A portfolio that is revalued, under the conventions of trades."""

    revaluation: Revaluation = field(kw_only=True)
    conventions: Conventions = field(default=TRADES, kw_only=True)


@dataclass(frozen=True)
class Runs(Portfolio):
    """P&L that is already over the horizon: each row is that of the run of periods which ends there."""

    rows_are_runs: bool = field(default=True, kw_only=True)


def contributions(book: Portfolio, lines: Lines, model: Model, level: float) -> list[Contribution]:
    """Each row's amount is the sum of its lines' amounts, and not their value."""
    rows = attribution.contributions(replace(book, lines=lines), model, level)
    amounts = [float(lines.amounts[members].sum()) for *_, members in lines.groups(book.names)]
    return [replace(row, amount=amount) for row, amount in zip(rows, amounts, strict=True)]


def by_trade(book: TradeBook, books: Sequence[str] | None, model: Model, level: float) -> list[Contribution]:
    lines = Lines(tuple(range(len(book.amounts))), book.amounts, tuple(books) if books else None)
    return attribution.contributions(replace(book, lines=lines), model, level)


def by_factor(book: TradeBook, model: Model, level: float) -> list[Contribution]:
    return attribution.contributions(book, model, level, Grouping(factor_sets=each_factor(book.factors)))


def factor_pnl(book: TradeBook) -> Iterator[tuple[str, Floats]]:
    return book.pricer.pnl_by_factors(book.changes, book.periods, book.amounts, each_factor(book.factors))
