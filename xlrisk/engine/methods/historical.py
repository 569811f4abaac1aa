"""Historical simulation."""

from dataclasses import dataclass
from typing import Any, Literal

from ..core.arrays import Floats, age_weights
from ..core.settings import Decay, MethodSettings, Rule
from ..instruments.pricing import pnl_of
from ..losses.batches import BatchFigures
from ..losses.empirical import Empirical, row_figures
from ..losses.euler import scenario_weights
from .checked import checked

# Hyndman and Fan's rules: that of Excel's PERCENTILE.INC, and the first scenario at which the weights reach the tail.
_PLAIN_RULE = 7
_WEIGHTED_RULE = 1


@dataclass(frozen=True)
class HistoricalSettings(MethodSettings):
    """The settings of `fit`."""

    rule: Rule | None = None
    es: Literal["beyond", "exact"] | None = None
    decay: Decay | None = None


Settings = HistoricalSettings  # The released name.


@checked(HistoricalSettings)
def fit(
    returns: Floats, side: int = 1, rule: int | None = None, es: str = "beyond", decay: float | None = None
) -> Empirical:
    """Take the past returns as the scenarios, and return the loss of one unit for one period.

    Parameters
    ----------
    returns : ndarray of shape (periods,)
        Returns or P&L, oldest first, in any unit. A gain is positive. All must be finite.
    side : {1, -1}, default 1
        1 for a long position, and -1 for a short one.
    rule : int from 1 to 9, optional
        The quantile rule of Hyndman and Fan (1996), numbered as in R. The default is 7, that of Excel's
        PERCENTILE.INC, or 1 if the scenarios are weighted. With weights, rules 1 to 3 all take the first loss at which
        the weights reach the tail, and the others interpolate.
    es : {"beyond", "exact"}, default "beyond"
        "beyond" is the mean of the losses strictly beyond the VaR, or the VaR itself if there are none. "exact" is the
        mean of exactly the worst 1 - level of the scenarios (Acerbi and Tasche 2002).
    decay : float, above 0 and up to 1, optional
        Weights each scenario by this to the power of its age (Boudoukh, Richardson and Whitelaw 1998). A decay of 1 is
        the same as none.

    Returns
    -------
    Empirical
        The loss, in the units of `returns`.

    Notes
    -----
    VaR at the level p is minus the quantile of `side * returns` at 1 - p. Asking for it raises `NoAnswer` if there
    are fewer than 1 / (1 - p) returns, since none then lies in the tail.
    """
    pnl = side * returns
    exact = es == "exact"
    if decay is None or decay == 1:
        return Empirical.of(pnl, rule or _PLAIN_RULE, exact)
    return Empirical.of(pnl, rule or _WEIGHTED_RULE, exact, age_weights(len(returns), decay))


def batch(
    samples: Floats, level: float, side: int, rule: int | None = None, es: str = "beyond", decay: float | None = None
) -> BatchFigures:
    """Return the figures that `fit` gives for each row of samples, unless the scenarios are weighted."""
    if decay is not None and decay != 1:
        return BatchFigures.unknown(len(samples))
    pnl = samples if side == 1 else -samples
    return row_figures(pnl, level, rule or _PLAIN_RULE, es == "exact")


def marginal(
    gains: Floats, amounts: Floats, fitted: Empirical, level: float, decay: float | None = None, **settings: Any
) -> tuple[Floats, Floats]:
    """Return marginal VaR and ES, shaped (2, assets), and each asset's mean loss.

    An asset's marginal figure is its mean loss in the scenarios that make the portfolio's figure.
    """
    weights = scenario_weights(pnl_of(gains, amounts), fitted, level)
    probabilities = age_weights(len(gains), decay or 1.0)
    return -weights @ gains, -probabilities @ gains
