"""From the moves of risk factors to P&L. Factors move, instruments are priced, and P&L is linear in quantities.

A stock is the simplest instrument: it has one factor, and gains what that does.
"""

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from ..core.arrays import Floats

__all__ = ["Linear", "LogReturns", "Pricer", "pnl_of", "stock_pricer"]


class Pricer(Protocol):
    """`linear` says that the gains are the moves themselves, so that a horizon rule may be applied to the P&L."""

    linear: ClassVar[bool]

    def gains(self, moves: Floats, horizon: int = 1) -> Floats:
        """From a row of factor moves for each scenario, over `horizon` periods, to each instrument's gain per unit."""


@dataclass(frozen=True)
class Linear:
    """Simple returns, price differences and P&L."""

    linear: ClassVar[bool] = True

    def gains(self, moves: Floats, horizon: int = 1) -> Floats:
        return moves


@dataclass(frozen=True)
class LogReturns:
    """Log returns that become money through exp. `unit` is 0.01 for returns in percent, and otherwise 1."""

    unit: float
    linear: ClassVar[bool] = False

    def gains(self, moves: Floats, horizon: int = 1) -> Floats:
        return np.expm1(self.unit * moves) / self.unit


def stock_pricer(log_unit: float | None) -> Pricer:
    return Linear() if log_unit is None else LogReturns(log_unit)


def pnl_of(gains: Floats, quantities: Floats) -> Floats:
    """Each scenario's P&L. `quantities` is one row for all scenarios, or a row for each.

    It is no matrix product, whose rounding depends on the number of rows: a day's P&L must not depend on its window.
    """
    return np.sum(gains * quantities, axis=1)
