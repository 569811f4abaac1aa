"""Methods ranked out of sample."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer, RiskError, require_observations
from ..core.limits import check_simulation
from ..core.notes import Notes, warn
from ..core.preconditions import require_count, require_level
from ..measurement.model import Model
from ..portfolio.portfolio import Portfolio
from .rolling import Rolling, roll
from .var_tests import VarBacktest, var_backtest

# A method that lacks a forecast on more of the days than this is not ranked.
_MOST_LACKING = 0.05
# There must be so many days to score, beyond the first window.
_LEAST_DAYS = 20
# The model confidence set is at 90%.
_SET_SIZE = 0.1
_SET_RESAMPLES = 1000
# Methods whose losses agree to so many decimals are one method, whose difference would have no variance.
_SAME_LOSS_DECIMALS = 9


@dataclass(frozen=True)
class Ranked:
    """One method's place in a ranking. A method that is not ranked has only its name and the note.

    Attributes
    ----------
    method : str
        The method's name.
    note : str
        Why it is not ranked, or on how many days it had no forecast. It is otherwise empty.
    loss : float or None
        The mean of `fz_loss`. Lower is better.
    backtest : VarBacktest or None
        The tests of its VaR, on the same days.
    set_p_value : float or None
        Its p-value in the model confidence set.
    """

    method: str
    note: str
    loss: float | None = None
    backtest: VarBacktest | None = None
    set_p_value: float | None = None

    @property
    def in_confidence_set(self) -> bool:
        """Whether the method cannot be told from the best, at 90%."""
        return self.set_p_value is not None and self.set_p_value > _SET_SIZE


def fz_loss(pnl: Floats, var: Floats, es: Floats, level: float) -> Floats:
    """Return each day's score of a VaR and an ES together. A lower score is better.

    Parameters
    ----------
    pnl : ndarray of shape (days,)
        Each day's P&L. A gain is positive.
    var, es : ndarray of shape (days,)
        The forecasts for each day, in the units of `pnl`. A loss is positive, and each ES must be above 0.
    level : float, above 0 and below 1
        The confidence level of the forecasts, such as 0.99.

    Returns
    -------
    ndarray of shape (days,)
        The scores. A change of unit adds the same constant to each, so their differences have no unit. A score is NaN
        where a value is NaN or the ES is not positive.

    Notes
    -----
    This is the loss of Fissler and Ziegel (2016), in the form FZ0 of Patton, Ziegel and Chen (2019). With L = -pnl,

        max(L - VaR, 0) / ((1 - level) ES) + VaR / ES + ln ES - 1

    The true VaR and ES have the least expected score.
    """
    require_level(level)
    return np.maximum(-pnl - var, 0) / ((1 - level) * es) + var / es + np.log(es) - 1


def confidence_set(losses: Floats, seed: int) -> Floats:
    """Return each method's p-value in the model confidence set of Hansen, Lunde and Nason (2011).

    Parameters
    ----------
    losses : ndarray of shape (days, methods)
        Each method's score on each day, oldest first. Lower is better, and all must be finite.
    seed : int
        The same seed gives the same p-values.

    Returns
    -------
    ndarray of shape (methods,)
        The set at 90% has the methods whose p-value is above 0.1. The best method's is 1.

    Notes
    -----
    The package arch computes it, from 1,000 bootstrap samples. Columns that agree to 9 decimals count as one, and share
    a p-value. If all agree, every p-value is 1.
    """
    from arch.bootstrap import MCS

    # These are lists because NumPy's `unique` along an axis is slow for long columns.
    columns = losses.round(_SAME_LOSS_DECIMALS).T.tolist()
    first_twins = [columns.index(column) for column in columns]
    # Sorted by their values, so that the order of the methods cannot matter.
    distinct = sorted(set(first_twins), key=lambda method: columns[method])
    if len(distinct) == 1:
        return np.ones(losses.shape[1])
    model_set = MCS(losses[:, distinct], size=_SET_SIZE, reps=_SET_RESAMPLES, seed=seed)
    model_set.compute()
    p_values = np.asarray(model_set.pvalues.sort_index().to_numpy()).ravel()
    return p_values[[distinct.index(twin) for twin in first_twins]]


class _Candidate(NamedTuple):
    """A method that has a forecast on enough of the days to be ranked."""

    method: str
    forecasts: Rolling
    note: str


def _note_of_gaps(forecasts: Rolling, lacking: int) -> str:
    if not lacking:
        return ""
    first_reason = next(iter(forecasts.problems.values()), "ES is infinite or not positive")
    return f"no forecast on {lacking} of {len(forecasts.es)} days: {first_reason}"


def _best_first(candidates: list[_Candidate], level: float, seed: int) -> list[Ranked]:
    """Return the candidates in order, scored on the days on which all of them have a forecast."""
    runs = [candidate.forecasts for candidate in candidates]
    shared = np.all([run.es > 0 for run in runs], axis=0)
    if not shared.all():
        warn(
            f"{np.sum(~shared)} of {len(shared)} days are left out for every method, as one had no forecast",
            effect=float(np.mean(~shared)),
        )
    losses = np.column_stack([fz_loss(run.pnl[shared], run.var[shared], run.es[shared], level) for run in runs])
    mean_losses = losses.mean(axis=0)
    p_values = confidence_set(losses, seed)
    ranked = []
    for place in np.argsort(mean_losses, kind="stable"):
        method, run, note = candidates[place]
        backtest = var_backtest(run.pnl[shared], run.var[shared], level)
        ranked.append(Ranked(method, note, float(mean_losses[place]), backtest, float(p_values[place])))
    return ranked


def rank(
    book: Portfolio,
    models: Sequence[Model],
    level: float,
    window: int = 250,
    refit: int = 1,
    amounts: Floats | None = None,
    seed: int = 0,
) -> list[Ranked]:
    """Rank methods by their forecasts out of sample, and return the best first.

    Parameters
    ----------
    book : Portfolio
        The history, whose `changes` have a row for each day, and the amounts held.
    models : sequence of Model
        The methods with their settings, at least one. Each should have a horizon of one period.
    level : float, above 0 and below 1
        The confidence level of the forecasts, such as 0.99.
    window : int, default 250
        The number of earlier days behind each forecast.
    refit : int, default 1
        Each model is fitted every so many days. In between, its parameters are held and a volatility filter runs on.
    amounts : ndarray of shape (days, assets), optional
        What was held going into each row of `changes`, if that varies.
    seed : int, default 0
        The same seed gives the same confidence set.

    Returns
    -------
    list of Ranked
        One for each model, by the mean of `fz_loss`. Ties keep their order. Any that are not ranked come last.

    Raises
    ------
    NoAnswer
        If there are fewer than 20 days beyond the first window, or if no method can be ranked.

    Notes
    -----
    A method is not ranked if it fails altogether, or if it lacks a finite, positive ES on over 5% of the days. The rest
    are scored (Patton, Ziegel and Chen 2019), backtested and put to `confidence_set` (Hansen, Lunde and Nason 2011) on
    the same days: those on which each has a forecast. A warning says if any day is left out.
    """
    require_level(level)
    require_count(window, 1, "window")
    require_count(refit, 1, "refit")
    require_observations(len(book.changes), window + _LEAST_DAYS, f"ranking with a window of {window}")
    fits = math.ceil((len(book.changes) - window) / refit)
    check_simulation(fits * sum(model.draws(book) for model in models))
    candidates = []
    unranked = []
    for model in models:
        try:
            with Notes():  # One method's warnings are not the ranking's.
                forecasts = roll(book, model, level, window, refit, amounts)
        except RiskError as error:
            unranked.append(Ranked(model.name, f"not ranked: {error}"))
            continue
        lacking = int(np.sum(~(forecasts.es > 0)))  # A NaN is lacking too.
        note = _note_of_gaps(forecasts, lacking)
        if lacking > _MOST_LACKING * len(forecasts.es):
            unranked.append(Ranked(model.name, f"not ranked: {note}"))
        else:
            candidates.append(_Candidate(model.name, forecasts, note))
    if not candidates:
        raise NoAnswer(f"no method could be ranked. {unranked[0].method} was {unranked[0].note}")
    return _best_first(candidates, level, seed) + unranked
