"""P&L beside its forecasts, or beside another P&L. Their headers are heeded as those of any data are."""

from typing import Any

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput
from ..base.decisions import Unclear, disclose, doubt
from ..base.units import UNITS
from ..layout.header_hints import header_hint, header_unit, is_cumulative
from ..layout.table import Series, Table
from ..layout.table_reader import read_table
from ..meaning.series_kinds import DIFFERENCES, positive_wanders
from ..options.parsing import TEXT
from ..options.values import Reader, choice
from .aligned import side_by_side

BACKTEST_READING = (*TEXT, "kind", "change", "date")
BACKTEST_READERS: dict[str, Reader] = {"change": choice("diff")}
_FORECASTS = ("var", "es")
_USUAL_RATIO = 2.0  # Of a VaR to the standard deviation of its P&L.
_FARTHEST_FROM_USUAL = 25  # Times. A slip between percent and decimals is 100 times.
_FEWEST_FOR_A_LEVEL = 30  # So many gains in a row are hardly chance.
_FEWEST_FOR_A_SPREAD = 20  # The standard deviation of fewer days is too rough to judge a unit by.


def _column(table: Table, options: Settings) -> int:
    """Return the only column; or of several, as in a ROLLING_VAR table, the one that its header names."""
    if len(table.each.columns) == 1:
        return table.measured(options)[0]
    named = table.find("P&L" if table.what == "pnl" else table.what)
    if named is not None:
        return named
    hints = {j: header_hint(table.series[j].header) for j in table.each.columns}
    daily = [j for j in hints if hints[j] in ("pnl", "losses") and not is_cumulative(table.series[j].header)]
    if len(daily) == 1 and table.what not in _FORECASTS:
        return daily[0]
    raise BadInput(f"{table.what} must be one column of values; it has {len(table.each.columns)}")


def _looks_like_a_level(known: Floats) -> bool:
    if len(known) < _FEWEST_FOR_A_LEVEL or known.min() <= 0:
        return False
    return bool(np.ptp(np.diff(known)) > 0) and positive_wanders(known)


def _gains(values: Floats, series: Series, what: str, options: Settings) -> Floats:
    """Return each day's P&L, of which a gain is positive. The first day of a cumulative one has none."""
    kind = options.get("kind")
    if kind == "prices" or "change" in options:
        if kind not in (None, "prices") or "change" not in options:
            raise BadInput(f"a cumulative P&L takes {DIFFERENCES}; for prices, backtest what ROLLING_VAR gives")
        return np.diff(values)
    hint = header_hint(series.header)
    if kind is None:
        known = values[~np.isnan(values)]
        if is_cumulative(series.header) or (hint != "losses" and _looks_like_a_level(known)):
            raise Unclear(
                f"{what} looks like a level or a cumulative P&L, and not each day's", [DIFFERENCES, "kind=pnl"]
            )
        if hint == "either" or (hint == "losses" and len(known) and known.max() <= 0):
            raise Unclear(f"the header of {what} does not show whether a loss is positive", ["kind=pnl", "kind=losses"])
    return -values if (kind or hint) == "losses" else values


def _stated_unit(series: Series) -> float:
    return UNITS[header_unit(series.header) or "decimal"]


def _in_one_unit(columns: list[Floats], series: list[Series], options: Settings) -> list[Floats]:
    """Return the columns in the unit of the first, which is the P&L.

    A header in percent may stand over decimals, so it is heeded only where the sizes bear it out.
    """
    pnl, *others = columns
    pnl_unit = _stated_unit(series[0])
    spread = 0.0
    if np.count_nonzero(~np.isnan(pnl)) >= _FEWEST_FOR_A_SPREAD:
        spread = float(np.nanstd(pnl))
    scaled = [pnl]
    for values, other in zip(others, series[1:], strict=True):
        size = 0.0 if np.isnan(values).all() else float(np.nanmean(np.abs(values)))
        ratio = size / spread / _USUAL_RATIO if spread and size else 1.0
        unit = _stated_unit(other)
        factors = [1.0, unit, 1 / pnl_unit, unit / pnl_unit]
        factor = min(factors, key=lambda factor: abs(np.log(ratio * factor)))
        if not 1 / _FARTHEST_FROM_USUAL < ratio * factor < _FARTHEST_FROM_USUAL:
            times = ratio * factor * _USUAL_RATIO
            problem = f"{other.name} is {times:.2g} times the spread of the P&L; are they in one unit?"
            disclose([doubt("Units", problem)], options)
        scaled.append(values * factor)
    return scaled


def read_columns(ranges: dict[str, Any], options: Settings) -> list[Floats]:
    """One column from each range, on the same days. All are P&L, except those named `var` and `es`."""
    tables = [read_table(value, options, what) for what, value in ranges.items()]
    chosen = [_column(table, options) for table in tables]
    series = [table.series[column] for table, column in zip(tables, chosen, strict=True)]
    blocks = side_by_side(tables, [[column] for column in chosen], options)
    columns = [
        block[:, 0] if what in _FORECASTS else _gains(block[:, 0], one_series, what, options)
        for what, block, one_series in zip(ranges, blocks, series, strict=True)
    ]
    days = min(map(len, columns))
    return _in_one_unit([column[len(column) - days :] for column in columns], series, options)
