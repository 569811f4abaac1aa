"""VaR or ES for every period of a history, from one fit of the whole of it."""

import math
from typing import Literal

import numpy as np

from ..core.arrays import Floats
from ..losses.conditional import Conditional
from ..portfolio.portfolio import Portfolio
from .model import Model


def risk_path(portfolio: Portfolio, model: Model, measure: Literal["var", "es"], level: float) -> Floats:
    """Return each period's VaR or ES, from the mean and variance that were forecast for it.

    The method must have a volatility for each period. A period that lacks the lags for a forecast has NaN.
    """
    model, portfolio = model.on_held(portfolio)
    fitted = model.fit(portfolio)
    assert isinstance(fitted, Conditional)
    means, variances = (values[:-1] for values in fitted.path)
    if portfolio.log_unit is None:
        # Money is linear in the return, so one figure of the innovation serves every period.
        drift = 0 * means if model.rules.relative else -fitted.side * means
        _, _, size = portfolio.series()
        innovation_figure: float = getattr(fitted.innovation, measure)(level)
        return size * (drift + np.sqrt(variances) * innovation_figure)
    figures = np.full(len(means), np.nan)
    for row, (mean, variance) in enumerate(zip(means.tolist(), variances.tolist(), strict=True)):
        if not math.isnan(mean):
            loss = model.in_money(fitted.loss_at(mean, variance), portfolio)
            figures[row] = getattr(loss, measure)(level)
    return figures
