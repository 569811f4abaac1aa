"""An option's terms in any order: a date, a right, a strike, and perhaps a size and the name of what it is on.

Each possible date is taken out in turn, and what is left must have one right and one strike. So
`KORV JUL 17 2026 $90 CALL`, `CALL KORV 07/17/26 90` and `BTC-31JUL26-56000-P` are all read by one rule.
"""

import datetime
import re
from typing import NamedTuple

from ...cells.dates import to_serial
from ...lexicon import description_words as known
from ...lexicon.instrument_words import CALL_OR_PUT, FUND
from ...lexicon.words import words_of
from .date_phrases import DatePhrase, dates_in, months_in, unparted_dates_in, with_its_day
from .option_text import SHARES_IN_US_OPTION, Reading, Symbol

_LAST_EXPIRY = to_serial(datetime.date(2050, 12, 31))  # In JUL 26 90 CALL, the 90 is no year.
_FIRST_LIKELY_EXPIRY = to_serial(datetime.date(2020, 1, 1))  # In C 25 JUL 17 2026, the 17 is no year.
_DATE = "\0"  # It stands for the date among the words.
_NUMBER = r"(?:\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d{1,9}(?:[.,]\d{1,6})?|\.\d{1,6})"
_STRIKE = re.compile(rf"(?P<money>[$€£])?(?P<number>{_NUMBER})")
_TWO_WAYS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 18.000 is 18, or 18 thousand.
_MAY_BE_A_YEAR = re.compile(r"20[2-4]\d")  # 30 JUL 26 2026 PUT has two readings.
_SPELT_RIGHT = re.compile(rf"\b{CALL_OR_PUT}\b", re.IGNORECASE)
_JOINED = re.compile(rf"(\$?{_NUMBER})({known.RIGHT_BY_A_NUMBER})|({known.RIGHT_BY_A_NUMBER})(\$?{_NUMBER})")
_WORD = re.compile(r"\0|(?:[^\s\0,;:_()\[\]-]|(?<=\d),(?=\d))+")
_TICKER_IN_BRACKETS = re.compile(r"\(([A-Z][A-Z.]{0,5}\d?)\)")
_STATED_SIZE = re.compile(rf"\((\d{{1,6}}) {known.SHARES_IN_A_CONTRACT}\)")
_PRICE_PAID = re.compile(r"(?<=[A-Z] )@[\d.]+|^(?:[A-Z]+ )?[-+]\d+ ")  # And the count, as in BOT +5 ... @1.44.
_NUMBERED_INDEX = re.compile(rf"\b{known.NUMBERED_INDEX}(?![\d.,])")
_LONGEST_TICKER = 3  # Of those that are spelt as a word among the terms is.
_LONGEST_US_TICKER = 5
_JOINT = "\1"  # It keeps the words of such a name as S&P 500 together.


class _Match(NamedTuple):
    """A reading of the words around one date. The strike is `marked` by a currency's sign, or by a right after it."""

    symbol: Symbol
    is_marked: bool


def _words(text: str) -> list[str]:
    """Return the words, with C5400 and 90P in two each. The first may be a ticker such as C3, and stays whole."""
    words: list[str] = []
    for word in _WORD.findall(text):
        joined = _JOINED.fullmatch(word) if words else None
        words += filter(None, joined.groups()) if joined else [word]
    return words


def _place_of_right(words: list[str]) -> int | None:
    """Return where the one right stands. C, P and CE are tickers too, so they give way to a word, or a later letter."""
    places = [place for place, word in enumerate(words) if word in known.RIGHTS]
    places = [place for place in places if place == 0 or words[place - 1] not in known.BEFORE_A_CLASS]
    spelt = [place for place in places if len(words[place]) > 2]
    places = spelt or [place for place in places if place > 0] or places
    if len({known.RIGHTS[words[place]] for place in places}) != 1:
        return None
    return places[-1]


def _place_of_strike(words: list[str], right: int) -> int | None:
    """Return where the strike stands. Another number may be a size or a count, but only before it."""
    numbers = [place for place, word in enumerate(words) if _STRIKE.fullmatch(word)]
    in_money = [place for place in numbers if _has_money_sign(words[place])]
    if len(in_money) == 1:
        return in_money[0]
    if len(numbers) == 2 and _has_size_after_right(words, right):
        return numbers[1]
    beside_right = [place for place in numbers if abs(place - right) == 1]
    if len(words[right]) <= 2 and not (beside_right and right > 0):
        return _strike_apart_from_letter(words, right, numbers)
    if len(numbers) == 1 or (numbers and beside_right == numbers[-1:]):
        return numbers[-1]
    return None


def _has_size_after_right(words: list[str], right: int) -> bool:
    """Return whether it opens as PUT 100 ACME 240 EXP 07-17-26 does: a right, a size, a name, a strike, a date."""
    terms = [word for word in words[right + 1 :] if word not in known.AROUND_AN_OPTION]
    if right > 0 or len(words[right]) <= 2 or terms[:1] != [f"{SHARES_IN_US_OPTION:g}"] or _DATE not in terms[3:]:
        return False
    return _STRIKE.fullmatch(terms[terms.index(_DATE) - 1]) is not None and not _STRIKE.fullmatch(terms[1])


def _strike_apart_from_letter(words: list[str], right: int, numbers: list[int]) -> int | None:
    """Return the one number, if the letter stands by the date or before a ticker. C 4.45 09/29/27 is a bond."""
    if len(numbers) != 1:
        return None
    if right == 0:
        is_right = len(words) == 4 and words[1].isalpha() and numbers == [2]
    else:
        is_right = _DATE in words[right - 1 : right + 2]
    return numbers[0] if is_right else None


def _has_money_sign(word: str) -> bool:
    return word[0] in "$€£"


def _strikes(word: str, is_american: bool) -> list[float]:
    """Return each number that the word could be."""
    number = word.lstrip("$€£")
    if _TWO_WAYS.fullmatch(number) and not is_american:
        return [float(number.replace(",", ".")), float(re.sub("[.,]", "", number))]
    if re.search(r",\d{3}(?!\d)", number) and number[0] != "0":
        return [float(number.replace(",", ""))]
    return [float(number.replace(",", "."))]


def _roots(text: str, names: list[str]) -> tuple[str, ...]:
    """Return what the option may be on. The T of T ROWE PRICE is no ticker, so several words are one name."""
    in_brackets = [name for name in _TICKER_IN_BRACKETS.findall(text) if name not in known.AROUND_AN_OPTION]
    if in_brackets or not names:
        return tuple(in_brackets[:1])
    own = [name for name in names if name not in known.AROUND_AN_OPTION]
    if not own and (text.lstrip()[:1].isdigit() or len(names[0]) > _LONGEST_TICKER):
        return ()
    if len(own) > 1 and own[0] == names[0] and own[0] in known.SHORT_WORDS:
        own = own[1:]
    own = own or names  # ON, PM and EXP are tickers too.
    if own[0].startswith(("/", "./")):
        return (own[0].lstrip("."),)
    if len(names) > 1 and _is_listed_abroad(own, names):
        own = own[:1]
    sector = [name for name in names if name in known.VENDOR_SECTORS]
    roots = [" ".join(own), " ".join(names), "-".join(names), "".join(names), " ".join([own[0], *sector])]
    if _JOINT in own[0]:  # The ticker may follow an index's name.
        roots += own[1:]
    return tuple(dict.fromkeys(root.replace(_JOINT, " ").lstrip(".") for root in roots))


def _is_listed_abroad(own: list[str], names: list[str]) -> bool:
    """Return whether the names are a ticker, an exchange and a sector, as in SAP GY Equity."""
    return len(own) == 2 and len(own[1]) == 2 and names[-1] in known.VENDOR_SECTORS


def _size(text: str, words: list[str], strike: int, is_us_listed: bool) -> float | None:
    stated = _STATED_SIZE.search(text)
    if stated:
        return float(stated[1]) or None
    before_date = [word for word in words[: words.index(_DATE)] if word not in known.AROUND_AN_OPTION]
    is_stated = before_date[-1:] == [f"{SHARES_IN_US_OPTION:g}"] and strike > words.index(_DATE)
    is_stated = is_stated or (words[0] in known.RIGHTS and _has_size_after_right(words, 0))
    return SHARES_IN_US_OPTION if is_stated or is_us_listed else None


def _ending(words: list[str], last_term: int, names: list[str]) -> tuple[str, ...]:
    """Return the names that follow the terms. Where none precedes them, the first is what it is on."""
    after = [word for word in words[last_term + 1 :] if word in names]
    remarks = [word for word in names if word in known.SHORT_WORDS | known.OTHER_SIZES]
    others = [word for word in names if word not in remarks and word not in known.AROUND_AN_OPTION]
    if remarks and len(others) == 1 and len(others[0]) <= _LONGEST_US_TICKER:  # Beside a ticker, they are of no name.
        return tuple(remarks)
    is_named_before = any(word in names and word not in known.AROUND_AN_OPTION for word in words[:last_term])
    if is_named_before:
        return tuple(after)
    return tuple(word for word in after[1:] if word in known.SHORT_WORDS | known.OTHER_SIZES)


def _around(text: str, date: DatePhrase) -> _Match | None:
    """Return the terms that stand around one date."""
    rest = _STATED_SIZE.sub(" ", f"{text[: date.start]} {_DATE} {text[date.end :]}")
    words = _words(_NUMBERED_INDEX.sub(lambda name: re.sub("[ -]", _JOINT, name[0]), rest))
    right = _place_of_right(words)
    strike = None if right is None else _place_of_strike(words, right)
    if right is None or strike is None:
        return None
    others = [word for place, word in enumerate(words) if place != right and word != _DATE]
    names = [word for word in others if any(map(str.isalpha, word))]
    if any(re.fullmatch(r"[\d.]+(/[\d.]+)+", word) for word in words[words.index(_DATE) :]):
        return None  # The strikes of a spread.

    is_vendors = right + 1 == strike and not {*known.VENDOR_SECTORS, known.US_LISTING}.isdisjoint(names[-1:])
    if is_vendors and words[0].isdigit():  # A ticker in Tokyo or Hong Kong.
        names.insert(0, words[0])
    in_dollars = words[strike].startswith("$") and date.opens_with_month
    roots = _roots(text, names)
    is_adjusted = bool(roots) and roots[0][-1:].isdigit() and roots[0][:-1].isalpha()
    is_us_listed = (in_dollars or (is_vendors and known.US_LISTING in names)) and not is_adjusted
    strikes = _strikes(words[strike], date.opens_with_month or words[strike].startswith("$"))
    if not all(strikes):
        return None
    if date.days:
        readings = [Reading(day.serial, price, day.order) for day in date.days for price in strikes]
    else:
        readings = [Reading(None, price) for price in strikes]

    usual_order = ""
    if date.opens_with_month and (in_dollars or is_vendors):
        usual_order = "mdy"
    elif text[date.start : date.end].isdigit() and words.index(_DATE) < min(strike, right):
        usual_order = "ymd"
    symbol = Symbol(
        roots=roots,
        kind=known.RIGHTS[words[right]],
        readings=tuple(readings),
        size=_size(text, words, strike, is_us_listed),
        usual_order=usual_order,
        month="" if date.days else text[date.start : date.end],
        is_bare=sum(name not in known.AROUND_AN_OPTION for name in names) <= 1,
        opening=words[0] if words[0] in names else "",
        ending=_ending(words, max(right, strike, words.index(_DATE)), names),
    )
    is_before_right = strike + 1 == right and not _MAY_BE_A_YEAR.fullmatch(words[strike])
    return _Match(symbol, _has_money_sign(words[strike]) or is_before_right)


def _around_with_any_day(text: str, date: DatePhrase) -> _Match | None:
    """A number beside a month is its day, if another is left for the strike."""
    with_day = None if date.days else with_its_day(text, date)
    return (_around(text, with_day) if with_day else None) or _around(text, date)


def _possible_expiries(text: str) -> list[DatePhrase]:
    dates = [
        date._replace(days=tuple(day for day in date.days if day.serial <= _LAST_EXPIRY))
        for date in dates_in(text) or unparted_dates_in(text)
    ]
    dates = [date for date in dates if date.days]
    dates = [date for date in dates if max(date.days).serial >= _FIRST_LIKELY_EXPIRY] or dates
    if dates or FUND.search(words_of(text)):  # A fund may be named for a month and a number.
        return dates
    return months_in(text)


def described_option(text: str) -> Symbol | None:
    """Return the terms in a text in capitals, or None if it does not describe one plain option."""
    if "%" in text or known.NO_PLAIN_OPTION.search(words_of(text)):
        return None
    text = _PRICE_PAID.sub(" ", text.replace(_DATE, " "))
    dates = _possible_expiries(text)
    sure_dates = [date for date in dates if date.days and not text[date.start : date.end].isdigit()]
    if any(first.end <= second.start for first in sure_dates for second in sure_dates):
        return None  # Either of two dates may be the expiry.
    matches = list(filter(None, (_around_with_any_day(text, date) for date in dates)))
    symbols = [match.symbol for match in matches if match.is_marked] or [match.symbol for match in matches]
    if not symbols:
        return None
    if not dates[0].days and not (symbols[0].is_bare or _SPELT_RIGHT.search(text)):
        return None  # A name may have a month, a number and a letter by chance.
    readings = dict.fromkeys(reading for symbol in symbols for reading in symbol.readings)
    return symbols[0]._replace(readings=tuple(readings))
