"""Where a book's risk comes from. Components are Euler's (Tasche 1999): amount times marginal risk."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats
from ..core.cache import uncached
from ..core.errors import NoAnswer
from ..core.limits import check_simulation
from ..core.notes import Notes
from ..core.progress import checkpoint
from ..losses.euler import paired_draws, scenario_weights
from ..measurement.model import Model
from ..measurement.shortcuts import line_figures
from ..methods import catalogue
from ..portfolio.portfolio import Lines, Portfolio

__all__ = [
    "METHODS",
    "Contribution",
    "Shares",
    "adding_up",
    "contributions",
    "marginal_risk",
    "scenario_weights",
    "slopes",
]

METHODS = tuple(catalogue.METHODS)
_FINE_STEP = 1e-4  # Of the portfolio's standard deviation.
_COARSE_STEP = 0.02  # Of the position.


@dataclass(frozen=True)
class Shares:
    """One measure for one row. `marginal` is per unit of amount, and None for a book or the total."""

    stand_alone: float
    marginal: float | None
    component: float
    incremental: float


@dataclass(frozen=True)
class Contribution:
    name: str
    book: str
    amount: float
    var: Shares
    es: Shares


def _figures(book: Portfolio, model: Model, amounts: Floats, level: float, smoothed: bool = False) -> Floats:
    """VaR and ES of each row of amounts. These fits are the call's own workings, and their warnings nobody's."""
    with uncached(), Notes():
        figures = []
        for loss in model.forecasts(book, amounts):
            checkpoint()
            figures.append([(loss.smoothed_var if smoothed else loss.var)(level), loss.es(level)])
        return np.array(figures)


def _by_differences(book: Portfolio, model: Model, level: float) -> Floats:
    """A figure that rests on a few scenarios has a kink wherever two change places, so its steps must span some."""
    spreads = book.gains.std(axis=0)
    sizes = _FINE_STEP * book.pnl.std() / np.where(spreads > 0, spreads, spreads.max())
    if model.method.kinked:
        sizes = np.maximum(_COARSE_STEP * np.abs(book.amounts), sizes)
    moves = np.diag(sizes)
    with paired_draws():
        up, down = np.split(_figures(book, model, book.amounts + np.vstack([moves, -moves]), level, smoothed=True), 2)
    marginal = (up - down).T / (2 * sizes)
    if model.method.kinked or model.draws(book):  # Back from the smoothed VaR to the VaR itself.
        plain, smooth = (_figures(book, model, book.amounts[None], level, smoothed)[0, 0] for smoothed in (False, True))
        marginal[0] *= plain / smooth if smooth else 1.0
    return np.asarray(marginal)


def _has_own_way(book: Portfolio, model: Model) -> bool:
    in_closed_form = model.rules.scaling in ("model", "sqrt", "overlap")
    priced_first = book.pricer.linear or (book.single is None and (not model.rules.scales or model.method.reprices))
    return model.method.marginal is not None and in_closed_form and priced_first


def slopes(book: Portfolio, model: Model, level: float) -> Floats:
    """The derivatives of VaR and of ES (two rows) in each amount, by the method's own way or else by differences."""
    sample = model.sample(book)
    if model.joint and model.method.fit_jointly is not None:
        return model.fit_jointly(sample).marginal_risk(book.amounts, model.rules, level)
    if not _has_own_way(book, model):
        return _by_differences(book, model, level)
    assert model.method.marginal is not None
    fitted = model.fit(sample)
    size = sample.series()[2]  # One asset was fitted in its own units, and the slopes do not depend on its size.
    amounts = sample.amounts / size
    marginal, means = model.method.marginal(sample.gains, amounts, fitted, level, **model.settings)
    root, growth = model.rules.factors(drifts=not model.method.reprices)
    if model.prices_stretched_moves(book):
        root, growth = 1.0, 0.0 if model.rules.relative else 1.0
    return root * (marginal - means) + growth * means


def marginal_risk(book: Portfolio, model: Model, level: float, totals: Floats) -> Floats:
    """The change in VaR and in ES (two rows) per unit added to each asset. `totals` are the book's own."""
    if not book.pnl.any():
        raise NoAnswer("the portfolio's P&L is always zero, so it has no risk to attribute")
    held = book.held
    if len(held) < len(book.amounts):
        marginal = slopes(book, model, level)
        own_model, own_book = model.on_held(book)
        marginal[:, held] = marginal_risk(own_book, own_model, level, totals)
        return marginal
    if len(held) == 1:
        return totals[:, None] / book.amounts
    by_differences = not model.joint and not _has_own_way(book, model)
    return adding_up(slopes(book, model, level), book.amounts, totals, model, by_differences)


def adding_up(marginal: Floats, amounts: Floats, totals: Floats, model: Model, by_differences: bool) -> Floats:
    """A difference quotient or an interpolated quantile leaves a small gap to the total, which is shared pro rata."""
    sums, allowed = marginal @ amounts, 0.05 if model.method.kinked else 0.01
    fixed = by_differences and model.given("in_data_units")
    if fixed and np.any(np.abs(sums - totals) > allowed * (np.abs(marginal) @ np.abs(amounts))):
        raise NoAnswer(
            f"with these settings {model.method.name} risk is not proportional to the positions, so it has no "
            "components"
        )
    return marginal * np.divide(totals, sums, out=np.ones(2), where=sums != 0)[:, None]


def _alone_and_without(book: Portfolio, lines: Lines, parts: Floats, model: Model, level: float) -> Floats:
    """VaR and ES of each row of `parts`, which begin with the lines, and of the portfolio without it."""
    figures = np.full((2, len(parts), 2), np.nan)
    figures[:, : len(lines.assets)] = np.transpose(line_figures(book, lines, model, level), (0, 2, 1))
    lacking = np.isnan(figures[:, :, 0])
    if lacking.any():
        amounts = np.vstack([parts[lacking[0]], book.amounts - parts[lacking[1]]])
        figures[lacking] = _figures(book, model, amounts, level)
    return figures


def contributions(book: Portfolio, lines: Lines, model: Model, level: float) -> list[Contribution]:
    """A row for each line, each named book, and the total."""
    groups = lines.groups(book.names)
    differences = 2 * len(book.names) if not model.joint and model.method.marginal is None else 0
    check_simulation(model.draws(book, 2 * len(groups) + differences))
    whole = model.forecast(book)
    totals = np.array([whole.var(level), whole.es(level)])
    marginal = marginal_risk(book, model, level, totals)
    parts = np.array([lines.amounts_of(members, len(book.names)) for *_, members in groups[:-1]])
    alone, without = _alone_and_without(book, lines, parts, model, level)
    rows = []
    for i, (name, owner, members) in enumerate(groups[:-1]):
        checkpoint()
        own = marginal[:, lines.assets[i]].tolist() if i < len(lines.assets) else [None, None]
        figures = zip(
            alone[i].tolist(), own, (marginal @ parts[i]).tolist(), (totals - without[i]).tolist(), strict=True
        )
        rows.append(Contribution(name, owner, float(lines.amounts[members].sum()), *(Shares(*f) for f in figures)))
    var, es = (Shares(total, None, total, total) for total in totals.tolist())
    return [*rows, Contribution("Total", "", float(lines.amounts.sum()), var, es)]
