"""What each asset did between two dates, by its own prices or changes on its own days."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..engine.analytics.scenario_pricing import period_moves
from ..engine.core.arrays import Floats
from ..engine.core.errors import BadInput, NoAnswer
from ..engine.portfolio.portfolio import Portfolio
from ..inputs.base.decisions import Decision, doubt
from ..inputs.cells.dates import FRIDAY, spelled, weekdays
from ..inputs.meaning.levels import Levels

_LONGEST_HOLIDAY = 2  # In trading days.
_LONG_WEEKEND = 4  # In calendar days from one close to the next.
_MOST_STRAY_WEEKEND_DAYS = 0.1  # As a share of the days. An asset that trades every day has two in seven.


@dataclass(frozen=True)
class _Asset:
    """The days on which one asset has a value, with those values, and the rows' days on which it has none."""

    name: str
    days: Floats
    values: Floats
    blank_days: Floats

    @cached_property
    def _is_daily(self) -> bool:
        steps = np.diff(np.unique(self.days))
        return not len(steps) or bool(np.median(steps) <= _LONG_WEEKEND)

    @cached_property
    def _trades_at_weekends(self) -> bool:
        return bool(self._is_daily and np.mean(weekdays(self.days) > FRIDAY) > _MOST_STRAY_WEEKEND_DAYS)

    def _count_trading_days(self, days: Floats) -> int:
        if self._trades_at_weekends:
            return len(days)
        return int(np.sum(weekdays(days) <= FRIDAY))

    def rows_through(self, day: float) -> int:
        """Return how many of the values are on or before that day."""
        return int(np.searchsorted(self.days, day, "right"))

    def staleness(self, day: float) -> list[Decision]:
        """Return a doubt if the last value up to `day` is more than a weekend or a holiday before it."""
        rows = self.rows_through(day)
        if not rows:
            return []
        used = self.days[rows - 1]
        missed = self._count_trading_days(np.arange(used + 1, day + 1))
        if missed and rows == len(self.days):
            return [doubt("Scenario", f"the range runs past the data of {self.name}, and is cut at {spelled(used)}")]
        forgiven = _LONGEST_HOLIDAY if self._is_daily else 0
        if missed > forgiven:
            return [doubt("Scenario", f"{self.name} has no value on {spelled(day)}, so {spelled(used)} is used")]
        return []

    def blanks(self, after: float, through: float) -> list[Decision]:
        """Return a doubt if a change between those days is blank. It may be a holiday, or a move that is lost."""
        in_range = (self.blank_days > after) & (self.blank_days <= through)
        count = self._count_trading_days(self.blank_days[in_range])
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
        self._levels = levels
        self._are_prices = levels.kind == "prices"
        self._are_logs = as_logs or levels.form == "log"
        days = np.floor(levels.dates)
        sign = -1 if levels.kind == "losses" else 1
        self._assets = []
        for name, values in zip(levels.names, levels.values.T, strict=True):
            is_blank = np.isnan(values)
            self._assets.append(_Asset(name, days[~is_blank], sign * values[~is_blank], days[is_blank]))

    @property
    def unit(self) -> float:
        """The unit of the gains, which is 0.01 for data in percent."""
        return self._levels.unit

    def _gain_between_prices(self, asset: _Asset, first: int, stop: int) -> float:
        opening = float(asset.values[first - 1])
        closing = float(asset.values[stop - 1])
        if self._levels.form == "diff":
            return closing - opening
        if min(opening, closing) <= 0:
            raise NoAnswer(f"{asset.name} has a price of {min(opening, closing):g} then; add change=diff")
        return (closing / opening - 1) / self.unit

    def _gain_over_changes(self, asset: _Asset, first: int, stop: int) -> float:
        simple_unit = None
        log_unit = None
        if self._are_logs:
            log_unit = self.unit
        elif self._levels.compounds:
            simple_unit = self.unit
        book = Portfolio(asset.values[:, None], np.ones(1), (asset.name,), simple_unit, log_unit)
        return float(period_moves(book, first, stop)[0])

    def replay(self, start: float, end: float) -> Replay:
        """Return the gains from the close of `start` to the close of `end`. One date twice is that day's own change."""
        span = f"{spelled(start)} to {spelled(end)}"
        is_one_day = start == end
        after = start // 1
        through = end // 1
        if is_one_day:
            after -= 1
        gains = []
        periods = 0
        decisions = []
        for asset in self._assets:
            first = asset.rows_through(after)
            stop = asset.rows_through(through)
            # A range needs a close to start from. Only one day's own return needs none.
            has_opening = first > 0 or (is_one_day and stop > 0 and not self._are_prices)
            if not has_opening or through > asset.days[-1] + _LONG_WEEKEND:
                raise NoAnswer(
                    f"{span} is outside the data of {asset.name}, which run from {spelled(asset.days[0])} to "
                    f"{spelled(asset.days[-1])}"
                )
            decisions += asset.staleness(after) + asset.staleness(through)
            periods = max(periods, stop - first)
            if self._are_prices:
                gains.append(self._gain_between_prices(asset, first, stop))
            else:
                gains.append(self._gain_over_changes(asset, first, stop))
                decisions += asset.blanks(after, through)
        if not periods:
            raise NoAnswer(f"the data have no change from {span}")
        return Replay(np.array(gains), periods, tuple(decisions))
