"""A history and plain positions from files, as the cells of a report's input sheets."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...assembly.exposure import Exposure
from ...assembly.own_amounts import share_prices
from ...engine.core.arrays import Floats, Settings
from ...engine.core.notes import Notes
from ...inputs.base.units import UNITS
from ...inputs.cells.dates import spelled, to_datetime
from ...inputs.holdings.result import Holdings
from ...inputs.layout.fields import field_of
from ...inputs.layout.table import Table
from ...inputs.options.entries import option_text
from ...udfs.registry import Rows

# The other options of reading are about the files' own form, which the sheets do not keep.
_STILL_NEEDED = ("kind", "change", "units", "missing", "zeros", "strict")


def history_rows(names: Sequence[str], values: Floats, dates: Floats | None) -> Rows:
    """Return a header and rows of plain numbers, after a column of dates if there are any."""
    rows: Rows = [[None if math.isnan(value) else value for value in row] for row in values.tolist()]
    if dates is None:
        return [list(names), *rows]
    dated_rows = [[to_datetime(date), *row] for date, row in zip(dates.tolist(), rows, strict=True)]
    return [["Date", *names], *dated_rows]


def asset_name(table: Table, column: int, header: str = "") -> str:
    """Return the name of a column's asset. A vendor's file of one asset heads it Close, and is itself named for it."""
    header = header or table.names[column]
    file = table.grid.file
    if file is not None and file in table.series[column].aliases and field_of(header) is not None:
        return file
    return header


def named_for_its_file(table: Table, position: Holdings | None) -> Table:
    """Return the table with its first asset's own name as its header, unless the position calls it something else."""
    column = table.assets.columns[0]
    name = asset_name(table, column)
    if name == table.names[column]:
        return table
    if position is not None and position.names and position.names[0].casefold() != name.casefold():
        return table
    series = list(table.series)
    series[column] = replace(series[column], name=name)
    return replace(table, series=tuple(series))


def price_rows(exposure: Exposure) -> Rows:
    """Return the held columns as plain numbers, oldest first.

    Under shares, an adjusted close is scaled to end on today's close, so that one column gives returns and worth.
    """
    history = exposure.history
    values = history.levels.values
    if exposure.shares and history.form != "diff":
        with Notes():  # Its warnings were given when the files were read.
            values = values * (share_prices(history) / history.last_prices)
    return history_rows(history.names, values, history.levels.dates)


def _amounts(exposure: Exposure, position: Holdings | None) -> Floats:
    lines = exposure.lines
    if position is not None and len(position.amounts) == len(lines.amounts):
        return position.amounts
    amounts = lines.amounts / exposure.worth[list(lines.assets)]
    if position is None:
        # The figures are then in the data's own units, which an amount of 100 restores for percent.
        return amounts / exposure.history.unit
    return amounts


def position_rows(exposure: Exposure, position: Holdings | None) -> Rows:
    """Return each line's asset and amount, and its book if books are named."""
    lines = exposure.lines
    rows: Rows = [["Asset", "Shares" if exposure.shares else "Value"]]
    for asset, amount in zip(lines.assets, _amounts(exposure, position).tolist(), strict=True):
        rows.append([exposure.book.names[asset], amount])
    if not lines.books:
        return rows
    return [[*row, book] for row, book in zip(rows, ("Book", *lines.books), strict=True)]


def settled_options(exposure: Exposure, table: Table, options: Settings) -> str:
    """Return the options under which a formula reads the sheets as the files were read, with nothing left to guess."""
    history = exposure.history
    kind: str = history.kind
    if kind == "noise":
        kind = "returns" if history.compounds else "pnl"
    settled = options | {"kind": kind}
    if any(decision.subject == "Units" for decision in history.decisions):
        history.levels.require_unit()
        settled["units"] = next(name for name, size in UNITS.items() if size == history.unit)
        if kind == "pnl" and history.unit != 1:
            settled["kind"] = "returns"
    terms = [f"{name}={str(value).lower()}" for name, value in settled.items() if name in _STILL_NEEDED]
    if "date" in options:
        terms.append(f"date={spelled(options['date'])}")
    checked = _checked_columns(exposure, table, options)
    if checked:
        terms.append(option_text("checked", *checked))
    return "; ".join(terms)


def _checked_columns(exposure: Exposure, table: Table, options: Settings) -> list[str]:
    """Return the held columns that `checked=` names, by the headers that the sheet gives them."""
    columns = [table.find(name) for name in options.get("checked", ())]
    names = {table.names[column] for column in columns if column is not None}
    return [name for name in exposure.history.names if name in names]
