"""The steps by which lines are left out. Each adds its reason to the sheet's decisions."""

from collections.abc import Set
from typing import NamedTuple

import numpy as np

from ....engine.core.arrays import Floats
from ....engine.core.errors import BadInput
from ...base.decisions import Decision, doubt
from ...lexicon.words import words_of
from ..kinds.stock import STOCK
from ..table.distinct_cells import flags, lines_where
from ..table.sheet import Sheet
from .cash_lines import cash_lines
from .days import doubts_of_days, require_one_day
from .no_holdings import looks_like_a_ticker, without_no_holdings
from .stated_money import first_figures, in_foreign_money, share_of_gross, stated_values, with_values
from .titles import without_titles
from .totals import without_totals
from .unpriced_names import doubts_of_cash_tickers, require_no_unpriced_instrument, without_unpriced_zeros
from .unread_bonds import require_no_bond_without_terms, require_no_unread_bond

_NEAR_PAR = 0.01  # A money market fund's price may float by less than this share.


class AssetsAndCash(NamedTuple):
    """The lines to be read next, and any cash that waits until they have been."""

    assets: Sheet
    cash: Sheet | None = None


def account_for_lines(sheet: Sheet, sure_lines: Set[int] = frozenset(), base: str = "") -> AssetsAndCash:
    """Return the lines that are held. The `sure_lines` are known to be trades or cash."""
    sure_rows = {sheet.rows[line][0] for line in sure_lines}
    lines = without_no_holdings(without_titles_and_totals(sheet, sure_lines), sure_rows, base)
    lines = without_unpriced_zeros(lines)
    require_no_unpriced_instrument(lines)
    require_no_unread_bond(lines, sure_rows)
    require_no_bond_without_terms(lines)
    assets, cash = _apart_from_cash(lines, base)
    if sheet.form.naming == "by prices":  # A trade's name comes from its terms, so it is checked after them.
        require_one_day(assets, assets.names)
    return AssetsAndCash(assets.without((), *doubts_of_days(assets), *doubts_of_cash_tickers(lines)), cash)


def without_titles_and_totals(sheet: Sheet, sure_lines: Set[int] = frozenset()) -> Sheet:
    """Return the lines that hold something. The `sure_lines` are known to."""
    if sheet.rows and len(sure_lines) == sheet.height:
        return sheet
    sure_rows = {sheet.rows[line][0] for line in sure_lines}
    return _not_empty(without_totals(without_titles(sheet, sure_rows), sure_rows))


def _apart_from_cash(sheet: Sheet, base: str) -> AssetsAndCash:
    """Return the lines with their cash dealt with as the table's form says."""
    cash = [] if sheet.form.cash == "held" else cash_lines(sheet)
    if not cash:
        return AssetsAndCash(sheet)
    if sheet.form.cash == "set aside":
        return AssetsAndCash(sheet.without(cash), sheet.without(set(range(sheet.height)) - set(cash)))
    return AssetsAndCash(_not_empty(sheet.without(cash, *_reasons_for_cash(sheet, cash, base))))


def _reasons_for_cash(sheet: Sheet, cash: list[int], base: str) -> list[Decision]:
    """Return a note for cash in the base currency, and a warning for any that may have a risk."""
    foreign = in_foreign_money(sheet, cash, base)
    doubtful = [line for line in _may_be_securities(sheet, cash) if line not in foreign]
    riskless = sorted(set(cash) - {*foreign, *doubtful})
    reasons = []
    if riskless:
        text = f"{with_values(sheet, riskless)}: taken for cash, which has no prices and no risk"
        reasons.append(Decision("Left out", text))
    for lines, risk in ((foreign, "the risk of its currency"), (doubtful, "any risk that it has as a security")):
        if lines:
            text = f"{with_values(sheet, lines)}: taken for cash, and left out with {risk}"
            reasons.append(doubt("Left out", text, effect=share_of_gross(sheet, lines)))
    return reasons


def _may_be_securities(sheet: Sheet, cash: list[int]) -> list[int]:
    """Return the lines that are not priced at par, or are typed as stocks. CASH and USD are tickers too."""
    prices = first_figures(sheet, "price")
    is_off_par = (prices > 0) & ~np.isclose(prices, 1, rtol=_NEAR_PAR) & ~np.isclose(prices, 100, rtol=_NEAR_PAR)
    # A statement may give a balance as one unit at that price.
    is_off_par &= ~(np.isclose(prices, stated_values(sheet)) & ~flags(looks_like_a_ticker, sheet.names))
    for column in sheet.having("type"):
        is_off_par |= flags(lambda text: STOCK.words.fullmatch(words_of(text)), column.texts) & np.isnan(prices)
    return [line for line in cash if is_off_par[line]]


def without_zeros(sheet: Sheet, amounts: Floats) -> Sheet:
    zeros = lines_where(amounts == 0)
    if not zeros:
        return sheet
    return sheet.without(zeros, Decision("Left out", f"{sheet.rows_named(zeros)}: a quantity of 0"))


def _not_empty(sheet: Sheet) -> Sheet:
    if not sheet.rows:
        raise BadInput(f"{sheet.what} holds no asset")
    return sheet
