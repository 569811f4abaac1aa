"""A short that only its negative value, exposure or notional shows, where the amounts are the quantities."""

from dataclasses import replace

import numpy as np

from ....engine.core.arrays import Floats, Settings
from ...base.decisions import Decision, doubt
from ..sides.side_column import find_sides
from ..table.distinct_cells import Bools, flags
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .arithmetic import NEAR_THE_MARKET, PER_100, agree, may_be_bonds, numbers_under
from .held_amounts import Amounts
from .market_prices import last_prices_of

_SHARES_IN_LISTED_OPTION = 100
_WITH_INTEREST = 0.05  # A bond's value is within this share of its face times its clean price.


def with_signs_of_values(sheet: Sheet, amounts: Amounts, options: Settings) -> Amounts:
    """Return the amounts, with a minus on each line that has no side, and whose value is minus quantity × price.

    A future's or a swap's value is its gain, which is no such product and says nothing of its side. Nor does the
    exposure of an option, which is negative for a put that is held.
    """
    columns = sheet.under("market value", "value", "exposure", "notional")
    if not any((column.numbers < 0).any() for column in columns):
        return amounts
    is_unsigned = (amounts.values > 0) & amounts.under(sheet, "shares", "face", "position", "holding")
    if not any((is_unsigned & (column.numbers < 0)).any() for column in columns) or find_sides(sheet).column:
        return amounts

    has_strike = sheet.filled("strike") | flags(bool, sheet.symbols)
    is_linear = ~has_strike & ~sheet.filled("coupon")
    prices = numbers_under(sheet, "price", "bond price")
    prices = np.where(np.isnan(prices) & is_linear, last_prices_of(sheet, sheet.names, options), prices)
    says_short, says_long, may_be_short = np.zeros((3, sheet.height), bool)
    for column in columns:
        if _may_be_cash_paid(sheet, column, amounts):
            continue
        is_value = column.field in ("market value", "value")
        lines = is_unsigned & (is_value | ~has_strike)
        is_product = _is_product(sheet, column.numbers, amounts.values, prices)
        says_short |= lines & is_product & (column.numbers < 0)
        says_long |= lines & is_product & (column.numbers > 0) & is_value
        # The sign of a trade's value is checked once the trade is priced.
        is_telling = sheet.form.terms == "none" if is_value else is_linear | may_be_bonds(sheet)
        may_be_short |= lines & is_telling & (column.numbers < 0)

    shorts = says_short & ~says_long
    decisions = list(amounts.decisions)
    if shorts.any():
        decisions.append(Decision("Position", f"{sheet.places(shorts)} is short, as its negative value shows"))
    if (may_be_short & ~shorts).any():
        problem = "is held long, though its value is negative; if it is short, sign its quantity"
        decisions.append(doubt("Position", f"{sheet.places(may_be_short & ~shorts)} {problem}"))
    return replace(amounts, values=np.where(shorts, -amounts.values, amounts.values), decisions=tuple(decisions))


def _may_be_cash_paid(sheet: Sheet, column: SheetColumn, amounts: Amounts) -> bool:
    """Return whether a mere Value may be the cash of trades: beside a date, or against the quantity on every line."""
    if column.field != "value":
        return False
    return bool(sheet.having("date", "trade date")) or not (column.numbers * amounts.values > 0).any()


def _is_product(sheet: Sheet, values: Floats, quantities: Floats, prices: Floats) -> Bools:
    """Return where a value has the size of quantity × price, for a share, a contract or a bond."""
    worth = quantities * prices
    sizes = numbers_under(sheet, "multiplier")
    is_product = agree(values, worth * sizes, NEAR_THE_MARKET)
    for size in (1, PER_100, _SHARES_IN_LISTED_OPTION):
        is_product |= ~(sizes > 1) & agree(values, worth * size, _WITH_INTEREST if size != 1 else NEAR_THE_MARKET)
    return is_product & (prices > 0) & (may_be_bonds(sheet) | ~agree(values, worth * PER_100, NEAR_THE_MARKET))
