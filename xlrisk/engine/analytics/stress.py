"""What each asset does in a stress scenario."""

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer
from ..core.notes import warn
from ..matrices.covariance import covariance_with, to_correlation
from ..portfolio.portfolio import Portfolio


def period_moves(book: Portfolio, first: int, stop: int) -> Floats:
    """The gain per unit of each asset, bought before row `first` and held through the row before `stop`."""
    changes = book.changes[first:stop]
    if book.simple_unit is not None:
        return (np.prod(1 + book.simple_unit * changes, axis=0) - 1) / book.simple_unit
    return Portfolio(changes.sum(axis=0, keepdims=True), book.amounts, book.names, log_unit=book.log_unit).gains[0]


def conditional_moves(book: Portfolio, shocks: Floats) -> Floats:
    """The shocks, with each NaN replaced by that asset's expected move given the others (Kupiec 1998)."""
    given = ~np.isnan(shocks)
    if given.all():
        return shocks
    covariance = covariance_with(book.gains, given)
    correlation = to_correlation(covariance[given], np.array(book.names)[given].tolist())
    if np.linalg.eigvalsh(correlation)[0] < 1e-8:
        raise NoAnswer("the shocked assets move as one in this history, so the others' response cannot be estimated")
    sd = np.sqrt(np.diag(covariance[given]))
    moves = np.where(given, shocks, covariance @ (np.linalg.solve(correlation, shocks[given] / sd) / sd))
    if book.simple_unit is not None and (moves * book.simple_unit < -1).any():
        warn("an unshocked asset's implied fall is more than 100%; give it a shock of its own")
    return moves
