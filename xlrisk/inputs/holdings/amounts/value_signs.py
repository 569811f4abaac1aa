"""A short that only its negative market value shows, where the amounts are the quantities."""

from dataclasses import replace

import numpy as np

from ....engine.core.arrays import Settings
from ...base.decisions import Decision, doubt
from ..sides.side_column import find_sides
from ..table.sheet import Sheet
from .arithmetic import NEAR_THE_MARKET, PER_100, agree, numbers_under
from .held_amounts import Amounts
from .reconciling import share_prices_today

_SHARES_IN_LISTED_OPTION = 100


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
    is_product = np.zeros(sheet.height, bool)
    for size in (1, PER_100, _SHARES_IN_LISTED_OPTION, numbers_under(sheet, "multiplier")):
        is_product |= agree(values, amounts.values * prices * size, NEAR_THE_MARKET)
    is_contract = sheet.filled("multiplier") & ~sheet.filled("strike") & ~np.array(list(map(bool, sheet.symbols)))
    is_contract &= numbers_under(sheet, "multiplier") != 1
    is_product &= (prices > 0) & (~is_contract | agree(values, amounts.values * prices * numbers_under(sheet, "multiplier")))
    shorts = lines & is_product & (not (amounts.values < 0).any())

    decisions = list(amounts.decisions)
    if shorts.any():
        decisions.append(Decision("Position", f"{sheet.places(shorts)} is short, as its negative value shows"))
    if sheet.form.terms == "none" and (lines & ~shorts).any():  # A trade's sign is checked once it is priced.
        text = f"{sheet.places(lines & ~shorts)} is held long, though its value is negative; if it is short, sign its quantity"
        decisions.append(doubt("Position", text))
    return replace(amounts, values=np.where(shorts, -amounts.values, amounts.values), decisions=tuple(decisions))
