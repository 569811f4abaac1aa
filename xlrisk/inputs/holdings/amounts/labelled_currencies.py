"""Currencies under a header such as Market Price Currency, which would pass for a label in silence."""

import numpy as np

from ....engine.core.arrays import Settings
from ...base.currencies import currency_of
from ...base.decisions import Decision, doubt, listed
from ...lexicon import column_words as known
from ...options.entries import option_text, written_column
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .arithmetic import PRODUCT_TOLERANCE, numbers_under, ratio
from .held_amounts import Amounts


def _passes_for_harmless(words: str) -> bool:
    """Return whether a header has a word for a label or a statistic. Any other column has a warning of its own."""
    if known.IDENTIFIER.search(words) or known.RESULT.search(words):
        return True
    return not known.BEARS_ON_PRICE.search(words) and bool(known.STATISTIC.search(words) or known.LABEL.search(words))


def _codes_in(column: SheetColumn) -> set[str]:
    """Return the column's currencies, or none unless every text in it is the code of one."""
    if column.header.meaning or column.field not in (UNKNOWN, "other", "cost", "aside") or column.is_numeric:
        return set()
    if column.has_only_dates or not _passes_for_harmless(column.header.words):
        return set()
    texts = set(column.texts) - {""}
    return texts if all(text[:2].isupper() and currency_of(text) for text in texts) else set()


def _are_converted(sheet: Sheet, amounts: Amounts, options: Settings) -> bool:
    """Return whether the amounts are in one currency, by their header or because they are not quantity × price."""
    if amounts.measure_with(options) != "value":
        return False
    if amounts.header.currency is not None or amounts.role == "weight":
        return True
    rates = ratio(amounts.values, numbers_under(sheet, "shares") * numbers_under(sheet, "price"))
    return bool((np.abs(rates - 1) > PRODUCT_TOLERANCE).any())


def currency_doubts(sheet: Sheet, amounts: Amounts, options: Settings) -> list[Decision]:
    """Return a warning if lines in several currencies are added, and the only columns that say so are not read."""
    if sheet.under("currency") or sheet.what == "horizons":
        return []
    codes = {column: _codes_in(column) for column in sheet.columns if column is not sheet.name_column}
    base = {options["base"]} if "base" in options else set()
    columns = [column for column, named in codes.items() if len(named | base) > 1]
    if not columns or _are_converted(sheet, amounts, options) or sheet.quote_currencies:
        return []
    column = min(columns, key=lambda each: (not each.header.may_be_a_quote, each.header.amount_word != "value"))
    written = written_column(column.header.text, column.index + 1)
    remedy = option_text("headers", (written, "currency")) + ("" if base else "; base=CODE")
    text = f"{column.title} is not read, and has {listed(sorted(codes[column]))}; nothing is converted"
    remedy += f" if it is the currency of the prices, or {option_text('headers', (written, 'label'))}"
    return [doubt("Position", text, remedy)]
