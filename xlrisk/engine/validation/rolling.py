"""A forecast for each day, from the days before it and nothing else."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Integers
from ..core.bounds import bears_on_figure
from ..core.cache import uncached
from ..core.errors import NoAnswer, require_observations
from ..core.limits import check_simulation
from ..core.messages import effect_of, largest_first
from ..core.notes import Notes, warn
from ..core.preconditions import require_count, require_level
from ..core.progress import steps
from ..instruments.pricing import pnl_of
from ..losses.forecast import Forecast
from ..measurement.model import Model, es_or_none, finite
from ..measurement.shortcuts import window_figures
from ..portfolio.portfolio import Portfolio

_TIE = 1e-13  # Windows that hold the same worst days have figures that differ only by this share, in rounding.


@dataclass(frozen=True)
class Forecasts:
    """A row for each window. Where there is no forecast, `var` and `es` are NaN and `problems` has the reason."""

    var: Floats
    es: Floats
    problems: dict[int, str]


def _fits_in_advance(
    book: Portfolio, model: Model, window: int, count: int, refit: int
) -> Callable[[int], Forecast] | None:
    """Return a function from a refit's number to its fit, if the method can fit all its windows at once."""
    if model.method.fit_windows is None or model.joint or model.sample(book) is not book:
        return None
    returns, side, _ = model.series(book)
    fit_count = math.ceil(count / refit)
    return model.method.fit_windows(returns, window, refit, fit_count, side, **model.settings)


@dataclass
class _Forecaster:
    """Forecasts from each window in turn, and holds the latest fit until the next is due.

    `amounts` has a row for each window, or is None if the holding never changes.
    """

    book: Portfolio
    model: Model
    window: int
    refit: int
    amounts: Floats | None
    fits_in_advance: Callable[[int], Forecast] | None
    held_fit: Forecast | None = None
    fitted_on: Portfolio | None = None

    def loss_after(self, row: int) -> Forecast:
        """Return the loss, in money, that is forecast from the window that starts at this row."""
        history = self.book.during(slice(row, row + self.window))
        sample = self._sample(history, row)
        if row % self.refit == 0 or self.held_fit is None:
            fitted = self._fit_again(history, sample, row)
        elif self.amounts is None or self.model.joint or sample.single is not None:
            fitted = self.model.carried(self.held_fit, sample)
        else:
            # The parameters are those of a P&L, which today's amounts change. So it is the fit's days that are held.
            assert self.fitted_on is not None
            fit_to_todays_amounts = self.model.fit(self._sample(self.fitted_on, row))
            fitted = self.model.carried(fit_to_todays_amounts, sample)
        return self.model.in_money(fitted, sample)

    def _sample(self, history: Portfolio, row: int) -> Portfolio:
        if self.amounts is not None:
            history = history.holding(self.amounts[row])
        return self.model.sample(history)

    def _fit_again(self, history: Portfolio, sample: Portfolio, row: int) -> Forecast:
        self.held_fit = None  # If this fit fails, the one before it must not be used.
        self.fitted_on = history
        if self.fits_in_advance is not None and row % self.refit == 0:
            self.held_fit = self.fits_in_advance(row // self.refit)
        else:
            self.held_fit = self.model.fit(sample)
        return self.held_fit


def _check_work(book: Portfolio, model: Model, window: int, count: int, refit: int, holding_changes: bool) -> None:
    # A conditional method's paths start from each day's volatility, and so are drawn again each day.
    simulates_daily = holding_changes or model.method.conditional
    simulations = count if simulates_daily else math.ceil(count / refit)
    check_simulation(model.draws(book) * simulations)
    book.pricer.check_work(window * count)


def _report(problems: dict[int, str], warnings: dict[int, str], window: int, count: int) -> None:
    """Give one warning for all the windows that failed, and one for all that warned. Refuse if every one failed."""
    if len(problems) == count:
        raise NoAnswer(f"no window of {window} could be fitted: {problems[0]}")
    if problems:
        text = f"{len(problems):,} of {count:,} windows have no forecast; the first: {problems[min(problems)]}"
        warn(text, effect=len(problems) / count)
    if warnings:
        latest = warnings[max(warnings)]
        text = f"{len(warnings):,} of {count:,} windows gave a warning; the latest: {latest}"
        warn(text, effect=effect_of(latest) * len(warnings) / count)


def window_forecasts(
    book: Portfolio, model: Model, level: float, window: int, count: int, refit: int = 1, amounts: Floats | None = None
) -> Forecasts:
    """Return the forecast after each of the first `count` windows.

    `amounts` gives a row for each window, where the holding changes.

    Every `refit` windows the model is fitted again, with no warm start. In between, its parameters are held and a
    volatility filter runs on. After a failure nothing is held, and each window is tried until one fits.
    """
    require_level(level)
    require_count(window, 1, "window")
    require_count(refit, 1, "refit")
    if amounts is not None:
        amounts = amounts[:, book.held]
    model, book = model.on_held(book)
    _check_work(book, model, window, count, refit, holding_changes=amounts is not None)

    # A method's batch gives the ordinary windows at once. The loop below fits those that it leaves.
    if refit == 1:
        (var, es), batch_warnings = window_figures(book, model, level, window, count, amounts)
    else:
        var, es = np.full((2, count), np.nan)
        batch_warnings = {}
    is_done = np.isfinite(var).tolist()
    warnings = {row: message for row, message in batch_warnings.items() if is_done[row]}

    fits_in_advance = None
    if amounts is None and not any(is_done):
        fits_in_advance = _fits_in_advance(book, model, window, count, refit)
    forecaster = _Forecaster(book, model, window, refit, amounts, fits_in_advance)
    problems = {}
    with uncached(), Notes() as notes:
        for row in steps(count, f"Rolling {model.name}"):
            if is_done[row]:
                continue
            try:
                loss = forecaster.loss_after(row)
                var[row] = finite(loss.var(level), "VaR")
                es[row] = es_or_none(loss, level)
            except NoAnswer as error:
                problems[row] = str(error)
            if notes:
                warnings[row] = largest_first(notes)[0]
                notes.clear()
    warnings = {row: message for row, message in warnings.items() if bears_on_figure(message, model.rules.horizon)}
    _report(problems, warnings, window, count)
    return Forecasts(var, es, problems)


@dataclass(frozen=True)
class Rolling(Forecasts):
    """Each forecast beside the P&L of the day that it was made for."""

    pnl: Floats


def roll(
    book: Portfolio, model: Model, level: float, window: int = 250, refit: int = 1, amounts: Floats | None = None
) -> Rolling:
    """Return each period's P&L, beside the VaR and ES that were forecast for it from earlier periods only.

    Parameters
    ----------
    book : Portfolio
        The portfolio, with n periods of changes, oldest first. It needs at least `window` + 1.
    model : Model
        The method and its settings. The P&L is of one period, so give it a horizon of 1.
    level : float
        The confidence level, above 0 and below 1, such as 0.99.
    window : int, default 250
        The number of periods that each forecast is fitted on.
    refit : int, default 1
        The model is fitted again every so many periods. In between, its parameters are held and a volatility filter
        runs on.
    amounts : ndarray of shape (n, instruments), optional
        What was held going into each period, in the unit of `book.amounts`. By default it is those amounts throughout.
        An instrument that the book does not hold is left out of the forecasts.

    Returns
    -------
    Rolling
        `var`, `es` and `pnl` have shape (n - window,), and are in the unit of the portfolio's P&L. VaR and ES are
        positive for a loss, and P&L for a gain. `problems` has the reason for each entry that has no forecast.

    Raises
    ------
    NoAnswer
        If there are too few periods, or no window can be fitted.

    Notes
    -----
    Entry i is for the period t = window + i, counting from 0. Its forecast is fitted on the periods t - window to
    t - 1, with the amounts held going into t. This is the record that the tests of Kupiec (1995) and Christoffersen
    (1998) take.

    Where a fit fails, VaR and ES are NaN. Nothing is then held, and each later window is tried until one fits. An
    infinite ES is NaN too. One warning counts the windows that failed, and another those that warned.
    """
    require_observations(len(book.changes), window + 1, f"a rolling window of {window}")
    count = len(book.changes) - window
    held = None if amounts is None else amounts[window:]
    forecasts = window_forecasts(book, model, level, window, count, refit, held)
    pnl = book.pnl[window:] if held is None else pnl_of(book.gains[window:], held)
    return Rolling(forecasts.var, forecasts.es, forecasts.problems, pnl)


@dataclass(frozen=True)
class StressedWindow:
    """The window of greatest risk: the index of its first change, and its VaR and ES."""

    first: int
    var: float
    es: float


def _places_of_greatest(figures: Floats) -> Integers:
    """Return every place where the figures are greatest, but for rounding."""
    return np.flatnonzero(np.isclose(figures, np.nanmax(figures), rtol=_TIE, atol=0))


def worst_window(book: Portfolio, model: Model, level: float, window: int = 250) -> StressedWindow:
    """Return the run of history over which today's portfolio has its greatest VaR, as for a stressed VaR.

    Parameters
    ----------
    book : Portfolio
        The portfolio, with n periods of changes, oldest first. It needs at least `window`.
    model : Model
        The method, its settings and the rules for the horizon. It is fitted to each window alone.
    level : float
        The confidence level, above 0 and below 1, such as 0.99.
    window : int, default 250
        The number of periods in a window.

    Returns
    -------
    StressedWindow
        The window is `book.changes[first : first + window]`. Its `var` and `es` are positive for a loss, over the
        model's horizon and in the unit of the portfolio's P&L. An infinite ES is NaN.

    Raises
    ------
    NoAnswer
        If there are too few periods, or no window can be fitted.

    Notes
    -----
    `first` is the i, from 0 to n - window, for which the VaR of the changes i to i + window - 1 is greatest. The
    amounts are today's in every window.

    In historical simulation, many windows hold the same worst days and so tie, to a relative 1e-13. Of those, the one
    of greatest ES is taken, and then the earliest. A window that cannot be fitted is passed over, with a warning.

    The Basel rules ask for a period of stress, and a supervisor may require another way to choose it.
    """
    require_observations(len(book.changes), window, f"a stressed window of {window}")
    count = len(book.changes) - window + 1
    forecasts = window_forecasts(book, model, level, window, count)
    tied = _places_of_greatest(forecasts.var)
    tied_es = np.where(np.isnan(forecasts.es[tied]), np.inf, forecasts.es[tied])
    first = int(tied[_places_of_greatest(tied_es)[0]])
    return StressedWindow(first, float(forecasts.var[first]), float(forecasts.es[first]))
