"""VaR and ES with no history: from a distribution's parameters, or from a covariance matrix."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assembly.model_choice import read_rules
from ..engine.core.errors import BadInput
from ..engine.core.estimates import Estimates
from ..engine.losses.forecast import Forecast
from ..engine.losses.rules import Rules
from ..engine.matrices import roots
from ..engine.measurement.given_distribution import loss_on_amount, side_held
from ..engine.measurement.model import finite
from ..inputs.arguments.lone_amount import lone_amount
from ..inputs.arguments.matrix import matrix_amounts
from ..inputs.arguments.parameters import PARAMETERS, read_distribution
from ..inputs.base.units import UNITS
from ..inputs.holdings.argument import read_position
from ..inputs.options.parsing import RULES
from ..inputs.options.values import argument, choice, read_horizon, read_levels
from .calls import keeps_warnings, read_keywords
from .matrices import valid_matrix
from .measures import MEASURES, Measure, read_measure
from .shared_results import Figures

PARAMETER_OPTIONS = ("units", "money", *RULES)
DELTA_NORMAL_OPTIONS = ("amount", "holdings", "strict", "headers", "fill", "alias", "skip")


def _figures(losses: Sequence[Forecast], names: Sequence[str], level: Any, measure: Measure) -> Figures:
    levels = read_levels(level)
    measure = read_measure(measure, "measure")
    rows = []
    for confidence in levels:
        rows.append([finite(getattr(loss, measure)(confidence), MEASURES[measure]) for loss in losses])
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
    held = read_position(position, read, lambda name: False)  # With no data, no name is an asset's.
    rules = read_rules(read, read_horizon(horizon))
    amount = lone_amount(held)
    if rules.scaling == "overlap":
        raise BadInput("scaling=overlap needs data, not parameters")
    unit = UNITS[read.get("units", "decimal")]
    name = argument(dist, "dist", choice(*PARAMETERS))
    if name is None:
        raise BadInput("dist is required, and is empty")
    if isinstance(parameters, Estimates):
        parameters = parameters.table()
    unit_loss, side = read_distribution(name, parameters, side_held(amount))
    loss = loss_on_amount(unit_loss, side, amount, unit, rules, exact=read.get("money") == "exact")
    return _figures([loss], [name], level, measure)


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
    read = read_keywords(options, DELTA_NORMAL_OPTIONS)
    rules = Rules(read_horizon(horizon))
    matrix = valid_matrix(covariance, "covariance")
    amounts = matrix_amounts(matrix, position, read)
    losses = [rules.apply(roots.delta_normal(matrix.values, row)) for row in amounts]
    each_asset_alone = len(amounts) == len(matrix.names)
    names = matrix.names if each_asset_alone else ["Portfolio"]
    return _figures(losses, names, level, measure)
