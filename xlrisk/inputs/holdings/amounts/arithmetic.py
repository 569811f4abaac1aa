"""What quantity × price = value shows about columns, whatever language their headers are in."""

import re
from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ....engine.core.arrays import Floats
from ...base.currencies import stated_currency
from ...lexicon.currency_words import PER
from ..table.distinct_cells import Bools, flags, lines_where
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn

PRODUCT_TOLERANCE = 0.02  # A statement's price and its value may be of different moments.
NEAR_THE_MARKET = 0.2  # A price of some weeks ago is within this share of today's, and a count seldom is.
PER_100 = 0.01
PRICE_PER_FACE = re.compile(rf"(?i)\b(?:{PER}) +[$€£]?(1|25|50|100|1[,. ]?000)(?![\d.,])")
_SHARES_IN_LISTED_OPTION = 100.0
_ONE_EXCHANGE_RATE = 0.002  # Values that were converted at one rate differ by no more, through rounding.
_FEWEST_AT_ONE_RATE = 2
_LOWEST_PER_100 = 2  # A lower price is a share of face, as 98% is.
_MOST_COLUMNS = 10  # Every three columns are tried together, so a wide table is cut short.
_MOST_LINES = 50  # And so is a long one.


class Product(NamedTuple):
    """Columns of which quantity × price = value. It `is_scaled` if some lines need a multiplier or an exchange rate.

    The price is None where the market's last price stands for it.
    """

    quantity: SheetColumn
    price: SheetColumn | None
    value: SheetColumn
    is_scaled: bool

    @property
    def prices(self) -> Floats:
        return self.price.numbers if self.price else ratio(self.value.numbers, self.quantity.numbers)


def ratio(above: Floats, below: Floats | float) -> Floats:
    """Return the size of each ratio, with NaN where either number is blank or 0."""
    with np.errstate(all="ignore"):
        ratios = np.abs(above / below)
    return np.where(np.isfinite(ratios) & (ratios > 0), ratios, np.nan)


def agree(ours: Floats, theirs: Floats | float, tolerance: float = PRODUCT_TOLERANCE) -> Bools:
    """Return where two numbers have the same size."""
    return np.abs(ratio(ours, theirs) - 1) < tolerance


def typical_gap(ours: Floats, theirs: Floats) -> float:
    """Return the median share by which two columns differ, which is infinite if no line has both."""
    ratios = ratio(ours, theirs)
    ratios = ratios[~np.isnan(ratios)]
    return float(np.median(np.abs(np.log(ratios)))) if len(ratios) else np.inf


def is_whole(column: SheetColumn) -> bool:
    return not (column.numbers % 1 > 0).any()


def is_constant(column: SheetColumn) -> bool:
    """Return whether it has one number on every line of several."""
    return len(column.numbers) > 1 and bool((column.numbers == column.numbers[0]).all())


def numbers_under(sheet: Sheet, *fields: str) -> Floats:
    """Return each line's first number under these fields, or NaN. Nothing is refused."""
    numbers = np.full(sheet.height, np.nan)
    for column in sheet.under(*fields):
        numbers = np.where(np.isnan(numbers), column.numbers, numbers)
    return numbers


def unknown_numbers(sheet: Sheet) -> list[SheetColumn]:
    """Return the columns of numbers whose headers say nothing."""
    return [column for column in sheet.under(UNKNOWN) if column.is_numeric and column is not sheet.name_column]


def may_be_bonds(sheet: Sheet) -> Bools:
    """Return the lines that have a maturity and a coupon, which may be 0, and nothing of a contract."""
    is_contract = sheet.filled("strike") | (numbers_under(sheet, "multiplier") > 1)
    return sheet.filled("maturity") & ~is_contract & ~np.isnan(numbers_under(sheet, "coupon"))


def sizes_of_lines(sheet: Sheet) -> Floats:
    """Return what each line's quantity × price is multiplied by to give its value, or NaN where nothing says."""
    sizes = np.where(sheet.filled("strike"), np.nan, 1.0)
    for line, symbol in enumerate(sheet.symbols):
        if symbol:
            sizes[line] = symbol.size or np.nan
    stated = numbers_under(sheet, "multiplier")
    sizes = np.where(stated > 0, stated, sizes)
    return np.where(may_be_bonds(sheet), PER_100, sizes)


def face_priced(column: SheetColumn) -> float:
    """Return the face that its header, or `headers=`, says that each price is for."""
    match = PRICE_PER_FACE.search(column.header.meaning) or PRICE_PER_FACE.search(column.header.text)
    return float(re.sub(r"\D", "", match[1])) if match else 100.0


def faces_from_values(sheet: Sheet, column: SheetColumn) -> Floats:
    """Return each bond's face, from its value in this column and its Price, if the two are surely in one currency."""
    prices = numbers_under(sheet, "price")
    if sheet.under("price"):
        prices = prices * (100 / face_priced(sheet.under("price")[0]))
    currencies = sheet.words("currency")
    if column.header.currency is None:
        in_own_currency = np.full(sheet.height, len(set(currencies)) == 1)
    else:
        in_own_currency = flags(lambda text: stated_currency(text) == column.header.currency, currencies)
    lines = may_be_bonds(sheet) & in_own_currency & (prices >= _LOWEST_PER_100) & (not column.header.is_scaled)
    return column.numbers / np.where(lines, prices * PER_100, np.nan)


def products(
    sheet: Sheet, quantities: Sequence[SheetColumn], prices: Sequence[SheetColumn], values: Sequence[SheetColumn]
) -> list[Product]:
    """Return every three of these columns of which quantity × price = value on most lines."""
    scales = np.array(
        [np.full(sheet.height, size) for size in (1, PER_100, _SHARES_IN_LISTED_OPTION)]
        + [numbers_under(sheet, "multiplier")]
    )[:, :_MOST_LINES]
    rates = [column for column in sheet.columns if column.role in (UNKNOWN, "other") and column.is_numeric]
    currencies = np.array(sheet.words("currency")[:_MOST_LINES])

    found = []
    for quantity in quantities[:_MOST_COLUMNS]:
        for price in prices[:_MOST_COLUMNS]:
            for value in values[:_MOST_COLUMNS]:
                if len({quantity, price, value}) < 3:
                    continue
                counts, per_unit, worth = (column.numbers[:_MOST_LINES] for column in (quantity, price, value))
                factors = ratio(worth, counts * per_unit)
                is_telling = ~np.isnan(factors) & (per_unit != 1)
                others = [column.numbers[:_MOST_LINES] for column in rates if column not in (quantity, price, value)]
                is_explained = agree(factors, scales).any(axis=0)
                is_explained |= _are_exchange_rates(factors, per_unit, others[:_MOST_COLUMNS], currencies)
                if 2 * np.count_nonzero(is_explained & is_telling) > np.count_nonzero(is_telling):
                    found.append(Product(quantity, price, value, not agree(factors, 1.0)[is_telling].all()))
    return found


def _are_exchange_rates(factors: Floats, prices: Floats, others: list[Floats], currencies: np.ndarray) -> Bools:
    """Return where value / (quantity × price) is an exchange rate.

    That rate is in one of the `others` on every line, or is the same on the lines of a currency, whose prices differ.
    """
    is_explained = np.zeros(len(factors), bool)
    is_blank = np.isnan(factors)
    if np.count_nonzero(~is_blank) < _FEWEST_AT_ONE_RATE:
        return is_explained
    for rates in others:
        for either_way in (rates, ratio(np.ones(len(rates)), rates)):
            if (agree(factors, either_way, _ONE_EXCHANGE_RATE) | is_blank).all():
                return ~is_blank
    for currency in set(currencies):
        lines = lines_where((currencies == currency) & ~is_blank)
        if lines and not agree(prices[lines], prices[lines[0]]).all():
            is_explained[lines] = agree(factors[lines], factors[lines[0]], _ONE_EXCHANGE_RATE).all()
    return is_explained


def nearest_the_market(found: Sequence[Product], columns: Sequence[SheetColumn], market: Floats) -> Product | None:
    """Return the product whose price is nearest the `market`, if any is near. Two of the `columns` alone may be one."""
    pairs = [Product(quantity, None, value, False) for quantity, value in permutations(columns[:_MOST_COLUMNS], 2)]
    for candidates in (found, [pair for pair in pairs if (np.abs(pair.quantity.numbers) != 1).any()]):
        near = [product for product in candidates if typical_gap(product.prices, market) < NEAR_THE_MARKET]
        if near:
            return min(near, key=lambda product: (typical_gap(product.prices, market), product.is_scaled))
    return None
