"""The dates inside a description. Each comes with every day that it could be, for none is guessed."""

import datetime
import re
from collections.abc import Iterator
from typing import NamedTuple

from ...cells.dates import to_serial
from ...cells.spellings import month_of
from ...lexicon.calendar_words import ORDINAL_ENDING

LONGEST_DESCRIPTION = 300  # A longer text is prose, and is not searched for loose terms.
_FIRST_SHORT_YEAR = 20  # In 17/07/26, the 17 could only be a year long past.

# A date neither starts nor ends inside a number.
_START = r"(?<![\d/$€£])(?<!\d[.,])"
_END = r"(?![\d%]|[.,/]\d)"
_NOT_END_OF_TICKER = r"(?!(?<=[A-Z])\d+[ /-])"  # As the 1 of ACME1 JUL 17 2026 is.
_DAY = rf"(?P<day>\d\d?){ORDINAL_ENDING.upper()}?"
_MONTH = r"(?<![^\W\d_])(?P<month>[^\W\d_]{3,9})(?![^\W\d_])\.?"
_YEAR = r"['’]?(?P<year>(?:2[01])?\d\d)"
# These look ahead, so that they find dates that overlap, as those in 17 JUL 26 30 do.
_IN_WORDS = (
    re.compile(rf"(?=(?P<all>{_START}{_NOT_END_OF_TICKER}{_DAY}\.?[ /-]?{_MONTH}[ /-]?{_YEAR}{_END}))"),
    re.compile(rf"(?=(?P<all>(?<!\d){_MONTH}[ /-]?{_DAY}(?:, ?|[ /-]|(?=['’])){_YEAR}{_END}))"),
)
_IN_NUMBERS = re.compile(rf"{_START}(\d\d?|2[01]\d\d)([-/.])(\d\d?)\2(\d\d?|2[01]\d\d){_END}")
_IN_ONE_NUMBER = re.compile(rf"(?<![\w.,$])((?:20)?\d\d)(\d\d)(\d\d){_END}")
_MONTH_ALONE = re.compile(rf"{_MONTH}(?:(?! [5-9]\d\b)[ -]?{_YEAR}{_END})?")  # In JUL 80, the 80 is a strike.

_DAY_BEFORE = re.compile(rf"(?<=[ -])(?:[12]\d|3[01]|0?[1-9]){ORDINAL_ENDING.upper()}?[ -]?$")
_DAY_AFTER = re.compile(r" 0?[1-9](?= )")  # Two digits after a month are read with it, as they may be a year.


class Day(NamedTuple):
    """A serial number, and the order of day, month and year that gives it. That is empty if the spelling shows it."""

    serial: float
    order: str = ""


class DatePhrase(NamedTuple):
    """Where a date stands in a text, and the days that it could be. A month alone has none."""

    start: int
    end: int
    days: tuple[Day, ...]
    opens_with_month: bool = False


def serial_of(year: str, month: int, day: str) -> float | None:
    """Return the serial number, or None if there is no such day. A year of two digits is in this century."""
    if len(year) not in (2, 4):
        return None
    try:
        return to_serial(datetime.date(int(year) if len(year) == 4 else 2000 + int(year), month, int(day)))
    except ValueError:
        return None


def _days(parts: tuple[str, ...], orders: tuple[str, ...]) -> tuple[Day, ...]:
    days = []
    for order in orders:
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        serial = serial_of(year, int(month), day)
        if serial and (order != "ymd" or int(year) >= _FIRST_SHORT_YEAR):
            days.append(Day(serial, "" if len(parts[0]) == 4 else order))
    return tuple(days)


def _phrases(text: str) -> Iterator[DatePhrase]:
    for pattern in _IN_WORDS:
        for match in pattern.finditer(text):
            month = month_of(match["month"].lower())
            if month and (serial := serial_of(match["year"], month, match["day"])):
                yield DatePhrase(*match.span("all"), (Day(serial),), match.start("month") == match.start())
    for match in _IN_NUMBERS.finditer(text):
        orders = ("dmy", "ymd") if match[2] == "." else ("mdy", "dmy", "ymd")
        days = _days(match.group(1, 3, 4), orders)
        yield DatePhrase(*match.span(), days, match[2] == "/" and any(day.order == "mdy" for day in days))


def dates_in(text: str) -> list[DatePhrase]:
    """Return the dates that have a day, a month and a year, in a text in capitals."""
    return [phrase for phrase in _phrases(text) if phrase.days]


def unparted_dates_in(text: str) -> list[DatePhrase]:
    """Return the numbers that could be dates, such as 260717 and 20260717."""
    phrases = [
        DatePhrase(*match.span(), _days(match.groups(), ("ymd", "dmy"))) for match in _IN_ONE_NUMBER.finditer(text)
    ]
    return [phrase for phrase in phrases if phrase.days]


def months_in(text: str) -> list[DatePhrase]:
    """Return the months that have no day, such as JUL2026. The first word is a ticker, even if it is MAR."""
    months = (match for match in _MONTH_ALONE.finditer(text) if month_of(match["month"].lower()))
    return [DatePhrase(*match.span(), ()) for match in months if match.start()]


def with_its_day(text: str, month: DatePhrase) -> DatePhrase | None:
    """Return a month that has no year together with the day beside it, as in 25 AUG, or None if there is none."""
    if text[month.end - 1].isdigit():
        return None
    if before := _DAY_BEFORE.search(text[: month.start]):
        return month._replace(start=before.start())
    after = _DAY_AFTER.match(text, month.end)
    return month._replace(end=after.end()) if after else None


class PartialDate(NamedTuple):
    """A month, and any number that is written with it. That is a day or a year."""

    month: int
    number: int | None
    is_a_day: bool

    @classmethod
    def of(cls, text: str) -> "PartialDate":
        """Return the parts of such a text as 25 AUG, AUG 7 or JUL2026. In 26JUL, the 26 may be the year."""
        month = next(filter(None, map(month_of, re.findall(r"[^\W\d_]{3,}", text.lower()))), 0)
        digits = re.search(r"\d+", text)
        if digits is None:
            return cls(month, None, is_a_day=False)
        number = int(digits[0])
        is_set_apart = not re.fullmatch(r"\d\d[A-Z]{3}", text)
        return cls(month, number, number < _FIRST_SHORT_YEAR or (digits.start() == 0 and is_set_apart))

    def allows(self, date: datetime.date) -> bool:
        return date.month == self.month and self.number in (None, date.day, date.year, date.year % 100)
