"""Whether returns are decimals, percent or basis points."""

from dataclasses import dataclass

import numpy as np

from ...engine.core.arrays import Floats
from ..base.decisions import Decision, Unclear, UnclearKind, doubt
from ..base.units import UNITS
from ..layout.header_hints import header_unit, names_a_rate

# Yearly volatility if the numbers are decimals. Below the first they are; above the second they cannot well be.
_CALM = 0.5
_WILD = 1.5
_DAILY_FROM = 250  # So many rows with no dates are taken for days.
_TRADING_DAYS = 252.0
_FEWEST_FOR_DECIMALS = 20  # So many numbers are not all round by chance.
_MOST_FOR_DECIMALS = 500
_TINY_PERCENT = 0.05  # A mean size below this is likelier to be of rounded decimals.
_HUGE_DECIMAL = 0.5  # A mean size above this is not of decimal returns.
_MOST_WIPEOUTS = 0.01  # The share of returns below -1 that may be slips.


@dataclass(frozen=True)
class Unit:
    """What 1 means in a column of returns.

    `unsettled` is the refusal to raise if money depends on the unit. Until then the numbers stand as decimals.
    """

    size: float = 1.0
    decision: Decision | None = None
    unsettled: Unclear | None = None


def _periods_in_a_year(count: int, dates: Floats | None) -> float | None:
    if dates is None or dates[-1] == dates[0]:
        return _TRADING_DAYS if count >= _DAILY_FROM else None
    return 365.25 * (len(dates) - 1) / float(dates[-1] - dates[0])


def _has_few_decimals(values: Floats, places: int) -> bool:
    scaled = values[:_MOST_FOR_DECIMALS] * 10**places
    return len(values) >= _FEWEST_FOR_DECIMALS and bool(np.allclose(scaled, np.round(scaled), rtol=0, atol=1e-7))


def _under_basis_points(name: str, header: str) -> Unit:
    if names_a_rate("", header.partition("(")[0], 0):
        problem = f"{name} moves in basis points, so a position could be money for each point, or money"
        return Unit(
            1.0, Decision("Units", f"{name} is in basis points"), UnclearKind(problem, ["kind=pnl", "units=bp"])
        )
    return Unit(UNITS["bp"], Decision("Units", f"{name} is read in basis points, as its header says"))


def _under_percent(values: Floats, name: str, dates: Floats | None) -> Unit:
    """Cells that are formatted as percent arrive as decimals under the same header, so their size must agree."""
    percent = UNITS["percent"]
    as_headed = f"{name} is read in percent, as its header says"
    size = np.abs(values).mean()
    has_two_decimals = _has_few_decimals(values, 2)
    if has_two_decimals and size < _TINY_PERCENT:
        return Unit(percent, doubt("Units", f"{as_headed}; if 0.01 means 1%, add units=decimal"))
    if has_two_decimals or size > _HUGE_DECIMAL or np.mean(values < -1) > _MOST_WIPEOUTS:
        return Unit(percent, Decision("Units", as_headed))

    spread = float(values.std())
    periods = _periods_in_a_year(len(values), dates)
    has_three_decimals = _has_few_decimals(values, 3)
    if periods and spread * periods**0.5 > _WILD:
        return Unit(percent, doubt("Units", f"{as_headed}; if 0.1 means 10%, add units=decimal"))
    if spread * (periods or _TRADING_DAYS) ** 0.5 < _CALM and not has_three_decimals:
        return Unit(1.0, Decision("Units", f"{name} is read as decimals, as cells that are formatted as percent are"))

    example = float(np.median(np.abs(values))) or float(np.abs(values).max())
    remedies = ["units=percent", "units=decimal"]
    unsettled = Unclear(
        f"the header of {name} says percent, and its {example:.2g} could be {example:.2g}% or {100 * example:.2g}%",
        remedies if has_three_decimals else remedies[::-1],
    )
    return Unit(1.0, Decision("Units", f"{name} could be in percent or in decimals"), unsettled)


def unit_by_header(values: Floats, name: str, header: str, dates: Floats | None) -> Unit:
    """Return the unit of a column of returns, as far as its header says and its numbers agree."""
    stated = header_unit(header)
    if stated == "bp":
        return _under_basis_points(name, header)
    if stated == "percent":
        return _under_percent(values[~np.isnan(values)], name, dates)
    return Unit()
