"""Ranges that are read side by side: a regression's variables, covariates, probabilities."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...engine.core.arrays import Floats, Integers, Settings
from ...engine.core.errors import BadInput
from ...engine.methods.pot import Covariates
from ..base.decisions import disclose
from ..cells.dates import spelled
from ..layout.table import Table
from ..layout.table_reader import read_table
from ..meaning.chosen_dates import through_today
from ..meaning.history import History
from ..options.values import nearest

TERM_OPTIONS = ("location", "scale", "shape")
_SUM_TOLERANCE = 1e-6  # Probabilities that were rounded may miss 1 by this much.


def _block(table: Table, columns: Sequence[int]) -> Floats:
    """Return the columns down to the bottom of the range, blank rows included."""
    values = np.array([table.raw(column)[0] for column in columns]).T
    blank = table.grid.height - table.grid.filled if table.body.stop == table.grid.filled else 0
    return np.pad(values, ((0, blank), (0, 0)), constant_values=np.nan)


def _paired_by_date(tables: Sequence[Table], columns: Sequence[Sequence[int]], options: Settings) -> list[Floats]:
    parts = [through_today(table.values(chosen), options) for table, chosen in zip(tables, columns, strict=True)]
    _require_equal(tables, [len(part.values) for part in parts])
    for table, part in zip(tables, parts, strict=True):
        assert part.dates is not None and parts[0].dates is not None
        disclose(part.decisions, options)
        unmatched = np.setxor1d(part.dates, parts[0].dates)
        if len(unmatched):
            raise BadInput(
                f"{tables[0].what} and {table.what} have different dates; only one has {spelled(unmatched[0])}"
            )
    return [part.values for part in parts]


def side_by_side(tables: Sequence[Table], columns: Sequence[Sequence[int]], options: Settings) -> list[Floats]:
    """Return the same rows of each table, in time order, with NaN for missing. Unequal lengths are an error."""
    dated = [table for table in tables if table.dated]
    if len(dated) == len(tables):
        return _paired_by_date(tables, columns, options)
    if "date" in options and not dated:
        raise BadInput("date= needs a column of dates")
    blocks = [_block(table, chosen) for table, chosen in zip(tables, columns, strict=True)]
    filled = [table.length for table in tables]
    if len(set(map(len, blocks))) > 1:
        _require_equal(tables, filled)
    blocks = [block[: max(filled)] for block in blocks]
    if dated:
        lead = tables.index(dated[0])
        in_time_order = dated[0].values(columns[lead])
        rows = through_today(in_time_order, options).rows
        if len(in_time_order.rows) < np.sum(~np.isnan(np.hstack(blocks)).all(axis=1)):
            raise BadInput(
                f"{dated[0].what} has repeated or missing dates, so its rows cannot be paired with the other range's"
            )
    else:
        rows = np.arange(min(table.padding for table in tables), max(filled))
        if tables[0].order == "newest first":
            rows = rows[::-1]
    return [block[rows] for block in blocks]


def _require_equal(tables: Sequence[Table], lengths: Sequence[int]) -> None:
    if len(set(lengths)) > 1:
        sizes = " and ".join(f"{table.what} has {length}" for table, length in zip(tables, lengths, strict=True))
        raise BadInput(f"the ranges must have the same length; {sizes} rows")


def _rows_by_date(dates: Floats, table: Table) -> tuple[Floats, Integers]:
    """Return the table's values on these dates, and their rows."""
    read = table.values(table.each.columns)
    assert read.dates is not None
    matches = np.minimum(np.searchsorted(read.dates, dates), len(read.dates) - 1)
    lacking = np.flatnonzero(read.dates[matches] != dates)
    if len(lacking):
        raise BadInput(f"{table.what} has no row for {spelled(dates[lacking[0]])}")
    return read.values[matches], read.rows[matches]


def _rows_by_place(history: History, table: Table) -> tuple[Floats, Integers]:
    """Return the table's values that lie beside the history's changes on the sheet, and their rows."""
    data = history.table
    rows = history.rows
    # Prices have one row more than their changes, and the oldest of them needs no partner.
    lacks_oldest_row = history.prices is not None and table.length == data.length - 1 and data.order != "unsorted"
    if not lacks_oldest_row:
        _require_equal([data, table], [data.length, table.length])
    elif data.order == "oldest first":
        rows = rows - 1
    return _block(table, table.each.columns)[rows], rows


def beside(history: History, table: Table) -> Floats:
    """Return the table's row for each change of the history: by date if both have dates, else by its place."""
    if history.dates is not None and table.dated:
        values, rows = _rows_by_date(history.dates, table)
    else:
        values, rows = _rows_by_place(history, table)
    holes = np.argwhere(np.isnan(values))
    if len(holes):
        row, column = holes[0]
        raise BadInput(f"{table.place(int(rows[row]), int(column))} is missing")
    return values


def read_covariates(value: Any, history: History, options: Settings) -> Covariates:
    table = read_table(value, options, "covariates")
    names = [table.names[column] for column in table.measured(options)]

    def column(name: str, option: str) -> int:
        named = table.find(name)
        if named is not None and named < len(names):
            return named
        if name.isdigit() and 1 <= int(name) <= len(names):
            return int(name) - 1
        raise BadInput(f'{option} names "{name}", which is not a column of the covariates{nearest(name, names)}')

    def term(option: str) -> tuple[int, ...]:
        if option not in options or [name.lower() for name in options[option]] == ["all"]:
            return tuple(range(len(names)))
        return tuple(sorted({column(name, option) for name in options[option] if name.lower() != "none"}))

    return Covariates(beside(history, table), tuple(names), (term("location"), term("scale"), term("shape")))


def read_probabilities(value: Any, history: History, options: Settings) -> Floats:
    table = read_table(value, options, "probabilities")
    count = len(table.measured(options))
    if count > 1:
        raise BadInput(f"probabilities must be one column; it has {count}")
    weights = beside(history, table)[:, 0]
    if weights.min() < 0:
        raise BadInput(f"probabilities cannot be negative; one is {weights.min():g}")
    if abs(weights.sum() - 1) > _SUM_TOLERANCE:
        raise BadInput(f"probabilities must sum to 1; those of the scenarios used sum to {weights.sum():.8g}")
    return weights / weights.sum()
