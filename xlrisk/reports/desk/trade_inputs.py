"""A market and a trade table from files, as the cells of a report's input sheets."""

import datetime
import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...assembly.exposure import Exposure, read_portfolio
from ...assembly.priced import PricedBook
from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput, NoAnswer, RiskError
from ...engine.core.notes import Notes
from ...inputs.cells.dates import to_datetime
from ...inputs.cells.grid import Grid
from ...inputs.layout.fields import field_of
from ...inputs.layout.table import Table
from ...udfs.registry import Rows
from ..kit.workbook import serial

_NUMBERS = {mark: re.compile(rf"-?(0|[1-9]\d{{0,14}})(\{sign}\d+)?") for mark, sign in (("point", "."), ("comma", ","))}
_ISO_DATE = re.compile(r"(19|20|21)\d\d-\d\d-\d\d")


def _header(table: Table, column: int) -> str:
    """A vendor's file of one asset heads its prices Close, and is itself named for the asset."""
    name, file = table.names[column], table.grid.file
    if file is not None and file in table.series[column].aliases and field_of(name) is not None:
        return file
    return name


def _spare_columns(table: Table, used: list[int], dates: Floats | None) -> Iterator[tuple[int, Floats]]:
    """Those that no trade needs, on the same dates. One that is faulty, or has percent signs, is left out."""
    for column in sorted(set(range(len(table.series))).difference(used)):
        try:
            own = table.values([column])
        except BadInput:
            continue
        if own.percent_signs[0]:
            continue
        if dates is None or own.dates is None:
            yield column, own.values[:, 0]
        else:
            by_date = dict(zip(own.dates.tolist(), own.values[:, 0].tolist(), strict=True))
            yield column, np.array([by_date.get(date, np.nan) for date in dates.tolist()])


def market_rows(priced: PricedBook) -> Rows:
    """The market as plain numbers, oldest first, each in the unit that its header gives."""
    table, factors = priced.factors.table, priced.factors.factors
    used = [factor.column.index for factor in factors]
    read = table.values(used)
    columns = dict(_spare_columns(table, used, read.dates))
    for factor, values, has_signs in zip(factors, read.values.T, read.percent_signs, strict=True):
        columns[factor.column.index] = values / (factor.column.unit or 1.0) if has_signs else values
    order = sorted(columns)
    header = [_header(table, column) for column in order]
    numbers = np.column_stack([columns[column] for column in order]).tolist()
    rows: Rows = [[None if math.isnan(value) else value for value in row] for row in numbers]
    if read.dates is None:
        return [list(header), *rows]
    dated = ([to_datetime(date), *row] for date, row in zip(read.dates.tolist(), rows, strict=True))
    return [["Date", *header], *dated]


def _storable(cell: Any) -> Any:
    if cell is None or isinstance(cell, str | datetime.date):
        return cell
    return float(cell) if type(cell) in (int, float) else str(cell)


def _typed(cell: Any, decimal: str | None) -> Any:
    """Text that is plainly a number or a date becomes one."""
    if not isinstance(cell, str):
        return cell
    if decimal is not None and _NUMBERS[decimal].fullmatch(cell):
        return float(cell.replace(",", "."))
    try:
        return datetime.datetime.fromisoformat(cell) if _ISO_DATE.fullmatch(cell) else cell
    except ValueError:
        return cell


def _is_same_book(market: Rows, trades: Rows, options: Settings, original: Exposure) -> bool:
    """Whether a formula that is given these sheets sees the book that the files hold."""
    in_cells = ([[serial(cell) for cell in row] for row in rows] for rows in (market, trades))
    try:
        with Notes():
            copy = read_portfolio(next(in_cells), next(in_cells), options)
    except RiskError:
        return False
    if copy.priced is None or (copy.book.names, copy.lines.books) != (original.book.names, original.lines.books):
        return False
    for own, theirs in ((copy.values, original.values), (copy.book.pnl, original.book.pnl)):
        if own.shape != theirs.shape or not np.allclose(own, theirs, rtol=0, atol=1e-8 * np.abs(theirs).max()):
            return False
    return True


def trade_rows(positions: Grid, market: Rows, options: Settings, original: Exposure) -> Rows:
    """The user's own table, row for row. `options` are those that the report's formulas will have.

    Its numbers and dates stay text if typing them would change anything, as it would an Id of 1.10.
    """
    as_given = [[_storable(cell) for cell in positions.row(i)] for i in range(positions.filled)]
    typed = [[_typed(cell, options.get("decimal")) for cell in row] for row in as_given]
    for rows in (typed, as_given):
        if _is_same_book(market, rows, options, original):
            return rows
    raise NoAnswer(
        "the report's sheets would not give the figures that these files give; save the market with one row of "
        "headers, each naming its factor and its unit, as in USD zero 5Y %"
    )
