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
# Relative differences below these are rounding error: in a rank, in a running sum of weights, and between two P&Ls.
_RANK_ROUNDING = 1e-9
_WEIGHT_ROUNDING = 1e-12
_TIE_ROUNDING = 1e-11
# The smoothing around a rank reaches this share of the way to the worst scenario, and at least so many ranks.
_NEIGHBOUR_SHARE = 0.8
_LEAST_NEIGHBOURS = 20.0


def snap(rank: float) -> float:
    """Return a rank without its rounding error: (1 - 0.95) * 100 is 5, not 5.000000000000004."""
    nearest = round(rank)
    if abs(rank - nearest) < _RANK_ROUNDING * max(1.0, abs(rank)):
        return float(nearest)
    return rank


def require_tail(count: int, level: float, what: str = "observations") -> None:
    """Raise `NoAnswer` unless a sample of `count` is expected to have at least one loss beyond the VaR."""
    require_level(level)
    if snap(count * (1 - level)) < 1:
        least = math.ceil(snap(1 / (1 - level)))
        raise NoAnswer(
            f"no observation in the tail: the {100 * level:g}% level needs at least {least:,} {what}; got {count:,}"
        )


def _rank(count: int, tail: float, rule: int) -> float:
    """Return where the quantile lies among the sorted values, counting from 1. It may be beyond either end."""
    if rule in _PLOTTING:
        a, b = _PLOTTING[rule]
        return snap(a + tail * (count + 1 - a - b))
    if rule == 3:
        return round(snap(2 * count * tail) / 2)  # A half goes to the even rank, as it does in R.
    exact = snap(count * tail)
    if rule == 2 and exact.is_integer():
        return exact + 0.5  # Midway across the step of the distribution function.
    return math.ceil(exact)


def _worst_share_weights(count: int, tail: float) -> Floats:
    """Return the weights that average exactly the worst share `tail` of a sample. The last one may count in part."""
    scenarios = snap(count * tail)
    return np.minimum(scenarios - np.arange(math.ceil(scenarios)), 1.0) / scenarios


@dataclass(frozen=True)
class Empirical(Forecast):
    """The loss distribution of a sample of scenarios. `Empirical.of(pnl)` makes one from P&L in any order.

    Parameters
    ----------
    pnl : ndarray, shape (n,)
        Each scenario's P&L, with a gain positive, sorted from the worst. The order is not checked.
    weights : ndarray, shape (n,), or None
        Each scenario's probability, in the same order, or None to make them equal. They must sum to 1, which is
        not checked.
    rule : int
        The quantile rule, from 1 to 9, of Hyndman and Fan (1996). Rule 7 is Excel's PERCENTILE.INC. With weights,
        rules 1 to 3 all give the first loss at which the weights reach 1 - level.
    exact : bool
        If true, ES is the mean of exactly the worst 1 - level of the probability (Acerbi and Tasche 2002). If false,
        it is the mean loss strictly beyond VaR, or VaR itself where no loss is beyond it.
    counted : str, default "observations"
        What an error message calls the scenarios.

    Notes
    -----
    `var` and `es` raise `NoAnswer` if n (1 - level) is below 1, since no scenario then lies in the tail. Over a
    horizon of h periods, the whole loss is multiplied by √h.
    """

    pnl: Floats
    weights: Floats | None
    rule: int
    exact: bool
    counted: str = "observations"

    def __post_init__(self) -> None:
        require_choice(self.rule, range(1, 10), "the quantile rule")

    @classmethod
    def of(cls, pnl: Floats, rule: int = 7, exact: bool = False, weights: Floats | None = None) -> "Empirical":
        """Return the distribution of finite P&L in any order, with `weights` in the same order."""
        require_series(pnl)
        if weights is None:
            return cls(np.sort(pnl), None, rule, exact)
        order = np.argsort(pnl, kind="stable")
        return cls(pnl[order], weights[order], rule, exact)

    @classmethod
    def of_paths(cls, pnl: Floats) -> "Empirical":
        """Return the distribution of simulated P&L. A path may overflow, and leave the quantiles as they are."""
        return cls(np.sort(pnl), None, 7, False, "paths")

    def var(self, level: float) -> float:
        count = len(self.pnl)
        require_tail(count, level, self.counted)
        if self.weights is not None:
            return -self._weighted_quantile(self.weights, 1 - level)
        rank = min(max(_rank(count, 1 - level, self.rule), 1), count)
        below = float(self.pnl[math.floor(rank) - 1])
        above = float(self.pnl[math.ceil(rank) - 1])
        return -(below + rank % 1 * (above - below))

    def neighbours(self, centre: float) -> Floats:
        """Return weights that sum to 1, in a parabola over the ranks around `centre`, as far as the sample goes."""
        reach = max(_LEAST_NEIGHBOURS, _NEIGHBOUR_SHARE * centre)
        distances = (np.arange(len(self.pnl)) - centre) / reach
        kernel = np.maximum(1 - distances**2, 0)
        if self.weights is not None:
            kernel *= self.weights
        return np.asarray(kernel / kernel.sum())

    def smoothed_var(self, level: float) -> float:
        require_level(level)
        return -float(self.neighbours(len(self.pnl) * (1 - level)) @ self.pnl)

    def _weighted_quantile(self, weights: Floats, tail: float) -> float:
        reached = np.cumsum(weights)
        if self.rule not in _PLOTTING:
            return float(self.pnl[np.searchsorted(reached, tail * (1 - _WEIGHT_ROUNDING))])
        a, b = _PLOTTING[self.rule]
        probabilities = (reached - a * weights) / (1 + (1 - a - b) * weights)
        return float(np.interp(tail, probabilities, self.pnl))

    def tail_weights(self, level: float) -> Floats:
        """Return the weight in ES of each of the worst scenarios. It is empty if none lies beyond the VaR."""
        count = len(self.pnl)
        tail = 1 - level
        if not self.exact:
            beyond = int(np.searchsorted(self.pnl, -self.var(level)))
            weights = np.ones(beyond) if self.weights is None else self.weights[:beyond]
            if not weights.any():
                return weights[:0]
            return weights / weights.sum()
        require_tail(count, level, self.counted)
        if self.weights is None:
            return _worst_share_weights(count, tail)
        within_tail = np.diff(np.minimum(np.cumsum(self.weights), tail), prepend=0.0)
        return np.trim_zeros(within_tail, "b") / tail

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
        """Return the sampling error of VaR (from the spacing of order statistics) and of ES, for independent draws."""
        require_level(level)
        count = len(self.pnl)
        tail = 1 - level
        reach = 2 * math.sqrt(count * tail * level)  # Two standard deviations of the VaR's rank.
        low = max(round(count * tail - reach), 0)
        high = min(round(count * tail + reach), count - 1)
        spacing = float(self.pnl[high] - self.pnl[low]) / max(high - low, 1)
        var_error = spacing * reach / 2

        excess = np.maximum(-self.pnl - self.var(level), 0)
        es_error = float(excess.std()) / (tail * math.sqrt(count))
        return var_error, es_error


def row_figures(pnl: Floats, level: float, rule: int = 7, exact: bool = False) -> BatchFigures:
    """Return the figures that `Empirical.of` gives for each row.

    A row is left out if two scenarios at its VaR all but tie, as rounding then decides which of them lie beyond it.
    """
    count = pnl.shape[1]
    tail = 1 - level
    if snap(count * tail) < 1 or count < 2:
        return BatchFigures.unknown(len(pnl))
    ordered = np.sort(pnl, axis=1)
    mean = -pnl.mean(axis=1)
    rank = min(max(_rank(count, tail, rule), 1), count)
    low = math.floor(rank) - 1
    high = math.ceil(rank) - 1
    var = -(ordered[:, low] + rank % 1 * (ordered[:, high] - ordered[:, low]))
    if exact:
        weights = _worst_share_weights(count, tail)
        es = -np.sum(ordered[:, : len(weights)] * weights, axis=1)
    elif high == 0:
        es = var.copy()
    else:
        es = -ordered[:, :high].mean(axis=1)
        gap_to_next_loss = -var - ordered[:, high - 1]
        size = ordered[:, -1] - ordered[:, 0] + np.abs(var)
        is_clear = gap_to_next_loss > _TIE_ROUNDING * size
        es[~is_clear] = np.nan
    return BatchFigures(var, np.where(np.isfinite(mean), es, np.nan), mean)
