"""Cells that stand for a day centuries away, as a perpetual bond's 31 December 9999 does."""

import datetime
import re
from contextlib import suppress
from typing import Any

from ...cells.date_system import days_behind
from ...cells.dates import EPOCH, LAST_SERIAL, to_serial
from ...cells.numbers import is_number, number
from ...cells.spellings import written

FIRST_FAR_SERIAL = 150_000
_LONGEST_DATED = to_serial(datetime.date(3100, 1, 1))  # Some bonds run for 1,000 years. Later ones are perpetual.
_FIRST_PERPETUAL = to_serial(datetime.date(9990, 1, 1))
_LAST_NEAR_YEAR = 2200  # The reader of dates takes yyyymmdd up to this year.
_DAY = r"(0[1-9]|[12]\d|3[01])"
_MONTH = "(0[1-9]|1[0-2])"
_YEAR = r"(19|2[01])\d\d"
# Such digits may be a near date without its separators, and perhaps without its first 0.
_NEAR_DATE = re.compile(
    rf"{_YEAR}{_MONTH}|{_MONTH}{_YEAR}|\d\d{_MONTH}{_DAY}|({_DAY}{_MONTH}|{_MONTH}{_DAY})(\d\d|{_YEAR})|{_YEAR}[0-3]\d\d"
)


def _in_the_last_year(text: str) -> datetime.date | None:
    """Return a date such as 12/31/9999. No history has that year, so the reader of dates takes it for a slip."""
    date = written(text)
    if date is None:
        return None
    readings = set()
    for order in [date.order] if date.order else ["dmy", "mdy"]:
        year, month, day = (date.parts[order.index(letter)] for letter in "ymd")
        if year == datetime.MAXYEAR:
            with suppress(ValueError, OverflowError):
                readings.add(datetime.date(year, month, day))
    return readings.pop() if len(readings) == 1 else None


def far_date(cell: Any) -> datetime.date | None:
    """Return the day of a far serial number, a far yyyymmdd, or text in 9999, if it has just one reading."""
    if isinstance(cell, str) and (date := _in_the_last_year(cell)):
        return date
    if not is_number(cell):
        return None
    whole = int(number(cell, "a date"))
    if whole < FIRST_FAR_SERIAL:
        return None
    if _NEAR_DATE.fullmatch(str(whole)) or _NEAR_DATE.fullmatch(f"0{whole}"):
        return None
    if whole + days_behind() <= LAST_SERIAL:
        if _LONGEST_DATED < whole < _FIRST_PERPETUAL or whole % 10_000 == 0:
            return None  # It is a near date such as 1301231, whose first digit is its century, or an amount.
        return EPOCH.date() + datetime.timedelta(days=whole + days_behind())
    year = whole // 10_000
    if not _LAST_NEAR_YEAR < year <= datetime.MAXYEAR:
        return None
    try:
        return datetime.date(year, whole // 100 % 100, whole % 100)
    except ValueError:
        return None
