"""A trade's dates, and the years that may stand for its maturity."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ....engine.core.arrays import Floats
from ....engine.core.errors import BadInput
from ....engine.core.notes import warn
from ...base.decisions import Unclear
from ...cells.date_system import days_behind
from ...cells.dates import column_dates, is_date, spelled, to_datetime, to_serial
from ...cells.grid import shown
from ...cells.numbers import is_number, number
from ...cells.spellings import written
from ...lexicon.instrument_words import YEARS_OR_MONTHS
from ...lexicon.route_words import TIME_UNITS
from ..faults import for_every_line
from ..table.distinct_cells import Bools, each, lines_where
from ..table.header import holds_dates
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .far_dates import FIRST_FAR_SERIAL, far_date

_TENOR = re.compile(rf"(\d+(?:\.\d+)?) ?({YEARS_OR_MONTHS})", re.IGNORECASE)
_YEAR_2000 = 36_526
_LARGEST_YEAR = 7000  # A number up to this is a year, or a count of them, and no serial number.
_LEAST_YYYYMMDD = 19_000_000
MOST_YEARS = 100  # A number under Maturity that is no larger is a count of years.


class Maturities(NamedTuple):
    """Serial numbers, and numbers of years. A line has NaN in at least one of them."""

    dates: Floats
    years: Floats


def read_dates(sheet: Sheet, field: str, lines: Bools) -> Floats:
    """Return whole serial numbers, with NaN for a blank."""
    if not (sheet.under(field) and lines.any()):
        return np.full(sheet.height, np.nan)
    return _dates(sheet, sheet.cells(field, lines), sheet.title(field))


def dates_under(sheet: Sheet, column: SheetColumn, lines: Bools) -> Floats:
    """Return the serial numbers in any column, with NaN for a blank."""
    return _dates(sheet, column.entries(lines), column.title)


def read_trade_dates(sheet: Sheet, needed: bool) -> Floats:
    """Return the days of the trades. They only say whether a price is today's, so unless `needed` they refuse none."""
    field = "trade date" if sheet.under("trade date") else "date"
    try:
        return read_dates(sheet, field, np.ones(sheet.height, bool))
    except BadInput:
        if needed:
            raise
        return np.full(sheet.height, np.nan)


def warn_of_later_trades(sheet: Sheet, held: Bools, today: float) -> None:
    """Today's book may well be measured in an earlier market, so `strict=true` lets this pass."""
    if not sheet.under("trade date"):
        return
    later = held & (read_trade_dates(sheet, needed=False) > today)
    if later.any():
        warn(f"{sheet.places(later)}: traded after date={spelled(today)}, and counted all the same")


def read_maturities(sheet: Sheet, lines: Bools, may_give_a_month: Bools) -> Maturities:
    """Return the maturities. A future's price does not depend on its own, so it may give only a month."""
    if all(column.has_only_numbers for column in sheet.under("maturity")):
        serials = sheet.figures("maturity", lines) + days_behind()
        if not ((serials < _YEAR_2000) | (serials >= FIRST_FAR_SERIAL)).any():
            return Maturities(np.floor(serials), np.full(sheet.height, np.nan))

    cells: list[Any] = sheet.cells("maturity", lines)
    if all(column.has_only_dates for column in sheet.under("maturity")):  # None is a tenor, or far, or cut short.
        return Maturities(_dates(sheet, cells, sheet.title("maturity")), np.full(sheet.height, np.nan))

    cells = each(lambda cell: far_date(cell) or cell, cells)
    for line in lines_where(may_give_a_month):
        if not _names_a_day(cells[line]):
            cells[line] = None
    header = sheet.header("maturity")
    if "months" in (header.unit, TIME_UNITS.of(header.meaning)):
        cells = list(map(_as_months, cells))
    years = np.array(each(years_in, cells))
    for line in lines_where(~np.isnan(years)):
        cells[line] = None

    dates = _dates(sheet, cells, sheet.title("maturity"))
    for line in lines_where(dates < _YEAR_2000):
        if isinstance(cells[line], str) and not re.search(r"\d{4}", cells[line]):  # A maturity in 46 is in 2046.
            date = to_datetime(dates[line])
            dates[line] = to_serial(date.replace(year=date.year + 100))
    return Maturities(dates, years)


def _as_months(cell: Any) -> Any:
    """Return a count of months as a tenor, and any other cell as it is."""
    if is_number(cell) and number(cell, "Maturity") <= 12 * MOST_YEARS:
        return f"{number(cell, 'Maturity'):g}M"
    return cell


@lru_cache(maxsize=16384)
def years_in(cell: Any) -> float:
    """Return the years in a small number, or in a tenor such as 5Y or 18M; and NaN for any other cell."""
    if isinstance(cell, str) and (tenor := _TENOR.fullmatch(cell)):
        count = float(tenor[1])
        return count / 12 if tenor[2][0] in "mM" else count
    if is_number(cell) and number(cell, "Maturity") <= MOST_YEARS:
        return number(cell, "Maturity")
    return np.nan


@lru_cache(maxsize=16384)
def _names_a_day(cell: Any) -> bool:
    """Return False for Sep 2025, 202509 and 2030, which would be read as some day that was never meant."""
    if is_number(cell):
        value = number(cell, "a date")
        return _LARGEST_YEAR < value < FIRST_FAR_SERIAL or value > _LEAST_YYYYMMDD
    if not isinstance(cell, str):
        return True
    return len(re.findall(r"\d+|[^\W\d]+", cell)) > 2 or bool(re.search(r"\d{8}", cell))


def _is_loose(cell: Any) -> bool:
    """Return whether it is a date in text that does not show the order of its day, month and year."""
    date = written(cell) if isinstance(cell, str) else None
    return date is not None and date.order is None


def _fits(texts: list[str], order: str) -> bool:
    try:
        column_dates(texts, str, order)
    except BadInput:
        return False
    return True


def fitting_orders(sheet: Sheet) -> list[str]:
    """Return the orders of day, month and year that fit all the dates that do not show it themselves."""
    texts = {text for column in sheet.columns if holds_dates(column.field) for text in column.strings}
    loose = sorted(text for text in texts if _is_loose(text) and not far_date(text))
    return [order for order in ("mdy", "dmy", "ymd") if loose and _fits(loose, order)]


def _possible_orders(sheet: Sheet) -> list[str]:
    """Return the orders that the table's dates may have. Trades follow no calendar that could choose."""
    if sheet.date_order:
        return [sheet.date_order]
    return fitting_orders(sheet) or ["mdy"]


def _dates(sheet: Sheet, cells: list[Any], title: str) -> Floats:
    distinct = [cell for cell in dict.fromkeys(cells) if cell is not None]
    if not distinct:
        return np.full(len(cells), np.nan)

    def place(cell: Any) -> str:
        return f"{sheet.place(cells.index(cell))}, under {title},"

    def read(group: list[Any], order: str | None) -> Floats:
        return np.floor(column_dates(group, lambda index: place(group[index]), order))

    def read_alone(line: int) -> None:
        cell = cells[line]
        own_place = f"{sheet.place(line)}, under {title},"
        if not _names_a_day(cell):
            raise BadInput(f"{own_place} holds {shown(cell)}, which is not a date with its day, month and year")
        if not _is_loose(cell):
            column_dates([cell], lambda _: own_place)

    suspects = {cell for cell in distinct if not _names_a_day(cell) or (isinstance(cell, str) and not is_date(cell))}
    if suspects:
        for_every_line(read_alone, [line for line, cell in enumerate(cells) if cell in suspects])
    loose = [cell for cell in distinct if _is_loose(cell)]
    clear = [cell for cell in distinct if not _is_loose(cell)]

    serials: dict[Any, float] = {}
    if clear:
        serials.update(zip(clear, read(clear, None).tolist(), strict=True))
    if loose:
        orders = _possible_orders(sheet)
        first, *others = (read(loose, order) for order in orders)
        for other in others:
            if (other != first).any():
                cell = loose[int((other != first).argmax())]
                problem = f"{place(cell)} holds {shown(cell)}, and no date in the table settles the day/month order"
                raise Unclear(problem, [f"dates={order}" for order in orders])
        serials.update(zip(loose, first.tolist(), strict=True))
    return np.array(each(lambda cell: serials.get(cell, np.nan), cells))
