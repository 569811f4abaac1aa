"""Portfolio risk from a DCC forecast: in closed form where P&L is linear in the moves, and otherwise by simulation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer
from ..core.limits import DEFAULT_PATHS
from ..core.preconditions import require_finite
from ..core.settings import MethodSettings, Paths, Seed
from ..losses.distributions import Normal, unit_t
from ..losses.empirical import Empirical
from ..losses.forecast import NO_MEAN_OF_A_SHORT, Affine, ExactMoney, Forecast, Wrapped
from ..losses.rules import Rules
from ..matrices.roots import simulation_root
from ..portfolio.joint import NUMBERS_HELD, JointFit
from ..portfolio.portfolio import Portfolio
from .dcc_fit import DccFit, fit_dcc, require_few_enough

__all__ = ["Dcc", "DccSettings", "Settings", "draws", "model"]

# Each block has its own seed, so a change here changes the paths.
_PATHS_PER_BLOCK = 4096


@dataclass(frozen=True)
class DccSettings(MethodSettings):
    """The settings of `model`."""

    dist: Literal["normal", "t"] | None = None
    paths: Paths | None = None
    seed: Seed | None = None


Settings = DccSettings  # The released name.


@dataclass(frozen=True)
class _WithoutMean(Wrapped):
    """Draws of a loss whose tail has no mean."""

    loss: Forecast

    def es(self, level: float) -> float:
        raise NoAnswer(NO_MEAN_OF_A_SHORT)


@dataclass(frozen=True)
class Dcc(JointFit):
    """The DCC of a portfolio's assets, which gives the loss on any amounts of them.

    Only the columns in `moving` are fitted. Any other is constant, and is not held.
    """

    book: Portfolio
    fitted: DccFit
    moving: list[int]
    paths: int = DEFAULT_PATHS
    seed: int = 0

    @property
    def innovation(self) -> Forecast:
        """The loss of one unit of a shock that has a variance of 1."""
        df = self.fitted.dynamics.df
        return Normal(0.0, 1.0) if df == math.inf else unit_t(df)

    def moments(self, horizon: int) -> tuple[Floats, Floats]:
        """Return the means and the covariance matrix of the sum of the next moves."""
        means = self.book.changes[0].astype(float)  # A constant column's mean is any of its values.
        means[self.moving] = self.fitted.means
        assets = len(self.book.names)
        covariance = np.zeros((assets, assets))
        covariance[np.ix_(self.moving, self.moving)] = self.fitted.covariance(horizon)
        return horizon * means, covariance

    def _moments_under(self, rules: Rules) -> tuple[Floats, Floats]:
        """Return the `moments` under the horizon rule. The means are 0 if risk is relative."""
        if rules.scaling in ("simulate", "alpha_root"):
            rules.apply(self.innovation)  # It refuses both, and says why.
        means, covariance = self.moments(rules.own_periods)
        if rules.scaling == "sqrt":
            means = math.sqrt(rules.horizon) * means
            covariance = rules.horizon * covariance
        if rules.relative:
            means = 0 * means
        return means, covariance

    def _draw_order(self) -> list[int]:
        """Return the moving assets in the order of their draws, which must not depend on the order of the columns.

        Those that are held come first, and each group is sorted by its residuals' kurtosis.
        """
        kurtosis = np.mean(np.square(self.fitted.residuals**2), axis=0)
        not_held = self.book.amounts[self.moving] == 0
        return [self.moving[place] for place in np.lexsort((kurtosis, not_held))]

    def scenarios(self, horizon: int) -> Iterator[Floats]:
        means, covariance = self.moments(horizon)
        order = self._draw_order()
        sd = np.sqrt(covariance.diagonal()[order])
        correlation = covariance[np.ix_(order, order)] / np.outer(sd, sd)
        root = np.zeros((len(means), len(order)))
        root[order] = sd[:, None] * simulation_root(correlation)
        df = self.fitted.dynamics.df
        for first in range(0, self.paths, _PATHS_PER_BLOCK):
            rng = np.random.Generator(np.random.SFC64([self.seed, first]))
            count = min(_PATHS_PER_BLOCK, self.paths - first)
            # A multivariate t is a normal with one random scale for each path.
            scales = 1.0 if df == math.inf else np.sqrt((df - 2) / rng.chisquare(df, count))
            normals = rng.standard_normal((len(order), count))
            yield means + (root @ normals * scales).T

    def loss_of(self, amounts: Floats, pnl: Floats, rules: Rules) -> Forecast:
        loss = Empirical.of_paths(pnl)
        # The exponential of a t has no mean at all, which only a short position feels.
        exponential_of_t = self.book.log_unit is not None and not self.innovation.light_tailed
        if exponential_of_t and (amounts[self.moving] < 0).any():
            return _WithoutMean(loss)
        return loss

    def _linear_loss(self, amounts: Floats, means: Floats, covariance: Floats) -> Forecast:
        """Return the loss on the sum of each amount times its move, in closed form."""
        variance = max(float(amounts @ covariance @ amounts), 0.0)
        return Affine(self.innovation, -float(means @ amounts), math.sqrt(variance))

    def losses(self, amounts: Floats, rules: Rules) -> Iterator[Forecast]:
        means, covariance = self._moments_under(rules)
        holds_several = np.count_nonzero(amounts, axis=1) > 1
        simulated_losses = super().losses(amounts[holds_several], rules)  # Nothing is drawn until one is asked for.
        for row, several in zip(amounts, holds_several, strict=True):
            if self.book.log_unit is None:
                yield self._linear_loss(row, means, covariance)
            elif several:
                yield next(simulated_losses)
            else:
                amount = float(row.sum())
                side = -1 if amount < 0 else 1
                log_loss = self._linear_loss(np.sign(row), means, covariance)
                yield Affine(ExactMoney(log_loss, side, self.book.log_unit), 0.0, abs(amount))

    def marginal_risk(self, amounts: Floats, rules: Rules, level: float) -> Floats:
        means, covariance = self._moments_under(rules)
        if not self.book.pricer.linear:
            return super().marginal_risk(amounts, rules, level)
        slopes = covariance @ amounts / math.sqrt(amounts @ covariance @ amounts)
        return np.outer([self.innovation.var(level), self.innovation.es(level)], slopes) - means

    def carried_to(self, book: Portfolio) -> "Dcc":
        if not set(_moving(book)) <= set(self.moving):  # A column that stood still has no filter to carry on.
            dist = self.fitted.margins[0].spec.dist
            return model(book, dist, self.paths, self.seed)
        return replace(self, book=book, fitted=self.fitted.carried_to(book.changes[:, self.moving]))


def _moving(book: Portfolio) -> list[int]:
    """Return the columns to fit. A constant one that is held is among them, to be refused."""
    varying = np.flatnonzero(np.ptp(book.changes, axis=0)).tolist()
    return sorted({*book.held, *varying})


def model(book: Portfolio, dist: str = "normal", paths: int = DEFAULT_PATHS, seed: int = 0) -> Dcc:
    """Fit a DCC(1,1) to a portfolio's assets, and return their joint distribution for the next periods.

    Parameters
    ----------
    book : Portfolio
        Its `changes`, shaped (periods, assets), are fitted. The assets that it holds decide the parameters, so a line
        of zero moves nothing.
    dist : {"normal", "t"}, default "normal"
        The innovations, as in `fit_dcc`.
    paths : int, default 100,000
        The number of scenarios, where P&L is not linear in the moves.
    seed : int, default 0
        The same seed gives the same scenarios.

    Returns
    -------
    Dcc
        Its `losses(amounts, rules)` gives the loss on each row of amounts, in units of amount times change.

    Raises
    ------
    NoAnswer
        Wherever `fit_dcc` does. A constant column is refused only if it is held.

    Notes
    -----
    With the amounts w, and the forecast means m and covariance matrix H (Engle 2002),

        VaR = -w'm + sqrt(w'Hw) * VaR of the innovation

    and likewise ES. Over several periods the means and the matrices are summed, and the innovation keeps its shape
    (Engle and Sheppard 2001).
    """
    DccSettings.of({"dist": dist, "paths": paths, "seed": seed})
    require_few_enough(book.names)  # Its covariance has a row for a constant column too.
    require_finite(book.amounts, "the amounts")
    require_finite(book.changes)
    held = set(book.held)
    moving = _moving(book)
    deciding = [place for place, asset in enumerate(moving) if asset in held]
    names = [book.names[asset] for asset in moving]
    fitted = fit_dcc(book.changes[:, moving], names, dist, deciding)
    return Dcc(replace(book, changes=book.changes.copy()), fitted, moving, paths, seed)


def draws(rules: Rules, assets: int, portfolios: int, paths: int = 0, **settings: Any) -> int:
    """Return the number of values that are simulated. Most figures need no paths, so only those asked for count."""
    if assets <= 1:
        return 0
    passes = math.ceil(portfolios * paths / NUMBERS_HELD)
    return paths * assets * passes
