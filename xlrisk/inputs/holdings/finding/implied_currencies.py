"""The currency of a line's prices, where its value is its quantity × price × one of the market's exchange rates.

A currency is proved only by the table's own Price, beside today's market value, at a rate that no other is near.
Anything less is a warning, which changes no figure.
"""

from typing import NamedTuple

import numpy as np

from ....engine.core.arrays import Settings
from ...base.currencies import major_unit
from ...base.decisions import Decision, doubt, listed
from ...market.last_levels import LastRates
from ...options.entries import option_text, written_column
from ..amounts.amount_option import is_asked_for
from ..amounts.arithmetic import NEAR_THE_MARKET, PRODUCT_TOLERANCE, numbers_under, ratio
from ..amounts.held_amounts import is_todays_value, names_a_face
from ..amounts.market_prices import are_last_prices, last_rates
from ..amounts.reconciling import (
    BEYOND_A_MOVE,
    RIVAL,
    SAME_DAY,
    Ratios,
    gap,
    is_no_coincidence,
    line_currencies,
    ratios_of,
)
from ..classifier.type_words import type_of
from ..table.distinct_cells import Bools, flags, lines_where
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from ..table.symbols import names_a_future

_LEAST_RATE = 0.03  # A rate nearer to 1 than this cannot be told from a price of another hour.
_AT_A_RATE = 0.01  # A statement's rate is within this share of the market's, if it was fixed within a day or two.
_NEAR_A_RATE = 0.1  # A value of some days ago, over today's worth, is within this share of its exchange rate.
_OTHER_UNITS = np.array([0.001, 0.01, 100, 1000])  # Pence, prices per 100 and thousands.
_SIZES = np.array([2, 4, 5, 10, 20, 25, 50, 250, 500])  # A ratio that is just one of these is a contract's size.
_EXACTLY = 0.001


class Implied(NamedTuple):
    """The currencies that are proved, by line, with the words that say how; and a warning of any others."""

    proved: dict[int, str]
    proof: str
    doubts: list[Decision]


class _Reading(NamedTuple):
    """What follows for each line if the values are in `paid`: its one currency, or its candidates, nearest first."""

    paid: str
    proved: dict[int, str]
    suggested: dict[int, list[str]]

    @property
    def foreign(self) -> dict[int, str]:
        return {line: code for line, code in self.proved.items() if code != self.paid}

    @property
    def lines_explained(self) -> int:
        return len(self.foreign) + len(self.suggested)

    def unproved(self) -> "_Reading":
        return _Reading(self.paid, {}, self.suggested | {line: [code] for line, code in self.foreign.items()})


def _column_of_values(sheet: Sheet, options: Settings) -> SheetColumn | None:
    """Return the values that are likeliest to be today's, and in one currency for all lines."""
    columns = [column for column in sheet.columns if "amount" in options and is_asked_for(column, options)]
    columns = [column for column in columns if column.role != "shares"] or sheet.under("market value", "value")
    columns = [column for column in columns if column.is_numeric and not column.header.is_scaled]
    columns = [column for column in columns if not names_a_face(column)]
    return min(columns, key=lambda column: (not is_todays_value(column), column.header.unlikeliness), default=None)


def _reading(found: Ratios, is_open: Bools, paid: str, rates: LastRates) -> _Reading:
    held = [code for code in rates.currencies if code != paid and abs(np.log(rates.rate(code, paid))) > _LEAST_RATE]
    held.append(paid)
    is_quoted_alike = gap(found.to_price, found.to_market) < NEAR_THE_MARKET
    is_own_product = gap(found.to_price, 1.0) < _LEAST_RATE
    by_price = is_quoted_alike & ~is_own_product
    ratios = np.where(by_price, found.to_price, found.to_market)
    gaps = np.nan_to_num(gap(ratios[:, None], rates.rates(held, paid)), nan=np.inf)
    least = gaps.min(axis=1)

    # A ratio that is within a move of 1 suggests a rate only if the table is of today, as most lines then show.
    fits = is_open & (least < SAME_DAY)
    is_of_today = 2 * fits.sum() >= is_open.sum() and is_no_coincidence(ratios[fits])
    is_close = is_of_today & (least < np.where(is_own_product, SAME_DAY, PRODUCT_TOLERANCE))
    is_likely = np.where(gap(ratios, 1.0) > BEYOND_A_MOVE, least < _NEAR_A_RATE, is_close)
    is_likely |= by_price & (least < RIVAL)

    proved = {}
    suggested = {}
    for line in lines_where(is_open):
        near = [held[place] for place in gaps[line].argsort() if gaps[line, place] <= max(least[line], RIVAL)]
        if by_price[line] and least[line] < _AT_A_RATE and len(near) == 1:
            proved[line] = near[0]
        elif is_likely[line] and near[0] != paid:
            suggested[line] = near
        elif is_own_product[line] and is_quoted_alike[line]:
            proved[line] = paid
    return _Reading(paid, proved, suggested)


def _may_show_a_rate(sheet: Sheet, found: Ratios) -> Bools:
    """Return the stocks whose ratio is no unit and no contract's size. A future's value is only its gain."""
    ratios = np.where(gap(found.to_price, found.to_market) < NEAR_THE_MARKET, found.to_price, found.to_market)[:, None]
    lines = ~np.isnan(found.to_market) & ~flags(names_a_future, sheet.names)
    lines &= ~(gap(ratios, _OTHER_UNITS) < _NEAR_A_RATE).any(axis=1) & ~(gap(ratios, _SIZES) < _EXACTLY).any(axis=1)
    for column in sheet.under("type"):
        lines &= flags(lambda text: type_of(text) in ("", "unknown", "stock"), column.texts)
    return lines


def _doubts(sheet: Sheet, values: SheetColumn, reading: _Reading, base: str) -> list[Decision]:
    """Return the warning that lists each line's candidates. Its remedy leaves the choice among several to the user."""
    if not reading.suggested:
        return []
    candidates = {sheet.names[line]: codes for line, codes in sorted(reading.suggested.items())}
    each_line = listed([f"{name} ({' or '.join(codes)})" for name, codes in candidates.items()])
    cause = "the amount may be of another day"
    if not is_todays_value(values):
        as_label = option_text("headers", (written_column(values.header.text, values.index + 1), "label"))
        cause = f"that column may be no market value, which {as_label} would say"
    text = (
        f"{values.title} is near the shares' worth times an exchange rate into {reading.paid} for {each_line}; "
        f"{cause}, or the prices may be in that currency, whose risk is left out"
    )
    entries = [(f"currency of {name}", "CODE" if codes[1:] else codes[0]) for name, codes in candidates.items()]
    return [doubt("Position", text, option_text("fill", *entries) + ("" if base else f"; base={reading.paid}"))]


def implied_currencies(sheet: Sheet, options: Settings) -> Implied | None:
    """Return what the values show of the lines that have no currency, or None if they show nothing."""
    values = _column_of_values(sheet, options)
    if values is None:
        return None
    rates = last_rates(sheet, options)
    if not rates.currencies:
        return None
    if are_last_prices(sheet, ratio(values.numbers, numbers_under(sheet, "shares")), options):
        return None
    # A Currency that is the same on every line may be that of the values. It is doubted, but never overruled.
    stated = set(line_currencies(sheet))
    has_one_currency = len(stated) == 1 and "" not in stated
    is_open = ~sheet.filled("currency") | has_one_currency
    found = ratios_of(sheet, values, rates, options) if is_open.any() else None
    if found is None or not (is_open & (gap(found.to_market, 1.0) > _LEAST_RATE)).any():
        return None
    is_open &= _may_show_a_rate(sheet, found)
    if not is_open.any():
        return None

    base = options.get("base", "")
    named = base if values.header.currency == "" else values.header.currency
    if has_one_currency:
        if not (gap(found.to_market, 1.0) < _LEAST_RATE).any():  # The values are then all in another currency.
            return None
        named = major_unit(stated.pop())
    likeliest = sorted(rates.currencies, key=lambda code: code != "USD")
    candidates = [named] if named else list(dict.fromkeys(filter(None, [base, *sorted(stated), *likeliest])))
    readings = [_reading(found, is_open, paid, rates) for paid in candidates]
    best = max(readings, key=lambda reading: reading.lines_explained)

    # Among all the crosses of a market, some rate is near almost any ratio.
    rivals = [other for other in readings if other is not best and len(other.foreign) >= len(best.foreign)]
    is_paid_sure = best.paid in (base, *stated) or not rivals
    if has_one_currency or not best.foreign or not is_paid_sure or not is_todays_value(values):
        best = best.unproved()
    proof = f"as quantity x price x the exchange rate = {values.title} shows"
    return Implied(best.proved, proof, _doubts(sheet, values, best, base))
