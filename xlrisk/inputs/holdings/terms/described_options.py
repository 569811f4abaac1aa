"""The terms that options take from their symbols and descriptions, held against each other and against the columns."""

import datetime
import math
import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ....engine.core.arrays import Floats
from ...base.decisions import Decision, doubt
from ...cells.dates import spelled, to_datetime
from ..amounts.market_prices import last_prices_of
from ..classifier.type_words import type_of
from ..columns.advice import as_labels
from ..faults import LinesRefused, for_every_line
from ..table.date_phrases import PartialDate
from ..table.distinct_cells import flags, lines_where
from ..table.option_text import Reading, Symbol
from ..table.sheet import Sheet
from ..table.symbols import agree, names_a_future, symbol_of
from .date_orders import by_order, order_of_table, order_shown

_SAME_STRIKE = 1e-6  # A strike in a symbol has at most three decimals.
_DAYS_BEFORE_ITS_MONTH = 31  # An option on a future may expire in the month before the one that it is named for.
_ADJUSTED_ROOT = re.compile(r"([A-Z]+(?:[./][A-Z])?)\d")


class OptionTerms(NamedTuple):
    """Each line's maturity and strike, with NaN where it has none, and the warnings that its words have earned."""

    maturities: Floats
    strikes: Floats
    decisions: list[Decision]


def root_of(sheet: Sheet, symbols: Sequence[Symbol]) -> str:
    """Return the name that has prices, or else the first. An adjusted contract is on its root without the digit."""
    likeliest = symbols[0].root
    if sheet.knows(likeliest):
        return likeliest
    roots = [root for symbol in symbols for root in symbol.roots]
    unadjusted = [match[1] for match in map(_ADJUSTED_ROOT.fullmatch, roots) if match]
    return next(filter(sheet.knows, (*roots, *unadjusted)), roots[0] if roots else "")


def is_adjusted(symbols: Sequence[Symbol], underlying: str) -> bool:
    """Return whether a root is the underlying and a digit, as it is after a split, a merger or a special dividend."""
    roots = (root for symbol in symbols for root in symbol.roots[:1])
    return any(root[-1:].isdigit() and root[:-1] == underlying.upper() for root in roots)


def _spelt(reading: Reading) -> str:
    when = "a month" if reading.maturity is None else spelled(reading.maturity)
    return f"{reading.strike:g} in {when}" if reading.maturity is None else f"{reading.strike:g} on {when}"


def _common_readings(symbols: Sequence[Symbol]) -> list[Reading]:
    """Return the readings that every symbol allows. One with a day says more than one with a month."""
    readings = list(symbols[0].readings)
    for symbol in symbols[1:]:
        pairs = [(old, new) for old in readings for new in symbol.readings if agree(old, new)]
        readings = [new if old.maturity is None else old for old, new in pairs]
        if symbol.kind != symbols[0].kind:
            return []
    return readings


def _fits(reading: Reading, maturity: float, strike: float) -> bool:
    """Return whether it agrees with the line's columns, of which either may be NaN."""
    if reading.maturity is not None and abs(reading.maturity - maturity) > 0:
        return False
    return not abs(reading.strike - strike) > _SAME_STRIKE


def _disagreement(sheet: Sheet, reading: Reading, maturity: float, strike: float) -> str:
    if reading.maturity is not None and abs(reading.maturity - maturity) > 0:
        return (
            f"has {spelled(maturity)} under {sheet.title('maturity')}, but its symbol says {spelled(reading.maturity)}"
        )
    return f"has {strike:g} under {sheet.title('strike')}, but its symbol says {reading.strike:g}"


def _two_descriptions(sheet: Sheet, line: int, symbols: Sequence[Symbol]) -> LinesRefused:
    """Return the refusal of a line whose descriptions disagree. Either column may be the one to pass over."""
    readings = [f"a {symbol.kind} at {_spelt(symbol.readings[0])}" for symbol in symbols if symbol.readings]
    problem = "has two descriptions of an option that disagree"
    if len(readings) < 2:
        return sheet.refusal(line, f"{problem}; correct one, or clear it")
    columns = [column for column in sheet.asset_columns if symbol_of(column.texts[line])]
    remedies = [as_labels(sheet, column) for column in reversed(columns)] if len(columns) == 2 else []
    return sheet.refusal(line, f"{problem}: {', and '.join(dict.fromkeys(readings))}; correct the wrong one", remedies)


def _by_the_price(readings: list[Reading], spot: float) -> list[Reading]:
    """Return the reading of a code's digits that is nearer to the price. With no price, they are a whole number."""
    if not spot > 0:
        return [reading for reading in readings if not reading.has_implied_decimals] or readings
    nearest = min(readings, key=lambda reading: abs(math.log(reading.strike / spot)))
    return [reading for reading in readings if reading.strike == nearest.strike]


def _filled_maturities(sheet: Sheet, symbols: list[tuple[Symbol, ...]], maturities: Floats) -> list[Decision]:
    """Refuse the lines to which `fill=` gives a date that their descriptions rule out, or warn if it may be right."""
    months = {
        line: symbol.month
        for column in sheet.under("maturity")
        for line in lines_where(column.filled_in & ~np.isnan(maturities))
        for symbol in symbols[line]
        if symbol.month
    }
    dates = {line: to_datetime(maturities[line]).date() for line in months}
    clashes = flags(
        lambda line: line in months and not PartialDate.of(months[line]).allows(dates[line]), range(sheet.height)
    )
    if not clashes.any():
        return []

    def problem(line: int) -> str:
        return f"is described as of {months[line]}, but fill= gives it {spelled(maturities[line])}"

    first = int(clashes.argmax())
    partial = PartialDate.of(months[first])
    next_month = dates[first].replace(day=1) + datetime.timedelta(_DAYS_BEFORE_ITS_MONTH)
    if len(set(months.values())) == 1 and not partial.is_a_day and partial.allows(next_month):
        return [doubt("Position", f"{sheet.place(first)} {problem(first)}; only an option on a future expires so")]
    raise sheet.unclear(clashes, lambda line: f"{problem(line)}; give each its date in a column headed Expiry", ())


def _doubts_of_months(sheet: Sheet, symbols: list[tuple[Symbol, ...]], maturities: Floats) -> list[Decision]:
    """Return a warning where a symbol has only a month, and the line's own date is not in it."""
    months = {}
    for column in sheet.under("maturity"):
        for line in lines_where(column.filled & ~column.filled_in & ~np.isnan(maturities)):
            for symbol in symbols[line]:
                if symbol.month and not _may_expire_on(sheet, line, symbol, to_datetime(maturities[line]).date()):
                    months[line] = symbol.month
    if not months:
        return []
    first = min(months)
    places = sheet.places(flags(months.__contains__, range(sheet.height)))
    problem = f"its description says {months[first]}, but it is priced by {spelled(maturities[first])}"
    return [doubt("Position", f"{places}: {problem}, under {sheet.title('maturity')}; correct the wrong one")]


def _may_expire_on(sheet: Sheet, line: int, symbol: Symbol, date: datetime.date) -> bool:
    """An option on a future may be named for the future's month, which is later."""
    partial = PartialDate.of(symbol.month)
    if partial.allows(date):
        return True
    names = (symbol.root, sheet.words("underlying")[line])
    is_on_future = any(names_a_future(name) or name.endswith("=F") or any(map(str.isdigit, name)) for name in names)
    is_on_future |= any(type_of(column.texts[line]) in ("future", "futures option") for column in sheet.under("type"))
    later = (date.replace(day=1) + datetime.timedelta(months * _DAYS_BEFORE_ITS_MONTH) for months in (1, 2))
    return is_on_future and any(map(partial.allows, later))


def _one_reading(sheet: Sheet, line: int, readings: list[Reading], maturity: float) -> Reading:
    """Return the one that is left, or refuse the line. The day of a month alone is never guessed."""
    if math.isnan(maturity) and any(reading.maturity is None for reading in readings):
        return Reading(None, math.nan)  # The line is refused for want of a maturity.
    with_days = [reading for reading in readings if reading.maturity is not None]
    distinct = list({reading[:2]: reading for reading in with_days or readings}.values())
    if len(distinct) == 1:
        return distinct[0]
    problem = f"has a description that could mean a strike of {' or of '.join(map(_spelt, distinct[:2]))}"
    if len({reading.strike for reading in distinct}) > 1 or not all(reading.order for reading in distinct):
        raise sheet.refusal(line, f"{problem}; give its terms in columns headed Strike and Expiry")
    raise sheet.refusal(line, problem, [f"dates={reading.order}" for reading in distinct])


def option_terms(sheet: Sheet, symbols: list[tuple[Symbol, ...]], maturities: Floats, strikes: Floats) -> OptionTerms:
    """Return the terms under the columns, with each blank filled from the line's words.

    A line that has both in its columns is priced by them, and so words that may have been misread only earn a warning.
    """
    every_symbol = (symbol for of_line in symbols for symbol in of_line)
    shown = cache(lambda: order_shown({reading.order for reading in symbol.readings} for symbol in every_symbol))
    given = cache(lambda: order_of_table(sheet))
    spot = cache(lambda name: float(last_prices_of(sheet, [name], {})[0]))
    decisions = [*_filled_maturities(sheet, symbols, maturities), *_doubts_of_months(sheet, symbols, maturities)]
    stated = list(zip(maturities.tolist(), strikes.tolist(), strict=True))
    doubted = np.zeros(sheet.height, bool)

    def read(line: int) -> tuple[float, float]:
        maturity, strike = stated[line]
        own = symbols[line]
        readings = _common_readings(own)
        if len(readings) == 1 and readings[0].maturity and math.isnan(maturity) and math.isnan(strike):
            return readings[0].maturity, readings[0].strike
        fitting = [reading for reading in readings if _fits(reading, maturity, strike)]
        if not math.isnan(maturity + strike):
            codes = [symbol for symbol in own if symbol.is_code][:1]
            if not codes or any(_fits(reading, maturity, strike) for reading in codes[0].readings):
                doubted[line] = not fitting
                return maturity, strike
            readings = list(codes[0].readings)
        if not readings:
            raise _two_descriptions(sheet, line, own)
        if not fitting:
            raise sheet.refusal(line, _disagreement(sheet, readings[0], maturity, strike))
        if len(fitting) > 1 and any(reading.has_implied_decimals for reading in fitting):
            fitting = _by_the_price(fitting, spot(root_of(sheet, own)))
        if len(fitting) > 1:
            usual = next(filter(None, (symbol.usual_order for symbol in own)), "")
            fitting = by_order(fitting, (shown(), usual, given()))
        reading = _one_reading(sheet, line, fitting, maturity)
        return reading.maturity or maturity, reading.strike

    lines = lines_where(np.array(list(map(bool, symbols))))
    maturities = maturities.copy()
    strikes = strikes.copy()
    maturities[lines], strikes[lines] = zip(*for_every_line(read, lines), strict=True)
    if doubted.any():
        problem = f"its description has other terms than {sheet.title('strike')} and {sheet.title('maturity')}"
        decisions.append(doubt("Position", f"{sheet.places(doubted)}: {problem}, by which it is priced"))
    return OptionTerms(maturities, strikes, decisions)
