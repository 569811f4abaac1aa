"""The columns that could be the amounts, and what the numbers beside each show it to be."""

from itertools import permutations

import numpy as np

from ....engine.core.arrays import Floats
from ..sides.side_column import lists_trades
from ..table.header import AMOUNT_ROLES, UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .arithmetic import NEAR_THE_MARKET, PRODUCT_TOLERANCE, Product, is_whole, nearest_the_market, products, typical_gap
from .held_amounts import is_given, names_a_sensitivity
from .market_prices import last_prices

Candidates = dict[SheetColumn, str]  # From the left, each column with the role that its numbers have.

_OPEN_ROLES = ("amount", "holding", UNKNOWN)  # These may be money or a count.
_SURE_ROLES = ("market value", "value", "shares", "face")
_LARGE_UNITS = (1e3, 1e4, 1e5, 1e6, 1e7)
_TODAYS_PRICE = 0.02  # A price this near the market's is today's, and no cost.
# Every price is tried with every pair of other columns, so a wide table is cut short.
_MOST_PRICES = 6
_MOST_QUANTITIES_AND_VALUES = 12


def candidates_of(sheet: Sheet, asked: SheetColumn | None = None) -> Candidates:
    """Return the columns that could be the amounts. `asked` is the one that the user chose, if any."""
    columns = _columns_of_numbers(sheet)
    roles = {column: _role_beside_others(sheet, column, columns) for column in columns}
    if len(columns) > 2:
        _settle_by_products(sheet, roles)
    if len(columns) > 1 and sheet.what != "horizons":
        _settle_by_the_market(sheet, roles, asked)

    if sheet.what == "horizons":
        headed = {column: "value" for column in columns if roles[column] == "horizon"}
        return headed or {column: role if role in AMOUNT_ROLES else UNKNOWN for column, role in roles.items()}
    if len(columns) == 1 and roles[columns[0]] not in AMOUNT_ROLES:
        takes_any_header = sheet.what == "trade" or not columns[0].header.text
        if takes_any_header:
            return {columns[0]: "amount"}  # Such as Change.
    return roles


def _columns_of_numbers(sheet: Sheet) -> list[SheetColumn]:
    """Return the columns of numbers, and any that is headed as amounts and has some digit, or no rival."""
    if sheet.width == 3 and sheet.name_column.index == 1 and not sheet.has_headers:
        return [sheet.columns[2]]  # Book, asset and amount. The books may be numbered.
    others = [column for column in sheet.columns if column is not sheet.name_column and column.role != "label"]
    if not any(column.is_numeric for column in others):
        return [column for column in others if column.role in AMOUNT_ROLES] or others[-1:]
    return [column for column in others if column.is_numeric or (column.role in AMOUNT_ROLES and column.has_digits)]


def _numbers_the_lines(values: Floats) -> bool:
    return len(values) > 2 and bool((np.diff(values) == 1).all())


def _role_beside_others(sheet: Sheet, column: SheetColumn, columns: list[SheetColumn]) -> str:
    role = column.role
    header = column.header
    if is_given(column) and role != "long":
        return role
    has_rivals = len(columns) > 1
    quantities = [other for other in columns if other.role == "shares"]

    if role in ("amount", UNKNOWN) and has_rivals and _numbers_the_lines(column.numbers):
        return "other"
    if role in (UNKNOWN, "amount", "value") and has_rivals and sheet.what == "position" and names_a_sensitivity(column):
        return "other"
    if header.may_count_trades and has_rivals and sheet.what != "trade":
        return "other"
    if role == "long" and not sheet.having("short"):
        role = header.role_after_side or "amount"
        return "cost" if header.says_buy and quantities and role != "shares" else role
    if role in ("value", "amount", UNKNOWN):
        is_cash_paid = any(((quantity.numbers > 0) & (column.numbers < 0)).any() for quantity in quantities)
        if is_cash_paid:
            return "cost"
    if header.says_principal and not has_rivals and not sheet.having("type", "maturity", "coupon"):
        return "value"  # With no sign of a bond, it is the sum that was put in.
    return "amount" if header.is_investment else role


def _is_product(quantity: SheetColumn, price: SheetColumn, value: SheetColumn) -> bool:
    """Return whether quantity × price = value on most lines. A price of 1 shows nothing."""
    with np.errstate(all="ignore"):
        ratios = np.abs(value.numbers / (quantity.numbers * price.numbers))
    ratios = ratios[np.isfinite(ratios) & (price.numbers != 1)]
    return 2 * int(np.count_nonzero(np.abs(ratios - 1) < PRODUCT_TOLERANCE)) > len(ratios)


def _settle_by_products(sheet: Sheet, roles: Candidates) -> None:
    """Edit `roles` where quantity × price = value says what an Amount or a Position is, or that a value is a cost."""
    are_trades = bool(sheet.having("trade date")) or (bool(sheet.having("date")) and lists_trades(sheet))
    prices = [column for column, role in roles.items() if role in ("price", "cost")]
    prices = prices or [column for column, role in roles.items() if role == UNKNOWN]
    current_prices = [] if are_trades else [column for column in prices if column.role == "price"]
    amounts = [column for column, role in roles.items() if role in ("shares", "market value", "value", *_OPEN_ROLES)]
    amounts = amounts[:_MOST_QUANTITIES_AND_VALUES]

    for price in sorted(prices[:_MOST_PRICES], key=lambda column: column.role == "cost"):
        for quantity, value in permutations([column for column in amounts if column is not price], 2):
            if roles[quantity] not in ("shares", *_OPEN_ROLES) or roles[value] in ("shares", "cost") or is_given(value):
                continue
            if quantity.role == price.role == UNKNOWN or not _is_product(quantity, price, value):
                continue
            roles[quantity] = "shares"
            if (price.role == "cost" or are_trades) and roles[value] != "market value":
                if not any(_is_product(quantity, current, value) for current in current_prices):
                    roles[value] = "cost"
            elif roles[value] in _OPEN_ROLES and (value.header.text or not sheet.having("market value", "value")):
                roles[value] = "value"


def _settle_by_the_market(sheet: Sheet, roles: Candidates, asked: SheetColumn | None) -> None:
    """Edit `roles` where no header says which column is held, and the market's last prices do."""
    present = set(roles.values())
    open_columns = [column for column, role in roles.items() if role in _OPEN_ROLES]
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
        if is_in_full and (is_todays or product.is_scaled or roles[product.value] != UNKNOWN):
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
