"""Entropic value at risk."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..assembly.exposure import naming, read_exposures
from ..assembly.model_choice import read_rules
from ..engine.core.arrays import Floats
from ..engine.core.errors import BadInput
from ..engine.measurement.entropic_risk import portfolio_evar
from ..inputs.arguments.aligned import read_probabilities
from ..inputs.cells.grid import is_absent
from ..inputs.options.values import Reader, choice, read_horizon, read_levels
from .calls import keeps_warnings, read_keywords
from .measures import series_name
from .method_options import COMMON
from .shared_results import Figures

EVAR_OPTIONS = (*COMMON, "dist", "ddof")
EVAR_READERS: dict[str, Reader] = {"dist": choice("empirical", "normal")}


@dataclass(frozen=True, eq=False, repr=False)
class EntropicRisk(Figures):
    """EVaR for each level and series.

    For each of the `values`, `minimisers` has the z at which the one-period bound is least, or NaN if none is.
    """

    minimisers: Floats


@keeps_warnings
def evar(
    data: Any, level: Any = 0.99, position: Any = None, horizon: int = 1, probabilities: Any = None, **options: Any
) -> EntropicRisk:
    """Entropic value at risk (Ahmadi-Javid 2012): the least, over z > 0, of log(E[exp(z loss)] / (1 - level)) / z.

    Parameters
    ----------
    data, level, position, horizon : As for `value_at_risk`.
    probabilities : One for each scenario, summing to 1. With them, the data are scenario P&L.
    **options : `dist="normal"` gives the closed form for a fitted normal.

    Returns
    -------
    A coherent upper bound on both VaR and ES, for each level and series.
    """
    read = read_keywords(options, EVAR_OPTIONS, EVAR_READERS)
    levels = read_levels(level)
    rules = read_rules(read, read_horizon(horizon))
    weighted = not is_absent(probabilities)
    as_normal = read.get("dist") == "normal"
    clashes_with_weights = weighted and (as_normal or rules.scaling == "overlap")
    if rules.scaling in ("alpha_root", "simulate") or clashes_with_weights:
        raise BadInput(
            "EVAR takes no scaling=alpha_root or simulate, and with probabilities neither dist=normal nor "
            "scaling=overlap"
        )
    reading_options = {"kind": "pnl"} | read if weighted else read
    exposures = read_exposures(data, position, reading_options)
    columns = []
    for exposure in exposures:
        with naming(exposure.book.names[0], len(exposures) > 1):
            weights = read_probabilities(probabilities, exposure.history, read) if weighted else None
            columns.append(portfolio_evar(exposure.book, rules, levels, weights, as_normal, read.get("ddof", 1)))
    values = np.array([[bound.value for bound in column] for column in columns]).T
    minimisers = np.array([[bound.minimiser for bound in column] for column in columns], dtype=float).T
    return EntropicRisk("Level", tuple(levels), tuple(map(series_name, exposures)), values, minimisers)
