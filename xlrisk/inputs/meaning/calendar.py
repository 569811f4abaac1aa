"""The calendar of a history: longer periods, working days, and dates that look spoilt."""

import numpy as np

from ...engine.core.arrays import Floats, Integers
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, UnclearKind, doubt
from ..cells.dates import FRIDAY, UNIX_EPOCH, spelled, weekdays

_MONTHS_IN_PERIOD = {"month": 1, "quarter": 3, "year": 12}
LONGEST_HOLIDAY = 14  # In days from one close to the next. Lunar New Year comes near it.
_RUN = 12  # The frequency is judged over so many rows at a time.
_OTHER_FREQUENCY = 4  # Times the step. Weekly rows lie 7 times as far apart as daily ones, and monthly 4 times that.
_LONG_STEP = 20  # In days. Rows that lie further apart are monthly, or rarer.
_HOLE_IN_LONG_STEPS = 1.8  # In usual steps: one month is absent.
_HOLE_IN_SHORT_STEPS = 3.1  # A weekend is three daily steps.
_LONG_WEEKEND = 5  # In days from one close to the next, as at Easter.
_MOST_SECOND_ROWS = 0.1  # A share of the rows. With more, the data are intraday.
_FEWEST_FOR_SECOND_ROWS = 6
_FEWEST_WEEKEND_ROWS = 4
_STILL_WEEKENDS = 0.9  # The share of weekend rows with no change, if they only repeat Friday.
_FEWEST_DATES = 4


def require_dates(dates: Floats | None, option: str) -> Floats:
    if dates is None:
        raise BadInput(f"{option} needs a column of dates")
    return dates


def month_numbers(dates: Floats) -> Integers:
    return (np.floor(dates).astype(int) - UNIX_EPOCH).astype("datetime64[D]").astype("datetime64[M]").astype(int)


def period_ends(dates: Floats, period: str) -> Integers:
    """Return the last row of each period. A week runs from Monday to Sunday."""
    days = np.floor(dates).astype(int)
    if period == "day":
        keys = days
    elif period == "week":
        keys = (days - 2) // 7  # The serial number 2 is a Monday.
    else:
        keys = month_numbers(dates) // _MONTHS_IN_PERIOD[period]
    return np.flatnonzero(np.diff(keys, append=keys[-1] + 1))


def aggregate(changes: Floats, ends: Integers, form: str, unit: float, option: str) -> Floats:
    """Return the change over each run of rows, up to each of the `ends`."""
    starts = np.append(0, ends[:-1] + 1)
    changes = changes[: ends[-1] + 1]
    if form == "noise":
        raise UnclearKind(
            f"{option} must know whether these changes compound", ["kind=returns", "kind=log_returns", "kind=pnl"]
        )
    if form == "simple":
        return (np.multiply.reduceat(1 + unit * changes, starts) - 1) / unit
    return np.add.reduceat(changes, starts)


def on_weekdays(values: Floats, dates: Floats, priced: bool, form: str, unit: float) -> tuple[Floats, Integers]:
    """Return the values of Monday to Friday, and their rows. What moved over a weekend goes into Monday's change."""
    weekend = weekdays(dates) > FRIDAY
    kept = np.flatnonzero(~weekend)
    if not len(kept):
        raise BadInput("calendar=weekdays leaves no row: every date is a Saturday or a Sunday")
    if priced or not np.nan_to_num(values[weekend]).any():
        return values[kept], kept
    filled = np.where(weekend[:, None], np.nan_to_num(values), values)
    return aggregate(filled, kept, form, unit, "calendar=weekdays"), kept


def short_periods(ends: Integers, priced: bool, period: str, dates: Floats) -> list[Decision]:
    """Return doubts about a last period of few rows, which passes for a whole one; and a first, if it is of changes."""
    lengths = np.diff(ends, prepend=-1)
    if len(lengths) < 3:
        return []
    usual = float(np.median(lengths[1:-1]))
    suspects = {"last": -1} if priced else {"last": -1, "first": 0}
    decisions = []
    for which, at in suspects.items():
        if lengths[at] < usual / 2:
            text = f"the {which} {period}, to {spelled(dates[ends[at]])}, has {lengths[at]} of the usual {usual:g} rows"
            decisions.append(doubt("Calendar", text))
    return decisions


def _frequency_change(dates: Floats, steps: Floats) -> Decision | None:
    runs = len(steps) // _RUN
    if runs < 2:
        return None
    medians = np.median(steps[len(steps) - runs * _RUN :].reshape(runs, _RUN), axis=1)
    if medians.max() < _OTHER_FREQUENCY * medians.min():
        return None
    at = int(np.argmax(np.abs(np.diff(np.log(medians)))))
    before, after = medians[at : at + 2]
    when = spelled(np.floor(dates[len(steps) - (runs - at - 1) * _RUN]))
    return doubt(
        "Calendar", f"the frequency changes near {when}: rows are {before:.3g} days apart before, and {after:.3g} after"
    )


def _holes(dates: Floats, steps: Floats) -> Decision | None:
    usual = float(np.median(steps))
    steps_allowed = _HOLE_IN_LONG_STEPS if usual > _LONG_STEP else _HOLE_IN_SHORT_STEPS
    holes = np.flatnonzero(steps > max(LONGEST_HOLIDAY, steps_allowed * usual))
    if not len(holes):
        return None
    at = int(np.argmax(steps))
    where = f"from {spelled(dates[at])} to {spelled(dates[at + 1])}"
    if len(holes) > 1:
        where += f", and in {len(holes) - 1} more places"
    return doubt("Calendar", f"dates are absent {where}: {steps[at]:.0f} days, where the usual step is {usual:.3g}")


def _second_rows(dates: Floats) -> Decision | None:
    repeats = np.flatnonzero(np.diff(np.floor(dates)) == 0)
    if not 0 < len(repeats) <= max(_MOST_SECOND_ROWS * len(dates), 1) or len(dates) < _FEWEST_FOR_SECOND_ROWS:
        return None
    day = spelled(np.floor(dates[repeats[-1]]))
    return doubt(
        "Calendar", f"{day} has a second row, such as a live quote, which counts as a day of its own", "period=day"
    )


def _carried_weekends(dates: Floats, changes: Floats) -> Decision | None:
    weekend = weekdays(dates[-len(changes) :]) > FRIDAY
    if not _FEWEST_WEEKEND_ROWS <= np.count_nonzero(weekend) < len(weekend) / 2:
        return None
    still = np.nan_to_num(changes) == 0
    carried = (still[weekend].mean(axis=0) >= _STILL_WEEKENDS) & (still[~weekend].mean(axis=0) < 0.5)
    if not carried.any():
        return None
    return doubt("Calendar", "weekends repeat Friday, and their zero changes understate the risk", "calendar=weekdays")


def spoilt_calendar(dates: Floats, changes: Floats) -> list[Decision]:
    """Return the signs that a calendar is spoilt.

    `dates` are those of the changes, after that of the opening price if there is one.
    """
    if len(dates) < _FEWEST_DATES:
        return []
    steps = dates[1:] - dates[:-1]
    signs = [_carried_weekends(dates, changes)]
    has_short_step = steps.min() < 1
    if has_short_step:
        signs.append(_second_rows(dates))
    if has_short_step or steps.max() > _LONG_WEEKEND:
        signs.append(_frequency_change(dates, steps) or _holes(dates, steps))
    return [decision for decision in signs if decision]
