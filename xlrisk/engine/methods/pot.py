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
_PARAMETERS = ("location", "log scale", "xi")


@dataclass(frozen=True)
class Covariates:
    """Columns that may explain the tail.

    Attributes
    ----------
    values : ndarray of shape (periods, covariates)
        A row for each return, which must be known before that return is.
    names : tuple of str
        The name of each column.
    terms : tuple of three tuples of int
        The columns on which the location, the log of the scale and the shape depend.
    """

    values: Floats
    names: tuple[str, ...]
    terms: Terms


@dataclass(frozen=True)
class PointProcessSettings(gpd.GpdSettings):
    """The settings of `fit`."""

    year: Positive | None = None
    covariates: Covariates | None = None

    @classmethod
    def names(cls) -> tuple[str, ...]:
        return tuple(name for name in super().names() if name != "covariates")


Settings = PointProcessSettings  # The released name.


def _fit_process(losses: Floats, threshold: float, year: float, covariates: Covariates) -> ProcessFit:
    return fit_process(losses, threshold, year, covariates.values, covariates.names, covariates.terms)


@checked(PointProcessSettings)
def fit(
    returns: Floats, side: int = 1, year: float = DEFAULT_YEAR, covariates: Covariates | None = None, **choice: Any
) -> BlockMaximum:
    """Fit a Poisson point process to the losses above a threshold, and return the loss of one unit for one period.

    Parameters
    ----------
    returns : ndarray of shape (periods,)
        Returns or P&L, oldest first, in any unit. A gain is positive. All must be finite.
    side : {1, -1}, default 1
        1 for a long position, and -1 for a short one.
    year : float, above 0, default 252
        The number of periods whose worst loss the location and the scale describe.
    covariates : Covariates, optional
        Columns in which the location, the log of the scale and the shape are linear. The loss is for their last row.
    **choice : float or int
        At most one of `threshold`, `share` and `exceedances`.

    Returns
    -------
    BlockMaximum
        The loss, in the units of `returns`.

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
        Wherever `gpd.fit` does. With covariates, also if there are fewer than 3 exceedances for each coefficient, if
        the search does not converge, or if at the last row the process allows no loss beyond the threshold.

    Notes
    -----
    With no covariates this is the fit of `gpd.fit`, in the parameters of the extreme value distribution (Smith 1989).
    With the location mu, the scale sigma and the shape xi, at the level p,

        VaR = mu + sigma ((-year ln p)^-xi - 1) / xi

    and ES is its mean over the tail. A VaR below the threshold gives a warning. For xi >= 1 the ES is infinite, and
    asking for it raises `NoAnswer`.
    """
    losses = -side * returns
    threshold = choose_threshold(losses, **choice)
    if covariates is None:
        location, scale, shape = constant_process(losses, threshold, year)
    else:
        process = _fit_process(losses, threshold, year, covariates)
        location, log_scale, shape = process.daily[:, -1].tolist()
        scale = math.exp(log_scale)
        if scale + shape * (threshold - location) <= 0:
            raise NoAnswer("at the last row's covariates, the fitted process allows no loss beyond the threshold")
    return BlockMaximum(scale, shape, float(losses.mean()), location, year, threshold)


def _coefficient_names(covariates: Covariates | None) -> list[str]:
    if covariates is None:
        return list(_PARAMETERS)
    names = []
    for parameter, columns in zip(_PARAMETERS, covariates.terms, strict=True):
        names.append(f"{parameter}: constant")
        names += [f"{parameter}: {covariates.names[column]}" for column in columns]
    return names


@checked(PointProcessSettings)
def estimate(
    returns: Floats, side: int = 1, year: float = DEFAULT_YEAR, covariates: Covariates | None = None, **choice: Any
) -> Estimates:
    """Return the coefficients of the location, the log scale and the shape, with their standard errors.

    The residuals are standard exponential if the model holds.
    """
    losses = -side * returns
    threshold = choose_threshold(losses, **choice)
    no_covariates = Covariates(np.empty((len(losses), 0)), names=(), terms=((), (), ()))
    process = _fit_process(losses, threshold, year, covariates or no_covariates)
    names = _coefficient_names(covariates)
    parameters = dict(zip(names, process.coefficients.tolist(), strict=True))

    above = losses > threshold
    location, log_scale, shape = process.daily[:, above]
    scale_of_excess = np.exp(log_scale) + shape * (threshold - location)
    residuals = depth_of(shape, (losses[above] - threshold) / scale_of_excess)

    at_last_row = dict(zip(_PARAMETERS, process.daily[:, -1].tolist(), strict=True))
    details = dict(at_last_row) if covariates else {}
    details |= {"scale": math.exp(at_last_row["log scale"]), "threshold": threshold}
    details |= {"exceedances": len(residuals), "observations": len(losses), "year": year, "side": side}
    return Estimates(
        parameters, process.covariance, process.log_likelihood, len(names), len(residuals), residuals, details
    )
