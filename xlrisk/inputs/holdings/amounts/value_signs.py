"""A short that only its negative market value shows, where the amounts are the quantities."""

from dataclasses import replace

import numpy as np

from ....engine.core.arrays import Settings
from ...base.decisions import Decision, doubt
from ..sides.side_column import find_sides
from ..table.sheet import Sheet
from .arithmetic import NEAR_THE_MARKET, PER_100, agree, may_be_bonds, numbers_under
from .held_amounts import Amounts
from .reconciling import share_prices_today

_SHARES_IN_LISTED_OPTION = 100
_WITH_INTEREST = 0.05  # A bond's value is within this share of its face times its clean price.


def with_signs_of_values(sheet: Sheet, amounts: Amounts, options: Settings) -> Amounts:
    """Return the amounts, with a minus where no quantity or side has one, and the value is minus quantity × price.

    A future's or a swap's value is its gain, which is no such product and says nothing of its side.
    """
    values = numbers_under(sheet, "market value", "value")
    lines = (values < 0) & (amounts.values > 0)
    if not lines.any():
        return amounts
    # Beside a date, a mere Value may be the cash that was paid.
    if sheet.having("date", "trade date") or (values[~np.isnan(values)] <= 0).all():
        lines &= numbers_under(sheet, "market value") < 0
    lines &= amounts.under(sheet, "shares", "face", "position", "holding")
    if not lines.any() or find_sides(sheet).column:
        return amounts

    prices = numbers_under(sheet, "price", "bond price")
    prices = np.where(np.isnan(prices), share_prices_today(sheet, options), prices)
    worth = amounts.values * prices
    sizes = numbers_under(sheet, "multiplier")
    is_product = agree(values, worth * sizes, NEAR_THE_MARKET)
    for size in (1, PER_100, _SHARES_IN_LISTED_OPTION):
        is_product |= ~(sizes > 1) & agree(values, worth * size, _WITH_INTEREST if size != 1 else NEAR_THE_MARKET)
    is_product &= (prices > 0) & (may_be_bonds(sheet) | ~agree(values, worth * PER_100, NEAR_THE_MARKET))
    shorts = lines & is_product & (not (amounts.values < 0).any())

    decisions = list(amounts.decisions)
    if shorts.any():
        decisions.append(Decision("Position", f"{sheet.places(shorts)} is short, as its negative value shows"))
    if sheet.form.terms == "none" and (lines & ~shorts).any():  # A trade's sign is checked once it is priced.
        problem = "is held long, though its value is negative; if it is short, sign its quantity"
        decisions.append(doubt("Position", f"{sheet.places(lines & ~shorts)} {problem}"))
    return replace(amounts, values=np.where(shorts, -amounts.values, amounts.values), decisions=tuple(decisions))
