"""The calendar of a history: longer periods, working days, and dates that look spoilt."""

import numpy as np

from ...engine.core.arrays import Floats, Integers
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, Unclear, doubt
from ..cells.dates import UNIX_EPOCH, spelled, weekdays

_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_LONGEST_HOLIDAY = 14  # In days from one close to the next. Lunar New Year comes near it.
_RUN = 12


def require_dates(dates: Floats | None, option: str) -> Floats:
    if dates is None:
        raise BadInput(f"{option} needs a column of dates")
    return dates


def month_numbers(dates: Floats) -> Integers:
    return (np.floor(dates).astype(int) - UNIX_EPOCH).astype("datetime64[D]").astype("datetime64[M]").astype(int)


def period_ends(dates: Floats, period: str) -> Integers:
    """The last row of each period. A week runs from Monday to Sunday."""
    days, months = np.floor(dates).astype(int), month_numbers(dates)
    keys = days if period == "day" else (days - 2) // 7 if period == "week" else months // _MONTHS[period]
    return np.flatnonzero(np.diff(keys, append=keys[-1] + 1))


def aggregate(changes: Floats, ends: Integers, form: str, unit: float, option: str) -> Floats:
    """The change over each run of rows, up to each of the `ends`."""
    starts = np.append(0, ends[:-1] + 1)
    changes = changes[: ends[-1] + 1]
    if form == "noise":
        raise Unclear(
            f"{option} must know whether these changes compound", ["kind=returns", "kind=log_returns", "kind=pnl"]
        )
    if form == "simple":
        return (np.multiply.reduceat(1 + unit * changes, starts) - 1) / unit
    return np.add.reduceat(changes, starts)


def on_weekdays(values: Floats, dates: Floats, priced: bool, form: str, unit: float) -> tuple[Floats, Integers]:
    """The values of Monday to Friday, and their rows. What moved over a weekend goes into Monday's change."""
    weekend = weekdays(dates) > 4
    kept = np.flatnonzero(~weekend)
    if not len(kept):
        raise BadInput("calendar=weekdays leaves no row: every date is a Saturday or a Sunday")
    if priced or not np.nan_to_num(values[weekend]).any():
        return values[kept], kept
    filled = np.where(weekend[:, None], np.nan_to_num(values), values)
    return aggregate(filled, kept, form, unit, "calendar=weekdays"), kept


def short_periods(ends: Integers, priced: bool, period: str, dates: Floats) -> list[Decision]:
    """A last period of few rows passes for a whole one; and so does a first, where the rows are changes."""
    lengths = np.diff(ends, prepend=-1)
    if len(lengths) < 3:
        return []
    usual = float(np.median(lengths[1:-1]))
    return [
        doubt(
            "Calendar",
            f"the {which} {period}, to {spelled(dates[ends[at]])}, has {lengths[at]} of the usual {usual:g} rows",
        )
        for which, at in (("last", -1), ("first", 0))[: 2 - priced]
        if lengths[at] < usual / 2
    ]


def _frequency_change(dates: Floats, steps: Floats) -> Decision | None:
    runs = len(steps) // _RUN
    if runs < 2:
        return None
    medians = np.median(steps[len(steps) - runs * _RUN :].reshape(runs, _RUN), axis=1)
    if medians.max() < 4 * medians.min():
        return None
    at = int(np.argmax(np.abs(np.diff(np.log(medians)))))
    before, after = medians[at], medians[at + 1]
    when = spelled(np.floor(dates[len(steps) - (runs - at - 1) * _RUN]))
    return doubt(
        "Calendar", f"the frequency changes near {when}: rows are {before:.3g} days apart before, and {after:.3g} after"
    )


def _holes(dates: Floats, steps: Floats) -> Decision | None:
    usual = float(np.median(steps))
    longest = max(_LONGEST_HOLIDAY, (1.8 if usual > 20 else 3.1) * usual)
    holes = np.flatnonzero(steps > longest)
    if not len(holes):
        return None
    at = int(np.argmax(steps))
    more = f", and in {len(holes) - 1} more places" * (len(holes) > 1)
    return doubt(
        "Calendar",
        f"dates are absent from {spelled(dates[at])} to {spelled(dates[at + 1])}{more}: {steps[at]:.0f} days, where "
        f"the usual step is {usual:.3g}",
    )


def _second_rows(dates: Floats) -> Decision | None:
    repeats = np.flatnonzero(np.diff(np.floor(dates)) == 0)
    if not 0 < len(repeats) <= max(0.1 * len(dates), 1) or len(dates) < 6:
        return None
    day = spelled(np.floor(dates[repeats[-1]]))
    return doubt(
        "Calendar", f"{day} has a second row, such as a live quote, which counts as a day of its own", "period=day"
    )


def _carried_weekends(dates: Floats, changes: Floats) -> Decision | None:
    weekend = weekdays(dates[-len(changes) :]) > 4
    if not 4 <= weekend.sum() < len(weekend) / 2:
        return None
    still = np.nan_to_num(changes) == 0
    carried = (still[weekend].mean(axis=0) >= 0.9) & (still[~weekend].mean(axis=0) < 0.5)
    if not carried.any():
        return None
    return doubt("Calendar", "weekends repeat Friday, and their zero changes understate the risk", "calendar=weekdays")


def spoilt_calendar(dates: Floats, changes: Floats) -> list[Decision]:
    """`dates` are those of the changes, after that of the opening price if there is one."""
    if len(dates) < 4:
        return []
    steps = np.diff(dates)
    found = [_carried_weekends(dates, changes)]
    if steps.min() < 1:
        found.append(_second_rows(dates))
    if steps.min() < 1 or steps.max() > 5:
        found.append(_frequency_change(dates, steps) or _holes(dates, steps))
    return [decision for decision in found if decision]
