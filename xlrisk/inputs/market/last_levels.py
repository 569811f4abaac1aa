"""The data's last prices and exchange rates, as evidence of what the numbers of a table of holdings are."""

from collections.abc import Sequence

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.currencies import major_unit, pair_of, units_in_major
from ..layout.table import Table
from ..lexicon.currency_words import COMMODITIES


def last_levels(data: Table, names: Sequence[str], day: float | None = None) -> Floats:
    """Return each column's last level through `day`. It is NaN for returns, and for a fault that is refused later."""
    if not names:
        return np.zeros(0)
    try:
        columns = [data.find(name) for name in names]
        levels = None if None in columns else data.values([column for column in columns if column is not None])
    except BadInput:
        levels = None
    if levels is None:
        return np.concatenate([last_levels(data, [name], day) for name in names]) if names[1:] else np.full(1, np.nan)
    values = levels.values
    if day is not None and levels.dates is not None:
        values = values[levels.dates // 1 <= day]
    if not len(values):
        return np.full(len(names), np.nan)
    last = values[-1].copy()
    for j in np.flatnonzero(np.isnan(last)):
        last[j] = values[len(values) - 1 - np.isnan(values[::-1, j]).argmin(), j]
    return np.where((values <= 0).any(axis=0), np.nan, last)


def last_cells(data: Table, names: Sequence[str]) -> Floats:
    """Return what each column's latest row holds, or NaN. It is far quicker than `last_levels`, but checks nothing."""
    cells = np.full(len(names), np.nan)
    for place, name in enumerate(names):
        try:
            column = data.find(name)
        except BadInput:
            continue
        if column is not None and len((series := data.series[column]).calendar.rows):
            cell = data.body.cell(data.start + int(series.calendar.rows[-1]), series.position)
            if isinstance(cell, float | int):
                cells[place] = cell
    return cells


class LastRates:
    """The exchange rates of a market through `day`, and their crosses. There may be no market."""

    def __init__(self, data: Table | None, day: float | None = None) -> None:
        self._rates: dict[str, dict[str, float]] = {}
        if data is None:
            return
        for series in data.series:
            pair = pair_of(series.name) or (series.aliases and next(filter(None, map(pair_of, series.aliases)), None))
            if pair and COMMODITIES.isdisjoint(pair) and (level := float(last_levels(data, [series.name], day)[0])) > 0:
                first, second = pair
                self._rates.setdefault(first, {})[second] = level
                self._rates.setdefault(second, {})[first] = 1 / level

    @property
    def currencies(self) -> list[str]:
        return sorted(self._rates)

    @property
    def in_every_pair(self) -> list[str]:
        return [code for code, others in self._rates.items() if len(others) == len(self._rates) - 1]

    def rate(self, held: str, paid: str) -> float:
        """Return what one unit of `held` is worth in `paid`, or NaN. Either may be a minor unit."""
        first, second = major_unit(held), major_unit(paid)
        units = units_in_major(paid) / units_in_major(held)
        if first == second:
            return units
        direct = self._rates.get(first, {})
        if second in direct:
            return units * direct[second]
        crosses = (rate * self._rates[third][second] for third, rate in direct.items() if second in self._rates[third])
        return units * next(crosses, np.nan)

    def rates(self, held: Sequence[str], paid: str) -> Floats:
        """Return `rate` for each of these currencies, with NaN for a blank."""
        by_code = {code: self.rate(code, paid) if code else np.nan for code in set(held)}
        return np.array([by_code[code] for code in held])
