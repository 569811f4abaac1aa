"""The GEV and GPD distributions, and return levels."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..assembly.exposure import read_series
from ..engine.core.arrays import Floats
from ..engine.core.errors import BadInput
from ..engine.core.progress import checkpoint
from ..engine.core.results import Labelled, Rows, name_value
from ..engine.extremes import block_maxima, pareto
from ..engine.methods import gev
from ..inputs.cells.grid import grid
from ..inputs.cells.numbers import number
from ..inputs.options.parsing import READING, SAMPLE, subset
from ..inputs.options.values import Reader, argument, between, flag, positive
from .calls import keeps_warnings, read_keywords
from .method_options import side_of

STUDY_OPTIONS = (*READING, *SAMPLE, "side")
RETURN_LEVEL_OPTIONS = (*STUDY_OPTIONS, "block", "partial", "interval")


@dataclass(frozen=True, eq=False, repr=False)
class Curve(Labelled):
    """A function's `values` at some `points`, both in rows as those were given. `float(curve)` is a lone value."""

    point_name: str
    value_name: str
    points: Floats
    values: Floats

    def __float__(self) -> float:
        if self.values.size != 1:
            raise TypeError(f"there are {self.values.size} values; use values or to_frame()")
        return float(self.values[0, 0])

    def table(self) -> Rows:
        pairs = np.column_stack([self.points.ravel(), self.values.ravel()])
        return [[self.point_name, self.value_name], *pairs.tolist()]


def _curve(function: Callable[[float], float], given: Any, read: Reader, point_name: str, value_name: str) -> Curve:
    """Return the function at each of the points that are given, in their rows and columns."""
    cells = grid(given, point_name)
    if not cells.filled:
        raise BadInput(f"{point_name} is required, and is empty")
    points = []
    values = []
    for row in range(cells.filled):
        checkpoint()
        points.append([read(cell, point_name) for cell in cells.row(row)])
        values.append([function(point) for point in points[-1]])
    return Curve(point_name, value_name, np.array(points, dtype=float), np.array(values, dtype=float))


class _TailParameters(NamedTuple):
    location: float
    scale: float
    shape: float


def _read_parameters(location: Any, sigma: Any, xi: Any) -> _TailParameters:
    parameters = _TailParameters(
        argument(location, "location", number), argument(sigma, "sigma", positive), argument(xi, "xi", number)
    )
    if None in parameters:
        raise BadInput("location, sigma and xi are all required")
    return parameters


def _distribution(function: Callable[..., float], x: Any, parameters: _TailParameters, cumulative: Any) -> Curve:
    is_cumulative = argument(cumulative, "cumulative", flag, True)
    value_name = "probability" if is_cumulative else "density"
    return _curve(lambda point: function(point, *parameters, is_cumulative), x, number, "x", value_name)


def _quantile(function: Callable[..., float], probability: Any, parameters: _TailParameters) -> Curve:
    return _curve(lambda point: function(point, *parameters), probability, between(0, 1), "probability", "quantile")


@keeps_warnings
def gev_distribution(x: Any, location: float, sigma: float, xi: float, cumulative: bool = True) -> Curve:
    """The generalised extreme value distribution, exp(-(1 + xi z)^(-1/xi)) with z = (x - location) / sigma.

    Parameters
    ----------
    x : A value, or several.
    location, sigma, xi : The location, the scale and the shape. A shape above 0 is a heavy tail, and 0 is Gumbel's.
    cumulative : False gives the density.

    Returns
    -------
    The probability or the density at each value.
    """
    return _distribution(block_maxima.gev_distribution, x, _read_parameters(location, sigma, xi), cumulative)


@keeps_warnings
def gev_quantile(probability: Any, location: float, sigma: float, xi: float) -> Curve:
    """The quantile of the generalised extreme value distribution: the inverse of `gev_distribution`.

    Parameters
    ----------
    probability : One or several, strictly between 0 and 1.
    location, sigma, xi : As for `gev_distribution`.

    Returns
    -------
    The quantile at each probability.
    """
    return _quantile(block_maxima.gev_quantile, probability, _read_parameters(location, sigma, xi))


@keeps_warnings
def gpd_distribution(x: Any, location: float, sigma: float, xi: float, cumulative: bool = True) -> Curve:
    """The generalised Pareto distribution, 1 - (1 + xi z)^(-1/xi) with z = (x - location) / sigma.

    Parameters
    ----------
    x : A value, or several.
    location, sigma, xi : The threshold, the scale and the shape. A shape of 0 is the exponential.
    cumulative : False gives the density.

    Returns
    -------
    The probability or the density at each value.
    """
    return _distribution(pareto.pareto_distribution, x, _read_parameters(location, sigma, xi), cumulative)


@keeps_warnings
def gpd_quantile(probability: Any, location: float, sigma: float, xi: float) -> Curve:
    """The quantile of the generalised Pareto distribution: the inverse of `gpd_distribution`.

    Parameters
    ----------
    probability : One or several, strictly between 0 and 1.
    location, sigma, xi : As for `gpd_distribution`.

    Returns
    -------
    The quantile at each probability.
    """
    return _quantile(pareto.pareto_quantile, probability, _read_parameters(location, sigma, xi))


@dataclass(frozen=True, eq=False, repr=False)
class ReturnLevel(Labelled):
    """A return level and its bounds. A bound is None if the profile likelihood never falls far enough to give one."""

    loss: float
    lower: float | None
    upper: float | None

    def table(self) -> Rows:
        return name_value({"Return level": self.loss, "Lower": self.lower, "Upper": self.upper})


@keeps_warnings
def return_level(data: Any, blocks: float, **options: Any) -> ReturnLevel:
    """The loss that is exceeded once in so many blocks, from a GEV fit of block maxima (Coles 2001).

    Parameters
    ----------
    data : One series of prices, returns or P&L.
    blocks : The return period, in blocks. It must be above 1.
    **options : `block` is the periods in a block (21), and `interval` the coverage of the bounds (0.95).

    Returns
    -------
    The loss, with its profile-likelihood interval.
    """
    read = read_keywords(options, RETURN_LEVEL_OPTIONS)
    period = argument(blocks, "blocks", between(1, 1e9))
    if period is None:
        raise BadInput("blocks is required, and is empty")
    returns = read_series(data, read).changes[:, 0]
    sample = gev.maxima_of(returns, side_of(read), **subset(read, ("block", "partial")))
    estimate = block_maxima.return_level(sample, period, read.get("interval", 0.95))
    return ReturnLevel(estimate.level, estimate.lower, estimate.upper)
