"""A joint method that models the factors, in each of whose scenarios the portfolio is priced."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import limits
from ..core.arrays import Floats
from ..core.errors import BadInput
from ..core.messages import LARGE
from ..core.notes import note, warn
from ..losses.empirical import Empirical
from ..losses.forecast import Affine, Forecast
from ..losses.rules import Rules
from ..methods.filtered_assets import FilteredAssets
from ..methods.monte_carlo import Simulated
from ..portfolio.joint import JointFit
from ..portfolio.portfolio import Portfolio

__all__ = ["FitToFactors", "Repriced"]

_MOVES_HELD = 50_000_000  # All the scenarios are in memory at once, and this many take 400 MB.
_WILD_RESIDUAL = 20  # In standard deviations. It is far beyond a market's own large moves.
_ORDINARY_SCENARIOS = 0.95  # The share, smallest first, that lie well inside any tail that is measured.


def _factors_of(book: Portfolio) -> Portfolio:
    """Return a portfolio that holds one unit of each of the book's factors, for a method to be fitted on."""
    moving = np.ptp(book.changes, axis=0) > 0  # A factor that stands still is as good as not held.
    return Portfolio(book.changes, moving.astype(float), book.factors)


def _warn_of_wild_residuals(fit: FilteredAssets, book: Portfolio) -> None:
    """Warn of a residual that is too large to be real, if its scenario is among the book's largest gains or losses.

    While a rate is pinned its filtered volatility dies away, so its next move is scaled up without limit.
    """
    sizes = np.abs(fit.residuals)
    is_wild = sizes.max(axis=1) > _WILD_RESIDUAL
    if not is_wild.any():
        return
    pnl = np.abs(book.pricer.pnl(next(fit.scenarios(1)), 1, book.amounts[None, :])).ravel()
    row = int(np.argmax(np.where(is_wild, pnl, -1.0)))
    factor = int(np.argmax(sizes[row]))
    text = f"the filter makes one move of {fit.book.names[factor]} {sizes[row, factor]:,.0f} standard deviations"
    if pnl[row] < np.quantile(pnl, _ORDINARY_SCENARIOS):
        note(f"{text}, but the book is little exposed to it", "Fit")
    else:
        warn(f"{text}, as when a pinned rate jumps, so the figure may be far too large; compare it with hist", LARGE)


@dataclass(frozen=True)
class Repriced(JointFit):
    """A portfolio, priced in the scenarios of `factors`, which is the method's fit.

    With `own_paths` the fit steps through the horizon. Otherwise the square root of the horizon stretches its moves.
    """

    book: Portfolio
    factors: JointFit
    own_paths: bool

    def scenarios(self, horizon: int) -> Iterator[Floats]:
        if self.own_paths:
            return self.factors.scenarios(horizon)
        return (math.sqrt(horizon) * moves for moves in self.factors.scenarios(1))

    def priced_in(self, rules: Rules) -> tuple[Floats, int]:
        """Return all the scenarios, and the periods that each spans."""
        if rules.scaling == "alpha_root":
            raise BadInput("scaling=alpha_root needs a tail shape, which only the gpd, gev and pot methods have")
        if rules.scaling == "simulate" and not self.own_paths:
            raise BadInput("scaling=simulate needs a model with paths of its own, as garch and fhs have")
        blocks = []
        count = 0
        for moves in self.scenarios(rules.own_periods):
            blocks.append(moves)
            count += moves.size
            limits.within(count, _MOVES_HELD, "the number of paths times the number of risk factors")
        periods = 1 if rules.scaling == "sqrt" else rules.horizon
        return np.vstack(blocks), periods

    def pnl(self, amounts: Floats, rules: Rules) -> Floats:
        moves, periods = self.priced_in(rules)
        return self.book.pricer.pnl(moves, periods, amounts)

    def ordered(self, pnl: Floats, rules: Rules) -> Empirical:
        return self.factors.ordered(pnl, rules)

    def loss_of(self, amounts: Floats, pnl: Floats, rules: Rules) -> Forecast:
        ordered = self.ordered(pnl, rules)
        loss = Simulated(ordered, ordered.mean, resampled_from=self.factors.resampled_from)
        if rules.scaling == "sqrt":
            return Affine(loss, 0.0, math.sqrt(rules.horizon))
        return loss

    def carried_to(self, book: Portfolio) -> "Repriced":
        moved = self.factors.carried_to(_factors_of(book))
        if moved is self.factors:
            return self
        return Repriced(book, moved, self.own_paths)


@dataclass(frozen=True)
class FitToFactors:
    """A method's `fit_jointly`, made to fit a portfolio's factors and to price the portfolio in their scenarios."""

    fit: Callable[..., JointFit]
    own_paths: bool

    def __call__(self, book: Portfolio, **settings: Any) -> Repriced:
        factors = self.fit(_factors_of(book), **settings)
        if isinstance(factors, FilteredAssets):
            _warn_of_wild_residuals(factors, book)
        return Repriced(book, factors, self.own_paths)
