"""Positions: one amount, an amount for each column, or a table of names and amounts."""

import sys
from typing import Any

import numpy as np

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput
from ..base.currencies import PENCE, currency_of, pair_of
from ..base.decisions import Decision, Unclear, disclose, doubt, listed
from ..cells.date_system import in_its_own_system
from ..cells.grid import Grid, grid, is_absent, label, plain
from ..cells.numbers import column_numbers, number
from ..cells.text import is_text
from ..lexicon.words import CURRENCIES, words_of
from .amounts import MEASURES, Amounts, read_amounts
from .base_currency import needs_converting, quote_currencies
from .book_names import read_books
from .converted import as_book_of_stocks
from .detection import counts_contracts, has_trade_headers, may_hold_trades, needs_pricing
from .header_roles import AMOUNT_ROLES, role_of
from .line_kinds import Kinds, read_kinds
from .linear_lines import require_linear
from .lines import cash_lines, live_lines, require_one_day, without_cash, without_notes_and_totals
from .mentions import held_as_stocks
from .position import Position
from .sheet import NAME_ROLES, Knows, Rows, Sheet, is_heading, read_sheet
from .sides import may_not_be_sides, unread_sides, with_sides
from .trade_lines import read_trades
from .trade_sheet import TradeSheet


def _currencies(sheet: Sheet, amounts: Amounts) -> tuple[Decision, ...]:
    converted = set(words_of(amounts.header).split()) & {*CURRENCIES, "base"} or amounts.role == "weight"
    for column in sheet.having("currency"):
        if len(names := list(dict.fromkeys(filter(None, sheet.texts(column))))) > 1 and not converted:
            text = f"the lines are in {listed(names)}, and are added as they stand: nothing is converted"
            return (doubt("Position", text, f"base={currency_of(names[0]) or 'USD'}".replace(PENCE, "GBP")),)
    return ()


def _unconverted_pairs(sheet: Sheet) -> list[Decision]:
    """A quantity of a pair gains or loses its second currency. Other lines beside it are most likely in dollars."""
    codes = quote_currencies(sheet)
    if len(codes | (set() if all(map(pair_of, sheet.names)) else {"USD"})) < 2:
        return []
    text = f"a pair gains or loses its second currency ({listed(sorted(codes))}), and the lines are added unconverted"
    return [doubt("Position", text, "base=USD")]


def _plain(sheet: Sheet, amounts: Amounts, options: Settings, converted: bool) -> Position:
    what = sheet.what
    decisions = [*sheet.decisions, *amounts.decisions]
    values, sides = amounts.values, None
    if what != "horizons":
        if unread := unread_sides(sheet, values):
            decisions += unread
        else:
            values, sides = with_sides(sheet, values)
        in_shares = options.get("holdings", amounts.measure) == "shares"
        decisions += require_linear(sheet, amounts, in_shares)
        decisions += held_as_stocks(TradeSheet.of(sheet), values != 0, in_shares)
        decisions += _unconverted_pairs(sheet) if in_shares and not (converted or "base" in options) else []
        decisions += () if converted or "base" in options else _currencies(sheet, amounts)
    if "" in sheet.names:
        raise BadInput(f"{what} row {sheet.rows[sheet.names.index('')][0]} names no asset")
    if sides is not None:
        guessed = (values != amounts.values).any() and may_not_be_sides(sheet, sides, amounts.values)
        decisions.append((doubt if guessed else Decision)("Position", f"the signs are those of {sheet.called(sides)}"))
    books, measure = read_books(sheet, sides), amounts.measure
    lines = TradeSheet.of(sheet)
    labels = lines.labels_of(lines.row_numbers)
    return Position(
        values,
        sheet.names,
        books,
        measure,
        amounts.header,
        tuple(decisions),
        per_share=amounts.per_share,
        labels=labels,
    )


def _as_trades(sheet: TradeSheet, kinds: Kinds, options: Settings, date_order: str | None) -> Position:
    """C, P and PE may be classes of shares or of assets. With no strike, a refusal says how to read them so."""
    try:
        return read_trades(sheet, kinds, options, date_order)
    except BadInput as error:
        columns = [j for j in sheet.having("type") if j != sheet.name_column and sheet.strings(j) & {"C", "P", "PE"}]
        labels = [sheet.called(j) for j in columns]
        if isinstance(error, Unclear) or not labels or sheet.filled("strike").any():
            raise
        raise BadInput(f"{error}; if no line is an option, leave out {' and '.join(labels)}") from None


def _table(sheet: Sheet, options: Settings, date_order: str | None, as_trades: bool) -> Position:
    """A trade table, if its headers or any of its lines make it one, and otherwise a plain table."""
    sheet = live_lines(sheet)
    trades, is_position = TradeSheet.of(sheet), sheet.what != "horizons" and bool(sheet.rows)
    kinds = read_kinds(trades) if is_position and may_hold_trades(trades) else None
    if kinds and (has_trade_headers(trades) or needs_pricing(trades, kinds)):
        return _as_trades(trades, kinds, options, date_order)
    lines = without_notes_and_totals(sheet)
    converted = is_position and (as_trades or needs_converting(lines, options))
    cash = cash_lines(lines) if converted else set()
    if len(cash) == len(lines.rows):
        return read_trades(trades, read_kinds(trades), options, date_order)
    assets = lines.without(cash) if converted else without_cash(lines)
    require_one_day(assets, assets.names)
    amounts = read_amounts(assets, options)
    if kinds and counts_contracts(trades, kinds, amounts, options):
        return read_trades(trades, kinds, options, date_order)
    position = _plain(assets, amounts, options, converted)
    if not converted:
        return position
    balances = lines.without(set(range(len(lines.rows))) - cash)
    return as_book_of_stocks(position, assets, balances, amounts, options, date_order)


def _bare_amounts(cells: Grid, rows: Rows, what: str, decimal: str | None) -> Position:
    """One column, perhaps under a header."""
    column = next(column for column in cells.columns if plain(column[rows[0][0] - 1]) is not None)
    header = label(rows[0][1][0]) if is_text(rows[0][1][0]) and len(rows) > 1 else ""
    first = rows[1][0] if header else 1
    amounts = column_numbers(list(column[first - 1 : cells.filled]), lambda i: f"{what} cell {first + i}", decimal)[0]
    if np.isnan(amounts).any():
        raise BadInput(f"{what} cell {first + int(np.argmax(np.isnan(amounts)))} has no amount; write 0 for none")
    return Position(amounts, measure=MEASURES.get(role_of(header)), column=header)


def _is_row_of_amounts(row: list[Any], knows: Knows) -> bool:
    """Bare amounts, perhaps after a heading. Otherwise the row is one line: an asset and its amount."""
    if any(map(is_text, row[1:])):
        return False
    if not is_text(row[0]):
        return not (len(row) == 2 and knows(label(row[0])))  # A ticker may be a number.
    if len(row) > 3:
        return True
    return not any(knows(label(cell)) for cell in row[:-1]) and (len(row) == 3 or role_of(row[0]) in AMOUNT_ROLES)


def _names_are_above(rows: Rows, knows: Knows) -> bool:
    """A row of names over a row of amounts, perhaps with a label before each."""
    if len(rows) != 2 or not is_heading(rows[0][1]) or any(map(is_text, rows[1][1][1:])):
        return False
    known = sum(knows(label(cell)) for cell in rows[0][1])
    if is_text(rows[1][1][0]):
        return known > 0 and not knows(rows[1][1][0])
    roles = {role_of(label(cell)) for cell in rows[0][1]}
    return known > 0 or not (roles & set(NAME_ROLES) and roles & set(AMOUNT_ROLES))


def _as_rows(value: Any) -> Any:
    """A pandas Series: its index names the assets, unless it only counts them."""
    pandas = sys.modules.get("pandas")
    if not (pandas and isinstance(value, pandas.Series)):
        return value
    header = [value.name] if isinstance(value.name, str) and role_of(value.name) in AMOUNT_ROLES else []
    if pandas.api.types.is_numeric_dtype(value.index):
        return [[cell] for cell in (*header, *value.tolist())]
    return [*(["Asset", name] for name in header), *value.items()]


@in_its_own_system
def read_position(
    value: Any, options: Settings, knows: Knows, what: str = "position", as_trades: bool = False
) -> Position | None:
    """`knows` says whether the data has prices under a name. `what` is position, trade or horizons.

    With `as_trades`, any table of names comes back as trades, as it must beside a trade table in a what-if.
    """
    if is_absent(value):
        position = None
    elif isinstance(value, str | int | float):
        position = Position(np.array([number(value, what)]))
    else:
        position = _from_cells(grid(_as_rows(value), what), options, knows, what, as_trades)
    if "amount" in options and what == "position" and (position is None or position.names is None):
        raise BadInput("amount chooses a column of a position table, and there is none")
    if position is not None:
        disclose(position.decisions, options)
    return position


def _from_cells(cells: Grid, options: Settings, knows: Knows, what: str, as_trades: bool) -> Position | None:
    rows, decimal = cells.rows(), options.get("decimal", cells.decimal)
    if not rows:
        return None
    if len(rows) == 1 and len(cells.columns) > 1 and _is_row_of_amounts(rows[0][1], knows):
        cells = cells.turned()
        rows = cells.rows()
    if len(rows[0][1]) == 1:
        return _bare_amounts(cells, rows, what, decimal)
    if _names_are_above(rows, knows):
        rows = [(j + 1, list(column)) for j, column in enumerate(zip(*(row for _, row in rows), strict=True))]
    return _table(read_sheet(rows, what, knows, decimal), options, options.get("dates", cells.dates), as_trades)
