"""What each asset did between two dates, by its own prices or changes on its own days."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..engine.analytics.scenario_pricing import period_moves
from ..engine.core.arrays import Floats
from ..engine.core.errors import BadInput, NoAnswer
from ..engine.portfolio.portfolio import Portfolio
from ..inputs.base.decisions import Decision, doubt
from ..inputs.cells.dates import spelled, weekdays
from ..inputs.meaning.levels import Levels

_LONGEST_HOLIDAY = 2  # In trading days.
_LONG_WEEKEND = 4  # In calendar days from one close to the next.


@dataclass(frozen=True)
class _Asset:
    """The days on which one asset has a value, with those values, and the rows' days on which it has none."""

    name: str
    days: Floats
    values: Floats
    blank_days: Floats

    @cached_property
    def _trades_at_weekends(self) -> bool:
        return bool(self._daily and np.mean(weekdays(self.days) > 4) > 0.1)

    @cached_property
    def _daily(self) -> bool:
        steps = np.diff(np.unique(self.days))
        return not len(steps) or bool(np.median(steps) <= _LONG_WEEKEND)

    def _trading_days(self, days: Floats) -> int:
        return len(days) if self._trades_at_weekends else int(np.sum(weekdays(days) <= 4))

    def rows_through(self, day: float) -> int:
        return int(np.searchsorted(self.days, day, "right"))

    def staleness(self, day: float) -> list[Decision]:
        """Says so if the last value up to `day` is more than a weekend or a holiday before it."""
        rows = self.rows_through(day)
        if not rows:
            return []
        used = self.days[rows - 1]
        missed = self._trading_days(np.arange(used + 1, day + 1))
        if missed and rows == len(self.days):
            return [doubt("Scenario", f"the range runs past the data of {self.name}, and is cut at {spelled(used)}")]
        if missed > (_LONGEST_HOLIDAY if self._daily else 0):
            return [doubt("Scenario", f"{self.name} has no value on {spelled(day)}, so {spelled(used)} is used")]
        return []

    def blanks(self, after: float, through: float) -> list[Decision]:
        """A blank among changes may be a holiday, or a move that is lost."""
        count = self._trading_days(self.blank_days[(self.blank_days > after) & (self.blank_days <= through)])
        if not count:
            return []
        return [doubt("Scenario", f"{self.name} is blank on {count} of these dates, and is taken not to move then")]


@dataclass(frozen=True)
class Replay:
    """Each asset's gain per unit, in the data's unit. `periods` is the most that any of them joins."""

    gains: Floats
    periods: int
    decisions: tuple[Decision, ...]


class DateRanges:
    """Replays ranges of dates on some series. `as_logs` takes changes of no stated kind for log returns."""

    def __init__(self, levels: Levels, as_logs: bool) -> None:
        if levels.dates is None:
            raise BadInput("a scenario of dates needs data with a column of dates")
        self._levels, self._priced = levels, levels.kind == "prices"
        self._logs = as_logs or levels.form == "log"
        days, sign = np.floor(levels.dates), -1 if levels.kind == "losses" else 1
        self._assets = [
            _Asset(name, days[~blank], sign * values[~blank], days[blank])
            for name, values, blank in zip(levels.names, levels.values.T, np.isnan(levels.values.T), strict=True)
        ]

    @property
    def unit(self) -> float:
        """That of the gains: 0.01 for data in percent."""
        return self._levels.unit

    def _between_prices(self, asset: _Asset, first: int, stop: int) -> float:
        opening, closing = asset.values[[first - 1, stop - 1]].tolist()
        if self._levels.form == "diff":
            return float(closing - opening)
        if min(opening, closing) <= 0:
            raise NoAnswer(f"{asset.name} has a price of {min(opening, closing):g} then; add change=diff")
        return float(closing / opening - 1) / self._levels.unit

    def _over_changes(self, asset: _Asset, first: int, stop: int) -> float:
        unit = self._levels.unit
        simple_unit = unit if self._levels.compounds and not self._logs else None
        book = Portfolio(asset.values[:, None], np.ones(1), (asset.name,), simple_unit, unit if self._logs else None)
        return float(period_moves(book, first, stop)[0])

    def replay(self, start: float, end: float) -> Replay:
        """From the close of `start` to the close of `end`. One date twice means that day's own change."""
        one_day, span = start == end, f"{spelled(start)} to {spelled(end)}"
        after, through = start // 1 - one_day, end // 1
        gains, periods, decisions = [], 0, []
        for asset in self._assets:
            first, stop = asset.rows_through(after), asset.rows_through(through)
            opened = first > 0 or (one_day and stop > 0 and not self._priced)
            if not opened or through > asset.days[-1] + _LONG_WEEKEND:
                raise NoAnswer(
                    f"{span} is outside the data of {asset.name}, which run from {spelled(asset.days[0])} to "
                    f"{spelled(asset.days[-1])}"
                )
            decisions += asset.staleness(after) + asset.staleness(through)
            periods = max(periods, stop - first)
            if self._priced:
                gains.append(self._between_prices(asset, first, stop))
            else:
                gains.append(self._over_changes(asset, first, stop))
                decisions += asset.blanks(after, through)
        if not periods:
            raise NoAnswer(f"the data have no change from {span}")
        return Replay(np.array(gains), periods, tuple(decisions))
