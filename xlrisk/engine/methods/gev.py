"""Block maxima, with a generalised extreme value distribution."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np

from ..core.arrays import Floats
from ..core.errors import BadInput
from ..core.estimates import Estimates
from ..core.settings import MethodSettings, Within
from ..extremes.block_maxima import LEAST_BLOCKS, BlockMaximum, block_maxima, fit_gev, fit_gev_rows, gev_covariance
from ..extremes.clustering import extremal_index
from ..extremes.shape import depth_of
from ..losses.batches import BatchFigures
from .checked import checked

DEFAULT_BLOCK = 21
# Outside these shapes `fit` warns, or ES is all but infinite, so a batch leaves the sample to it.
_LEAST_ORDINARY_SHAPE = -0.499
_MOST_ORDINARY_SHAPE = 0.99


@dataclass(frozen=True)
class GevSettings(MethodSettings):
    """The settings of `fit`."""

    block: Annotated[int, Within(1)] | None = None
    partial: Literal["drop", "keep"] | None = None


Settings = GevSettings  # The released name.


@checked(GevSettings)
def maxima_of(returns: Floats, side: int = 1, block: int = DEFAULT_BLOCK, partial: str = "drop") -> Floats:
    """Return the worst loss in each block. The parameters are those of `fit`."""
    return block_maxima(-side * returns, block, partial == "keep")


@checked(GevSettings)
def fit(returns: Floats, side: int = 1, block: int = DEFAULT_BLOCK, partial: str = "drop") -> BlockMaximum:
    """Fit a generalised extreme value distribution to block maxima, and return the loss of one unit for one period.

    Parameters
    ----------
    returns : ndarray of shape (periods,)
        Returns or P&L, oldest first, in any unit. A gain is positive. All must be finite.
    side : {1, -1}, default 1
        1 for a long position, and -1 for a short one.
    block : int, default 21
        The number of periods in a block. Blocks count from the oldest return.
    partial : {"drop", "keep"}, default "drop"
        Whether a last block that is not full is left out, or counts as any other does.

    Returns
    -------
    BlockMaximum
        The loss, in the units of `returns`. Its `location`, `scale` and `shape` describe the worst loss in a block.

    Raises
    ------
    NoAnswer
        If there are fewer than 10 blocks, if their maxima do not vary, or if the likelihood has no maximum.

    Notes
    -----
    The fit is by maximum likelihood (Coles 2001). With the location mu, the scale sigma and the shape xi,
    at the level p,

        VaR = mu + sigma ((-block ln p)^-xi - 1) / xi

    and ES is its mean over the tail. This treats the periods as independent, so it understates VaR where large losses
    cluster. The fit warns if xi <= -0.5. For xi >= 1 the ES is infinite, and asking for it raises `NoAnswer`.
    """
    gev = fit_gev(maxima_of(returns, side, block, partial))
    mean_loss = -side * float(returns.mean())
    return BlockMaximum(gev.scale, gev.shape, mean_loss, gev.location, block)


def batch(samples: Floats, level: float, side: int, block: int = DEFAULT_BLOCK, partial: str = "drop") -> BatchFigures:
    """Return the figures that `fit` gives for each row of samples."""
    figures = BatchFigures.unknown(len(samples))
    periods_used = samples.shape[1]
    if partial != "keep":
        periods_used -= periods_used % block
    block_starts = np.arange(0, periods_used, block)
    if len(block_starts) < LEAST_BLOCKS:
        return figures
    losses = -side * samples
    figures.mean[:] = losses.mean(axis=1)
    maxima = np.maximum.reduceat(losses[:, :periods_used], block_starts, axis=1)
    fits = np.transpose(fit_gev_rows(maxima))
    for row, (location, scale, shape) in enumerate(fits.tolist()):
        if _LEAST_ORDINARY_SHAPE < shape < _MOST_ORDINARY_SHAPE:
            loss = BlockMaximum(scale, shape, None, location, block)
            figures.var[row] = loss.var(level)
            figures.es[row] = loss.es(level)
    return figures


def fit_overlapping(
    changes: Floats, side: int, periods: int, block: int = DEFAULT_BLOCK, partial: str = "drop"
) -> BlockMaximum:
    """Return the loss over so many periods, from overlapping changes of that length.

    One bad period is in `periods` changes, so a block holds only block × extremal index independent losses. The index
    is Northrop's (2015).
    """
    if block < periods:
        raise BadInput(
            f"with overlapping {periods}-period changes, a block of {block} is shorter than one cluster of losses; "
            f"give block={2 * periods}, or use the gpd method"
        )
    loss = fit(changes, side, block, partial)
    independent_losses = block * extremal_index(-side * changes, block)
    return replace(loss, block=independent_losses)


@checked(GevSettings)
def estimate(returns: Floats, side: int = 1, block: int = DEFAULT_BLOCK, partial: str = "drop") -> Estimates:
    """Return the shape, the scale and the location, with their standard errors.

    The residuals are standard exponential if the model holds.
    """
    maxima = maxima_of(returns, side, block, partial)
    gev = fit_gev(maxima)
    parameters = {"xi": gev.shape, "scale": gev.scale, "location": gev.location}
    covariance = gev_covariance(maxima, gev)[::-1, ::-1]  # The shape is reported first.
    residuals = np.exp(-depth_of(np.float64(gev.shape), (maxima - gev.location) / gev.scale))
    details: dict[str, float] = {"block": block, "blocks": len(maxima), "observations": len(returns), "side": side}
    return Estimates(parameters, covariance, gev.log_likelihood, len(parameters), len(maxima), residuals, details)
