"""A column of dates, in any form, as Excel serial numbers."""

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.decisions import Unclear
from ..lexicon.words import vocabulary, words_of
from .date_system import days_behind
from .grid import Column, is_missing, plain, shown
from .spellings import Written, written

EPOCH = datetime.datetime(1899, 12, 30)
UNIX_EPOCH = 25569  # The serial number of 1970-01-01.
_ZERO = EPOCH.toordinal()
LAST_SERIAL = 2958465  # The last day of the year 9999.
MODERN_FROM, MODERN_TO = 7000, 100_000  # From 1919 to 2173.
_UNIX_UNITS = (1.0, 1e3, 1e6, 1e9)  # Seconds, milliseconds, microseconds and nanoseconds.
_DATE_HEADER = vocabulary("dates?|datum|fecha|dato|tarih|tanggal|date time|time stamp|дата|日付|日期|年月日|날짜|일자")
_PERIOD_HEADER = vocabulary("time|day|month|week|quarter|period|as of|unix|epoch|ts|dt|zeit|tag|jour|时间")
_ISO_DAYS = re.compile(r"(?:\d{4}-\d\d-\d\d\n)*+", re.ASCII)
_ISO_TIMES = re.compile(r"(?:\d{4}-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d)?\n)*+", re.ASCII)
_DIGITS = re.compile(r"\d{1,19}([.,]\d+)?(e\+?\d\d?)?", re.ASCII | re.IGNORECASE)


@lru_cache(maxsize=4096)
def says_date(header: str) -> bool:
    return _DATE_HEADER.search(words_of(header)) is not None


@lru_cache(maxsize=4096)
def names_dates(header: str) -> bool:
    """Whether a header could stand over dates. "Period" or "Time" may also stand over other numbers."""
    return says_date(header) or _PERIOD_HEADER.search(words_of(header)) is not None


def to_datetime(serial: float) -> datetime.datetime:
    return EPOCH + datetime.timedelta(seconds=round(serial * 86400))


def to_serial(date: datetime.date) -> float:
    days = date.toordinal() - _ZERO
    if not isinstance(date, datetime.datetime):
        return float(days)
    return days + (date.hour * 3600 + date.minute * 60 + date.second + date.microsecond / 1e6) / 86400


def spelled(serial: float) -> str:
    return to_datetime(serial).isoformat(" ").removesuffix(" 00:00:00")


def weekdays(serials: Floats) -> Floats:
    """0 for a Monday, and 6 for a Sunday."""
    return (np.floor(serials) - 2) % 7


def is_date(cell: Any) -> bool:
    """Of a plain cell. A number may be a date too, but only its column can show that."""
    return isinstance(cell, datetime.date) or (isinstance(cell, str) and written(cell) is not None)


def bare_number(cell: Any) -> float | None:
    """Of a plain cell: a number, or text of digits, as a date might be stored."""
    if type(cell) is float:
        return cell if -1e20 < cell < 1e20 else None
    if isinstance(cell, str):
        return float(cell.replace(",", ".")) if _DIGITS.fullmatch(cell) else None
    return float(cell) if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e20 else None


def from_parts(years: Floats, months: Floats, days: Floats) -> Floats:
    """NaN where there is no such day."""
    real = (years >= 1700) & (years <= 2200) & (months >= 1) & (months <= 12) & (days >= 1) & (days <= 31)
    real &= (years % 1 == 0) & (months % 1 == 0) & (days % 1 == 0)
    starts = np.where(real, (years - 1970) * 12 + months - 1, 0).astype(int).astype("datetime64[M]")
    dates = starts.astype("datetime64[D]") + np.where(real, days - 1, 0).astype(int)
    return np.where(real & (dates.astype("datetime64[M]") == starts), dates.astype(int) + UNIX_EPOCH, np.nan)


def _as_form(values: Floats, form: str) -> Floats:
    if form == "yyyymm":
        return from_parts(values // 100, values % 100, np.ones(len(values)))
    if form == "yyyy.mm":
        return from_parts(values // 1, np.round(values % 1 * 100, 6), np.ones(len(values)))
    if form == "yyyymmddhhmmss":
        clock = values % 1e6
        return (
            _as_form(values // 1e6, "yyyymmdd") + (clock // 1e4 * 3600 + clock // 100 % 100 * 60 + clock % 100) / 86400
        )
    if form == "Unix times":
        middle = np.median(values)
        seconds = values / next((unit for unit in _UNIX_UNITS if middle < 5e9 * unit), _UNIX_UNITS[-1])
        return np.where((seconds > 1e5) & (seconds < 5e9), seconds / 86400 + UNIX_EPOCH, np.nan)
    # A time of day alone is no date, and nor is a small number among dates of our own time.
    least = 7000 if len(values) > 20 and np.mean(values > 10_000) > 0.95 else 1
    serials = np.where((values >= least) & (values <= LAST_SERIAL), values + days_behind(), np.nan)
    if (compact := values > LAST_SERIAL).any():
        digits = values[compact]
        serials[compact] = from_parts(digits // 10_000, digits // 100 % 100, digits % 100)
    return np.where(compact | (values > 10_000), serials, np.nan) if form == "yyyymmdd" else serials


def number_form(values: Floats) -> str:
    """How these numbers would be dates, judged by most of them."""
    sample = values[:: max(len(values) // 200, 1)]
    middle = float(np.median(sample))
    for form, low, high in (("yyyy.mm", 1700, 2200), ("yyyymm", 170001, 220012), ("yyyymmddhhmmss", 1.7e13, 2.2e13)):
        if low <= middle <= high and np.isnan(_as_form(sample, form)).mean() < 0.3:
            return form
    return "Unix times" if middle > 1e8 else "yyyymmdd" if middle > LAST_SERIAL else "serial numbers"


def _are_modern_serials(values: Floats) -> bool:
    return bool(values.min() > MODERN_FROM and values.max() < MODERN_TO)


def from_numbers(values: Floats, form: str | None = None) -> Floats:
    """NaN where a number is no date of the column's form."""
    if not len(values):
        return values
    if form is None and _are_modern_serials(values):
        return values + days_behind()
    return _as_form(values, form or number_form(values))


def numbers_are_dates(values: Floats, headed: bool) -> bool:
    """Whether numbers with no header that says so are a calendar, and not an asset.

    An index near 40,000 is in the range of serial numbers, but it neither keeps one direction nor steps as days do.
    """
    values = values[~np.isnan(values)]
    if len(values) < 2 or values.max() < 7000:
        return False
    form = number_form(values)
    serials = from_numbers(values, form)
    usable = (serials > 7000) & (serials < 73051) if form == "serial numbers" else ~np.isnan(serials)
    if usable.mean() < 0.9 or form == "yyyy.mm":
        return False
    if form in ("yyyymmdd", "yyyymmddhhmmss"):
        return True
    serials = serials[usable]
    steps, gaps = np.diff(serials), np.diff(np.unique(serials))
    if not len(gaps):
        return False
    moves = steps[steps != 0]
    one_way = max(np.mean(moves > 0), np.mean(moves < 0)) >= 0.9
    if form == "Unix times":
        seconds = np.round(gaps * 86400)
        return bool(one_way and len(gaps) >= 4 and np.mean((seconds % 60 == 0) | (seconds == np.median(seconds))) > 0.7)
    if (serials % 1).any():
        return bool(one_way and len(serials) >= 20 and (not headed or np.ptp(serials % 1) < 1e-6))
    regular = max(
        np.mean((low <= gaps) & (gaps <= high)) for low, high in ((1, 4), (6, 8), (28, 33), (88, 94), (362, 368))
    )
    if one_way:
        return bool(len(moves) > 0.05 * len(steps) and (regular >= 0.7 or (len(moves) >= 19 and not headed)))
    return bool(regular >= 0.9 and len(gaps) >= max(0.9 * len(serials), 20))


def _serial(date: Written, order: str) -> float | None:
    order = date.order or order
    year, month, day = (date.parts[order.index(letter)] for letter in "ymd")
    if year < 100:
        # A history lies in the past, so 62 is 1962 for some decades yet.
        year += 2000 if 2000 + year <= datetime.date.today().year + 10 else 1900
    try:
        return datetime.date(year, month, day).toordinal() - _ZERO + date.time if 999 < year < 9999 else None
    except (ValueError, OverflowError):
        return None


def _oddness(serials: list[float]) -> tuple[bool, bool, float]:
    """Least for the likeliest calendar: one of even steps, on working days or months' first days, and short."""
    days = np.unique(serials)
    steps = np.diff(days) if len(days) > 1 else np.ones(1)
    firsts = all(to_datetime(day).day == 1 for day in days[:50].tolist())
    return bool(steps.max() > 5 * np.median(steps)), bool((weekdays(days) > 4).any()) and not firsts, np.ptp(days)


def _settle(found: dict[int, Written], cells: Column, place: Callable[[int], str], order: str | None) -> list[float]:
    """Serial numbers under the one order of day, month and year that fits the whole column."""
    distinct = list(dict.fromkeys(found.values()))
    loose = any(date.order is None for date in distinct)
    orders = [order] if order else ["dmy", "mdy", "ymd"] if loose else ["ymd"]
    tried = {}
    for name in orders:
        known = {date: _serial(date, name) for date in distinct}
        tried[name] = [known[date] for date in found.values()]
    valid = {name: [s for s in serials if s is not None] for name, serials in tried.items() if None not in serials}
    if not valid:
        index = list(found)[min(tried.values(), key=lambda serials: serials.count(None)).index(None)]
        raise BadInput(
            f"{place(index)} holds {shown(cells[index])}, which is not a valid date in the column's day/month order"
        )
    if "ymd" in valid and len(valid) > 1 and len(found) > 2:
        # With two-digit years, the wrong reading jumps a year at every row.
        travel = {name: float(np.abs(np.diff(serials)).sum()) for name, serials in valid.items()}
        others = min(distance for name, distance in travel.items() if name != "ymd")
        if travel["ymd"] > 3 * others:
            del valid["ymd"]
        elif others > 3 * travel["ymd"]:
            return valid["ymd"]
    first, *rest = valid.values()
    if any(other != first for other in rest):
        index = next(i for i, a, *b in zip(found, first, *rest, strict=True) if any(a != c for c in b))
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
        """For those rows, NaN where there is no date. `order` is dmy, mdy or ymd, if the column does not settle it."""
        if not (texts := {index: date for index, date in self.texts.items() if index in rows}):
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


def _all_alike(cells: Column) -> tuple[Floats, str] | None:
    """The quick ways, for a run of cells that is wholly of one common form."""
    if type(cells[0]) is not type(cells[-1]) and (isinstance(cells[0], str) or isinstance(cells[-1], str)):
        return None
    kinds = {cells.dtype.type} if isinstance(cells, np.ndarray) and cells.dtype != object else set(map(type, cells))
    if kinds <= {datetime.date, datetime.datetime}:
        days = np.fromiter(map(datetime.date.toordinal, cells), float, len(cells)) - _ZERO
        if len(days) > 1 and not (np.diff(days).all() and np.diff(np.sort(days)).all()):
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
    if kinds == {str} and (_ISO_DAYS.fullmatch(text := "\n".join(cells) + "\n") or _ISO_TIMES.fullmatch(text)):
        try:
            return np.array(cells, dtype="datetime64[s]").astype(float) / 86400 + UNIX_EPOCH, "text"
        except ValueError:
            return None
    return None


def date_cells(cells: Column) -> DateCells:
    """Headings above the dates and notes below them are `odd`, and do not slow the reading of the rest."""
    known, form, edge = np.full(len(cells), np.nan), "", 100
    indices: Sequence[int] = range(len(cells))
    top = int(len(cells) > 1 and isinstance(cells[0], str))
    if len(cells) and (quick := _all_alike(cells[top:])):
        (known[top:], form), indices = quick, range(top)
    elif len(cells) > 3 * edge and (quick := _all_alike(cells[edge:-edge])):
        known[edge:-edge], form = quick
        indices = [*range(edge), *range(len(cells) - edge, len(cells))]
    numbers, texts, odd, objects = {}, {}, [], 0
    for index in indices:
        cell = plain(cells[index])
        if isinstance(cell, datetime.date):
            known[index], objects = to_serial(cell), objects + 1
        elif (number := bare_number(cell)) is not None:
            numbers[index] = number
        elif isinstance(cell, str) and (date := written(cell)):
            texts[index] = date
        elif not is_missing(cell):
            odd.append(index)
    values = np.array(list(numbers.values()))
    if not form:
        form = "text" if len(texts) > len(values) else "dates" if objects >= len(values) else number_form(values)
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
    """Serial numbers for cells that must each be a date, or missing."""
    found = date_cells(cells)
    if found.odd:
        raise BadInput(f"{place(found.odd[0])} holds {shown(cells[found.odd[0]])}, which is not a date")
    return whole_days(found.serials(range(len(cells)), place, order))
