"""The columns that could be the amounts, and what the numbers beside each show it to be."""

from itertools import permutations

import numpy as np

from ....engine.core.arrays import Floats
from ..sides.side_column import lists_trades
from ..table.header import AMOUNT_ROLES, UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .arithmetic import PRODUCT_TOLERANCE
from .held_amounts import is_given, names_a_sensitivity
from .market_evidence import OPEN_ROLES, Candidates, settle_by_the_market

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
        settle_by_the_market(sheet, roles, asked)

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
    current_prices = [column for column in prices if column.role == "price"]
    amounts = [column for column, role in roles.items() if role in ("shares", "market value", "value", *OPEN_ROLES)]
    amounts = amounts[:_MOST_QUANTITIES_AND_VALUES]

    for price in sorted(prices[:_MOST_PRICES], key=lambda column: column.role == "cost"):
        for quantity, value in permutations([column for column in amounts if column is not price], 2):
            if roles[quantity] not in ("shares", *OPEN_ROLES) or roles[value] in ("shares", "cost") or is_given(value):
                continue
            if quantity.role == price.role == UNKNOWN or not _is_product(quantity, price, value):
                continue
            roles[quantity] = "shares"
            is_cash_paid = are_trades or (value.role == UNKNOWN and lists_trades(sheet))
            if (price.role == "cost" or is_cash_paid) and roles[value] != "market value":
                if is_cash_paid or not any(_is_product(quantity, current, value) for current in current_prices):
                    roles[value] = "cost"
            elif roles[value] in OPEN_ROLES and (value.header.text or not sheet.having("market value", "value")):
                roles[value] = "value"
