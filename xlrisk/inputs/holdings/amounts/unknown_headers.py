"""What is said of amounts whose header is not known, or says that they are not what is held."""

import numpy as np
from numpy.typing import NDArray

from ....engine.core.absurd import Absurd
from ....engine.core.arrays import Floats, Settings
from ....engine.core.messages import OTHER_SCALE
from ...base.currencies import is_minor, major_unit
from ...base.decisions import Decision, ToComplete, doubt, listed
from ...lexicon.currency_words import HUNDREDTHS
from ...lexicon.words import words_of
from ...options.entries import option_text, written_column
from ..kinds.swap import SWAP
from ..table.distinct_cells import Bools, flags
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .amount_option import could_be_held, offer
from .arithmetic import (
    NEAR_THE_MARKET,
    PER_100,
    Product,
    agree,
    is_constant,
    is_whole,
    may_be_bonds,
    numbers_under,
    products,
    ratio,
    typical_gap,
    unknown_numbers,
)
from .held_amounts import is_todays_value, names_a_face, names_a_sensitivity
from .market_prices import last_prices

_ROUNDING_OF_WEIGHTS = 0.01  # As a share of their sum.
_LEAST_FACE = 1000  # No bond's price is as large, and hardly any holding's face is smaller.
_LOWEST_VALUE = 0.05  # A bond is worth between these two shares of its face.
_HIGHEST_VALUE = 2.0
_LOWEST_PRICE = 40  # Nearly all prices are between these two, and years or yields are not.
_HIGHEST_PRICE = 150
_WITH_INTEREST = 0.1  # A value is within this share of the face times the clean price.


def _as_headers(roles: dict[SheetColumn, str]) -> str:
    entries = [(written_column(column.header.text, column.index + 1), role) for column, role in roles.items()]
    return option_text("headers", *entries)


def _are_weights(column: SheetColumn) -> bool:
    """Return whether they add up to 1 or to 100, and are not all whole, as counts that did so by chance would be."""
    totals = np.array([np.nansum(column.numbers), np.nansum(np.abs(column.numbers))])
    return not is_whole(column) and bool(np.isclose(totals[:, None], (1, 100), rtol=_ROUNDING_OF_WEIGHTS).any())


def sensitivity_doubts(column: SheetColumn, options: Settings) -> list[Decision]:
    """Return a warning if the amounts are headed as a sensitivity. With differences, that is just what is wanted."""
    if not names_a_sensitivity(column) or options.get("change") == "diff":
        return []
    text = (
        f'"{column.title}" heads a sensitivity, but its numbers are taken for the amounts held; give each line\'s '
        "value, or its quantity and terms"
    )
    return [doubt("Position", Absurd(text), effect=OTHER_SCALE)]


def cents_doubts(column: SheetColumn, options: Settings) -> list[Decision]:
    """Return a warning if the amounts are headed as cents or pence, and nothing turns them into whole units."""
    code = column.header.currency
    if code and is_minor(code) and "base" not in options:
        text = f"the amounts under {column.title} are in {code}, and so is the answer"
        return [doubt("Position", text, f"base={major_unit(code)}", OTHER_SCALE)]
    if (code and is_minor(code)) or not HUNDREDTHS.search(words_of(column.header.text).replace("per cent", "")):
        return []
    text = f"the amounts under {column.title} are not divided by 100; give them in whole units of their currency"
    return [doubt("Position", text, effect=OTHER_SCALE)]


def unknown_header_doubts(column: SheetColumn, options: Settings) -> list[Decision]:
    """Return a warning that amounts are taken for money, where neither their header nor any option says that."""
    is_settled = "holdings" in options or options.get("change") == "diff"
    if is_settled or not column.header.text or column.header.names_money or column.header.currency is not None:
        return []
    if _are_weights(column):
        return [Decision("Position", f"the amounts under {column.title} are weights, as their sum shows")]
    text = (
        f'the header "{column.title}" is not known, so its amounts are taken for money, as holdings=value would '
        "confirm, though they may be shares"
    )
    return [doubt("Position", text, "holdings=shares", OTHER_SCALE)]


def _with_quantity_first(sheet: Sheet, found: list[Product]) -> list[Product]:
    """Return the products whose quantity can be told from their price, though either may be multiplied by the other."""
    market = last_prices(sheet)
    bonds = may_be_bonds(sheet)

    def is_told(product: Product) -> bool:
        assert product.price is not None
        if product.price.field != UNKNOWN or typical_gap(product.prices, market) < NEAR_THE_MARKET:
            return True
        if bonds.any():
            return bool((np.abs(product.quantity.numbers[bonds]) >= _LEAST_FACE).all())
        return is_whole(product.quantity) and not is_whole(product.price)

    return list(filter(is_told, found))


def _products_of_unknown_counts(sheet: Sheet) -> list[Product]:
    unknown = unknown_numbers(sheet)
    counts = [*sheet.under("amount"), *unknown]
    prices = sheet.under("price") or unknown
    values = sheet.under("market value", "value") or counts
    found = products(sheet, counts, prices, values)
    return _with_quantity_first(sheet, found) if found else []


def proven_quantity(sheet: Sheet) -> Product | None:
    """Return the product that shows which column of a trade table has the quantities, where Price is headed so."""
    found = _products_of_unknown_counts(sheet) if sheet.under("price") else []
    return found[0] if len({product.quantity for product in found}) == 1 else None


def face_remedies(sheet: Sheet, lines: Bools) -> list[str]:
    """Return the option that names the unknown column which, times Price / 100, is the value of these bonds."""
    faces = ratio(numbers_under(sheet, "market value", "value"), numbers_under(sheet, "price", "bond price") * PER_100)
    columns = [
        column
        for column in unknown_numbers(sheet)
        if is_whole(column) and agree(column.numbers, faces, _WITH_INTEREST)[lines].all()
    ]
    columns = list(filter(names_a_face, columns)) or columns
    return [_as_headers({columns[0]: "quantity"})] if len(columns) == 1 else []


def quantity_remedies(sheet: Sheet, lines: Bools) -> list[str]:
    """Return the options that would give these lines of a trade table a quantity. None guesses between columns."""
    found = _products_of_unknown_counts(sheet)
    if len({product.quantity for product in found}) == 1:
        product = found[0]
        roles = {product.quantity: "quantity"}
        if len(found) == 1 and product.price is not None:  # Of two products, one is the cost.
            roles |= {product.price: "price", product.value: "value"}
        return [_as_headers({column: role for column, role in roles.items() if column.field in (UNKNOWN, "amount")})]

    columns = [
        column
        for column in unknown_numbers(sheet)
        if is_whole(column) and not np.isnan(column.numbers[lines]).any() and not names_a_sensitivity(column)
    ]
    columns = list(filter(could_be_held, columns))
    columns = [column for column in columns if not is_constant(column)] or columns
    if len(columns) < 2:
        return [offer(column) for column in columns]
    titles = listed([column.title for column in columns])
    return [ToComplete(f"amount=HEADER, whichever of {titles} has the quantities", offer(columns[0]))]


def _unpriced_bonds(sheet: Sheet) -> Bools:
    """Return the bonds with no Price. A swap has a coupon and a maturity too."""
    is_swap = flags(lambda text: SWAP.words.fullmatch(words_of(text)), sheet.words("type"))
    return may_be_bonds(sheet) & np.isnan(numbers_under(sheet, "price", "bond price")) & ~is_swap


def unread_bond_values(sheet: Sheet, faces: Floats, sources: NDArray[np.int_]) -> tuple[dict[int, str], list[Decision]]:
    """Return the roles of unknown columns that look like bonds' prices or values, and a warning if they matter."""
    unknown = [column for column in unknown_numbers(sheet) if column.index not in sources]
    if not unknown:
        return {}, []
    counts = [sheet.columns[index] for index in np.unique(sources[sources >= 0])]
    unpriced = _unpriced_bonds(sheet)
    if not unpriced.any():
        checks = products(sheet, counts, sheet.under("price"), unknown)
        return {product.value.index: "value" for product in checks}, []

    stated_values = sheet.under("market value")
    found = products(sheet, counts, unknown, stated_values or unknown)
    roles = {}
    if len(found) == 1 and found[0].price is not None:
        roles = {found[0].price: "price", found[0].value: "value"}
    elif not stated_values:
        likely = [column for column in unknown if _may_be_values(ratio(column.numbers, faces)[unpriced])]
        roles = dict.fromkeys(likely, "value")
    if not roles and not stated_values:
        likely = [column for column in unknown if _may_be_prices(column, unpriced)]
        roles = {likely[0]: "price"} if len(likely) == 1 else {}
    roles = {column: role for column, role in roles.items() if column.field == UNKNOWN}
    if not roles:
        return {}, []

    text = f"{sheet.places(unpriced)}: the bond has no Price, and is valued on the market's curve"
    if list(roles.values()).count("value") > 1:
        text += f"; {listed([column.title for column in roles])} look like values, so if one is the market value"
        remedy = "headers=HEADER:value"
    else:
        text += ", and " + " and ".join(f"{column.title} may be its {role} today" for column, role in roles.items())
        remedy = _as_headers(roles)
    return {column.index: role for column, role in roles.items()}, [doubt("Position", text, remedy)]


def unsure_bond_values(sheet: Sheet, sources: NDArray[np.int_]) -> list[Decision]:
    """Return a warning if bonds with no Price have a value only under a header such as Opening Value."""
    columns = [column for column in sheet.under("market value", "value") if column.index not in sources]
    unsure = [
        column for column in columns if column.is_numeric and not is_todays_value(column) and not names_a_face(column)
    ]
    if not unsure or any(map(is_todays_value, columns)):
        return []
    lines = _unpriced_bonds(sheet) & unsure[0].filled
    if not lines.any():
        return []
    text = (
        f"{sheet.places(lines)}: the bond has no Price, and is valued on the market's curve, and {unsure[0].title} "
        "may be its market value today"
    )
    return [doubt("Position", text, _as_headers({unsure[0]: "value"}))]


def _may_be_prices(column: SheetColumn, bonds: Bools) -> bool:
    """A bid, an ask or the like is no Price, and has a warning of its own."""
    numbers = column.numbers[bonds]
    is_likely = (numbers > _LOWEST_PRICE) & (numbers < _HIGHEST_PRICE)
    return bool(is_likely.all() and (numbers != 100).any()) and not column.header.may_be_a_quote


def _may_be_values(shares_of_face: Floats) -> bool:
    is_likely = (shares_of_face > _LOWEST_VALUE) & (shares_of_face < _HIGHEST_VALUE) & (shares_of_face != 1)
    return 2 * int(np.count_nonzero(is_likely)) > len(shares_of_face)
