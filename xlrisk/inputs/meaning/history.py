"""From a table to the changes that a model is fitted on."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...engine.core.arrays import Floats, Integers, Settings, has_nan
from ...engine.core.errors import BadInput, require_observations
from ..base.decisions import Decision, Unclear, disclose, doubt
from ..cells.dates import spelled
from ..layout.table import Table
from . import calendar, quality
from .advice import advised
from .chosen_dates import between_start_and_end
from .levels import Levels, read_levels
from .missing import complete_rows
from .tickers import Holding


@dataclass(frozen=True)
class History:
    """A row of `changes` for each period, oldest first, in which a gain is positive.

    `levels` has the numbers before any row was skipped, with what they mean. `decisions` are this step's.
    """

    levels: Levels
    changes: Floats
    rows: Integers
    dates: Floats | None
    prices: Floats | None  # One row more than `changes`.
    opening_date: float | None
    skipped: int
    decisions: tuple[Decision, ...] = ()

    @property
    def table(self) -> Table:
        return self.levels.table

    @property
    def columns(self) -> Sequence[int]:
        return self.levels.columns

    @property
    def kind(self) -> str:
        return self.levels.kind

    @property
    def form(self) -> str:
        return self.levels.form

    @property
    def unit(self) -> float:
        return self.levels.unit

    @property
    def names(self) -> tuple[str, ...]:
        return self.levels.names

    @property
    def last_prices(self) -> Floats:
        return self.levels.last

    @property
    def compounds(self) -> bool:
        return self.levels.compounds

    @property
    def typical_size(self) -> float:
        """The mean absolute change."""
        sizes = np.abs(self.changes)
        mean = float(sizes.sum()) / sizes.size
        return float(np.nanmean(sizes)) if math.isnan(mean) else mean

    @property
    def are_returns(self) -> bool:
        """Whether the changes are surely returns, in a known unit. Large ones may be in percent, and not say so."""
        if self.form not in ("simple", "log"):
            return False
        return self.prices is not None or self.typical_size * self.unit < 0.1

    @property
    def sheet_rows(self) -> Integers:
        """Each change's row in the range, counting from 1."""
        return self.table.start + self.rows + 1

    def place(self, index: int, j: int) -> str:
        return self.table.place_of(
            self.columns[j], int(self.rows[index]), None if self.dates is None else self.dates[index]
        )

    def when(self, index: int, j: int = 0) -> str:
        date = None if self.dates is None else self.dates[index]
        row = f"row {self.table.start + self.table.offset_of(self.columns[j], int(self.rows[index]), date) + 1}"
        return row if date is None else f"{row} ({spelled(date)})"

    def stamps(self) -> list[Any]:
        """Each change's date, or its row number."""
        if self.dates is None:
            return list(self.sheet_rows.astype(float).tolist())
        return [self.table.date_cell(date) for date in self.dates.tolist()]


def price_changes(prices: Floats, change: str, unit: float) -> Floats:
    """With gaps, a change runs from the column's previous price."""
    before = prices[:-1]
    if has_nan(before):
        latest = np.maximum.accumulate(np.where(np.isnan(before), 0, np.arange(len(before))[:, None]))
        before = np.take_along_axis(before, latest, axis=0)
    if change == "diff":
        return prices[1:] - before
    ratios = prices[1:] / before
    return (np.log(ratios) if change == "log" else ratios - 1) / unit


def _implausible(history: History, j: int) -> list[int]:
    moves = history.changes[:, j]
    known = np.flatnonzero(~np.isnan(moves)) if history.levels.has_gaps else None
    moves = moves if known is None else moves[known]
    logs = history.are_returns
    if logs:
        moves = moves * history.unit
        moves = np.log1p(np.maximum(moves, -1 + 1e-9)) if history.form == "simple" else moves
    found = quality.implausible_moves(moves, logs)
    return found if known is None else known[found].tolist()


def spoilt(history: History, idle: Collection[int]) -> list[Decision]:
    found = []
    for j in quality.suspects(history.changes, history.unit if history.form in ("simple", "log") else None):
        if history.columns[j] in idle:
            continue
        name = history.names[j]
        runs = quality.stale_runs(history.changes[:, j])
        if runs and not (history.form == "diff" and quality.is_chance(history.changes[:, j], runs[0][1])):
            since = history.when(runs[0][0], j)
            found.append(doubt("Quality", f"{name} is stale: it does not move for {runs[0][1]} periods from {since}"))
        splits = [] if history.prices is None or history.form == "diff" else quality.likely_splits(history.prices[:, j])
        if splits:
            jump = f"{name} jumps as if by a split at {history.when(splits[0], j)}"
            small = history.last_prices[j] < 20 and len(splits) > 1
            advice = "check that its prices are adjusted" + ", or add change=diff if it is a yield" * bool(small)
            found.append(doubt("Quality", f"{jump}; {advice}"))
        if moves := [index for index in _implausible(history, j) if index not in splits]:
            size = history.changes[moves[0], j]
            shown = f"{size * history.unit:+.0%}" if history.form == "simple" else f"{size:+.4g}"
            more = f", one of {len(moves)} such" * (len(moves) > 1)
            move = f"{name} moves by {shown} at {history.when(moves[0], j)}{more}"
            found.append(doubt("Quality", f"{move}, far beyond the rest of its history; check that value"))
    if history.dates is not None and history.kind != "losses":
        dates = history.dates if history.opening_date is None else np.append(history.opening_date, history.dates)
        found += calendar.spoilt_calendar(dates, history.changes)
    return found


def history_of(levels: Levels, options: Settings, keep_gaps: bool) -> History:
    """Return the changes that the options choose. The history's own levels stay whole, and so end today."""
    priced = levels.kind == "prices"
    window = options.get("window")
    period = options.get("period")
    decisions = list(levels.decisions)
    sample = levels
    if "start" in options or "end" in options:
        complete = np.asarray(~np.isnan(levels.values).any(axis=1))
        chosen = between_start_and_end(levels.dates, complete, priced, options)
        sample = levels.during(chosen.rows)
        decisions += chosen.decisions
    values = sample.values
    rows = sample.rows
    dates = sample.dates

    def keep(kept: Any) -> None:
        nonlocal values, rows, dates
        values = values[kept]
        rows = rows[kept]
        dates = None if dates is None else dates[kept]

    skipped = 0
    if sample.has_gaps and not keep_gaps:
        most = window + priced if window and not period else None
        counted = rows >= levels.table.padding
        kept, skipped, of_gaps = complete_rows(
            np.isnan(values), counted, levels.names, sample.place, options.get("missing"), most
        )
        decisions += of_gaps
        keep(kept)
    if period:
        days = calendar.require_dates(dates, f"period={period}")
        ends = calendar.period_ends(days, period)
        decisions += calendar.short_periods(ends, priced, period, days)
        if not priced:
            levels.require_unit()
        whole = values[ends] if priced else calendar.aggregate(values, ends, levels.form, levels.unit, "period")
        keep(ends)
        values = whole
    require_observations(len(values) - priced, window or 1, f"window={window}" if window else "a history of changes")
    if window:
        keep(slice(-window - priced, None))
    if not priced:
        return History(
            levels, -values if levels.kind == "losses" else values, rows, dates, None, None, skipped, tuple(decisions)
        )
    if levels.form != "diff" and (values <= 0).any():
        row, j = np.argwhere(values <= 0)[0]
        where = levels.table.place_of(levels.columns[j], int(rows[row]), None if dates is None else dates[row])
        raise Unclear(
            f"{where} is a price of {values[row, j]:g}, and a {levels.form} return needs positive prices",
            ["change=diff"],
        )
    changes = price_changes(values, levels.form, levels.unit)
    opening, later = (None, None) if dates is None else (dates[0], dates[1:])
    return History(levels, changes, rows[1:], later, values, opening, skipped, tuple(decisions))


def read_history(
    table: Table,
    options: Settings,
    columns: Sequence[int],
    among: Sequence[int] | None = None,
    keep_gaps: bool = False,
    idle: Collection[int] = (),
    holding: Holding = None,
) -> History:
    """Rows that lack a value in any of the columns are skipped, unless `keep_gaps` leaves them as NaN.

    `among` has all the columns that the call measures, where nobody named them. A refusal then offers `column=`.
    The `idle` columns are not held, and cost the others no row.
    """
    try:
        history = history_of(read_levels(table, options, columns, holding).with_idle(idle), options, keep_gaps)
    except BadInput as error:
        raise advised(error, table, options, among or columns, may_choose=among is not None) from None
    if signs := spoilt(history, idle):
        history = replace(history, decisions=(*history.decisions, *signs))
    disclose(history.decisions, options)
    return history
