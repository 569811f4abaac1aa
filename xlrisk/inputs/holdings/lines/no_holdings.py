"""Lines that hold no security: entries of the accounts, such as what is pending or accrued, and placeholders.

They are known by their shape. None has prices or terms, and none has a count and a price as the other lines have.
"""

from collections.abc import Set
from typing import NamedTuple

import numpy as np

from ...base.decisions import Decision, doubt
from ...cells.dates import is_date
from ...lexicon.holdings_lines import says_account_entry
from ...lexicon.words import words_of
from ..table.distinct_cells import Bools, flags, lines_where
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from .cash_lines import is_cash
from .stated_money import first_figures, in_foreign_money, share_of_gross, stated_values, with_values

_TERMS = ("underlying", "maturity", "strike", "coupon", "call put")


class _Reason(NamedTuple):
    text: str
    may_have_risk: bool


_ENTRY = _Reason("an entry of the accounts, which has no market risk", may_have_risk=False)
_FOREIGN_ENTRY = _Reason("an entry of the accounts, with the risk of its currency", may_have_risk=True)
_UNCOUNTED = _Reason("no holding, as it has no quantity, no price and no prices in the data", may_have_risk=True)
_AT_PAR = _Reason("cash, as it is priced at 1 and has no prices in the data", may_have_risk=True)
_WORTHLESS = _Reason("a placeholder, as it is stated to be worth nothing and has no prices", may_have_risk=True)


def without_no_holdings(sheet: Sheet, sure_rows: Set[int], base: str) -> Sheet:
    """Return the other lines. `sure_rows` has the numbers of rows that are known to be trades or cash."""
    unpriced = ~flags(sheet.knows, sheet.names)
    for field in _TERMS if unpriced.any() else ():
        unpriced &= ~sheet.filled(field)
    if not unpriced.any():
        return sheet

    reasons = _Shapes(sheet, unpriced).reasons(sure_rows)
    entries = [line for line, reason in reasons.items() if reason is _ENTRY]
    reasons.update(dict.fromkeys(in_foreign_money(sheet, entries, base), _FOREIGN_ENTRY))
    if len(reasons) == sheet.height:  # Nothing has prices, which is for the next steps to say.
        return sheet

    decisions = []
    for reason in dict.fromkeys(reasons.values()):
        lines = [line for line in reasons if reasons[line] is reason]
        text = f"{sheet.rows_named(lines)}, {with_values(sheet, lines)}: left out as {reason.text}"
        if reason.may_have_risk:
            decisions.append(doubt("Left out", text, effect=share_of_gross(sheet, lines)))
        else:
            decisions.append(Decision("Left out", text))
    return sheet.without(reasons, *decisions)


def looks_like_a_ticker(name: str) -> bool:
    """Such a name may be a holding's that is misspelt, or that the data lacks, so it is never left out by shape."""
    return bool(name) and " " not in name and name.isascii() and not (name.istitle() and name.isalpha())


class _Shapes:
    """The figures of the `unpriced` lines, beside those of the others."""

    def __init__(self, sheet: Sheet, unpriced: Bools) -> None:
        self._sheet = sheet
        self._unpriced = unpriced
        self._counts = first_figures(sheet, "shares", "face", "holding", "amount", "long", "short")
        self._prices = first_figures(sheet, "price")
        self._values = stated_values(sheet)
        self._has_amount = np.any([~np.isnan(column.numbers) for column in sheet.amount_columns], axis=0)
        others = self._counts[~unpriced]
        self._others_are_counted = len(others) > 0 and not np.isnan(others).any()

    def reasons(self, sure_rows: Set[int]) -> dict[int, _Reason]:
        sheet = self._sheet
        if not sheet.amount_columns:
            return {}
        by_line = {line: self._reason(line, sheet.rows[line][0] in sure_rows) for line in lines_where(self._unpriced)}
        return {line: reason for line, reason in by_line.items() if reason}

    def _texts(self, line: int) -> list[str]:
        columns = (*self._sheet.describing_columns, *self._sheet.having("type"))
        return [column.texts[line] for column in columns]

    def _has_exposure(self, line: int) -> bool:
        """Return whether it states an amount besides its value, as a future that is worth nothing does."""
        columns = [*self._sheet.under("notional", "exposure"), *self._sheet.having("value", "market value", "weight")]
        return any(column.filled[line] for column in columns)

    def _has_unread_dates(self, line: int) -> bool:
        return any(is_date(column.cells[line]) for column in self._sheet.under(UNKNOWN))

    def _reason(self, line: int, is_sure: bool) -> _Reason | None:
        if is_sure and self._has_amount[line]:
            return None
        count = self._counts[line]
        price = self._prices[line]
        has_no_price = np.isnan(price) or price == 0
        says_entry = any(says_account_entry(words_of(text)) for text in self._texts(line))
        if is_cash(self._sheet, line):  # The table's form deals with any that has an amount.
            return _ENTRY if says_entry and not self._has_amount[line] else None
        if is_sure or self._has_unread_dates(line):
            return None
        if says_entry and (has_no_price or price == 1):
            return _ENTRY

        name = self._sheet.names[line]
        if not name or looks_like_a_ticker(name) or not self._others_are_counted:
            return None
        if np.isnan(count) and has_no_price and self._values[line] != 0:
            return _UNCOUNTED
        if price == 1 and count != 0 and np.isclose(count, self._values[line]):
            return _AT_PAR
        is_worthless = self._values[line] == 0 and price == 0 and not self._has_exposure(line)
        return _WORTHLESS if is_worthless and count > 0 else None
