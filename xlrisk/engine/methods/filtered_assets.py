"""Filtered historical simulation in which each asset is scaled by its own volatility (Hull and White 1998)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..core.arrays import Floats
from ..losses.conditional import Conditional
from ..losses.empirical import Empirical
from ..losses.forecast import Forecast
from ..losses.rules import Rules
from ..portfolio.joint import JointFit
from ..portfolio.portfolio import Portfolio
from .monte_carlo import Simulated

__all__ = ["FilteredAssets"]

_NUMBERS_PER_BLOCK = 500_000


@dataclass(frozen=True)
class FilteredAssets(JointFit):
    """`filters` has a fitted filter for each asset, or None for one that never moves."""

    book: Portfolio
    filters: tuple[Conditional | None, ...]
    rule: int
    exact: bool
    paths: int
    seed: int

    @cached_property
    def residuals(self) -> Floats:
        still = np.zeros(len(self.book.changes))
        return np.column_stack([still if model is None else model.residuals for model in self.filters])

    @property
    def resampled_from(self) -> int:
        return len(self.residuals)

    def scenarios(self, horizon: int) -> Iterator[Floats]:
        """For one period, the history at today's volatilities. For more, paths that draw whole days of residuals."""
        if horizon == 1:
            constants = self.book.changes[0].tolist()
            following = [
                (own, 0.0) if model is None else model.next_period
                for model, own in zip(self.filters, constants, strict=True)
            ]
            means, variances = np.array(following).T
            yield means + np.sqrt(variances) * self.residuals
            return
        size = max(_NUMBERS_PER_BLOCK // max(len(self.filters), horizon), 100)
        for first in range(0, self.paths, size):
            rng = np.random.default_rng([self.seed, first])
            days = rng.integers(len(self.residuals), size=(horizon, min(size, self.paths - first)))
            yield np.column_stack([self._total(asset, days) for asset in range(len(self.filters))])

    def _total(self, asset: int, days: np.ndarray) -> Floats:
        if (model := self.filters[asset]) is None:
            return np.full(days.shape[1], len(days) * self.book.changes[0, asset])
        return np.asarray(sum(model.recursion.simulate(model.next_period[1], self.residuals[:, asset][days])))

    def ordered(self, pnl: Floats, rules: Rules) -> Empirical:
        return Empirical.of(pnl, self.rule, self.exact) if rules.own_periods == 1 else Empirical.of_paths(pnl)

    def loss_of(self, amounts: Floats, pnl: Floats, rules: Rules) -> Forecast:
        ordered = self.ordered(pnl, rules)
        return Simulated(ordered, ordered.mean, resampled_from=self.resampled_from)

    def carried_to(self, book: Portfolio) -> "FilteredAssets":
        filters = (
            model and model.carried_to(returns) for model, returns in zip(self.filters, book.changes.T, strict=True)
        )
        return replace(self, book=book, filters=tuple(filters))
