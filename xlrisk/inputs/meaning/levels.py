"""A table's numbers with what they mean: their kind and their unit."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...engine.core.arrays import Floats, Integers, Settings, has_nan, highest, lowest
from ...engine.core.errors import BadInput, NoAnswer, require_observations
from ..base.decisions import Decision, Unclear, UnclearKind
from ..base.units import UNITS
from ..layout.header_hints import header_unit
from ..layout.table import Series, Table
from . import calendar
from .chosen_dates import through_today
from .dashes import with_dashes_settled
from .missing import Place, with_stand_ins_missing
from .return_units import Unit, unit_by_header
from .running_totals import as_total_gains, doubts_of_totals
from .series_kinds import common_kind, infer_kind, is_surely_a_level
from .tickers import Holding, stocks_spelt_as_rates, taken_for_a_stock
from .yields import doubt_of_a_yield

LARGEST_TYPICAL_RETURN = 0.1  # As a decimal. Changes whose mean size is greater are in percent, or are no returns.
_FEWEST_TO_TELL_KIND = 2
_COLUMNS_JUDGED = 8  # To tell what a constant stands among.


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
        blanks_at_end = np.argmin(np.isnan(self.values[::-1]), axis=0)
        latest_rows = len(self.values) - 1 - blanks_at_end
        return self.values[latest_rows, np.arange(len(self.columns))]

    @property
    def compounds(self) -> bool:
        """Whether the changes are taken for simple returns.

        Noise is, if it could be: none of it is below -100%, and it is small, or else all under 100%.
        """
        if self.form != "noise":
            return self.form == "simple"
        values = self.values[~np.isnan(self.values)] if self.has_gaps else self.values.ravel("K")
        hundred_percent = 1 / self.unit
        if lowest(values) <= -hundred_percent:
            return False
        if highest(values) < hundred_percent:
            return True
        return bool(np.abs(values).mean() < LARGEST_TYPICAL_RETURN * hundred_percent)

    def with_idle(self, idle: Collection[int]) -> "Levels":
        """Return the levels with the gaps of those columns filled: a price stands still, and a change is zero."""
        if not idle or not self.has_gaps:
            return self
        values = self.values.copy()
        for j, column in enumerate(self.columns):
            if column not in idle:
                continue
            if self.kind == "prices":
                values[:, j] = _carried_over_gaps(values[:, j])
            else:
                values[:, j] = np.nan_to_num(values[:, j])
        return replace(self, values=values, has_gaps=has_nan(values))

    def place(self, index: int, j: int) -> str:
        """Return where `values[index, j]` is in the user's table, for a message."""
        return place_in(self.table, self.columns[j], self.rows, self.dates, index)

    def require_unit(self) -> None:
        if self.unsettled_unit is not None:
            raise self.unsettled_unit


def place_in(table: Table, column: int, rows: Integers, dates: Floats | None, index: int) -> str:
    """Return where one of some rows of a column is in the user's table, for a message."""
    date = None if dates is None else dates[index]
    return table.place_of(column, int(rows[index]), date)


def _carried_over_gaps(prices: Floats) -> Floats:
    """Return the prices with the latest known one in each gap. A gap at the start has the first."""
    known_rows = np.flatnonzero(~np.isnan(prices))
    known_so_far = np.searchsorted(known_rows, np.arange(len(prices)), "right")
    return prices[known_rows[np.maximum(known_so_far - 1, 0)]]


def _column_kind(
    table: Table, series: Series, values: Floats, j: int, has_gaps: bool, place: Place, is_asset: bool
) -> str:
    """Return what the column `j` of the values looks like, by those that it has."""
    name = series.name if len(table.series) > 1 or series.header else "the data"
    if not has_gaps:
        return infer_kind(values[:, j], name, series, lambda index: place(index, j), is_asset)
    known_rows = np.flatnonzero(~np.isnan(values[:, j]))
    return infer_kind(values[known_rows, j], name, series, lambda index: place(known_rows[index], j), is_asset)


def _kind(
    table: Table,
    columns: Sequence[int],
    values: Floats,
    has_gaps: bool,
    place: Place,
    options: Settings,
    stocks: list[int],
) -> str:
    """Return the kind that is given, or else the one that all the columns look like."""
    if "kind" in options:
        return str(options["kind"])
    require_observations(len(values), _FEWEST_TO_TELL_KIND, "telling prices from returns")
    try:
        kinds = [
            _column_kind(table, table.series[column], values, j, has_gaps, place, j in stocks)
            for j, column in enumerate(columns)
        ]
        if len(kinds) == 1 and kinds[0] != "flat":
            return kinds[0]
        return common_kind(kinds, [table.names[column] for column in columns])
    except BadInput:
        if "change" not in options:
            raise
        return "prices"  # Only prices have a change to choose, so choosing one settles an unclear case.


def _form(kind: str, options: Settings) -> str:
    """Return what the changes of data of this kind are."""
    if kind == "prices":
        return str(options.get("change", "simple"))
    if "change" in options:
        problem = f"change applies to prices, and the data were read as {kind.replace('noise', 'returns')}"
        raise BadInput(f"{problem}; leave change out, or if they are prices say so with kind=prices")
    if kind == "returns":
        return "simple"
    if kind == "log_returns":
        return "log"
    if kind == "noise":
        return "noise"
    return "pnl"


def _in_given_unit(levels: Levels, percent_signs: list[bool], options: Settings) -> Levels:
    """Return the levels in the unit that the option `units` names."""
    name = options["units"]
    unit = UNITS[name]
    if unit == 1:
        return levels
    if levels.kind == "prices" and "kind" not in options:
        raise UnclearKind(
            f"units={name} describes returns, but the data look like a level", ["kind=prices", "kind=returns"]
        )
    if options.get("kind") == "pnl":
        raise BadInput(f"units={name} describes returns, not pnl; use kind=returns")
    # A column of text such as "1.2%" was read as 0.012, and must be put back in the unit of the others.
    return replace(levels, values=levels.values * np.where(percent_signs, 1 / unit, 1), unit=unit)


def _settled_by_each_other(units: list[Unit]) -> list[Unit]:
    """Return the units, with those in doubt settled if every header gives one and all the settled ones agree."""
    settled_sizes = {unit.size for unit in units if unit.unsettled is None and unit.decision}
    if len(settled_sizes) != 1 or not all(unit.decision for unit in units):
        return units
    size = settled_sizes.pop()
    return [unit if unit.unsettled is None else Unit(size) for unit in units]


def _in_headers_unit(levels: Levels, percent_signs: list[bool]) -> Levels:
    """Return the levels in the unit that their headers give. Where those differ, all become decimals."""
    headers = [levels.table.series[column].header for column in levels.columns]
    if not any(map(header_unit, filter(None, headers))):
        return levels
    units = []
    for j, header in enumerate(headers):
        if percent_signs[j] or not header:
            units.append(Unit())
        else:
            units.append(unit_by_header(levels.values[:, j], levels.names[j], header, levels.dates))
    if not any(unit.decision for unit in units):
        return levels
    units = _settled_by_each_other(units)
    all_agree = len({unit.size for unit in units}) == 1
    shared_size = units[0].size if all_agree else 1.0
    return replace(
        levels,
        values=levels.values * np.array([unit.size / shared_size for unit in units]),
        unit=shared_size,
        unsettled_unit=next((unit.unsettled for unit in units if unit.unsettled), None),
        decisions=(*levels.decisions, *(unit.decision for unit in units if unit.decision)),
    )


def _with_running_totals_as_gains(levels: Levels) -> Levels:
    series = [levels.table.series[column] for column in levels.columns]
    values, decisions = as_total_gains(levels.values, series, levels.dates)
    return replace(levels, values=values, decisions=(*levels.decisions, *decisions))


def _on_weekdays(levels: Levels) -> Levels:
    dates = calendar.require_dates(levels.dates, "calendar=weekdays")
    values, kept = calendar.on_weekdays(levels.values, dates, levels.kind == "prices", levels.form, levels.unit)
    decision = Decision("Calendar", f"{len(dates) - len(kept)} rows of weekends are left out, as asked")
    return replace(
        levels,
        values=values,
        rows=levels.rows[kept],
        dates=dates[kept],
        has_gaps=has_nan(values),
        decisions=(*levels.decisions, decision),
    )


def _require_a_number_in_each(values: Floats, names: Sequence[str]) -> None:
    empty = np.flatnonzero(np.isnan(values).all(axis=0))
    if len(empty):
        raise BadInput(f"{names[empty[0]]} holds no numbers")


def _require_a_move(table: Table, column: int, values: Floats) -> None:
    """Among several columns, one that is constant has no figure. Beside returns or P&L, though, zeros have no risk."""
    if abs(values[0] - values[-1]) > 0:  # The usual case, at a glance.
        return
    constant = np.fmin.reduce(values)
    if constant != np.fmax.reduce(values):
        return
    beside = [
        table.body.leading(table.series[other].position, table.length) for other in table.each.columns[:_COLUMNS_JUDGED]
    ]
    moving = [own[~np.isnan(own)] for own in beside if np.fmin.reduce(own) < np.fmax.reduce(own)]
    if moving and (constant or all(map(is_surely_a_level, moving))):
        raise NoAnswer(f"every value of {table.names[column]} is {constant:g}, so it cannot be told what they are")


def read_levels(table: Table, options: Settings, columns: Sequence[int], holding: Holding = None) -> Levels:
    """Return some columns of a table, up to today, with their kind and their unit."""
    read = through_today(table.values(columns), options)
    if not len(read.values):
        raise BadInput(f"{table.what} holds no numbers")

    def place(index: int, j: int) -> str:
        return place_in(table, columns[j], read.rows, read.dates, index)

    names = tuple([table.series[column].name for column in columns])
    values, stand_in_decisions = with_stand_ins_missing(read.values, names, options, place)
    decisions = (*read.decisions, *stand_in_decisions)
    has_gaps = has_nan(values)
    if has_gaps:
        _require_a_number_in_each(values, names)

    is_kind_given = "kind" in options or "change" in options
    if len(columns) == 1 < len(table.each.columns) and holding is None and not is_kind_given:
        _require_a_move(table, columns[0], values[:, 0])
    stocks = [] if is_kind_given else stocks_spelt_as_rates(table, columns, values, holding)
    decisions += tuple(taken_for_a_stock(table, columns[j], values[:, j]) for j in stocks)
    kind = _kind(table, columns, values, has_gaps, place, options, stocks)
    if kind == "prices" and not is_kind_given:
        for j, column in enumerate(columns):
            if j not in stocks:
                decisions += tuple(doubt_of_a_yield(table, column, values[:, j]))
    elif not is_kind_given and read.dates is not None:
        decisions += tuple(doubts_of_totals(values, names, read.dates))
    form = _form(kind, options)

    if has_gaps and kind != "prices":
        values, dash_decisions = with_dashes_settled(table, list(columns), values, read.rows, read.dates, options)
        decisions += tuple(dash_decisions)
        has_gaps = has_nan(values)

    levels = Levels(table, columns, values, read.rows, read.dates, names, has_gaps, kind, form, decisions=decisions)
    if form == "diff":
        levels = _with_running_totals_as_gains(levels)
    if "units" in options:
        levels = _in_given_unit(levels, read.percent_signs, options)
    elif kind != "prices" and options.get("kind") != "pnl":
        levels = _in_headers_unit(levels, read.percent_signs)
    if options.get("calendar") == "weekdays":
        levels = _on_weekdays(levels)
    return levels
