"""Ways to find marginal risk, from which each method takes its own. A component is Euler's (Tasche 1999)."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer
from .empirical import Empirical

__all__ = ["betas", "draws_are_paired", "paired_draws", "scenario_weights"]

_paired = ContextVar("paired_draws", default=False)


@contextmanager
def paired_draws() -> Iterator[None]:
    """For differences between two simulations, which are mere noise unless each path has the same numbers in both."""
    token = _paired.set(True)
    try:
        yield
    finally:
        _paired.reset(token)


def draws_are_paired() -> bool:
    return _paired.get()


def scenario_weights(pnl: Floats, ordered: Empirical, level: float) -> Floats:
    """Two rows of weights on the scenarios, which average their losses to the VaR and to the ES.

    The scenario at the VaR alone would be noise. Its row is instead a local linear regression on the portfolio's
    loss, over the neighbouring ranks, which also makes the components add up exactly.
    """
    var, order = ordered.var(level), np.argsort(pnl, kind="stable")
    kernel = ordered.neighbours(float(np.searchsorted(ordered.pnl, -var)))
    gap = -ordered.pnl - var
    offset = float(kernel @ gap)
    spread = float(kernel @ (gap - offset) ** 2)
    weights = np.zeros((2, len(pnl)))
    weights[0, order] = kernel * (1 - offset * (gap - offset) / spread) if spread > 0 else kernel
    if len(tail := ordered.tail_weights(level)):
        weights[1, order[: len(tail)]] = tail
    else:
        weights[1] = weights[0]
    return weights


def betas(gains: Floats, amounts: Floats, weights: Floats | None = None) -> Floats:
    """Each asset's regression coefficient on the portfolio's P&L. Times the amounts, they sum to 1."""
    centred = gains - gains.mean(axis=0)
    covariances = ((1 if weights is None else weights) * (centred @ amounts)) @ centred
    if not covariances @ amounts > 0:
        raise NoAnswer("the portfolio's P&L does not vary, so it has no risk to attribute")
    return np.asarray(covariances / (covariances @ amounts))
