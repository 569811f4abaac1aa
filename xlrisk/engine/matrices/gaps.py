"""Pairwise covariance and correlation from prices with gaps, where a change may span more than one period."""

from collections.abc import Callable, Sequence

import numpy as np

from ..core.arrays import Flags, Floats, Integers
from ..core.errors import NoAnswer
from ..core.progress import checkpoint
from .covariance import pairwise

__all__ = ["pairwise_of_prices"]

ChangesOf = Callable[[Floats], Floats]


def _ends(present: Flags) -> tuple[Integers, Integers]:
    """The first and the last day with a value, for each row of days."""
    return present.argmax(axis=1), present.shape[1] - 1 - present[:, ::-1].argmax(axis=1)


def _products(left: Floats, right: Floats) -> Floats:
    """The sum over days for each pair of rows, which takes a second or two in a large table."""
    checkpoint()
    return left @ right.T


class _Prices:
    """Sums over one asset's pairs. Arrays have a row for each asset, and changes are less that asset's mean.

    Most of a pair's changes span one period, and are summed by matrix products. Only those over a gap are made afresh.
    """

    def __init__(self, prices: Floats, changes: Floats, changes_of: ChangesOf) -> None:
        self._prices, self._changes_of, self._means = prices.T, changes_of, np.nanmean(changes, axis=0)
        self.present = np.ascontiguousarray(~np.isnan(prices.T))
        centred = np.ascontiguousarray(np.nan_to_num(changes - self._means).T)
        of_one_period = self.present[:, 1:] & self.present[:, :-1]
        ones, values = of_one_period.astype(float), centred * of_one_period
        self._counts = _products(ones, ones)
        self._products = _products(values, values)
        self._sums = _products(values, ones)
        self._squares = _products(values**2, ones)
        powers = np.array([~np.isnan(changes.T), centred, centred**2])
        self._running = np.pad(powers.cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))

    def _change(self, assets: Integers, before: Integers, after: Integers) -> Floats:
        prices = np.array([self._prices[assets, before], self._prices[assets, after]])
        return np.asarray(self._changes_of(prices)[0] - self._means[assets])

    def correlations(self, i: int, others: Integers, shared: Flags) -> Floats:
        """Of the changes from each shared day to the next. NaN where either asset does not vary."""
        # In order, a pair's edges are the two ends of each of its runs of shared days.
        padded = np.pad(shared, ((0, 0), (1, 1)))
        pairs, edges = np.divmod(np.flatnonzero(padded[:, 1:] != padded[:, :-1]), shared.shape[1] + 1)
        pairs, firsts, lasts = pairs[::2], edges[::2], edges[1::2] - 1
        is_gap = pairs[1:] == pairs[:-1]
        pairs, before, after = pairs[1:][is_gap], lasts[:-1][is_gap], firsts[1:][is_gap]
        x, y = self._change(np.full(len(pairs), i), before, after), self._change(others[pairs], before, after)

        def over_gaps(values: Floats) -> Floats:
            return np.bincount(pairs, values, len(others)).astype(float)

        count = self._counts[i, others] + over_gaps(np.ones(len(pairs)))
        x_sum, y_sum = self._sums[i, others] + over_gaps(x), self._sums[others, i] + over_gaps(y)
        x_raw, y_raw = self._squares[i, others] + over_gaps(x * x), self._squares[others, i] + over_gaps(y * y)
        x_squares, y_squares = x_raw - x_sum**2 / count, y_raw - y_sum**2 / count
        products = self._products[i, others] + over_gaps(x * y) - x_sum * y_sum / count
        varies = (x_squares > 1e-13 * x_raw) & (y_squares > 1e-13 * y_raw)
        return np.clip(products / np.sqrt(np.where(varies, x_squares * y_squares, np.nan)), -1, 1)

    def deviations(self, assets: int | Integers, first: Integers, last: Integers, ddof: int) -> Floats:
        """Of an asset's own changes between two days."""
        count, total, squares = self._running[:, assets, last] - self._running[:, assets, first]
        return np.asarray(np.sqrt(np.maximum(squares - total**2 / count, 0) / (count - ddof)))


def pairwise_of_prices(
    prices: Floats, changes_of: ChangesOf, names: Sequence[str], correlation: bool, ddof: int = 1
) -> Floats:
    """As `pairwise`, but a pair's changes always span the same days.

    Two columns with different gaps are correlated on their changes between the rows that both have. Those are longer
    than either column's own, so their covariance would overstate a hedge. It is instead that correlation times each
    column's own deviation, from the first shared row to the last.

    Parameters
    ----------
    prices : A column for each asset, with NaN where it has no price.
    changes_of : Turns prices into changes, each from its column's previous price.
    names, correlation, ddof : As for `pairwise`.

    Returns
    -------
    The matrix, which may not be positive semi-definite.
    """
    changes = changes_of(prices)
    matrix = pairwise(changes, names, correlation, ddof)
    first, last = _ends(~np.isnan(prices.T))
    has_gap = np.sum(~np.isnan(prices), axis=0) <= last - first
    if not has_gap.any():
        return matrix
    sums = _Prices(prices, changes, changes_of)
    for i in np.flatnonzero(has_gap).tolist():
        checkpoint()
        not_done = ~has_gap | (np.arange(len(names)) > i)
        others = np.flatnonzero(not_done & (sums.present != sums.present[i]).any(axis=1))
        if not len(others):
            continue
        shared = sums.present[others] & sums.present[i]
        if (counts := shared.sum(axis=1) - 1).min() < 2:
            other = names[others[np.argmin(counts)]]
            raise NoAnswer(f"{names[i]} and {other} share {counts.min()} observations, and need at least 2")
        entries = sums.correlations(i, others, shared)
        if not correlation:
            ends = _ends(shared)
            entries = np.nan_to_num(entries) * sums.deviations(i, *ends, ddof) * sums.deviations(others, *ends, ddof)
        elif np.isnan(entries).any():
            other = names[others[np.argmax(np.isnan(entries))]]
            raise NoAnswer(f"{names[i]} or {other} does not vary on the rows they share, so they have no correlation")
        matrix[i, others] = matrix[others, i] = entries
    return matrix
