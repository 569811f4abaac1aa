"""What a scenario's shocks mean for the data at hand.

A cell that shows -20% arrives as a plain -0.2, so a plain number may have two readings. Then the likelier is taken, by
that scenario's own numbers alone, and a doubt names the value of `shocks` that settles it.
"""

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, Unclear, doubt
from ..base.units import UNITS
from ..layout.header_hints import header_unit, is_cumulative, names_a_rate
from ..meaning.levels import Levels
from .scenarios import Scenario, Shock

_IMPLAUSIBLE_RISE = 5  # As a decimal, +500%.
_SURELY_A_PRICE = 30  # A level above it is no yield, and a difference of under 1 is no stress to it.
_LARGEST_DECIMAL_RATE = 0.3
_LARGEST_TYPICAL_RETURN = 0.1


class _Reader:
    """One scenario's shocks, by their place among the series. Each reading is a gain per unit, in the data's unit."""

    def __init__(self, scenario: Scenario, levels: Levels, rule: str | None) -> None:
        self.name, self.levels, self.rule = scenario.name, levels, rule
        typed = [scenario.shocks.get(column, scenario.others) for column in levels.columns]
        self.shocks = {j: shock for j, shock in enumerate(typed) if shock is not None}
        self.decisions: list[Decision] = []
        # Those to assets that are not among the series show how the scenario is written, too.
        every = [*scenario.shocks.values(), scenario.others]
        if any(shock and shock.in_basis_points for shock in every):
            raise BadInput(f"{self.name} has a shock in bp, which needs a trade table; give it in the data's own units")
        self.plain = [shock.size for shock in every if shock and shock.size and not shock.in_percent]

    def _doubt(self, text: str) -> None:
        self.decisions.append(doubt("Shocks", text))

    def _share(self, size: float) -> float:
        if size < -1:
            remedies = "write a fall of 20% as -20%, or as -20 with shocks=percent"
            if self.levels.form == "noise":
                remedies += "; if the data are P&L, add kind=pnl"
            raise BadInput(f"{self.name} has a shock below -100%; {remedies}")
        return size

    def _stated_share(self, shock: Shock) -> float | None:
        """The share of the value, where a percent sign or the option says that the shock is one."""
        if shock.in_percent:
            return shock.size
        return shock.size * UNITS[self.rule] if self.rule in ("decimal", "percent") else None

    def _plain_return(self, size: float) -> float:
        """As a decimal. With returns in percent, the scenario's plain numbers are all in percent or all decimals."""
        unit, largest = self.levels.unit, max(map(abs, self.plain))
        if unit == 1:
            if size >= _IMPLAUSIBLE_RISE:
                self._doubt(f"a shock of {size:g} is taken for {size:+.0%}; if it is {size:+g}%, add shocks=percent")
            return size
        as_data = "shocks=percent" if unit == UNITS["percent"] else "shocks=diff"
        if largest < 1:
            self._doubt(f"plain shocks are taken for decimals, so -0.2 is -20%; add shocks=decimal, or else {as_data}")
            return size
        if min(self.plain) >= -1 and (largest < _IMPLAUSIBLE_RISE or min(map(abs, self.plain)) < 1):
            said = f"plain shocks are taken in the data's unit, so 1 is {100 * unit:g}%"
            self._doubt(f"{said}; add {as_data}, or else shocks=decimal")
        return size * unit

    def to_return(self, j: int, shock: Shock) -> float:
        levels, share = self.levels, self._stated_share(shock)
        if share is None and self.rule == "diff":
            share = shock.size / float(levels.last[j]) if levels.kind == "prices" else shock.size * levels.unit
        if share is None:
            share = self._plain_return(shock.size)
        return self._share(share) / levels.unit

    def _is_rate(self, j: int) -> bool:
        series = self.levels.table.series[self.levels.columns[j]]
        return bool(series.header) and names_a_rate(series.name, series.notes, abs(float(self.levels.last[j])))

    def _has_value(self, j: int) -> bool:
        series = self.levels.table.series[self.levels.columns[j]]
        return bool(self.levels.last[j] > 0) and not is_cumulative(series.header)

    def _rate_unit(self, j: int) -> float:
        """What 1 is in a column of yields or spreads."""
        if self.levels.unit != 1:
            return self.levels.unit
        highest = float(np.nanmax(np.abs(self.levels.values[:, j])))
        if highest < _LARGEST_DECIMAL_RATE:
            return 1.0
        said = header_unit(self.levels.table.series[self.levels.columns[j]].header)
        return UNITS[said or ("bp" if highest > _SURELY_A_PRICE else "percent")]

    def _plain_difference(self, j: int, size: float) -> float:
        if self.rule == "diff" or abs(size) >= 1 or self._is_rate(j) or not self._has_value(j):
            return size
        last, said = float(self.levels.last[j]), f"the shock of {size:g} to {self.levels.names[j]} is taken for"
        if last > _SURELY_A_PRICE and min(self.plain) >= -1:
            self._doubt(f"{said} {100 * size:+g}% of its price; add shocks=decimal, or else shocks=diff")
            return size * last
        self._doubt(f"{said} a difference, and not {100 * size:+g}%; add shocks=diff, or else shocks=decimal")
        return size

    def to_difference(self, j: int, shock: Shock) -> float:
        name, share = self.levels.names[j], self._stated_share(shock)
        if share is None:
            return self._plain_difference(j, shock.size)
        if self._is_rate(j) and self.rule in (None, "diff"):
            if self.rule is None:
                said = f"{name} is a rate, so {100 * share:+g}% is taken for {1e4 * share:+g} basis points"
                self._doubt(f"{said}; add shocks=diff, or shocks=decimal for a share of its level")
            return share / self._rate_unit(j)
        if not self._has_value(j):
            raise BadInput(f"{self.name} shocks {name} by a share of its value, and it has none; give a difference")
        if self.levels.unit != 1 and self.rule is None:
            said = f"{100 * share:+g}% is taken for a share of the level of {name}"
            self._doubt(f"{said}; for points, give a plain number and add shocks=diff")
        return self._share(share) * float(self.levels.last[j])

    def to_pnl(self, j: int, shock: Shock) -> float:
        levels, name = self.levels, self.levels.names[j]
        if self._stated_share(shock) is not None:
            problem = f"{self.name} shocks {name} by a share of its value, and P&L has none; give the shock as P&L"
            if levels.form == "noise":
                raise Unclear(f"{problem}, unless these are returns", ["kind=returns; units=percent"])
            raise BadInput(problem)
        if self.rule is None and abs(shock.size) < 1 < np.nanmean(np.abs(levels.values[:, j])):
            said = f"the shock of {shock.size:g} to {name} is taken for P&L, and not {100 * shock.size:+g}%"
            self._doubt(f"{said}; add shocks=diff to be sure")
        return shock.size


def _are_shares_of_value(levels: Levels) -> bool:
    """Whether the changes are returns. Losses are, if they have the unit or the size of returns."""
    if levels.form in ("simple", "log") or levels.compounds or levels.unit != 1:
        return True
    return levels.kind == "losses" and bool(np.nanmean(np.abs(levels.values)) < _LARGEST_TYPICAL_RETURN)


def read_shocks(scenario: Scenario, levels: Levels, options: Settings) -> tuple[Floats, list[Decision]]:
    """Each series' gain per unit, in the data's unit, with NaN where it has no shock; and the doubts about them."""
    reader = _Reader(scenario, levels, options.get("shocks"))
    if levels.form == "diff":
        read = reader.to_difference
    elif _are_shares_of_value(levels):
        read = reader.to_return
    else:
        read = reader.to_pnl
    gains = np.full(len(levels.columns), np.nan)
    for j, shock in reader.shocks.items():
        gains[j] = read(j, shock) if shock.size else 0.0
    if levels.kind == "losses" and reader.plain and reader.rule is None:
        said = "the data are losses, but a positive shock is a gain; add shocks=diff to be sure"
        reader.decisions.append(doubt("Shocks", said))
    return gains, reader.decisions
