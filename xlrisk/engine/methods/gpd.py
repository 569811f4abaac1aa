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


@dataclass(frozen=True)
class Settings(MethodSettings):
    threshold: float | None = None
    share: Share | None = None
    exceedances: Annotated[int, Within(1)] | None = None

    in_data_units = ("threshold",)


@checked(Settings)
def fit(returns: Floats, side: int = 1, **choice: Any) -> ParetoTail:
    """`choice` is one of threshold, share and exceedances."""
    losses = -side * returns
    threshold, excesses = tail_of(losses, **choice)
    found = fit_pareto(excesses)
    return ParetoTail(
        found.scale, found.shape, float(np.add.reduce(losses)) / len(losses), threshold, len(excesses) / len(losses)
    )


def batch(samples: Floats, level: float, side: int, **choice: Any) -> BatchFigures:
    """The fit rests on the worst losses alone, which most windows share with the one before."""
    losses = np.sort(-side * samples, axis=1)
    count = losses.shape[1]
    if "threshold" in choice:
        worst = int(np.sum(losses > choice["threshold"], axis=1).max())
    else:
        worst = choice.get("exceedances") or int(count * choice.get("share", 0.1)) + 1
    # With over half of the losses in the tail, a warning depends on the least of them too.
    keys = losses if 2 * worst > count else losses[:, -worst - 1 :]
    return once_for_each_run(keys, lambda row: fit(samples[row], side, **choice), level, losses.mean(axis=1))


@checked(Settings)
def estimate(returns: Floats, side: int = 1, **choice: Any) -> Estimates:
    """The residuals are standard exponential if the model holds."""
    tail = fit(returns, side, **choice)
    excesses = excesses_over(-side * returns, tail.threshold)
    found = fit_pareto(excesses)
    details = {
        "threshold": tail.threshold,
        "exceedances": len(excesses),
        "observations": len(returns),
        "share": tail.tail_share,
        "side": side,
    }
    residuals = depth_of(np.float64(found.shape), excesses / found.scale)
    covariance = pareto_covariance(excesses, found)[::-1, ::-1]
    parameters = {"xi": found.shape, "scale": found.scale}
    return Estimates(parameters, covariance, found.log_likelihood, 2, len(excesses), residuals, details)
