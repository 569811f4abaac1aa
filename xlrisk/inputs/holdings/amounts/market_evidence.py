"""Which columns of a plain table are its counts, prices and values, as the data's last prices show."""

import numpy as np

from ..sides.side_column import lists_trades
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .arithmetic import NEAR_THE_MARKET, PRODUCT_TOLERANCE, Product, is_whole, nearest_the_market, products, typical_gap
from .market_prices import last_prices

Candidates = dict[SheetColumn, str]  # From the left, each column with the role that its numbers have.
OPEN_ROLES = ("amount", "holding", UNKNOWN)  # These may be money or a count.
_SURE_ROLES = ("market value", "value", "shares", "face")
_LARGE_UNITS = (1e3, 1e4, 1e5, 1e6, 1e7)
_TODAYS_PRICE = 0.02  # A price this near the market's is today's, and no cost.


def settle_by_the_market(sheet: Sheet, roles: Candidates, asked: SheetColumn | None) -> None:
    """Edit `roles` where no header says which column is held, and the market's last prices do."""
    present = set(roles.values())
    open_columns = [column for column, role in roles.items() if role in OPEN_ROLES]
    if len(open_columns) < 2 or not present.isdisjoint(_SURE_ROLES) or ("weight" in present and asked is None):
        return
    unknown = [column for column in open_columns if roles[column] == UNKNOWN]
    market = last_prices(sheet)
    prices = [column for column, role in roles.items() if role == "price"]
    found = products(sheet, open_columns, [*prices, *unknown], open_columns)

    product = nearest_the_market(found, open_columns, market)
    if product:
        roles[product.quantity] = "shares"
        if product.price:
            roles[product.price] = "price"
        # A value at another price may be the cost, so the shares are valued instead, if their price is all they need.
        is_todays = typical_gap(product.prices, market) < _TODAYS_PRICE
        is_in_full = not _is_in_thousands(product)
        is_cash_paid = not product.is_scaled and lists_trades(sheet)
        if is_in_full and not is_cash_paid and (is_todays or product.is_scaled or roles[product.value] != UNKNOWN):
            roles[product.value] = "value"
        return

    for column in unknown:
        gap = typical_gap(column.numbers, market)
        if gap < _TODAYS_PRICE or (gap < NEAR_THE_MARKET and not is_whole(column)):
            roles[column] = "price"
    # The same count times any price, even a cost, is still the count. It is whole, and a price seldom is.
    counts = {
        product.quantity
        for product in found
        if product.price and not product.is_scaled and is_whole(product.quantity) and not is_whole(product.price)
    }
    if len(counts) == 1 and len(unknown) == len(open_columns) and not np.isnan(market).all():
        roles[counts.pop()] = "shares"


def _is_in_thousands(product: Product) -> bool:
    """Return whether the values are in thousands, in millions, or in some unit between."""
    worth = product.quantity.numbers * product.prices
    return any(typical_gap(product.value.numbers * unit, worth) < PRODUCT_TOLERANCE for unit in _LARGE_UNITS)


def is_confirmed_value(sheet: Sheet, column: SheetColumn, roles: Candidates) -> bool:
    """Return whether a value under an unknown header is a product with today's price, and so is no cost."""
    quantities = [other for other, role in roles.items() if role == "shares"]
    if any(role == "price" for role in roles.values()):
        return True
    market = last_prices(sheet)
    if np.isnan(market).all():
        return True
    return any(typical_gap(column.numbers, other.numbers * market) < NEAR_THE_MARKET for other in quantities)
