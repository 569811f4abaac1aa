"""The Poisson point process of exceedances, with constant parameters or covariates (Smith 1989)."""

import math
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats
from ..core.cache import cached
from ..core.errors import NoAnswer
from ..core.estimates import covariance_from
from ..core.optimise import hessian_from_gradient, maximise_with_gradient
from ..core.preconditions import require_finite
from ..matrices.design import standard_design
from .pareto import excesses_over, fit_pareto
from .shape import expected_beyond, log_intensity, stretch

# For location, log scale and shape: the columns of the covariates on which it depends.
Terms = tuple[tuple[int, ...], tuple[int, ...], tuple[int, ...]]

_EXCEEDANCES_PER_COEFFICIENT = 3


def constant_process(losses: Floats, threshold: float, year: float) -> tuple[float, float, float]:
    """Return the location, scale and shape: the GPD fit and the rate of exceedance, in other coordinates."""
    excesses = excesses_over(losses, threshold)
    pareto = fit_pareto(excesses)
    log_rate = math.log(year * len(excesses) / len(losses))
    location = threshold + pareto.scale * stretch(pareto.shape, log_rate)
    scale = pareto.scale * math.exp(pareto.shape * log_rate)
    return location, scale, pareto.shape


@dataclass(frozen=True)
class ProcessFit:
    """A fitted point process. `coefficients` runs through location, log scale and shape, each constant first."""

    coefficients: Floats
    covariance: Floats
    log_likelihood: float
    daily: Floats  # Location, log scale and shape of each period, as three rows.


@cached
def fit_process(
    losses: Floats, threshold: float, year: float, covariates: Floats, names: tuple[str, ...], terms: Terms
) -> ProcessFit:
    """Return the fit in which the location, the log scale and the shape are linear in the covariates of `terms`.

    `covariates` has a row for each loss, and `year` is the number of periods in the block that the parameters describe.
    """
    from scipy.linalg import block_diag

    require_finite(covariates, "the covariates")
    location, scale, shape = constant_process(losses, threshold, year)
    # The search is on losses that are standardised by the constant fit, so it does not depend on their unit.
    z = (losses - location) / scale
    z_threshold = (threshold - location) / scale
    above = losses > threshold
    exceedances = int(above.sum())

    standardised = [standard_design(covariates[:, list(term)], [names[i] for i in term]) for term in terms]
    designs, to_original = zip(*standardised, strict=True)
    # Where each parameter's coefficients begin in a point, and then their number.
    firsts = np.cumsum([0] + [design.shape[1] for design in designs])
    size = firsts[-1]
    least = _EXCEEDANCES_PER_COEFFICIENT * size
    if exceedances < least:
        raise NoAnswer(f"{size} coefficients need at least {least} exceedances; got {exceedances}")

    def daily(point: Floats) -> Floats:
        parts = np.split(point, firsts[1:-1])
        return np.array([design @ part for design, part in zip(designs, parts, strict=True)])

    def likelihood(point: Floats) -> tuple[float, Floats]:
        parameters = daily(point)
        intensity, intensity_slopes = log_intensity(z[above], *parameters[:, above])
        expected, slopes = expected_beyond(z_threshold, *parameters)
        slopes /= -year
        slopes[:, above] += intensity_slopes
        gradient = np.concatenate([row @ design for row, design in zip(slopes, designs, strict=True)])
        return intensity - expected / year, gradient

    point = np.zeros(size)
    point[firsts[2]] = shape
    if any(terms):
        best = maximise_with_gradient(likelihood, point.tolist())
        if not best.converged:
            raise NoAnswer("the point process with covariates did not converge; let fewer parameters depend on them")
        point = np.array(best.point)
    with np.errstate(all="ignore"):
        value = likelihood(point)[0]
        hessian = hessian_from_gradient(likelihood, point)
    if not math.isfinite(value):
        raise NoAnswer("the point process has no likelihood to report: its shape is at the limit of -1")

    jacobian = block_diag(scale * to_original[0], to_original[1], to_original[2])
    coefficients = jacobian @ point
    coefficients[firsts[:2]] += [location, math.log(scale)]
    return ProcessFit(
        coefficients=coefficients,
        covariance=covariance_from(hessian, jacobian),
        log_likelihood=value - exceedances * math.log(scale * year),
        daily=daily(point) * [[scale], [1], [1]] + [[location], [math.log(scale)], [0]],
    )
