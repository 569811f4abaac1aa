"""The methods, as a reader of a report calls them."""

from ...engine.methods.catalogue import METHODS
from .formulas import equal, first_case
from .references import Ref

_SHORT_NAMES = {
    "normal": "Normal",
    "t": "Student t",
    "hist": "Historical simulation",
    "mc": "Monte Carlo",
    "cf": "Cornish-Fisher",
    "ewma": "EWMA (RiskMetrics)",
    "garch": "GARCH",
    "fhs": "Filtered historical",
    "gpd": "Generalised Pareto tail",
    "gev": "Block maxima (GEV)",
    "pot": "Peaks over threshold",
    "copula": "Copula",
    "dcc": "Dynamic correlations",
}


def name_of(method: str) -> str:
    """Return a method's short name, or its title if it has none."""
    return _SHORT_NAMES.get(method, METHODS[method].title)


def in_words(method: Ref) -> Ref:
    """Return the name of the method in a cell. One with a setting, such as garch:t, stays as it was typed."""
    return first_case([(equal(method, name), name_of(name)) for name in METHODS], otherwise=method)
