"""Of the unread columns that fit a missing term on some lines, those that the rest of the table does not belie."""

import re
from collections.abc import Sequence

import numpy as np

from ....engine.core.arrays import Floats
from ....engine.core.errors import BadInput
from ...base.decisions import ToComplete
from ...cells.dates import column_dates
from ...layout.table import Table
from ...lexicon.instrument_words import YEARS_OR_MONTHS
from ...lexicon.route_words import DAY_OF_ISSUE, FLOATING_RATE, LIFE_LEFT, TIME_TO_RUN
from .distinct_cells import Bools, flags, lines_where
from .fitting_columns import as_headers, fitting_columns, may_be_maturity
from .header import UNKNOWN, holds_dates
from .sheet import Sheet
from .sheet_column import SheetColumn

_TENOR = re.compile(rf"(\d+) ?({YEARS_OR_MONTHS})", re.IGNORECASE)


def data_of(sheet: Sheet) -> Table | None:
    """Return the market that the table is read against, or None if it is read against names alone."""
    data = getattr(sheet.knows, "__self__", None)
    return data if isinstance(data, Table) else None


def _last_day(sheet: Sheet) -> float:
    data = data_of(sheet)
    dates = data.series[0].calendar.dates if data is not None else None
    return float(np.max(dates)) if dates is not None and len(dates) else 0.0


def _days(column: SheetColumn, lines: Bools) -> Floats | None:
    """Return the dates of these lines, in any order of day and month that fits them, or None if some has none."""
    cells = [column.cells[line] for line in lines_where(lines)]
    for order in (None, "dmy", "mdy") if all(map(may_be_maturity, set(cells))) else ():
        try:
            return column_dates(cells, str, order)
        except BadInput:
            continue
    return None


def _other_days(sheet: Sheet, column: SheetColumn, lines: Bools) -> list[Floats]:
    others = [other for other in sheet.columns if holds_dates(other.field) or other.field in (UNKNOWN, "other")]
    days = (_days(other, lines) for other in others if other is not column)
    return [dates for dates in days if dates is not None]


def _holds_tenors(column: SheetColumn, lines: Bools) -> bool:
    words = column.header.words
    if TIME_TO_RUN.fullmatch(words):
        return not LIFE_LEFT.search(words) and bool(column.filled[lines].all())
    tenors = [_TENOR.fullmatch(column.texts[line]) for line in lines_where(lines)]
    # Months, or one year, may be how often a trade pays.
    return all(tenors) and any(tenor and int(tenor[1]) > 1 and tenor[2][0] not in "mM" for tenor in tenors)


def _may_be_maturities(sheet: Sheet, column: SheetColumn, lines: Bools, today: float) -> bool:
    days = _days(column, lines)
    if days is None or DAY_OF_ISSUE.fullmatch(column.header.words) or (days < today).mean() > 1 / 2:
        return False
    other_days = _other_days(sheet, column, lines)
    if other_days:
        return not any((days < others).mean() > 1 / 2 for others in other_days)
    # The only date beside a tenor is as likely the day from which that runs.
    return not any(_holds_tenors(other, lines) for other in sheet.under(UNKNOWN, "other", "aside"))


def _may_be_coupons(sheet: Sheet, column: SheetColumn, lines: Bools, maturities: SheetColumn | None) -> bool:
    if column.header.is_unread_bond_term:
        return True
    is_dated = sheet.filled("maturity") | (maturities.filled if maturities else False)
    stocks = ~lines & ~is_dated & flags(sheet.knows, sheet.names)
    return not (column.filled & stocks).any() and not FLOATING_RATE.fullmatch(column.header.words)


def sure_columns(sheet: Sheet, lines: Bools, fields: Sequence[str], today: float = 0.0) -> dict[str, SheetColumn]:
    """Return the unread column for each field, where one fits these lines and has no other reading as likely."""
    columns = fitting_columns(sheet, lines, fields)
    maturities = columns.get("maturity")
    if "coupon" in columns and not _may_be_coupons(sheet, columns["coupon"], lines, maturities):
        del columns["coupon"]
    if maturities and not _may_be_maturities(sheet, maturities, lines, today or _last_day(sheet)):
        del columns["maturity"]
    return columns


def refuse_unread_terms(sheet: Sheet, lines: Bools) -> None:
    """Refuse these lines, which have no prices, if they fill one unread column of dates and another of rates."""
    fields = ("maturity", "coupon")
    if not lines.any() or len(fitting_columns(sheet, lines, fields)) < len(fields):
        return
    columns = sure_columns(sheet, lines, fields)
    if len(columns) < len(fields):
        remedy = ToComplete("headers=COLUMN:TERM for each of its type, quantity, maturity and coupon")
        raise sheet.unclear(lines, "has no prices, and seems a bond or a swap whose headers are not known", [remedy])
    titles = " and ".join(column.title for column in columns.values())
    is_typed_or_priced = sheet.filled("type") | sheet.filled("price") | sheet.filled("market value")
    if not is_typed_or_priced[lines].any() and _other_days(sheet, columns["maturity"], lines):  # It may have a start.
        headers = as_headers(columns)
        remedy = ToComplete(f"{headers}; fill=type:TYPE, with bond or swap", f"{headers}; fill=type:bond")
        raise sheet.unclear(
            lines, f"has no prices, and seems a bond or a swap whose terms are under {titles}", [remedy]
        )
    sheet.refuse(lines, f"has no prices, and seems a bond whose terms are under {titles}", [as_headers(columns)])
