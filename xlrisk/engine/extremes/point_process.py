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


def constant_process(losses: Floats, threshold: float, year: float) -> tuple[float, float, float]:
    """Location, scale and shape. The process is the GPD fit and the rate of exceedance, in other coordinates."""
    excesses = excesses_over(losses, threshold)
    found, log_rate = fit_pareto(excesses), math.log(year * len(excesses) / len(losses))
    return (
        threshold + found.scale * stretch(found.shape, log_rate),
        found.scale * math.exp(found.shape * log_rate),
        found.shape,
    )


@dataclass(frozen=True)
class ProcessFit:
    """`coefficients` runs through location, log scale and shape, each with its constant first."""

    coefficients: Floats
    covariance: Floats
    log_likelihood: float
    daily: Floats  # Location, log scale and shape of each period, as three rows.


@cached
def fit_process(
    losses: Floats, threshold: float, year: float, covariates: Floats, names: tuple[str, ...], terms: Terms
) -> ProcessFit:
    from scipy.linalg import block_diag

    require_finite(covariates, "the covariates")
    location, scale, shape = constant_process(losses, threshold, year)
    z, cut, above = (losses - location) / scale, (threshold - location) / scale, losses > threshold
    pairs = [standard_design(covariates[:, list(term)], [names[i] for i in term]) for term in terms]
    designs = [design for design, _ in pairs]
    firsts = np.cumsum([0] + [design.shape[1] for design in designs])
    if above.sum() < 3 * firsts[-1]:
        raise NoAnswer(f"{firsts[-1]} coefficients need at least {3 * firsts[-1]} exceedances; got {above.sum()}")

    def daily(point: Floats) -> Floats:
        return np.array([design @ part for design, part in zip(designs, np.split(point, firsts[1:-1]), strict=True)])

    def likelihood(point: Floats) -> tuple[float, Floats]:
        parameters = daily(point)
        value, point_slopes = log_intensity(z[above], *parameters[:, above])
        beyond, slopes = expected_beyond(cut, *parameters)
        slopes /= -year
        slopes[:, above] += point_slopes
        return value - beyond / year, np.concatenate(
            [row @ design for row, design in zip(slopes, designs, strict=True)]
        )

    point = np.zeros(firsts[-1])
    point[firsts[2]] = shape
    if any(terms):
        best = maximise_with_gradient(likelihood, point.tolist())
        if not best.converged:
            raise NoAnswer("the point process with covariates did not converge; let fewer parameters depend on them")
        point = np.array(best.point)
    with np.errstate(all="ignore"):
        value, hessian = likelihood(point)[0], hessian_from_gradient(likelihood, point)
    if not math.isfinite(value):
        raise NoAnswer("the point process has no likelihood to report: its shape is at the limit of -1")
    jacobian = block_diag(scale * pairs[0][1], pairs[1][1], pairs[2][1])
    coefficients = jacobian @ point
    coefficients[firsts[:2]] += [location, math.log(scale)]
    return ProcessFit(
        coefficients,
        covariance_from(hessian, jacobian),
        value - int(above.sum()) * math.log(scale * year),
        daily(point) * [[scale], [1], [1]] + [[location], [math.log(scale)], [0]],
    )
