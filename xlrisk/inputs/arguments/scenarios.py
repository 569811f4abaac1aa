"""Stress scenarios: date ranges, or shocks to named assets."""

import re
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
from ..holdings.table.sheet_column import Rows
from ..layout.table import Table
from ..lexicon.argument_words import OTHER_ASSETS, SCENARIO_END, SCENARIO_NAME, SCENARIO_START, SHOCK_HEADERS
from ..lexicon.factor_words import BASIS_POINTS_ENDING
from ..options.values import keyword

_BASIS_POINTS = re.compile(rf"([-+\u2212]? ?[\d.,]+) ?{BASIS_POINTS_ENDING}", re.IGNORECASE)


@dataclass(frozen=True)
class Shock:
    """As it was typed. Text with a percent sign is `in_percent`, and its `size` is a decimal: -0.2 for "-20%".

    So is that of text such as "50bp", which is `in_basis_points`.
    """

    size: float
    in_percent: bool
    in_basis_points: bool = False


@dataclass(frozen=True)
class Scenario:
    """Either `period`, as two serial dates, or `shocks` by column of the data and one for all `others`."""

    name: str
    period: tuple[float, float] | None = None
    shocks: dict[int, Shock] = field(default_factory=dict)
    others: Shock | None = None


def _shock(cell: Any, row_number: int) -> Shock:
    what = f"the shock in scenarios row {row_number}"
    if points := _BASIS_POINTS.fullmatch(label(cell)):
        return Shock(number(points[1], what) / 10_000, False, True)
    return Shock(number(cell, what), "%" in label(cell))


def _is_words(cell: Any) -> bool:
    return is_text(cell) and not _BASIS_POINTS.fullmatch(cell)


def _periods(rows: Rows, start: int, end: int, options: Settings) -> list[tuple[float, float] | None]:
    cells = [row[j] for _, row in rows for j in (start, end)]
    serials = column_dates(cells, lambda i: f"scenarios row {rows[i // 2][0]}", options.get("dates")).reshape(-1, 2)
    for (row_number, _), (first, last) in zip(rows, serials.tolist(), strict=True):
        if np.isnan(first) != np.isnan(last) or first > last:
            raise BadInput(f"scenarios row {row_number} needs a start date, and an end date that is not before it")
    return [None if np.isnan(first) else (first, last) for first, last in serials.tolist()]


def _dated(cell: Any) -> bool:
    return is_date(cell) or (is_number(cell) and number(cell, "scenarios") > 7000)


def period_columns(rows: list[list[Any]]) -> list[int]:
    """The places of the starts and the ends, as far as the scenarios show them without the data."""
    words = [keyword(cell) for cell in rows[0]]
    starts, ends = ([j for j, word in enumerate(words) if word in known] for known in (SCENARIO_START, SCENARIO_END))
    if starts and ends:
        return [starts[0], ends[0]]
    body = rows[1:] if all(cell is None or _is_words(cell) for cell in rows[0]) else rows
    width = len(words)
    if width in (2, 3) and all(_dated(cell) for row in body for cell in row[-2:]):
        return [width - 2, width - 1]
    return []


def _listed(rows: Rows, table: Table) -> list[Scenario]:
    """Rows of [scenario,] asset, shock."""
    scenarios: dict[str, Scenario] = {}
    for row_number, row in rows:
        name = label(row[0]) if len(row) == 3 else "Scenario 1"
        shocks, column = (
            scenarios.setdefault(name, Scenario(name)).shocks,
            find_asset(table, label(row[-2]), "scenarios"),
        )
        if column in shocks:
            raise BadInput(f"scenarios row {row_number} shocks {table.names[column]} a second time")
        shocks[column] = _shock(row[-1], row_number)
    return list(scenarios.values())


@dataclass(frozen=True)
class _Columns:
    """Where a row of one scenario has each thing. `assets` gives the data's column for each column of shocks."""

    named: bool
    assets: dict[int, int]
    start: int | None = None
    end: int | None = None
    others: int | None = None


def _headed(header: list[Any], first_row: list[Any], table: Table) -> _Columns:
    words = ["" if table.find(label(cell)) is not None else keyword(cell) for cell in header]
    start, end, others = (
        next((j for j, word in enumerate(words) if word in known), None)
        for known in (SCENARIO_START, SCENARIO_END, OTHER_ASSETS)
    )
    if (start is None) != (end is None):
        raise BadInput("scenarios needs both a Start and an End column")
    named = header[0] is None or words[0] in SCENARIO_NAME or (bool(words[0]) and _is_words(first_row[0]))
    shocked = [j for j in range(named, len(header)) if j not in (start, end, others)]
    return _Columns(named, {j: find_asset(table, label(header[j]), "scenarios") for j in shocked}, start, end, others)


def _wide(rows: Rows, at: _Columns, options: Settings) -> list[Scenario]:
    periods = [None] * len(rows) if at.start is None or at.end is None else _periods(rows, at.start, at.end, options)
    scenarios = []
    for count, ((row_number, row), period) in enumerate(zip(rows, periods, strict=True), 1):
        shocks = {column: _shock(row[j], row_number) for j, column in at.assets.items() if not is_missing(row[j])}
        others = None if at.others is None or is_missing(row[at.others]) else _shock(row[at.others], row_number)
        if (bool(shocks) or others is not None) == bool(period):
            raise BadInput(f"scenarios row {row_number} ({shown(row[0])}) must have either dates or shocks")
        default = f"{spelled(period[0])} to {spelled(period[1])}" if period else f"Scenario {count}"
        scenarios.append(Scenario(at.named and label(row[0]) or default, period, shocks, others))
    return scenarios


@in_its_own_system
def read_scenarios(value: Any, table: Table, options: Settings) -> list[Scenario]:
    """A row for each scenario, under any of the headers Name, Start, End, All assets and the assets' names.

    With no such header, rows are [name,] start, end; or [name,] asset, shock; or [name,] a shock for each column.
    """
    cells = grid(value, "scenarios")
    rows, options = cells.rows(), {"dates": cells.dates} | options
    top = rows[0][1]
    width, assets = len(top), [table.find(label(cell)) is not None for cell in top]
    headed = all(cell is None or _is_words(cell) or asset for cell, asset in zip(top, assets, strict=True))
    body = rows[headed:]
    if not body:
        raise BadInput("scenarios has a header and no rows")
    first = body[0][1]
    if width in (2, 3) and not (headed and any(assets)):
        if all(_dated(cell) for _, row in body for cell in row[-2:]):
            return _wide(body, _Columns(width == 3, {}, width - 2, width - 1), options)
        if table.find(label(first[-2])) is not None or (
            keyword(top[-1]) in SHOCK_HEADERS if headed else _is_words(first[-2])
        ):
            return _listed(body, table)
    if headed:
        return _wide(body, _headed(top, first, table), options)
    named = _is_words(top[0])
    if width - named != len(table.assets.columns):
        if len(rows) == 1 and width > 1:  # A row of shocks to one asset, each a scenario.
            return read_scenarios(cells.turned(), table, options)
        raise BadInput("scenarios needs a header that names the shocked assets, or a Start and an End")
    if named and len(rows) == 1 and assets[0]:
        warn(f"{label(top[0])} is taken for the name of one scenario; to shock that asset, give a column")
    return _wide(body, _Columns(named, dict(enumerate(table.assets.columns, named))), options)
