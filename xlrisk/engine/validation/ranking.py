"""Methods ranked out of sample."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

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
_LEAST_DAYS = 20
# The model confidence set is at 90%.
_SET_SIZE = 0.1


@dataclass(frozen=True)
class Ranked:
    """An unranked method has only its name and the reason."""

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
    """Fissler and Ziegel's loss, in the form FZ0 of Patton, Ziegel and Chen (2019). Its differences have no unit."""
    require_level(level)
    return np.maximum(-pnl - var, 0) / ((1 - level) * es) + var / es + np.log(es) - 1


def confidence_set(losses: Floats, seed: int) -> Floats:
    """Hansen, Lunde and Nason's (2011) p-value for each column. Identical columns share one."""
    from arch.bootstrap import MCS

    columns = losses.round(9).T.tolist()  # NumPy's `unique` along an axis is slow for long columns.
    firsts = sorted({columns.index(column) for column in columns}, key=columns.__getitem__)
    owners = [firsts.index(columns.index(column)) for column in columns]
    if len(firsts) == 1:
        return np.ones(losses.shape[1])
    found = MCS(losses[:, firsts], size=_SET_SIZE, reps=1000, seed=seed)
    found.compute()
    return np.asarray(found.pvalues.sort_index().to_numpy()).ravel()[owners]


def rank(
    book: Portfolio,
    models: Sequence[Model],
    level: float,
    window: int = 250,
    refit: int = 1,
    amounts: Floats | None = None,
    seed: int = 0,
) -> list[Ranked]:
    """Best first. All are scored and backtested on the same days: those on which each has a VaR and a positive ES."""
    require_level(level)
    require_count(window, 1, "window")
    require_count(refit, 1, "refit")
    require_observations(len(book.changes), window + _LEAST_DAYS, f"ranking with a window of {window}")
    fits = math.ceil((len(book.changes) - window) / refit)
    check_simulation(fits * sum(model.draws(book) for model in models))
    runs: list[tuple[str, Rolling, str]] = []
    unranked = []
    for model in models:
        try:
            with Notes():
                run = roll(book, model, level, window, refit, amounts)
        except RiskError as error:
            unranked.append(Ranked(model.name, f"not ranked: {error}"))
            continue
        lacking, reason = (
            int(np.sum(~(run.es > 0))),
            next(iter(run.problems.values()), "ES is infinite or not positive"),
        )
        note = f"no forecast on {lacking} of {len(run.es)} days: {reason}" if lacking else ""
        if lacking > _MOST_LACKING * len(run.es):
            unranked.append(Ranked(model.name, f"not ranked: {note}"))
        else:
            runs.append((model.name, run, note))
    if not runs:
        raise NoAnswer(f"no method could be ranked. {unranked[0].method} was {unranked[0].note}")
    shared = np.all([run.es > 0 for _, run, _ in runs], axis=0)
    if not shared.all():
        warn(f"{np.sum(~shared)} of {len(shared)} days are left out for every method, as one had no forecast")
    losses = np.column_stack([fz_loss(run.pnl[shared], run.var[shared], run.es[shared], level) for _, run, _ in runs])
    means, p_values = losses.mean(axis=0), confidence_set(losses, seed)
    ranked = []
    for i in np.argsort(means, kind="stable"):
        name, run, note = runs[i]
        ranked.append(
            Ranked(
                name, note, float(means[i]), var_backtest(run.pnl[shared], run.var[shared], level), float(p_values[i])
            )
        )
    return ranked + unranked
