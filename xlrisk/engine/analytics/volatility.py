"""Volatilities from a fitted filter, for one period or for a year."""

import numpy as np

from ..core.arrays import Floats
from ..core.messages import LARGE
from ..core.notes import warn
from ..losses.conditional import Conditional

_PERIODS_IN_A_YEAR = {"day": 252.0, "week": 52.0, "month": 12.0, "quarter": 4.0, "year": 1.0}
_DAYS_IN_A_YEAR = 365.25
# Rows that are typically fewer days apart than these are within a day, or are trading days.
_INTRADAY_GAP = 0.5
_DAILY_GAP = 5
# Months differ in length and holidays move a week's end, so a count within a tenth of a usual one is that one.
_USUAL_COUNTS = (52.0, 26.0, 12.0, 6.0, 4.0, 2.0, 1.0)
_USUAL_TOLERANCE = 0.1


def periods_in_a_year(dates: Floats | None, period: str = "day") -> float:
    """Return how many rows make a year: the count for `period`, or fewer if the dates are further apart.

    The dates are serial numbers of days, oldest first.
    """
    by_period = _PERIODS_IN_A_YEAR[period]
    if dates is None or len(dates) < 2:
        return by_period
    days_apart = float(np.median(np.diff(dates)))
    if days_apart < _INTRADAY_GAP:
        warn(
            "annualize=true counts 252 periods in a year, but the rows are less than a day apart; give their number",
            effect=LARGE,
        )
    if days_apart < _DAILY_GAP:
        return by_period
    by_dates = _DAYS_IN_A_YEAR / days_apart
    for count in _USUAL_COUNTS:
        if abs(by_dates / count - 1) < _USUAL_TOLERANCE:
            return min(by_period, count)
    return min(by_period, by_dates)


def future_variances(fitted: Conditional, steps: int | None) -> Floats:
    """Return the expected variance of each of the next periods. With no `steps`, it is that of the next alone."""
    if steps is not None:
        return fitted.variances_ahead(steps)
    _, variance = fitted.next_period
    return np.array([variance])


def past_variances(fitted: Conditional) -> Floats:
    """Return the variance that was forecast for each period of the history."""
    _, variances = fitted.path
    return variances[:-1]


def volatility_over(variances: Floats, periods: float) -> Floats:
    """Return the standard deviation of the sum of so many independent periods, for each one-period variance."""
    return np.sqrt(variances * periods)
