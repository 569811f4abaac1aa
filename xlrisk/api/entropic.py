"""Entropic value at risk."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..assembly.each_column import read_subjects
from ..assembly.exposure import Exposure
from ..assembly.model_choice import read_rules
from ..engine.core.arrays import Floats
from ..engine.core.errors import BadInput
from ..engine.losses.entropic import Entropic
from ..engine.measurement.entropic_risk import portfolio_evar
from ..inputs.arguments.aligned import read_probabilities
from ..inputs.cells.grid import is_absent
from ..inputs.options.values import Reader, choice, read_horizon, read_levels
from .calls import keeps_warnings, read_keywords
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
    subjects = read_subjects(data, position, reading_options)

    def bounds_of(exposure: Exposure) -> list[Entropic]:
        weights = read_probabilities(probabilities, exposure.history, read) if weighted else None
        return portfolio_evar(exposure.book, rules, levels, weights, as_normal, read.get("ddof", 1))

    no_bounds = [Entropic(np.nan, None)] * len(levels)
    columns = [bounds or no_bounds for bounds in subjects.measured(bounds_of)]
    values = np.array([[bound.value for bound in column] for column in columns]).T
    minimisers = np.array([[bound.minimiser for bound in column] for column in columns], dtype=float).T
    return EntropicRisk("Level", tuple(levels), subjects.names, values, minimisers)
