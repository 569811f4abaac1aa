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
_LEAST_PATHS_PER_BATCH = 512


def _df_location_and_scale(marginal: Marginal) -> tuple[float, float, float]:
    """Return the parameters of an asset's return. A normal's df is infinite, and a sample's is NaN."""
    if isinstance(marginal, StudentT):
        return marginal.df, -marginal.location, marginal.scale
    if isinstance(marginal, Normal):
        return math.inf, -marginal.location, marginal.sd
    return math.nan, 0.0, 1.0


class Simulation:
    """Seeded draws of the assets' returns, which are made again, batch by batch, whenever they are needed.

    `root` is that of the copula's correlation matrix, and `df` is infinite for the Gaussian copula. `log_unit` is set
    when the marginals describe log returns that are to become simple ones.
    """

    def __init__(
        self, marginals: Sequence[Marginal], root: Floats, df: float, paths: int, seed: int, log_unit: float | None
    ) -> None:
        self.root = root
        self.df = df
        self.paths = paths
        self.seed = seed
        self.log_unit = log_unit
        self.samples = {
            asset: marginal.pnl for asset, marginal in enumerate(marginals) if isinstance(marginal, Empirical)
        }
        parameters = np.array([_df_location_and_scale(marginal) for marginal in marginals])
        dfs, self.locations, self.scales = parameters.T.copy()
        self.tables = QuantileTables(df, dfs)
        self.batch = max(_NUMBERS_PER_BATCH // len(root), _LEAST_PATHS_PER_BATCH)

    def _standard_returns(self, first: int) -> Floats:
        """Return the batch that begins at path `first`, before each asset's location and scale are applied."""
        # Each batch has its own stream, so the draws do not depend on the number of threads.
        rng = np.random.Generator(np.random.SFC64([self.seed, first]))
        count = min(self.batch, self.paths - first)
        draws = self.root @ rng.standard_normal((self.root.shape[1], count))
        if self.df < math.inf:
            draws *= np.sqrt(self.df / rng.chisquare(self.df, count))
        self.tables.apply(draws)
        for asset, ordered in self.samples.items():
            probabilities = lower_tail(draws[asset], self.df)
            draws[asset] = np.interp(probabilities, np.linspace(0, 1, len(ordered)), ordered)
        return draws

    def moves(self, first: int) -> Floats:
        """Return the batch of one-period moves that begins at path `first`, with a row for each asset."""
        return self._standard_returns(first) * self.scales[:, None] + self.locations[:, None]

    def _returns(self, first: int) -> Floats:
        return stock_pricer(self.log_unit).gains(self.moves(first))

    def _each_batch(self, work: Callable[[int], T]) -> list[T]:
        return map_threads(work, range(0, self.paths, self.batch))

    def pnl(self, amounts: Floats) -> Floats:
        """Return a row of simulated P&L for each row of amounts."""
        pnl = np.empty((len(amounts), self.paths))
        scaled_amounts = amounts * self.scales
        central_pnl = (amounts @ self.locations)[:, None]

        def fill(first: int) -> None:
            if self.log_unit is None:  # P&L is linear in the draws, so the amounts are scaled in place of them.
                batch = scaled_amounts @ self._standard_returns(first) + central_pnl
            else:
                batch = amounts @ self._returns(first)
            pnl[:, first : first + self.batch] = batch

        self._each_batch(fill)
        return pnl

    def weighted_returns(self, weights: Floats) -> Floats:
        """Return each asset's weighted sum of returns, for each row of weights over the paths."""
        sums = self._each_batch(lambda first: weights[:, first : first + self.batch] @ self._returns(first).T)
        return np.sum(sums, axis=0)
