"""Payment dates and accrued interest, for many trades at once. A date is a number of days since 1970-01-01."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Integers
from .trade_arrays import DAYS_IN_YEAR, TradeArrays

__all__ = ["DAYS_IN_YEAR", "Schedule", "accrued_share", "month_and_day", "on_day", "schedule", "schedule_of"]

LAST_DAY = 31
ORDINARY_YEARS = 100  # A longer schedule is priced alone, and counts towards the limit below.
PAYMENTS_OF_LONG_SCHEDULES = 5_000_000
SCHEDULES_IN_BLOCK = 32  # A trade with a schedule costs more, so fewer of them make a thread's task.


def _first_of(months: Integers) -> Integers:
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def on_day(months: Integers, days: Integers) -> Integers:
    """The date of that day in each month since January 1970, or the month's last if it is shorter."""
    return np.minimum(_first_of(months) + days, _first_of(months + 1)) - 1


def month_and_day(dates: Integers) -> tuple[Integers, Integers, np.ndarray]:
    """Each date's month since January 1970, its day, and whether that is the month's last."""
    months = dates.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    return months, dates - _first_of(months) + 1, dates + 1 == _first_of(months + 1)


@dataclass(frozen=True)
class Schedule:
    """The whole periods that end after some day, trade by trade and in time order.

    `owners` has each period's trade. `firsts` and `lasts` have each trade's first and last period.
    """

    owners: Integers
    begins: Integers
    ends: Integers
    firsts: Integers
    lasts: Integers

    def by_trade(self, amounts: Floats) -> Floats:
        """An amount for each period, laid out with a row for each trade. A product with it sums each trade's own."""
        laid_out = np.zeros((len(self.firsts), len(amounts)))
        laid_out[self.owners, np.arange(len(amounts))] = amounts
        return laid_out


def schedule(months: Integers, days: Integers, frequencies: Integers, after: Integers) -> Schedule:
    """Return the periods that end after each trade's `after`, counted back from its last month and unadjusted.

    `days` is each trade's day of the month, or 31 for the last.
    """
    steps = 12 // frequencies
    counts = (months - month_and_day(after)[0]) // steps + 1
    owners = np.repeat(np.arange(len(months)), counts)
    to_come = np.cumsum(counts)[owners] - np.arange(len(owners)) - 1
    ending = months[owners] - to_come * steps[owners]
    begins = on_day(ending - steps[owners], days[owners])
    ends = on_day(ending, days[owners])
    kept = ends > after[owners]
    lasts = np.cumsum(np.bincount(owners[kept], minlength=len(months))) - 1
    return Schedule(owners[kept], begins[kept], ends[kept], np.append(0, lasts[:-1] + 1), lasts)


def schedule_of(trades: TradeArrays, starts: Integers) -> Schedule:
    """Return the periods of trades that have a maturity, or years in its place, and a frequency.

    A number of years runs from the start if that is to come, or else from today, and keeps its day of the month.
    """
    years = trades.term("years")
    after = np.maximum(starts, trades.whole_day)
    anchors = np.where(np.isnan(years), trades.term("maturity"), after).astype(np.int64)
    months, days, at_month_end = month_and_day(anchors)
    months += np.round(12 * np.nan_to_num(years)).astype(int)
    ends = on_day(months, days)
    trades.refuse(ends <= after, "has a Maturity that is not after today and its Start")
    _, _, ends_at_month_end = month_and_day(ends)
    days = np.where(at_month_end & ends_at_month_end, LAST_DAY, days)
    return schedule(months, days, trades.term("frequency").astype(int), after)


def _thirty_360(first: Integers, second: Integers, european: np.ndarray) -> Integers:
    """Return the days between two dates, in months of 30 days."""
    month1, day1, last1 = month_and_day(first)
    month2, day2, last2 = month_and_day(second)
    # In the US rule, the last day of February counts as the 30th.
    february1 = ~european & last1 & (month1 % 12 == 1)
    february2 = ~european & last2 & (month2 % 12 == 1)
    day1 = np.where(february1, 30, np.minimum(day1, 30))
    day2 = np.where((february1 & february2) | ((day2 == LAST_DAY) & (european | (day1 == 30))), 30, day2)
    return 30 * (month2 - month1) + day2 - day1


def accrued_share(begins: Integers, ends: Integers, today: int, frequencies: Floats, bases: Floats) -> Floats:
    """The share of each coupon that has accrued.

    The bases are Excel's: 0 is US 30/360, 1 actual/actual, 2 actual/360, 3 actual/365 and 4 European 30/360.
    """
    thirty = _thirty_360(begins, np.full(len(begins), today), bases == 4)
    passed = np.where((bases == 0) | (bases == 4), thirty, today - begins)
    days_in_year = np.where(bases == 3, 365, 360)
    days_in_period = np.where(bases == 1, ends - begins, days_in_year / frequencies)
    return passed / days_in_period
