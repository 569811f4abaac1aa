"""From the moves of risk factors to P&L. Factors move, instruments are priced, and P&L is linear in quantities.

A stock is the simplest instrument: it has one factor, and gains what that does. `Revaluation` prices any other.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Protocol, Self

import numpy as np

from ..core.arrays import Floats, Integers

__all__ = ["CROSS_TERMS", "FactorSet", "Linear", "LogReturns", "OwnPrices", "Pricer", "pnl_of", "stock_pricer"]

CROSS_TERMS = "Cross terms"


class FactorSet(NamedTuple):
    """Some risk factors that move together, by their columns among the moves."""

    name: str
    factors: Sequence[int]


class Pricer(Protocol):
    """What prices a portfolio's instruments.

    Everywhere, `moves` is shaped (scenarios, factors), and each of its rows spans `horizon` periods.
    """

    linear: ClassVar[bool]  # The gains are the moves themselves, so a horizon rule may be applied to the P&L.
    needs_stretched_shocks: ClassVar[bool]  # No rule can carry its loss over a horizon.

    @property
    def work(self) -> float:
        """What one scenario costs, in prices of a European option."""

    @property
    def has_options(self) -> bool: ...

    @property
    def volatility_factors(self) -> list[int]:
        """The factors that are implied volatilities."""

    @property
    def fingerprint(self) -> bytes:
        """A digest of the terms and the market, which changes if any price could."""

    def can_price(self, factor_count: int, quantities_shape: tuple[int, ...]) -> bool: ...

    def without_time(self) -> Self:
        """Return a pricer under which nothing ages."""

    def factor_names(self, instrument_names: tuple[str, ...]) -> tuple[str, ...]: ...

    def instruments_to_price(self, quantities: Floats) -> list[int]:
        """Return the instruments that a fit must keep."""

    def factors_of(self, quantities: Floats) -> list[int]:
        """Return the factors that can move these quantities."""

    def lone_instrument(self, quantities: Floats) -> int | None:
        """Return the only instrument that is held, if its gains are its own factor's."""

    def unit_values(self, instruments: Sequence[int]) -> Floats:
        """Return today's value of one unit of each."""

    def check_work(self, scenarios: float) -> None:
        """Refuse to price so many scenarios, if that is past the limit."""

    def gains(self, moves: Floats, horizon: int = 1) -> Floats:
        """Return each instrument's gain per unit, shaped (scenarios, instruments)."""

    def gains_in_blocks(self, moves: Floats, horizon: int) -> Iterator[tuple[Integers, Floats]]:
        """Yield some instruments, and their gains per unit, shaped (those instruments, scenarios)."""

    def pnl(self, moves: Floats, horizon: int, quantities: Floats) -> Floats:
        """Return a row of scenario P&L for each row of quantities."""

    def pnl_by_factors(
        self, moves: Floats, horizon: int, quantities: Floats, sets: Sequence[FactorSet]
    ) -> Iterator[tuple[str, Floats]]:
        """Yield the P&L of each set's moves alone; of time passing, if it does; and last of the cross terms."""


class OwnPrices(ABC):
    """A pricer of instruments that each move with one factor of their own, and whose unit is worth 1."""

    needs_stretched_shocks: ClassVar[bool] = False
    work = 0.0
    has_options = False
    fingerprint = b""

    @abstractmethod
    def gains(self, moves: Floats, horizon: int = 1) -> Floats: ...

    @property
    def volatility_factors(self) -> list[int]:
        return []

    def can_price(self, factor_count: int, quantities_shape: tuple[int, ...]) -> bool:
        return quantities_shape == (factor_count,)

    def without_time(self) -> Self:
        return self

    def factor_names(self, instrument_names: tuple[str, ...]) -> tuple[str, ...]:
        return instrument_names

    def instruments_to_price(self, quantities: Floats) -> list[int]:
        """Return those with an amount; or all of them, if none has."""
        return quantities.nonzero()[0].tolist() or list(range(len(quantities)))

    def factors_of(self, quantities: Floats) -> list[int]:
        return list(quantities.nonzero()[0].tolist())

    def lone_instrument(self, quantities: Floats) -> int | None:
        if len(quantities) == 1:
            return 0
        held = self.instruments_to_price(quantities)
        return held[0] if len(held) == 1 else None

    def unit_values(self, instruments: Sequence[int]) -> Floats:
        return np.ones(len(instruments))

    def check_work(self, scenarios: float) -> None:  # noqa: B027
        """Any number of scenarios can be priced."""

    def gains_in_blocks(self, moves: Floats, horizon: int) -> Iterator[tuple[Integers, Floats]]:
        yield np.arange(moves.shape[1]), self.gains(moves).T

    def pnl(self, moves: Floats, horizon: int, quantities: Floats) -> Floats:
        gains = self.gains(moves)
        return np.array([pnl_of(gains, row) for row in quantities])

    def pnl_by_factors(
        self, moves: Floats, horizon: int, quantities: Floats, sets: Sequence[FactorSet]
    ) -> Iterator[tuple[str, Floats]]:
        gains = self.gains(moves)
        for name, factors in sets:
            yield name, pnl_of(gains[:, factors], quantities[list(factors)])
        yield CROSS_TERMS, np.zeros(len(moves))


@dataclass(frozen=True)
class Linear(OwnPrices):
    """Simple returns, price differences and P&L."""

    linear: ClassVar[bool] = True

    def gains(self, moves: Floats, horizon: int = 1) -> Floats:
        return moves


@dataclass(frozen=True)
class LogReturns(OwnPrices):
    """Log returns that become money through exp. `unit` is 0.01 for returns in percent, and otherwise 1."""

    unit: float
    linear: ClassVar[bool] = False

    def gains(self, moves: Floats, horizon: int = 1) -> Floats:
        return np.expm1(self.unit * moves) / self.unit


_LINEAR = Linear()


def stock_pricer(log_unit: float | None) -> Pricer:
    return _LINEAR if log_unit is None else LogReturns(log_unit)


def pnl_of(gains: Floats, quantities: Floats) -> Floats:
    """Each scenario's P&L. `quantities` is one row for all scenarios, or a row for each.

    It is no matrix product, whose rounding depends on the number of rows: a day's P&L must not depend on its window.
    """
    return np.sum(gains * quantities, axis=1)
