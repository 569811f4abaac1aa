"""Peaks over a threshold, as a Poisson point process."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer
from ..core.estimates import Estimates
from ..core.settings import Positive
from ..extremes.block_maxima import BlockMaximum
from ..extremes.pareto import choose_threshold
from ..extremes.point_process import ProcessFit, Terms, constant_process, fit_process
from ..extremes.shape import depth_of
from . import gpd
from .checked import checked

DEFAULT_YEAR = 252.0


@dataclass(frozen=True)
class Covariates:
    """A row for each return, which must be known before that return is."""

    values: Floats
    names: tuple[str, ...]
    terms: Terms


@dataclass(frozen=True)
class Settings(gpd.Settings):
    year: Positive | None = None
    covariates: Covariates | None = None

    @classmethod
    def names(cls) -> tuple[str, ...]:
        return tuple(name for name in super().names() if name != "covariates")


def _process(losses: Floats, threshold: float, year: float, covariates: Covariates) -> ProcessFit:
    return fit_process(losses, threshold, year, covariates.values, covariates.names, covariates.terms)


@checked(Settings)
def fit(
    returns: Floats, side: int = 1, year: float = DEFAULT_YEAR, covariates: Covariates | None = None, **choice: Any
) -> BlockMaximum:
    """With covariates, the forecast is for their last row."""
    losses = -side * returns
    threshold = choose_threshold(losses, **choice)
    if covariates is None:
        location, scale, shape = constant_process(losses, threshold, year)
    else:
        location, log_scale, shape = _process(losses, threshold, year, covariates).daily[:, -1].tolist()
        scale = math.exp(log_scale)
        if scale + shape * (threshold - location) <= 0:
            raise NoAnswer("at the last row's covariates, the fitted process allows no loss beyond the threshold")
    return BlockMaximum(scale, shape, float(losses.mean()), location, year, threshold)


@checked(Settings)
def estimate(
    returns: Floats, side: int = 1, year: float = DEFAULT_YEAR, covariates: Covariates | None = None, **choice: Any
) -> Estimates:
    """The residuals are standard exponential if the model holds."""
    losses = -side * returns
    threshold = choose_threshold(losses, **choice)
    given = covariates or Covariates(np.empty((len(losses), 0)), (), ((), (), ()))
    found, above = _process(losses, threshold, year, given), losses > threshold
    names = [
        f"{parameter}: {term}" if covariates else parameter
        for parameter, columns in zip(("location", "log scale", "xi"), given.terms, strict=True)
        for term in ("constant", *(given.names[i] for i in columns))
    ]
    location, log_scale, shape = found.daily[:, above]
    residuals = depth_of(shape, (losses[above] - threshold) / (np.exp(log_scale) + shape * (threshold - location)))
    last = dict(zip(("location", "log scale", "xi"), found.daily[:, -1].tolist(), strict=True))
    details = (last if covariates else {}) | {"scale": math.exp(last["log scale"]), "threshold": threshold}
    details |= {"exceedances": len(residuals), "observations": len(losses), "year": year, "side": side}
    parameters = dict(zip(names, found.coefficients.tolist(), strict=True))
    return Estimates(parameters, found.covariance, found.log_likelihood, len(names), len(residuals), residuals, details)
