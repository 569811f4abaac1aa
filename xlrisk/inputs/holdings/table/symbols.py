"""An option's terms in a text: in a symbol anywhere in it, or else spelt out."""

import re
from functools import lru_cache

from ...lexicon import description_words as known
from ...lexicon.instrument_words import MONTHS_IN_SYMBOLS, RIGHT_IN_SYMBOLS
from ...lexicon.words import unaccented
from .date_phrases import LONGEST_DESCRIPTION, dates_in, serial_of
from .identifiers import without_identifiers
from .option_phrases import described_option
from .option_text import SHARES_IN_US_OPTION, Reading, Symbol

_DIGITS_OF_A_STRIKE_IN_THOUSANDTHS = 8
MOST_WORDS_OF_A_REMARK = 2  # More words after the terms are the name of a company or an index.
_MONTH = f"(?P<month>{'|'.join(MONTHS_IN_SYMBOLS)})"
_STRIKE = r"(?P<strike>\d{1,9}(?:\.\d{1,6})?)"
_ROOT = r"(?P<root>/[A-Z0-9]{1,12}?|[A-Z]{1,12}(?:[./][A-Z])?)"
_RIGHT = f"(?P<right>{RIGHT_IN_SYMBOLS})"
_CLEARING_TERMS = rf"(?P<year>\d\d)(?P<month>\d\d)(?P<day>\d\d)(?P<right>[CP]){_STRIKE}"

_DIGIT = re.compile(r"\d")
_HAS_A_RIGHT = re.compile(rf"(?<![A-Z])(?:{'|'.join(known.RIGHTS)})(?![A-Z])")
# The fixed forms of US listed options: AAPL 250117C00240000, AAPL 01/17/2025 240.00 C and AAPL 17JAN25 240 C.
_CLEARING_CODE = re.compile(rf"(?:[-+.]|O:)?{_ROOT} ?{_CLEARING_TERMS}")
_BROKERS_CODES = (
    re.compile(rf"{_ROOT} (?P<date>\d\d?/\d\d?/(?:20)?\d\d) \$?{_STRIKE} {_RIGHT}"),
    re.compile(rf"{_ROOT} (?P<date>\d\d?{_MONTH}\d\d) {_STRIKE} {_RIGHT}"),
)
# The first of those inside a longer text. A digit before the root marks a FLEX option, and a size may follow.
_CLEARING_CODE_WITHIN = re.compile(
    r"(?<![A-Z0-9])(?P<market>US\.)?[1-4]?(?P<root>[A-Z]{1,6}(?:[./][A-Z])?\d?|[A-Z]\d[A-Z]{1,3}\d)[ _]{0,5}"
    rf"{_CLEARING_TERMS}(?P<market_after>\.US)?(?: (?P<size>\d{{1,6}})\])?(?![A-Z0-9])"
)
_STATES_A_SIZE = re.compile(rf"\d(?:\]| {known.SHARES_IN_A_CONTRACT}\))")
_NAME = re.compile(r"[A-Z][A-Z.&]*")
_MAY_BE_THOUSANDTHS = re.compile(r"[1-9]\d{1,4}[05]0")  # Strikes are listed in steps of five cents or more.
_FUTURE = re.compile(r"\.?(/[A-Z0-9]{1,12}) ")
# AAPL/17F25C240:xcbf has a day, a future's letter for the month, and a year.
_LETTERED_CODE = re.compile(
    rf"(?P<root>[A-Z0-9]{{1,12}})/(?P<day>\d\d)(?P<month>[{known.MONTH_LETTERS}])(?P<year>\d\d)(?P<right>[CP]){_STRIKE}"
    r"(?::[A-Z]{3,5})?"
)
# NIFTY26JUL24000CE, NIFTY30JUL2624000CE and NIFTY2672124000CE have nothing between their terms.
_UNPARTED_ROOT = r"(?:[A-Z]{3}:)?(?P<root>[A-Z&]{1,20})"
_UNPARTED_CODE = re.compile(rf"{_UNPARTED_ROOT}(?P<first>\d\d){_MONTH}{_STRIKE}(?P<right>{known.INDIAN_RIGHT})")
_WEEKLY_CODE = re.compile(
    rf"{_UNPARTED_ROOT}(?P<year>\d\d)(?P<month>[{known.INDIAN_MONTH_LETTERS}])(?P<day>\d\d){_STRIKE}"
    rf"(?P<right>{known.INDIAN_RIGHT})"
)
_HIGHEST_STRIKE = 1_000_000  # The strike of NIFTY30JUL2624000CE is not 2,624,000.


@lru_cache(maxsize=16384)
def symbol_of(text: str) -> Symbol | None:
    """Return the terms of the one plain option that a text names, or None."""
    if text.isalpha():
        return None
    capitals = unaccented(text).upper()
    if not (_DIGIT.search(capitals) and _HAS_A_RIGHT.search(capitals)):
        return None
    capitals = without_identifiers(capitals)
    symbol = _fixed_form(capitals) or _code_within(capitals) or _other_code(capitals)
    if symbol is None and len(capitals) <= LONGEST_DESCRIPTION:
        symbol = described_option(capitals)
    if symbol and other_size(symbol) and not _STATES_A_SIZE.search(capitals):
        return symbol._replace(size=None)
    return symbol


def names_a_future(text: str) -> bool:
    """Return whether it starts as brokers' symbols for futures, and for options on them, do."""
    return text.startswith(("/", "./"))


def other_size(symbol: Symbol) -> str:
    """Return the word, such as MINI or ADJ, by which a contract is not of the usual size; or an empty string."""
    if symbol.opening in known.OTHER_SIZES and symbol.opening != symbol.root:
        return symbol.opening
    if len(symbol.ending) > MOST_WORDS_OF_A_REMARK:  # They are a name, as Mini SPX Index is.
        return ""
    return next((word for word in symbol.ending if word in known.OTHER_SIZES), "")


def _clearing_symbol(match: re.Match[str], in_thousandths: bool = False) -> Symbol | None:
    maturity = serial_of(match["year"], int(match["month"]), match["day"])
    if maturity is None:
        return None
    digits = match["strike"]
    strike = float(digits)
    if digits.isdigit() and (in_thousandths or len(digits) == _DIGITS_OF_A_STRIKE_IN_THOUSANDTHS):
        readings: tuple[Reading, ...] = (Reading(maturity, strike / 1000),)
    elif _MAY_BE_THOUSANDTHS.fullmatch(digits) and match.string[0] not in "-+.":  # Such a mark is of whole strikes.
        readings = (Reading(maturity, strike), Reading(maturity, strike / 1000, has_implied_decimals=True))
    else:
        readings = (Reading(maturity, strike),)
    return Symbol((match["root"],), known.RIGHTS[match["right"]], readings, SHARES_IN_US_OPTION)


def _fixed_form(text: str) -> Symbol | None:
    if match := _CLEARING_CODE.fullmatch(text):
        symbol = _clearing_symbol(match)
        return symbol and symbol._replace(is_code=True)
    match = next(filter(None, (form.fullmatch(text) for form in _BROKERS_CODES)), None)
    dates = dates_in(match["date"]) if match else []
    if not (match and dates) or ("/" in match["date"] and not dates[0].opens_with_month):
        return None
    readings = tuple(Reading(day.serial, float(match["strike"]), day.order) for day in dates[0].days)
    return Symbol((match["root"],), known.RIGHTS[match["right"]], readings, SHARES_IN_US_OPTION, "mdy", is_code=True)


def _code_within(text: str) -> Symbol | None:
    """Return the terms of a clearing code. If words beside it say otherwise, there is no reading at all."""
    matches = list(_CLEARING_CODE_WITHIN.finditer(text))
    if len(matches) != 1:
        return None
    match = matches[0]
    symbol = _clearing_symbol(match, in_thousandths=bool(match["market"] or match["market_after"]))
    if symbol is None:
        return None
    if future := _FUTURE.match(text):
        return symbol._replace(roots=(future[1],), size=None)

    rest = f"{text[: match.start()]} {text[match.end() :]}".strip()
    beside = described_option(rest) if len(rest) <= LONGEST_DESCRIPTION else None
    if beside:
        agreed = tuple(own for own in symbol.readings if any(agree(own, other) for other in beside.readings))
        symbol = symbol._replace(roots=(*symbol.roots, *beside.roots))
        symbol = symbol._replace(readings=agreed if beside.kind == symbol.kind else ())
    else:
        opening = next(iter(_NAME.findall(text[: match.start()])), "")
        symbol = symbol._replace(opening=opening, ending=tuple(_NAME.findall(text[match.end() :])))
    if match["size"]:
        symbol = symbol._replace(size=float(match["size"]) or None)
    elif match["root"][-1].isdigit():  # An adjusted contract, or one on a future, is not for 100 shares.
        symbol = symbol._replace(size=None)
    return symbol._replace(is_bare=bool(beside) or sum(map(str.isalpha, rest)) <= 1)


def _other_code(text: str) -> Symbol | None:
    readings = []
    month_alone = ""
    if match := _LETTERED_CODE.fullmatch(text) or _WEEKLY_CODE.fullmatch(text):
        letters = known.MONTH_LETTERS if match.re is _LETTERED_CODE else known.INDIAN_MONTH_LETTERS
        if maturity := serial_of(match["year"], letters.index(match["month"]) + 1, match["day"]):
            readings.append(Reading(maturity, float(match["strike"])))
    elif match := _UNPARTED_CODE.fullmatch(text):
        # The first two digits are a year; or they are a day, and the year opens the strike.
        digits = match["strike"]
        if float(digits) < _HIGHEST_STRIKE:
            readings.append(Reading(None, float(digits)))
            month_alone = match["first"] + match["month"]
        month = MONTHS_IN_SYMBOLS.index(match["month"]) + 1
        if re.match(r"\d\d[1-9]", digits) and (maturity := serial_of(digits[:2], month, match["first"])):
            readings.append(Reading(maturity, float(digits[2:])))
    if not (match and readings):
        return None
    return Symbol((match["root"],), known.RIGHTS[match["right"]], tuple(readings), month=month_alone)


def agree(first: Reading, second: Reading) -> bool:
    """Return whether two readings could be of one option."""
    maturities = {first.maturity, second.maturity} - {None}
    return len(maturities) <= 1 and first.strike == second.strike
