"""Quantities of trades, and the history of the factors that move them."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ..core.arrays import Floats
from ..core.errors import BadInput, require_observations
from ..core.notes import warn
from ..instruments.revaluation import Revaluation
from ..losses.rules import Rules
from .portfolio import Portfolio

__all__ = ["Runs", "TradeBook"]


@dataclass(frozen=True)
class TradeBook(Portfolio):
    """`changes` has a column for each risk factor, while `amounts` and `names` have an entry for each trade.

    A change is a log change or a difference, so changes add. Each row spans so many `periods`.
    """

    revaluation: Revaluation = field(kw_only=True)
    periods: int = field(default=1, kw_only=True)

    def __post_init__(self) -> None:
        if self.changes.shape[1:] != (len(self.factors),) or self.amounts.shape != (self.revaluation.count,):
            raise BadInput("a book of trades needs a column of changes for each factor, and a quantity for each trade")

    @property
    def factors(self) -> tuple[str, ...]:
        return self.revaluation.market.names

    @property
    def held(self) -> list[int]:
        return list(range(len(self.amounts)))

    @property
    def single(self) -> None:
        return None

    @property
    def pricer(self) -> Revaluation:
        return self.revaluation

    @property
    def gains(self) -> Floats:
        return self.revaluation.gains(self.changes, self.periods)

    @property
    def pnl(self) -> Floats:
        return np.asarray(self.revaluation.pnl(self.changes, self.periods, self.amounts[None])[0])

    def _with(self, changes: Floats, amounts: Floats, names: tuple[str, ...]) -> "TradeBook":
        return replace(self, changes=changes, amounts=amounts, names=names)

    def overlapping(self, periods: int) -> "TradeBook":
        return replace(self, changes=super().overlapping(periods).changes, periods=periods)

    def stretched(self, periods: int) -> "TradeBook":
        """With each shock multiplied by the square root of the horizon."""
        changes, market = math.sqrt(periods) * self.changes, self.revaluation.market
        vols = np.flatnonzero(market.of_kind("vol"))
        if 1 < periods < len(changes) and len(vols):
            totals = np.cumsum(np.vstack([np.zeros(len(vols)), self.changes[:, vols]]), axis=0)
            real, scaled = (
                np.abs(moves).max(axis=0) for moves in (totals[periods:] - totals[:-periods], changes[:, vols])
            )
            if (scaled > real).any():
                worst = int(np.argmax(scaled - real))
                warn(
                    f"scaled to {periods} periods, a shock moves {market.names[vols[worst]]} by a factor of "
                    f"{math.exp(scaled[worst]):.2f}, and its largest real move in that time was "
                    f"{math.exp(real[worst]):.2f}; add scaling=overlap to use real moves"
                )
        return replace(self, changes=changes, periods=periods)

    def over(self, rules: Rules) -> "TradeBook":
        """The historical shocks over the horizon. A rule that scales the figure leaves them as they are."""
        if rules.overlaps:
            return self.overlapping(rules.horizon)
        return self.stretched(rules.horizon) if rules.scaling == "model" else self

    def in_circular_runs(self, periods: int) -> "TradeBook":
        """A row for the run that ends on each row. The first few begin at the other end of the history."""
        require_observations(len(self.changes), periods + 1, f"overlapping {periods}-period changes")
        return replace(self, changes=np.vstack([self.changes[1 - periods :], self.changes])).overlapping(periods)


@dataclass(frozen=True)
class Runs(Portfolio):
    """P&L that is already over the horizon: each row is that of the run of periods which ends there."""

    def overlapping(self, periods: int) -> Portfolio:
        require_observations(len(self.changes), periods + 1, f"overlapping {periods}-period changes")
        return Portfolio(self.changes[periods - 1 :], self.amounts, self.names, measured_in=self.measured_in)
