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


@dataclass(frozen=True)
class Settings(MethodSettings):
    block: Annotated[int, Within(1)] | None = None
    partial: Literal["drop", "keep"] | None = None


@checked(Settings)
def maxima_of(returns: Floats, side: int = 1, block: int = DEFAULT_BLOCK, partial: str = "drop") -> Floats:
    return block_maxima(-side * returns, block, partial == "keep")


@checked(Settings)
def fit(returns: Floats, side: int = 1, block: int = DEFAULT_BLOCK, partial: str = "drop") -> BlockMaximum:
    found = fit_gev(maxima_of(returns, side, block, partial))
    return BlockMaximum(found.scale, found.shape, -side * float(returns.mean()), found.location, block)


def batch(samples: Floats, level: float, side: int, block: int = DEFAULT_BLOCK, partial: str = "drop") -> BatchFigures:
    length = samples.shape[1] if partial == "keep" else samples.shape[1] // block * block
    starts, figures = np.arange(0, length, block), BatchFigures.unknown(len(samples))
    if len(starts) < LEAST_BLOCKS:
        return figures
    losses = -side * samples
    figures.mean[:] = losses.mean(axis=1)
    fits = np.transpose(fit_gev_rows(np.maximum.reduceat(losses[:, :length], starts, axis=1)))
    for row, (location, scale, shape) in enumerate(fits.tolist()):
        if -0.499 < shape < 0.99:  # Beyond these, the fit warns or ES is all but infinite.
            loss = BlockMaximum(scale, shape, None, location, block)
            figures.var[row], figures.es[row] = loss.var(level), loss.es(level)
    return figures


def fit_overlapping(
    changes: Floats, side: int, periods: int, block: int = DEFAULT_BLOCK, partial: str = "drop"
) -> BlockMaximum:
    """One bad period is in `periods` changes, so a block holds only block × extremal index independent losses."""
    if block < periods:
        raise BadInput(
            f"with overlapping {periods}-period changes, a block of {block} is shorter than one cluster of losses; "
            f"give block={2 * periods}, or use the gpd method"
        )
    return replace(fit(changes, side, block, partial), block=block * extremal_index(-side * changes, block))


@checked(Settings)
def estimate(returns: Floats, side: int = 1, block: int = DEFAULT_BLOCK, partial: str = "drop") -> Estimates:
    """The residuals are standard exponential if the model holds."""
    maxima = maxima_of(returns, side, block, partial)
    found = fit_gev(maxima)
    return Estimates(
        {"xi": found.shape, "scale": found.scale, "location": found.location},
        gev_covariance(maxima, found)[::-1, ::-1],
        found.log_likelihood,
        3,
        len(maxima),
        np.exp(-depth_of(np.float64(found.shape), (maxima - found.location) / found.scale)),
        {"block": block, "blocks": len(maxima), "observations": len(returns), "side": side},
    )
