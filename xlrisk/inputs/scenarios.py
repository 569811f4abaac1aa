"""Stress scenarios: date ranges, or shocks to named assets."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..engine.arrays import Settings
from ..engine.errors import BadInput, NoAnswer
from .cells import grid, is_missing, label, shown
from .dates import column_dates, is_date, spelled
from .history import History
from .numbers import is_number, number
from .positions import Rows, find_asset
from .table import Table, is_text
from .values import keyword

_STARTS, _ENDS = ("start", "from", "start_date", "begin"), ("end", "to", "end_date")
_SHOCKS = ("shock", "move", "return", "change")


@dataclass(frozen=True)
class Scenario:
    """Either `period`, as two serial dates, or `shocks` by column of the data and one for all `others`."""

    name: str
    period: tuple[float, float] | None = None
    shocks: dict[int, float] = field(default_factory=dict)
    others: float | None = None


def _shock(cell: Any, row_number: int, options: Settings) -> float:
    value = number(cell, f"the shock in scenarios row {row_number}")
    return 100 * value if options.get("units") == "percent" and "%" in label(cell) else value


def _periods(rows: Rows, start: int, end: int, options: Settings) -> list[tuple[float, float] | None]:
    cells = [row[j] for _, row in rows for j in (start, end)]
    serials = column_dates(cells, lambda i: f"scenarios row {rows[i // 2][0]}", options.get("dates")).reshape(-1, 2)
    for (row_number, _), (first, last) in zip(rows, serials.tolist(), strict=True):
        if np.isnan(first) != np.isnan(last) or first > last:
            raise BadInput(f"scenarios row {row_number} needs a start date, and an end date that is not before it")
    return [None if np.isnan(first) else (first, last) for first, last in serials.tolist()]


def _dated(cell: Any) -> bool:
    return is_date(cell) or (is_number(cell) and number(cell, "scenarios") > 7000)


def _listed(rows: Rows, table: Table, options: Settings) -> list[Scenario]:
    """Rows of [scenario,] asset, shock."""
    scenarios: dict[str, Scenario] = {}
    for row_number, row in rows:
        name = label(row[0]) if len(row) == 3 else "Scenario 1"
        shocks, column = scenarios.setdefault(name, Scenario(name)).shocks, find_asset(table, label(row[-2]), "scenarios")
        if column in shocks:
            raise BadInput(f"scenarios row {row_number} shocks {table.names[column]} a second time")
        shocks[column] = _shock(row[-1], row_number, options)
    return list(scenarios.values())


def read_scenarios(value: Any, table: Table, options: Settings) -> list[Scenario]:
    """A row for each scenario under a header of Name, Start, End, All assets and asset names, any of which may be left out; or a list of shocks."""
    cells = grid(value, "scenarios")
    rows, options = cells.rows(), {"dates": cells.dates} | options
    if not rows:
        raise BadInput("scenarios is empty")
    width, top = len(rows[0][1]), rows[0][1]
    headed = all(cell is None or is_text(cell) or table.find(label(cell)) is not None for cell in top)
    header, body = ([keyword(cell) for cell in top], rows[1:]) if headed else ([], rows)
    if not body:
        raise BadInput("scenarios has a header and no rows")
    assets = {j: table.find(label(top[j])) for j in range(len(header))}
    everything = next((j for j, word in enumerate(header) if word == "all_assets" or (word == "all" and assets[j] is None)), None)
    if width in (2, 3) and everything is None and all(found is None for found in assets.values()):
        if all(_dated(cell) for _, row in body for cell in row[-2:]):
            header = ["name", "start", "end"][-width:]
        elif (header and header[-1] in _SHOCKS) or all(is_text(row[-2]) for _, row in body) and (not header or table.find(label(body[0][1][-2])) is not None):
            return _listed(body, table, options)
    if header:
        start, end = (next((j for j, word in enumerate(header) if word in words), None) for words in (_STARTS, _ENDS))
        named = 0 not in (start, end, everything) and assets.get(0) is None and (is_text(body[0][1][0]) or header[0] in ("", "name", "scenario"))
        columns = {j: find_asset(table, label(top[j]), "scenarios") for j in range(named, width) if j not in (start, end, everything)}
    else:
        start = end = None
        named = is_text(top[0])
        if width - named != len(table.names):
            raise BadInput("scenarios needs a header that names the shocked assets, or a Start and an End")
        columns = {j + named: j for j in range(len(table.names))}
    if (start is None) != (end is None):
        raise BadInput("scenarios needs both a Start and an End column")
    periods = [None] * len(body) if start is None or end is None else _periods(body, start, end, options)
    scenarios = []
    for count, ((row_number, row), period) in enumerate(zip(body, periods, strict=True), 1):
        shocks = {column: _shock(row[j], row_number, options) for j, column in columns.items() if not is_missing(row[j])}
        others = None if everything is None or is_missing(row[everything]) else _shock(row[everything], row_number, options)
        if (bool(shocks) or others is not None) == bool(period):
            raise BadInput(f"scenarios row {row_number} ({shown(row[0])}) must have either dates or shocks")
        default = f"{spelled(period[0])} to {spelled(period[1])}" if period else f"Scenario {count}"
        scenarios.append(Scenario(label(row[0]) if named and row[0] is not None else default, period, shocks, others))
    return scenarios


def rows_between(history: History, start: float, end: float) -> tuple[int, int]:
    """The changes from the close of `start` to the close of `end`. One date twice means that day's own change."""
    dates = history.dates
    if dates is None:
        raise BadInput("a scenario of dates needs data with a first column of dates")
    opening = dates[0] if history.opening_date is None else history.opening_date
    if start < np.floor(opening) or end > dates[-1] + 3:  # A range may end on the weekend after the data does.
        raise NoAnswer(f"{spelled(start)} to {spelled(end)} is outside the data, which run from {spelled(opening)} to {spelled(dates[-1])}")
    days = np.floor(dates)
    first, stop = int(np.searchsorted(days, start, "left" if start == end else "right")), int(np.searchsorted(days, end, "right"))
    if first >= stop:
        raise NoAnswer(f"the data have no change from {spelled(start)} to {spelled(end)}")
    return first, stop
