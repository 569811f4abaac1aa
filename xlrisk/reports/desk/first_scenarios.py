"""The stress scenarios that a report from files starts with."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...api.periods import LENGTHS, worst_periods_of
from ...api.stress import stress
from ...assembly.exposure import Exposure
from ...assembly.priced import PricedBook
from ...engine.analytics.worst_runs import Run, worst_runs
from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import RiskError
from ...engine.core.notes import Notes
from ...engine.market.state import Market
from ...inputs.cells.grid import label
from ...udfs.registry import Rows
from .desk_inputs import ALL_ASSETS, PLAIN_SHOCKS, SCENARIO_HEADER

Shocks = dict[str, Any]  # By the header of their column.

# Each scenario's name, the kind of factor that it moves, and the shock.
_SHOCKS_BY_KIND = (
    ("Zero rates up 100bp", "rate", "100bp"),
    ("Zero rates down 100bp", "rate", "-100bp"),
    ("Spreads up 100bp", "spread", "100bp"),
    ("Volatilities up by half", "vol", 0.5),
)
_BASIS_POINTS = 1e4  # In a rate of 1.


def run_title(length: int) -> str:
    return f"Worst {length} days" if length > 1 else "Worst day"


def _dated_runs(exposure: Exposure) -> Rows:
    """Return a scenario of two dates for the worst run of each length. There are none if the data have no dates."""
    periods = worst_periods_of(exposure)
    return [
        [f"{run_title(period.length)}, to {label(period.end)}", period.start, period.end, None] for period in periods
    ]


def _undated_runs(exposure: Exposure) -> dict[str, Run]:
    """Return the worst run of each length, named by the row on which it ends."""
    runs = {}
    for run in worst_runs(exposure.as_scenarios, LENGTHS):
        last_row = exposure.history.sheet_rows[run.first + run.length - 1]
        runs[f"{run_title(run.length)}, to row {last_row}"] = run
    return runs


def unit_of_shocks(exposure: Exposure) -> str | None:
    """Return the `shocks` option for `for_assets`. Undated runs are in the data's own units, or returns of prices."""
    history = exposure.history
    if history.dates is None and (history.kind != "prices" or history.form == "diff"):
        return "diff"
    return None


def _shocks_to_every_asset(exposure: Exposure, has_dated_runs: bool) -> Shocks:
    """Return, by each scenario's name, one shock that every asset takes."""
    history = exposure.history
    if history.compounds or history.form == "log":
        return {name: shock / history.unit for name, shock in PLAIN_SHOCKS.items()}
    if has_dated_runs:
        return {}
    if history.form == "diff":
        return {name: f"{shock:.0%}" for name, shock in PLAIN_SHOCKS.items()}
    # A share of a P&L means nothing, so every column takes the worst change of the worst day.
    worst_change = min(history.changes[int(exposure.book.pnl.argmin())].tolist())
    return {f"Every column at {worst_change:.4g}": worst_change}


def for_assets(exposure: Exposure) -> Rows:
    """Return the worst runs of days that today's position has had, and two plain shocks."""
    rows = _dated_runs(exposure)
    for name, shock in _shocks_to_every_asset(exposure, has_dated_runs=bool(rows)).items():
        rows.append([name, None, None, shock])
    if exposure.history.dates is not None:
        return [list(SCENARIO_HEADER), *rows]

    # With no dates to name it by, a run is a scenario that shocks each asset by its move over those rows.
    held = exposure.book.held
    assets = [exposure.book.names[asset] for asset in held]
    rows = [row + [None] * len(assets) for row in rows]
    for name, run in _undated_runs(exposure).items():
        rows.append([name, None, None, None, *run.gains[held].tolist()])
    return [[*SCENARIO_HEADER, *assets], *rows]


def _base_moved(priced: PricedBook, move: float) -> Shocks:
    """Return the shocks to the pairs that move the base currency by so much against every other."""
    factors = priced.factors
    used = {factor.column.index for factor in factors.factors}
    shocks = {}
    for pair, column in factors.headers.pairs.items():
        if column in used and priced.base in pair:
            is_price_of_base = pair[0] == priced.base
            shocks[factors.table.names[column]] = move if is_price_of_base else 1 / (1 + move) - 1
    return shocks


def _shocks_to_factors(priced: PricedBook) -> Iterator[tuple[str, Shocks]]:
    """Yield each scenario's name and its shocks, of which it has none if the book has no factor of that kind."""
    market = priced.market
    if "price" in market.kinds:
        yield "Prices down 10%", {ALL_ASSETS: -0.1}
        yield "Prices up 10%", {ALL_ASSETS: 0.1}
    for title, shocked_kind, shock in _SHOCKS_BY_KIND:
        yield (
            title,
            {name: shock for name, kind in zip(market.names, market.kinds, strict=True) if kind == shocked_kind},
        )
    yield f"{priced.base} up 10%", _base_moved(priced, 0.1)
    yield f"{priced.base} down 10%", _base_moved(priced, -0.1)


def _as_shocks(moves: Floats, market: Market) -> Shocks:
    """Return each factor's move as a user would type it: in basis points, or as a share of today's level."""
    shocks: Shocks = {}
    for factor, (name, move) in enumerate(zip(market.names, moves.tolist(), strict=True)):
        if market.kinds[factor] in ("rate", "spread"):
            shocks[name] = f"{_BASIS_POINTS * move:.10f}bp"
        elif market.by_ratio[factor]:
            shocks[name] = math.expm1(move)
        else:
            shocks[name] = move / abs(float(market.levels[factor]))
    return shocks


def for_factors(exposure: Exposure, priced: PricedBook) -> Rows:
    """Return the worst runs of days that today's book has had, and plain shocks to each kind of its factors."""
    scenarios = {title: shocks for title, shocks in _shocks_to_factors(priced) if shocks}
    if exposure.history.dates is None:
        for title, run in _undated_runs(exposure).items():
            scenarios[title] = _as_shocks(run.moves, priced.market)
    shocked = dict.fromkeys(name for shocks in scenarios.values() for name in shocks)
    factors = [name for name in shocked if name != ALL_ASSETS]
    rows = [row + [None] * len(factors) for row in _dated_runs(exposure)]
    for title, shocks in scenarios.items():
        rows.append([title, None, None, shocks.get(ALL_ASSETS), *map(shocks.get, factors)])
    return [[*SCENARIO_HEADER, *factors], *rows]


def worst_first(scenarios: Rows, market: Rows, trades: Rows, options: Settings) -> Rows:
    """Return the scenarios in the order of their P&L, since a reader looks at the first few."""
    try:
        with Notes():
            pnl = stress(market, trades, scenarios, **options).pnl
    except RiskError:  # The Stress sheet will say why.
        return scenarios
    header, *rows = scenarios
    return [header, *(rows[place] for place in np.argsort(pnl, kind="stable").tolist())]
