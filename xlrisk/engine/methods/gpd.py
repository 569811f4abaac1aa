"""Peaks over a threshold, with a generalised Pareto tail."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from ..core.arrays import Floats
from ..core.estimates import Estimates
from ..core.settings import MethodSettings, Share, Within
from ..extremes.pareto import ParetoTail, excesses_over, fit_pareto, pareto_covariance, tail_of
from ..extremes.shape import depth_of
from ..losses.batches import BatchFigures, once_for_each_run
from .checked import checked

_DEFAULT_SHARE = 0.1  # As `tail_of` has it.


@dataclass(frozen=True)
class GpdSettings(MethodSettings):
    """The settings of `fit`."""

    threshold: float | None = None
    share: Share | None = None
    exceedances: Annotated[int, Within(1)] | None = None

    in_data_units = ("threshold",)


Settings = GpdSettings  # The released name.


@checked(GpdSettings)
def fit(returns: Floats, side: int = 1, **choice: Any) -> ParetoTail:
    """Fit a generalised Pareto tail to the losses above a threshold, and return the loss of one unit for one period.

    Parameters
    ----------
    returns : ndarray of shape (periods,)
        Returns or P&L, oldest first, in any unit. A gain is positive. All must be finite.
    side : {1, -1}, default 1
        1 for a long position, and -1 for a short one.
    **choice : float or int
        At most one of `threshold`, `share` and `exceedances`.

    Returns
    -------
    ParetoTail
        The loss, in the units of `returns`. Its `shape` is xi, which is above 0 for a heavy tail.

    Other Parameters
    ----------------
    threshold : float
        The threshold u, as a loss in the units of `returns`.
    share : float, above 0 and below 1
        The threshold is the largest loss outside this worst share of them. The default is 0.1.
    exceedances : int
        The threshold is the largest loss outside so many of the worst.

    Raises
    ------
    NoAnswer
        If fewer than 10 losses exceed the threshold, or if ties among them leave the likelihood with no maximum.

    Notes
    -----
    Of n losses, N are strictly above u. With the scale beta, at the level p,

        VaR = u + beta ((n (1 - p) / N)^-xi - 1) / xi
        ES  = (VaR + beta - xi u) / (1 - xi)

    (Coles 2001). The fit maximises the profile likelihood over xi >= -1 (Grimshaw 1993), and warns if xi <= -0.5. A VaR
    below the threshold gives a warning too. For xi >= 1 the ES is infinite, and asking for it raises `NoAnswer`.
    """
    losses = -side * returns
    threshold, excesses = tail_of(losses, **choice)
    pareto = fit_pareto(excesses)
    mean_loss = float(np.add.reduce(losses)) / len(losses)  # This is quicker than `mean` on a short sample.
    tail_share = len(excesses) / len(losses)
    return ParetoTail(pareto.scale, pareto.shape, mean_loss, threshold, tail_share)


def batch(samples: Floats, level: float, side: int, **choice: Any) -> BatchFigures:
    """Return the figures that `fit` gives for each row of samples.

    The fit rests on the worst losses alone, which most windows share with the one before, so it is seldom made.
    """
    losses = np.sort(-side * samples, axis=1)
    count = losses.shape[1]
    if "threshold" in choice:
        most_in_tail = int(np.sum(losses > choice["threshold"], axis=1).max())
    elif choice.get("exceedances"):
        most_in_tail = choice["exceedances"]
    else:
        most_in_tail = int(count * choice.get("share", _DEFAULT_SHARE)) + 1
    # With over half of the losses in the tail, a warning depends on the least of them too.
    deciding_losses = losses if 2 * most_in_tail > count else losses[:, -most_in_tail - 1 :]
    return once_for_each_run(deciding_losses, lambda row: fit(samples[row], side, **choice), level, losses.mean(axis=1))


@checked(GpdSettings)
def estimate(returns: Floats, side: int = 1, **choice: Any) -> Estimates:
    """Return the shape and the scale, with their standard errors.

    The residuals are standard exponential if the model holds.
    """
    tail = fit(returns, side, **choice)
    excesses = excesses_over(-side * returns, tail.threshold)
    pareto = fit_pareto(excesses)
    details = {
        "threshold": tail.threshold,
        "exceedances": len(excesses),
        "observations": len(returns),
        "share": tail.tail_share,
        "side": side,
    }
    residuals = depth_of(np.float64(pareto.shape), excesses / pareto.scale)
    covariance = pareto_covariance(excesses, pareto)[::-1, ::-1]  # The shape is reported first.
    parameters = {"xi": pareto.shape, "scale": pareto.scale}
    return Estimates(parameters, covariance, pareto.log_likelihood, len(parameters), len(excesses), residuals, details)
