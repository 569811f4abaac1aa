"""A trade table as a position: every line becomes a `Trade`, or is refused, or is left out with a reason."""

from collections.abc import Iterable
from itertools import repeat
from typing import Any

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ..base.decisions import Decision
from .book_names import headed_books
from .contracts import Contracts, or_none
from .detection import sure_lines
from .directions import with_directions
from .kinds import terms
from .kinds.registry import KINDS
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
from .trade import Trade
from .trade_sheet import TradeSheet
from .unused import require_known_units, undeclared_terms


def _market_values(contracts: Contracts, quantities: Floats) -> Floats:
    units = quantities * contracts.figures(terms.MULTIPLIER)
    prices = contracts.figures(terms.PRICE)
    values = read_market_values(contracts.sheet, np.ones(len(units), bool), contracts.currencies)
    return np.where(are_pounds(values, units, prices, contracts.currencies), 100 * values, values)


def _extra_terms(contracts: Contracts) -> Iterable[tuple[tuple[str, Any], ...]]:
    """Return `Trade.extra_terms` for each line."""
    extras = dict.fromkeys(term for kind in contracts.kinds.declarations for term in kind.extra_terms)
    if not extras:
        return repeat(())
    values = {term: contracts.values(term) for term in extras}
    return [
        tuple((term.name, values[term][line]) for term in KINDS[kind].extra_terms)
        for line, kind in enumerate(contracts.kinds.names)
    ]


def _columns(contracts: Contracts, quantities: Floats) -> dict[str, Iterable[Any]]:
    """Return the members of `Trade`, each for all the lines."""
    sheet = contracts.sheet
    kinds = contracts.kinds
    _, years = contracts.maturities
    names = trade_names(contracts)
    market_values = _market_values(contracts, quantities)
    stated_terms = {term.name: contracts.values(term) for term in terms.TRADE_TERMS}
    prefix = f"{sheet.what} row "
    prices_matter = bool((kinds.priced_by(terms.PRICE) & ~np.isnan(contracts.figures(terms.PRICE))).any())
    return {
        **stated_terms,
        "place": [f"{prefix}{number} ({name})" for (number, _), name in zip(sheet.rows, names, strict=True)],
        "name": names,
        "book": headed_books(sheet) or [""] * len(names),
        "kind": kinds.names,
        "quantity": quantities.tolist(),
        "currency": contracts.currencies,
        "counts": repeat("units"),
        "amount_currency": repeat(""),
        "years": or_none(years),
        "on_future": contracts.on_future.tolist(),
        "market_value": or_none(market_values),
        "trade_date": or_none(read_trade_dates(sheet, prices_matter, contracts.date_order)),
        "extra_terms": _extra_terms(contracts),
    }


def _trades(contracts: Contracts) -> list[Trade]:
    sheet = contracts.sheet
    kinds = contracts.kinds
    held = contracts.held
    stocks = kinds.quoted_in("shares")
    cash = kinds.quoted_in("money")
    require_known_units(sheet, kinds, held)
    require_quantities(sheet, held, stocks | cash, contracts.options)
    listed_contracts = kinds.quoted_in("contracts", "units") & ~contracts.on_pair
    money = in_money(sheet, held, stocks, listed_contracts, contracts.options)
    quantities, signs = with_directions(sheet, held.values, kinds.reading(terms.PAY_RECEIVE))
    contracts.decisions.extend([*signs, *held_as_stocks(sheet, stocks & ~money, counted=True)])
    contracts.decisions.extend(undeclared_terms(sheet, kinds))
    columns = _columns(contracts, quantities)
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
    for kind in kinds.declarations:
        if kind.restate:
            for line in np.flatnonzero(kinds.among(kind.name)).tolist():
                trades[line] = kind.restate(trades[line])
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
    contracts = Contracts(sheet, kinds, held, options, date_order)
    trades = _trades(contracts)
    position = position_of(
        trades, held.header, (*sheet.decisions, *contracts.decisions), sheet.labels_of(sheet.row_numbers)
    )
    require_one_day(sheet, position.names or [])
    return position
