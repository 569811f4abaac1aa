"""A table's numbers with what they mean: their kind and their unit."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...engine.core.arrays import Floats, Integers, Settings, has_nan, highest, lowest
from ...engine.core.errors import BadInput, require_observations
from ..base.decisions import Decision, Unclear, UnclearKind, doubt, listed
from ..base.units import UNITS
from ..layout.header_hints import header_unit
from ..layout.table import Series, Table
from . import calendar
from .chosen_dates import through_today
from .missing import Place, with_stand_ins_missing
from .return_units import Unit, unit_by_header
from .running_totals import as_total_gains
from .series_kinds import common_kind, infer_kind
from .tickers import Holding, stocks_spelt_as_rates


@dataclass(frozen=True)
class Levels:
    """Some series in time order, with NaN for missing.

    `form` is what their changes are: simple, log, diff or pnl; or noise, for changes that could be returns or P&L.
    `unit` is 0.01 for returns in percent. `unsettled_unit` is the refusal to raise if money depends on that.
    """

    table: Table
    columns: Sequence[int]
    values: Floats
    rows: Integers
    dates: Floats | None
    names: tuple[str, ...]
    has_gaps: bool
    kind: str
    form: str
    unit: float = 1.0
    unsettled_unit: Unclear | None = None
    decisions: tuple[Decision, ...] = ()

    @cached_property
    def last(self) -> Floats:
        """Each series' latest value."""
        if not self.has_gaps:
            return np.asarray(self.values[-1])
        latest = len(self.values) - 1 - np.argmin(np.isnan(self.values[::-1]), axis=0)
        return self.values[latest, np.arange(len(self.columns))]

    @property
    def compounds(self) -> bool:
        """Noise does if it could be simple returns: none is below -100%, and they are small, or else all under 100%."""
        if self.form != "noise":
            return self.form == "simple"
        values = self.values[~np.isnan(self.values)] if self.has_gaps else self.values.ravel("K")
        whole = 1 / self.unit
        return bool(lowest(values) > -whole and (highest(values) < whole or np.abs(values).mean() < 0.1 * whole))

    def with_idle(self, idle: Collection[int]) -> "Levels":
        """With the gaps of those columns filled: a price stands still, and a change is zero."""
        if not idle or not self.has_gaps:
            return self
        values = self.values.copy()
        for j in (j for j, column in enumerate(self.columns) if column in idle):
            known = np.flatnonzero(~np.isnan(values[:, j]))
            latest = known[np.maximum(np.searchsorted(known, np.arange(len(values)), "right") - 1, 0)]
            values[:, j] = values[latest, j] if self.kind == "prices" else np.nan_to_num(values[:, j])
        return replace(self, values=values, has_gaps=has_nan(values))

    def during(self, rows: slice | Integers) -> "Levels":
        values = self.values[rows]
        dates = None if self.dates is None else self.dates[rows]
        return replace(self, values=values, rows=self.rows[rows], dates=dates, has_gaps=has_nan(values))

    def place(self, index: int, j: int) -> str:
        return self.table.place_of(
            self.columns[j], int(self.rows[index]), None if self.dates is None else self.dates[index]
        )

    def require_unit(self) -> None:
        if self.unsettled_unit is not None:
            raise self.unsettled_unit


def _column_kind(
    table: Table, series: Series, values: Floats, j: int, has_gaps: bool, place: Place, is_asset: bool
) -> str:
    known = np.flatnonzero(~np.isnan(values[:, j])) if has_gaps else None
    name = series.name if len(table.series) > 1 or series.header else "the data"
    own = values[:, j] if known is None else values[known, j]
    return infer_kind(own, name, series, lambda i: place(i if known is None else known[i], j), is_asset)


def _kind(
    table: Table,
    columns: Sequence[int],
    values: Floats,
    has_gaps: bool,
    place: Place,
    options: Settings,
    stocks: list[int],
) -> str:
    if "kind" in options:
        return str(options["kind"])
    require_observations(len(values), 2, "telling prices from returns")
    try:
        kinds = [
            _column_kind(table, table.series[own], values, j, has_gaps, place, j in stocks)
            for j, own in enumerate(columns)
        ]
        if len(kinds) == 1 and kinds[0] != "flat":
            return kinds[0]
        return common_kind(kinds, [table.names[column] for column in columns])
    except BadInput:
        if "change" not in options:
            raise
        return "prices"  # Only prices have a change to choose, so choosing one settles an unclear case.


def _form(kind: str, options: Settings) -> str:
    if kind == "prices":
        return str(options.get("change", "simple"))
    if "change" in options:
        problem = f"change applies to prices, and the data were read as {kind.replace('noise', 'returns')}"
        raise BadInput(f"{problem}; leave change out, or add kind=prices if they are")
    return {"returns": "simple", "log_returns": "log", "noise": "noise"}.get(kind, "pnl")


def _in_given_unit(levels: Levels, signs: list[bool], options: Settings) -> Levels:
    name = options["units"]
    if UNITS[name] == 1:
        return levels
    if levels.kind == "prices" and "kind" not in options:
        raise UnclearKind(
            f"units={name} describes returns, but the data look like a level", ["kind=prices", "kind=returns"]
        )
    if options.get("kind") == "pnl":
        raise BadInput(f"units={name} describes returns, not pnl; use kind=returns")
    # "1.2%" was read as 0.012.
    return replace(levels, values=levels.values * np.where(signs, 1 / UNITS[name], 1), unit=UNITS[name])


def _in_headers_unit(levels: Levels, signs: list[bool]) -> Levels:
    """Columns whose headers give different units all become decimals."""
    headers = [levels.table.series[column].header for column in levels.columns]
    if not any(map(header_unit, filter(None, headers))):
        return levels
    units = [
        Unit() if signs[j] or not header else unit_by_header(levels.values[:, j], levels.names[j], header, levels.dates)
        for j, header in enumerate(headers)
    ]
    if not any(unit.decision for unit in units):
        return levels
    sizes = {unit.size for unit in units if unit.unsettled is None and unit.decision}
    if len(sizes) == 1 and all(unit.decision for unit in units):  # One that is settled settles the rest.
        units = [unit if unit.unsettled is None else Unit(next(iter(sizes))) for unit in units]
    shared = units[0].size if len({unit.size for unit in units}) == 1 else 1.0
    return replace(
        levels,
        values=levels.values * np.array([unit.size / shared for unit in units]),
        unit=shared,
        unsettled_unit=next((unit.unsettled for unit in units if unit.unsettled), None),
        decisions=(*levels.decisions, *(unit.decision for unit in units if unit.decision)),
    )


def _on_weekdays(levels: Levels) -> Levels:
    dates = calendar.require_dates(levels.dates, "calendar=weekdays")
    values, kept = calendar.on_weekdays(levels.values, dates, levels.kind == "prices", levels.form, levels.unit)
    said = Decision("Calendar", f"{len(dates) - len(kept)} rows of weekends are left out, as asked")
    return replace(
        levels,
        values=values,
        rows=levels.rows[kept],
        dates=dates[kept],
        has_gaps=has_nan(values),
        decisions=(*levels.decisions, said),
    )


def read_levels(table: Table, options: Settings, columns: Sequence[int], holding: Holding = None) -> Levels:
    read = through_today(table.values(columns), options)
    if not len(read.values):
        raise BadInput(f"{table.what} holds no numbers")

    def place(index: int, j: int) -> str:
        return table.place_of(columns[j], int(read.rows[index]), None if read.dates is None else read.dates[index])

    names = tuple([table.series[column].name for column in columns])
    values, said = with_stand_ins_missing(read.values, names, options, place)
    has_gaps = has_nan(values)
    if has_gaps and len(empty := np.flatnonzero(np.isnan(values).all(axis=0))):
        raise BadInput(f"{names[empty[0]]} holds no numbers")
    is_told = "kind" in options or "change" in options
    stocks = [] if is_told else stocks_spelt_as_rates(table, columns, values, holding)
    kind = _kind(table, columns, values, has_gaps, place, options, stocks)
    form, decisions = _form(kind, options), (*read.decisions, *said)
    if stocks:
        text = f"{listed([names[j] for j in stocks])}: taken for the price of an asset, though a rate has that name"
        decisions += (doubt("Kind", text, "kind=prices"),)
    levels = Levels(table, columns, values, read.rows, read.dates, names, has_gaps, kind, form, decisions=decisions)
    if levels.form == "diff":
        values, turned = as_total_gains(levels.values, [table.series[column] for column in columns], levels.dates)
        levels = replace(levels, values=values, decisions=(*levels.decisions, *turned))
    if "units" in options:
        levels = _in_given_unit(levels, read.percent_signs, options)
    elif kind != "prices" and options.get("kind") != "pnl":
        levels = _in_headers_unit(levels, read.percent_signs)
    return _on_weekdays(levels) if options.get("calendar") == "weekdays" else levels
