"""How each method measures a portfolio whose horizon goes to the shocks, and never to the P&L.

A method of one series is given the P&L under each historical shock. A joint one is given the factors.
"""

import math
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from ..core import limits
from ..core.arrays import Floats
from ..core.notes import warn
from ..losses.rules import Rules
from ..portfolio.portfolio import Portfolio
from .repriced import FitToFactors
from .specification import Specification

AnyModel = TypeVar("AnyModel", bound=Specification)


def _warn_of_scaled_figure(rules: Rules) -> None:
    warn(
        f"scaling={rules.scaling} applies the horizon to the P&L, so an option can seem to lose more than it is worth; "
        "leave it out, or use scaling=overlap, to apply it to the shocks"
    )


def _warn_of_infinite_es(model: Specification) -> None:
    marginals = model.settings.get("marginals", ())
    if marginals == "t" or (isinstance(marginals, tuple) and "t" in marginals):
        warn("under a t marginal a price has no mean, so a book that loses as one rises has an infinite ES")
    if model.method.joint and model.settings.get("dist") == "t":
        warn("under t innovations a price has no mean, so a book that loses as one rises has an infinite ES")


def _model_of_factors(model: AnyModel, book: Portfolio) -> AnyModel:
    method = model.method
    rules = model.rules
    work = book.pricer.work
    has_own_paths = not method.joint  # The rest simulate one period.
    assert method.fit_jointly is not None

    def draws(rules: Rules, factors: int, portfolios: int, **settings: Any) -> int:
        """Prices count here too, so that a rolling run is refused before it starts."""
        simulated = method.draws(rules, factors, 1, **settings) if method.draws else 0
        scenarios = settings.get("paths", 0) if method.joint or simulated else 0
        return max(simulated, math.ceil(work * scenarios * limits.SIMULATED_VALUES / limits.PRICES))

    if method.joint or rules.own_periods > 1:
        book.pricer.check_work(model.settings.get("paths", 0))
    if rules.scales and rules.scaling == "sqrt":
        _warn_of_scaled_figure(rules)
    elif rules.scales and not has_own_paths:
        book.stretched(rules.horizon)  # For its warning.
    _warn_of_infinite_es(model)
    fit = FitToFactors(method.fit_jointly, has_own_paths)
    return replace(model, method=replace(method, joint=True, fit_jointly=fit, draws=draws))


def _model_of_pnl(model: AnyModel, book: Portfolio) -> AnyModel:
    rules = model.rules
    if book.pricer.has_options and not model.method.reprices:
        warn(
            f"{model.method.name} is fitted to the P&L of a book with options, whose shape it cannot follow; "
            "use hist, fhs or copula"
        )
    if not rules.scales:
        return model
    if rules.scaling != "model":
        _warn_of_scaled_figure(rules)
        return model
    over_horizon = {name: rules.horizon * model.settings[name] for name in model.given("per_period")}
    return replace(model.with_settings(**over_horizon), rules=replace(rules, horizon=1))


def adapt_model_to_shocks(model: AnyModel, book: Portfolio) -> AnyModel:
    """Return the model of the factors if it is joint, or else that of the P&L under `historical_shocks`."""
    if isinstance(model.method.fit_jointly, FitToFactors):
        return model
    with_defaults = model.with_defaults_of(book.conventions)
    if with_defaults.joint:
        return _model_of_factors(with_defaults, book)
    return _model_of_pnl(model, book)


def historical_shocks(book: Portfolio, rules: Rules) -> Portfolio:
    """Return the shocks over the horizon, one for each row, so that a window of one is a window of the other."""
    if rules.overlaps:
        return book.in_circular_runs(rules.horizon)
    return book.over(rules)


def portfolio_of_gains(gains: Floats, amounts: Floats, rules: Rules) -> Portfolio:
    """Return a linear portfolio of columns of gains under `historical_shocks`. It is measured in money."""
    names = ("Portfolio",) * len(amounts)
    return Portfolio(gains, amounts, names, measured_in=1.0, rows_are_runs=rules.overlaps)


def with_stretched_shocks(model: AnyModel, book: Portfolio) -> tuple[AnyModel, Portfolio]:
    """Return a model and a portfolio that need no more thought of where the horizon goes."""
    adapted = adapt_model_to_shocks(model, book)
    if adapted.method.joint:
        return adapted, book
    pnl = historical_shocks(book, model.rules).pnl
    return adapted, portfolio_of_gains(pnl[:, None], np.ones(1), model.rules)
