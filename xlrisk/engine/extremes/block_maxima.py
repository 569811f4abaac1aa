"""The generalised extreme value distribution of block maxima."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtri

from ..core.arrays import Floats, Integers, standardise
from ..core.cache import cached
from ..core.errors import NoAnswer
from ..core.estimates import covariance_from
from ..core.notes import warn
from ..core.optimise import Expansion, maximise
from ..core.optimise_rows import Expansions, maximise_rows
from ..core.preconditions import require_above, require_count, require_level, require_series, require_spread
from ..losses.batches import standardise_rows
from .pareto import TailModel, warn_if_below
from .shape import IRREGULAR_SHAPE, SLOPE_SERIES_BELOW, depth_of, require_tail_mean, stretch

LEAST_BLOCKS = 10
_SHAPES = (-0.99, 5.0)
# The search is in location, log scale and shape, on maxima with a median of 0 and the quartile range of a Gumbel.
_LOWER = (-math.inf, -12.0, _SHAPES[0])
_UPPER = (math.inf, math.inf, _SHAPES[1])
_GUMBEL_QUARTILE_RANGE = 1.573
_STARTS = (0.1, 0.0, 0.6, -0.3)  # The shapes from which to search, until one search ends on a maximum.
_START_LOCATION = -0.3  # About where a Gumbel's location is, from its median.
# A start's support reaches this many times as far as the furthest maximum. At shape 0 the support has no end, and the
# scale holds each maximum within so many scales, where the likelihood is still a number.
_SUPPORT_MARGIN = 1.5
_MOST_GUMBEL_SCALES = 30
_ES_TERMS = 60
_LEAST_DEPTH = -700  # Below this, exp(-depth) nears overflow, and the distribution function is 0.
_IMPOSSIBLE = 1e100  # The deviance outside the support. It is finite, so that the simplex can compare its corners.
_MOST_BRACKET_STEPS = 40


@dataclass(frozen=True)
class BlockMaximum(TailModel):
    """One period's loss, where the worst of `block` independent periods is GEV."""

    location: float
    block: float
    threshold: float = -math.inf

    def _depth(self, level: float) -> float:
        return -math.log(-self.block * math.log(level))

    def var(self, level: float) -> float:
        require_level(level)
        loss = self.location + self.scale * stretch(self.shape, self._depth(level))
        return warn_if_below(loss, self.threshold, level)

    def es(self, level: float) -> float:
        require_level(level)
        require_tail_mean(self.shape)
        # The integral of VaR is an incomplete gamma function. Its series, arranged so, is exact through shape 0.
        log_level = math.log(level)
        z = (self.var(level) - self.location) / self.scale
        terms = (log_level**k / math.factorial(k) * (k * z + 1) / (k - self.shape) for k in range(1, _ES_TERMS))
        return self.location - self.scale * math.fsum(terms) / (1 - level)

    def resample(self, returns: Floats, rng: np.random.Generator) -> Floats:
        """Return a history of whole blocks, as shuffled days would spread the clusters among the block maxima."""
        if self.threshold > -math.inf:  # A point process was fitted to single days.
            return super().resample(returns, rng)
        block = int(self.block)
        in_whole_blocks = len(returns) - len(returns) % block
        blocks = returns[:in_whole_blocks].reshape(-1, block)
        return np.append(rng.choice(blocks, len(blocks)), returns[in_whole_blocks:])


@dataclass(frozen=True)
class GevFit:
    """The fitted distribution of a block's worst loss. The location and the scale are in the units of the losses."""

    location: float
    scale: float
    shape: float
    log_likelihood: float

    def quantile(self, probability: float) -> float:
        return gev_quantile(probability, self.location, self.scale, self.shape)


def gev_quantile(probability: float, location: float, scale: float, shape: float) -> float:
    """Return the value that a GEV stays below with this probability."""
    require_spread(scale, "the scale")
    require_level(probability, "the probability")
    return location + scale * stretch(shape, -math.log(-math.log(probability)))


def gev_distribution(x: float, location: float, scale: float, shape: float, cumulative: bool) -> float:
    """Return the GEV's distribution function at x if `cumulative`, and otherwise its density."""
    require_spread(scale, "the scale")
    depth = float(depth_of(np.float64(shape), (x - location) / scale))
    if depth < _LEAST_DEPTH:
        return 0.0
    if depth == math.inf:  # Above the end of the support.
        return 1.0 if cumulative else 0.0
    expected_count = math.exp(-depth)
    if cumulative:
        return math.exp(-expected_count)
    return math.exp(-(1 + shape) * depth - expected_count) / scale


def block_maxima(losses: Floats, block: int, keep_partial: bool) -> Floats:
    """Return the worst loss in each block of consecutive periods.

    Parameters
    ----------
    losses : ndarray, shape (periods,)
        Finite losses, oldest first, with a loss positive.
    block : int
        The number of periods in a block. Blocks count from the first loss.
    keep_partial : bool
        Whether a last block that is short counts too.

    Returns
    -------
    ndarray, shape (blocks,)
        The maxima, in order. Fewer than 10, which is too few for `fit_gev`, raise `NoAnswer`.
    """
    require_series(losses)
    require_count(block, 1, "block")
    count, left_over = divmod(len(losses), block)
    if keep_partial and left_over:
        count += 1
    if count < LEAST_BLOCKS:
        raise NoAnswer(
            f"a GEV fit needs at least {LEAST_BLOCKS} blocks; {len(losses)} observations make {count} of {block}"
        )
    return np.maximum.reduceat(losses[: count * block], np.arange(count) * block)


def _expand(maxima: Floats, location: Any, log_scale: Any, shape: Any) -> Expansions:
    """Return the log-likelihood, gradient and Hessian of one sample, or of each column with its own parameters.

    It is minus infinity where a maximum lies outside the support.
    """
    scale = np.exp(log_scale)
    z = (maxima - location) / scale
    product = shape * z
    depth = depth_of(shape, z)
    inverse = 1 / (1 + product)
    expected_count = np.exp(-depth)
    near_zero = np.abs(product) < SLOPE_SERIES_BELOW
    ratio = z * inverse
    series = z * z * (-1 / 2 + product * (2 / 3 + product * (-3 / 4 + product * 4 / 5)))
    by_shape = np.where(near_zero, series, (ratio - depth) / shape)
    series = z * z * z * (2 / 3 + product * (-3 / 2 + product * (12 / 5 - product * 10 / 3)))
    by_shape_twice = np.where(near_zero, series, -(ratio * ratio + 2 * by_shape) / shape)
    # The first and second derivatives of the depth, in location, log scale and shape.
    per_scale = inverse / scale
    first = np.array([-per_scale, -ratio, by_shape])
    second = np.array(
        [
            [-shape * per_scale * per_scale, per_scale * inverse, per_scale * ratio],
            [per_scale * inverse, ratio * inverse, ratio * ratio],
            [per_scale * ratio, ratio * ratio, by_shape_twice],
        ]
    )
    by_depth = expected_count - (1 + shape)
    summed_first = first.sum(axis=1)
    summed_depth = depth.sum(axis=0)
    gradient = (by_depth * first).sum(axis=1)
    gradient[1] -= len(maxima)
    gradient[2] -= summed_depth
    hessian = (by_depth * second - expected_count * first * first[:, None]).sum(axis=2)
    hessian[2] -= summed_first
    hessian[:, 2] -= summed_first
    value = -len(maxima) * log_scale - (1 + shape) * summed_depth - expected_count.sum(axis=0)
    return np.where(np.isfinite(value + hessian.sum(axis=(0, 1))), value, -np.inf), gradient, hessian


def _start_at(shape: float, z: Floats) -> list[float]:
    """Return a start with this shape, whose scale is wide enough to hold every maximum inside the support."""
    if shape > 0:
        location = _START_LOCATION
        scale = -_SUPPORT_MARGIN * shape * z.min()
    elif shape == 0:
        location = _START_LOCATION
        scale = abs(z).max() / _MOST_GUMBEL_SCALES
    else:
        location = 0.0
        scale = -_SUPPORT_MARGIN * shape * z.max()
    return [location, math.log(max(1.0, scale)), shape]


@cached
def fit_gev(maxima: Floats) -> GevFit:
    """Return the maximum-likelihood fit of the generalised extreme value distribution (Coles 2001).

    Parameters
    ----------
    maxima : ndarray, shape (blocks,)
        Each block's worst loss, in any unit, as `block_maxima` gives them. There must be at least 10.

    Returns
    -------
    GevFit
        The `location` μ, `scale` σ, `shape` ξ and `log_likelihood`, with a method `quantile(probability)`.

    Notes
    -----
    The distribution function is exp(-(1 + ξ (x - μ) / σ) ** (-1 / ξ)), and ξ above 0 is a heavy tail. SciPy's
    `genextreme` gives the shape the other sign.

    The shape is searched from -0.99 to 5. If no maximum is found inside that range, or the maxima are all equal,
    `NoAnswer` is raised. A shape of -0.5 or less gives a warning.
    """
    z, mean, spread = standardise(maxima, LEAST_BLOCKS, "a GEV fit")
    lower_quartile, median, upper_quartile = np.quantile(z, [0.25, 0.5, 0.75]).tolist()
    gumbel_scale = (upper_quartile - lower_quartile) / _GUMBEL_QUARTILE_RANGE
    if not gumbel_scale:  # The middle half of the maxima are tied.
        gumbel_scale = 1.0
    z = (z - median) / gumbel_scale
    unit = spread * gumbel_scale

    def expand(point: list[float]) -> Expansion:
        with np.errstate(all="ignore"):
            value, gradient, hessian = _expand(z, *point)
        return float(value), gradient.tolist(), hessian.tolist()

    for start_shape in _STARTS:
        best = maximise(expand, _start_at(start_shape, z), _LOWER, _UPPER)
        location, log_scale, shape = best.point
        if best.converged and _SHAPES[0] < shape < _SHAPES[1] and log_scale > _LOWER[1]:
            if shape <= IRREGULAR_SHAPE:
                warn(f"the fitted shape is {shape:.2f}: the maxima end abruptly, and the fit is unreliable")
            return GevFit(
                location=mean + spread * median + unit * location,
                scale=unit * math.exp(log_scale),
                shape=shape,
                log_likelihood=best.value - len(z) * math.log(unit),
            )
    raise NoAnswer(f"the GEV likelihood of these {len(z)} block maxima has no maximum; use more data or shorter blocks")


def fit_gev_rows(maxima: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the location, scale and shape that `fit_gev` finds for each row, or NaN unless its first start serves."""
    z, mean, spread = standardise_rows(maxima)
    lower_quartile, median, upper_quartile = np.quantile(z, [0.25, 0.5, 0.75], axis=1)
    gumbel_scale = (upper_quartile - lower_quartile) / _GUMBEL_QUARTILE_RANGE
    z = np.ascontiguousarray((z.T - median) / gumbel_scale)
    unit = spread * gumbel_scale

    def expand(rows: Integers, points: Floats) -> Expansions:
        return _expand(z[:, rows], *points)

    start_log_scale = np.log(np.maximum(1.0, -_SUPPORT_MARGIN * _STARTS[0] * z.min(axis=0)))
    start = np.array(np.broadcast_arrays(_START_LOCATION, start_log_scale, _STARTS[0]))
    location, log_scale, shape = maximise_rows(expand, start, _LOWER, _UPPER)[0]
    return mean + spread * median + unit * location, unit * np.exp(log_scale), shape


def gev_covariance(maxima: Floats, found: GevFit) -> Floats:
    """Return the covariance of a fit's location, scale and shape. It is NaN where the usual theory fails."""
    if found.shape <= IRREGULAR_SHAPE:
        return np.full((3, 3), np.nan)
    z = (maxima - found.location) / found.scale
    with np.errstate(all="ignore"):
        _, _, hessian = _expand(z, 0.0, 0.0, found.shape)
    return covariance_from(hessian, np.diag([found.scale, found.scale, 1.0]))


@dataclass(frozen=True)
class ReturnLevelInterval:
    """A return level and its bounds. One is None where the profile likelihood never falls far enough to give it."""

    level: float
    lower: float | None
    upper: float | None


class _LevelProfile:
    """The profile log-likelihood of a return level, on maxima that are standardised by their fit.

    At a given level, the shape and one more parameter are free. Far out, that is the location, and the scale follows
    from the level. Near the location it is the log scale, and the location follows.
    """

    def __init__(self, z: Floats, depth: float, fitted_shape: float) -> None:
        self._z = z
        self._depth = depth
        self._location_is_free = depth > 1
        self.fitted_level = stretch(fitted_shape, depth)
        # The best point at each level so far. A search starts from that of the nearest.
        self._solved = {self.fitted_level: np.array([0.0, fitted_shape])}

    def _deviance(self, point: Floats, level: float) -> float:
        """Return minus the log-likelihood."""
        free, shape = point
        scales_to_level = stretch(shape, self._depth)
        if self._location_is_free:
            location = free
            scale = (level - location) / scales_to_level
        else:
            scale = math.exp(free)
            location = level - scale * scales_to_level
        depths = depth_of(shape, (self._z - location) / scale)
        if scale <= 0 or not np.isfinite(depths).all():
            return _IMPOSSIBLE
        return min(float(np.sum(math.log(scale) + (1 + shape) * depths + np.exp(-depths))), _IMPOSSIBLE)

    def _start(self, level: float) -> Floats:
        nearest = min(self._solved, key=lambda solved_level: abs(solved_level - level))
        start = self._solved[nearest]
        if self._deviance(start, level) >= _IMPOSSIBLE:
            # At shape 0 the support has no end. The location must still be below the level.
            free = min(start[0], level - 1) if self._location_is_free else start[0]
            return np.array([free, 0.0])
        return start

    def at(self, level: float) -> float:
        """Return the highest log-likelihood of a GEV that has this return level."""
        from scipy.optimize import minimize

        start = self._start(level)
        shape_step = 0.03 if start[1] < 1 else -0.03  # Away from the nearer limit of the shape.
        simplex = start + np.array([[0, 0], [-0.05, 0], [0, shape_step]])
        options = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": 1e-10, "maxiter": 2000}
        best = minimize(self._deviance, start, (level,), "Nelder-Mead", bounds=[(-50, 50), _SHAPES], options=options)
        self._solved[level] = best.x
        return -float(best.fun)


def return_level(maxima: Floats, blocks: float, confidence: float = 0.95) -> ReturnLevelInterval:
    """Return the loss that is exceeded once in so many blocks, with its profile-likelihood interval (Coles 2001).

    Parameters
    ----------
    maxima : ndarray, shape (n,)
        Each block's worst loss, as for `fit_gev`.
    blocks : float
        The return period, in blocks. It must be above 1.
    confidence : float, default 0.95
        The confidence of the interval, above 0 and below 1.

    Returns
    -------
    ReturnLevelInterval
        The `level`, which is the fitted GEV's quantile at 1 - 1 / blocks, and its bounds `lower` and `upper`. All are
        in the units of the maxima.

    Notes
    -----
    The interval holds the levels whose profile log-likelihood is within half a χ²(1) quantile of the maximum. Where
    the data give no bound on one side, that bound is None and there is a warning.
    """
    from scipy.optimize import brentq

    require_above(blocks, 1, "the number of blocks")
    require_level(confidence, "the confidence")
    gev = fit_gev(maxima)
    z = (maxima - gev.location) / gev.scale
    profile = _LevelProfile(z, depth=-math.log(-math.log1p(-1 / blocks)), fitted_shape=gev.shape)
    peak = gev.log_likelihood + len(z) * math.log(gev.scale)
    least_likelihood = peak - float(chdtri(1, 1 - confidence)) / 2

    def margin(level: float) -> float:
        return profile.at(level) - least_likelihood

    def bound(direction: int, growth: float, side: str) -> float | None:
        """Step out from the fitted level until the profile is too low, and then find where it crossed."""
        inside = profile.fitted_level
        step = 0.05 * max(abs(inside), 1.0)
        for _ in range(_MOST_BRACKET_STEPS):
            outside = inside + direction * step
            if margin(outside) < 0:
                return gev.location + gev.scale * float(brentq(margin, inside, outside, xtol=1e-9))
            inside = outside
            step *= growth
        warn(f"the data do not bound the {blocks:g}-block return level from {side}")
        return None

    with np.errstate(all="ignore"):
        lower = bound(-1, growth=1.0, side="below")
        upper = bound(1, growth=1.4, side="above")  # In a heavy tail it can be very far out.
    return ReturnLevelInterval(gev.location + gev.scale * profile.fitted_level, lower, upper)
