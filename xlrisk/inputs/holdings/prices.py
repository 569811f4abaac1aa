"""What a line says of its money: its currency, today's price and its market value."""

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.currencies import PENCE, currency_of
from ..lexicon.words import words_of
from .header_roles import is_scaled
from .quantities import value_columns
from .rates import with_percent_sign
from .term_dates import read_dates
from .term_headers import currency_named
from .trade_sheet import Bools, TradeSheet, each, flags

_FRESHEST = ("mark", "mid", "clean", "current", "market", "last")


def read_currencies(sheet: TradeSheet) -> list[str]:
    """Codes, and empty for a blank."""
    if len(sheet.under("currency")) == 1:
        codes = each(lambda text: currency_of(text) if text else "", sheet.words("currency"))
        if None not in codes:
            return [code or "" for code in codes]
    return sheet.choices("currency", np.ones(len(sheet.rows), bool), currency_of, "", "write a code, such as USD")


def currency_in_name(name: str) -> str:
    """Of a line of cash, such as EUR or "Cash (EUR)". Empty if it names none."""
    words = words_of(name).split()
    codes = {code for word in words if (code := currency_of("EUR" if word in ("euro", "euros") else word))}
    return codes.pop() if len(codes) == 1 else ""


def _first_figures(sheet: TradeSheet, columns: list[int], lines: Bools, currencies: list[str]) -> Floats:
    """Each line's figure from the first column that has one in the line's own currency."""
    values = np.full(len(sheet.rows), np.nan)
    for column in columns:
        wanted = lines & np.isnan(values)
        if (named := currency_named(sheet.headers[column])) is not None:
            wanted &= flags({named, ""}.__contains__, currencies)
        if wanted.any():
            values = np.where(wanted, sheet.figures_in(column, wanted), values)
    return values


def read_prices(sheet: TradeSheet, lines: Bools, bonds: Bools, currencies: list[str]) -> Floats:
    """Today's price, and never a cost. Of several columns, a mark comes first, and a close last."""

    def staleness(column: int) -> int:
        words = words_of(sheet.headers[column]).split()
        unmarked = len(_FRESHEST) + (words != ["price"])
        return min((_FRESHEST.index(word) for word in words if word in _FRESHEST), default=unmarked)

    columns = sorted(sheet.under("price"), key=staleness)
    prices = _first_figures(sheet, columns, lines, currencies)
    for column in columns if bonds.any() else ():  # A bond at 98.4% is at 98.4.
        in_percent = bonds & with_percent_sign(sheet.cells_in(column)) & (prices == sheet.numbers(column))
        prices = np.where(in_percent, np.round(100 * prices, 12), prices)
    for column in sheet.under("bond price"):
        wanted = lines & bonds & np.isnan(prices)
        stated = sheet.figures_in(column, wanted)
        stated = np.where(with_percent_sign(sheet.cells_in(column)), np.round(100 * stated, 12), stated)
        prices = np.where(wanted, stated, prices)
    return prices


def are_pounds(values: Floats, quantities: Floats, prices: Floats, currencies: list[str]) -> Bools:
    """Where a line is priced in pence, and its value is in pounds, as London's brokers print them."""
    in_pence = flags(PENCE.__eq__, currencies)
    return in_pence & (np.abs(np.abs(100 * values) - np.abs(quantities * prices)) < 10 * np.abs(values))


def read_market_values(sheet: TradeSheet, lines: Bools, currencies: list[str]) -> Floats:
    """NaN where a line has none in its own currency."""
    columns = [j for j in value_columns(sheet, ("market value", "value")) if not is_scaled(sheet.headers[j])]
    return _first_figures(sheet, columns, lines, currencies)


def read_trade_dates(sheet: TradeSheet, needed: bool, order: str | None) -> Floats:
    """They only say whether a price is today's, so unless they are `needed` for that, they cannot refuse a table."""
    field = "trade date" if sheet.under("trade date") else "date"
    try:
        return read_dates(sheet, field, np.ones(len(sheet.rows), bool), order)
    except BadInput:
        if needed:
            raise
        return np.full(len(sheet.rows), np.nan)
