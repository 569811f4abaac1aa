"""Of the unread columns that fit a missing term on some lines, those that the rest of the table does not belie."""

from collections.abc import Sequence

import numpy as np

from ....engine.core.errors import BadInput
from ...base.decisions import ToComplete
from ...layout.table import Table
from ...lexicon.route_words import DAY_OF_ISSUE, FLOATING_RATE, LIFE_LEFT, TIME_TO_RUN
from ..classifier.type_words import type_of
from ..table.distinct_cells import Bools, flags, lines_where
from ..table.fitting_columns import fitting_columns, may_be_maturity
from ..table.header import UNKNOWN, holds_dates
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .term_dates import dates_under, years_in


def _last_day(sheet: Sheet) -> float:
    """Return the data's last day, or 0 if it has no dates or the table is read against names alone."""
    data = getattr(sheet.knows, "__self__", None)
    dates = data.series[0].calendar.dates if isinstance(data, Table) else None
    return float(np.max(dates)) if dates is not None and len(dates) else 0.0


def _days(sheet: Sheet, column: SheetColumn, lines: Bools) -> np.ndarray:
    """Return the dates of these lines, or NaN for all if they cannot be read."""
    try:
        return dates_under(sheet, column, lines)[lines]
    except BadInput:
        return np.full(int(lines.sum()), np.nan)


def _holds_tenors(column: SheetColumn, lines: Bools) -> bool:
    words = column.header.words
    if TIME_TO_RUN.fullmatch(words):
        return not LIFE_LEFT.search(words) and bool(column.filled[lines].all())
    cells = [column.cells[line] for line in lines_where(lines)]
    # A year or less may be how often a trade pays.
    return not column.is_numeric and all(years_in(cell) > 0 for cell in cells) and max(map(years_in, cells)) > 1


def _may_be_maturities(sheet: Sheet, column: SheetColumn, lines: Bools, today: float) -> bool:
    days = _days(sheet, column, lines)
    if DAY_OF_ISSUE.fullmatch(column.header.words) or (days < today).mean() > 1 / 2:
        return False
    unread = [other for other in sheet.under(UNKNOWN, "other", "aside") if other is not column]
    dated = [other for other in unread if all(may_be_maturity(other.cells[line]) for line in lines_where(lines))]
    dated += [other for other in sheet.columns if holds_dates(other.field) or other.field == "as of"]
    if any((days <= _days(sheet, other, lines)).mean() > 1 / 2 for other in dated):
        return False
    # The only date beside a tenor is as likely the day from which that runs.
    return bool(dated) or not any(_holds_tenors(other, lines) for other in unread)


def _may_be_coupons(sheet: Sheet, column: SheetColumn, lines: Bools, maturities: SheetColumn | None) -> bool:
    if column.header.is_unread_bond_term:
        return True
    is_dated = sheet.filled("maturity") | (maturities.filled if maturities else False)
    stocks = ~lines & ~is_dated & flags(sheet.knows, sheet.names)
    stocks |= flags(lambda text: type_of(text) == "stock", sheet.words("type")) & ~lines
    return not (column.filled & stocks).any() and not FLOATING_RATE.fullmatch(column.header.words)


def sure_columns(sheet: Sheet, lines: Bools, fields: Sequence[str], today: float = 0.0) -> dict[str, SheetColumn]:
    """Return the unread column for each field, where one fits these lines and has no other reading as likely."""
    today = today or _last_day(sheet)
    columns = fitting_columns(sheet, lines, fields)
    maturities = columns.get("maturity")
    if "coupon" in columns and not _may_be_coupons(sheet, columns["coupon"], lines, maturities):
        del columns["coupon"]
    if maturities and not _may_be_maturities(sheet, maturities, lines, today):
        del columns["maturity"]
    return columns


def refuse_unsure_terms(sheet: Sheet, lines: Bools) -> None:
    """Refuse these dated lines with no prices if they have a bond's terms by their cells, and one is in doubt."""
    if not lines.any() or len(fitting_columns(sheet, lines, ("maturity", "coupon"))) < 2:
        return
    columns = sure_columns(sheet, lines, ("maturity", "coupon"))
    if len(columns) == 2:
        return
    entries = ", ".join(f"COLUMN:{field}" for field in ("type", "maturity", "coupon"))
    remedy = ToComplete(f"headers={entries}, with the columns that hold those, or fill= for any that none holds")
    sheet.refuse(lines, "has no prices, and seems a bond or a swap whose terms are under unknown headers", [remedy])
