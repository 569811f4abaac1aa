"""A portfolio's loss in log returns, turned into money after the horizon has been applied.

A method that is fitted to one series knows only the sum of amount × log return. Given that sum, each asset's log return
is its regression on the sum plus a residual from the history, and the loss in money is the mean over those residuals.
For one asset that is exact. For several it keeps their convexity on average, and leaves out its scatter.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer
from ..losses.euler import betas
from ..losses.forecast import NO_MEAN_OF_A_SHORT, Forecast
from .portfolio import Portfolio

__all__ = ["ExactPortfolio"]

_LARGEST_EXPONENT = 700  # exp overflows a little above this.
# The greatest loss is sought on a grid, which ends where an asset's log return is far beyond any real one.
_FARTHEST_LOG_RETURN = 20
_GRID_POINTS = 2001


@dataclass(frozen=True)
class ExactPortfolio(Forecast):
    """The loss in money of several assets, from the `base` loss of their amounts times their log returns.

    `values` is the money in each asset. `slopes` are the assets' log returns per unit of the base loss, and `growth`
    are the means of exp(residual).
    """

    base: Forecast
    values: Floats
    slopes: Floats
    growth: Floats

    @classmethod
    def of(cls, base: Forecast, book: Portfolio, root: float, drift: float) -> "ExactPortfolio":
        """Return the book's loss in money.

        Over the horizon, a change's distance from its mean is multiplied by `root`, and that mean by `drift`.
        """
        assert book.log_unit is not None
        means = book.changes.mean(axis=0)
        moves = root * (book.changes - means) + drift * means
        slopes = betas(book.changes, book.amounts)
        residuals = moves - np.outer(moves @ book.amounts, slopes)
        growth = np.exp(book.log_unit * residuals).mean(axis=0)
        return cls(base, book.amounts / book.log_unit, -book.log_unit * slopes, growth)

    def _money(self, loss: Any) -> Any:
        """Return the loss in money for a base loss, or for each of an array of them."""
        log_returns = np.multiply.outer(np.minimum(loss, self._peak), self.slopes)
        simple_returns = self.growth * np.exp(np.minimum(log_returns, _LARGEST_EXPONENT)) - 1
        return -simple_returns @ self.values

    @cached_property
    def _peak(self) -> float:
        """The base loss at which the loss in money is greatest, or infinity if it rises without end.

        Far out, a hedge that gains exponentially would make the loss fall. It is held at its greatest instead.
        """
        losses = np.linspace(0, _FARTHEST_LOG_RETURN / np.abs(self.slopes).max(), _GRID_POINTS)
        derivatives = -np.exp(np.outer(losses, self.slopes)) @ (self.growth * self.slopes * self.values)
        rising = derivatives > 0
        if rising.all():
            return np.inf
        return float(losses[np.argmin(rising)])

    def var(self, level: float) -> float:
        return float(self._money(self.base.var(level)))

    def smoothed_var(self, level: float) -> float:
        return float(self._money(self.base.smoothed_var(level)))

    def es(self, level: float) -> float:
        shorts_that_rise = (self.values < 0) & (self.slopes > 0)
        if self._peak == np.inf and shorts_that_rise.any() and not self.base.light_tailed:
            raise NoAnswer(NO_MEAN_OF_A_SHORT)
        return self.base.tail_mean(self._money, level)

    @property
    def mean(self) -> float:
        return float(self._money(self.base.mean))
