"""Ranges that are read side by side: a regression's variables, covariates, probabilities."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput
from ...engine.methods.pot import Covariates
from ..base.decisions import disclose
from ..cells.dates import spelled
from ..layout.table import Table
from ..layout.table_reader import read_table
from ..meaning.history import History
from ..options.values import nearest

TERM_OPTIONS = ("location", "scale", "shape")


def _block(table: Table, columns: Sequence[int]) -> Floats:
    """Down to the bottom of the range, blank rows included."""
    values = np.array([table.raw(column)[0] for column in columns]).T
    blank = table.grid.height - table.grid.filled if table.body.stop == table.grid.filled else 0
    return np.pad(values, ((0, blank), (0, 0)), constant_values=np.nan)


def side_by_side(tables: Sequence[Table], columns: Sequence[Sequence[int]], options: Settings) -> list[Floats]:
    """The same rows of each table, in time order, with NaN for missing. Unequal lengths are an error."""
    dated = [table for table in tables if table.dated]
    if len(dated) == len(tables):
        read = [table.values(chosen) for table, chosen in zip(tables, columns, strict=True)]
        _require_equal(tables, [len(own.values) for own in read])
        for table, own in zip(tables, read, strict=True):
            assert own.dates is not None and read[0].dates is not None
            disclose(own.decisions, options)
            if len(unmatched := np.setxor1d(own.dates, read[0].dates)):
                raise BadInput(
                    f"{tables[0].what} and {table.what} have different dates; only one has {spelled(unmatched[0])}"
                )
        return [own.values for own in read]
    blocks = [_block(table, chosen) for table, chosen in zip(tables, columns, strict=True)]
    filled = [table.length for table in tables]
    if len(set(map(len, blocks))) > 1:
        _require_equal(tables, filled)
    blocks = [block[: max(filled)] for block in blocks]
    if dated:
        lead = tables.index(dated[0])
        rows = dated[0].values(columns[lead]).rows
        if len(rows) < np.sum(~np.isnan(np.hstack(blocks)).all(axis=1)):
            raise BadInput(
                f"{dated[0].what} has repeated or missing dates, so its rows cannot be paired with the other range's"
            )
    else:
        rows = np.arange(min(table.padding for table in tables), max(filled))
        rows = rows[::-1] if tables[0].order == "newest first" else rows
    return [block[rows] for block in blocks]


def _require_equal(tables: Sequence[Table], lengths: Sequence[int]) -> None:
    if len(set(lengths)) > 1:
        sizes = " and ".join(f"{table.what} has {length}" for table, length in zip(tables, lengths, strict=True))
        raise BadInput(f"the ranges must have the same length; {sizes} rows")


def beside(history: History, table: Table) -> Floats:
    """The table's row for each change of the history: by date if both have dates, else by its place on the sheet."""
    own, everything = history.table, table.each.columns
    if history.dates is not None and table.dated:
        read = table.values(everything)
        values, rows, dates = read.values, read.rows, read.dates
        assert dates is not None
        found = np.minimum(np.searchsorted(dates, history.dates), len(dates) - 1)
        if len(lacking := np.flatnonzero(dates[found] != history.dates)):
            raise BadInput(f"{table.what} has no row for {spelled(history.dates[lacking[0]])}")
        values, rows = values[found], rows[found]
    else:
        length, own_length = table.length, own.length
        # Prices have one row more than their changes, and the oldest of them needs no partner.
        short = history.prices is not None and length == own_length - 1 and own.order != "unsorted"
        _require_equal([own, table], [own_length, length + short])
        rows = history.rows - (short and own.order == "oldest first")
        values = _block(table, everything)[rows]
    if len(holes := np.argwhere(np.isnan(values))):
        raise BadInput(f"{table.place(int(rows[holes[0][0]]), int(holes[0][1]))} is missing")
    return values


def read_covariates(value: Any, history: History, options: Settings) -> Covariates:
    table = read_table(value, options, "covariates")
    names = [table.names[column] for column in table.measured(options)]

    def column(name: str, option: str) -> int:
        found = table.find(name)
        found = found if found is not None and found < len(names) else None
        if found is None and name.isdigit() and 1 <= int(name) <= len(names):
            found = int(name) - 1
        if found is None:
            raise BadInput(f'{option} names "{name}", which is not a column of the covariates{nearest(name, names)}')
        return found

    def term(option: str) -> tuple[int, ...]:
        if option not in options or [name.lower() for name in options[option]] == ["all"]:
            return tuple(range(len(names)))
        return tuple(sorted({column(name, option) for name in options[option] if name.lower() != "none"}))

    return Covariates(beside(history, table), tuple(names), (term("location"), term("scale"), term("shape")))


def read_probabilities(value: Any, history: History, options: Settings) -> Floats:
    table = read_table(value, options, "probabilities")
    if (count := len(table.measured(options))) > 1:
        raise BadInput(f"probabilities must be one column; it has {count}")
    weights = beside(history, table)[:, 0]
    if weights.min() < 0:
        raise BadInput(f"probabilities cannot be negative; one is {weights.min():g}")
    if abs(weights.sum() - 1) > 1e-6:
        raise BadInput(f"probabilities must sum to 1; those of the scenarios used sum to {weights.sum():.8g}")
    return weights / weights.sum()
