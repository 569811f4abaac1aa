"""A portfolio's entropic value at risk over a horizon."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Floats
from ..core.errors import require_observations
from ..losses.entropic import Entropic, normal_evar, scenario_evar
from ..losses.rules import Rules
from ..methods import normal
from ..methods.catalogue import METHODS
from ..portfolio.portfolio import Portfolio
from .model import Model, finite


def portfolio_evar(
    portfolio: Portfolio,
    rules: Rules,
    levels: Sequence[float],
    probabilities: Floats | None = None,
    as_normal: bool = False,
    ddof: int = 1,
) -> list[Entropic]:
    """Return the EVaR at each level. The horizon applies as it does to historical scenarios.

    The bound is that of the scenarios, which are equally likely unless `probabilities` has one for each. With
    `as_normal` it is that of a normal fitted to them, with the divisor n - `ddof`. Its minimiser is that of the
    scenarios as they are priced, before the horizon scales their P&L.
    """
    method = METHODS["normal" if as_normal else "hist"]
    model, portfolio = Model(method, rules=rules).on_held(portfolio)
    historical = Model(METHODS["hist"], rules=model.rules)
    pnl = historical.sample(portfolio).pnl
    require_observations(len(pnl), 2 if probabilities is None else 1, "EVaR")
    mean_loss = -float(np.average(pnl, weights=probabilities))
    if as_normal:
        bounds = [normal_evar(normal.fit(pnl, ddof=ddof), level) for level in levels]
    else:
        bounds = [scenario_evar(-pnl, level, probabilities) for level in levels]

    rules_to_apply = model.rules
    if historical.prices_stretched_moves(portfolio):  # The scenarios cover the horizon already.
        rules_to_apply = Rules(relative=model.rules.relative)
    spread_factor, mean_factor = rules_to_apply.factors(drifts=as_normal)
    over_horizon = []
    for bound in bounds:
        value = spread_factor * (bound.value - mean_loss) + mean_factor * mean_loss
        over_horizon.append(Entropic(finite(value, "EVaR"), bound.minimiser))
    return over_horizon
