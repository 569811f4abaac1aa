"""VaR and ES with no history: from a distribution's parameters, or from a covariance matrix."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assembly.model_choice import read_rules
from ..engine.core.errors import BadInput
from ..engine.core.estimates import Estimates
from ..engine.losses.forecast import Affine, ExactMoney, Forecast
from ..engine.matrices import roots
from ..engine.measurement.model import Rules, finite
from ..inputs.arguments.matrix import matrix_amounts
from ..inputs.arguments.parameters import PARAMETERS, read_distribution
from ..inputs.base.units import UNITS
from ..inputs.holdings.position import require_plain
from ..inputs.holdings.reader import read_position
from ..inputs.options.parsing import RULES
from ..inputs.options.values import argument, choice, read_horizon, read_levels
from .calls import keeps_warnings, read_keywords
from .matrices import valid_matrix
from .measures import MEASURES, Measure, read_measure
from .shared_results import Figures

PARAMETER_OPTIONS = ("units", "money", *RULES)
DELTA_NORMAL_OPTIONS = ("amount", "holdings", "strict")


def _figures(losses: Sequence[Forecast], names: Sequence[str], level: Any, measure: Measure) -> Figures:
    levels, measure = read_levels(level), read_measure(measure, "measure")
    rows = [[finite(getattr(loss, measure)(one), MEASURES[measure]) for loss in losses] for one in levels]
    return Figures("Level", tuple(levels), tuple(names), np.array(rows))


@keeps_warnings
def risk_from_parameters(
    dist: str,
    parameters: Any,
    level: Any = 0.99,
    position: Any = None,
    horizon: int = 1,
    measure: Measure = "var",
    **options: Any,
) -> Figures:
    """VaR or ES of a distribution whose parameters are given.

    Parameters
    ----------
    dist : "normal" or "t", which describe returns; or "gpd", "gev" or "pot", which describe losses.
    parameters : A dict such as {"location": 0, "scale": 0.01, "df": 4}, or the result of `fit`.
    level : One confidence level, or a list of them.
    position : One amount of money, negative if short. Default 1.
    horizon : Whole periods.
    measure : "var" or "es".
    **options : `units`, `money`, `relative` and `scaling`.

    Returns
    -------
    A positive loss for each level.
    """
    read = read_keywords(options, PARAMETER_OPTIONS)
    held, rules = read_position(position, read, lambda name: False), read_rules(read, read_horizon(horizon))
    require_plain(held)
    if held is not None and len(held.amounts) > 1:
        raise BadInput("position must be one amount, as the parameters describe one series")
    if rules.scaling == "overlap":
        raise BadInput("scaling=overlap needs data, not parameters")
    amount, unit = 1.0 if held is None else float(held.amounts[0]), UNITS[read.get("units", "decimal")]
    name = argument(dist, "dist", choice(*PARAMETERS))
    if name is None:
        raise BadInput("dist is required, and is empty")
    given = parameters.table() if isinstance(parameters, Estimates) else parameters
    loss, side = read_distribution(name, given, None if held is None or not amount else int(np.sign(amount)))
    loss = rules.apply(loss)
    if read.get("money") == "exact":
        loss = ExactMoney(loss, side, unit)
    return _figures([Affine(loss, 0.0, 1.0 if held is None else abs(amount) * unit)], [name], level, measure)


@keeps_warnings
def risk_from_covariance(
    covariance: Any, level: Any = 0.99, position: Any = None, horizon: int = 1, measure: Measure = "var", **options: Any
) -> Figures:
    """Delta-normal VaR or ES with a zero mean: a normal loss whose variance is horizon × w'Σw.

    Parameters
    ----------
    covariance : A covariance matrix of returns, with or without labels. One with a diagonal of ones is warned of.
    level, horizon : As for `value_at_risk`.
    position : Money in each asset, in order or by name. With none, or one amount, each asset is measured alone.
    measure : "var" or "es".
    **options : `amount`, `holdings` and `strict`, which say how the position is read.

    Returns
    -------
    Positive losses, with a row for each level.
    """
    read, rules = read_keywords(options, DELTA_NORMAL_OPTIONS), Rules(read_horizon(horizon))
    given = valid_matrix(covariance, "covariance")
    amounts = matrix_amounts(given, position, read)
    losses = [rules.apply(roots.delta_normal(given.values, row)) for row in amounts]
    return _figures(losses, given.names if len(amounts) == len(given.names) else ["Portfolio"], level, measure)
