"""Joint returns from a copula and its marginals, a batch of paths at a time."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from ..core.arrays import Floats
from ..core.parallel import map_threads
from ..instruments.pricing import stock_pricer
from ..losses.distributions import Normal, StudentT
from ..losses.empirical import Empirical
from .tables import QuantileTables, lower_tail

T = TypeVar("T")
Marginal = Normal | StudentT | Empirical  # Of the loss of a long position.

_NUMBERS_PER_BATCH = 200_000


class Simulation:
    """`log_unit` is set when the marginals describe log returns that are to become simple ones."""

    def __init__(
        self, marginals: Sequence[Marginal], root: Floats, df: float, paths: int, seed: int, log_unit: float | None
    ) -> None:
        self.root, self.df, self.paths, self.seed, self.log_unit = root, df, paths, seed, log_unit
        self.samples = {asset: m.pnl for asset, m in enumerate(marginals) if isinstance(m, Empirical)}
        shapes = [
            (m.df, -m.location, m.scale)
            if isinstance(m, StudentT)
            else (math.inf, -m.location, m.sd)
            if isinstance(m, Normal)
            else (math.nan, 0.0, 1.0)
            for m in marginals
        ]
        dfs, self.locations, self.scales = np.array(shapes).T.copy()
        self.tables = QuantileTables(df, dfs)
        self.batch = max(_NUMBERS_PER_BATCH // len(root), 512)

    def _standard_returns(self, first: int) -> Floats:
        """Each batch has its own stream, so the draws do not depend on the number of threads."""
        rng = np.random.Generator(np.random.SFC64([self.seed, first]))
        count = min(self.batch, self.paths - first)
        draws = self.root @ rng.standard_normal((self.root.shape[1], count))
        if self.df < math.inf:
            draws *= np.sqrt(self.df / rng.chisquare(self.df, count))
        self.tables.apply(draws)
        for asset, ordered in self.samples.items():
            draws[asset] = np.interp(lower_tail(draws[asset], self.df), np.linspace(0, 1, len(ordered)), ordered)
        return draws

    def moves(self, first: int) -> Floats:
        """The batch of one-period moves that begins at path `first`, with a row for each asset."""
        return self._standard_returns(first) * self.scales[:, None] + self.locations[:, None]

    def _returns(self, first: int) -> Floats:
        return stock_pricer(self.log_unit).gains(self.moves(first))

    def _each_batch(self, work: Callable[[int], T]) -> list[T]:
        return map_threads(work, range(0, self.paths, self.batch))

    def pnl(self, amounts: Floats) -> Floats:
        """A row of simulated P&L for each row of amounts."""
        pnl = np.empty((len(amounts), self.paths))
        scaled, base = amounts * self.scales, (amounts @ self.locations)[:, None]

        def fill(first: int) -> None:
            linear = self.log_unit is None
            batch = scaled @ self._standard_returns(first) + base if linear else amounts @ self._returns(first)
            pnl[:, first : first + self.batch] = batch

        self._each_batch(fill)
        return pnl

    def weighted_returns(self, weights: Floats) -> Floats:
        """For each row of weights over the paths, each asset's weighted sum of returns."""
        sums = self._each_batch(lambda first: weights[:, first : first + self.batch] @ self._returns(first).T)
        return np.sum(sums, axis=0)
