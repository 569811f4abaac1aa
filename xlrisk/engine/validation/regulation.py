"""The Basel traffic light, and FRTB's liquidity-adjusted ES and P&L attribution test."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr

from ..core.arrays import Flags, Floats
from ..core.errors import BadInput, require_observations
from ..core.notes import warn
from ..core.preconditions import require_level, require_series
from ..matrices.covariance import spearman
from ..measurement.model import Model
from ..portfolio.portfolio import Portfolio


class _Multipliers(NamedTuple):
    """What multiplies a bank's capital under the 1996 rules, and under FRTB."""

    of_1996: float
    of_frtb: float


YEAR = 250

# The traffic light turns where a true model has this chance of giving no more exceptions.
_AMBER_FROM = 0.95
_RED_FROM = 0.9999

# By the exceptions in 250 days at 99% (MAR32.9). Fewer than the first have its multipliers, and more have the last's.
_MULTIPLIER_LEVEL = 0.99
_MULTIPLIERS = {
    4: _Multipliers(3.0, 1.5),
    5: _Multipliers(3.4, 1.7),
    6: _Multipliers(3.5, 1.76),
    7: _Multipliers(3.65, 1.83),
    8: _Multipliers(3.75, 1.88),
    9: _Multipliers(3.85, 1.92),
    10: _Multipliers(4.0, 2.0),
}
# The most exceptions that a desk may have in 250 days (MAR32.19).
DESK_LIMITS = {0.99: 12, 0.975: 30}

LIQUIDITY_HORIZONS = (10, 20, 40, 60, 120)
_BASE_HORIZON = LIQUIDITY_HORIZONS[0]

# The zones of the attribution test (MAR32.42). KS is compared in whole counts, and the correlation is rounded, so that
# a value exactly on a threshold stays on it.
_GREEN_SPEARMAN_ABOVE = 0.8
_GREEN_KS_BELOW_PERCENT = 9
_RED_SPEARMAN_BELOW = 0.7
_RED_KS_ABOVE_PERCENT = 12
_SPEARMAN_DECIMALS = 13
_FEWEST_DAYS_TO_RANK = 3  # Two days always have a rank correlation of 1 or -1.


def zone(exceptions: int, days: int, level: float) -> tuple[str, float]:
    """Return the colour of the Basel traffic light for a count of exceptions, and the probability behind it.

    Parameters
    ----------
    exceptions : int
        The number of days whose loss exceeded the VaR, from 0 to `days`.
    days : int
        The number of days tested. The rule is set for 250, and is applied alike to any number.
    level : float
        The VaR's confidence level, above 0 and below 1, such as 0.99.

    Returns
    -------
    colour : {"green", "amber", "red"}
        The zone.
    probability : float
        The chance that a true model gives at most so many exceptions.

    Raises
    ------
    BadInput
        If the level or the number of exceptions is out of its range.

    Notes
    -----
    With x exceptions in n days, and p = 1 - level, the probability is the binomial distribution function

        sum over k = 0 to x of C(n, k) p^k (1 - p)^(n - k).

    The zone is amber from a probability of 95%, and red from 99.99%. For 250 days at 99%, that is amber from 5
    exceptions and red from 10, as in the Basel Framework, MAR32.9. No exceptions is always green, even in a record so
    short that its probability is over 95%.
    """
    require_level(level)
    if not 0 <= exceptions <= days:
        raise BadInput(f"the exceptions must number from 0 to the {days} days; got {exceptions}")
    probability = float(bdtr(exceptions, days, 1 - level))
    if exceptions == 0 or probability < _AMBER_FROM:
        return "green", probability
    if probability < _RED_FROM:
        return "amber", probability
    return "red", probability


@dataclass(frozen=True)
class LatestYear:
    """The rules that are set for 250 days. One that does not apply at the level tested is None."""

    exceptions: int
    zone: str
    multiplier_1996: float | None
    multiplier_frtb: float | None
    within_desk_limit: bool | None


def latest_year(hits: Flags, level: float) -> LatestYear | None:
    """Return what the rules make of the exceptions in the latest 250 days, or None if there are fewer days."""
    require_level(level)
    if len(hits) < YEAR:
        return None
    exceptions = int(hits[-YEAR:].sum())
    colour, _ = zone(exceptions, YEAR, level)
    within_desk_limit = None
    if level in DESK_LIMITS:
        within_desk_limit = exceptions <= DESK_LIMITS[level]
    if level != _MULTIPLIER_LEVEL:
        return LatestYear(exceptions, colour, None, None, within_desk_limit)
    in_table = min(max(exceptions, min(_MULTIPLIERS)), max(_MULTIPLIERS))
    multipliers = _MULTIPLIERS[in_table]
    return LatestYear(exceptions, colour, multipliers.of_1996, multipliers.of_frtb, within_desk_limit)


def liquidity_adjusted(shortfalls: Sequence[float]) -> float:
    """Return FRTB's liquidity-adjusted expected shortfall.

    Parameters
    ----------
    shortfalls : sequence of 5 floats
        The 10-day ES when only those risk factors move whose liquidity horizon is at least 10, 20, 40, 60 and 120 days.
        The first is thus the whole portfolio's. All are positive for a loss, and in one currency. Give 0 where no
        factor has so long a horizon.

    Returns
    -------
    float
        A positive loss, in the same currency.

    Notes
    -----
    With the horizons LH_1 to LH_5, and LH_0 = 0, the formula of the Basel Framework, MAR33.4, is

        ES = sqrt(sum over j of ES_j^2 (LH_j - LH_(j-1)) / 10).

    The squares thus have the weights 1, 1, 2, 2 and 6. A negative ES, which is a gain, adds to the result as a loss
    would. The result is not scaled to a stressed period, nor summed over risk classes.
    """
    weights = np.diff(LIQUIDITY_HORIZONS, prepend=0) / _BASE_HORIZON
    return math.sqrt(weights @ np.square(shortfalls))


def shortfalls_by_horizon(book: Portfolio, horizons: Floats, model: Model, level: float) -> list[float]:
    """Return the five ES that `liquidity_adjusted` takes. `horizons` has the days of each of the book's factors."""
    for name, horizon in zip(book.factors, horizons, strict=True):
        if horizon not in LIQUIDITY_HORIZONS:
            raise BadInput(f"a liquidity horizon is 10, 20, 40, 60 or 120 days; {name} has {horizon:g}")
    moving = np.array([horizons >= least for least in LIQUIDITY_HORIZONS])
    if book.conventions.stretches_shocks:
        # Time passes once, in the base horizon. The longer ones add only their factors' shocks.
        frozen = book.without_time()
        parts = [book, *(replace(frozen, changes=book.changes * moves) for moves in moving[1:])]
        shortfalls = [model.forecast(part).es(level) if part.changes.any() else 0.0 for part in parts]
    else:
        shortfalls = [loss.es(level) for loss in model.forecasts(book, book.amounts * moving)]
    if min(shortfalls) < 0:
        warn("an ES in the formula is negative, a gain, and its square adds to the result as a loss would")
    return shortfalls


@dataclass(frozen=True)
class Attribution:
    """The two statistics of the P&L attribution test, their zone, and the number of days behind them."""

    spearman: float
    ks: float
    zone: str
    observations: int


def _greatest_gap(first: Floats, second: Floats) -> int:
    """Return the greatest difference between two samples' counts of the values at or below any one value."""
    values = np.concatenate([first, second])
    counts_in_first = np.searchsorted(np.sort(first), values, "right")
    counts_in_second = np.searchsorted(np.sort(second), values, "right")
    return int(np.abs(counts_in_first - counts_in_second).max())


def attribution_test(hypothetical: Floats, theoretical: Floats) -> Attribution:
    """Return FRTB's P&L attribution test, of whether a risk model's P&L follows that of the front office.

    Parameters
    ----------
    hypothetical : ndarray of shape (days,)
        Each day's hypothetical P&L, from the front office's prices, oldest first. It needs at least 3 days.
    theoretical : ndarray of shape (days,)
        The risk-theoretical P&L of the same days, from the risk model, in the same currency and with the same sign.

    Returns
    -------
    Attribution
        `spearman` is from -1 to 1, `ks` is from 0 to 1, and `zone` is "green", "amber" or "red". `observations` is
        the number of days that were used.

    Raises
    ------
    RiskError
        If a value is not finite, a series never varies, or there are too few days.

    Notes
    -----
    Spearman's statistic is the correlation of the two series' ranks, in which tied ranks are averaged. With F and G as
    their empirical distribution functions, the Kolmogorov-Smirnov statistic is

        KS = the greatest |F(x) - G(x)| over x.

    By the Basel Framework, MAR32.42, the zone is green if Spearman > 0.8 and KS < 0.09. It is red if Spearman < 0.7 or
    KS > 0.12, and otherwise amber. A value exactly on a threshold does not cross it.

    The test is set for 250 days. Of more, the latest 250 are used. Any other number than 250 gives a warning.
    """
    require_series(hypothetical)
    require_series(theoretical)
    require_observations(len(hypothetical), _FEWEST_DAYS_TO_RANK, "the attribution test")
    if len(hypothetical) != YEAR:
        warn(f"the test is set for the latest {YEAR} days, and {len(hypothetical)} were given")
    pair = np.column_stack([hypothetical, theoretical])[-YEAR:]
    days = len(pair)
    correlations = spearman(pair, ["the hypothetical P&L", "the theoretical P&L"])
    correlation = round(float(correlations[0, 1]), _SPEARMAN_DECIMALS)
    gap = _greatest_gap(pair[:, 0], pair[:, 1])
    if correlation > _GREEN_SPEARMAN_ABOVE and 100 * gap < _GREEN_KS_BELOW_PERCENT * days:
        colour = "green"
    elif correlation < _RED_SPEARMAN_BELOW or 100 * gap > _RED_KS_ABOVE_PERCENT * days:
        colour = "red"
    else:
        colour = "amber"
    return Attribution(correlation, gap / days, colour, days)
