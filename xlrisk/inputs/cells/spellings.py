"""One date written as text, in any usual spelling."""

import datetime
import re
from functools import lru_cache
from typing import Any, NamedTuple

from ..lexicon.words import unaccented

_MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro januari января январь stycznia styczen ocak tammikuu",
    "february februar fevrier febrero febbraio fevereiro februari февраля февраль lutego luty subat helmikuu",
    "march marz mrz maerz mars marzo marco maart mrt марта marca marzec mart maret maaliskuu",
    "april avril abril aprile апреля апрель kwietnia kwiecien nisan huhtikuu",
    "may mai mayo maggio maio mei maj мая маи maja mayis toukokuu",
    "june juni juin junio giugno junho июня июнь czerwca czerwiec haziran kesakuu",
    "july juli juillet julio luglio julho июля июль lipca lipiec temmuz heinakuu",
    "august aout agosto augustus augusti августа sierpnia sierpien agustos agustus elokuu",
    "september septembre septiembre settembre setembro сентября сентябрь wrzesnia wrzesien eylul syyskuu",
    "october oktober octobre octubre ottobre outubro октября октябрь pazdziernika ekim lokakuu",
    "november novembre noviembre novembro ноября ноябрь listopada kasim",
    "december dezember decembre diciembre dicembre dezembro desember декабря декабрь grudnia grudzien aralik joulukuu",
)  # fmt: skip
_TIME = r"(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap]m)?"
_ZONE = r"\s*(?:z|utc|gmt|[a-z]{1,3}t|[a-z]+/[a-z_]+)?\s*(?:[-+]\d\d:?(?:\d\d)?)?"
_CLOCK = re.compile(rf"(?:[t,\s]+|(?<=\d{{4}}):){_TIME}{_ZONE}$", re.ASCII)
_FILLER = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(st|nd|rd|th|er)\b|\b(de|of|г)\b")
_DAY_NAME = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)[a-z]*[.,]*\s+(?=\d+[-/.])|\s*\(\D+\)$")
_TAIWAN_EPOCH = 1911


class Written(NamedTuple):
    """Three numbers, the order that their spelling fixes (None if it does not), and the time as part of a day."""

    parts: tuple[int, int, int]
    order: str | None
    time: float = 0.0


@lru_cache(maxsize=256)
def month_of(word: str) -> int | None:
    """From three letters or more of its name, in lower case and without accents."""
    months = [i + 1 for i, names in enumerate(_MONTH_NAMES) if any(name.startswith(word) for name in names.split())]
    return months[0] if len(word) >= 3 and len(months) == 1 else None


def _part_of_day(clock: re.Match[str]) -> float:
    hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
    return (hour * 3600 + int(clock[2]) * 60 + float((clock[3] or "0").replace(",", "."))) / 86400


def time_of_day(cell: Any) -> float | None:
    """Of a plain cell that holds a time alone, such as 16:00."""
    if isinstance(cell, datetime.time):
        return (cell.hour * 3600 + cell.minute * 60 + cell.second) / 86400
    clock = re.fullmatch(_TIME + _ZONE, cell.lower(), re.ASCII) if isinstance(cell, str) else None
    return _part_of_day(clock) if clock else None


def _in_digits(text: str, time: float | None) -> Written | None:
    if found := re.fullmatch(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})[-.]?", text, re.ASCII):
        first, second, third = int(found[1]), int(found[3]), int(found[4])
        if len(found[1]) == 3:
            return Written((first + _TAIWAN_EPOCH, second, third), "ymd") if found[2] == "/" else None
        return Written((first, second, third), "ymd" if len(found[1]) == 4 else None, time or 0.0)
    if found := re.fullmatch(r"(\d{4}) (\d\d) (\d\d)", text, re.ASCII):
        return Written((int(found[1]), int(found[2]), int(found[3])), "ymd", time or 0.0)
    found = re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:[t ](\d\d)(\d\d)(\d\d)?z?)?", text, re.ASCII)
    if found and (time is not None or found[4]):
        hours, minutes, seconds = (int(part or 0) for part in found.groups()[3:])
        time = (time or 0.0) + (hours * 3600 + minutes * 60 + seconds) / 86400
        return Written((int(found[1]), int(found[2]), int(found[3])), "ymd", time)
    return None


def _period(text: str) -> Written | None:
    """A month or a quarter stands for its first day, and an ISO week for its Monday."""
    if found := re.fullmatch(r"(\d{4})(?:[-/:]| ?-?m)(\d\d?)-?", text, re.ASCII):
        return Written((int(found[1]), int(found[2]), 1), "ymd")
    if found := re.fullmatch(r"(\d\d?)[-/](\d{4})", text, re.ASCII):
        return Written((int(found[2]), int(found[1]), 1), "ymd")
    if found := re.fullmatch(r"(\d{4})[-: ]?q([1-4])|q([1-4])[- /]?(\d{4})", text, re.ASCII):
        return Written((int(found[1] or found[4]), 3 * int(found[2] or found[3]) - 2, 1), "ymd")
    if found := re.fullmatch(r"([12]\d{3})-?w([0-5]\d)", text, re.ASCII):
        day = datetime.date.fromisocalendar(int(found[1]), 1, 1) + datetime.timedelta(weeks=int(found[2]) - 1)
        return Written((day.year, day.month, day.day), "ymd")
    return None


def _in_words(text: str, time: float | None) -> Written | None:
    tokens = re.findall(r"[0-9]+|[^\W\d_]+", _FILLER.sub(" ", text))
    words, digits = [token for token in tokens if token.isalpha()], [token for token in tokens if token.isdigit()]
    if len(words) != 1 or len(digits) not in (1, 2) or (month := month_of(words[0])) is None:
        return None
    year, day = digits if len(digits) == 2 and len(digits[0]) == 4 else (digits[-1], digits[0] if digits[1:] else "1")
    if not year.isascii() or not day.isascii() or len(year) not in (2, 4):
        return None
    return Written((int(year), month, int(day)), "ymd", time or 0.0)


@lru_cache(maxsize=16384)
def written(text: str) -> Written | None:
    """The parts of a date, or None if the text is not one."""
    if len(text) > 70:
        return None
    text, time = text.lower(), None
    if not text.isascii():
        text = unaccented(re.sub("[年月日년월일\u2010-\u2015]", "-", re.sub(r"\s*[(（]\D+[)）]$", "", text)))
    if ":" in text and (clock := _CLOCK.search(text)):
        text, time = text[: clock.start()], _part_of_day(clock)
    text = _DAY_NAME.sub("", text)
    return _in_digits(text, time) or _period(text) or _in_words(text, time)
