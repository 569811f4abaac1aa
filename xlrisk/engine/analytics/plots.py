"""Points for the diagnostic charts."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from ..core.arrays import Floats, Integers, standardise
from ..core.cache import uncached
from ..core.errors import NoAnswer, require_observations
from ..core.notes import Notes
from ..core.preconditions import require_choice, require_series
from ..core.progress import checkpoint
from ..extremes.block_maxima import fit_gev
from ..extremes.pareto import LEAST_EXCEEDANCES, excesses_over, fit_pareto, pareto_covariance, pareto_quantile
from ..losses.distributions import normal_density, t_density
from ..methods import gev, gpd, normal, student

_Z95 = float(ndtri(0.975))
# A study's thresholds leave from this share of the losses above them down to this many. A fit needs more than a mean.
_MEAN_EXCESS_SHARE = 0.5
_MEAN_EXCESS_FEWEST = 5
_STABILITY_SHARE = 0.25
_STABILITY_FEWEST = LEAST_EXCEEDANCES + 5
_LEAST_FOR_DENSITY = 5
# A normal's quartiles are so many standard deviations apart.
_NORMAL_QUARTILE_RANGE = 1.34


class MeanExcessPoint(NamedTuple):
    """The mean amount by which losses exceed a threshold, with its 95% bounds."""

    threshold: float
    mean_excess: float
    lower: float
    upper: float
    exceedances: int


class StabilityPoint(NamedTuple):
    """The shape of the GPD above a threshold, with its 95% bounds, which are NaN if it has none."""

    threshold: float
    shape: float
    lower: float
    upper: float
    modified_scale: float
    exceedances: int


def losses_of(returns: Floats, side: int) -> Floats:
    """Return the losses of one unit that is held long (1) or short (-1)."""
    return -side * returns


def _thresholds(losses: Floats, points: int, fewest: int, share: float) -> Floats:
    """Return losses that leave from `share` of the sample down to `fewest` above them, closer together in the tail."""
    require_series(losses)
    most = int(share * len(losses))
    require_observations(len(losses), int((fewest + 1) / share) + 1, "a threshold study")
    counts = np.geomspace(fewest, most, points).round().astype(int)
    return np.unique(np.sort(losses)[-counts - 1])


def mean_excess(losses: Floats, points: int) -> Iterator[MeanExcessPoint]:
    """Yield the mean excess at up to so many thresholds, lowest first."""
    for threshold in _thresholds(losses, points, _MEAN_EXCESS_FEWEST, _MEAN_EXCESS_SHARE).tolist():
        checkpoint()
        excesses = losses[losses > threshold] - threshold
        if len(excesses) < 2:  # Ties have left too few for a standard error.
            continue
        mean = float(excesses.mean())
        margin = _Z95 * float(excesses.std(ddof=1)) / len(excesses) ** 0.5
        yield MeanExcessPoint(threshold, mean, mean - margin, mean + margin, len(excesses))


def stability(losses: Floats, points: int) -> list[StabilityPoint]:
    """Return the GPD's shape at up to so many thresholds, lowest first. One at which no GPD fits is left out."""
    rows = []
    with uncached(), Notes():
        for threshold in _thresholds(losses, points, _STABILITY_FEWEST, _STABILITY_SHARE).tolist():
            checkpoint()
            try:
                excesses = excesses_over(losses, threshold)
                pareto = fit_pareto(excesses)
            except NoAnswer:
                continue
            shape = pareto.shape
            shape_variance = pareto_covariance(excesses, pareto)[1, 1]
            margin = _Z95 * float(np.sqrt(shape_variance))
            modified_scale = pareto.scale - shape * threshold
            rows.append(StabilityPoint(threshold, shape, shape - margin, shape + margin, modified_scale, len(excesses)))
    return rows


def _ranks_to_plot(count: int, points: int | None) -> Integers:
    """Return ranks from 1 to `count`: all of them, or at most `points`."""
    if points is None or points >= count:
        return np.arange(1, count + 1)
    # They are even in log odds, which thins the middle and keeps both tails.
    odds = np.exp(np.linspace(-np.log(count), np.log(count), points))
    return np.unique(((count + 1) * odds / (1 + odds)).round().astype(int))


def qq_points(returns: Floats, side: int, dist: str, points: int | None, **settings: Any) -> Floats:
    """Return a fitted model's quantiles at i / (n + 1) and the sample's, as two columns.

    They are of gains for the normal and the t, and of losses for the GPD and the GEV.
    """
    require_choice(dist, ("normal", "t", "gpd", "gev"), "dist")
    quantile: Callable[[float], float]
    if dist == "gpd":
        tail = gpd.fit(returns, side, **settings)
        sample = excesses_over(losses_of(returns, side), tail.threshold) + tail.threshold
        quantile = partial(pareto_quantile, location=tail.threshold, scale=tail.scale, shape=tail.shape)
    elif dist == "gev":
        sample = gev.maxima_of(returns, side, **settings)
        quantile = fit_gev(sample).quantile
    else:
        sample = side * returns
        # This side's gain is the other side's loss, whose quantile is its VaR.
        other_side = student.fit(returns, -side, **settings) if dist == "t" else normal.fit(returns, -side)
        quantile = other_side.var
    count = len(sample)
    ranks = _ranks_to_plot(count, points)
    quantiles = []
    for rank in ranks.tolist():
        checkpoint()
        quantiles.append(quantile(rank / (count + 1)))
    return np.column_stack([quantiles, np.sort(sample)[ranks - 1]])


def _kernel_density(pnl: Floats, spread: float, places: Floats) -> list[float]:
    """Return a Gaussian kernel estimate at each place, with the bandwidth of Silverman's rule."""
    spread_of_quartiles = float(np.ptp(np.quantile(pnl, [0.25, 0.75]))) / _NORMAL_QUARTILE_RANGE
    if spread_of_quartiles:  # It is 0 if the middle half of the values are tied.
        spread = min(spread, spread_of_quartiles)
    bandwidth = 0.9 * spread * len(pnl) ** -0.2
    densities = []
    for place in places:
        checkpoint()
        kernels = np.exp(-0.5 * ((place - pnl) / bandwidth) ** 2)
        densities.append(kernels.mean() / (bandwidth * np.sqrt(2 * np.pi)))
    return densities


def _fitted_t_density(pnl: Floats, places: Floats) -> list[float]:
    """Return the density of the fitted t at each place, or NaN if no t can be fitted."""
    try:
        fitted = student.fit_student(pnl, None)
    except NoAnswer:
        return [np.nan] * len(places)
    return [t_density((place - fitted.location) / fitted.scale, fitted.df) / fitted.scale for place in places]


def _fitted_normal_density(pnl: Floats, places: Floats) -> list[float]:
    mean, sd = normal.moments(pnl)
    return [normal_density((place - mean) / sd) / sd for place in places]


def density_points(pnl: Floats, points: int) -> Floats:
    """Return a row for each of so many bins: its centre, the histogram, a kernel estimate, the normal and the t."""
    _, _, spread = standardise(pnl, _LEAST_FOR_DENSITY, "a density")
    heights, edges = np.histogram(pnl, points, density=True)
    centres = (edges[1:] + edges[:-1]) / 2
    by_kernel = _kernel_density(pnl, spread, centres)
    by_normal = _fitted_normal_density(pnl, centres)
    by_t = _fitted_t_density(pnl, centres)
    return np.column_stack([centres, heights, by_kernel, by_normal, by_t])
