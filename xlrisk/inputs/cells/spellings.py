"""One date written as text, in any usual spelling."""

import datetime
import re
from functools import lru_cache
from typing import Any, NamedTuple

from ..lexicon.calendar_words import (
    DATE_FILLER,
    DATE_PART_SIGN,
    ERAS,
    MONTH_NAMES,
    ORDINAL_ENDING,
    SHORT_WEEKDAY,
    TIME_ZONE,
    WEEKDAY,
)
from ..lexicon.words import unaccented

_TIME = r"(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap]m)?"
_ZONE = rf"\s*{TIME_ZONE}?\s*(?:[-+]\d\d:?(?:\d\d)?)?"
_CLOCK = re.compile(rf"(?:[t,\s]+|(?<=\d{{4}}):){_TIME}{_ZONE}$", re.ASCII)
_FILLER = re.compile(rf"^{WEEKDAY}[a-z]*\b|(?<=\d){ORDINAL_ENDING}\b|\b{DATE_FILLER}\b")
_DAY_NAME = re.compile(rf"^(?:{WEEKDAY}|{SHORT_WEEKDAY})[a-z]*[.,]*\s+(?=\d+[-/.])|\s*\(\D+\)$")
_IN_AN_ERA = re.compile(rf"({'|'.join(ERAS)}) ?([0-9]{{1,2}})[-/.]([0-9]{{1,2}})[-/.]([0-9]{{1,2}})-?")
_TAIWAN_EPOCH = 1911
_SHORTEST_MONTH = 3  # In letters.
_LONGEST_DATE = 70  # In characters, with its weekday, time and zone.
SECONDS_IN_DAY = 86400


class Written(NamedTuple):
    """Three numbers, the order that their spelling fixes (None if it does not), and the time as part of a day."""

    parts: tuple[int, int, int]
    order: str | None
    time: float = 0.0


@lru_cache(maxsize=256)
def month_of(word: str) -> int | None:
    """Return the month, from three letters or more of its name in lower case and without accents."""
    months = {month for name, month in MONTH_NAMES.items() if name.startswith(word)}
    return months.pop() if len(word) >= _SHORTEST_MONTH and len(months) == 1 else None


def _part_of_day(clock: re.Match[str]) -> float:
    hours, minutes, seconds, half_of_day = clock.groups()
    hour = int(hours)
    if half_of_day == "am":
        hour %= 12
    elif half_of_day == "pm":
        hour = hour % 12 + 12
    return (hour * 3600 + int(minutes) * 60 + float((seconds or "0").replace(",", "."))) / SECONDS_IN_DAY


def time_of_day(cell: Any) -> float | None:
    """Return the part of a day, if a plain cell holds a time alone, such as 16:00."""
    if isinstance(cell, datetime.time):
        return (cell.hour * 3600 + cell.minute * 60 + cell.second) / SECONDS_IN_DAY
    clock = re.fullmatch(_TIME + _ZONE, cell.lower(), re.ASCII) if isinstance(cell, str) else None
    return _part_of_day(clock) if clock else None


def _in_digits(text: str, time: float | None) -> Written | None:
    if match := re.fullmatch(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})[-.]?", text, re.ASCII):
        first, second, third = map(int, match.group(1, 3, 4))
        if len(match[1]) == 3:
            return Written((first + _TAIWAN_EPOCH, second, third), "ymd") if match[2] == "/" else None
        return Written((first, second, third), "ymd" if len(match[1]) == 4 else None, time or 0.0)
    if match := _IN_AN_ERA.fullmatch(text):
        return Written((ERAS[match[1]] + int(match[2]), int(match[3]), int(match[4])), "ymd")
    if match := re.fullmatch(r"(\d{4}) (\d\d) (\d\d)", text, re.ASCII):
        return Written((int(match[1]), int(match[2]), int(match[3])), "ymd", time or 0.0)
    match = re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:[t ](\d\d)(\d\d)(\d\d)?z?)?", text, re.ASCII)
    if match and (time is not None or match[4]):
        hours, minutes, seconds = (int(part or 0) for part in match.groups()[3:])
        time = (time or 0.0) + (hours * 3600 + minutes * 60 + seconds) / SECONDS_IN_DAY
        return Written((int(match[1]), int(match[2]), int(match[3])), "ymd", time)
    return None


def _period(text: str) -> Written | None:
    """A month or a quarter stands for its first day, and an ISO week for its Monday."""
    if match := re.fullmatch(r"(\d{4})(?:[-/:]| ?-?m)(\d\d?)-?", text, re.ASCII):
        return Written((int(match[1]), int(match[2]), 1), "ymd")
    if match := re.fullmatch(r"(\d\d?)[-/](\d{4})", text, re.ASCII):
        return Written((int(match[2]), int(match[1]), 1), "ymd")
    if match := re.fullmatch(r"(\d{4})[-: ]?q([1-4])|q([1-4])[- /]?(\d{4})", text, re.ASCII):
        return Written((int(match[1] or match[4]), 3 * int(match[2] or match[3]) - 2, 1), "ymd")
    if match := re.fullmatch(r"([12]\d{3})-?w([0-5]\d)", text, re.ASCII):
        day = datetime.date.fromisocalendar(int(match[1]), 1, 1) + datetime.timedelta(weeks=int(match[2]) - 1)
        return Written((day.year, day.month, day.day), "ymd")
    return None


def _in_words(text: str, time: float | None) -> Written | None:
    tokens = re.findall(r"[0-9]+|[^\W\d_]+", _FILLER.sub(" ", text))
    words = [token for token in tokens if token.isalpha()]
    digits = [token for token in tokens if token.isdigit()]
    if len(words) != 1 or len(digits) not in (1, 2):
        return None
    month = month_of(words[0])
    if month is None:
        return None
    if len(digits) == 1:
        year = digits[0]
        day = "1"
    elif len(digits[0]) == 4:
        year, day = digits
    else:
        day, year = digits
    if not year.isascii() or not day.isascii() or len(year) not in (2, 4):
        return None
    return Written((int(year), month, int(day)), "ymd", time or 0.0)


@lru_cache(maxsize=16384)
def written(text: str) -> Written | None:
    """Return the parts of a date, or None if the text is not one."""
    if len(text) > _LONGEST_DATE:
        return None
    text = text.lower()
    if not text.isascii():
        text = re.sub(r"\s*[(（]\D+[)）]$", "", text)  # A weekday in brackets.
        text = unaccented(re.sub(f"{DATE_PART_SIGN}|[\u2010-\u2015]", "-", text))
    time = None
    if ":" in text and (clock := _CLOCK.search(text)):
        text = text[: clock.start()]
        time = _part_of_day(clock)
    text = _DAY_NAME.sub("", text)
    return _in_digits(text, time) or _period(text) or _in_words(text, time)


def names_a_period(text: str) -> bool:
    """Whether a date is written as a month, a quarter or a week, and so only stands for its first day."""
    parts = re.findall(r"[0-9]+|[^\W\d_]+", text)
    return len(parts) == 2 or _period(text.lower()) is not None or re.fullmatch("[0-9]{6}", text) is not None
