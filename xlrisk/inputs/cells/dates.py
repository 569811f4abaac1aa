"""A column of dates, in any form, as Excel serial numbers."""

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.decisions import Unclear
from ..lexicon.calendar_words import DATE_HEADER, PERIOD_HEADER
from ..lexicon.words import words_of
from .date_system import days_behind
from .grid import Column, is_missing, plain, shown
from .spellings import SECONDS_IN_DAY, Written, written

EPOCH = datetime.datetime(1899, 12, 30)
UNIX_EPOCH = 25569  # The serial number of 1970-01-01.
_ZERO = EPOCH.toordinal()
LAST_SERIAL = 2958465  # The last day of the year 9999.
MODERN_FROM = 7000  # The serial number of a day in 1919.
MODERN_TO = 100_000  # Of a day in 2173.
FIRST_YEAR = 1700
LAST_YEAR = 2200
FRIDAY = 4  # As `weekdays` counts.
LARGEST_DATE_NUMBER = 1e20  # Beyond any time in nanoseconds.
_YEAR_2100 = 73051  # Numbers that no header vouches for must be dates before it.
_SURELY_MODERN = 10_000  # The serial number of a day in 1927.
_UNIX_UNITS = (1.0, 1e3, 1e6, 1e9)  # Seconds, milliseconds, microseconds and nanoseconds.
_ISO_DAYS = re.compile(r"(?:\d{4}-\d\d-\d\d\n)*+", re.ASCII)
_ISO_TIMES = re.compile(r"(?:\d{4}-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d)?\n)*+", re.ASCII)
_DIGITS = re.compile(r"\d{1,19}([.,]\d+)?(e\+?\d\d?)?", re.ASCII | re.IGNORECASE)
_FIRST_UNIX_TIME = 1e5  # In seconds. A smaller number is within a day or so of 1970-01-01.
_LAST_UNIX_TIME = 5e9  # In 2128.
_USUAL_UNIX_TIME = 1e8  # A column whose middle is larger cannot be of dates such as 20240131.
# The forms that have a range of their own, with its ends.
_RANGES_OF_FORMS = {
    "d.mmyyyy": (1, 32),  # What a spreadsheet makes of 15.07.2022, if it takes the date for a number.
    "yyyy.mm": (FIRST_YEAR, LAST_YEAR),
    "yyyymm": (170001, 220012),
    "yyyymmddhhmmss": (1.7e13, 2.2e13),
}
_FORM_SAMPLE = 200  # So many numbers show their column's form.
_MOST_UNLIKE_FORM = 0.3  # The share of them that may be no date of that form.
# The days from one row to the next: daily with weekends and holidays, weekly, monthly, quarterly and yearly.
_USUAL_STEPS = ((1, 4), (6, 8), (28, 33), (88, 94), (362, 368))
# Shares of the rows that must look like a calendar's. A history has its faults, so none is 1.
_ALMOST_ALL = 0.95
_NEARLY_ALL = 0.9
_MOST = 0.7
_FEWEST_MOVING = 0.05  # Long form repeats each date, but a constant is no calendar.
LONG_RUN = 20  # So many numbers do not keep to a calendar's pattern by chance.
_FEWEST_UNIX_STEPS = 4
_SAME_TIME = 1e-6  # In days.
_YEARS_AHEAD = 10  # A year of two digits lies at most so far in the future.
_UNEVEN_STEP = 5  # Times the median step.
_DECISIVE_TRAVEL = 3  # A reading of the dates loses to one that travels so many times less far.
_EDGE_ROWS = 100  # Headings and notes lie within so many rows of a column's ends.


@lru_cache(maxsize=4096)
def says_date(header: str) -> bool:
    return DATE_HEADER.search(words_of(header)) is not None


@lru_cache(maxsize=4096)
def names_dates(header: str) -> bool:
    """Return whether a header could stand over dates. "Period" or "Time" may also stand over other numbers."""
    return says_date(header) or PERIOD_HEADER.search(words_of(header)) is not None


def to_datetime(serial: float) -> datetime.datetime:
    return EPOCH + datetime.timedelta(seconds=round(serial * SECONDS_IN_DAY))


def to_serial(date: datetime.date) -> float:
    days = date.toordinal() - _ZERO
    if not isinstance(date, datetime.datetime):
        return float(days)
    return days + (date.hour * 3600 + date.minute * 60 + date.second + date.microsecond / 1e6) / SECONDS_IN_DAY


def spelled(serial: float) -> str:
    return to_datetime(serial).isoformat(" ").removesuffix(" 00:00:00")


def weekdays(serials: Floats) -> Floats:
    """Return 0 for a Monday, and 6 for a Sunday."""
    return (np.floor(serials) - 2) % 7


def is_date(cell: Any) -> bool:
    """Return whether a plain cell is a date. A number may be a date too, but only its column can show that."""
    return isinstance(cell, datetime.date) or (isinstance(cell, str) and written(cell) is not None)


def bare_number(cell: Any) -> float | None:
    """Return the number in a plain cell that holds one, or text of digits, as a date might be stored."""
    if type(cell) is float:
        return cell if -LARGEST_DATE_NUMBER < cell < LARGEST_DATE_NUMBER else None
    if isinstance(cell, str):
        return float(cell.replace(",", ".")) if _DIGITS.fullmatch(cell) else None
    if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < LARGEST_DATE_NUMBER:
        return float(cell)
    return None


def from_parts(years: Floats, months: Floats, days: Floats) -> Floats:
    """Return serial numbers, with NaN where there is no such day."""
    real = (years >= FIRST_YEAR) & (years <= LAST_YEAR) & (months >= 1) & (months <= 12) & (days >= 1) & (days <= 31)
    real &= (years % 1 == 0) & (months % 1 == 0) & (days % 1 == 0)
    starts = np.where(real, (years - 1970) * 12 + months - 1, 0).astype(int).astype("datetime64[M]")
    dates = starts.astype("datetime64[D]") + np.where(real, days - 1, 0).astype(int)
    return np.where(real & (dates.astype("datetime64[M]") == starts), dates.astype(int) + UNIX_EPOCH, np.nan)


def _from_unix_times(values: Floats) -> Floats:
    middle = np.median(values)
    unit = next((unit for unit in _UNIX_UNITS if middle < _LAST_UNIX_TIME * unit), _UNIX_UNITS[-1])
    seconds = values / unit
    in_range = (seconds > _FIRST_UNIX_TIME) & (seconds < _LAST_UNIX_TIME)
    return np.where(in_range, seconds / SECONDS_IN_DAY + UNIX_EPOCH, np.nan)


def from_clock_digits(digits: Floats) -> Floats:
    """Return parts of a day, from times that are written as the number hhmmss."""
    return (digits // 10_000 * 3600 + digits // 100 % 100 * 60 + digits % 100) / SECONDS_IN_DAY


def _as_form(values: Floats, form: str) -> Floats:
    if form == "yyyymm":
        return from_parts(values // 100, values % 100, np.ones(len(values)))
    if form == "yyyy.mm":
        return from_parts(values // 1, np.round(values % 1 * 100, 6), np.ones(len(values)))
    if form == "d.mmyyyy":
        digits = np.round(values % 1 * 1e6, 4)
        return from_parts(digits % 10_000, digits // 10_000, values // 1)
    if form == "ddmmyyyy":
        return from_parts(values % 10_000, values // 10_000 % 100, values // 1_000_000)
    if form == "mmddyyyy":
        return from_parts(values % 10_000, values // 1_000_000, values // 10_000 % 100)
    if form == "yymmdd":
        years = 2000 + values // 10_000
        years[years > datetime.date.today().year + _YEARS_AHEAD] -= 100
        return from_parts(np.where(values < 1_000_000, years, np.nan), values // 100 % 100, values % 100)
    if form == "yyyymmddhhmmss":
        return _as_form(values // 1e6, "yyyymmdd") + from_clock_digits(values % 1e6)
    if form == "Unix times":
        return _from_unix_times(values)
    # A time of day alone is no date, and nor is a small number among dates of our own time.
    are_modern = len(values) > LONG_RUN and np.mean(values > _SURELY_MODERN) > _ALMOST_ALL
    least = MODERN_FROM if are_modern else 1
    serials = np.where((values >= least) & (values <= LAST_SERIAL), values + days_behind(), np.nan)
    compact = values > LAST_SERIAL
    if compact.any():
        digits = values[compact]
        serials[compact] = from_parts(digits // 10_000, digits // 100 % 100, digits % 100)
    if form == "yyyymmdd":
        return np.where(compact | (values > _SURELY_MODERN), serials, np.nan)
    return serials


def number_form(values: Floats) -> str:
    """Return the form in which these numbers would be dates, judged by most of them."""
    sample = values[:: max(len(values) // _FORM_SAMPLE, 1)]
    middle = float(np.median(sample))
    for form, (low, high) in _RANGES_OF_FORMS.items():
        if low <= middle <= high and np.isnan(_as_form(sample, form)).mean() < _MOST_UNLIKE_FORM:
            return form
    if middle > _USUAL_UNIX_TIME:
        return "Unix times"
    usual_form = "yyyymmdd" if middle > LAST_SERIAL else "serial numbers"
    if middle < MODERN_TO or (usual_form == "yyyymmdd" and not np.isnan(_as_form(sample, usual_form)).any()):
        return usual_form
    return _rarer_form(sample) or usual_form


def _rarer_form(sample: Floats) -> str:
    """Return the order of digits in which nearly all the numbers are dates. Of two, it is the one with even steps."""
    serials = {form: _as_form(sample, form) for form in ("ddmmyyyy", "mmddyyyy", "yymmdd")}
    valid = {form: days[~np.isnan(days)] for form, days in serials.items() if np.mean(~np.isnan(days)) > _ALMOST_ALL}
    return min(valid, key=lambda form: _oddness(valid[form].tolist()), default="")


def _are_modern_serials(values: Floats) -> bool:
    return bool(values.min() > MODERN_FROM and values.max() < MODERN_TO)


def from_numbers(values: Floats, form: str | None = None) -> Floats:
    """Return serial numbers, with NaN where a number is no date of the column's form."""
    if not len(values):
        return values
    if form is None and _are_modern_serials(values):
        return values + days_behind()
    return _as_form(values, form or number_form(values))


def _step_as_dates_do(serials: Floats, form: str, headed: bool) -> bool:
    steps = np.diff(serials)
    gaps = np.diff(np.unique(serials))
    if not len(gaps):
        return False
    moves = steps[steps != 0]
    one_way = max(np.mean(moves > 0), np.mean(moves < 0)) >= _NEARLY_ALL
    if form == "Unix times":
        seconds = np.round(gaps * SECONDS_IN_DAY)
        on_the_clock = np.mean((seconds % 60 == 0) | (seconds == np.median(seconds)))
        return bool(one_way and len(gaps) >= _FEWEST_UNIX_STEPS and on_the_clock > _MOST)
    times = serials % 1
    if times.any():
        return bool(one_way and len(serials) >= LONG_RUN and (not headed or np.ptp(times) < _SAME_TIME))
    regular = max(np.mean((low <= gaps) & (gaps <= high)) for low, high in _USUAL_STEPS)
    if one_way:
        is_long_and_unheaded = len(moves) + 1 >= LONG_RUN and not headed
        return bool(len(moves) > _FEWEST_MOVING * len(steps) and (regular >= _MOST or is_long_and_unheaded))
    return bool(regular >= _NEARLY_ALL and len(gaps) >= max(_NEARLY_ALL * len(serials), LONG_RUN))


def numbers_are_dates(values: Floats, headed: bool) -> bool:
    """Return whether numbers with no header that says so are a calendar, and not an asset.

    An index near 40,000 is in the range of serial numbers, but it neither keeps one direction nor steps as days do.
    """
    values = values[~np.isnan(values)]
    if len(values) < 2 or values.max() < MODERN_FROM:
        return False
    form = number_form(values)
    serials = from_numbers(values, form)
    usable = (serials > MODERN_FROM) & (serials < _YEAR_2100) if form == "serial numbers" else ~np.isnan(serials)
    if usable.mean() < _NEARLY_ALL or form == "yyyy.mm":
        return False
    if form in ("yyyymmdd", "yyyymmddhhmmss"):
        return True
    return _step_as_dates_do(serials[usable], form, headed)


def _serial(date: Written, order: str) -> float | None:
    order = date.order or order
    year, month, day = (date.parts[order.index(letter)] for letter in "ymd")
    if year < 100:
        # A history lies in the past, so 62 is 1962 for some decades yet.
        year += 2000 if 2000 + year <= datetime.date.today().year + _YEARS_AHEAD else 1900
    try:
        return datetime.date(year, month, day).toordinal() - _ZERO + date.time if 999 < year < 9999 else None
    except (ValueError, OverflowError):
        return None


class _Oddness(NamedTuple):
    """How unlike a calendar some dates are. The likeliest calendar sorts first."""

    uneven: bool
    on_weekends: bool
    span: float


def _oddness(serials: list[float]) -> _Oddness:
    days = np.unique(serials)
    steps = np.diff(days) if len(days) > 1 else np.ones(1)
    open_months = all(to_datetime(day).day == 1 for day in days[:50].tolist())  # A month may open on any weekday.
    return _Oddness(
        uneven=bool(steps.max() > _UNEVEN_STEP * np.median(steps)),
        on_weekends=bool((weekdays(days) > FRIDAY).any()) and not open_months,
        span=np.ptp(days),
    )


def _settle(texts: dict[int, Written], cells: Column, place: Callable[[int], str], order: str | None) -> list[float]:
    """Return serial numbers under the one order of day, month and year that fits the whole column."""
    distinct = list(dict.fromkeys(texts.values()))
    if order:
        orders = [order]
    elif any(date.order is None for date in distinct):
        orders = ["dmy", "mdy", "ymd"]
    else:
        orders = ["ymd"]
    tried = {}
    for name in orders:
        known = {date: _serial(date, name) for date in distinct}
        tried[name] = [known[date] for date in texts.values()]
    valid = {name: [s for s in serials if s is not None] for name, serials in tried.items() if None not in serials}
    if not valid:
        nearest_to_valid = min(tried.values(), key=lambda serials: serials.count(None))
        index = list(texts)[nearest_to_valid.index(None)]
        raise BadInput(
            f"{place(index)} holds {shown(cells[index])}, which is not a valid date in the column's day/month order"
        )
    if "ymd" in valid and len(valid) > 1 and len(texts) > 2:
        # With two-digit years, the wrong reading jumps a year at every row.
        travel = {name: float(np.abs(np.diff(serials)).sum()) for name, serials in valid.items()}
        others = min(distance for name, distance in travel.items() if name != "ymd")
        if travel["ymd"] > _DECISIVE_TRAVEL * others:
            del valid["ymd"]
        elif others > _DECISIVE_TRAVEL * travel["ymd"]:
            return valid["ymd"]
    first, *rest = valid.values()
    if any(other != first for other in rest):
        index = next(index for index, *serials in zip(texts, first, *rest, strict=True) if len(set(serials)) > 1)
        raise Unclear(
            f"{place(index)} holds {shown(cells[index])}, and no date in the column settles the day/month order",
            [f"dates={name}" for name in sorted(valid, key=lambda name: _oddness(valid[name]))],
        )
    return first


@dataclass(frozen=True)
class DateCells:
    """A column's cells, sorted by what they hold. `odd` lists those that are neither a date nor missing.

    `known` has the serial numbers, and NaN for the `texts`, which wait for the column to settle their order.
    """

    cells: Column
    known: Floats
    form: str
    texts: dict[int, Written] = field(default_factory=dict)
    odd: list[int] = field(default_factory=list)

    @property
    def dated(self) -> np.ndarray:
        flags = ~np.isnan(self.known)
        flags[list(self.texts)] = True
        return flags

    def serials(self, rows: range, place: Callable[[int], str], order: str | None = None) -> Floats:
        """Return the serial numbers of those rows, with NaN where there is no date.

        `order` is dmy, mdy or ymd, for a column that does not settle it.
        """
        texts = {index: date for index, date in self.texts.items() if index in rows}
        if not texts:
            return self.known[rows.start : rows.stop]
        serials = self.known.copy()
        serials[list(texts)] = _settle(texts, self.cells, place, order)
        serials = serials[rows.start : rows.stop]
        steps = np.diff(serials[~np.isnan(serials)])
        loose = [index for index, date in texts.items() if date.order is None]
        if loose and len(texts) <= len(steps) and (steps > 0).any() and (steps < 0).any():
            raise BadInput(
                f"{place(loose[0])} is text among true dates, and they are out of order: the spreadsheet has probably "
                "swapped the day and month of some. Import the column again with the right date order"
            )
        return serials


def _are_iso_dates(texts: Column) -> bool:
    lines = "\n".join(texts) + "\n"
    return bool(_ISO_DAYS.fullmatch(lines) or _ISO_TIMES.fullmatch(lines))


def _all_alike(cells: Column) -> tuple[Floats, str] | None:
    """Return the serial numbers and the form of cells that are wholly of one common form. These are the quick ways."""
    if type(cells[0]) is not type(cells[-1]) and (isinstance(cells[0], str) or isinstance(cells[-1], str)):
        return None
    kinds = {cells.dtype.type} if isinstance(cells, np.ndarray) and cells.dtype != object else set(map(type, cells))
    if kinds <= {datetime.date, datetime.datetime}:
        days = np.fromiter(map(datetime.date.toordinal, cells), float, len(cells)) - _ZERO
        is_rising = (days[1:] > days[:-1]).all()
        if not (is_rising or np.diff(np.sort(days)).all()):  # A day comes twice, so its times matter.
            days = np.fromiter(map(to_serial, cells), float, len(cells))
        return days, "dates"
    if kinds <= {float, int, np.float64, np.int64}:
        values = np.array(cells, dtype=float)
        if not np.isfinite(values).all():
            return None
        serials = from_numbers(values)
        if np.isnan(serials).any():
            return None
        return serials, "serial numbers" if _are_modern_serials(values) else number_form(values)
    if kinds == {str} and _are_iso_dates(cells):
        try:
            return np.array(cells, dtype="datetime64[s]").astype(float) / SECONDS_IN_DAY + UNIX_EPOCH, "text"
        except ValueError:
            return None
    return None


def _read_in_bulk(cells: Column, known: Floats) -> tuple[str, Sequence[int]]:
    """Fill `known` as far as the cells are all alike. Return their form, if any are, and the rows left to read."""
    top = int(len(cells) > 1 and isinstance(cells[0], str))
    if len(cells) and (alike := _all_alike(cells[top:])):
        known[top:], form = alike
        return form, range(top)
    if len(cells) > 3 * _EDGE_ROWS and (alike := _all_alike(cells[_EDGE_ROWS:-_EDGE_ROWS])):
        known[_EDGE_ROWS:-_EDGE_ROWS], form = alike
        return form, [*range(_EDGE_ROWS), *range(len(cells) - _EDGE_ROWS, len(cells))]
    return "", range(len(cells))


def date_cells(cells: Column) -> DateCells:
    """Sort a column's cells. Headings above the dates and notes below them are `odd`, and do not slow the rest."""
    known = np.full(len(cells), np.nan)
    form, rows_left = _read_in_bulk(cells, known)
    numbers = {}
    texts = {}
    odd = []
    true_dates = 0
    for index in rows_left:
        cell = plain(cells[index])
        if isinstance(cell, datetime.date):
            known[index] = to_serial(cell)
            true_dates += 1
        elif (number := bare_number(cell)) is not None:
            numbers[index] = number
        elif isinstance(cell, str) and (date := written(cell)):
            texts[index] = date
        elif not is_missing(cell):
            odd.append(index)
    values = np.array(list(numbers.values()))
    if not form:
        if len(texts) > len(values):
            form = "text"
        elif true_dates >= len(values):
            form = "dates"
        else:
            form = number_form(values)
        if form == "serial numbers" and isinstance(cells[next(iter(numbers))], str):
            form = "serial numbers as text"
    if numbers:
        among_true_dates = form in ("text", "dates")
        serials = from_numbers(values, "yyyymmdd" if among_true_dates else form)
        known[list(numbers)] = serials
        odd = sorted([*odd, *(index for index, serial in zip(numbers, serials, strict=True) if np.isnan(serial))])
    return DateCells(cells, known, form, texts, odd)


def whole_days(serials: Floats) -> Floats:
    """The time of day is kept only where some day has several rows, so that daily series match however stamped."""
    days = np.floor(serials)
    return days if np.diff(np.sort(days)).all() else serials


def column_dates(cells: Column, place: Callable[[int], str], order: str | None = None) -> Floats:
    """Return serial numbers for cells that must each be a date, or missing."""
    read = date_cells(cells)
    if read.odd:
        raise BadInput(f"{place(read.odd[0])} holds {shown(cells[read.odd[0]])}, which is not a date")
    return whole_days(read.serials(range(len(cells)), place, order))
