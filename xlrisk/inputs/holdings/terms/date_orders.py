"""The order of day, month and year in a table's descriptions, where one such as 07/08/26 leaves it open."""

from collections.abc import Iterable
from typing import TypeVar

from ..table.date_phrases import Day, dates_in
from ..table.option_text import Reading
from ..table.sheet import Sheet

Dated = TypeVar("Dated", Day, Reading)


def order_shown(orders_by_date: Iterable[set[str]]) -> str:
    """Return the one order that fits every date in numbers, or an empty string if several do or none does."""
    open_orders = [orders for orders in orders_by_date if orders and "" not in orders]
    common = set.intersection(*open_orders) if open_orders else set()
    return common.pop() if len(common) == 1 else ""


def order_of_table(sheet: Sheet) -> str:
    """Return the order that the user gives, or "mdy" if the table's own dates are American.

    Dates with the day first show nothing, as a spreadsheet rewrites those in columns and leaves those in descriptions.
    """
    if sheet.date_order:
        return sheet.date_order
    columns = sheet.having("as of", "date", "trade date", "maturity")
    dates = (date for column in columns for text in column.strings for date in dates_in(text))
    return "mdy" if order_shown({day.order for day in date.days} for date in dates) == "mdy" else ""


def by_order(readings: list[Dated], orders: Iterable[str | None]) -> list[Dated]:
    """Return the readings in the first of these orders that any has, or else all of them."""
    for order in filter(None, orders):
        in_order = [reading for reading in readings if reading.order == order]
        if in_order:
            return in_order
    return readings
