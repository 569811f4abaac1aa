"""A forecast for each day, from the days before it and nothing else."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Integers
from ..core.cache import uncached
from ..core.errors import NoAnswer, require_observations
from ..core.limits import check_simulation
from ..core.notes import Notes, warn
from ..core.preconditions import require_count, require_level
from ..core.progress import steps
from ..instruments.pricing import pnl_of
from ..losses.forecast import Forecast
from ..measurement.model import Model, es_or_none, finite
from ..measurement.shortcuts import window_figures
from ..portfolio.portfolio import Portfolio


@dataclass(frozen=True)
class Forecasts:
    """A row for each window. Where there is no forecast, `var` and `es` are NaN and `problems` has the reason."""

    var: Floats
    es: Floats
    problems: dict[int, str]


def _shortcut(book: Portfolio, model: Model, window: int, count: int, refit: int) -> Callable[[int], Forecast] | None:
    if model.method.fit_windows is None or model.joint or model.sample(book) is not book:
        return None
    returns, side, _ = model.series(book)
    return model.method.fit_windows(returns, window, refit, -(-count // refit), side, **model.settings)


def window_forecasts(
    book: Portfolio, model: Model, level: float, window: int, count: int, refit: int = 1, amounts: Floats | None = None
) -> Forecasts:
    """After each of the first `count` windows. `amounts` gives a row for each, where the holding changes.

    Every `refit` windows the model is fitted afresh, with no warm start. In between, its parameters are held and a
    volatility filter runs on. After a failure nothing is held, and each window is tried until one fits.
    """
    require_level(level)
    require_count(window, 1, "window")
    require_count(refit, 1, "refit")
    held_assets = book.held
    model, book = model.on_held(book)
    amounts = None if amounts is None else amounts[:, held_assets]
    daily = amounts is not None or model.method.conditional  # Paths start from each day's volatility.
    check_simulation(model.draws(book) * math.ceil(count / (1 if daily else refit)))
    book.pricer.check_work(window * count)
    figures, warned, problems = np.full((2, count), np.nan), dict[int, str](), {}
    if refit == 1:
        figures, warned = window_figures(book, model, level, window, count, amounts)
    var, es = figures
    known = np.isfinite(var).tolist()
    warned = {row: message for row, message in warned.items() if known[row]}
    held: Forecast | None = None
    shortcut = _shortcut(book, model, window, count, refit) if amounts is None and not any(known) else None
    with uncached(), Notes() as heard:
        for row in steps(count, f"Rolling {model.name}"):
            if known[row]:
                continue
            part = book.during(slice(row, row + window))
            try:
                sample = model.sample(part if amounts is None else part.holding(amounts[row]))
                if row % refit == 0 or held is None:
                    held, fitted_on = None, part
                    fitted = held = shortcut(row // refit) if shortcut and row % refit == 0 else model.fit(sample)
                elif amounts is None or model.joint or sample.single is not None:
                    fitted = model.carried(held, sample)
                else:  # The parameters are those of a P&L, which today's amounts change. The days behind them are held.
                    fitted = model.carried(model.fit(model.sample(fitted_on.holding(amounts[row]))), sample)
                loss = model.in_money(fitted, sample)
                var[row], es[row] = finite(loss.var(level), "VaR"), es_or_none(loss, level)
            except NoAnswer as error:
                problems[row] = str(error)
            if heard:
                warned[row] = heard[0]
                heard.clear()
    if len(problems) == count:
        raise NoAnswer(f"no window of {window} could be fitted: {problems[0]}")
    if problems:
        warn(f"{len(problems):,} of {count:,} windows have no forecast; the first: {next(iter(problems.values()))}")
    if warned:
        warn(f"{len(warned):,} of {count:,} windows gave a warning; the latest: {warned[max(warned)]}")
    return Forecasts(var, es, problems)


@dataclass(frozen=True)
class Rolling(Forecasts):
    """Each forecast beside the P&L of the day that it was made for."""

    pnl: Floats


def roll(
    book: Portfolio, model: Model, level: float, window: int = 250, refit: int = 1, amounts: Floats | None = None
) -> Rolling:
    """`amounts` is what was held going into each row of the book, if that varies."""
    count = len(book.changes) - window
    require_observations(len(book.changes), window + 1, f"a rolling window of {window}")
    held = None if amounts is None else amounts[window:]
    found = window_forecasts(book, model, level, window, count, refit, held)
    pnl = book.pnl[window:] if held is None else pnl_of(book.gains[window:], held)
    return Rolling(found.var, found.es, found.problems, pnl)


@dataclass(frozen=True)
class StressedWindow:
    first: int
    var: float
    es: float


def _greatest(figures: Floats) -> Integers:
    """Where they are greatest, but for rounding."""
    return np.flatnonzero(np.isclose(figures, np.nanmax(figures), rtol=1e-13, atol=0))


def worst_window(book: Portfolio, model: Model, level: float, window: int = 250) -> StressedWindow:
    """The window of greatest VaR. Of several, the one of greatest ES, and then the earliest."""
    require_observations(len(book.changes), window, f"a stressed window of {window}")
    found = window_forecasts(book, model, level, window, len(book.changes) - window + 1)
    tied = _greatest(found.var)
    first = int(tied[_greatest(np.where(np.isnan(found.es[tied]), np.inf, found.es[tied]))[0]])
    return StressedWindow(first, float(found.var[first]), float(found.es[first]))
