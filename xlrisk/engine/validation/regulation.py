"""The Basel traffic light, and FRTB's liquidity-adjusted ES and P&L attribution test."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import bdtr

from ..core.arrays import Flags, Floats
from ..core.errors import BadInput, require_observations
from ..core.notes import warn
from ..core.preconditions import require_level, require_series
from ..matrices.covariance import spearman
from ..measurement.model import Model
from ..portfolio.portfolio import Portfolio

YEAR = 250
# By exceptions in 250 days at 99%: the 1996 multiplier and FRTB's (MAR32.9).
_MULTIPLIERS = [(3.0, 1.5)] * 5 + [(3.4, 1.7), (3.5, 1.76), (3.65, 1.83), (3.75, 1.88), (3.85, 1.92), (4.0, 2.0)]
# The most exceptions that a desk may have in 250 days (MAR32.19).
DESK_LIMITS = {0.99: 12, 0.975: 30}
LIQUIDITY_HORIZONS = (10, 20, 40, 60, 120)


def zone(exceptions: int, days: int, level: float) -> tuple[str, float]:
    """The colour, and the chance of at most so many exceptions under a true model."""
    require_level(level)
    if not 0 <= exceptions <= days:
        raise BadInput(f"the exceptions must number from 0 to the {days} days; got {exceptions}")
    probability = float(bdtr(exceptions, days, 1 - level))
    return "green" if not exceptions or probability < 0.95 else "amber" if probability < 0.9999 else "red", probability


@dataclass(frozen=True)
class LatestYear:
    """The rules that are set for 250 days. One that does not apply at the level tested is None."""

    exceptions: int
    zone: str
    multiplier_1996: float | None
    multiplier_frtb: float | None
    within_desk_limit: bool | None


def latest_year(hits: Flags, level: float) -> LatestYear | None:
    require_level(level)
    if len(hits) < YEAR:
        return None
    count = int(hits[-YEAR:].sum())
    old, new = _MULTIPLIERS[min(count, 10)] if level == 0.99 else (None, None)
    within = count <= DESK_LIMITS[level] if level in DESK_LIMITS else None
    return LatestYear(count, zone(count, YEAR, level)[0], old, new, within)


def liquidity_adjusted(shortfalls: Sequence[float]) -> float:
    """MAR33.4, from the 10-day ES of the factors whose horizon is at least 10, 20, 40, 60 and 120 days."""
    weights = np.diff(LIQUIDITY_HORIZONS, prepend=0) / 10
    return math.sqrt(weights @ np.square(shortfalls))


def shortfalls_by_horizon(book: Portfolio, horizons: Floats, model: Model, level: float) -> list[float]:
    """`horizons` has the days of each column of changes: each asset, or each risk factor of a book of trades."""
    for name, horizon in zip(book.factors, horizons, strict=True):
        if horizon not in LIQUIDITY_HORIZONS:
            raise BadInput(f"a liquidity horizon is 10, 20, 40, 60 or 120 days; {name} has {horizon:g}")
    moving = np.array([horizons >= least for least in LIQUIDITY_HORIZONS])
    if book.conventions.stretches_shocks:
        # Time passes once, in the base horizon. The longer ones add only their factors' shocks.
        frozen = book.without_time()
        parts = [book, *(replace(frozen, changes=book.changes * own) for own in moving[1:])]
        shortfalls = [model.forecast(part).es(level) if part.changes.any() else 0.0 for part in parts]
    else:
        shortfalls = [loss.es(level) for loss in model.forecasts(book, book.amounts * moving)]
    if min(shortfalls) < 0:
        warn("an ES in the formula is negative, a gain, and its square adds to the result as a loss would")
    return shortfalls


@dataclass(frozen=True)
class Attribution:
    spearman: float
    ks: float
    zone: str
    observations: int


def attribution_test(hypothetical: Floats, theoretical: Floats) -> Attribution:
    """MAR32.42, on the latest 250 days."""
    require_series(hypothetical)
    require_series(theoretical)
    require_observations(len(hypothetical), 3, "the attribution test")
    if len(hypothetical) != YEAR:
        warn(f"the test is set for the latest {YEAR} days, and {len(hypothetical)} were given")
    pair = np.column_stack([hypothetical, theoretical])[-YEAR:]
    count = len(pair)
    # Whole counts and a rounded correlation, so that a value exactly on a threshold stays on it.
    rho = round(float(spearman(pair, ["the hypothetical P&L", "the theoretical P&L"])[0, 1]), 13)
    first, second = (np.searchsorted(np.sort(column), pair.ravel(), "right") for column in pair.T)
    gap = int(np.abs(first - second).max())
    green, red = rho > 0.8 and 100 * gap < 9 * count, rho < 0.7 or 100 * gap > 12 * count
    return Attribution(rho, gap / count, "green" if green else "red" if red else "amber", count)
