"""The currency of a column of values whose header names none. It may be each line's own, or one for all."""

from dataclasses import dataclass, fields

import numpy as np

from ....engine.core.arrays import Floats, Settings
from ...base.currencies import major_unit, units_in_major
from ...base.decisions import Decision, doubt
from ...lexicon.currency_words import REPORTING_CURRENCY, SHARED_SIGNS
from ...lexicon.words import words_of
from ...options.entries import option_text, written_column
from ..table.distinct_cells import flags
from ..table.header import Header
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .arithmetic import NEAR_THE_MARKET, ratio
from .held_amounts import is_todays_value
from .market_prices import last_rates
from .reconciling import RIVAL, SAME_DAY, gap, is_at_own_prices, line_currencies, ratios_of

_CLEARLY_NEARER = 2  # One currency is preferred to each line's own only if it leaves under half of the gap.
_OWN = "own"


@dataclass(frozen=True)
class HeaderInCurrency(Header):
    """A header over amounts whose currency something other than a code in its text shows."""

    code: str = ""

    @property
    def currency(self) -> str:
        return self.code


def in_currency(header: Header, code: str) -> Header:
    return HeaderInCurrency(**{field.name: getattr(header, field.name) for field in fields(Header)}, code=code)


def with_its_currency(
    sheet: Sheet, column: SheetColumn, header: Header, options: Settings
) -> tuple[Header, list[Decision]]:
    """Return the header of a column of values, with their one currency if they are not each in the line's own."""
    if header.currency is not None or not sheet.under("currency"):
        return header, []
    currencies = line_currencies(sheet)
    code = _shown_by_numbers(sheet, column, currencies, options)
    reason = "as quantity x price x the exchange rate shows"
    if code is None:
        code = shown_by_header(header, set(currencies) - {""}, options.get("base", ""))
        reason = "as its header shows"
    if code is None:
        return header, _doubts_from_weights(sheet, column, currencies, options)
    if code == _OWN:
        return header, []
    note = Decision("Position", f"the amounts under {column.title} are all in {code or 'the base currency'}, {reason}")
    return in_currency(header, code), [note]


def _doubts_from_weights(sheet: Sheet, column: SheetColumn, currencies: list[str], options: Settings) -> list[Decision]:
    """Return a warning if values that are about to be converted are in proportion to the weights as they stand."""
    weights = sheet.having("weight")
    if "base" not in options or not weights or len({major_unit(code) for code in currencies if code}) < 2:
        return []
    rates = last_rates(sheet, options).rates(currencies, options["base"])
    per_weight = ratio(column.numbers, weights[0].numbers)

    def spread(values: Floats) -> float:
        values = values[~np.isnan(values)]
        return float(np.log(values).std()) if len(values) else np.inf

    if not _CLEARLY_NEARER * spread(per_weight) < spread(per_weight * rates) < np.inf:
        return []
    text = (
        f"each amount under {column.title} is taken to be in its line's Currency, but {weights[0].title} shows that "
        f"all are in one; if that is {options['base']}"
    )
    entry = (written_column(column.header.text, column.index + 1), "market value base")
    return [doubt("Position", text, option_text("headers", entry))]


def _typical(gaps: Floats) -> float:
    gaps = gaps[~np.isnan(gaps)]
    return float(np.median(gaps)) if len(gaps) else np.inf


def _shown_by_numbers(sheet: Sheet, column: SheetColumn, currencies: list[str], options: Settings) -> str | None:
    """Return the currency in which the values are nearest to their shares' worth, or `_OWN`, or None if neither is."""
    if len({*currencies, options.get("base", "")} - {""}) < 2 and is_at_own_prices(sheet, column):
        return None
    rates = last_rates(sheet, options)
    stated = sorted({major_unit(code) for code in set(currencies) if code})
    candidates = list(dict.fromkeys(filter(None, [options.get("base"), *stated, *rates.currencies])))
    if set(currencies) <= {""} or {*candidates, *currencies} - {""} == {candidates[0]}:
        return None
    found = ratios_of(sheet, column, rates, options)
    if found is None:
        return None

    if not (gap(found.to_market, 1.0) > SAME_DAY).any():  # As in most tables, so nothing more is worked out.
        is_foreign = flags(lambda code: code not in ("", options.get("base")), currencies)
        return None if np.isnan(found.to_market[is_foreign]).all() else _OWN

    # A Price that is not the value's own is of the same moment, and so shows the rate more exactly than the market's.
    in_quoted_unit = gap(found.to_price, found.to_market) < NEAR_THE_MARKET
    by_price = in_quoted_unit & (gap(found.to_price, 1.0) > SAME_DAY)
    ratios = np.where(by_price, found.to_price, found.to_market)
    may_be_proved = bool(by_price.any()) and is_todays_value(column)
    # A line that is quoted in pence is judged as one in pounds, in either of which its own value may be.
    units = np.array([units_in_major(code) for code in currencies])
    ratios = np.where(gap(ratios, 1.0) < NEAR_THE_MARKET, ratios, ratios * units)
    currencies = list(map(major_unit, currencies))
    misfits = {}
    for code in candidates:
        expected = rates.rates(currencies, code)
        is_telling = gap(expected, 1.0) > SAME_DAY
        misfit = _typical(gap(ratios, expected)[is_telling])
        worst = max(misfit, np.nanmean([0.0, *gap(ratios, expected)[np.isfinite(expected)]]))
        fits = misfit < NEAR_THE_MARKET and _CLEARLY_NEARER * misfit < _typical(gap(ratios, 1.0)[is_telling])
        # A currency that neither the table nor base= names must be proved by the Price, and have no rival.
        if fits and (code in (options.get("base"), *stated) or (worst < SAME_DAY and may_be_proved)):
            misfits[code] = worst
    if misfits:
        best = min(misfits, key=misfits.__getitem__)
        has_rival = any(abs(np.log(rates.rate(code, best))) < RIVAL for code in candidates if code != best)
        if best in (options.get("base"), *stated) or not has_rival:
            return best
    is_foreign = np.array([code not in ("", options.get("base")) for code in currencies])
    return _OWN if _typical(gap(ratios, 1.0)[is_foreign]) < SAME_DAY else None


def shown_by_header(header: Header, currencies: set[str], base: str) -> str | None:
    """Return the currency of Reporting Value, or of Value ($) where some line's own currency has no such sign."""
    if REPORTING_CURRENCY.search(words_of(header.text)):
        return ""
    for sign, codes in SHARED_SIGNS.items():
        is_in_header = sign in words_of(header.text).split() if sign.isalpha() else sign in header.text
        if is_in_header and not currencies <= set(codes):
            return next(
                code for code in (base, *(code for code in codes if code in currencies), *codes) if code in codes
            )
    return None
