"""Lines that have no prices because they are bonds, whose terms are absent or under unknown headers."""

from collections.abc import Set

import numpy as np

from ...lexicon.instrument_words import FAMILIES, FUND, SUSPECT_TYPES
from ...lexicon.words import words_of
from ..table.distinct_cells import flags, lines_where
from ..table.fitting_columns import may_be_maturity
from ..table.form import TRADES
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sure_columns import refuse_unread_terms
from .cash_lines import is_cash


def require_no_unread_bond(sheet: Sheet, sure_rows: Set[int]) -> None:
    """Refuse the lines without prices that fill one unread column of dates, and another of rates."""
    if sheet.what == "horizons" or len(sheet.under(UNKNOWN, "other")) < 2 or not sheet.amount_columns:
        return
    lines = ~flags(sheet.knows, sheet.names) & ~sheet.filled("maturity") & ~sheet.filled("strike")
    if not lines.any():
        return
    lines &= np.any([np.abs(column.numbers) > 0 for column in sheet.amount_columns], axis=0)
    for line in lines_where(lines):
        has_date = any(may_be_maturity(column.cells[line]) for column in sheet.under(UNKNOWN, "other"))
        lines[line] = has_date and sheet.rows[line][0] not in sure_rows and not is_cash(sheet, line)
    refuse_unread_terms(sheet, lines)


def _says_bond(text: str) -> bool:
    words = words_of(text)
    return SUSPECT_TYPES.of(words) == "bond" or FAMILIES.of(words) == "fixed income"


def require_no_bond_without_terms(sheet: Sheet) -> None:
    """Refuse the bonds that go by a code and have neither prices nor terms. A ticker may be a fund's."""
    if sheet.form is TRADES or sheet.what == "horizons" or not sheet.amount_columns or not sheet.having("type"):
        return
    lines = flags(lambda name: not sheet.knows(name) and name.isalnum() and not name.isalpha(), sheet.names)
    if not lines.any():
        return
    lines &= np.any([flags(_says_bond, column.texts) for column in sheet.having("type")], axis=0)
    lines &= np.any([np.abs(column.numbers) > 0 for column in sheet.amount_columns], axis=0)
    lines &= ~sheet.filled("maturity") & ~sheet.filled("coupon")
    for line in lines_where(lines):
        is_a_fund = any(FUND.search(words_of(column.texts[line])) for column in sheet.describing_columns)
        lines[line] = not (is_a_fund or is_cash(sheet, line))
    advice = "give it those columns and its face, or give the data its prices"
    sheet.refuse(lines, f"is a bond with no prices in the data, and no Coupon or Maturity to price it by; {advice}")
