"""The signs that a table is a trade table. One whose lines all move with their own prices stays plain."""

import re

import numpy as np

from ....engine.core.arrays import Settings
from ...cells.dates import is_date
from ...cells.grid import label
from ...lexicon.holdings_headers import TRADE_TABLE_HEADERS
from ..amounts.by_line import quantity_terms
from ..amounts.held_amounts import Amounts
from ..kinds.terms import STRIKE
from ..lines.totals import lines_that_say_total
from ..table.distinct_cells import Bools, flags, lines_where
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.symbols import symbol_of
from .described import describes_option, kind_by_name
from .funds import is_named_a_fund
from .line_kinds import Kinds
from .line_texts import bond_texts, may_describe_bond
from .mentions import mentions

_DIGIT_OR_SLASH = re.compile(r"[\d/]")  # Terms have a digit, and a future's symbol a slash.
_ROLES_OF_MONEY = ("market value", "value", "book value", "weight")


def may_hold_trades(sheet: Sheet) -> bool:
    """Return False for the usual plain table, which has no column of terms, and only tickers for names."""
    if sheet.under("type", "call put", "strike", "maturity", "coupon", "pay receive", "face") or mentions(sheet):
        return True
    return any(_names_a_trade(text) for column in sheet.columns for text in column.strings)


def _names_a_trade(cell: str) -> bool:
    if not _DIGIT_OR_SLASH.search(cell):
        return False
    text = label(cell)
    return bool(kind_by_name(text) or symbol_of(text) or may_describe_bond(text))


def has_trade_headers(sheet: Sheet) -> bool:
    return {column.header.trade_table_word for column in sheet.columns} >= TRADE_TABLE_HEADERS


def needs_pricing(kinds: Kinds) -> bool:
    """Return whether some line is never plain, or has an option's or a dated trade's terms and no prices of its own."""
    sheet = kinds.sheet
    if kinds.remarks and _is_counted(sheet)[list(kinds.remarks)].any():  # A plain table would refuse it as an option.
        return True
    if _any_is_held(sheet, kinds.where(lambda kind: not kind.may_be_plain)):
        return True
    options = kinds.where(lambda kind: kind.is_option) | kinds.among("option")
    forwards = kinds.priced_by(STRIKE) & ~options & sheet.filled("strike")
    dated = sheet.filled("maturity") & ~kinds.quoted_in("money")
    if _any_is_held(sheet, _bonds_without_columns(kinds)):
        return True
    if not (options | forwards | dated).any():
        return False
    # An Underlying's prices are a future's own, but no other line's. Nor are those of a ticker beside a strike.
    priced = flags(sheet.knows, sheet.assets) | (kinds.quoted_in("contracts") & flags(sheet.knows, sheet.names))
    unpriced_options = options & ~(priced & flags(describes_option, sheet.assets))
    return _any_is_held(sheet, unpriced_options | forwards | (dated & ~options & ~priced))


def may_count_contracts(kinds: Kinds) -> bool:
    """Return whether the table's form depends on what its amounts are."""
    return bool(_derivatives(kinds).any() or kinds.sheet.under("maturity"))


def counts_contracts(kinds: Kinds, amounts: Amounts, options: Settings) -> bool:
    """Return whether some derivative, or some bond with a maturity, is given as a count and not as money."""
    sheet = kinds.sheet
    if amounts.measure_with(options) == "shares":
        return _any_is_held(sheet, _derivatives(kinds) | _held_by_face(kinds, amounts))
    if "holdings" not in options and amounts.role not in _ROLES_OF_MONEY:
        for column in sheet.under("multiplier"):  # Only a count has a use for the multiplier that fill= gives.
            if _any_is_held(sheet, _derivatives(kinds) & column.filled_in):
                return True
    if "holdings" in options or "amount" in options:
        return False
    if amounts.role == "market value":  # A future's is not its exposure.
        return _any_is_held(sheet, kinds.quoted_in("contracts") & sheet.filled("shares"))
    if amounts.role in ("amount", "holding"):
        return _any_is_held(sheet, _derivatives(kinds) & sheet.filled("multiplier"))
    return False


def sure_lines(kinds: Kinds) -> set[int]:
    """Return the lines that are trades, though they may have no name with prices. None is a total or a footer."""
    sheet = kinds.sheet
    has_terms = sheet.filled("maturity") | sheet.filled("strike") | (kinds.described_bonds & _is_counted(sheet))
    says_only_total = lines_that_say_total(sheet)
    if has_terms.all() and sum(column.is_full for column in sheet.columns) > 1 and not says_only_total:
        return set(range(sheet.height))

    is_typed = flags(bool, [line.is_typed for line in kinds.lines])
    # A title or a footer is one cell, which may stand in any column.
    has_several_cells = np.array([row.count(None) for _, row in sheet.rows]) < sheet.width - 1
    lines = set(lines_where(flags(bool, kinds.symbols) | ((has_terms | is_typed) & has_several_cells)))
    return lines - {line for line, only_total in says_only_total.items() if only_total or not has_terms[line]}


def _bonds_without_columns(kinds: Kinds) -> Bools:
    """Return the counted bonds whose terms, or some of them, are in their words or under unknown headers."""
    sheet = kinds.sheet
    bonds = kinds.quoted_in("face") & ~sheet.filled("maturity")
    if not bonds.any():
        return bonds
    bonds &= _is_counted(sheet)
    unpriced = bonds & ~flags(sheet.knows, sheet.names)
    has_some_terms = flags(bond_texts(sheet, unpriced).__contains__, range(sheet.height))
    for column in sheet.under(UNKNOWN, "other"):
        for line in lines_where(unpriced & ~has_some_terms):
            has_some_terms[line] = is_date(column.cells[line])
    return bonds & (kinds.described_bonds | has_some_terms)


def _is_counted(sheet: Sheet) -> Bools:
    return np.any([sheet.filled(field) for field in ("shares", "face", "position", "holding", "notional")], axis=0)


def _derivatives(kinds: Kinds) -> Bools:
    return kinds.where(lambda kind: kind.is_derivative) | kinds.among("option")


def _held_by_face(kinds: Kinds, amounts: Amounts) -> Bools:
    sheet = kinds.sheet
    if amounts.header.counts_units:
        return np.zeros(sheet.height, bool)
    lines = kinds.quoted_in("face") & sheet.filled("maturity")
    for line in lines_where(lines & ~sheet.filled("coupon")):
        lines[line] = not is_named_a_fund(sheet, line)  # A fund may have a maturity too.
    return lines


def _any_is_held(sheet: Sheet, lines: Bools) -> bool:
    """Return whether any of these lines has an amount. A footer, or a line of zero, does not change what a table is."""
    if not lines.any():
        return False
    columns = (*sheet.amount_columns, *sheet.under(*quantity_terms()))
    return any((lines & (np.abs(column.numbers) > 0)).any() for column in columns)
