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
from ..layout.table import Series
from ..meaning.levels import LARGEST_TYPICAL_RETURN, Levels
from .scenarios import IMPLAUSIBLE_RISE, Scenario, Shock

_SURELY_A_PRICE = 30  # A level above it is no yield, and a difference of under 1 is no stress to it.
_LARGEST_DECIMAL_RATE = 0.3  # A column of rates that goes higher is in percent or in basis points.


class _ShockReader:
    """One scenario's shocks, by their place among the series. Each reading is a gain per unit, in the data's unit.

    `rule` is the option `shocks`, if it is given.
    """

    def __init__(self, scenario: Scenario, levels: Levels, rule: str | None) -> None:
        self.name = scenario.name
        self.levels = levels
        self.rule = rule
        self.decisions: list[Decision] = []
        typed = [scenario.shocks.get(column, scenario.others) for column in levels.columns]
        self.shocks = {j: shock for j, shock in enumerate(typed) if shock is not None}
        # Those to assets that are not among the series show how the scenario is written, too.
        all_shocks = [shock for shock in (*scenario.shocks.values(), scenario.others) if shock is not None]
        if any(shock.in_basis_points for shock in all_shocks):
            raise BadInput(f"{self.name} has a shock in bp, which needs a trade table; give it in the data's own units")
        self.plain_numbers = [shock.size for shock in all_shocks if shock.size and not shock.in_percent]

    def doubt(self, text: str) -> None:
        self.decisions.append(doubt("Shocks", text))

    def _series(self, j: int) -> Series:
        return self.levels.table.series[self.levels.columns[j]]

    def _last_level(self, j: int) -> float:
        return float(self.levels.last[j])

    def _require_possible(self, share: float) -> None:
        if share < -1:
            remedies = "write a fall of 20% as -20%, or as -20 with shocks=percent"
            if self.levels.form == "noise":
                remedies += "; if the data are P&L, add kind=pnl"
            raise BadInput(f"{self.name} has a shock below -100%; {remedies}")

    def _stated_share(self, shock: Shock) -> float | None:
        """Return the share of the value, where a percent sign or the option says that the shock is one."""
        if shock.in_percent:
            return shock.size
        if self.rule in ("decimal", "percent"):
            return shock.size * UNITS[self.rule]
        return None

    def _plain_return(self, size: float) -> float:
        """Return a plain number as a decimal return.

        With returns in percent, the scenario's plain numbers are all in percent or all decimals.
        """
        unit = self.levels.unit
        if unit == 1:
            if size >= IMPLAUSIBLE_RISE:
                self.doubt(f"a shock of {size:g} is taken for {size:+.0%}; if it is {size:+g}%, add shocks=percent")
            return size
        as_data = "shocks=percent" if unit == UNITS["percent"] else "shocks=diff"
        sizes = [abs(number) for number in self.plain_numbers]
        if max(sizes) < 1:
            self.doubt(f"plain shocks are taken for decimals, so -0.2 is -20%; add shocks=decimal, or else {as_data}")
            return size
        could_be_decimals = min(self.plain_numbers) >= -1 and (max(sizes) < IMPLAUSIBLE_RISE or min(sizes) < 1)
        if could_be_decimals:
            reading = f"plain shocks are taken in the data's unit, so 1 is {100 * unit:g}%"
            self.doubt(f"{reading}; add {as_data}, or else shocks=decimal")
        return size * unit

    def _share(self, j: int, shock: Shock) -> float:
        """Return the shock as a decimal share of the value."""
        stated = self._stated_share(shock)
        if stated is not None:
            return stated
        if self.rule != "diff":
            return self._plain_return(shock.size)
        if self.levels.kind == "prices":
            return shock.size / self._last_level(j)
        return shock.size * self.levels.unit

    def to_return(self, j: int, shock: Shock) -> float:
        """Return the shock to a series whose changes are returns."""
        share = self._share(j, shock)
        self._require_possible(share)
        return share / self.levels.unit

    def _is_rate(self, j: int) -> bool:
        series = self._series(j)
        return bool(series.header) and names_a_rate(series.name, series.notes, abs(self._last_level(j)))

    def _has_value(self, j: int) -> bool:
        """Whether a share of the series' level means anything. A share of a running total of P&L does not."""
        return self._last_level(j) > 0 and not is_cumulative(self._series(j).header)

    def _rate_unit(self, j: int) -> float:
        """Return what 1 is in a column of yields or spreads."""
        if self.levels.unit != 1:
            return self.levels.unit
        highest = float(np.nanmax(np.abs(self.levels.values[:, j])))
        if highest < _LARGEST_DECIMAL_RATE:
            return 1.0
        unit_in_header = header_unit(self._series(j).header)
        if unit_in_header:
            return UNITS[unit_in_header]
        return UNITS["bp"] if highest > _SURELY_A_PRICE else UNITS["percent"]

    def _plain_difference(self, j: int, size: float) -> float:
        """Return a plain number as a difference. One under 1 may have been meant as a share of a price."""
        if self.rule == "diff" or abs(size) >= 1 or self._is_rate(j) or not self._has_value(j):
            return size
        price = self._last_level(j)
        taken_for = f"the shock of {size:g} to {self.levels.names[j]} is taken for"
        if price > _SURELY_A_PRICE and min(self.plain_numbers) >= -1:
            self.doubt(f"{taken_for} {100 * size:+g}% of its price; add shocks=decimal, or else shocks=diff")
            return size * price
        self.doubt(f"{taken_for} a difference, and not {100 * size:+g}%; add shocks=diff, or else shocks=decimal")
        return size

    def to_difference(self, j: int, shock: Shock) -> float:
        """Return the shock to a series whose changes are differences."""
        name = self.levels.names[j]
        share = self._stated_share(shock)
        if share is None:
            return self._plain_difference(j, shock.size)
        if self._is_rate(j) and self.rule in (None, "diff"):
            if self.rule is None:
                reading = f"{name} is a rate, so {100 * share:+g}% is taken for {1e4 * share:+g} basis points"
                self.doubt(f"{reading}; add shocks=diff, or shocks=decimal for a share of its level")
            return share / self._rate_unit(j)
        if not self._has_value(j):
            raise BadInput(f"{self.name} shocks {name} by a share of its value, and it has none; give a difference")
        if self.levels.unit != 1 and self.rule is None:
            reading = f"{100 * share:+g}% is taken for a share of the level of {name}"
            self.doubt(f"{reading}; for points, give a plain number and add shocks=diff")
        self._require_possible(share)
        return share * self._last_level(j)

    def to_pnl(self, j: int, shock: Shock) -> float:
        """Return the shock to a series of P&L."""
        name = self.levels.names[j]
        if self._stated_share(shock) is not None:
            problem = f"{self.name} shocks {name} by a share of its value, and P&L has none; give the shock as P&L"
            if self.levels.form == "noise":
                raise Unclear(f"{problem}, unless these are returns", ["kind=returns; units=percent"])
            raise BadInput(problem)
        if self.rule is None and abs(shock.size) < 1 < np.nanmean(np.abs(self.levels.values[:, j])):
            reading = f"the shock of {shock.size:g} to {name} is taken for P&L, and not {100 * shock.size:+g}%"
            self.doubt(f"{reading}; add shocks=diff to be sure")
        return shock.size


def _are_shares_of_value(levels: Levels) -> bool:
    """Whether the changes are returns. Losses are, if they have the unit or the size of returns."""
    if levels.form in ("simple", "log") or levels.compounds or levels.unit != 1:
        return True
    return levels.kind == "losses" and bool(np.nanmean(np.abs(levels.values)) < LARGEST_TYPICAL_RETURN)


def read_shocks(scenario: Scenario, levels: Levels, options: Settings) -> tuple[Floats, list[Decision]]:
    """Return each series' gain per unit, and the doubts about them.

    A gain is in the data's unit, and is NaN where the series has no shock.
    """
    reader = _ShockReader(scenario, levels, options.get("shocks"))
    if levels.form == "diff":
        read = reader.to_difference
    elif _are_shares_of_value(levels):
        read = reader.to_return
    else:
        read = reader.to_pnl
    gains = np.full(len(levels.columns), np.nan)
    for j, shock in reader.shocks.items():
        gains[j] = read(j, shock) if shock.size else 0.0
    if levels.kind == "losses" and reader.plain_numbers and reader.rule is None:
        reader.doubt("the data are losses, but a positive shock is a gain; add shocks=diff to be sure")
    return gains, reader.decisions
