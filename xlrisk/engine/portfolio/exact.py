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


@dataclass(frozen=True)
class ExactPortfolio(Forecast):
    """`slopes` are the assets' log returns per unit of the `base` loss, and `growth` the means of exp(residual)."""

    base: Forecast
    values: Floats
    slopes: Floats
    growth: Floats

    @classmethod
    def of(cls, base: Forecast, book: Portfolio, root: float, drift: float) -> "ExactPortfolio":
        """Over the horizon, a change's distance from its mean is multiplied by `root`, and that mean by `drift`."""
        assert book.log_unit is not None
        means = book.changes.mean(axis=0)
        moves = root * (book.changes - means) + drift * means
        slopes = betas(book.changes, book.amounts)
        residuals = moves - np.outer(moves @ book.amounts, slopes)
        growth = np.exp(book.log_unit * residuals).mean(axis=0)
        return cls(base, book.amounts / book.log_unit, -book.log_unit * slopes, growth)

    def _money(self, loss: Any) -> Any:
        returns = np.minimum(np.multiply.outer(np.minimum(loss, self._peak), self.slopes), 700)
        return -(self.growth * np.exp(returns) - 1) @ self.values

    @cached_property
    def _peak(self) -> float:
        """Far out, a hedge that gains exponentially would make the loss fall. It is held at its greatest instead."""
        losses = np.linspace(0, 20 / np.abs(self.slopes).max(), 2001)
        rising = -np.exp(np.outer(losses, self.slopes)) @ (self.growth * self.slopes * self.values) > 0
        return np.inf if rising.all() else float(losses[np.argmin(rising)])

    def var(self, level: float) -> float:
        return float(self._money(self.base.var(level)))

    def smoothed_var(self, level: float) -> float:
        return float(self._money(self.base.smoothed_var(level)))

    def es(self, level: float) -> float:
        if self._peak == np.inf and ((self.values < 0) & (self.slopes > 0)).any() and not self.base.light_tailed:
            raise NoAnswer(NO_MEAN_OF_A_SHORT)
        return self.base.tail_mean(self._money, level)

    @property
    def mean(self) -> float:
        return float(self._money(self.base.mean))
