"""What a method that models all the factors together must give, and what is written once over that."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from ..core.arrays import Floats
from ..core.errors import BadInput
from ..core.progress import checkpoint
from ..losses.empirical import Empirical
from ..losses.euler import scenario_weights
from ..losses.forecast import Forecast, Wrapped
from ..losses.rules import Rules
from .portfolio import Portfolio

__all__ = ["NUMBERS_HELD", "JointFit", "JointForecast"]

T = TypeVar("T")
NUMBERS_HELD = 20_000_000  # Of simulated P&L at once. More portfolios than fit are priced in several passes.


class JointFit(ABC):
    """A joint distribution of the moves of `book`'s factors. It prices any amounts of them on the same scenarios.

    Only `scenarios` must be written. The rest may be overridden where a fit knows an exact figure, or a quicker way.
    """

    book: Portfolio

    @property
    def resampled_from(self) -> int | None:
        """The number of observations that the scenarios are drawn from, if they cannot go beyond those."""
        return None

    @abstractmethod
    def scenarios(self, horizon: int) -> Iterator[Floats]:
        """Yield blocks of equally likely moves over so many periods, a row for each. Every call gives the same ones."""

    def each_block(self, work: Callable[[Floats], T], horizon: int) -> list[T]:
        """Return the result of `work` on each block, in order.

        A fit whose blocks have seeds of their own may do this on threads.
        """
        results = []
        for moves in self.scenarios(horizon):
            checkpoint()
            results.append(work(moves))
        return results

    def loss_of(self, amounts: Floats, pnl: Floats, rules: Rules) -> Forecast:
        """Return the distribution of one portfolio's P&L in the scenarios."""
        return Empirical.of_paths(pnl)

    def carried_to(self, book: Portfolio) -> "JointFit":
        """Return the fit after another history, with the parameters held. Only a volatility filter moves."""
        return self

    def _gains(self, moves: Floats, rules: Rules) -> Floats:
        """Return the P&L per unit of each instrument. The horizon goes to the moves, which are then priced."""
        if rules.scaling == "alpha_root":
            raise BadInput("scaling=alpha_root needs a tail shape, which only the gpd, gev and pot methods have")
        stretch = math.sqrt(rules.horizon) if rules.scaling == "sqrt" else 1.0
        return self.book.pricer.gains(stretch * moves, rules.horizon)

    def _each_priced(self, work: Callable[[Floats], T], rules: Rules) -> list[T]:
        return self.each_block(lambda moves: work(self._gains(moves, rules)), rules.own_periods)

    def pnl(self, amounts: Floats, rules: Rules) -> Floats:
        """Return a row of scenario P&L for each row of amounts."""
        return np.hstack(self._each_priced(lambda gains: amounts @ gains.T, rules))

    def losses(self, amounts: Floats, rules: Rules) -> Iterator[Forecast]:
        """Yield the loss of each row of amounts, over the horizon."""
        first = 0
        rows_at_once = 1  # The first pass shows how many scenarios there are.
        while first < len(amounts):
            rows = amounts[first : first + rows_at_once]
            pnl = self.pnl(rows, rules)
            for row_amounts, row_pnl in zip(rows, pnl, strict=True):
                yield rules.centred(self.loss_of(row_amounts, row_pnl, rules))
            first += rows_at_once
            rows_at_once = max(NUMBERS_HELD // pnl.shape[1], 1)

    def ordered(self, pnl: Floats, rules: Rules) -> Empirical:
        """Return the scenarios as the quantile rule and the definition of ES take them."""
        return Empirical.of_paths(pnl)

    def mean_losses(self, rules: Rules) -> Floats:
        """Return the mean loss of one unit of each instrument, over the horizon."""

        def sums_and_count(gains: Floats) -> Floats:
            return np.append(gains.sum(axis=0), len(gains))

        *totals, count = np.sum(self._each_priced(sums_and_count, rules), axis=0)
        return np.asarray(-np.array(totals) / count)

    def marginal_risk(self, amounts: Floats, rules: Rules, level: float) -> Floats:
        """Return the change in VaR and in ES per unit added to each instrument, shaped (2, instruments).

        Each is the instrument's mean loss in the scenarios where that figure occurs.
        """
        pnl = self.pnl(amounts[None], rules)[0]
        weights = scenario_weights(pnl, self.ordered(pnl, rules), level)
        marginal = np.zeros((2, len(amounts)))
        first = 0
        for moves in self.scenarios(rules.own_periods):
            checkpoint()
            gains = self._gains(moves, rules)
            marginal -= weights[:, first : first + len(gains)] @ gains
            first += len(gains)
        if rules.relative:
            marginal -= self.mean_losses(rules)
        return marginal


class _Answer(NamedTuple):
    """A loss, and the amounts and rules that it was asked for."""

    question: tuple[bytes, Rules]
    loss: Forecast


class JointForecast(Wrapped):
    """A joint fit's loss for one portfolio and one period. Nothing is simulated until it is asked for."""

    def __init__(self, joint: JointFit, amounts: Floats) -> None:
        self.joint = joint
        self.amounts = amounts
        self._latest: _Answer | None = None

    def under(self, amounts: Floats, rules: Rules) -> Forecast:
        """Return the loss of other amounts, or under other rules.

        The latest answer is kept, as a rolling run asks for it again each day between refits.
        """
        question = (amounts.tobytes(), rules)
        if self._latest is None or self._latest.question != question:
            loss = next(self.joint.losses(amounts[None], rules))
            self._latest = _Answer(question, loss)
        return self._latest.loss

    @property
    def loss(self) -> Forecast:  # type: ignore[override]
        return self.under(self.amounts, Rules())

    def over(self, horizon: int) -> Forecast:
        return self.under(self.amounts, Rules(horizon))
