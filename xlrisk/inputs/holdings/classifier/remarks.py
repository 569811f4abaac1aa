"""Lines of stock whose descriptions only mention an option, and options whose last words make them exotic."""

import numpy as np

from ...lexicon.column_words import EXOTIC_CELL
from ...lexicon.instrument_words import SHARES_THEMSELVES
from ...lexicon.words import words_of
from ..table.distinct_cells import Bools, flags, lines_where
from ..table.option_text import Symbol
from ..table.sheet import Sheet
from ..table.symbols import symbol_of
from .type_words import type_of

_LEAST_PRICE_OF_A_STOCK = 0.5  # As a share of the strike. Few premiums are so large.
_MOST_UNITS_OF_A_STOCK = 2  # A value that is more times the count and the price is of contracts.


def typed_as_shares(sheet: Sheet) -> Bools:
    """Return the lines whose Type says shares, and not merely the class of equities."""
    lines = np.zeros(sheet.height, bool)
    for column in sheet.under("type"):
        if not column.header.mentions_class:
            lines |= flags(lambda text: SHARES_THEMSELVES.fullmatch(words_of(text)), column.texts)
    return lines


def named_for_a_stock(sheet: Sheet, symbols: list[tuple[Symbol, ...]]) -> list[int]:
    """Return the lines that have a ticker with prices, and that nothing but a loose description makes options."""
    lines = flags(bool, [bool(own) and not any(symbol.is_code for symbol in own) for own in symbols])
    if not lines.any():
        return []
    lines &= flags(lambda name: sheet.knows(name) and not symbol_of(name), sheet.assets) | flags(
        sheet.knows, sheet.words("underlying")
    )
    for field in ("strike", "maturity", "call put"):
        lines &= ~sheet.filled(field)
    for column in sheet.under("type"):
        lines &= flags(lambda text: type_of(text) in ("", "stock"), column.texts)
    return lines_where(lines)


def stocks_with_remarks(sheet: Sheet, symbols: list[tuple[Symbol, ...]]) -> list[int]:
    """Return the lines that are shares by their Type or by their price, whatever option they mention."""
    lines = named_for_a_stock(sheet, symbols)
    if not lines:
        return []
    is_typed = typed_as_shares(sheet)
    return [line for line in lines if is_typed[line] or _is_priced_as_a_stock(sheet, line, symbols[line])]


def _is_priced_as_a_stock(sheet: Sheet, line: int, symbols: tuple[Symbol, ...]) -> bool:
    if any(symbol.is_bare for symbol in symbols) or not sheet.knows(sheet.assets[line]):
        return False
    if counts_contracts(sheet, line):
        return False
    strikes = [reading.strike for symbol in symbols for reading in symbol.readings]
    prices = [column.numbers[line] for column in sheet.under("price")]
    return any(price > _LEAST_PRICE_OF_A_STOCK * strike for price in prices for strike in strikes[:1])


def counts_contracts(sheet: Sheet, line: int) -> bool:
    """Return whether a header, a Multiplier or the stated value shows that the line is of contracts."""
    if any(column.header.counts_contracts and column.filled[line] for column in sheet.columns):
        return True
    if any(column.numbers[line] > 1 for column in sheet.under("multiplier")):
        return True
    return any(
        abs(value.numbers[line]) > _MOST_UNITS_OF_A_STOCK * abs(count.numbers[line] * price.numbers[line])
        for value in sheet.having("market value", "value")
        for count in sheet.having("shares", "holding")
        for price in sheet.having("price")
    )


def exotic_payoff(symbols: tuple[Symbol, ...]) -> str:
    """Return the words beside an option's terms that give it another payoff. Digital Realty is a company."""
    for symbol in symbols:
        ending = " ".join(symbol.ending)
        if ending and EXOTIC_CELL.fullmatch(words_of(ending)):
            return ending
    return ""
