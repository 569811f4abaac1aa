"""A column such as Subscription Amount, which is not what is held where Quantity × Price = Value says otherwise."""

from ...base.decisions import Decision, doubt
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .amount_option import offer
from .arithmetic import NEAR_THE_MARKET, Product, products, typical_gap


def headed_product(sheet: Sheet) -> Product | None:
    """Return the columns that are headed as a quantity, a price and a value, if their numbers bear that out."""
    found = products(sheet, sheet.having("shares"), sheet.having("price"), sheet.having("market value", "value"))
    return found[0] if found else None


def contradicts(product: Product, column: SheetColumn) -> bool:
    """Return whether the column is neither the product's quantity nor its value."""
    return all(
        typical_gap(column.numbers, held.numbers) > NEAR_THE_MARKET for held in (product.quantity, product.value)
    )


def contradicted_amounts(sheet: Sheet, column: SheetColumn) -> list[Decision]:
    """Return a warning if the amounts are far from what the table's own arithmetic says is held."""
    product = headed_product(sheet)
    if product is None or product.price is None or not contradicts(product, column):
        return []
    text = (
        f"{column.title} is taken for what is held, but is far from {product.value.title}, which is "
        f"{product.quantity.title} x {product.price.title}"
    )
    return [doubt("Position", text, offer(product.quantity))]
