"""Whether `base=` has anything to convert. On a table that is all in that currency, it changes nothing."""

import numpy as np

from ...engine.core.arrays import Settings
from ..base.currencies import stated_currency
from ..options.parsing import TRADING
from .amounts.amount_option import is_asked_for
from .lines.cash_lines import cash_lines, currency_in_name
from .second_attempt import is_second_attempt, note_table_left_plain
from .table.distinct_cells import lines_where
from .table.sheet import Sheet


def _without_lines_of_zero(sheet: Sheet) -> Sheet:
    amounts = np.array([column.numbers for column in sheet.amount_columns])
    if not len(amounts):
        return sheet
    is_zero = (amounts == 0).any(axis=0) & ~(np.abs(amounts) > 0).any(axis=0)
    return sheet.without(lines_where(is_zero))


def _currencies_named(sheet: Sheet) -> set[str]:
    """Return the currencies of the held lines, of cash and of the amounts' headers. Other text stays as it is."""
    held = _without_lines_of_zero(sheet)
    named = held.quote_currencies
    for column in held.having("currency"):
        named.update(stated_currency(text) or text for text in set(column.texts))
    named.update(currency_in_name(held.names[line]) for line in cash_lines(held))
    named.update(column.header.currency or "" for column in held.amount_columns)
    return named - {""}


def _has_only_foreign_money(sheet: Sheet, options: Settings) -> bool:
    """Return whether a header such as Value (JPY) names another currency, and no other is over money in the base."""
    columns = sheet.amount_columns
    if "amount" in options:
        columns = [column for column in sheet.columns if is_asked_for(column, options)]
    currencies = {column.header.currency for column in columns} - {None}
    return options.get("holdings") != "shares" and bool(currencies) and currencies.isdisjoint(("", options["base"]))


def needs_converting(sheet: Sheet, options: Settings) -> bool:
    """Return whether a plain table's lines must be priced through exchange rates."""
    if "base" not in options:
        return False
    base = options["base"]
    names_currencies = sheet.having("currency") or sheet.quote_currencies - {base}
    if not names_currencies and not _has_only_foreign_money(sheet, options):
        return False
    if _currencies_named(sheet) - {base} or any(name in options for name in TRADING):
        return True
    note_table_left_plain()
    return is_second_attempt()
