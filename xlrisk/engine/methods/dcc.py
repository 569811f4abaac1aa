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

__all__ = ["Dcc", "Settings", "draws", "model"]

_PATHS_PER_BLOCK = 4096


@dataclass(frozen=True)
class Settings(MethodSettings):
    dist: Literal["normal", "t"] | None = None
    paths: Paths | None = None
    seed: Seed | None = None


@dataclass(frozen=True)
class _WithoutMean(Wrapped):
    """Draws of a loss whose tail has no mean."""

    loss: Forecast

    def es(self, level: float) -> float:
        raise NoAnswer(NO_MEAN_OF_A_SHORT)


@dataclass(frozen=True)
class Dcc(JointFit):
    """`fitted` is of the columns `moving`. Any other is constant, and not held."""

    book: Portfolio
    fitted: DccFit
    moving: list[int]
    paths: int = DEFAULT_PATHS
    seed: int = 0

    @property
    def innovation(self) -> Forecast:
        df = self.fitted.dynamics.df
        return Normal(0.0, 1.0) if df == math.inf else unit_t(df)

    def moments(self, horizon: int) -> tuple[Floats, Floats]:
        """The means and the covariance matrix of the sum of the next moves."""
        means, covariance = self.book.changes[0].astype(float), np.zeros((len(self.book.names),) * 2)
        means[self.moving] = self.fitted.means
        covariance[np.ix_(self.moving, self.moving)] = self.fitted.covariance(horizon)
        return horizon * means, covariance

    def _under(self, rules: Rules) -> tuple[Floats, Floats]:
        """`moments` under the horizon rule, and about the mean if risk is relative."""
        self._check(rules)
        means, covariance = self.moments(rules.own_periods)
        if rules.scaling == "sqrt":
            means, covariance = math.sqrt(rules.horizon) * means, rules.horizon * covariance
        return 0 * means if rules.relative else means, covariance

    def _check(self, rules: Rules) -> None:
        if rules.scaling in ("simulate", "alpha_root"):
            rules.apply(self.innovation)  # It refuses both, and says why.

    def _draw_order(self) -> list[int]:
        """Those held come first, by their residuals' kurtosis, so that no draw depends on the order of columns."""
        kurtosis = np.mean(np.square(self.fitted.residuals**2), axis=0)
        return [self.moving[i] for i in np.lexsort((kurtosis, self.book.amounts[self.moving] == 0))]

    def scenarios(self, horizon: int) -> Iterator[Floats]:
        (means, covariance), order, df = self.moments(horizon), self._draw_order(), self.fitted.dynamics.df
        spreads = np.sqrt(covariance.diagonal()[order])
        root = np.zeros((len(means), len(order)))
        root[order] = spreads[:, None] * simulation_root(covariance[np.ix_(order, order)] / np.outer(spreads, spreads))
        for first in range(0, self.paths, _PATHS_PER_BLOCK):
            rng = np.random.Generator(np.random.SFC64([self.seed, first]))
            count = min(_PATHS_PER_BLOCK, self.paths - first)
            scales = 1.0 if df == math.inf else np.sqrt((df - 2) / rng.chisquare(df, count))
            yield means + (root @ rng.standard_normal((len(order), count)) * scales).T

    def loss_of(self, amounts: Floats, pnl: Floats, rules: Rules) -> Forecast:
        loss = Empirical.of_paths(pnl)
        heavy = self.book.log_unit is not None and not self.innovation.light_tailed
        return _WithoutMean(loss) if heavy and (amounts[self.moving] < 0).any() else loss

    def _closed(self, amounts: Floats, means: Floats, covariance: Floats) -> Forecast:
        variance = max(float(amounts @ covariance @ amounts), 0.0)
        return Affine(self.innovation, -float(means @ amounts), math.sqrt(variance))

    def losses(self, amounts: Floats, rules: Rules) -> Iterator[Forecast]:
        moments = self._under(rules)
        several = np.count_nonzero(amounts, axis=1) > 1
        simulated = super().losses(amounts[several], rules)
        for row, mixed in zip(amounts, several, strict=True):
            if self.book.log_unit is None:
                yield self._closed(row, *moments)
            elif mixed:
                yield next(simulated)
            else:
                amount = float(row.sum())
                loss = ExactMoney(self._closed(np.sign(row), *moments), -1 if amount < 0 else 1, self.book.log_unit)
                yield Affine(loss, 0.0, abs(amount))

    def marginal_risk(self, amounts: Floats, rules: Rules, level: float) -> Floats:
        means, covariance = self._under(rules)
        if not self.book.pricer.linear:
            return super().marginal_risk(amounts, rules, level)
        slopes = covariance @ amounts / math.sqrt(amounts @ covariance @ amounts)
        return np.outer([self.innovation.var(level), self.innovation.es(level)], slopes) - means

    def carried_to(self, book: Portfolio) -> "Dcc":
        if not set(_moving(book)) <= set(self.moving):  # A column that stood still has no filter to carry on.
            return model(book, self.fitted.margins[0].spec.dist, self.paths, self.seed)
        return replace(self, book=book, fitted=self.fitted.carried_to(book.changes[:, self.moving]))


def _moving(book: Portfolio) -> list[int]:
    """The columns to fit. A constant one that is held is among them, to be refused."""
    return sorted({*book.held, *np.flatnonzero(np.ptp(book.changes, axis=0)).tolist()})


def model(book: Portfolio, dist: str = "normal", paths: int = DEFAULT_PATHS, seed: int = 0) -> Dcc:
    """The DCC of a book's assets. Those that it holds decide the parameters, so a line of zero moves nothing."""
    Settings.of({"dist": dist, "paths": paths, "seed": seed})
    require_few_enough(book.names)  # Its covariance has a row for a constant column too.
    require_finite(book.amounts, "the amounts")
    require_finite(book.changes)
    held, moving = set(book.held), _moving(book)
    deciding = [place for place, asset in enumerate(moving) if asset in held]
    fitted = fit_dcc(book.changes[:, moving], [book.names[asset] for asset in moving], dist, deciding)
    return Dcc(replace(book, changes=book.changes.copy()), fitted, moving, paths, seed)


def draws(rules: Rules, assets: int, portfolios: int, paths: int = 0, **settings: Any) -> int:
    """Most figures need no paths, so only those that are asked for are counted."""
    return paths * assets * math.ceil(portfolios * paths / NUMBERS_HELD) if assets > 1 else 0
