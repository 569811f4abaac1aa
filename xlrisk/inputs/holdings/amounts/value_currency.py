"""The currency of a column of values whose header names none. It may be each line's own, or one for all."""

from dataclasses import dataclass

import numpy as np

from ....engine.core.arrays import Floats, Settings
from ...base.currencies import major_unit
from ...base.decisions import Decision
from ...lexicon.currency_words import REPORTING_CURRENCY, SHARED_SIGNS
from ...lexicon.words import words_of
from ..table.header import Header
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .arithmetic import NEAR_THE_MARKET
from .market_prices import last_rates
from .reconciling import SAME_DAY, gap, line_currencies, ratios_of

_CLEARLY_NEARER = 2  # One currency is preferred to each line's own only if it leaves under half of the gap.
_OWN = "own"


@dataclass(frozen=True)
class HeaderInCurrency(Header):
    """A header over amounts whose currency something other than a code in its text shows."""

    code: str = ""

    @property
    def currency(self) -> str:  # type: ignore[override]
        return self.code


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
        code = _shown_by_header(header, set(currencies) - {""}, options.get("base", ""))
        reason = "as its header shows"
    if code is None or code == _OWN:
        return header, []
    note = Decision("Position", f"the amounts under {column.title} are all in {code or 'the base currency'}, {reason}")
    return HeaderInCurrency(header.text, header.meaning, header.source, header.filled_rows, code), [note]


def _typical(gaps: Floats) -> float:
    gaps = gaps[~np.isnan(gaps)]
    return float(np.median(gaps)) if len(gaps) else np.inf


def _shown_by_numbers(sheet: Sheet, column: SheetColumn, currencies: list[str], options: Settings) -> str | None:
    """Return the currency in which the values are nearest to their shares' worth, or `_OWN`, or None if neither is."""
    rates = last_rates(sheet, options)
    stated = sorted({major_unit(code) for code in currencies if code})
    candidates = list(dict.fromkeys(filter(None, [options.get("base"), *stated, *rates.currencies])))
    if set(currencies) <= {""} or {*candidates, *currencies} - {""} == {candidates[0]}:
        return None
    found = ratios_of(sheet, column, rates, options)
    if found is None:
        return None

    # A Price that is not the value's own is of the same moment, and so shows the rate more exactly than the market's.
    in_quoted_unit = gap(found.to_price, found.to_market) < NEAR_THE_MARKET
    ratios = np.where(in_quoted_unit & (gap(found.to_price, 1.0) > SAME_DAY), found.to_price, found.to_market)
    misfits = {}
    for code in candidates:
        expected = rates.rates(currencies, code)
        is_telling = gap(expected, 1.0) > SAME_DAY
        misfit = _typical(gap(ratios, expected)[is_telling])
        worst = max(misfit, np.nanmean([0.0, *gap(ratios, expected)[np.isfinite(expected)]]))
        fits = misfit < NEAR_THE_MARKET and _CLEARLY_NEARER * misfit < _typical(gap(ratios, 1.0)[is_telling])
        # A currency that neither the table nor base= names is not inferred from what may be a few days' move.
        if fits and (code in (options.get("base"), *stated) or worst < SAME_DAY):
            misfits[code] = worst
    if misfits:
        return min(misfits, key=misfits.__getitem__)
    is_foreign = np.array([code not in ("", options.get("base")) for code in currencies])
    return _OWN if _typical(gap(ratios, 1.0)[is_foreign]) < SAME_DAY else None


def _shown_by_header(header: Header, currencies: set[str], base: str) -> str | None:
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
