"""How each method measures a book of trades. The horizon goes to the shocks, and never to the P&L.

A method of one series gets the book's P&L under each historical shock, as a plain book. A joint one gets the factors.
"""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core import limits
from ..core.arrays import Floats
from ..core.notes import warn
from ..losses.rules import Rules
from ..portfolio.portfolio import Portfolio
from ..portfolio.trade_book import Runs, TradeBook
from .repriced import FitToFactors

if TYPE_CHECKING:
    from .model import Model

__all__ = ["as_plain_book", "for_trades", "historical_shocks", "made_ready"]

# A t cannot be fitted to a short rate that is pinned, and gives a short call an infinite ES.
_JOINT_DEFAULTS = {"paths": 10_000, "marginals": "empirical", "filter_by": "asset"}


def _warn_of_scaled_figure(rules: Rules) -> None:
    warn(
        f"scaling={rules.scaling} applies the horizon to the P&L, so an option can seem to lose more than it is worth; "
        "leave it out, or use scaling=overlap, to apply it to the shocks"
    )


def _jointly(model: "Model", book: TradeBook) -> "Model":
    method, rules, work = model.method, model.rules, book.revaluation.work
    assert method.fit_jointly is not None
    own_paths = not method.joint  # The rest simulate one period.

    def draws(rules: Rules, factors: int, portfolios: int, **settings: Any) -> int:
        """Prices count here too, so that a rolling run is refused before it starts."""
        simulated = method.draws(rules, factors, 1, **settings) if method.draws else 0
        scenarios = settings.get("paths", 0) if method.joint or simulated else 0
        return max(simulated, math.ceil(work * scenarios * limits.SIMULATED_VALUES / limits.PRICES))

    if method.joint or rules.own_periods > 1:
        book.revaluation.check_work(model.settings.get("paths", 0))
    if rules.scales and rules.scaling == "sqrt":
        _warn_of_scaled_figure(rules)
    elif rules.scales and not own_paths:
        book.stretched(rules.horizon)  # For its warning.
    marginals = model.settings.get("marginals", ())
    if marginals == "t" or (isinstance(marginals, tuple) and "t" in marginals):
        warn("under a t marginal a price has no mean, so a book that loses as one rises has an infinite ES")
    if method.joint and model.settings.get("dist") == "t":
        warn("under t innovations a price has no mean, so a book that loses as one rises has an infinite ES")
    fit = FitToFactors(method.fit_jointly, own_paths)
    return replace(model, method=replace(method, joint=True, fit_jointly=fit, draws=draws))


def _on_pnl(model: "Model", book: TradeBook) -> "Model":
    rules = model.rules
    if book.revaluation.has_options and not model.method.reprices:
        warn(
            f"{model.method.name} is fitted to the P&L of a book with options, whose shape it cannot follow; "
            "use hist, fhs or copula"
        )
    if not rules.scales:
        return model
    if rules.scaling != "model":
        _warn_of_scaled_figure(rules)
        return model
    longer = {name: rules.horizon * model.settings[name] for name in model.given("per_period")}
    return replace(model.with_settings(**longer), rules=replace(rules, horizon=1))


def made_ready(model: "Model", book: TradeBook) -> "Model":
    """The model for the factors if it is joint, or else for the P&L in `historical_shocks`."""
    if isinstance(model.method.fit_jointly, FitToFactors):
        return model
    defaults = {name: value for name, value in _JOINT_DEFAULTS.items() if name in model.method.settings}
    joint = replace(model, settings=defaults | dict(model.settings))
    return _jointly(joint, book) if joint.joint else _on_pnl(model, book)


def historical_shocks(book: TradeBook, rules: Rules) -> TradeBook:
    """With a row for each row of the book, so that a window of one is a window of the other."""
    return book.in_circular_runs(rules.horizon) if rules.overlaps else book.over(rules)


def as_plain_book(gains: Floats, amounts: Floats, rules: Rules) -> Portfolio:
    """From columns of gains in `historical_shocks`. It is measured in money, whatever is held."""
    return (Runs if rules.overlaps else Portfolio)(gains, amounts, ("Portfolio",) * len(amounts), measured_in=1.0)


def for_trades(model: "Model", book: TradeBook) -> tuple["Model", Portfolio]:
    """A model and a book that the rest of the engine can take as it takes any."""
    ready = made_ready(model, book)
    if ready.method.joint:
        return ready, book
    return ready, as_plain_book(historical_shocks(book, model.rules).pnl[:, None], np.ones(1), model.rules)
