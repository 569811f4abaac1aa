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

# The size of a block bounds the memory. Each block has its own seed, so a change here changes the paths.
_NUMBERS_PER_BLOCK = 500_000
_LEAST_PATHS_PER_BLOCK = 100


@dataclass(frozen=True)
class FilteredAssets(JointFit):
    """A portfolio's assets, each with a fitted filter in `filters`, or with None if it never moves.

    The quantile `rule` and the `exact` ES apply to the scenarios of one period, and `paths` and `seed` to longer ones.
    """

    book: Portfolio
    filters: tuple[Conditional | None, ...]
    rule: int
    exact: bool
    paths: int
    seed: int

    @cached_property
    def residuals(self) -> Floats:
        """The standardised residuals, shaped (periods, assets). They are 0 for an asset that never moves."""
        zeros = np.zeros(len(self.book.changes))
        return np.column_stack([zeros if model is None else model.residuals for model in self.filters])

    @property
    def resampled_from(self) -> int:
        return len(self.residuals)

    def scenarios(self, horizon: int) -> Iterator[Floats]:
        """Yield the history at today's volatilities, or for several periods paths that draw whole days of residuals."""
        assets = range(len(self.filters))
        if horizon == 1:
            means, variances = np.array([self._next_period(asset) for asset in assets]).T
            yield means + np.sqrt(variances) * self.residuals
            return
        block = max(_NUMBERS_PER_BLOCK // max(len(self.filters), horizon), _LEAST_PATHS_PER_BLOCK)
        for first in range(0, self.paths, block):
            rng = np.random.default_rng([self.seed, first])
            count = min(block, self.paths - first)
            days = rng.integers(len(self.residuals), size=(horizon, count))
            yield np.column_stack([self._total_move(asset, days) for asset in assets])

    def _next_period(self, asset: int) -> tuple[float, float]:
        """Return the mean and the variance of an asset's next move."""
        model = self.filters[asset]
        if model is None:
            return float(self.book.changes[0, asset]), 0.0
        return model.next_period

    def _total_move(self, asset: int, days: np.ndarray) -> Floats:
        """Return an asset's move on each path. The days that are drawn are shaped (horizon, paths)."""
        model = self.filters[asset]
        if model is None:
            horizon, paths = days.shape
            return np.full(paths, horizon * self.book.changes[0, asset])
        _, next_variance = model.next_period
        innovations = self.residuals[:, asset][days]
        return np.asarray(sum(model.recursion.simulate(next_variance, innovations)))

    def ordered(self, pnl: Floats, rules: Rules) -> Empirical:
        if rules.own_periods == 1:
            return Empirical.of(pnl, self.rule, self.exact)
        return Empirical.of_paths(pnl)

    def loss_of(self, amounts: Floats, pnl: Floats, rules: Rules) -> Forecast:
        ordered = self.ordered(pnl, rules)
        return Simulated(ordered, ordered.mean, resampled_from=self.resampled_from)

    def carried_to(self, book: Portfolio) -> "FilteredAssets":
        pairs = zip(self.filters, book.changes.T, strict=True)
        filters = tuple(None if model is None else model.carried_to(returns) for model, returns in pairs)
        return replace(self, book=book, filters=filters)
