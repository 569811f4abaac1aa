"""What a line says of its money: its currency, today's price and its market value."""

import numpy as np

from ....engine.core.arrays import Floats
from ...base.currencies import stated_currency, units_in_major
from ..amounts.arithmetic import face_priced, may_be_bonds
from ..amounts.by_line import money_columns
from ..amounts.held_amounts import Amounts, is_todays_value, names_a_face
from ..table.distinct_cells import Bools, each, flags
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .price_units import require_per_100
from .rates import with_percent_sign

ROUGHLY = 0.1  # A value within this share of quantity × price is in the unit of that price.
_DECIMALS_OF_A_PRICE = 12  # So that 98.4% gives the very number that 98.4 does.


def read_currencies(sheet: Sheet) -> list[str]:
    """Return each line's code, or an empty string for a blank."""
    if len(sheet.under("currency")) == 1:
        codes = each(lambda text: stated_currency(text) if text else "", sheet.words("currency"))
        if None not in codes:
            return [code or "" for code in codes]
    return sheet.choices("currency", np.ones(sheet.height, bool), stated_currency, "", "write a code, such as USD")


def read_prices(sheet: Sheet, lines: Bools, bonds: Bools, currencies: list[str]) -> Floats:
    """Return today's price, and never a cost. Of several columns, a mark comes first, and a close last."""
    columns = sorted(sheet.under("price"), key=lambda column: column.header.staleness)
    prices = _first_figures(sheet, columns, lines, currencies)
    if not bonds.any():
        return prices
    for column in columns:
        in_percent = bonds & with_percent_sign(column.entries()) & (prices == column.numbers)
        prices = np.where(in_percent, _per_100(prices), prices)
        prices = _for_100_of_face(sheet, column, prices, bonds & ~in_percent & (prices == column.numbers))
    for column in sheet.under("bond price"):
        wanted = lines & bonds & np.isnan(prices)
        stated = sheet.figures_in(column, wanted)
        stated = np.where(with_percent_sign(column.entries()), _per_100(stated), stated)
        stated = _for_100_of_face(sheet, column, stated, wanted & (stated == column.numbers))
        prices = np.where(wanted, stated, prices)
    return prices


def _for_100_of_face(sheet: Sheet, column: SheetColumn, prices: Floats, bonds: Bools) -> Floats:
    """Return the prices, with those that these bonds have from this column restated for 100 of face."""
    face = face_priced(column)
    if face != 100:
        return np.where(bonds, _per_100(prices / face), prices)
    require_per_100(sheet, column, prices, bonds)
    return prices


def read_market_values(sheet: Sheet, currencies: list[str], amounts: Amounts | None = None) -> Floats:
    """Return each line's value, or NaN where it has none in its own currency. A face or a notional is no value."""
    columns = [
        column
        for column in money_columns(sheet, ("market value", "value"))
        if not column.header.is_scaled and not names_a_face(column)
        if not (amounts and column.index == amounts.asked)
    ]
    values = _first_figures(sheet, columns, np.ones(sheet.height, bool), currencies)
    if not (columns and sheet.under("coupon")):
        return values
    # With no Price, a bond takes its spread from its value, so that must be today's. One in the base currency will do.
    unpriced = may_be_bonds(sheet) & ~sheet.filled("price") & ~sheet.filled("bond price")
    columns = list(filter(is_todays_value, columns))
    values = np.where(unpriced, _first_figures(sheet, columns, unpriced, currencies), values)
    for column in columns:
        if amounts and amounts.base and column.header.currency in ("", amounts.base):
            wanted = np.isnan(values) & unpriced
            values = np.where(wanted & ~flags(amounts.base.__eq__, currencies), column.numbers, values)
    return values


def are_pounds(values: Floats, quantities: Floats, prices: Floats, currencies: list[str]) -> Bools:
    """Return where a line is priced in a minor unit and valued in the major, as London's are in pence and pounds."""
    units = np.array(each(units_in_major, currencies))
    gaps = np.abs(np.abs(units * values) - np.abs(quantities * prices))
    return (units > 1) & (gaps < ROUGHLY * units * np.abs(values))


def in_quoted_unit(values: Floats, quantities: Floats, prices: Floats, currencies: list[str]) -> Floats:
    """Return the values, in a minor unit where the prices are."""
    in_major = are_pounds(values, quantities, prices, currencies)
    return np.where(in_major, values * each(units_in_major, currencies), values) if in_major.any() else values


def _per_100(shares_of_face: Floats) -> Floats:
    return np.round(100 * shares_of_face, _DECIMALS_OF_A_PRICE)


def _first_figures(sheet: Sheet, columns: list[SheetColumn], lines: Bools, currencies: list[str]) -> Floats:
    """Return each line's figure from the first column that has one in the line's own currency."""
    values = np.full(sheet.height, np.nan)
    for column in columns:
        wanted = lines & np.isnan(values)
        if column.header.currency is not None:
            wanted &= flags({column.header.currency, ""}.__contains__, currencies)
        if wanted.any():
            values = np.where(wanted, sheet.figures_in(column, wanted), values)
    return values
