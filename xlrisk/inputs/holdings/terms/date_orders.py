"""The order of day, month and year in a table's descriptions, where one such as 07/08/26 leaves it open."""

from collections.abc import Iterable
from typing import TypeVar

from ..table.date_phrases import Day
from ..table.option_text import Reading

Dated = TypeVar("Dated", Day, Reading)


def order_shown(orders_by_date: Iterable[set[str]]) -> str:
    """Return the one order that fits every date in numbers, or an empty string if several do or none does."""
    open_orders = [orders for orders in orders_by_date if orders and "" not in orders]
    common = set.intersection(*open_orders) if open_orders else set()
    return common.pop() if len(common) == 1 else ""


def by_order(readings: list[Dated], orders: Iterable[str | None]) -> list[Dated]:
    """Return the readings in the first of these orders that any has, or else all of them."""
    for order in filter(None, orders):
        in_order = [reading for reading in readings if reading.order == order]
        if in_order:
            return in_order
    return readings
