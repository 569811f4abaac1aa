"""Each line's stated value over its quantity × price. That ratio is 1, or an exchange rate, or a gap to explain."""

from typing import NamedTuple

import numpy as np

from ....engine.core.arrays import Floats, Settings
from ...base.currencies import pair_of, stated_currency
from ...market.last_levels import LastRates
from ..table.distinct_cells import Bools, each, flags
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .arithmetic import NEAR_THE_MARKET, PRODUCT_TOLERANCE, numbers_under, ratio, typical_gap, unknown_numbers
from .line_counts import has_terms
from .market_prices import last_prices_of

SAME_DAY = 0.005  # A price and a value of one day differ by less, though the rate was fixed at another hour.
RIVAL = 0.04  # Any currency whose rate is this near may be the one, at the rate of another day.
_MOST_COLUMNS = 10
_FEWEST_ALIKE = 3  # Fewer lines than this may all have moved by an exchange rate, by chance.
BEYOND_A_MOVE = float(np.log(2))  # No price of some weeks ago is this far from today's.


class Ratios(NamedTuple):
    """Each value over its quantity at the market's last price, and at the line's own Price. NaN where one is blank."""

    to_market: Floats
    to_price: Floats


def gap(ratios: Floats, expected: Floats | float) -> Floats:
    """Return how far each ratio is from what is expected, as a share. It is NaN where either is unknown."""
    return np.abs(np.log(ratio(ratios, expected)))


def is_no_coincidence(ratios: Floats) -> bool:
    """Return whether ratios that all match exchange rates are too many, or too far from 1, to be moves of prices."""
    gaps = gap(ratios, 1.0)
    gaps = gaps[~np.isnan(gaps)]
    return len(gaps) >= _FEWEST_ALIKE or bool((gaps < SAME_DAY).any() or (gaps > BEYOND_A_MOVE).all())


def line_currencies(sheet: Sheet) -> list[str]:
    """Return each line's currency, or an empty string where it states none that is known. Nothing is refused."""
    return each(lambda text: (text and stated_currency(text)) or "", sheet.words("currency"))


def held_as_shares(sheet: Sheet) -> Bools:
    """Return the lines that have prices of their own and no terms, so that each is worth its quantity × price."""
    is_named = flags(lambda name: sheet.knows(name) and not pair_of(name), sheet.names)
    return is_named & ~has_terms(sheet) & ~sheet.filled("maturity")


def share_prices_today(sheet: Sheet, options: Settings) -> Floats:
    """Return the market's last price for each line that is `held_as_shares`."""
    findings = sheet.columns[0].findings  # Several steps ask, and a clean table is to pay once.
    key = (share_prices_today, sheet.form.naming, options.get("date"))
    if key not in findings:
        shares = zip(sheet.names, held_as_shares(sheet).tolist(), strict=True)
        findings[key] = last_prices_of(sheet, [name if is_share else "" for name, is_share in shares], options)
    prices: Floats = findings[key]
    return prices


def is_at_own_prices(sheet: Sheet, values: SheetColumn) -> bool:
    """Return whether every value is its line's quantity × Price, which needs nothing of the market."""
    worth = numbers_under(sheet, "shares") * numbers_under(sheet, "price")
    return bool((gap(ratio(values.numbers, worth), 1.0) < SAME_DAY).all())


def _possible_quantities(sheet: Sheet, values: SheetColumn) -> list[SheetColumn]:
    columns = sheet.having("shares") or sheet.having("holding", "amount", UNKNOWN, "other")
    return [column for column in columns if column is not values and column.is_numeric][:_MOST_COLUMNS]


def _own_prices(sheet: Sheet, market: Floats) -> Floats:
    """Return each line's Price. Under an unknown header, that is a column which has the market's prices."""
    if not sheet.under("price"):
        for column in unknown_numbers(sheet):
            if typical_gap(column.numbers, market) < PRODUCT_TOLERANCE:
                return column.numbers
    return numbers_under(sheet, "price")


def ratios_of(sheet: Sheet, values: SheetColumn, rates: LastRates, options: Settings) -> Ratios | None:
    """Return the ratios of a column of values, if some column has the quantities.

    Where no header says which that is, it is the one that best explains most lines, at 1 or at an exchange rate.
    """
    quantities = _possible_quantities(sheet, values)
    if not quantities:
        return None
    market = share_prices_today(sheet, options)
    if np.isnan(market).all():
        return None
    codes = [*rates.currencies, *filter(None, set(line_currencies(sheet)))]
    usual = np.array([1.0, *(rates.rate(held, paid) for held in codes for paid in codes)])

    def misfit(column: SheetColumn) -> float:
        ratios = ratio(values.numbers, column.numbers * market)
        ratios = ratios[~np.isnan(ratios)]
        return float(np.median(np.nanmin(gap(ratios[:, None], usual), axis=1))) if len(ratios) else np.inf

    best = min(quantities, key=misfit) if len(quantities) > 1 else quantities[0]
    if best.role != "shares" and not misfit(best) < NEAR_THE_MARKET:
        return None
    prices = np.where(np.isnan(market) | bool(sheet.having("trade date")), np.nan, _own_prices(sheet, market))
    return Ratios(ratio(values.numbers, best.numbers * market), ratio(values.numbers, best.numbers * prices))
