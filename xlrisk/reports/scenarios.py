"""The stress scenarios that a report from files starts with."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..api.periods import worst_periods_of
from ..api.stress import stress
from ..engine.arrays import Settings
from ..engine.errors import RiskError
from ..engine.notes import Notes
from ..inputs.cells.grid import label
from ..inputs.exposure import Exposure
from ..inputs.trades.priced import PricedBook
from ..udfs.registry import Rows
from .desk import SCENARIO_HEADER, SHOCKS

_ALL_PRICES = SCENARIO_HEADER[-1]
_BY_KIND = (
    ("rate", "Zero rates up 100bp", "100bp"),
    ("rate", "Zero rates down 100bp", "-100bp"),
    ("spread", "Spreads up 100bp", "100bp"),
    ("vol", "Volatilities up by half", 0.5),
)


def _worst_runs(exposure: Exposure) -> Rows:
    rows: Rows = []
    for period in worst_periods_of(exposure):
        span = f"{period.length} days" if period.length > 1 else "day"
        rows.append([f"Worst {span}, to {label(period.end)}", period.start, period.end, None])
    return rows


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
    return rows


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


def for_trades(exposure: Exposure, priced: PricedBook) -> Rows:
    """The worst runs of days that today's book has had, and plain shocks to each kind of factor that moves it."""
    shocked = [(title, shocks) for title, shocks in _factor_shocks(priced) if shocks]
    columns = list(dict.fromkeys([_ALL_PRICES, *(name for _, shocks in shocked for name in shocks)]))
    return [
        [*SCENARIO_HEADER[:-1], *columns],
        *([*row, *[None] * (len(columns) - 1)] for row in _worst_runs(exposure)),
        *([title, None, None, *map(shocks.get, columns)] for title, shocks in shocked),
    ]


def worst_first(rows: Rows, market: Rows, trades: Rows, options: Settings) -> Rows:
    """The summary has room for only the first few."""
    try:
        with Notes():
            pnl = stress(market, trades, rows, **options).pnl
    except RiskError:  # The Stress sheet will say why.
        return rows
    return [rows[0], *(rows[1 + i] for i in np.argsort(pnl, kind="stable").tolist())]
