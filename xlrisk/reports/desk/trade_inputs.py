"""A market and a trade table from files, as the cells of a report's input sheets."""

import datetime
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...assembly.exposure import Exposure, read_portfolio
from ...assembly.priced import PricedBook
from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput, NoAnswer, RiskError
from ...engine.core.notes import Notes
from ...inputs.cells.grid import Grid
from ...inputs.layout.table import Table
from ...udfs.registry import Rows
from ..kit.references import serial_rows
from .asset_inputs import asset_name, history_rows

# By the decimal mark. A leading zero, or more digits than a cell keeps, would be lost from a number.
_PLAIN_NUMBER = {
    "point": re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?"),
    "comma": re.compile(r"-?(0|[1-9]\d{0,14})(,\d+)?"),
}
_ISO_DATE = re.compile(r"(19|20|21)\d\d-\d\d-\d\d")
_ROUNDING = 1e-8  # Of the largest figure. Changing a rate's unit moves its last digits.


def _spare_columns(table: Table, used: list[int], dates: Floats | None) -> Iterator[tuple[int, Floats]]:
    """Yield each column that no trade needs, on these dates. One that is faulty, or has percent signs, is left out."""
    for column in sorted(set(range(len(table.series))).difference(used)):
        try:
            spare = table.values([column])
        except BadInput:
            continue
        if spare.percent_signs[0]:
            continue
        values = spare.values[:, 0]
        if dates is not None and spare.dates is not None:
            by_date = dict(zip(spare.dates.tolist(), values.tolist(), strict=True))
            values = np.array([by_date.get(date, np.nan) for date in dates.tolist()])
        yield column, values


def market_rows(priced: PricedBook) -> Rows:
    """Return the market as plain numbers, oldest first, each in the unit that its header gives."""
    table = priced.factors.table
    factors = priced.factors.factors
    used = [factor.column.index for factor in factors]
    quotes = table.values(used)
    columns = dict(_spare_columns(table, used, quotes.dates))
    for factor, values, has_percent_signs in zip(factors, quotes.values.T, quotes.percent_signs, strict=True):
        if has_percent_signs:
            values = values / (factor.column.unit or 1.0)
        columns[factor.column.index] = values
    for place, column in enumerate(used):
        if factors[place].kind == "price" and priced.past is not None and table.beside_close(column) is not None:
            # The close is not told from the other columns here, so the adjusted close is scaled to end on it.
            columns[column] = columns[column] * (priced.market.levels[place] / priced.past.values[-1, place])
    order = sorted(columns)
    # The formulas are given the aliases too, so that tomorrow's market can be pasted as it comes.
    names = [asset_name(table, column, table.series[column].name_in_data) for column in order]
    return history_rows(names, np.column_stack([columns[column] for column in order]), quotes.dates)


def _storable(cell: Any) -> Any:
    """Return a cell of a file as a sheet can hold it."""
    if cell is None or isinstance(cell, str | datetime.date):
        return cell
    return float(cell) if type(cell) in (int, float) else str(cell)


def _typed(cell: Any, decimal: str | None) -> Any:
    """Return the number or the date that a text plainly is. Any other cell is returned as it is."""
    if not isinstance(cell, str):
        return cell
    if decimal is not None and _PLAIN_NUMBER[decimal].fullmatch(cell):
        return float(cell.replace(",", "."))
    if not _ISO_DATE.fullmatch(cell):
        return cell
    try:
        return datetime.datetime.fromisoformat(cell)
    except ValueError:
        return cell


def _agree(copy: Floats, original: Floats) -> bool:
    if copy.shape != original.shape:
        return False
    return np.allclose(copy, original, rtol=0, atol=_ROUNDING * np.abs(original).max())


def _is_same_book(market: Rows, trades: Rows, options: Settings, original: Exposure) -> bool:
    """Return whether a formula that is given these sheets sees the book that the files hold."""
    try:
        with Notes():
            copy = read_portfolio(serial_rows(market), serial_rows(trades), options)
    except RiskError:
        return False
    return (
        copy.book.conventions == original.book.conventions
        and copy.book.names == original.book.names
        and copy.lines.books == original.lines.books
        and _agree(copy.values, original.values)
        and _agree(copy.book.pnl, original.book.pnl)
    )


def trade_rows(positions: Grid, market: Rows, options: Settings, original: Exposure) -> Rows:
    """Return the user's own table, row for row, whatever its columns. `options` are those of the report's formulas.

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
