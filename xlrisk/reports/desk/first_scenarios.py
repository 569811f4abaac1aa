"""The stress scenarios that a report from files starts with."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...api.periods import LENGTHS, worst_periods_of
from ...api.stress import stress
from ...assembly.exposure import Exposure
from ...assembly.priced import PricedBook
from ...engine.core.arrays import Settings
from ...engine.core.errors import RiskError
from ...engine.core.notes import Notes
from ...inputs.cells.grid import label
from ...udfs.registry import Rows
from .desk_inputs import SCENARIO_HEADER, SHOCKS

_ALL_PRICES = SCENARIO_HEADER[-1]
_BY_KIND = (
    ("rate", "Zero rates up 100bp", "100bp"),
    ("rate", "Zero rates down 100bp", "-100bp"),
    ("spread", "Spreads up 100bp", "100bp"),
    ("vol", "Volatilities up by half", 0.5),
)


def _run_name(length: int, end: str) -> str:
    return f"Worst {length} days, to {end}" if length > 1 else f"Worst day, to {end}"


def _worst_runs(exposure: Exposure) -> Rows:
    return [[_run_name(run.length, label(run.end)), run.start, run.end, None] for run in worst_periods_of(exposure)]


def plain_shocks(exposure: Exposure) -> str | None:
    """The `shocks` option of a position's scenarios. Undated runs are in the data's own units, or returns of prices."""
    history = exposure.history
    return "diff" if history.dates is None and (history.kind != "prices" or history.form == "diff") else None


def _with_runs_by_row(rows: Rows, exposure: Exposure) -> Rows:
    """With no dates to name it by, a run is a scenario that shocks each asset by its move over those rows."""
    history, book = exposure.history, exposure.book
    if history.form == "log":
        book = replace(book, log_unit=history.unit)
    names = [book.names[asset] for asset in book.held]
    runs: Rows = []
    for length in (length for length in LENGTHS if length < len(book.changes)):
        moved = book.overlapping(length)
        worst = int(np.argmin(moved.pnl))
        name = _run_name(length, f"row {history.sheet_rows[worst + length - 1]}")
        runs.append([name, None, None, None, *moved.gains[worst, book.held].tolist()])
    return [[*rows[0], *names], *([*row, *[None] * len(names)] for row in rows[1:]), *runs]


def for_assets(exposure: Exposure) -> Rows:
    """The worst runs of days that today's position has had, and two plain shocks."""
    history, rows = exposure.history, [list[Any](SCENARIO_HEADER), *_worst_runs(exposure)]
    if history.compounds or history.form == "log":
        rows += [[name, None, None, shock / history.unit] for name, _, _, shock in SHOCKS]
    elif len(rows) == 1 and history.form == "diff":
        rows += [[name, None, None, f"{shock:.0%}"] for name, _, _, shock in SHOCKS]
    elif len(rows) == 1:  # A share of a P&L means nothing.
        worst = history.changes[int(exposure.book.pnl.argmin())].tolist()
        rows += [[f"Every column at {min(worst):.4g}", None, None, min(worst)]]
    return rows if history.dates is not None else _with_runs_by_row(rows, exposure)


def _base_moved(priced: PricedBook, move: float) -> dict[str, float]:
    """The shocks to the pairs that move the base by so much against every other currency."""
    factors = priced.factors
    used = {factor.column.index for factor in factors.factors}
    return {
        factors.table.names[column]: move if pair[0] == priced.base else 1 / (1 + move) - 1
        for pair, column in factors.headers.pairs.items()
        if column in used and priced.base in pair
    }


def _factor_shocks(priced: PricedBook) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each scenario's name, and its shocks by header. It has none if the book has no factor of that kind."""
    market = priced.market
    if "price" in market.kinds:
        yield "Prices down 10%", {_ALL_PRICES: -0.1}
        yield "Prices up 10%", {_ALL_PRICES: 0.1}
    for kind, title, shock in _BY_KIND:
        yield title, {name: shock for name, own in zip(market.names, market.kinds, strict=True) if own == kind}
    yield f"{priced.base} up 10%", _base_moved(priced, 0.1)
    yield f"{priced.base} down 10%", _base_moved(priced, -0.1)


def _factor_runs(exposure: Exposure, priced: PricedBook) -> Iterator[tuple[str, dict[str, Any]]]:
    """The worst runs of a market with no dates, as each factor's move over those rows."""
    history, book, market = exposure.history, exposure.book, priced.market
    for length in (length for length in LENGTHS if length < len(book.changes)):
        moved = book.overlapping(length)
        worst = int(np.argmin(moved.pnl))
        shocks: dict[str, Any] = {}
        for j, move in enumerate(moved.changes[worst].tolist()):
            if market.kinds[j] in ("rate", "spread"):
                shocks[market.names[j]] = f"{1e4 * move:.10f}bp"
            else:
                shocks[market.names[j]] = (
                    math.expm1(move) if market.by_ratio[j] else move / abs(float(market.levels[j]))
                )
        yield _run_name(length, f"row {history.sheet_rows[worst + length - 1]}"), shocks


def for_trades(exposure: Exposure, priced: PricedBook) -> Rows:
    """The worst runs of days that today's book has had, and plain shocks to each kind of factor that moves it."""
    shocked = [(title, shocks) for title, shocks in _factor_shocks(priced) if shocks]
    if exposure.history.dates is None:
        shocked += _factor_runs(exposure, priced)
    columns = list(dict.fromkeys([_ALL_PRICES, *(name for _, shocks in shocked for name in shocks)]))
    return [
        [*SCENARIO_HEADER[:-1], *columns],
        *([*row, *[None] * (len(columns) - 1)] for row in _worst_runs(exposure)),
        *([title, None, None, *map(shocks.get, columns)] for title, shocks in shocked),
    ]


def worst_first(rows: Rows, market: Rows, trades: Rows, options: Settings) -> Rows:
    """A reader looks at the first few."""
    try:
        with Notes():
            pnl = stress(market, trades, rows, **options).pnl
    except RiskError:  # The Stress sheet will say why.
        return rows
    return [rows[0], *(rows[1 + i] for i in np.argsort(pnl, kind="stable").tolist())]
