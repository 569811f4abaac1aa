"""Extreme value distributions, return levels and chart points."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..api import charts, extremes
from ..api.calls import ReadOptions, relayed
from ..api.method_options import with_main_setting
from ..engine.core.arrays import Settings
from ..engine.methods.catalogue import METHODS
from .layout import number_or_rows
from .registry import Rows, declare, first_required, section
from .risk import FORMULAS

SUBJECT = "Extreme values and charts"
worksheet = section(SUBJECT)
_POINTS = "The most points to return. Default 50."


def _each_cell(function: Callable[..., extremes.Curve], *arguments: Any) -> Any:
    return number_or_rows(relayed(function(*arguments)).values)


def _declare_distribution(
    name: str,
    title: str,
    location_help: str,
    distribution: Callable[..., extremes.Curve],
    quantile: Callable[..., extremes.Curve],
) -> None:
    """Declare NAME_DIST and NAME_INV."""
    helps: dict[str, Any] = {
        "x": "The value, or a range of values.",
        "probability": "A probability between 0 and 1, or a range of them.",
        "location": location_help,
        "sigma": "The scale, above 0.",
        "xi": "The shape. Above 0 is a heavy tail.",
        "cumulative": "TRUE (default) for the distribution function, FALSE for the density.",
    }
    declare(
        partial(_each_cell, distribution),
        f"{name}_DIST",
        SUBJECT,
        f"The {title} distribution function or density, in the manner of NORM.DIST.",
        first_required(["x", "location", "sigma", "xi", "cumulative"], 4),
        "3, 0, 1, 0.5, TRUE",
        **helps,
    )
    declare(
        partial(_each_cell, quantile),
        f"{name}_INV",
        SUBJECT,
        f"The quantile of the {title} distribution, in the manner of NORM.INV.",
        first_required(["probability", "location", "sigma", "xi"], 4),
        "0.95, 0, 1, 0.5",
        **helps,
    )


_declare_distribution(
    "GEV", "generalised extreme value", "The location.", extremes.gev_distribution, extremes.gev_quantile
)
_declare_distribution(
    "GPD",
    "generalised Pareto",
    "The threshold, where the distribution starts.",
    extremes.gpd_distribution,
    extremes.gpd_quantile,
)


@worksheet(
    "Stocks, 12",
    required=2,
    options=extremes.RETURN_LEVEL_OPTIONS,
    blocks="How rare the loss is, in blocks: with monthly blocks, 12 gives the loss exceeded once a year.",
    block=FORMULAS["gev"].help,
)
def gev_return_level(data: Any, blocks: Any, block: Any, options: Settings) -> Rows:
    """The loss that is exceeded on average once in a given number of blocks, with a confidence interval.

    The interval is by profile likelihood, and covers 95% unless `interval` says otherwise.
    """
    read = ReadOptions(with_main_setting(METHODS["gev"], block, options))
    return relayed(extremes.return_level(data, blocks, options=read)).table()


@worksheet('Stocks, "points=5"', options=charts.CHART_OPTIONS)
def mean_excess(data: Any, options: Settings) -> Rows:
    """The mean loss in excess of each threshold, with 95% bounds. Chart it: a GPD fits where it is straight."""
    return relayed(charts.mean_excess(data, options=options)).table()


@worksheet('Stocks, "points=5"', options=charts.CHART_OPTIONS)
def gpd_stability(data: Any, options: Settings) -> Rows:
    """The GPD's shape at each threshold, with 95% bounds. Chart it: a GPD fits where it is flat."""
    return relayed(charts.gpd_stability(data, options=options)).table()


@worksheet(
    'Stocks, "t", "points=7"',
    options=charts.QQ_OPTIONS,
    dist="The model to compare with the data: normal (default), t, gpd or gev.",
)
def qq_points(data: Any, dist: Any, options: Settings) -> Rows:
    """A fitted model's quantiles beside the sample's. On a chart, they lie on the diagonal if the model fits.

    They are of returns for `normal` and `t`, of the losses beyond the threshold for `gpd`, and of block maxima for
    `gev`. With `points`, fewer are returned from the middle, and the tails are kept.
    """
    return relayed(charts.qq_points(data, dist, options=options)).table()


@worksheet("Prices, Holdings, 6", options=charts.DENSITY_OPTIONS, points=_POINTS)
def density_points(data: Any, position: Any, points: Any, options: Settings) -> Rows:
    """The density of the P&L: a histogram, a kernel estimate, and the fitted normal and t."""
    return relayed(charts.density_points(data, position, points, options=options)).table()
