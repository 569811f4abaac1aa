"""A plain position table as a book of stocks and cash, so that each line can be converted from its own currency."""

from dataclasses import replace

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ..base.decisions import Decision, Unclear
from .amounts import Amounts
from .contracts import or_none
from .money import as_cash, as_money, pence_doubts
from .position import Position
from .prices import are_pounds, read_currencies, read_market_values, read_prices, read_trade_dates
from .quantities import read_quantities
from .sheet import Sheet
from .sides import with_sides
from .trade import Trade
from .trade_lines import position_of, without_zeros
from .trade_sheet import TradeSheet


def _trade(sheet: Sheet, line: int, name: str, book: str, quantity: float, currency: str) -> Trade:
    place = f"{sheet.what} row {sheet.rows[line][0]} ({name})"
    return Trade(place, name, book, "stock", name, quantity, currency=currency)


def _shares(sheet: TradeSheet) -> Floats:
    return next(map(sheet.numbers, sheet.under("shares")), np.full(len(sheet.rows), np.nan))


def _stocks(sheet: TradeSheet, plain: Position, amounts: Amounts, in_shares: bool, order: str | None) -> list[Trade]:
    """`sheet` has the lines of `plain` that are not zero."""
    held = np.flatnonzero(plain.amounts).tolist()
    names, books = plain.names or [], plain.books or [""] * len(plain.amounts)
    quantities, currencies, every = plain.amounts[held], read_currencies(sheet), np.ones(len(held), bool)
    prices = read_prices(sheet, every, ~every, currencies)
    if in_shares:
        values = read_market_values(sheet, every, currencies)
        pounds = are_pounds(values, quantities, prices, currencies)
        values = np.where(pounds, 100 * values, values)
    else:
        values, pounds = np.full(len(held), np.nan), are_pounds(quantities, _shares(sheet), prices, currencies)
    stated = zip(or_none(prices), or_none(values), or_none(read_trade_dates(sheet, False, order)), strict=True)
    trades = []
    for line, (index, (price, value, date)) in enumerate(zip(held, stated, strict=True)):
        trade = _trade(sheet, line, names[index], books[index], float(quantities[line]), currencies[line])
        trade = trade._replace(price=price, market_value=value, trade_date=date)
        if not in_shares:
            trade = as_money(trade, amounts.header, amounts.role == "weight")
        if trade.counts == "money" and pounds[line]:
            trade = trade._replace(counts="converted", amount_currency="GBP")
        trades.append(trade)
    return trades


def _cash(sheet: TradeSheet, amounts: Amounts, books: list[str]) -> tuple[list[Trade], TradeSheet]:
    """Its amount is in the stocks' column, or else in any column of quantities or money."""
    column = next((j for j in range(sheet.width) if sheet.called(j) == amounts.header), None)
    values = np.full(len(sheet.rows), np.nan) if column is None else sheet.figures_in(column)
    headers = [amounts.header] * len(values)
    is_value = np.full(len(values), amounts.role == "market value")
    if (blank := np.isnan(values)).any() and amounts.role != "weight":
        found = read_quantities(sheet, {})
        values = np.where(blank, found.values, values)
        is_value = np.where(blank, found.under(sheet, "market value"), is_value)
        headers = [sheet.headers[j] if own else amounts.header for j, own in zip(found.columns, blank, strict=True)]
    sheet.refuse(np.isnan(values), "has no amount; write 0 for none")
    values, currencies = with_sides(sheet, values)[0], read_currencies(sheet)
    trades = []
    for line in np.flatnonzero(values).tolist():
        name = sheet.names[line] or "cash"
        trade = _trade(sheet, line, name, books[line], float(values[line]), currencies[line])
        trades.append(as_cash(trade, name, headers[line], bool(is_value[line]), amounts.role == "weight"))
    return trades, without_zeros(sheet, values)


def _cash_books(plain: Position, stocks: Sheet, cash: Sheet) -> list[str]:
    """From the column that gave the stocks' books. Cash that names no book is a book of its own."""
    if plain.books is None:
        return [""] * len(cash.rows)
    books = [book.casefold() for book in plain.books]
    column = next(j for j in range(stocks.width) if [text.casefold() for text in stocks.labels(j)] == books)
    spelling = dict(zip(books, plain.books, strict=True))
    return [spelling.get(text.casefold(), text or "Cash") for text in cash.texts(column)]


def as_book_of_stocks(
    plain: Position, stocks: Sheet, cash: Sheet, amounts: Amounts, options: Settings, order: str | None
) -> Position:
    """`plain` was read from the lines of `stocks`, and `cash` has the lines that were set aside."""
    measure = options.get("holdings", amounts.measure)
    if measure == "holding":
        problem = f"the amounts under {amounts.header} could be shares or money"
        raise Unclear(problem, ["holdings=shares", "holdings=value"])
    trades: list[Trade] = []
    held = without_zeros(TradeSheet.of(stocks), plain.amounts)
    decisions: list[Decision] = [*plain.decisions, *held.decisions[len(stocks.decisions) :]]
    if held.rows:
        trades = _stocks(held, plain, amounts, measure == "shares", order)
        worth = _shares(held) * np.array([trade.price for trade in trades], float)
        in_pence = np.isclose(np.abs(plain.amounts[plain.amounts != 0]), np.abs(worth), rtol=0.1)
        decisions += pence_doubts([trade for trade, sure in zip(trades, in_pence, strict=True) if not sure])
    row_numbers = held.row_numbers
    if cash.rows:
        balances, kept = _cash(TradeSheet.of(cash), amounts, _cash_books(plain, stocks, cash))
        trades += balances
        row_numbers += kept.row_numbers
        decisions += kept.decisions[len(cash.decisions) :]
    every_line = TradeSheet.of(replace(stocks, rows=[*stocks.rows, *cash.rows]))
    return position_of(trades, amounts.header, decisions, every_line.labels_of(row_numbers))
