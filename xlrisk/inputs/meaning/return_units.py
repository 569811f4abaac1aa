"""Whether returns are decimals, percent or basis points."""

from dataclasses import dataclass

import numpy as np

from ...engine.core.arrays import Floats
from ..base.decisions import Decision, Unclear, doubt
from ..base.units import UNITS
from ..layout.header_hints import header_unit, names_a_rate

# Yearly volatility if the numbers are decimals. Below the first they are; above the second they cannot well be.
_CALM, _WILD = 0.5, 1.5
_DAILY_FROM = 250  # So many rows with no dates are taken for days.


@dataclass(frozen=True)
class Unit:
    """`unsettled` is the refusal to raise if money depends on the unit. Until then the numbers stand as decimals."""

    size: float = 1.0
    decision: Decision | None = None
    unsettled: Unclear | None = None


def _periods_in_a_year(count: int, dates: Floats | None) -> float | None:
    if dates is None or dates[-1] == dates[0]:
        return 252.0 if count >= _DAILY_FROM else None
    return 365.25 * (len(dates) - 1) / float(dates[-1] - dates[0])


def _has_few_decimals(values: Floats, places: int) -> bool:
    scaled = values[:500] * 10**places
    return len(values) >= 20 and bool(np.allclose(scaled, np.round(scaled), rtol=0, atol=1e-7))


def unit_by_header(values: Floats, name: str, header: str, dates: Floats | None) -> Unit:
    """Cells that are formatted as percent arrive as decimals under the same header, so their size must agree."""
    said = header_unit(header)
    if said is None:
        return Unit()
    values = values[~np.isnan(values)]
    read = f"{name} is read in {'basis points' if said == 'bp' else said}, as its header says"
    if said == "bp" and names_a_rate("", header.partition("(")[0], 0):
        problem = f"{name} moves in basis points, so a position could be money for each point, or money"
        return Unit(1.0, Decision("Units", f"{name} is in basis points"), Unclear(problem, ["kind=pnl", "units=bp"]))
    if said == "percent" and np.abs(values).mean() < 0.05 and _has_few_decimals(values, 2):
        return Unit(UNITS[said], doubt("Units", f"{read}; if 0.01 means 1%, add units=decimal"))
    if said == "bp" or np.abs(values).mean() > 0.5 or np.mean(values < -1) > 0.01 or _has_few_decimals(values, 2):
        return Unit(UNITS[said], Decision("Units", read))
    spread, periods = float(values.std()), _periods_in_a_year(len(values), dates)
    if periods and spread * periods**0.5 > _WILD:
        return Unit(UNITS[said], doubt("Units", f"{read}; if 0.1 means 10%, add units=decimal"))
    if spread * (periods or 252) ** 0.5 < _CALM and not _has_few_decimals(values, 3):
        return Unit(1.0, Decision("Units", f"{name} is read as decimals, as cells that are formatted as percent are"))
    example = float(np.median(np.abs(values))) or float(np.abs(values).max())
    remedies = ["units=percent", "units=decimal"]
    unsettled = Unclear(
        f"the header of {name} says percent, and its {example:.2g} could be {example:.2g}% or {100 * example:.2g}%",
        remedies if _has_few_decimals(values, 3) else remedies[::-1],
    )
    return Unit(1.0, Decision("Units", f"{name} could be in percent or in decimals"), unsettled)
