"""The market's history as the moves of its risk factors: log changes, or differences."""

from dataclasses import replace

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput
from ...engine.core.messages import LARGE
from ...engine.market.state import Market
from ..base.decisions import Decision, Unclear
from ..meaning import quality
from ..meaning.history import History
from ..meaning.history_reader import history_of
from ..meaning.levels import Levels
from ..meaning.spoilt_data import as_checked, checked_columns, doubt_of_column, signs_of_spoilt_data
from .unread_factors import behaves_as_a_level

_PERIODS_IN_YEAR = 252
_LEAST_SLIP = 0.01  # In a rate. A pinned one hardly moves, so its ordinary moves are far beyond the rest.
_OFTEN_NEGATIVE = 0.25  # A column with a larger share of negative values holds returns.
_FEWEST_FOR_RETURNS = 4
_WEEKLY_STEP = 5  # In days. Rows that usually lie closer are daily.


def require_positive(levels: Levels, market: Market) -> None:
    """Refuse a level that is not positive, in a factor that is shocked by ratio."""
    faults = (levels.values <= 0) & market.by_ratio
    if not faults.any():
        return
    row, j = np.argwhere(faults)[-1]
    problem = f"{levels.place(row, j)} is {levels.values[row, j]:g}, and a shock by ratio needs positive levels"
    is_often_negative = len(faults) >= _FEWEST_FOR_RETURNS and np.mean(levels.values[:, j] < 0) > _OFTEN_NEGATIVE
    if is_often_negative and not behaves_as_a_level(levels.values[:, j]):  # As a back-adjusted future does.
        raise BadInput(f"{problem}; a trade table needs a market of prices, and not of returns")
    remedies = []
    if levels.values[row, j] == 0:
        remedies.append("zeros=missing")
    if market.kinds[j] == "price":
        is_faulty_price = faults.any(axis=0) & market.of_kind("price")
        is_absolute = ~market.by_ratio & market.of_kind("price")
        names = [levels.names[price] for price in np.flatnonzero(is_faulty_price | is_absolute)]
        remedies.append(f"absolute={', '.join(names)}")
    raise Unclear(problem, remedies)


def additive(values: Floats, market: Market) -> Floats:
    """Return levels whose differences are the moves."""
    return np.log(values, out=values.copy(), where=market.by_ratio)


def prices_in(history: History, market: Market) -> History:
    """Return the history of the prices and exchange rates alone, to which the signs of spoilt prices apply."""
    kept = np.flatnonzero(market.of_kind("price", "fx") & market.by_ratio).tolist()
    levels = history.levels
    assert history.prices is not None
    columns = [levels.columns[j] for j in kept]
    names = tuple(levels.names[j] for j in kept)
    levels = replace(levels, columns=columns, names=names, values=levels.values[:, kept], form="simple")
    return replace(history, levels=levels, changes=np.expm1(history.changes[:, kept]), prices=history.prices[:, kept])


def _slips(history: History, market: Market, options: Settings) -> list[Decision]:
    """Return doubts about factors that never move, and about moves of rates, spreads and volatilities far too large."""
    decisions = []
    checked = checked_columns(history.table, options)
    for j in quality.suspects(history.changes, None):
        doubts = _slips_of(history, market, j)
        decisions += as_checked(doubts) if history.columns[j] in checked else doubts
    return decisions


def _slips_of(history: History, market: Market, j: int) -> list[Decision]:
    moves = history.changes[:, j]
    name = market.names[j]
    if not moves.any() and len(moves) > quality.STALE_RUN:
        return [doubt_of_column(name, "still", f"{name} never moves, so it shows no risk", LARGE)]
    if market.kinds[j] in ("price", "fx") and market.by_ratio[j]:
        return []
    far = quality.implausible_moves(moves, logs=False)
    if not far or abs(moves[far[0]]) <= _LEAST_SLIP:
        return []
    text = f"{name} moves at {history.when(far[0], j)} far beyond the rest of its history; check that value"
    return [doubt_of_column(name, "slip", text, LARGE / 2)]


def read_moves(levels: Levels, market: Market, options: Settings) -> History:
    """Return the moves of the levels through today. Rows that lack a factor are skipped, as for any portfolio."""
    history = history_of(levels, options, keep_gaps=False)
    assert history.prices is not None
    if ((history.prices <= 0) & market.by_ratio).any():  # A fault before the window does no harm.
        require_positive(levels, market)
    history = replace(history, changes=np.diff(additive(history.prices, market), axis=0))
    signs = [*signs_of_spoilt_data(prices_in(history, market), (), options), *_slips(history, market, options)]
    return replace(history, decisions=(*history.decisions, *signs))


def years_per_period(history: History) -> float:
    """Return the length of a period in years. 252 days make one. A longer period is as long as the dates say."""
    dates = history.dates
    if dates is None or len(dates) < 2 or np.median(np.diff(dates)) < _WEEKLY_STEP:
        return 1 / _PERIODS_IN_YEAR
    return 1 / max(round(365.25 / float(np.mean(np.diff(dates)))), 1)
