"""The risk of a portfolio's parts. Where the horizon goes decides how a part is measured.

If it goes to the loss, a part is a portfolio of its own, and the method is fitted to it. If it goes to the shocks, the
whole portfolio has one set of scenarios, and a part is its P&L in those.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from ..core.arrays import Floats
from ..core.cache import uncached
from ..core.errors import NoAnswer
from ..core.limits import check_simulation
from ..core.notes import Notes
from ..core.progress import checkpoint
from ..instruments.blocks import TRADES_IN_BLOCK
from ..instruments.pricing import CROSS_TERMS, FactorSet
from ..losses.rules import Rules
from ..measurement.model import Model
from ..measurement.repriced import Repriced
from ..measurement.shortcuts import line_figures
from ..measurement.stretched_shocks import adapt_model_to_shocks, historical_shocks, portfolio_of_gains
from ..methods.catalogue import METHODS
from ..portfolio.grouping import Group, GroupSums, LineGains, gains_by_line
from ..portfolio.portfolio import Portfolio
from .marginal_risk import adding_up, marginal_risk, require_risk, risk_of_each, slopes

_ROUNDING = 1e-13  # A part whose P&L is under this share of the whole's has none.


class OfLines(NamedTuple):
    """The risk of the lines and their groups. The last axis of each array is VaR and ES.

    `marginal` has a row for each line. `alone` and `incremental` have one for each line, if those were asked for, and
    then one for each group.
    """

    marginal: Floats
    alone: Floats
    incremental: Floats


class OfFactors(NamedTuple):
    """The risk of each set of factors, and then of what they leave. Each array is shaped (names, VaR and ES)."""

    names: Sequence[str]
    components: Floats
    alone: Floats
    incremental: Floats


class PartRisk(Protocol):
    totals: Floats  # The whole portfolio's VaR and ES.

    def of_lines(self, groups: Sequence[Group], each_line: bool) -> OfLines: ...

    def of_factors(self, sets: Sequence[FactorSet]) -> OfFactors: ...


def part_risk(book: Portfolio, model: Model, level: float, parts: int) -> PartRisk:
    """Measure the whole, once it is clear that so many parts can be measured within the limit on work."""
    if book.conventions.stretches_shocks:
        return _InScenarios(book, model, level, parts)
    return _Refitted(book, model.with_defaults_of(book.conventions), level, parts)


class _Refitted:
    def __init__(self, book: Portfolio, model: Model, level: float, parts: int) -> None:
        self._book = book
        self._model = model
        self._level = level
        forecasts = 2 * (parts + 1)
        if not model.joint and model.method.marginal is None:
            forecasts += 2 * len(book.names)  # For the differences.
        check_simulation(model.draws(book, forecasts))
        whole = model.forecast(book)
        self.totals = np.array([whole.var(level), whole.es(level)])
        self._marginal = marginal_risk(book, model, level, self.totals)

    def _alone_and_incremental(self, parts: Floats, lines_first: bool) -> tuple[Floats, Floats]:
        """Return them for each row of amounts in `parts`. The lines, if they come first, may have a quicker way."""
        book = self._book
        figures = np.full((2, len(parts), 2), np.nan)  # Alone and without; the part; VaR and ES.
        if lines_first:
            quick = line_figures(book, book.listed, self._model, self._level)
            figures[:, : len(book.listed.assets)] = np.transpose(quick, (0, 2, 1))
        lacking = np.isnan(figures[:, :, 0])
        if lacking.any():
            amounts = np.vstack([parts[lacking[0]], book.amounts - parts[lacking[1]]])
            figures[lacking] = risk_of_each(book, self._model, amounts, self._level)
        alone, without = figures
        return alone, self.totals - without

    def of_lines(self, groups: Sequence[Group], each_line: bool) -> OfLines:
        lines = self._book.listed
        # A simulation covers the assets that some part holds, so its paths must not depend on which are shown.
        measures_lines = each_line or self._model.joint
        members = [[line] for line in range(len(lines.assets))] if measures_lines else []
        members += [group.lines for group in groups]
        parts = np.array([lines.amounts_of(part, len(self._book.names)) for part in members])
        alone, incremental = self._alone_and_incremental(parts, measures_lines)
        first_shown = 0 if each_line else len(parts) - len(groups)
        marginal = self._marginal[:, list(lines.assets)].T
        return OfLines(marginal, alone[first_shown:], incremental[first_shown:])

    def of_factors(self, sets: Sequence[FactorSet]) -> OfFactors:
        """Each instrument is its own factor, so a set of factors is a portfolio, and there are no cross terms."""
        amounts = self._book.amounts
        parts = np.zeros((len(sets), len(amounts)))
        for part, (_, factors) in zip(parts, sets, strict=True):
            part[factors] = amounts[factors]
        alone, incremental = self._alone_and_incremental(parts, lines_first=False)
        components = parts @ self._marginal.T
        names = [*(factor_set.name for factor_set in sets), CROSS_TERMS]
        return OfFactors(names, *(np.vstack([rows, np.zeros(2)]) for rows in (components, alone, incremental)))


class _InScenarios:
    """The parts are gone through a block at a time, so that time and memory grow no faster than the portfolio."""

    def __init__(self, book: Portfolio, model: Model, level: float, parts: int) -> None:
        rules = model.rules
        adapted = adapt_model_to_shocks(model, book)
        if adapted.method.joint:
            check_simulation(adapted.draws(book))
            fitted = adapted.fit_jointly(adapted.sample(book))
            assert isinstance(fitted, Repriced)
            moves, periods = fitted.priced_in(rules)
            self._shocked = replace(book, changes=moves, periods=periods)
            self._pnl = self._shocked.pnl
            whole = rules.centred(fitted.loss_of(book.amounts, self._pnl, rules))
            self._model = _model_of_simulated_pnl(fitted, self._pnl, rules)
        else:
            check_simulation(adapted.draws(book, 4 * parts))  # Alone, without, and two differences.
            self._shocked = historical_shocks(book, rules)
            self._pnl = self._shocked.pnl
            whole = adapted.forecast(portfolio_of_gains(self._pnl[:, None], np.ones(1), rules))
            self._model = adapted
        require_risk(self._pnl)
        self._level = level
        self._negligible = _ROUNDING * np.abs(self._pnl).max()
        self.totals = np.array([whole.var(level), whole.es(level)])

    def _risk_of(self, pnl: Floats) -> Floats:
        """Return VaR and ES. They are NaN for a part that the method cannot be fitted to."""
        checkpoint()
        if np.abs(pnl).max() <= self._negligible:
            return np.zeros(2)
        figures = np.full(2, np.nan)
        try:
            with uncached(), Notes():
                loss = self._model.forecast(portfolio_of_gains(pnl[:, None], np.ones(1), self._model.rules))
                figures[0] = loss.var(self._level)
                figures[1] = loss.es(self._level)
        except NoAnswer:
            pass
        return figures

    def _alone_and_incremental(self, pnl_of_parts: Floats) -> Floats:
        """Return an array shaped (parts, alone and incremental, VaR and ES)."""
        figures = np.empty((len(pnl_of_parts), 2, 2))
        for row, pnl in zip(figures, pnl_of_parts, strict=True):
            row[0] = self._risk_of(pnl)
            row[1] = self.totals - self._risk_of(self._pnl - pnl)
        return figures

    def _marginal(self, blocks: Iterable[LineGains], amounts: Floats) -> Floats:
        """Return marginal risk, shaped (parts, 2). Each block is measured beside the rest of the portfolio as one."""
        marginal = np.empty((2, len(amounts)))
        for places, gains in blocks:
            rest = self._pnl - (amounts[places, None] * gains).sum(axis=0)
            with_rest = np.vstack([gains, rest]).T
            beside_rest = portfolio_of_gains(with_rest, np.append(amounts[places], 1.0), self._model.rules)
            with uncached(), Notes():
                marginal[:, places] = slopes(beside_rest, self._model, self._level)[:, :-1]
        by_differences = self._model.method.marginal is None
        return adding_up(marginal, amounts, self.totals, self._model, by_differences).T

    def of_lines(self, groups: Sequence[Group], each_line: bool) -> OfLines:
        book = self._shocked
        lines = book.listed
        sums = GroupSums(lines, groups, len(self._pnl))
        of_each_line = np.empty((len(lines.assets) if each_line else 0, 2, 2))

        def blocks() -> Iterator[LineGains]:
            """Each block is priced once, and serves for all three."""
            for block in gains_by_line(lines, book.pricer.gains_in_blocks(book.changes, book.periods)):
                sums.add(block)
                if each_line:
                    pnl = lines.amounts[block.lines, None] * block.gains
                    of_each_line[block.lines] = self._alone_and_incremental(pnl)
                yield block

        marginal = self._marginal(blocks(), lines.amounts)
        figures = np.concatenate([of_each_line, self._alone_and_incremental(sums.pnl)])
        return OfLines(marginal, figures[:, 0], figures[:, 1])

    def of_factors(self, sets: Sequence[FactorSet]) -> OfFactors:
        book = self._shocked
        parts = list(book.pricer.pnl_by_factors(book.changes, book.periods, book.amounts, sets))
        names = [name for name, _ in parts]
        pnl = np.array([row for _, row in parts])
        places = list(range(len(names)))
        in_blocks = (places[first : first + TRADES_IN_BLOCK] for first in places[::TRADES_IN_BLOCK])
        components = self._marginal((LineGains(block, pnl[block]) for block in in_blocks), np.ones(len(names)))
        figures = self._alone_and_incremental(pnl)
        return OfFactors(names, components, figures[:, 0], figures[:, 1])


def _model_of_simulated_pnl(fitted: Repriced, pnl: Floats, rules: Rules) -> Model:
    """Return the historical method, set to read a P&L in the fit's scenarios as the fit itself does."""
    ordered = fitted.ordered(pnl, rules)
    settings = {"rule": ordered.rule, "es": "exact" if ordered.exact else "beyond"}
    if rules.scaling == "sqrt":  # The scenarios are of one period.
        return Model(METHODS["hist"], settings, replace(rules, strict=False))
    return Model(METHODS["hist"], settings, Rules(relative=rules.relative))
