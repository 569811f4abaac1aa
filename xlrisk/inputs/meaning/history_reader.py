"""From a table to its history: the dates that are chosen, complete rows, whole periods, the window, and changes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...engine.core.arrays import Floats, Integers, Settings, has_nan
from ...engine.core.errors import BadInput, require_observations
from ..base.decisions import Decision, Unclear, disclose
from ..layout.table import Table
from . import calendar
from .absurdities import absurd_readings
from .advice import advised
from .chosen_dates import between_start_and_end
from .dashes import DASHES_ARE_ZEROS
from .gaps import Gaps, complete_rows
from .history import History
from .levels import Levels, place_in, read_levels
from .spoilt_data import signs_of_spoilt_data
from .tickers import Holding


def price_changes(prices: Floats, change: str, unit: float) -> Floats:
    """Return the simple returns, log returns or differences of prices. Returns are in `unit`.

    With gaps, a change runs from the column's previous price.
    """
    before = prices[:-1]
    if has_nan(before):
        known_rows = np.where(np.isnan(before), 0, np.arange(len(before))[:, None])
        latest_known_rows = np.maximum.accumulate(known_rows)
        before = np.take_along_axis(before, latest_known_rows, axis=0)
    if change == "diff":
        return prices[1:] - before
    ratios = prices[1:] / before
    if change == "log":
        return np.log(ratios) / unit
    return (ratios - 1) / unit


@dataclass
class _ChosenRows:
    """The rows of some levels that are still in use. Each step narrows them, and adds its decisions."""

    levels: Levels
    values: Floats
    rows: Integers
    dates: Floats | None
    decisions: list[Decision]
    are_prices: bool
    skipped: int = 0

    @property
    def opening_rows(self) -> int:
        """The rows that are needed before the first change: one price, and no return."""
        return 1 if self.are_prices else 0

    def place(self, index: int, j: int) -> str:
        return place_in(self.levels.table, self.levels.columns[j], self.rows, self.dates, index)

    def _keep(self, kept: slice | Integers) -> None:
        self.values = self.values[kept]
        self.rows = self.rows[kept]
        if self.dates is not None:
            self.dates = self.dates[kept]

    def keep_from_start_to_end(self, options: Settings) -> None:
        is_complete = np.asarray(~np.isnan(self.values).any(axis=1))
        chosen = between_start_and_end(self.dates, is_complete, self.are_prices, options)
        self.decisions += chosen.decisions
        self._keep(chosen.rows)

    def skip_gaps(self, options: Settings) -> None:
        """Leave out the rows that lack a value. Those before the window do not count as skipped."""
        window = options.get("window")
        rows_needed = None
        if window and not options.get("period"):
            rows_needed = window + self.opening_rows
        counted = self.rows >= self.levels.table.padding
        gaps = Gaps(np.isnan(self.values), counted, self.dates, self.are_prices, self.levels.names, self.place)
        try:
            kept, self.skipped, decisions = complete_rows(gaps, options.get("missing"), rows_needed)
        except Unclear as refusal:
            # So many dashes among changes are likelier to be zeros than blanks.
            of_dashes = [decision.remedy for decision in self.decisions if decision.remedy == DASHES_ARE_ZEROS]
            raise Unclear(refusal.problem, [*of_dashes[:1], *refusal.remedies]) from None
        self.decisions += decisions
        self._keep(kept)

    def join_into(self, period: str) -> None:
        """Leave a row for each week, month or other period: its last price, or all its changes together."""
        days = calendar.require_dates(self.dates, f"period={period}")
        ends = calendar.period_ends(days, period)
        self.decisions += calendar.short_periods(ends, self.are_prices, period, days)
        if self.are_prices:
            self._keep(ends)
            return
        self.levels.require_unit()
        joined = calendar.aggregate(self.values, ends, self.levels.form, self.levels.unit, "period")
        self._keep(ends)
        self.values = joined

    def keep_window(self, window: int | None) -> None:
        """Keep the latest `window` changes. With no window keep them all, and there must be one."""
        change_count = len(self.values) - self.opening_rows
        if not window:
            require_observations(change_count, 1, "a history of changes")
            return
        require_observations(change_count, window, f"window={window}")
        self._keep(slice(-window - self.opening_rows, None))


def _history_of_changes(chosen: _ChosenRows) -> History:
    gains = -chosen.values if chosen.levels.kind == "losses" else chosen.values
    return History(chosen.levels, gains, chosen.rows, chosen.dates, None, None, chosen.skipped, tuple(chosen.decisions))


def _history_of_prices(chosen: _ChosenRows) -> History:
    levels = chosen.levels
    prices = chosen.values
    if levels.form != "diff" and (prices <= 0).any():
        row, j = np.argwhere(prices <= 0)[0]
        raise Unclear(
            f"{chosen.place(row, j)} is a price of {prices[row, j]:g}, and a {levels.form} return needs positive "
            "prices",
            ["change=diff"],
        )
    changes = price_changes(prices, levels.form, levels.unit)
    opening_date = None
    dates = None
    if chosen.dates is not None:
        opening_date = chosen.dates[0]
        dates = chosen.dates[1:]
    rows = chosen.rows[1:]
    return History(levels, changes, rows, dates, prices, opening_date, chosen.skipped, tuple(chosen.decisions))


def history_of(levels: Levels, options: Settings, keep_gaps: bool) -> History:
    """Return the changes that the options choose. The history's own levels stay whole, and so end today."""
    are_prices = levels.kind == "prices"
    chosen = _ChosenRows(levels, levels.values, levels.rows, levels.dates, list(levels.decisions), are_prices)
    has_gaps = levels.has_gaps
    if "start" in options or "end" in options:
        chosen.keep_from_start_to_end(options)
        has_gaps = has_nan(chosen.values)
    if has_gaps and not keep_gaps:
        chosen.skip_gaps(options)
    if options.get("period"):
        chosen.join_into(options["period"])
    chosen.keep_window(options.get("window"))
    if are_prices:
        return _history_of_prices(chosen)
    return _history_of_changes(chosen)


def read_history(
    table: Table,
    options: Settings,
    columns: Sequence[int],
    among: Sequence[int] | None = None,
    keep_gaps: bool = False,
    idle: Collection[int] = (),
    holding: Holding = None,
) -> History:
    """Return the history of some columns of a table, and warn of each doubt about it.

    Rows that lack a value in any of the columns are skipped, unless `keep_gaps` leaves them as NaN.

    `among` has all the columns that the call measures, where nobody named them. A refusal then offers `column=`.
    The `idle` columns are not held, and cost the others no row.
    """
    try:
        levels = read_levels(table, options, columns, holding).with_idle(idle)
        history = history_of(levels, options, keep_gaps)
    except BadInput as error:
        raise advised(error, table, options, among or columns, may_choose=among is not None) from None
    signs = [*absurd_readings(levels, options, idle), *signs_of_spoilt_data(history, idle, options)]
    if signs:
        history = replace(history, decisions=(*history.decisions, *signs))
    disclose(history.decisions, options)
    return history
