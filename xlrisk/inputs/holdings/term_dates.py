"""A trade's dates, and the years that may stand for its maturity."""

import re
from functools import lru_cache
from typing import Any

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.decisions import Unclear
from ..cells.date_system import days_behind
from ..cells.dates import column_dates, to_datetime, to_serial
from ..cells.grid import shown
from ..cells.numbers import is_number, number
from ..cells.spellings import written
from .far_dates import FIRST_FAR_SERIAL, far_date
from .term_headers import holds_dates
from .term_units import unit_of
from .trade_sheet import Bools, TradeSheet, each

_TENOR = re.compile(r"(\d+(?:\.\d+)?) ?(y|yrs?|years?|m|mo|months?)", re.IGNORECASE)
_YEAR_2000 = 36_526


def _is_loose(text: str) -> bool:
    """Whether it is a date that does not show the order of its day, month and year."""
    date = written(text)
    return date is not None and date.order is None


def _fits(texts: list[str], order: str) -> bool:
    try:
        column_dates(texts, str, order)
    except BadInput:
        return False
    return True


def _orders(sheet: TradeSheet) -> list[str]:
    """The orders of day, month and year that fit all the table's dates. Trades follow no calendar that could choose."""
    columns = sheet.under("trade date", "date", *filter(holds_dates, set(sheet.fields)))
    loose = sorted({text for j in columns for text in sheet.strings(j) if _is_loose(text) and not far_date(text)})
    return [order for order in ("mdy", "dmy", "ymd") if _fits(loose, order)] if loose else []


@lru_cache(maxsize=16384)
def _names_a_day(cell: Any) -> bool:
    """Sep 2025, 202509 and 2030 would be read as some day that was never meant."""
    if is_number(cell):
        return 7000 < number(cell, "a date") < FIRST_FAR_SERIAL or number(cell, "a date") > 19_000_000
    return not isinstance(cell, str) or len(re.findall(r"\d+|[^\W\d]+", cell)) > 2 or bool(re.search(r"\d{8}", cell))


def _dates(sheet: TradeSheet, cells: list[Any], header: str, order: str | None) -> Floats:
    """Whole serial numbers, and NaN for a blank."""
    distinct = [cell for cell in dict.fromkeys(cells) if cell is not None]
    if not distinct:
        return np.full(len(cells), np.nan)

    def place(cell: Any) -> str:
        return f"{sheet.place(cells.index(cell))}, under {header},"

    def read(group: list[Any], order: str | None) -> Floats:
        return np.floor(column_dates(group, lambda index: place(group[index]), order))

    for cell in distinct:
        if not _names_a_day(cell):
            raise BadInput(f"{place(cell)} holds {shown(cell)}, which is not a date with its day, month and year")
    loose = [cell for cell in distinct if isinstance(cell, str) and _is_loose(cell)]
    clear = [cell for cell in distinct if not (isinstance(cell, str) and _is_loose(cell))]
    serials = dict(zip(clear, read(clear, None).tolist(), strict=True)) if clear else {}
    if loose:
        orders = [order] if order else _orders(sheet) or ["mdy"]
        first, *others = (read(loose, name) for name in orders)
        for other in others:
            if (other != first).any():
                cell = loose[int((other != first).argmax())]
                problem = f"{place(cell)} holds {shown(cell)}, and no date in the table settles the day/month order"
                raise Unclear(problem, [f"dates={name}" for name in orders])
        serials |= zip(loose, first.tolist(), strict=True)
    return np.array(each(lambda cell: serials.get(cell, np.nan), cells))


def read_dates(sheet: TradeSheet, field: str, lines: Bools, order: str | None) -> Floats:
    if not (sheet.under(field) and lines.any()):
        return np.full(len(sheet.rows), np.nan)
    return _dates(sheet, sheet.cells(field, lines), sheet.header(field), order)


@lru_cache(maxsize=16384)
def _years(cell: Any) -> float:
    """Of a number up to 100, or a tenor such as 5Y or 18M. Otherwise NaN."""
    if isinstance(cell, str) and (tenor := _TENOR.fullmatch(cell)):
        return float(tenor[1]) / (12 if tenor[2][0] in "mM" else 1)
    if is_number(cell) and (years := number(cell, "Maturity")) <= 100:
        return years
    return np.nan


def _counts_months(cell: Any) -> bool:
    return is_number(cell) and number(cell, "Maturity") <= 1200


def read_maturities(sheet: TradeSheet, lines: Bools, futures: Bools, order: str | None) -> tuple[Floats, Floats]:
    """Dates, and numbers of years. A future's price does not depend on its maturity, so it may give only a month."""
    if all(map(sheet.has_only_numbers, sheet.under("maturity"))):
        serials = sheet.figures("maturity", lines) + days_behind()
        if not ((serials < _YEAR_2000) | (serials >= FIRST_FAR_SERIAL)).any():
            return np.floor(serials), np.full(len(serials), np.nan)
    cells: list[Any] = each(lambda cell: far_date(cell) or cell, sheet.cells("maturity", lines))
    for line in np.flatnonzero(futures).tolist():
        if not _names_a_day(cells[line]):
            cells[line] = None
    if unit_of(sheet.header("maturity")) == "months":
        cells = [f"{number(cell, 'Maturity'):g}M" if _counts_months(cell) else cell for cell in cells]
    years = np.array(each(_years, cells))
    for line in np.flatnonzero(~np.isnan(years)).tolist():
        cells[line] = None
    dates = _dates(sheet, cells, sheet.header("maturity"), order)
    for line in np.flatnonzero(dates < _YEAR_2000).tolist():
        if isinstance(cells[line], str) and not re.search(r"\d{4}", cells[line]):  # A maturity in 46 is in 2046.
            date = to_datetime(dates[line])
            dates[line] = to_serial(date.replace(year=date.year + 100))
    return dates, years
