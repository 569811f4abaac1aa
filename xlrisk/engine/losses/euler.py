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
    """Give each path the same random numbers in every simulation inside. Their differences are otherwise mere noise."""
    token = _paired.set(True)
    try:
        yield
    finally:
        _paired.reset(token)


def draws_are_paired() -> bool:
    return _paired.get()


def scenario_weights(pnl: Floats, ordered: Empirical, level: float) -> Floats:
    """Return two rows of weights on the scenarios, which average their losses to the VaR and to the ES.

    The scenario at the VaR alone would be noise. Its row is instead a local linear regression on the portfolio's
    loss, over the neighbouring ranks, which also makes the components add up exactly.
    """
    var = ordered.var(level)
    order = np.argsort(pnl, kind="stable")
    weights = np.zeros((2, len(pnl)))

    kernel = ordered.neighbours(float(np.searchsorted(ordered.pnl, -var)))
    gaps = -ordered.pnl - var
    mean_gap = float(kernel @ gaps)
    gap_variance = float(kernel @ (gaps - mean_gap) ** 2)
    if gap_variance > 0:
        weights[0, order] = kernel * (1 - mean_gap * (gaps - mean_gap) / gap_variance)
    else:
        weights[0, order] = kernel

    tail_weights = ordered.tail_weights(level)
    if len(tail_weights):
        weights[1, order[: len(tail_weights)]] = tail_weights
    else:  # No loss is beyond the VaR, which is then the ES too.
        weights[1] = weights[0]
    return weights


def betas(gains: Floats, amounts: Floats, weights: Floats | None = None) -> Floats:
    """Return each asset's regression coefficient on the portfolio's P&L. Times the amounts, they sum to 1."""
    centred = gains - gains.mean(axis=0)
    pnl = centred @ amounts
    if weights is not None:
        pnl = weights * pnl
    covariances = pnl @ centred
    variance = covariances @ amounts
    if not variance > 0:
        raise NoAnswer("the portfolio's P&L does not vary, so it has no risk to attribute")
    return np.asarray(covariances / variance)
