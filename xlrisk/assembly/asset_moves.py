"""What a stress scenario does to assets that are each held in their own column of the data."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..engine.analytics.scenario_pricing import conditional_moves
from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput
from ..engine.portfolio.portfolio import Portfolio
from ..inputs.arguments.asset_shocks import read_shocks
from ..inputs.arguments.factor_shocks import left_still
from ..inputs.arguments.scenarios import Scenario
from ..inputs.base.decisions import Decision
from ..inputs.holdings.result import Holdings
from ..inputs.layout.table import Table
from ..inputs.meaning.levels import read_levels
from ..inputs.options.parsing import SAMPLE, without
from .date_ranges import DateRanges
from .exposure import Exposure, build_exposure, portfolio, warn_of_assumed_compounding


def _on_own_days(table: Table, position: Holdings | None, options: Settings) -> Exposure:
    """Return the position with every row of each asset: no asset costs another a day."""
    keep_gaps = options.get("missing") != "error"
    try:
        return portfolio(table, position, without(options, "period", *SAMPLE), keep_gaps=keep_gaps)
    except BadInput:
        if options.keys().isdisjoint(SAMPLE):
            raise
        # The fault, such as a negative price, may lie outside the sample.
        return portfolio(table, position, without(options, "period"), keep_gaps=keep_gaps)


class AssetMoves:
    """A `Mover` whose moves are the assets' gains, in the data's own unit."""

    def __init__(self, table: Table, position: Holdings | None, options: Settings) -> None:
        exposure = _on_own_days(table, position, options)
        history = exposure.history
        self._exposure = exposure
        self._position = position
        self._options = options
        self._held = exposure.book.held
        self._columns = [history.columns[asset] for asset in self._held]
        self._levels = history.levels
        if len(self._columns) < len(history.columns):  # A line of zero has no say in what the data are.
            self._levels = read_levels(table, options, self._columns)
        self._samples: dict[frozenset[int], Exposure] = {}
        self.table = table
        self.source = exposure.source
        self.book: Portfolio = replace(exposure.book.during(slice(0)), log_unit=None)

    def _of_every_asset(self, gains: Floats, unit: float) -> Floats:
        """From the held assets' gains in that unit. The amounts are for changes in the unit of the whole history."""
        moves = np.zeros(len(self.book.names))
        moves[self._held] = gains * unit / self._exposure.history.unit
        return moves

    @cached_property
    def _ranges(self) -> DateRanges:
        levels = self._levels
        if "date" in self._options:  # Dates that are named may lie after today.
            as_read = {} if levels.kind == "noise" else {"kind": levels.kind}
            levels = read_levels(self.table, as_read | without(self._options, "date"), self._columns)
        return DateRanges(levels, as_logs=self._exposure.book.log_unit is not None)

    def replayed(self, start: float, end: float) -> tuple[Floats, list[Decision]]:
        replay = self._ranges.replay(start, end)
        if replay.periods > 1 and self._exposure.book.log_unit is None:
            warn_of_assumed_compounding(replace(self._exposure.history, levels=self._levels), self._options)
        return self._of_every_asset(replay.gains, self._ranges.unit), list(replay.decisions)

    def _sample(self, scenario: Scenario) -> Exposure:
        """Return the days that the held assets share with those which this scenario shocks."""
        others = frozenset(scenario.shocks).difference(self._columns)
        if others not in self._samples:
            ones = np.ones(len(self._columns))
            self._samples[others] = build_exposure(
                self.table, self._options, self._position, self._columns, ones, also=sorted(others)
            )
        return self._samples[others]

    def _unshocked(self, scenario: Scenario) -> list[str]:
        if scenario.others is not None:
            return []
        return [self.table.names[column] for column in self._columns if column not in scenario.shocks]

    def shocked(self, scenario: Scenario, follows: bool) -> tuple[Floats, list[Decision]]:
        unshocked = self._unshocked(scenario)
        if unshocked and follows:
            sample = self._sample(scenario)
            shocks, decisions = read_shocks(scenario, sample.history.levels, self._options)
            gains = conditional_moves(sample.book, shocks)[list(sample.lines.assets)]
            return self._of_every_asset(gains, sample.history.unit), decisions
        shocks, decisions = read_shocks(scenario, self._levels, self._options)
        return self._of_every_asset(np.nan_to_num(shocks), self._levels.unit), [*decisions, *left_still(unshocked)]

    def left_behind(self, scenario: Scenario) -> list[str]:
        return self._unshocked(scenario) if any(shock.size for shock in scenario.shocks.values()) else []
