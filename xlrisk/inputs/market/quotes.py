"""The levels of the risk factors on each day: as decimals, with every curve whole and made of zero rates."""

from dataclasses import replace

import numpy as np

from ...engine.core.arrays import Flags, Floats, Settings
from ...engine.core.errors import BadInput, NoAnswer
from ...engine.market.curves import zeros_from_par
from ..base.decisions import Decision, Unclear, doubt, listed
from ..base.units import UNITS
from ..cells.dates import spelled
from ..meaning.levels import Levels, read_levels
from ..meaning.missing import with_stand_ins_missing
from .factors import Factors
from .tenors import beyond_the_ends, filled_curve

_LARGEST_DECIMAL_RATE = 0.3
_LARGEST_DECIMAL_VOL = 3.0
_LARGEST_VOL = 10.0
_LEAP_TO_ZERO = 0.002
_TENOR_SLIP = 40  # A tenor in decimals among percentages is about 100 times too small.
# Under a header in percent, a column that stays below these is likelier to be in decimals.
_LEAST_PERCENT_RATE = 0.15
_LEAST_PERCENT_VOL = 1.5


def _place_of_largest(levels: Levels, j: int) -> str:
    row = int(np.nanargmax(np.abs(levels.values[:, j])))
    return f"{levels.place(row, j)} is {levels.values[row, j]:g}"


def _rate_unit(levels: Levels, j: int, stated: float | None, options: Settings) -> float:
    largest = float(np.nanmax(np.abs(levels.values[:, j])))
    name = levels.names[j]
    if stated is None and largest > _LARGEST_DECIMAL_RATE:
        problem = f"{_place_of_largest(levels, j)}, which as a decimal is no likely rate"
        if "curve" in options and "%" not in options["curve"]:
            raise Unclear(problem, [f"curve={options['curve']} %"])
        raise BadInput(f'{problem}; head it "{name} %", or "{name} bp"')
    if stated is not None and largest * stated > 1:
        raise BadInput(f"{_place_of_largest(levels, j)}, which under that header is a rate of over 100%")
    return stated or 1.0


def _vol_unit(levels: Levels, j: int, stated: float | None) -> float:
    values = levels.values[:, j]
    unit = stated or (UNITS["percent"] if np.nanmin(values) > _LARGEST_DECIMAL_VOL else 1.0)
    if np.nanmax(values) * unit > (_LARGEST_DECIMAL_VOL if unit == 1 else _LARGEST_VOL):
        raise BadInput(
            f"{_place_of_largest(levels, j)}, which is no likely volatility; give the column one unit, with % in its "
            "header for percent, or rename it if it is a volume"
        )
    return unit


def _units(levels: Levels, factors: Factors, options: Settings) -> tuple[Floats, list[Decision]]:
    """Return what 1 means in each column. A cell formatted as percent arrives as a decimal, whatever its header."""
    units = np.ones(len(factors.factors))
    decisions = []
    groups = [list(factors.curves[number].rows) for number in factors.curve_names.values()]
    for j, factor in enumerate(factors.factors):
        if factor.kind in ("price", "fx") or levels.table.raw(factor.column.index)[1]:
            continue
        stated = factor.column.unit
        units[j] = _vol_unit(levels, j, stated) if factor.kind == "vol" else _rate_unit(levels, j, stated, options)
        if factor.kind != "rate":
            groups.append([j])
    for group in groups:
        largest = float(np.nanmax(np.abs(levels.values[:, group])))
        least = _LEAST_PERCENT_VOL if factors.factors[group[0]].kind == "vol" else _LEAST_PERCENT_RATE
        if units[group[0]] == UNITS["percent"] and 0 < largest < least:
            text = (
                f"{levels.names[group[0]]} is at most {largest:g}%; if its cells are decimals, take % from the header"
            )
            decisions.append(doubt("Units", text))
    return units, decisions


def _odd_tenors(values: Floats, levels: Levels, factors: Factors) -> list[Decision]:
    """Return doubts about tenors far smaller than those beside them. The shortest may truly be, when it is pinned."""
    odd = []
    for number in factors.curve_names.values():
        rows = list(factors.curves[number].rows)
        sizes = np.nanmax(np.abs(values[:, rows]), axis=0)
        odd += [rows[i] for i in range(1, len(rows)) if 0 < _TENOR_SLIP * sizes[i] < sizes[i - 1 : i + 2 : 2].min()]
    return [doubt("Units", f"{levels.names[j]} is far below the tenors beside it; check its unit") for j in odd]


def _zeroed_rows(values: Floats, levels: Levels, factors: Factors) -> list[Decision]:
    """Return doubts about days on which a whole curve, or a spread, leaps to zero. To sink to zero is no leap."""
    groups = {str(name): list(factors.curves[number].rows) for name, number in factors.curve_names.items()}
    groups |= {levels.names[j]: [j] for j, factor in enumerate(factors.factors) if factor.kind == "spread"}
    decisions = []
    for name, rows in groups.items():
        sizes = np.fmax.reduce(np.abs(values[:, rows]), axis=1)
        days = np.flatnonzero(~np.isnan(sizes))
        beside = np.pad(sizes[days], 1)
        leaps = days[(sizes[days] == 0) & (np.maximum(beside[:-2], beside[2:]) > _LEAP_TO_ZERO)]
        if len(leaps):
            text = f"{name} drops to 0 at {levels.place(int(leaps[-1]), rows[0])}, as if that stood for a holiday"
            decisions.append(doubt("Market", text, "zeros=missing"))
    return decisions


def _blank_tenors(name: str, blank: Flags, levels: Levels, rows: list[int]) -> list[Decision]:
    """Return what is to be said of the tenors that were filled, which `blank` marks on the days through today."""
    counts = blank.sum(axis=1)
    if not counts.any():
        return []
    most = int(np.argmax(counts))
    sparse = bool(2 * counts[most] > len(rows))
    text = f"blank tenors of {name} are interpolated on {np.count_nonzero(counts)} days"
    if beyond_the_ends(blank).any():
        text = f"blank tenors of {name} follow the others on {np.count_nonzero(counts)} days"
    if sparse:
        text += f"; {counts[most]} of {len(rows)} are blank at {levels.place(most, rows[0])}"
    decisions = [Decision("Market", text, doubtful=sparse)]
    ends = [levels.names[rows[i]] for i in np.flatnonzero(beyond_the_ends(blank)[-1])]
    if ends:
        decisions.append(doubt("Market", f"{name} is extrapolated today, for want of {listed(ends, 3)}"))
    return decisions


def _whole_curves(values: Floats, levels: Levels, factors: Factors, day: float | None) -> list[Decision]:
    """Make each curve whole, and of zero rates, in place. The rows through `day` are filled without later ones."""
    decisions = []
    stop = len(values) if day is None or levels.dates is None else int(np.sum(levels.dates < day + 1))
    for name, number in factors.curve_names.items():
        tenors = np.array(factors.curves[number].tenors)
        rows = list(factors.curves[number].rows)
        quoted = values[:, rows]
        rates, lacking = filled_curve(tenors, quoted)
        if stop < len(values):
            rates[:stop], lacking[:stop] = filled_curve(tenors, quoted[:stop])
        complete = (lacking | np.isnan(rates))[:stop].sum(axis=1) == 0
        through_today = int(np.flatnonzero(complete).max(initial=-1)) + 1
        decisions += _blank_tenors(
            str(name), (np.isnan(quoted[:stop]) & complete[:, None])[:through_today], levels, rows
        )
        try:
            values[:, rows] = np.where(lacking, np.nan, zeros_from_par(tenors, rates) if name.form == "par" else rates)
        except NoAnswer as error:
            raise BadInput(f"{name}: {error}") from None
    return decisions


def read_quotes(factors: Factors, options: Settings) -> Levels:
    """Return every row of the market, with NaN where a factor is missing."""
    as_levels = {"kind": "prices", "change": "diff", "zeros": "keep", "calendar": options.get("calendar")}
    levels = read_levels(factors.table, as_levels, [factor.column.index for factor in factors.factors])
    units, decisions = _units(levels, factors, options)
    values = levels.values * units
    zeros = options.get("zeros")
    values, stand_ins = with_stand_ins_missing(values, levels.names, {"zeros": zeros or "keep"}, levels.place)
    decisions += stand_ins
    if not zeros:
        decisions += _zeroed_rows(values, levels, factors)
    decisions += [*_odd_tenors(values, levels, factors), *_whole_curves(values, levels, factors, options.get("date"))]
    return replace(
        levels, values=values, has_gaps=bool(np.isnan(values).any()), decisions=(*levels.decisions, *decisions)
    )


def up_to_today(levels: Levels, options: Settings) -> tuple[Levels, list[Decision]]:
    """Return the rows through today, which is `date=`, or else the last row that has every factor."""
    lacking = np.isnan(levels.values)
    dates = levels.dates
    day = options.get("date")
    complete = ~lacking.any(axis=1)
    if day is not None and dates is not None:
        complete &= np.floor(dates) == day
        if not complete.any():
            same_day = np.flatnonzero(np.floor(dates) == day)
            why = f"{levels.names[np.argmax(lacking[same_day[-1]])]} is missing" if len(same_day) else "there is no row"
            earlier = dates[~lacking.any(axis=1) & (dates < day)]
            raise Unclear(f"{why} on {spelled(day)}", [f"date={spelled(date // 1)}" for date in earlier[-1:]])
    if not complete.any():
        raise NoAnswer("no row has a value for every risk factor")
    stop = int(np.flatnonzero(complete)[-1]) + 1
    decisions = []
    if stop < len(lacking) and (day is None or dates is None):
        today = f"row {levels.table.start + levels.rows[stop - 1] + 1}" if dates is None else spelled(dates[stop - 1])
        culprit = levels.names[np.argmax(lacking[-1])]
        count = len(lacking) - stop
        decisions.append(
            doubt("Missing", f"today is {today}: {culprit} is missing after it, in the last {count} of the rows")
        )
    kept = replace(
        levels, values=levels.values[:stop], rows=levels.rows[:stop], dates=None if dates is None else dates[:stop]
    )
    return kept, decisions


def todays_levels(past: Levels, factors: Factors) -> tuple[Floats, list[Decision]]:
    """Return each factor's level today.

    An adjusted close gives the shocks, but may stand below the close, which is what a share is worth.
    """
    table = factors.table
    today = past.values[-1].copy()
    decisions = []
    for j, factor in enumerate(factors.factors):
        read = table.beside_close(factor.column.index) if factor.kind == "price" else None
        if read is None:
            continue
        on_the_day = read.rows == past.rows[-1] if past.dates is None else read.dates == past.dates[-1]
        closes = read.values[on_the_day, 0]
        if len(closes) and closes[-1] > 0:
            today[j] = closes[-1]
        else:
            decisions.append(doubt("Market", f"{past.names[j]} has no close today, so its adjusted close stands in"))
    return today, decisions
