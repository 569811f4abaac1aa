"""Which form a table has: plain, converted, or trades."""

from typing import NamedTuple

from ...engine.core.arrays import Settings
from .amounts.choosing import read_amounts
from .base_currency import needs_converting
from .classifier.classification import classify
from .classifier.detection import (
    counts_contracts,
    has_trade_headers,
    may_count_contracts,
    may_hold_trades,
    needs_pricing,
)
from .classifier.line_kinds import Kinds
from .lines.accounting import account_for_lines, without_titles_and_totals
from .lines.cash_lines import cash_lines
from .table.form import CONVERTED, TRADES
from .table.sheet import Sheet
from .terms.described_words import with_described_words


class FormChoice(NamedTuple):
    """A sheet in its form. A trade table has `kinds`, and is one `by_its_lines` unless only its amounts make it so."""

    sheet: Sheet
    kinds: Kinds | None = None
    by_its_lines: bool = False


def choose_form(sheet: Sheet, options: Settings, always_converts: bool) -> FormChoice:
    """Return the sheet as trades if its headers, a line or its amounts make it so, and else as plain or converted."""
    if sheet.what == "horizons" or not sheet.rows:
        return FormChoice(sheet)
    as_trades = sheet.in_form(TRADES)
    kinds = classify(as_trades) if may_hold_trades(as_trades) else None
    if kinds and (has_trade_headers(as_trades) or needs_pricing(kinds)):
        described = with_described_words(kinds, options)
        return FormChoice(described, kinds if described is as_trades else classify(described), by_its_lines=True)

    if always_converts or "base" in options:
        lines = without_titles_and_totals(sheet)
        if always_converts or needs_converting(lines, options):
            if len(cash_lines(lines)) == lines.height:  # No stock shows which column has the amounts.
                return FormChoice(as_trades, kinds or classify(as_trades))
            sheet = sheet.in_form(CONVERTED)

    if kinds and may_count_contracts(kinds):
        amounts = read_amounts(account_for_lines(sheet).assets, options)
        if counts_contracts(kinds, amounts, options):
            return FormChoice(as_trades, kinds)
    return FormChoice(sheet)
