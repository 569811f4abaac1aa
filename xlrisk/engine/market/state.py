"""Today's market, and what it becomes in each scenario.

A `MarketState` has a row for each level that a pricer may ask for, and a column for each scenario. The first rows
are the risk factors. The rest are derived from those, or constant, and are counted from the end: -1, -2 and so on.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from ..core.arrays import Flags, Floats, Integers
from .curves import between_tenors

__all__ = ["NO_CURVE", "ONE", "ZERO", "ZeroCurve", "Derived", "FactorKind", "Market", "MarketState"]

FactorKind = Literal["price", "fx", "rate", "spread", "vol"]
# The rows that every market has.
ONE = -1
ZERO = -2
NO_CURVE = 0  # The curve that every market has, whose rates are all 0.


@dataclass(frozen=True)
class Derived:
    """A constant, times some factors and divided by others, as a cross rate is."""

    scale: float
    times: tuple[int, ...] = ()
    over: tuple[int, ...] = ()


@dataclass(frozen=True)
class ZeroCurve:
    """Continuous zero rates: the row of each tenor, in years and in order."""

    tenors: tuple[float, ...]
    rows: tuple[int, ...]


@dataclass(frozen=True)
class MarketState:
    """The market in some scenarios, `age` years from today."""

    rows: Floats
    curves: tuple[ZeroCurve, ...]
    age: float = 0.0

    def during(self, scenarios: slice) -> "MarketState":
        return MarketState(self.rows[:, scenarios], self.curves, self.age)

    def left(self, years: Floats) -> Floats:
        """Return what remains, at this age, of some times from today."""
        return np.maximum(years - self.age, 0.0)

    def _weighted(self, curves: Integers, years: Floats, scales: Floats) -> Floats:
        """A row of zero rates for each curve and time, each multiplied by its scale."""
        used = np.flatnonzero(np.bincount(curves)).tolist()
        rows = [row for index in used for row in self.curves[index].rows]
        weights = np.zeros((len(years), len(rows)))
        first = 0
        for index in used:
            on_curve = np.flatnonzero(curves == index)
            tenors = self.curves[index].tenors
            below, above, shares = between_tenors(np.array(tenors), years[on_curve])
            weights[on_curve, first + below] = 1 - shares
            weights[on_curve, first + above] += shares
            first += len(tenors)
        return (weights * scales[:, None]) @ self.rows[rows]

    def rates(self, curves: Integers, years: Floats) -> Floats:
        """A row of zero rates for each curve and time."""
        return self._weighted(curves, years, np.ones(len(years)))

    def discounts(self, curves: Integers, years: Floats) -> Floats:
        """A row of discount factors for each curve and time."""
        exponents = self._weighted(curves, years, -years)
        return np.exp(exponents, out=exponents)

    def shifted(self, shift: float) -> "MarketState":
        """Return this state with every zero rate raised by so much."""
        rows = self.rows.copy()
        rows[[row for curve in self.curves[NO_CURVE + 1 :] for row in curve.rows]] += shift
        return replace(self, rows=rows)


@dataclass(frozen=True)
class Market:
    """The risk factors, with their levels today. A move is a log change where `by_ratio`, and else a difference."""

    names: tuple[str, ...]
    kinds: tuple[FactorKind, ...]
    levels: Floats
    by_ratio: Flags
    derived: tuple[Derived, ...]
    curves: tuple[ZeroCurve, ...]

    def of_kind(self, *kinds: FactorKind) -> Flags:
        return np.array([kind in kinds for kind in self.kinds], bool)

    def moved(self, moves: Floats, age: float = 0.0) -> MarketState:
        """Return the market in each scenario, from moves shaped (scenarios, factors)."""
        rows = np.empty((len(self.names) + len(self.derived), len(moves)))
        rows[: len(self.names)] = moves.T
        for row, level, by_ratio in zip(rows, self.levels.tolist(), self.by_ratio.tolist(), strict=False):
            row[:] = level * np.exp(row) if by_ratio else level + row
        self.derive(rows)
        return MarketState(rows, self.curves, age)

    def derive(self, rows: Floats) -> None:
        """Fill the derived rows from those of the factors."""
        for row, formula in zip(rows[::-1], self.derived, strict=False):
            row[:] = formula.scale * rows[list(formula.times)].prod(axis=0) / rows[list(formula.over)].prod(axis=0)

    @cached_property
    def today(self) -> MarketState:
        return self.moved(np.zeros((1, len(self.names))))
