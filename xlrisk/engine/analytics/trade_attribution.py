"""Where the risk of a book of trades comes from: by trade and book, or by risk factor.

Every method rests on one set of scenarios. The parts' P&L in those is gone through a block at a time, beside the rest
of the book, so that time and memory grow no faster than the book does.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats
from ..core.cache import uncached
from ..core.errors import NoAnswer
from ..core.limits import check_simulation
from ..core.notes import Notes
from ..core.progress import checkpoint
from ..instruments.blocks import TRADES_IN_BLOCK
from ..measurement.factor_models import as_plain_book, historical_shocks, made_ready
from ..measurement.model import Model, Rules
from ..measurement.repriced import Repriced
from ..methods.catalogue import METHODS
from ..portfolio.portfolio import Portfolio, lines_by_book
from ..portfolio.trade_book import TradeBook
from .attribution import Contribution, Shares, adding_up, slopes

__all__ = ["by_factor", "by_trade", "factor_pnl", "pnl_of_books"]

_FEW_BOOKS = 100  # Up to here, a table of books by trades is small, and lets the blocks be priced in threads.
Parts = Iterable[tuple[np.ndarray, Floats]]  # Some parts' places, and a row of gains per unit for each.


@dataclass(frozen=True)
class _Scenarios:
    """The `book` in the scenarios behind its risk, and the plain `model` that turns a P&L in them into `totals`."""

    book: TradeBook
    model: Model
    level: float
    pnl: Floats
    totals: Floats

    @classmethod
    def of(cls, book: TradeBook, model: Model, level: float, parts: int) -> "_Scenarios":
        ready, rules = made_ready(model, book), model.rules
        if not ready.method.joint:
            check_simulation(ready.draws(book, 4 * parts))
            shocked = historical_shocks(book, rules)
            pnl = shocked.pnl
            whole = ready.forecast(as_plain_book(pnl[:, None], np.ones(1), rules))
        else:
            check_simulation(ready.draws(book))
            fitted = ready.fit_jointly(ready.sample(book))
            assert isinstance(fitted, Repriced)
            moves, periods = fitted.priced_in(rules)
            shocked = replace(book, changes=moves, periods=periods)
            pnl = shocked.pnl
            whole, ordered = rules.centred(fitted.loss_of(book.amounts, pnl, rules)), fitted.ordered(pnl, rules)
            left = replace(rules, strict=False) if rules.scaling == "sqrt" else Rules(relative=rules.relative)
            ready = Model(METHODS["hist"], {"rule": ordered.rule, "es": "exact" if ordered.exact else "beyond"}, left)
        if not pnl.any():
            raise NoAnswer("the portfolio's P&L is always zero, so it has no risk to attribute")
        return cls(shocked, ready, level, pnl, np.array([whole.var(level), whole.es(level)]))

    def plain(self, gains: Floats, amounts: Floats) -> Portfolio:
        return as_plain_book(gains, amounts, self.model.rules)

    def figures(self, pnl: Floats) -> Floats:
        """VaR and ES. They are NaN for a part that the method cannot be fitted to."""
        checkpoint()
        if np.abs(pnl).max() <= 1e-13 * np.abs(self.pnl).max():
            return np.zeros(2)
        found = np.full(2, np.nan)
        try:
            with uncached(), Notes():
                loss = self.model.forecast(self.plain(pnl[:, None], np.ones(1)))
                found[0] = loss.var(self.level)
                found[1] = loss.es(self.level)
        except NoAnswer:
            pass
        return found

    def alone_and_incremental(self, pnl: Floats) -> Floats:
        return np.array([self.figures(pnl), self.totals - self.figures(self.pnl - pnl)])

    def attributed(self, parts: Parts, amounts: Floats) -> tuple[Floats, Floats]:
        """For each part: marginal VaR and ES; and those alone, over those that it adds."""
        marginal, others = np.empty((2, len(amounts))), np.empty((len(amounts), 2, 2))
        for places, gains in parts:
            pnl = amounts[places, None] * gains
            beside_rest = self.plain(np.vstack([gains, self.pnl - pnl.sum(axis=0)]).T, np.append(amounts[places], 1.0))
            with uncached(), Notes():
                marginal[:, places] = slopes(beside_rest, self.model, self.level)[:, :-1]
            others[places] = [self.alone_and_incremental(own) for own in pnl]
        return adding_up(marginal, amounts, self.totals, self.model, self.model.method.marginal is None), others

    def total(self, value: float) -> Contribution:
        var, es = (Shares(total, None, total, total) for total in self.totals.tolist())
        return Contribution("Total", "", value, var, es)


def _row(
    name: str, book: str, value: float, marginal: Floats | None, components: Floats, others: Floats
) -> Contribution:
    own = [None, None] if marginal is None else marginal.tolist()
    var, es = (Shares(float(others[0, j]), own[j], float(components[j]), float(others[1, j])) for j in range(2))
    return Contribution(name, book, value, var, es)


def by_trade(book: TradeBook, books: Sequence[str] | None, model: Model, level: float) -> list[Contribution]:
    """A row for each trade, each named book, and the total. Marginal risk is per unit of quantity."""
    quantities, members = book.amounts, lines_by_book(books)
    names = list(members)
    found = _Scenarios.of(book, model, level, len(quantities) + len(names))
    number = {name: index for index, name in enumerate(names)}
    owners, pnl_by_book = np.array([number[name] for name in books or ()]), np.zeros((len(names), len(found.pnl)))

    def blocks() -> Parts:
        for trades, gains in book.revaluation.gains_in_blocks(found.book.changes, found.book.periods):
            for trade, own in zip(trades.tolist() if names else (), gains, strict=False):
                pnl_by_book[owners[trade]] += quantities[trade] * own
            yield trades, gains

    marginal, others = found.attributed(blocks(), quantities)
    values, components = quantities * book.revaluation.values + 0.0, marginal * quantities
    rows = [
        _row(name, books[i] if books else "", float(values[i]), marginal[:, i], components[:, i], others[i])
        for i, name in enumerate(book.names)
    ]
    for name, pnl in zip(names, pnl_by_book, strict=True):
        own, figures = members[name], found.alone_and_incremental(pnl)
        rows.append(_row(name, name, float(values[own].sum()), None, components[:, own].sum(axis=1), figures))
    return [*rows, found.total(float(values.sum()))]


def pnl_of_books(book: TradeBook, books: Sequence[str]) -> tuple[tuple[str, ...], Floats]:
    """The named books, and a row of scenario P&L for each. `books` has the book of each trade."""
    number = {name: index for index, name in enumerate(dict.fromkeys(books))}
    if len(number) <= _FEW_BOOKS:
        quantities = np.zeros((len(number), len(books)))
        quantities[[number[name] for name in books], np.arange(len(books))] = book.amounts
        return tuple(number), book.revaluation.pnl(book.changes, book.periods, quantities)
    pnl = np.zeros((len(number), len(book.changes)))
    for trades, gains in book.revaluation.gains_in_blocks(book.changes, book.periods):
        checkpoint()
        for trade, own in zip(trades.tolist(), gains, strict=True):
            pnl[number[books[trade]]] += book.amounts[trade] * own
    return tuple(number), pnl


def factor_pnl(book: TradeBook) -> Iterator[tuple[str, Floats]]:
    """The P&L of each factor's moves alone; of time passing, if it does; and last of the cross terms."""
    pricer, market = book.revaluation, book.revaluation.market
    scenarios = len(book.changes)
    moved_by = sum(len(block.factors) * block.instruments.work for block in pricer.blocks)
    pricer.check_work(scenarios * moved_by / pricer.work)
    moving = pricer.state(book.changes, book.periods)
    still = pricer.state(np.zeros((1, len(market.names))), book.periods)
    ageing = [book.amounts[block.trades] @ pricer.block_gains(block, still) for block in pricer.blocks]
    state = replace(moving, rows=np.repeat(still.rows, scenarios, axis=1))
    left = book.pnl - sum(ageing)
    for factor, name in enumerate(market.names):
        state.rows[factor] = moving.rows[factor]
        market.derive(state.rows)
        pnl = np.zeros(scenarios)
        for block, aged in zip(pricer.blocks, ageing, strict=True):
            if factor in block.factors:
                pnl += book.amounts[block.trades] @ pricer.block_gains(block, state) - aged
        state.rows[factor] = still.rows[factor]
        left -= pnl
        yield name, pnl
    if pricer.years_per_period:
        yield "Time", np.zeros(scenarios) + sum(ageing)
    yield "Cross terms", left


def by_factor(book: TradeBook, model: Model, level: float) -> list[Contribution]:
    """A row for each part of `factor_pnl`, and the total. The parts have no value and no marginal risk."""
    found = _Scenarios.of(book, model, level, len(book.factors) + 2)
    names, pnl = zip(*factor_pnl(found.book), strict=True)
    places = np.split(np.arange(len(names)), range(TRADES_IN_BLOCK, len(names), TRADES_IN_BLOCK))
    parts = ((own, np.array([pnl[place] for place in own])) for own in places)
    components, others = found.attributed(parts, np.ones(len(names)))
    rows = [_row(name, "", math.nan, None, components[:, i], others[i]) for i, name in enumerate(names)]
    return [*rows, found.total(float(book.amounts @ book.revaluation.values))]
