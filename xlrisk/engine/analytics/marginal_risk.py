"""The change in VaR and ES per unit added to each amount: by a method's own way, or else by differences."""

import numpy as np

from ..core.arrays import Floats
from ..core.cache import uncached
from ..core.errors import NoAnswer
from ..core.notes import Notes
from ..core.progress import checkpoint
from ..losses.euler import paired_draws
from ..measurement.model import Model
from ..portfolio.portfolio import Portfolio

_FINE_STEP = 1e-4  # Of the portfolio's standard deviation.
_COARSE_STEP = 0.02  # Of the position.
# How far the components may miss the total, as a share of their gross sum, before the risk is called not proportional.
_GAP_ALLOWED = 0.01
_GAP_ALLOWED_IF_KINKED = 0.05


def require_risk(pnl: Floats) -> None:
    if not pnl.any():
        raise NoAnswer("the portfolio's P&L is always zero, so it has no risk to attribute")


def risk_of_each(book: Portfolio, model: Model, amounts: Floats, level: float, smoothed: bool = False) -> Floats:
    """Return VaR and ES, shaped (rows of amounts, 2). These fits are workings, so their warnings are dropped."""
    figures = []
    with uncached(), Notes():
        for loss in model.forecasts(book, amounts):
            checkpoint()
            var = loss.smoothed_var(level) if smoothed else loss.var(level)
            figures.append([var, loss.es(level)])
    return np.array(figures)


def _by_differences(book: Portfolio, model: Model, level: float) -> Floats:
    """A figure that rests on a few scenarios has a kink wherever two change places, so its steps must span some."""
    spreads = book.gains.std(axis=0)
    sizes = _FINE_STEP * book.pnl.std() / np.where(spreads > 0, spreads, spreads.max())
    if model.method.kinked:
        sizes = np.maximum(_COARSE_STEP * np.abs(book.amounts), sizes)
    steps = np.diag(sizes)
    with paired_draws():
        stepped = risk_of_each(book, model, book.amounts + np.vstack([steps, -steps]), level, smoothed=True)
    up, down = np.split(stepped, 2)
    marginal = (up - down).T / (2 * sizes)
    if model.method.kinked or model.draws(book):  # Back from the smoothed VaR to the VaR itself.
        var = risk_of_each(book, model, book.amounts[None], level)[0, 0]
        smoothed_var = risk_of_each(book, model, book.amounts[None], level, smoothed=True)[0, 0]
        if smoothed_var:
            marginal[0] *= var / smoothed_var
    return np.asarray(marginal)


def _has_own_way(book: Portfolio, model: Model) -> bool:
    in_closed_form = model.rules.scaling in ("model", "sqrt", "overlap")
    priced_first = book.pricer.linear or (book.single is None and (not model.rules.scales or model.method.reprices))
    return model.method.marginal is not None and in_closed_form and priced_first


def slopes(book: Portfolio, model: Model, level: float) -> Floats:
    """Return the derivatives of VaR and of ES in each amount, shaped (2, instruments)."""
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
    if model.prices_stretched_moves(book):
        root = 1.0
        growth = 0.0 if model.rules.relative else 1.0
    else:
        root, growth = model.rules.factors(drifts=not model.method.reprices)
    return root * (marginal - means) + growth * means


def marginal_risk(book: Portfolio, model: Model, level: float, totals: Floats) -> Floats:
    """Return the slopes, made to add up to `totals`, which are the portfolio's own VaR and ES."""
    require_risk(book.pnl)
    held = book.held
    if len(held) < len(book.amounts):
        marginal = slopes(book, model, level)
        model_of_held, only_held = model.on_held(book)
        marginal[:, held] = marginal_risk(only_held, model_of_held, level, totals)
        return marginal
    if len(held) == 1:
        return totals[:, None] / book.amounts
    by_differences = not model.joint and not _has_own_way(book, model)
    return adding_up(slopes(book, model, level), book.amounts, totals, model, by_differences)


def adding_up(marginal: Floats, amounts: Floats, totals: Floats, model: Model, by_differences: bool) -> Floats:
    """A difference quotient or an interpolated quantile leaves a small gap to the total, which is shared pro rata."""
    sums = marginal @ amounts
    if by_differences and model.given("in_data_units"):
        allowed = _GAP_ALLOWED_IF_KINKED if model.method.kinked else _GAP_ALLOWED
        if np.any(np.abs(sums - totals) > allowed * (np.abs(marginal) @ np.abs(amounts))):
            raise NoAnswer(
                f"with these settings {model.method.name} risk is not proportional to the positions, so it has no "
                "components"
            )
    return marginal * np.divide(totals, sums, out=np.ones(2), where=sums != 0)[:, None]
