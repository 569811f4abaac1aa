"""Pairwise covariance and correlation from prices with gaps, where a change may span more than one period."""

from collections.abc import Callable, Sequence

import numpy as np

from ..core.arrays import Flags, Floats, Integers
from ..core.errors import NoAnswer
from ..core.progress import checkpoint
from .covariance import SQUARES_ROUNDING, pairwise

__all__ = ["pairwise_of_prices"]

ChangesOf = Callable[[Floats], Floats]


def _ends(present: Flags) -> tuple[Integers, Integers]:
    """Return the first and the last day with a value, for each row of days."""
    first = present.argmax(axis=1)
    last = present.shape[1] - 1 - present[:, ::-1].argmax(axis=1)
    return first, last


def _gaps(shared: Flags) -> tuple[Integers, Integers, Integers]:
    """Return the row of each gap between the shared days of a pair, the day before it, and the day after it."""
    # In order, a row's edges are the two ends of each of its runs of shared days.
    padded = np.pad(shared, ((0, 0), (1, 1)))
    edge_rows, edges = np.divmod(np.flatnonzero(padded[:, 1:] != padded[:, :-1]), shared.shape[1] + 1)
    run_rows = edge_rows[::2]
    run_firsts = edges[::2]
    run_lasts = edges[1::2] - 1
    is_gap = run_rows[1:] == run_rows[:-1]
    return run_rows[1:][is_gap], run_lasts[:-1][is_gap], run_firsts[1:][is_gap]


def _products(left: Floats, right: Floats) -> Floats:
    """Return the sum over days for each pair of rows, which takes a second or two in a large table."""
    checkpoint()
    return left @ right.T


class _PairSums:
    """Sums over one asset's pairs. Arrays have a row for each asset, and changes are less that asset's mean.

    Most of a pair's changes span one period, and are summed by matrix products. Only those over a gap are computed
    again, from the prices.
    """

    def __init__(self, prices: Floats, changes: Floats, changes_of: ChangesOf) -> None:
        self._prices = prices.T
        self._changes_of = changes_of
        self._means = np.nanmean(changes, axis=0)
        self.present = np.ascontiguousarray(~np.isnan(prices.T))

        centred = np.ascontiguousarray(np.nan_to_num(changes - self._means).T)
        spans_one_period = self.present[:, 1:] & self.present[:, :-1]
        ones = spans_one_period.astype(float)
        values = centred * spans_one_period
        self._counts = _products(ones, ones)
        self._products = _products(values, values)
        self._sums = _products(values, ones)
        self._squares = _products(values**2, ones)

        # The count, the sum and the sum of squares of each asset's own changes, up to each day.
        powers = np.array([~np.isnan(changes.T), centred, centred**2])
        self._running = np.pad(powers.cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))

    def _change(self, assets: Integers, before: Integers, after: Integers) -> Floats:
        prices = np.array([self._prices[assets, before], self._prices[assets, after]])
        return np.asarray(self._changes_of(prices)[0] - self._means[assets])

    def correlations(self, i: int, others: Integers, shared: Flags) -> Floats:
        """Return asset i's correlation with each other, on the changes from each shared day to the next.

        It is NaN where either asset does not vary.
        """
        pairs, before, after = _gaps(shared)
        x = self._change(np.full(len(pairs), i), before, after)
        y = self._change(others[pairs], before, after)

        def over_gaps(values: Floats) -> Floats:
            return np.bincount(pairs, values, len(others)).astype(float)

        count = self._counts[i, others] + over_gaps(np.ones(len(pairs)))
        x_sum = self._sums[i, others] + over_gaps(x)
        y_sum = self._sums[others, i] + over_gaps(y)
        x_raw_squares = self._squares[i, others] + over_gaps(x * x)
        y_raw_squares = self._squares[others, i] + over_gaps(y * y)
        x_squares = x_raw_squares - x_sum**2 / count
        y_squares = y_raw_squares - y_sum**2 / count
        products = self._products[i, others] + over_gaps(x * y) - x_sum * y_sum / count
        varies = (x_squares > SQUARES_ROUNDING * x_raw_squares) & (y_squares > SQUARES_ROUNDING * y_raw_squares)
        return np.clip(products / np.sqrt(np.where(varies, x_squares * y_squares, np.nan)), -1, 1)

    def deviations(self, assets: int | Integers, first: Integers, last: Integers, ddof: int) -> Floats:
        """Return the standard deviation of an asset's own changes between two days."""
        count, total, squares = self._running[:, assets, last] - self._running[:, assets, first]
        return np.asarray(np.sqrt(np.maximum(squares - total**2 / count, 0) / (count - ddof)))


def pairwise_of_prices(
    prices: Floats, changes_of: ChangesOf, names: Sequence[str], correlation: bool, ddof: int = 1
) -> Floats:
    """Return a matrix like that of `pairwise`, but in which a pair's changes always span the same days.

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
    sums = _PairSums(prices, changes, changes_of)
    for i in np.flatnonzero(has_gap).tolist():
        checkpoint()
        not_done = ~has_gap | (np.arange(len(names)) > i)
        has_other_days = (sums.present != sums.present[i]).any(axis=1)
        others = np.flatnonzero(not_done & has_other_days)
        if not len(others):
            continue
        shared = sums.present[others] & sums.present[i]
        counts = shared.sum(axis=1) - 1
        if counts.min() < 2:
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
