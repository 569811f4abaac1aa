"""Two columns that are both headed as counts, and differ. The numbers may show that one of them is no quantity."""

import numpy as np

from ....engine.core.arrays import Floats
from ...lexicon.instrument_words import FUTURE
from ...lexicon.words import words_of
from ..table.distinct_cells import Bools, flags
from ..table.header import Evidence
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .arithmetic import agree, is_constant, numbers_under, ratio, sizes_of_lines
from .held_amounts import SAME_AMOUNTS, is_given
from .market_prices import last_prices

_VALUE_TOLERANCE = 0.1  # Accrued interest, or a price of another day, fits within this share of a value.
_MOST_ROUNDING = 0.005  # No column is rounded by more than this share of its largest number.
_FUTURES_VALUE = 0.2  # A future's value is a gain or a loss, and under this share of its notional.
# The sizes of listed contracts are these, times a power of ten. Another ratio is one by chance once in a hundred.
_CONTRACT_SIZES = np.array([1, 1.25, 1.5, 2, 2.5, 3, 3.75, 4, 4.2, 5, 6.25, 10])
_SIZE_TOLERANCE = 0.001


def same_but_for_rounding(first: Floats, second: Floats) -> Bools:
    """Return where two columns of money have the same size, once both are rounded as the rounder of them is."""
    first = np.abs(first)
    second = np.abs(second)
    most = _MOST_ROUNDING * np.nan_to_num(first).max(initial=0)
    unit = max(_rounded_to(first, most), _rounded_to(second, most))
    return np.isclose(first, second, rtol=SAME_AMOUNTS, atol=unit / 2, equal_nan=True)


def _rounded_to(values: Floats, most: float) -> float:
    """Return the largest of 1, 10, 100 and so on, up to `most`, that divides every value; or 0 if none does."""
    unit = 0.0
    larger = 1.0
    while larger <= most and not (values % larger > 0).any():
        unit = larger
        larger *= 10
    return unit


def contract_sizes(notionals: Floats, quantities: Floats, prices: Floats) -> Floats:
    """Return each notional over quantity × price, where that is a usual size for a contract, and otherwise NaN."""
    implied = ratio(notionals, quantities * prices)
    usual = 10 ** np.floor(np.log10(implied)) * _CONTRACT_SIZES[:, None]
    is_match = agree(implied, usual, _SIZE_TOLERANCE)
    return np.where(is_match.any(axis=0), np.where(is_match, usual, 0).max(axis=0), np.nan)


def is_no_quantity(sheet: Sheet, column: SheetColumn, rival: SheetColumn, lines: Bools) -> Bools:
    """Return those of the `lines`, on which the two differ, where `rival` is shown to be the quantity."""
    if is_given(column) or is_given(rival):
        return lines & (not is_given(column))
    values = numbers_under(sheet, "market value", "value")
    prices = numbers_under(sheet, "price")
    spots = last_prices(sheet) if sheet.under("notional") or np.isnan(prices[lines]).any() else prices
    has_own_prices = ~(sheet.filled("maturity") | sheet.filled("strike") | flags(bool, sheet.symbols))
    prices = np.where(np.isnan(prices) & has_own_prices, spots, prices)
    worth_of_one = prices * sizes_of_lines(sheet)

    fits, rival_fits = (
        lines & agree(counts.numbers * worth_of_one, values, _VALUE_TOLERANCE) for counts in (column, rival)
    )
    # A notional that repeats the value fits any bond near par, and that shows nothing.
    if column.field == "notional":
        fits &= ~same_but_for_rounding(column.numbers, values)
    if rival.field == "notional":
        rival_fits &= ~same_but_for_rounding(rival.numbers, values)
    # A notional is a bond's quantity and a stock's value, so what one line shows of it says nothing of the others.
    if column.field == "notional":
        return lines & ~fits & (rival_fits | _is_money(sheet, column.numbers, rival.numbers, [prices, spots], values))
    if rival.field == "notional" and (rival_fits & ~fits).any():
        return rival_fits & ~fits
    if (rival_fits & ~fits).any() and not (fits & ~rival_fits).any():
        return lines
    is_only_worded = column.evidence is Evidence.WORD and rival.evidence is not Evidence.WORD
    return lines & (is_only_worded and is_constant(column) and not is_constant(rival) and not fits.any())


def _is_money(sheet: Sheet, notionals: Floats, quantities: Floats, prices: list[Floats], values: Floats) -> Bools:
    """Return where a notional is a future's, or the line's market value, or its quantity times one of these prices."""
    is_money = same_but_for_rounding(notionals, values)
    for column in sheet.under("type"):
        is_money |= flags(lambda text: FUTURE.search(words_of(text)), column.texts)
    has_no_coupon = ~sheet.filled("coupon")
    units = quantities * sizes_of_lines(sheet)
    units = np.where(np.isnan(units), quantities, units)
    for price in (*prices, numbers_under(sheet, "strike"), numbers_under(sheet, "underlying price")):
        is_money |= has_no_coupon & agree(units * price, notionals, _VALUE_TOLERANCE)
    is_future = has_no_coupon & ~sheet.filled("strike") & (np.abs(values) < _FUTURES_VALUE * np.abs(notionals))
    return is_money | (is_future & ~np.isnan(contract_sizes(notionals, quantities, prices[0])))
