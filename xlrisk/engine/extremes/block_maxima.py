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
from .shape import depth_of, require_tail_mean, stretch

LEAST_BLOCKS = 10
_SHAPES = (-0.99, 5.0)
_LOWER, _UPPER = (-math.inf, -12.0, _SHAPES[0]), (math.inf, math.inf, _SHAPES[1])
_STARTS = (0.1, 0.0, 0.6, -0.3)  # The shapes from which to search, until one search ends on a maximum.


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
        """The integral of VaR is an incomplete gamma function. Its series, arranged so, is exact through shape 0."""
        require_level(level)
        require_tail_mean(self.shape)
        reach, quantile = -math.log(level), (self.var(level) - self.location) / self.scale
        terms = ((-reach) ** k / math.factorial(k) * (k * quantile + 1) / (k - self.shape) for k in range(1, 60))
        return self.location - self.scale * math.fsum(terms) / (1 - level)

    def resample(self, returns: Floats, rng: np.random.Generator) -> Floats:
        """A fit to block maxima needs whole blocks, as shuffled days would spread the clusters among them."""
        if self.threshold > -math.inf:
            return super().resample(returns, rng)
        blocks = returns[: len(returns) - len(returns) % int(self.block)].reshape(-1, int(self.block))
        return np.append(rng.choice(blocks, len(blocks)), returns[blocks.size :])


@dataclass(frozen=True)
class GevFit:
    location: float
    scale: float
    shape: float
    log_likelihood: float

    def quantile(self, probability: float) -> float:
        return gev_quantile(probability, self.location, self.scale, self.shape)


def gev_quantile(probability: float, location: float, scale: float, shape: float) -> float:
    require_spread(scale, "the scale")
    require_level(probability, "the probability")
    return location + scale * stretch(shape, -math.log(-math.log(probability)))


def gev_distribution(x: float, location: float, scale: float, shape: float, cumulative: bool) -> float:
    require_spread(scale, "the scale")
    depth = float(depth_of(np.float64(shape), (x - location) / scale))
    if depth < -700 or depth == math.inf:
        return float(cumulative and depth > 0)
    beyond = math.exp(-depth)
    return math.exp(-beyond) if cumulative else math.exp(-(1 + shape) * depth - beyond) / scale


def block_maxima(losses: Floats, block: int, keep_partial: bool) -> Floats:
    """Blocks count from the first observation."""
    require_series(losses)
    require_count(block, 1, "block")
    count = -(-len(losses) // block) if keep_partial else len(losses) // block
    if count < LEAST_BLOCKS:
        raise NoAnswer(
            f"a GEV fit needs at least {LEAST_BLOCKS} blocks; {len(losses)} observations make {count} of {block}"
        )
    return np.maximum.reduceat(losses[: count * block], np.arange(count) * block)


def _expand(maxima: Floats, location: Any, log_scale: Any, shape: Any) -> Expansions:
    """The log-likelihood with its gradient and Hessian: of one sample, or of each column with its own parameters.

    It is minus infinity where a maximum lies outside the support.
    """
    scale = np.exp(log_scale)
    z = (maxima - location) / scale
    product, depth = shape * z, depth_of(shape, z)
    inverse, beyond, near_zero = 1 / (1 + product), np.exp(-depth), np.abs(product) < 1e-3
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
    by_depth, totals, depths = beyond - (1 + shape), first.sum(axis=1), depth.sum(axis=0)
    gradient = (by_depth * first).sum(axis=1)
    gradient[1] -= len(maxima)
    gradient[2] -= depths
    hessian = (by_depth * second - beyond * first * first[:, None]).sum(axis=2)
    hessian[2] -= totals
    hessian[:, 2] -= totals
    value = -len(maxima) * log_scale - (1 + shape) * depths - beyond.sum(axis=0)
    return np.where(np.isfinite(value + hessian.sum(axis=(0, 1))), value, -np.inf), gradient, hessian


@cached
def fit_gev(maxima: Floats) -> GevFit:
    z, mean, spread = standardise(maxima, LEAST_BLOCKS, "a GEV fit")
    low, middle, high = np.quantile(z, [0.25, 0.5, 0.75]).tolist()
    bulk = (high - low) / 1.573 or 1.0  # The Gumbel's quartiles are 1.573 scales apart.
    z = (z - middle) / bulk

    def expand(point: list[float]) -> Expansion:
        with np.errstate(all="ignore"):
            value, gradient, hessian = _expand(z, *point)
        return float(value), gradient.tolist(), hessian.tolist()

    for shape in _STARTS:
        # Wide enough to hold every maximum inside the support.
        scale = max(1.0, -1.5 * shape * (z.min() if shape > 0 else z.max()), abs(z).max() / 30 if shape == 0 else 0)
        best = maximise(expand, [-0.3 * (shape >= 0), math.log(scale), shape], _LOWER, _UPPER)
        location, log_scale, found = best.point
        if best.converged and _SHAPES[0] < found < _SHAPES[1] and log_scale > _LOWER[1]:
            if found <= -0.5:
                warn(f"the fitted shape is {found:.2f}: the maxima end abruptly, and the fit is unreliable")
            unit = spread * bulk
            value = best.value - len(z) * math.log(unit)
            return GevFit(mean + spread * middle + unit * location, unit * math.exp(log_scale), found, value)
    raise NoAnswer(f"the GEV likelihood of these {len(z)} block maxima has no maximum; use more data or shorter blocks")


def fit_gev_rows(maxima: Floats) -> tuple[Floats, Floats, Floats]:
    """The location, scale and shape that `fit_gev` finds for each row; or NaN, unless its first search serves."""
    z, mean, spread = standardise_rows(maxima)
    low, middle, high = np.quantile(z, [0.25, 0.5, 0.75], axis=1)
    bulk = (high - low) / 1.573
    z = np.ascontiguousarray((z.T - middle) / bulk)
    log_scale = np.log(np.maximum(1.0, -1.5 * _STARTS[0] * z.min(axis=0)))

    def expand(rows: Integers, points: Floats) -> Expansions:
        return _expand(z[:, rows], *points)

    start = np.array(np.broadcast_arrays(-0.3, log_scale, _STARTS[0]))
    location, log_scale, shape = maximise_rows(expand, start, _LOWER, _UPPER)[0]
    unit = spread * bulk
    return mean + spread * middle + unit * location, unit * np.exp(log_scale), shape


def gev_covariance(maxima: Floats, found: GevFit) -> Floats:
    """Of (location, scale, shape). It is NaN for a shape of -0.5 or less, where the usual theory fails."""
    if found.shape <= -0.5:
        return np.full((3, 3), np.nan)
    with np.errstate(all="ignore"):
        hessian = _expand((maxima - found.location) / found.scale, 0.0, 0.0, found.shape)[2]
    return covariance_from(hessian, np.diag([found.scale, found.scale, 1.0]))


@dataclass(frozen=True)
class ReturnLevelInterval:
    """A bound is None where the profile likelihood never falls far enough to give one."""

    level: float
    lower: float | None
    upper: float | None


def return_level(maxima: Floats, blocks: float, confidence: float = 0.95) -> ReturnLevelInterval:
    """The loss exceeded once in `blocks` blocks, with its profile-likelihood interval (Coles 2001)."""
    from scipy.optimize import brentq, minimize

    require_above(blocks, 1, "the number of blocks")
    require_level(confidence, "the confidence")
    found = fit_gev(maxima)
    z = (maxima - found.location) / found.scale
    depth = -math.log(-math.log1p(-1 / blocks))
    centre = stretch(found.shape, depth)
    cut = found.log_likelihood + len(z) * math.log(found.scale) - float(chdtri(1, 1 - confidence)) / 2
    solved = {centre: np.array([0.0, found.shape])}

    def deviance(point: Floats, level: float) -> float:
        """Far out, the scale follows from the level and the location is searched; near the location, the reverse."""
        free, shape = point
        reach = stretch(shape, depth)
        location, scale = (
            (free, (level - free) / reach) if depth > 1 else (level - math.exp(free) * reach, math.exp(free))
        )
        depths = depth_of(shape, (z - location) / scale)
        if scale <= 0 or not np.isfinite(depths).all():
            return 1e100
        return min(float(np.sum(math.log(scale) + (1 + shape) * depths + np.exp(-depths))), 1e100)

    def height(level: float) -> float:
        start = solved[min(solved, key=lambda other: abs(other - level))]
        if deviance(start, level) >= 1e100:
            start = np.array([min(start[0], level - 1) if depth > 1 else start[0], 0.0])
        simplex = start + np.array([[0, 0], [-0.05, 0], [0, 0.03 if start[1] < 1 else -0.03]])
        options = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": 1e-10, "maxiter": 2000}
        best = minimize(deviance, start, (level,), "Nelder-Mead", bounds=[(-50, 50), _SHAPES], options=options)
        solved[level] = best.x
        return -float(best.fun) - cut

    def bound(direction: int) -> float | None:
        inside, step = centre, 0.05 * max(abs(centre), 1.0)
        for _ in range(40):
            outside = inside + direction * step
            if height(outside) < 0:
                return found.location + found.scale * float(brentq(height, inside, outside, xtol=1e-9))
            inside, step = outside, step * (1.4 if direction > 0 else 1.0)
        warn(f"the data do not bound the {blocks:g}-block return level from {'above' if direction > 0 else 'below'}")
        return None

    with np.errstate(all="ignore"):
        return ReturnLevelInterval(found.location + found.scale * centre, bound(-1), bound(1))
