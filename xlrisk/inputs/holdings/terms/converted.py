"""Lines that are held in their own prices, and converted. Each is a stock or cash, whose one term is its currency."""

import numpy as np

from ....engine.core.arrays import Floats
from ...base.currencies import major_unit
from ...base.decisions import Decision, Unclear
from ..amounts.amount_option import SHARES_OR_MONEY
from ..amounts.arithmetic import unknown_numbers
from ..amounts.by_line import line_by_line
from ..amounts.held_amounts import NO_AMOUNT, Amounts
from ..amounts.market_prices import are_last_prices
from ..amounts.reconciling import share_prices_today
from ..amounts.value_gaps import value_gaps
from ..lines.accounting import without_zeros
from ..sides.signing import with_sides
from ..table.distinct_cells import lines_where
from ..table.form import TRADES
from ..table.sheet import Sheet
from ..trade import Trade
from .contracts import or_none
from .held_lines import HeldLines, LineTerms
from .money import as_cash, as_money, pence_doubts
from .own_prices import in_own_prices
from .prices import ROUGHLY, are_pounds, in_quoted_unit, read_currencies, read_market_values, read_prices
from .term_dates import read_trade_dates
from .unused import terms_of_other_kinds


def with_currencies(held: HeldLines) -> LineTerms:
    """Return a trade for each line that is not zero: first the stocks, and then the cash."""
    checks = in_own_prices(held).decisions
    books = held.books
    measure = held.amounts.measure_with(held.options)
    if measure == "holding":
        raise Unclear(f"the amounts under {held.amounts.header.text} could be shares or money", SHARES_OR_MONEY)

    stocks = _stocks(held, books or [""] * held.sheet.height, measure == "shares")
    checks = [*checks, *_gaps_of_values(held, measure == "shares")]
    cash = _cash(held, held.cash) if held.cash else LineTerms([], [], [])
    trades = [*(stocks.trades or ()), *(cash.trades or ())]
    return LineTerms([*stocks.rows, *cash.rows], trades, [*checks, *stocks.decisions, *cash.decisions])


def _gaps_of_values(held: HeldLines, in_shares: bool) -> list[Decision]:
    """Return a warning if a value that is held is not its shares' worth. Shares are checked once they are priced."""
    stated = held.amounts.per_share
    if stated is None or in_shares or are_last_prices(held.sheet, stated.by_value, held.options):
        return []
    return value_gaps(held.sheet.names, stated, share_prices_today(held.sheet, held.options), in_shares)


def _trade(sheet: Sheet, line: int, name: str, book: str, quantity: float, currency: str) -> Trade:
    return Trade(f"{sheet.row_named(line)} ({name})", name, book, "stock", name, quantity, currency=currency)


def _stocks(held: HeldLines, books: list[str], in_shares: bool) -> LineTerms:
    amounts = held.amounts
    kept = lines_where(held.signed.values != 0)
    sheet = without_zeros(held.sheet.in_form(TRADES), held.signed.values)
    decisions = list(sheet.decisions[len(held.sheet.decisions) :])
    if not kept:
        return LineTerms([], [], decisions)

    quantities = held.signed.values[kept]
    currencies = read_currencies(sheet)
    every_line = np.ones(sheet.height, bool)
    prices = read_prices(sheet, every_line, ~every_line, currencies)
    shares = next((column.numbers for column in sheet.under("shares")), np.full(sheet.height, np.nan))
    if in_shares:
        values = in_quoted_unit(read_market_values(sheet, currencies), quantities, prices, currencies)
    else:
        values = np.full(sheet.height, np.nan)
    in_pounds = are_pounds(quantities, shares, prices, currencies)
    dates = read_trade_dates(sheet, needed=False)

    trades = []
    for line, (price, value, date) in enumerate(zip(or_none(prices), or_none(values), or_none(dates), strict=True)):
        name = held.sheet.names[kept[line]]
        trade = _trade(sheet, line, name, books[kept[line]], float(quantities[line]), currencies[line])
        trade = trade._replace(price=price, market_value=value, trade_date=date)
        if not in_shares:
            trade = as_money(trade, amounts.header, amounts.role == "weight")
        if trade.counts == "money" and in_pounds[line]:
            trade = trade._replace(counts="converted", amount_currency=major_unit(trade.currency))
        trades.append(trade)

    is_confirmed = np.isclose(np.abs(quantities), np.abs(shares * prices), rtol=ROUGHLY)
    decisions += pence_doubts([trades[line] for line in lines_where(~is_confirmed)])
    return LineTerms(sheet.rows, trades, decisions)


def _cash(held: HeldLines, cash: Sheet) -> LineTerms:
    """Return the cash. Its amount is in the stocks' column, or else in any column of quantities or money."""
    sheet = cash.in_form(TRADES)
    amounts = held.amounts
    books = _cash_books(held, sheet)
    values = _under_same_header(sheet, amounts).copy()
    headers = [amounts.header] * sheet.height
    is_value = np.full(sheet.height, amounts.role == "market value")

    is_blank = np.isnan(values)
    if is_blank.any() and amounts.role != "weight":
        elsewhere = line_by_line(sheet, None, {})
        values = np.where(is_blank, elsewhere.values, values)
        is_value = np.where(is_blank, elsewhere.under(sheet, "market value"), is_value)
        for line in lines_where(is_blank):
            headers[line] = elsewhere.source(sheet, line).header
    if amounts.role != "weight":
        for column in unknown_numbers(sheet):  # Cash has no price or gain, so money in a named currency is its value.
            if column.header.currency is not None:
                for line in lines_where(np.isnan(values) & ~np.isnan(column.numbers)):
                    values[line], headers[line], is_value[line] = column.numbers[line], column.header, True
    sheet.refuse(np.isnan(values), NO_AMOUNT)
    values = with_sides(sheet, values).values
    currencies = read_currencies(sheet)

    trades = []
    for line in lines_where(values != 0):
        name = sheet.names[line] or "cash"
        trade = _trade(sheet, line, name, books[line], float(values[line]), currencies[line])
        trades.append(as_cash(trade, name, headers[line], bool(is_value[line]), amounts.role == "weight"))
    kept = without_zeros(sheet, values)
    unread = terms_of_other_kinds(sheet, amounts, values != 0, "cash")
    return LineTerms(kept.rows, trades, [*kept.decisions[len(sheet.decisions) :], *unread])


def _under_same_header(cash: Sheet, amounts: Amounts) -> Floats:
    for column in cash.columns:
        if column.title == amounts.header.text:
            return cash.figures_in(column)
    return np.full(cash.height, np.nan)


def _cash_books(held: HeldLines, cash: Sheet) -> list[str]:
    """Return the books in the column that has the stocks' books. Cash that names none is a book of its own."""
    if held.books is None:
        return [""] * cash.height
    folded = [book.casefold() for book in held.books]
    index = next(column.index for column in held.sheet.columns if list(map(str.casefold, column.labels)) == folded)
    spelling = dict(zip(folded, held.books, strict=True))
    return [spelling.get(text.casefold(), text or "Cash") for text in cash.columns[index].texts]
