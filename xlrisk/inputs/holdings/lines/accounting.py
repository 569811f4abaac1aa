"""The steps by which lines are left out. Each adds its reason to the sheet's decisions."""

from collections.abc import Set
from typing import NamedTuple

from ....engine.core.arrays import Floats
from ....engine.core.errors import BadInput
from ...base.decisions import Decision, doubt, listed
from ..table.distinct_cells import lines_where
from ..table.sheet import Sheet
from .cash_lines import cash_lines
from .days import require_one_day
from .titles import without_titles
from .totals import without_totals


class AssetsAndCash(NamedTuple):
    """The lines to be read next, and any cash that waits until they have been."""

    assets: Sheet
    cash: Sheet | None = None


def account_for_lines(sheet: Sheet, sure_lines: Set[int] = frozenset()) -> AssetsAndCash:
    """Return the lines that are held. The `sure_lines` are known to be neither titles nor totals."""
    assets, cash = _apart_from_cash(without_titles_and_totals(sheet, sure_lines))
    if sheet.form.naming == "by prices":  # A trade's name comes from its terms, so it is checked after them.
        require_one_day(assets, assets.names)
    return AssetsAndCash(assets, cash)


def without_titles_and_totals(sheet: Sheet, sure_lines: Set[int] = frozenset()) -> Sheet:
    """Return the lines that hold something. The `sure_lines` are known to."""
    if sheet.rows and len(sure_lines) == sheet.height:
        return sheet
    sure_rows = {sheet.rows[line][0] for line in sure_lines}
    return _not_empty(without_totals(without_titles(sheet, sure_rows), sure_rows))


def _apart_from_cash(sheet: Sheet) -> AssetsAndCash:
    """Return the lines with their cash dealt with as the table's form says."""
    cash = [] if sheet.form.cash == "held" else cash_lines(sheet)
    if not cash:
        return AssetsAndCash(sheet)
    if sheet.form.cash == "set aside":
        return AssetsAndCash(sheet.without(cash), sheet.without(set(range(sheet.height)) - set(cash)))
    names = listed([sheet.names[line] or sheet.place(line) for line in cash])
    reason = doubt("Left out", f"{names}: taken for cash, which has no prices and no risk")
    return AssetsAndCash(_not_empty(sheet.without(cash, reason)))


def without_zeros(sheet: Sheet, amounts: Floats) -> Sheet:
    zeros = lines_where(amounts == 0)
    if not zeros:
        return sheet
    return sheet.without(zeros, Decision("Left out", f"{sheet.rows_named(zeros)}: a quantity of 0"))


def _not_empty(sheet: Sheet) -> Sheet:
    if not sheet.rows:
        raise BadInput(f"{sheet.what} holds no asset")
    return sheet
