"""Columns of a market that may be a missing exchange rate or curve, under headers that do not say so.

This is asked only on the way to a refusal. Each answer is an `alias=` that gives the columns the headers they need.
"""

import re
from collections import defaultdict

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.currencies import CODES, currency_in_header, stated_currency
from ..base.decisions import ToComplete
from ..layout.table import Table
from ..lexicon.currency_words import FRED_LETTERS, FRED_PREFIX
from ..lexicon.factor_words import TENOR_UNITS
from ..lexicon.words import CURRENCIES, words_of
from ..options.entries import option_text
from .exchange_levels import has_had, has_record
from .factor_headers import Headers

_FRED_PAIR = re.compile(FRED_PREFIX + "([A-Z]{2})([A-Z]{2})")
_TENOR = re.compile(rf"(?<![\d.])(\d+(?:\.\d+)?)[ _-]?({'|'.join(TENOR_UNITS)})(?![a-z])")
_LARGEST_DECIMAL_RATE = 0.3
_LARGEST_PERCENT_RATE = 30
_MOST_WORDS_OF_A_RATE = 4  # As in "FX rate JPY close". A longer header with a currency in it is something else.
_DAILY_SHARE_OF_A_LEVEL = 0.75  # A level's changes vary less than this share of itself. Returns' vary 1.4 times more.
_FEWEST_FOR_A_LEVEL = 4


def behaves_as_a_level(values: Floats) -> bool:
    """Return whether each value stays near the one before, as prices and rates do and returns do not."""
    values = values[~np.isnan(values)]
    if len(values) < _FEWEST_FOR_A_LEVEL:
        return True
    return bool(np.std(np.diff(values)) <= _DAILY_SHARE_OF_A_LEVEL * np.std(values))


def _values(table: Table, column: int) -> Floats:
    try:
        values = table.raw(column)[0]
    except BadInput:
        return np.zeros(0)
    return values[np.isfinite(values)]


def _unread(table: Table, headers: Headers) -> dict[int, str]:
    """Return the name of each column that is no known factor, if it can be written in an option."""
    groups = [headers.vols.values(), headers.spreads.values(), *(curve.values() for curve in headers.curves.values())]
    read = {column.index for group in groups for column in group} | set(headers.pairs.values())
    names = enumerate(table.names) if table.headed else ()
    return {index: name for index, name in names if index not in read and not set(name) & set(";,:")}


def _fred_currency(letters: str) -> str | None:
    by_first_letters = {code[:2].upper(): code.upper() for code in CURRENCIES if code.upper() in CODES}
    return FRED_LETTERS.get(letters) or by_first_letters.get(letters)


def _pair_by_vendor(name: str) -> str | None:
    """Return the pair that FRED's or Yahoo's code means."""
    fred = _FRED_PAIR.fullmatch(name.upper())
    if fred and (second := _fred_currency(fred[1])) and (first := _fred_currency(fred[2])):
        return first + second
    code = stated_currency(name[:-2]) if name.upper().endswith("=X") else None
    return f"USD{code}" if code else None


def _pair_by_level(first: str, second: str, values: Floats) -> str | None:
    """Return the pair, or its inverse, that alone has had these levels."""
    if not len(values) or not has_record(first, second):
        return None
    level = float(np.median(values))
    pairs = [one + other for one, other in ((first, second), (second, first)) if has_had(one, other, level)]
    return pairs[0] if len(pairs) == 1 else None


def _currencies_in(name: str) -> list[str]:
    whole = stated_currency(name)
    if whole:
        return [whole]
    words = words_of(name).split()
    if len(words) > _MOST_WORDS_OF_A_RATE or _TENOR.search(name.casefold()):
        return []
    return list(dict.fromkeys(word.upper() for word in words if word.upper() in CODES))


def pair_aliases(table: Table, headers: Headers, wanted: tuple[str, str]) -> tuple[list[str], list[str]]:
    """Return the columns that may give the `wanted` exchange rate, and the remedies that would say so."""
    unread = _unread(table, headers)
    currencies = {index: _currencies_in(name) for index, name in unread.items()}
    # Beside a column headed USD, the others are not in dollars. The ECB's are each for one euro.
    alone = {codes[0] for index, codes in currencies.items() if stated_currency(unread[index])}
    counter = next((code for code in ("USD", "EUR") if code not in alone), "")

    pairs: dict[str, str] = {}
    unsure = []
    for index, name in unread.items():
        codes = currencies[index]
        pair = _pair_by_vendor(name)
        if pair is None and len(codes) in (1, 2) and not set(codes).isdisjoint(wanted):
            other = codes[1] if len(codes) == 2 else counter
            pair = _pair_by_level(codes[0], other, _values(table, index))
            if pair is None and counter == "EUR" and stated_currency(name):
                pair = counter + codes[0]
            if pair is None and (len(codes) == 2 or stated_currency(name)):
                unsure.append(name)
        # Nearly every pair has the dollar, so it shows nothing unless the other currency is the counter.
        is_wanted = pair and {pair[:3], pair[3:]} & set(wanted) - {counter}
        if pair and is_wanted and pair not in pairs.values():
            pairs[name] = pair
    if pairs:
        return list(pairs), [option_text("alias", *pairs.items())]
    advice = "alias={}:PAIR, where a PAIR such as EURUSD is dollars for one euro"
    return unsure, [ToComplete(advice.format(name), f"alias={name}:{''.join(wanted)}") for name in unsure[:1]]


def curve_aliases(table: Table, headers: Headers, currency: str) -> tuple[list[str], list[str]]:
    """Return columns such as CMT_6M and CMT_2Y that may be the curve of a currency, and remedies that would say so."""
    families: dict[str, dict[int, str]] = defaultdict(dict)
    for index, name in _unread(table, headers).items():
        tenor = _TENOR.search(name.casefold())
        if tenor and index not in headers.bare_tenors and currency_in_header(name) in (None, currency):
            families[_TENOR.sub("", name.casefold())][index] = tenor[1] + TENOR_UNITS[tenor[2]][0].upper()

    for tenors in sorted(families.values(), key=len, reverse=True):
        columns = [_values(table, index) for index in tenors]
        largest = max(float(np.abs(values).max(initial=0)) for values in columns)
        if len(tenors) > 1 and 0 < largest < _LARGEST_PERCENT_RATE and all(map(behaves_as_a_level, columns)):
            unit = " %" if largest > _LARGEST_DECIMAL_RATE else ""
            names = {table.names[index]: tenor for index, tenor in tenors.items()}
            remedies = [
                option_text("alias", *((name, f"{currency} {form} {tenor}{unit}") for name, tenor in names.items()))
                for form in ("par", "zero")
            ]
            return list(names), remedies
    return [], []
