"""The methods, as a reader of a report calls them."""

from ...engine.methods.catalogue import METHODS
from .formulas import choose, equal
from .workbook import Ref

_SHORT = {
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
    """One with no short name goes by its title."""
    return _SHORT.get(method, METHODS[method].title)


def in_words(method: Ref) -> Ref:
    """One with a setting, such as garch:t, stays as it was typed."""
    return choose(*(part for name in METHODS for part in (equal(method, name), name_of(name))), method)
