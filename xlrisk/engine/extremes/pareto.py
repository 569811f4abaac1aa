"""The generalised Pareto distribution of losses beyond a threshold."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, highest, lowest
from ..core.cache import cached
from ..core.errors import BadInput, NoAnswer
from ..core.estimates import covariance_from
from ..core.messages import LARGE
from ..core.notes import warn
from ..core.optimise import hessian_from_gradient
from ..core.preconditions import require_level, require_series, require_spread
from ..losses.empirical import snap
from ..losses.forecast import Forecast
from .shape import IRREGULAR_SHAPE, depth_of, log_intensity, require_tail_mean, stretch

LEAST_EXCEEDANCES = 10
_DEFAULT_SHARE = 0.1
# Relative differences below these are rounding error: between a VaR and the threshold, and among the excesses.
_THRESHOLD_ROUNDING = 1e-12
_EXCESS_ROUNDING = 1e-9
# Values of ln(1 + shape * largest excess / scale): from just inside the end of the support to a very heavy tail.
# They are closest where most tails lie, which spares the search a step.
_GRID = [-12.0, -9.0, -7.0, -5.5, *np.arange(-4.25, -1, 0.5).tolist(), *np.arange(-0.875, 1.5, 0.25).tolist()]
_GRID += [*np.arange(1.75, 5, 0.5).tolist(), 5.5, 7.0, 9.0, 12.0, 16.0, 22.0, 30.0]
# A tail that ends abruptly may have its peak much nearer to that end, and very shallow.
_ABRUPT_GRID = np.arange(-24, -0.5, 0.125).tolist()
_THETAS = np.expm1(_GRID)
_ABRUPT_THETAS = np.expm1(_ABRUPT_GRID)
# A grid of more values than this is taken a row at a time, which bounds the memory.
_MOST_VALUES_AT_ONCE = 300_000
# Below this theta the closed forms of the profile are near 0/0, and so many terms of their series are used.
_SERIES_BELOW = 1e-3
_SERIES_TERMS = 7
_MOST_STEPS = 100
_MOST_LOG_STEP = 50.0  # So that a step on a flat profile does not overflow.
_LAST_STEP = 3e-5  # The search ends with a step as short as this, since the next would be its square.


class _Peak(NamedTuple):
    """A maximum of the profile, for excesses whose largest is 1. Peaks compare by their height."""

    mean_log_likelihood: float
    scale: float
    shape: float


_UNIFORM = _Peak(0.0, 1.0, -1.0)  # The best fit at the shape's limit of -1.


@dataclass(frozen=True)
class TailModel(Forecast):
    """A model of the far losses alone. `sample_mean` serves relative risk, and plays no part in the horizon."""

    scale: float
    shape: float
    sample_mean: float | None

    def __post_init__(self) -> None:
        require_spread(self.scale, "the scale")

    @property
    def mean(self) -> float:
        if self.sample_mean is None:
            raise BadInput("relative=true needs a mean, which the parameters of a tail do not give")
        return self.sample_mean

    @property
    def drift(self) -> float:
        return 0.0

    @property
    def tail_shape(self) -> float:
        return self.shape

    @property
    def light_tailed(self) -> bool:
        return self.shape <= 0


def warn_if_below(loss: float, threshold: float, level: float) -> float:
    """Return the VaR as it is, with a warning if it lies below the threshold."""
    if loss < threshold - _THRESHOLD_ROUNDING * abs(threshold):
        warn(f"the {100 * level:g}% VaR lies below the threshold of {threshold:.6g}, where the tail was not fitted")
    return loss


@dataclass(frozen=True)
class ParetoTail(TailModel):
    """Losses beyond `threshold`, which a share `tail_share` of periods exceed."""

    threshold: float
    tail_share: float

    def var(self, level: float) -> float:
        require_level(level)
        excess = self.scale * stretch(self.shape, math.log(self.tail_share / (1 - level)))
        return warn_if_below(self.threshold + excess, self.threshold, level)

    def es(self, level: float) -> float:
        require_level(level)
        require_tail_mean(self.shape)
        return (self.var(level) + self.scale - self.shape * self.threshold) / (1 - self.shape)

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        """Return random losses, given that they exceed the threshold."""
        depth = rng.standard_exponential(count)
        if not self.shape:
            return self.threshold + self.scale * depth
        return self.threshold + self.scale * (np.expm1(self.shape * depth) / self.shape)


@dataclass(frozen=True)
class ParetoFit:
    """The fitted distribution of the excesses over a threshold. The scale is in their units."""

    scale: float
    shape: float
    log_likelihood: float


def _threshold(losses: Floats, threshold: float | None, share: float | None, exceedances: int | None) -> float:
    if (threshold is not None) + (share is not None) + (exceedances is not None) > 1:
        raise BadInput("give only one of threshold, share and exceedances")
    if threshold is not None:
        return threshold
    count = exceedances
    if count is None:
        count = math.floor(snap(len(losses) * (share or _DEFAULT_SHARE)))
    if count >= len(losses):
        raise NoAnswer(f"{count} exceedances need at least {count + 1} observations; got {len(losses)}")
    ordered = np.array(losses, float)
    ordered.partition(-count - 1)
    return float(ordered.item(-count - 1))


def choose_threshold(
    losses: Floats, threshold: float | None = None, share: float | None = None, exceedances: int | None = None
) -> float:
    """Return the given threshold, or the largest loss that is not among the worst `share` (10%) or `exceedances`."""
    require_series(losses)
    return _threshold(losses, threshold, share, exceedances)


def tail_of(
    losses: Floats, threshold: float | None = None, share: float | None = None, exceedances: int | None = None
) -> tuple[float, Floats]:
    """Return a threshold, and the amounts by which losses exceed it. Give at most one way to choose it.

    Parameters
    ----------
    losses : ndarray, shape (periods,)
        Finite losses, with a loss positive.
    threshold : float, optional
        The threshold itself, in the units of the losses.
    share : float, optional
        The threshold is the largest loss outside this worst share of them, which is above 0. The default is 0.1.
    exceedances : int, optional
        The threshold is the largest loss outside this many of the worst.

    Returns
    -------
    threshold : float
        The threshold.
    excesses : ndarray, shape (n,)
        Each loss that is strictly above it, less the threshold, in their order. Ties with it make these fewer.

    Notes
    -----
    Fewer than 10 excesses raise `NoAnswer`. There is a warning if over half of the losses exceed the threshold while
    some are gains, since its sign or unit is then likely to be wrong.
    """
    require_series(losses)
    threshold = _threshold(losses, threshold, share, exceedances)
    excesses = losses.compress(losses > threshold) - threshold
    if len(excesses) < LEAST_EXCEEDANCES:
        raise NoAnswer(
            f"a tail fit needs at least {LEAST_EXCEEDANCES} exceedances; {len(excesses)} of {len(losses)} losses "
            f"exceed the threshold of {threshold:.6g}, which is a loss in the data's units"
        )
    if 2 * len(excesses) > len(losses) and losses.min() < 0:
        warn(f"over half of the losses exceed the threshold of {threshold:.6g}; check its sign and units", effect=LARGE)
    return threshold, excesses


def excesses_over(losses: Floats, threshold: float) -> Floats:
    """Return the amounts by which losses exceed a given threshold, checked as in `tail_of`."""
    return tail_of(losses, threshold)[1]


def _vertex(places: list[float], heights: list[float]) -> float:
    """Return where the parabola through three points peaks. The middle one is the highest."""
    left, middle, right = places
    before, top, after = heights
    rise = (top - before) / (middle - left)
    fall = (top - after) / (right - middle)
    return (left + middle + (right - left) * rise / (rise + fall)) / 2


def _profile_peak(y: Floats, weights: Floats, low: float, theta: float, high: float) -> tuple[float, float]:
    """Return theta = shape / scale, and the scale, at the peak of the profile -ln(shape / theta) - shape.

    It is found by Newton's method from `theta`, kept inside the bracket from `low` to `high`.
    """
    for _ in range(_MOST_STEPS):
        # The scale is mean(ln(1 + theta y)) / theta. `first` and `second` are its derivatives.
        if abs(theta) < _SERIES_BELOW:
            series = np.polynomial.Polynomial([np.mean((-y) ** k * y) / (k + 1) for k in range(_SERIES_TERMS)])
            scale, first, second = (float(series.deriv(order)(theta)) for order in range(3))
        else:
            product = theta * y
            ratio = y / (1.0 + product)
            scale = float(np.log1p(product).dot(weights)) / theta
            first = (float(ratio.dot(weights)) - scale) / theta
            second = -(float(ratio.dot(ratio)) / len(y) + 2 * first) / theta
        slope = -first / scale - scale - theta * first
        curve = (first / scale) ** 2 - second / scale - 2 * first - theta * second
        if slope > 0:
            low = theta
        else:
            high = theta

        # The step is taken in ln(1 + theta), in which the profile is nearer a parabola.
        bend = curve * (1 + theta) + slope
        step = math.inf  # Unless the profile is concave, the bracket is halved.
        if bend < 0:
            step = (1 + theta) * math.expm1(min(-slope / bend, _MOST_LOG_STEP))
        if abs(step) < _LAST_STEP * (1 + theta):
            return theta + step, scale + step * (first + step * second / 2)
        theta += step
        if not low < theta < high:
            theta = (low + high) / 2
    raise NoAnswer("the GPD fit did not converge")


def _profile(y: Floats, weights: Floats, thetas: Floats) -> list[float]:
    """Return the height of the profile at each theta."""
    if len(y) * len(thetas) > _MOST_VALUES_AT_ONCE:
        shapes = np.array([np.log1p(theta * y).mean() for theta in thetas])
    else:
        shapes = np.log1p(thetas[:, None].dot(y[None])).dot(weights)
    profile: list[float] = (np.log(thetas / shapes) - shapes).tolist()
    return profile


def _best_peak(y: Floats, weights: Floats, grid: list[float], profile: list[float]) -> _Peak:
    """Return the highest of the peaks that show on a grid, or the uniform distribution if that is higher."""
    best = _UNIFORM
    for i in range(1, len(profile) - 1):
        if profile[i - 1] <= profile[i] > profile[i + 1]:
            start = math.expm1(_vertex(grid[i - 1 : i + 2], profile[i - 1 : i + 2]))
            theta, scale = _profile_peak(y, weights, math.expm1(grid[i - 1]), start, math.expm1(grid[i + 1]))
            shape = theta * scale
            if shape > -1:
                best = max(best, _Peak(-math.log(scale) - shape - 1, scale, shape))
    return best


@cached
def fit_pareto(excesses: Floats) -> ParetoFit:
    """Return the maximum-likelihood fit of the generalised Pareto distribution.

    Parameters
    ----------
    excesses : ndarray, shape (n,)
        The amounts by which losses exceed a threshold, in any unit, as `tail_of` gives them. That they are positive,
        and enough for a fit, is not checked here.

    Returns
    -------
    ParetoFit
        The `scale` β, in the units of the excesses, the `shape` ξ and the `log_likelihood`.

    Notes
    -----
    The distribution function is 1 - (1 + ξ y / β) ** (-1 / ξ), and ξ above 0 is a heavy tail. The maximum is over
    shapes of -1 or more, through the one-dimensional profile likelihood (Grimshaw 1993).

    A shape of -0.5 or less gives a warning. `NoAnswer` is raised if the excesses are all equal, or if so many are
    near 0 that the likelihood has no maximum.
    """
    require_series(excesses)
    count = len(excesses)
    largest = highest(excesses)
    if lowest(excesses) > largest * (1 - _EXCESS_ROUNDING):
        raise NoAnswer(f"the GPD cannot be fitted: all {count} exceedances are equal")
    y = excesses / largest
    weights = np.empty(count)  # A dot product is the quickest mean, and this is quicker than `full`.
    weights.fill(1 / count)

    profile = _profile(y, weights, _THETAS)
    if profile[-1] > profile[-2] and profile[-1] > max(profile[:-1]):
        raise NoAnswer("the GPD likelihood has no maximum: many exceedances are tied with the threshold")
    best = _best_peak(y, weights, _GRID, profile)
    if best.shape <= IRREGULAR_SHAPE:
        abrupt_profile = _profile(y, weights, _ABRUPT_THETAS)
        best = max(best, _best_peak(y, weights, _ABRUPT_GRID, abrupt_profile))

    mean_log_likelihood, scale, shape = best
    if shape <= IRREGULAR_SHAPE:
        warn(f"the fitted shape is {shape:.2f}: the tail ends abruptly, and VaR cannot go far past the worst loss seen")
    return ParetoFit(scale * largest, shape, count * (mean_log_likelihood - math.log(largest)))


def pareto_covariance(excesses: Floats, found: ParetoFit) -> Floats:
    """Return the covariance of a fit's scale and shape. It is NaN where the usual theory fails."""
    if found.shape <= IRREGULAR_SHAPE:
        return np.full((2, 2), np.nan)

    def likelihood(point: Floats) -> tuple[float, Floats]:
        value, slopes = log_intensity(excesses / found.scale, 0.0, *point)
        return value, slopes[1:].sum(axis=1)

    with np.errstate(all="ignore"):
        hessian = hessian_from_gradient(likelihood, np.array([0.0, found.shape]))
    return covariance_from(hessian, np.diag([found.scale, 1.0]))


def pareto_distribution(x: float, location: float, scale: float, shape: float, cumulative: bool) -> float:
    """Return the GPD's distribution function at x if `cumulative`, and otherwise its density."""
    require_spread(scale, "the scale")
    depth = float(depth_of(np.float64(shape), (x - location) / scale))
    if x < location:
        return 0.0
    if cumulative:
        return -math.expm1(-depth)
    if not math.isfinite(depth):  # Above the end of the support.
        return 0.0
    return math.exp(-(1 + shape) * depth) / scale


def pareto_quantile(probability: float, location: float, scale: float, shape: float) -> float:
    """Return the value that a GPD stays below with this probability."""
    require_spread(scale, "the scale")
    if probability != 0:
        require_level(probability, "the probability")
    return location + scale * stretch(shape, -math.log1p(-probability))
