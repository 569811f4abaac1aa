"""Entropic value at risk."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..assembly.exposure import naming, read_exposures
from ..assembly.model_choice import read_rules
from ..engine.core.arrays import Floats
from ..engine.core.errors import BadInput, require_observations
from ..engine.losses.entropic import Entropic, normal_evar, scenario_evar
from ..engine.measurement.model import Model, Rules, finite
from ..engine.methods import normal
from ..engine.methods.catalogue import METHODS
from ..engine.portfolio.portfolio import Portfolio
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
    """`minimisers` has, for each of the `values`, the z at which the one-period bound is least, or NaN if none is."""

    minimisers: Floats


def _bounds(
    book: Portfolio, rules: Rules, levels: list[float], weights: Floats | None, closed: bool, ddof: int
) -> list[Entropic]:
    """Over the horizon, which applies as it does to historical scenarios."""
    ready, book = Model(METHODS["normal" if closed else "hist"], rules=rules).on_held(book)
    historical, rules = Model(METHODS["hist"], rules=ready.rules), ready.rules
    pnl = historical.sample(book).pnl
    require_observations(len(pnl), 2 if weights is None else 1, "EVaR")
    mean = -float(np.average(pnl, weights=weights))
    if closed:
        found = [normal_evar(normal.fit(pnl, ddof=ddof), level) for level in levels]
    else:
        found = [scenario_evar(-pnl, level, weights) for level in levels]
    left = Rules(relative=rules.relative) if historical.prices_stretched_moves(book) else rules
    root, growth = left.factors(drifts=closed)
    return [Entropic(finite(root * (one.value - mean) + growth * mean, "EVaR"), one.minimiser) for one in found]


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
    levels, rules = read_levels(level), read_rules(read, read_horizon(horizon))
    weighted, closed = not is_absent(probabilities), read.get("dist") == "normal"
    if rules.scaling in ("alpha_root", "simulate") or (weighted and (closed or rules.scaling == "overlap")):
        raise BadInput(
            "EVAR takes no scaling=alpha_root or simulate, and with probabilities neither dist=normal nor "
            "scaling=overlap"
        )
    exposures, columns = read_exposures(data, position, {"kind": "pnl"} | read if weighted else read), []
    for exposure in exposures:
        with naming(exposure.book.names[0], len(exposures) > 1):
            weights = read_probabilities(probabilities, exposure.history, read) if weighted else None
            columns.append(_bounds(exposure.book, rules, levels, weights, closed, read.get("ddof", 1)))
    values = np.array([[bound.value for bound in column] for column in columns]).T
    minimisers = np.array([[bound.minimiser for bound in column] for column in columns], dtype=float).T
    return EntropicRisk("Level", tuple(levels), tuple(map(series_name, exposures)), values, minimisers)
