"""The distribution of a sample: quantile rules, both definitions of ES, and weights."""

import math
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer
from ..core.preconditions import require_choice, require_level, require_series
from .batches import BatchFigures
from .forecast import Forecast, Transform

# Hyndman and Fan (1996): the k-th of n values sits at probability (k - a) / (n + 1 - a - b).
_PLOTTING = {4: (0.0, 1.0), 5: (0.5, 0.5), 6: (0.0, 0.0), 7: (1.0, 1.0), 8: (1 / 3, 1 / 3), 9: (3 / 8, 3 / 8)}


def snap(rank: float) -> float:
    """A rank without its rounding error: (1 - 0.95) * 100 is 5, not 5.000000000000004."""
    nearest = round(rank)
    return float(nearest) if abs(rank - nearest) < 1e-9 * max(1.0, abs(rank)) else rank


def require_tail(count: int, level: float, what: str = "observations") -> None:
    require_level(level)
    if snap(count * (1 - level)) < 1:
        least = math.ceil(snap(1 / (1 - level)))
        raise NoAnswer(
            f"no observation in the tail: the {100 * level:g}% level needs at least {least:,} {what}; got {count:,}"
        )


def _rank(count: int, tail: float, rule: int) -> float:
    """Where the quantile lies among the sorted values, counting from 1."""
    if rule in _PLOTTING:
        a, b = _PLOTTING[rule]
        return snap(a + tail * (count + 1 - a - b))
    if rule == 3:
        return round(snap(2 * count * tail) / 2)  # A half goes to the even rank, as it does in R.
    exact = snap(count * tail)
    return exact + 0.5 if rule == 2 and exact.is_integer() else math.ceil(exact)


@dataclass(frozen=True)
class Empirical(Forecast):
    """Scenario P&L, worst first. Make one with `of`."""

    pnl: Floats
    weights: Floats | None
    rule: int
    exact: bool
    counted: str = "observations"

    def __post_init__(self) -> None:
        require_choice(self.rule, range(1, 10), "the quantile rule")

    @classmethod
    def of(cls, pnl: Floats, rule: int = 7, exact: bool = False, weights: Floats | None = None) -> "Empirical":
        require_series(pnl)
        if weights is None:
            return cls(np.sort(pnl), None, rule, exact)
        order = np.argsort(pnl, kind="stable")
        return cls(pnl[order], weights[order], rule, exact)

    @classmethod
    def of_paths(cls, pnl: Floats) -> "Empirical":
        """A path may overflow, and leave the quantiles as they are."""
        return cls(np.sort(pnl), None, 7, False, "paths")

    def var(self, level: float) -> float:
        count = len(self.pnl)
        require_tail(count, level, self.counted)
        if self.weights is not None:
            return -self._weighted_quantile(self.weights, 1 - level)
        rank = min(max(_rank(count, 1 - level, self.rule), 1), count)
        below = float(self.pnl[math.floor(rank) - 1])
        return -(below + rank % 1 * (float(self.pnl[math.ceil(rank) - 1]) - below))

    def neighbours(self, centre: float) -> Floats:
        """Weights that sum to 1 on the ranks around `centre`: at least 20 on each side, as far as the sample goes."""
        kernel = np.maximum(1 - ((np.arange(len(self.pnl)) - centre) / max(20.0, 0.8 * centre)) ** 2, 0)
        if self.weights is not None:
            kernel *= self.weights
        return np.asarray(kernel / kernel.sum())

    def smoothed_var(self, level: float) -> float:
        require_level(level)
        return -float(self.neighbours(len(self.pnl) * (1 - level)) @ self.pnl)

    def _weighted_quantile(self, weights: Floats, tail: float) -> float:
        reached = np.cumsum(weights)
        if self.rule not in _PLOTTING:
            return float(self.pnl[np.searchsorted(reached, tail * (1 - 1e-12))])
        a, b = _PLOTTING[self.rule]
        return float(np.interp(tail, (reached - a * weights) / (1 + (1 - a - b) * weights), self.pnl))

    def tail_weights(self, level: float) -> Floats:
        """The weight of each of the worst scenarios in ES. It is empty if none lies beyond the VaR."""
        count, tail = len(self.pnl), 1 - level
        if not self.exact:
            beyond = int(np.searchsorted(self.pnl, -self.var(level)))
            weights = np.ones(beyond) if self.weights is None else self.weights[:beyond]
            return weights / weights.sum() if weights.any() else weights[:0]
        require_tail(count, level, self.counted)
        if self.weights is None:
            mass = snap(count * tail)
            return np.minimum(mass - np.arange(math.ceil(mass)), 1.0) / mass
        taken = np.diff(np.minimum(np.cumsum(self.weights), tail), prepend=0.0)
        return np.trim_zeros(taken, "b") / tail

    def tail_mean(self, transform: Transform, level: float) -> float:
        weights = self.tail_weights(level)
        if not len(weights):
            return float(transform(self.var(level)))
        return float(weights @ transform(-self.pnl[: len(weights)]))

    def es(self, level: float) -> float:
        return self.tail_mean(lambda loss: loss, level)

    @property
    def mean(self) -> float:
        return -float(np.average(self.pnl, weights=self.weights))

    @property
    def drift(self) -> float:
        return 0.0

    def standard_errors(self, level: float) -> tuple[float, float]:
        """The sampling error of VaR (from the spacing of order statistics) and of ES, for independent draws."""
        require_level(level)
        count, tail = len(self.pnl), 1 - level
        reach = 2 * math.sqrt(count * tail * level)
        low, high = max(round(count * tail - reach), 0), min(round(count * tail + reach), count - 1)
        var_error = float(self.pnl[high] - self.pnl[low]) / max(high - low, 1) * reach / 2
        excess = np.maximum(-self.pnl - self.var(level), 0)
        return var_error, float(excess.std()) / (tail * math.sqrt(count))


def row_figures(pnl: Floats, level: float, rule: int = 7, exact: bool = False) -> BatchFigures:
    """What `Empirical.of` gives for each row.

    A row is left out if two scenarios at its VaR all but tie, as rounding then decides which of them lie beyond it.
    """
    count, tail = pnl.shape[1], 1 - level
    if snap(count * tail) < 1 or count < 2:
        return BatchFigures.unknown(len(pnl))
    ordered, mean = np.sort(pnl, axis=1), -pnl.mean(axis=1)
    rank = min(max(_rank(count, tail, rule), 1), count)
    low, high = math.floor(rank) - 1, math.ceil(rank) - 1
    var = -(ordered[:, low] + rank % 1 * (ordered[:, high] - ordered[:, low]))
    if exact:
        mass = snap(count * tail)
        weights = np.minimum(mass - np.arange(math.ceil(mass)), 1.0) / mass
        es = -np.sum(ordered[:, : len(weights)] * weights, axis=1)
    elif high == 0:
        es = var.copy()
    else:
        es = -ordered[:, :high].mean(axis=1)
        es[~(-var - ordered[:, high - 1] > 1e-11 * (ordered[:, -1] - ordered[:, 0] + np.abs(var)))] = np.nan
    return BatchFigures(var, np.where(np.isfinite(mean), es, np.nan), mean)
