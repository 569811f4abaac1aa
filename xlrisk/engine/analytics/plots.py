"""Points for the diagnostic charts."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..core.arrays import Floats, standardise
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


def losses_of(returns: Floats, side: int) -> Floats:
    """Return the losses of one unit that is held long (1) or short (-1)."""
    return -side * returns


def _thresholds(losses: Floats, points: int, fewest: int, share: float) -> Floats:
    """Losses that leave from `share` of the sample down to `fewest` above them, closer together in the tail."""
    require_series(losses)
    most = int(share * len(losses))
    require_observations(len(losses), int((fewest + 1) / share) + 1, "a threshold study")
    counts = np.geomspace(fewest, most, points).round().astype(int)
    return np.unique(np.sort(losses)[-counts - 1])


def mean_excess(losses: Floats, points: int) -> Iterator[tuple[float, float, float, float, int]]:
    """Threshold, mean excess, its 95% bounds, and the number of exceedances."""
    for threshold in _thresholds(losses, points, 5, 0.5).tolist():
        checkpoint()
        if len(excesses := losses[losses > threshold] - threshold) > 1:
            mean, margin = float(excesses.mean()), _Z95 * float(excesses.std(ddof=1)) / len(excesses) ** 0.5
            yield threshold, mean, mean - margin, mean + margin, len(excesses)


def stability(losses: Floats, points: int) -> list[tuple[float, float, float, float, float, int]]:
    """Threshold, shape, its 95% bounds (NaN if none), modified scale and exceedances, wherever a GPD fits."""
    rows = []
    with uncached(), Notes():
        for threshold in _thresholds(losses, points, LEAST_EXCEEDANCES + 5, 0.25).tolist():
            checkpoint()
            try:
                found = fit_pareto(excesses := excesses_over(losses, threshold))
            except NoAnswer:
                continue
            shape, margin = found.shape, _Z95 * float(np.sqrt(pareto_covariance(excesses, found)[1, 1]))
            rows.append(
                (threshold, shape, shape - margin, shape + margin, found.scale - shape * threshold, len(excesses))
            )
    return rows


def qq_points(returns: Floats, side: int, dist: str, points: int | None, **settings: Any) -> Floats:
    """Model and sample quantiles at i / (n + 1): of returns for normal and t, of losses for gpd and gev."""
    require_choice(dist, ("normal", "t", "gpd", "gev"), "dist")
    quantile: Callable[[float], float]
    if dist == "gpd":
        tail = gpd.fit(returns, side, **settings)
        sample = excesses_over(-side * returns, tail.threshold) + tail.threshold
        quantile = partial(pareto_quantile, location=tail.threshold, scale=tail.scale, shape=tail.shape)
    elif dist == "gev":
        sample = gev.maxima_of(returns, side, **settings)
        quantile = fit_gev(sample).quantile
    else:
        sample = side * returns
        quantile = (student.fit(returns, -side, **settings) if dist == "t" else normal.fit(returns, -side)).var
    count = len(sample)
    ranks = np.arange(1, count + 1)
    if points is not None and points < count:
        # Even in log odds, which keeps every point of both tails.
        odds = np.exp(np.linspace(-np.log(count), np.log(count), points))
        ranks = np.unique(((count + 1) * odds / (1 + odds)).round().astype(int))
    quantiles = []
    for rank in ranks.tolist():
        checkpoint()
        quantiles.append(quantile(rank / (count + 1)))
    return np.column_stack([quantiles, np.sort(sample)[ranks - 1]])


def density_points(pnl: Floats, points: int) -> Floats:
    """Columns: bin centre, histogram, kernel estimate (Silverman's rule), fitted normal, fitted t (NaN if none)."""
    spread = standardise(pnl, 5, "a density")[2]
    heights, edges = np.histogram(pnl, points, density=True)
    centres = (edges[1:] + edges[:-1]) / 2
    width = 0.9 * min(spread, float(np.ptp(np.quantile(pnl, [0.25, 0.75]))) / 1.34 or spread) * len(pnl) ** -0.2
    smooth = []
    for x in centres:
        checkpoint()
        smooth.append(np.exp(-0.5 * ((x - pnl) / width) ** 2).mean() / (width * np.sqrt(2 * np.pi)))
    try:
        found = student.fit_student(pnl, None)
        heavy = [t_density((x - found.location) / found.scale, found.df) / found.scale for x in centres]
    except NoAnswer:
        heavy = [np.nan] * points
    mean, sd = normal.moments(pnl)
    return np.column_stack([centres, heights, smooth, [normal_density((x - mean) / sd) / sd for x in centres], heavy])
