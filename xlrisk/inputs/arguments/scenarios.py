"""Stress scenarios: date ranges, or shocks to named assets."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput
from ...engine.core.notes import warn
from ..cells.date_system import in_its_own_system
from ..cells.dates import column_dates, is_date, spelled
from ..cells.grid import grid, is_missing, label, shown
from ..cells.numbers import is_number, number
from ..cells.text import is_text
from ..holdings.result import find_asset
from ..layout.table import Table
from ..lexicon.argument_words import OTHER_ASSETS, SCENARIO_END, SCENARIO_NAME, SCENARIO_START, SHOCK_HEADERS
from ..lexicon.factor_words import BASIS_POINTS_ENDING
from ..options.values import keyword

Rows = list[tuple[int, list[Any]]]  # Each with its number in the range.

_BASIS_POINTS = re.compile(rf"([-+\u2212]? ?[\d.,]+) ?{BASIS_POINTS_ENDING}", re.IGNORECASE)
_BASIS_POINTS_IN_ONE = 10_000
_LARGEST_SHOCK = 7000  # A larger number is taken for a serial date, which is then in 1919 or later.
IMPLAUSIBLE_RISE = 5  # As a decimal it is +500%, so such a shock was more likely meant in percent.

Period = tuple[float, float]


@dataclass(frozen=True)
class Shock:
    """A shock as it was typed.

    Text with a percent sign is `in_percent`, and text such as "50bp" is `in_basis_points`. The `size` of either is a
    decimal: -0.2 for "-20%".
    """

    size: float
    in_percent: bool
    in_basis_points: bool = False


@dataclass(frozen=True)
class Scenario:
    """A named range of dates, or a named set of shocks.

    It has either a `period`, as two serial dates, or `shocks` by column of the data and one for all `others`.
    """

    name: str
    period: Period | None = None
    shocks: dict[int, Shock] = field(default_factory=dict)
    others: Shock | None = None


def _shock(cell: Any, row_number: int) -> Shock:
    what = f"the shock in scenarios row {row_number}"
    points = _BASIS_POINTS.fullmatch(label(cell))
    if points:
        return Shock(number(points[1], what) / _BASIS_POINTS_IN_ONE, in_percent=False, in_basis_points=True)
    return Shock(number(cell, what), in_percent="%" in label(cell))


def _is_words(cell: Any) -> bool:
    return is_text(cell) and not _BASIS_POINTS.fullmatch(cell)


def _names_an_asset(cell: Any, table: Table) -> bool:
    return table.find(label(cell)) is not None


def _could_be_date(cell: Any) -> bool:
    return is_date(cell) or (is_number(cell) and number(cell, "scenarios") > _LARGEST_SHOCK)


def _all_end_in_two_dates(rows: Iterable[list[Any]]) -> bool:
    return all(_could_be_date(cell) for row in rows for cell in row[-2:])


def _first_place(words: list[str], wanted: Collection[str]) -> int | None:
    return next((j for j, word in enumerate(words) if word in wanted), None)


def period_columns(rows: list[list[Any]]) -> list[int]:
    """Return the places of the starts and the ends, as far as the scenarios show them without the data."""
    words = [keyword(cell) for cell in rows[0]]
    start = _first_place(words, SCENARIO_START)
    end = _first_place(words, SCENARIO_END)
    if start is not None and end is not None:
        return [start, end]
    has_header = all(cell is None or _is_words(cell) for cell in rows[0])
    body = rows[1:] if has_header else rows
    width = len(words)
    if width in (2, 3) and _all_end_in_two_dates(body):
        return [width - 2, width - 1]
    return []


def _from_rows_of_shocks(rows: Rows, table: Table) -> list[Scenario]:
    """Return the scenarios in rows of [scenario,] asset, shock."""
    scenarios: dict[str, Scenario] = {}
    for row_number, row in rows:
        name = label(row[0]) if len(row) == 3 else "Scenario 1"
        scenario = scenarios.setdefault(name, Scenario(name))
        column = find_asset(table, label(row[-2]), "scenarios")
        if column in scenario.shocks:
            raise BadInput(f"scenarios row {row_number} shocks {table.names[column]} a second time")
        scenario.shocks[column] = _shock(row[-1], row_number)
    return list(scenarios.values())


@dataclass(frozen=True)
class _ScenarioColumns:
    """Where a row of one scenario has each thing. `assets` gives the data's column for each column of shocks."""

    has_names: bool
    assets: dict[int, int]
    start: int | None = None
    end: int | None = None
    others: int | None = None


def _columns_by_header(header: list[Any], first_row: list[Any], table: Table) -> _ScenarioColumns:
    # An asset may be called ALL or END, and its name is then no word of ours.
    words = ["" if _names_an_asset(cell, table) else keyword(cell) for cell in header]
    start = _first_place(words, SCENARIO_START)
    end = _first_place(words, SCENARIO_END)
    others = _first_place(words, OTHER_ASSETS)
    if (start is None) != (end is None):
        raise BadInput("scenarios needs both a Start and an End column")
    has_names = header[0] is None or words[0] in SCENARIO_NAME or (bool(words[0]) and _is_words(first_row[0]))
    after_names = 1 if has_names else 0
    assets = {}
    for j in range(after_names, len(header)):
        if j not in (start, end, others):
            assets[j] = find_asset(table, label(header[j]), "scenarios")
    return _ScenarioColumns(has_names, assets, start, end, others)


def _periods(rows: Rows, columns: _ScenarioColumns, options: Settings) -> list[Period | None]:
    """Return each row's range of dates, or None if it has none."""
    if columns.start is None or columns.end is None:
        return [None] * len(rows)

    def place(index: int) -> str:
        row_number, _ = rows[index // 2]
        return f"scenarios row {row_number}"

    # The starts and ends are read together, so that any of them can show the order of day and month.
    cells = [row[j] for _, row in rows for j in (columns.start, columns.end)]
    serials = column_dates(cells, place, options.get("dates")).reshape(-1, 2)
    periods: list[Period | None] = []
    for (row_number, _), (start, end) in zip(rows, serials.tolist(), strict=True):
        if np.isnan(start) != np.isnan(end) or start > end:
            raise BadInput(f"scenarios row {row_number} needs a start date, and an end date that is not before it")
        periods.append(None if np.isnan(start) else (start, end))
    return periods


def _scenario_name(row: list[Any], columns: _ScenarioColumns, period: Period | None, count: int) -> str:
    if columns.has_names and label(row[0]):
        return label(row[0])
    if period is not None:
        start, end = period
        return f"{spelled(start)} to {spelled(end)}"
    return f"Scenario {count}"


def _from_rows_of_scenarios(rows: Rows, columns: _ScenarioColumns, options: Settings) -> list[Scenario]:
    """Return a scenario for each row."""
    periods = _periods(rows, columns, options)
    scenarios: list[Scenario] = []
    for (row_number, row), period in zip(rows, periods, strict=True):
        shocks = {asset: _shock(row[j], row_number) for j, asset in columns.assets.items() if not is_missing(row[j])}
        others = None
        if columns.others is not None and not is_missing(row[columns.others]):
            others = _shock(row[columns.others], row_number)
        has_shocks = bool(shocks) or others is not None
        has_dates = period is not None
        if has_shocks == has_dates:
            raise BadInput(f"scenarios row {row_number} ({shown(row[0])}) must have either dates or shocks")
        name = _scenario_name(row, columns, period, len(scenarios) + 1)
        scenarios.append(Scenario(name, period, shocks, others))
    return scenarios


def _are_rows_of_shocks(header: list[Any] | None, first_row: list[Any], table: Table) -> bool:
    """Whether two or three columns end in an asset and its shock."""
    if _names_an_asset(first_row[-2], table):
        return True
    # If the asset is misspelt, this is still the reading whose refusal helps.
    if header is not None:
        return keyword(header[-1]) in SHOCK_HEADERS
    return _is_words(first_row[-2])


@in_its_own_system
def read_scenarios(value: Any, table: Table, options: Settings) -> list[Scenario]:
    """Return the scenarios of a range.

    It has a row for each, under any of the headers Name, Start, End, All assets and the assets' names. With no such
    header, rows are [name,] start, end; or [name,] asset, shock; or [name,] a shock for each column.
    """
    cells = grid(value, "scenarios")
    rows = cells.rows()
    options = {"dates": cells.dates} | options
    _, top = rows[0]
    width = len(top)
    is_asset = [_names_an_asset(cell, table) for cell in top]
    has_header = all(cell is None or _is_words(cell) or is_asset[j] for j, cell in enumerate(top))
    header = top if has_header else None
    body = rows[1:] if has_header else rows
    if not body:
        raise BadInput("scenarios has a header and no rows")
    _, first_row = body[0]

    if width in (2, 3) and not (has_header and any(is_asset)):
        if _all_end_in_two_dates(row for _, row in body):
            columns = _ScenarioColumns(has_names=width == 3, assets={}, start=width - 2, end=width - 1)
            return _from_rows_of_scenarios(body, columns, options)
        if _are_rows_of_shocks(header, first_row, table):
            return _from_rows_of_shocks(body, table)
    if header is not None:
        return _from_rows_of_scenarios(body, _columns_by_header(header, first_row, table), options)

    # With no header, there is a shock for each asset of the data, in its order.
    has_names = _is_words(top[0])
    after_names = 1 if has_names else 0
    if width - after_names != len(table.assets.columns):
        if len(rows) == 1 and width > 1:  # A row of shocks to one asset, each a scenario.
            return read_scenarios(cells.turned(), table, options)
        raise BadInput("scenarios needs a header that names the shocked assets, or a Start and an End")
    if has_names and len(rows) == 1 and is_asset[0]:
        warn(f"{label(top[0])} is taken for the name of one scenario; to shock that asset, give a column")
    assets = dict(enumerate(table.assets.columns, after_names))
    return _from_rows_of_scenarios(body, _ScenarioColumns(has_names, assets), options)
