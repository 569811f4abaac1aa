"""The points of the charts by which a model of the tail is judged."""

from typing import Any, Literal

from ..assembly.exposure import read_portfolio, read_series
from ..engine.analytics import plots
from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput
from ..engine.methods.catalogue import METHODS
from ..inputs.options.option_table import OPTIONS
from ..inputs.options.parsing import HOLDING, READING, SAMPLE
from ..inputs.options.values import argument, choice
from .calls import keeps_warnings, read_keywords
from .extremes import STUDY_OPTIONS
from .method_options import side_of
from .shared_results import Points

CHART_OPTIONS = (*STUDY_OPTIONS, "points")
QQ_OPTIONS = (*CHART_OPTIONS, "df", *METHODS["gpd"].settings, *METHODS["gev"].settings)
DENSITY_OPTIONS = (*READING, *SAMPLE, *HOLDING)


def _losses(data: Any, options: Settings) -> Floats:
    returns = read_series(data, options).changes[:, 0]
    return plots.losses_of(returns, side_of(options))


@keeps_warnings
def mean_excess(data: Any, **options: Any) -> Points:
    """The mean loss in excess of each threshold. It is a straight line where a GPD holds.

    Parameters
    ----------
    data : One series of prices, returns or P&L.
    **options : `points` is the most thresholds (50), and `side="short"` studies the gains.

    Returns
    -------
    Threshold, Mean excess, its 95% bounds Lower and Upper, and Exceedances.
    """
    read = read_keywords(options, CHART_OPTIONS)
    rows = list(plots.mean_excess(_losses(data, read), read.get("points", 50)))
    return Points.of(("Threshold", "Mean excess", "Lower", "Upper", "Exceedances"), rows)


@keeps_warnings
def gpd_stability(data: Any, **options: Any) -> Points:
    """The GPD's shape at each threshold. It is level where a GPD holds.

    Parameters
    ----------
    data, **options : As for `mean_excess`, with 30 points.

    Returns
    -------
    Threshold, xi, its 95% bounds Lower and Upper (NaN if it has none), Modified scale and Exceedances.
    """
    read = read_keywords(options, CHART_OPTIONS)
    rows = plots.stability(_losses(data, read), read.get("points", 30))
    return Points.of(("Threshold", "xi", "Lower", "Upper", "Modified scale", "Exceedances"), rows)


@keeps_warnings
def qq_points(data: Any, dist: Literal["normal", "t", "gpd", "gev"] = "normal", **options: Any) -> Points:
    """A fitted model's quantiles at i / (n + 1), beside the sample's.

    Parameters
    ----------
    data : One series of prices, returns or P&L.
    dist : "normal" and "t" are of returns, "gpd" of the losses beyond the threshold, and "gev" of block maxima.
    **options : The model's settings. `points` thins the middle and keeps the tails.

    Returns
    -------
    Model and Sample, which lie on the diagonal where the model holds.
    """
    read = read_keywords(options, QQ_OPTIONS)
    name = argument(dist, "dist", choice("normal", "t", "gpd", "gev"), "normal")
    settings = {key: value for key, value in read.items() if key not in CHART_OPTIONS}
    unused = settings.keys() - set(METHODS[name].settings)
    if unused:
        raise BadInput(f"the option {unused.pop()} does not apply to {name}")
    returns = read_series(data, read).changes[:, 0]
    quantiles = plots.qq_points(returns, side_of(read), name, read.get("points"), **settings)
    return Points(("Model", "Sample"), quantiles)


@keeps_warnings
def density_points(data: Any, position: Any = None, points: int = 50, **options: Any) -> Points:
    """The density of one period's P&L.

    Parameters
    ----------
    data, position : As for `risk`.
    points : The number of bins.
    **options : `window`, and those that say how the data and the position are read.

    Returns
    -------
    P&L at the centre of each bin, Histogram, Kernel (by Silverman's rule), and the fitted Normal and t.
    """
    read = read_keywords(options, DENSITY_OPTIONS)
    bins = argument(points, "points", OPTIONS["points"].read, 50)
    exposure = read_portfolio(data, position, read)
    values = plots.density_points(exposure.book.pnl, bins)
    return Points(("P&L", "Histogram", "Kernel", "Normal", "t"), values)
