"""A trade table as a position: every line becomes a `Trade`, or is refused, or is left out with a reason."""

from collections.abc import Iterable
from itertools import repeat
from typing import Any

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ..base.decisions import Decision
from ..lexicon.words import words_of
from .book_names import headed_books
from .contracts import Contracts
from .detection import sure_lines
from .directions import with_directions
from .labels import NO_LABELS, Labels
from .line_kinds import Kinds, read_kinds, require_priceable
from .line_names import trade_names
from .lines import require_one_day, rows_named, without_notes_and_totals
from .listings import in_one_currency
from .mentions import held_as_stocks
from .money import as_cash, as_money, pence_doubts
from .position import Position
from .prices import are_pounds, read_market_values, read_trade_dates
from .quantities import Quantities, in_money, read_quantities, require_quantities
from .rates import read_rates, read_vols
from .term_dates import read_bases, read_dates, read_frequencies
from .trade import Trade
from .trade_sheet import TradeSheet
from .unused import require_known_units


def or_none(values: Floats) -> list[float | None]:
    blank = np.isnan(values)
    if blank.all():
        return [None] * len(values)
    return np.where(blank, np.array(None), values).tolist() if blank.any() else values.tolist()


def _columns(contracts: Contracts, held: Quantities, quantities: Floats) -> dict[str, Iterable[Any]]:
    """The fields of `Trade`, each for all the lines."""
    sheet, kinds, decisions, order = contracts.sheet, contracts.kinds, contracts.decisions, contracts.date_order
    bonds, swaps = kinds.among("bond"), kinds.among("swap")
    names, (dates, years) = trade_names(contracts), contracts.maturities
    of_contracts = [
        j for j, header in enumerate(sheet.headers) if {"contracts", "lots"} & set(words_of(header).split())
    ]
    multipliers = contracts.multipliers(held.among(of_contracts))
    prices = contracts.prices()
    values = read_market_values(sheet, np.ones(len(names), bool), contracts.currencies)
    values = np.where(are_pounds(values, quantities * multipliers, prices, contracts.currencies), 100 * values, values)
    starts = read_dates(sheet, "start", swaps, order)
    sheet.refuse(starts >= dates, f"has a {sheet.header('start')} that is not before its {sheet.header('maturity')}")
    prefix = f"{sheet.what} row "
    prices_matter = bool(((contracts.is_option | bonds) & ~np.isnan(prices)).any())
    return {
        "place": [f"{prefix}{number} ({name})" for (number, _), name in zip(sheet.rows, names, strict=True)],
        "name": names,
        "book": headed_books(sheet) or [""] * len(names),
        "kind": kinds.names,
        "underlying": contracts.underlyings,
        "quantity": quantities.tolist(),
        "multiplier": multipliers.tolist(),
        "currency": contracts.currencies,
        "counts": repeat("units"),
        "amount_currency": repeat(""),
        "maturity": or_none(dates),
        "years": or_none(years),
        "strike": or_none(contracts.strikes),
        "american": contracts.styles(),
        "vol": or_none(read_vols(sheet, contracts.is_option, decisions)),
        "price": or_none(prices),
        "dividend": contracts.dividends().tolist(),
        "on_future": contracts.on_future.tolist(),
        "coupon": or_none(contracts.coupons),
        "frequency": read_frequencies(sheet, swaps | (bonds & (sheet.filled("frequency") | (contracts.coupons != 0)))),
        "basis": read_bases(sheet, bonds),
        "credit": sheet.choices("credit", bonds, str, "", ""),
        "start": or_none(starts),
        "fixing": or_none(read_rates(sheet, "fixing", swaps, decisions)),
        "market_value": or_none(values),
        "underlying_price": or_none(sheet.figures("underlying price", ~kinds.among("cash", "bond", "swap"))),
        "trade_date": or_none(read_trade_dates(sheet, prices_matter, order)),
    }


def _trades(contracts: Contracts, held: Quantities) -> list[Trade]:
    sheet, kinds, options = contracts.sheet, contracts.kinds, contracts.options
    stocks, cash = kinds.among("stock"), kinds.among("cash")
    require_known_units(sheet, kinds, held)
    require_quantities(sheet, held, stocks | cash, options)
    listed_contracts = kinds.among("call", "put", "future", "forward") & ~contracts.on_pair
    money = in_money(sheet, held, stocks, listed_contracts, options)
    quantities, signs = with_directions(sheet, held.values, kinds.among("swap"))
    contracts.decisions.extend([*signs, *held_as_stocks(sheet, stocks & ~money, counted=True)])
    columns = _columns(contracts, held, quantities)
    rows = zip(*(columns[name] for name in Trade._fields), strict=False)
    trades = [tuple.__new__(Trade, row) for row in rows]  # Trade(*row), without binding each argument.
    is_value = held.under(sheet, "market value")
    for line in np.flatnonzero(money | cash).tolist():
        header = sheet.headers[held.columns[line]]
        if cash[line]:
            trades[line] = as_cash(trades[line], sheet.names[line], header, bool(is_value[line]))
        else:
            trades[line] = as_money(trades[line], header)
    contracts.decisions.extend(pence_doubts([trades[line] for line in np.flatnonzero(money).tolist()]))
    return trades


def position_of(trades: list[Trade], column: str, decisions: Iterable[Decision], labels: Labels) -> Position:
    trades, assumed = in_one_currency(trades, str.casefold)
    amounts, names = np.array([trade.quantity for trade in trades], float), [trade.name for trade in trades]
    books = [trade.book for trade in trades] if trades and trades[0].book else None
    return Position(amounts, names, books, None, column, (*decisions, *assumed), tuple(trades), labels=labels)


def without_zeros(sheet: TradeSheet, quantities: Floats) -> TradeSheet:
    if not (zeros := set(np.flatnonzero(quantities == 0).tolist())):
        return sheet
    return sheet.without(zeros, Decision("Left out", f"{rows_named(sheet, zeros)}: a quantity of 0"))


def read_trades(listed: TradeSheet, kinds: Kinds, options: Settings, date_order: str | None) -> Position:
    """`kinds` are those of the `listed` lines, among which there may still be totals and footers."""
    lines = without_notes_and_totals(listed, sure_lines(listed, kinds))
    held = read_quantities(lines, options)
    sheet = without_zeros(lines, held.values)
    if not sheet.rows:
        return position_of([], held.header, sheet.decisions, NO_LABELS)
    if sheet is not listed:
        kept = held.values != 0
        held, kinds = Quantities(held.values[kept], held.columns[kept], held.header), read_kinds(sheet)
    require_priceable(sheet, kinds)
    contracts = Contracts(sheet, kinds, options, date_order)
    trades = _trades(contracts, held)
    position = position_of(
        trades, held.header, (*sheet.decisions, *contracts.decisions), sheet.labels_of(sheet.row_numbers)
    )
    require_one_day(sheet, position.names or [])
    return position
