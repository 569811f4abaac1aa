"""Lines that are cash, by their names or their types."""

import re

from ...base.currencies import currency_in_header, currency_of, stated_currency
from ...lexicon.currency_words import OTHER_CURRENCIES
from ...lexicon.holdings_lines import EUROS, says_cash
from ...lexicon.words import CURRENCIES, words_of
from ..table.header import UNKNOWN
from ..table.sheet import Sheet

_CORE_FUND = re.compile(r"([A-Z]+)\*\*")  # As Fidelity marks the fund that holds an account's cash.
_MONEY_FUND = re.compile(r"[A-Z]{3}XX")  # The ticker of a US money market fund.


def cash_lines(sheet: Sheet) -> list[int]:
    return [line for line, name in enumerate(sheet.names) if not sheet.knows(name) and is_cash(sheet, line)]


def is_cash(sheet: Sheet, line: int) -> bool:
    """Return whether a line is cash. One whose name has prices never is."""
    name = sheet.names[line]
    if sheet.knows(name):
        return False
    is_own_currency = any(column.cells[line] == name for column in sheet.having("currency"))
    is_currency = name.casefold() in CURRENCIES or (is_own_currency and stated_currency(name) is not None)

    for column in sheet.describing_columns:
        cell = column.cells[line]
        if isinstance(cell, str) and says_cash(words_of(cell)):
            return True
    for column in sheet.having("type"):
        cell = column.cells[line]
        words = words_of(cell) if isinstance(cell, str) else ""
        # Under a bare Type, "Cash" may be the kind of account. An asset class is surer.
        may_be_account = column.header.is_bare_type and words == "cash" and not is_currency
        if not may_be_account and says_cash(words):
            return True

    if not name and _is_described_as_cash(sheet, line):
        return True

    core_fund = _CORE_FUND.fullmatch(name)
    if core_fund and not sheet.knows(core_fund[1]):
        return True
    is_at_par = any(column.numbers[line] in (1, 100) for column in sheet.having("price"))
    if is_at_par and any(_MONEY_FUND.fullmatch(column.texts[line]) for column in sheet.describing_columns):
        return True
    return is_currency and (name == "USD" or is_own_currency)


def _is_described_as_cash(sheet: Sheet, line: int) -> bool:
    """Return whether a column that may hold descriptions says so of this line alone, as one of accounts would not."""
    texts_by_column = (column.texts for column in sheet.having(UNKNOWN, "holding") if column.strings)
    return any(says_cash(words_of(texts[line])) and texts.count(texts[line]) == 1 for texts in texts_by_column)


def currency_in_name(name: str) -> str:
    """Return the currency of a line of cash, such as EUR or "Cash (EUR)", or an empty string if it names none."""
    codes = {"EUR" if word in EUROS else currency_of(word) for word in words_of(name).split()}
    codes.discard(None)
    if not codes:
        return currency_in_header(name) or (name if name in OTHER_CURRENCIES else "")
    return (codes.pop() or "") if len(codes) == 1 else ""
