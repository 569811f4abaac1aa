"""Simulation from a fitted normal or t, or by resampling."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..core.arrays import Floats
from ..core.errors import BadInput
from ..core.limits import DEFAULT_PATHS
from ..core.settings import Ddof, MethodSettings, Paths, Positive, Seed
from ..losses.distributions import Normal, StudentT, require_t_mean
from ..losses.empirical import Empirical, require_tail
from ..losses.forecast import Forecast, Wrapped
from ..losses.rules import Rules
from . import normal, student
from .checked import checked


@dataclass(frozen=True)
class MonteCarloSettings(MethodSettings):
    """The settings of `fit`."""

    dist: Literal["normal", "t", "bootstrap"] | None = None
    df: Positive | None = None
    ddof: Ddof | None = None
    paths: Paths | None = None
    seed: Seed | None = None

    @classmethod
    def suits(cls, name: str, options: Mapping[str, Any]) -> bool:
        if name == "df":
            return options.get("dist") == "t"
        return super().suits(name, options)


Settings = MonteCarloSettings  # The released name.


@dataclass(frozen=True)
class Simulated(Wrapped):
    """The loss in simulated draws, with what they cannot show about their source.

    Attributes
    ----------
    loss : Empirical
        The draws.
    expected : float
        The source's mean loss.
    least_df : float
        The degrees of freedom of its heaviest tail, which has no mean at 1 or less. It is infinite for a light tail.
    resampled_from : int, optional
        The number of observations that the draws were taken from, whose tail they cannot go beyond.
    """

    loss: Empirical
    expected: float
    least_df: float = math.inf
    resampled_from: int | None = None

    def var(self, level: float) -> float:
        if self.resampled_from is not None:
            require_tail(self.resampled_from, level)
        return self.loss.var(level)

    def es(self, level: float) -> float:
        require_t_mean(self.least_df)
        self.var(level)  # ES is refused wherever VaR is.
        return self.loss.es(level)

    @property
    def mean(self) -> float:
        return self.expected

    @property
    def light_tailed(self) -> bool:
        return self.least_df == math.inf


@checked(MonteCarloSettings)
def fit(
    returns: Floats,
    side: int = 1,
    dist: str = "normal",
    paths: int = DEFAULT_PATHS,
    seed: int = 0,
    df: float | None = None,
    ddof: int = 1,
) -> Forecast:
    """Simulate returns from a fitted distribution, and return the loss of one unit for one period.

    Parameters
    ----------
    returns : ndarray of shape (periods,)
        Returns or P&L, oldest first, in any unit. A gain is positive. All must be finite.
    side : {1, -1}, default 1
        1 for a long position, and -1 for a short one.
    dist : {"normal", "t", "bootstrap"}, default "normal"
        Draws come from the distribution that `normal.fit` or `student.fit` gives, or from the returns themselves, with
        replacement.
    paths : int, default 100,000
        The number of draws.
    seed : int, default 0
        The same seed gives the same draws.
    df : float, above 0, optional
        Fixes the t's degrees of freedom, which are otherwise fitted. It is refused with any other `dist`.
    ddof : {0, 1}, default 1
        For the normal, the variance's divisor is the number of periods less this.

    Returns
    -------
    Simulated
        The loss, in the units of `returns`. Its mean is that of the distribution, and not that of the draws.

    Notes
    -----
    VaR is the quantile of the simulated losses by rule 7 of Hyndman and Fan (1996), and ES is the mean of those
    strictly beyond it. Asking for either raises `NoAnswer` if no path lies in the tail, or for a bootstrap if no return
    does. So does asking for the ES of a t with 1 degree of freedom or fewer, which is infinite.
    """
    if dist not in ("normal", "t", "bootstrap"):
        raise BadInput(f"Monte Carlo draws from normal, t or bootstrap; got {dist}")
    if df is not None and dist != "t":
        raise BadInput(f"df applies to t draws, not to {dist}")
    rng = np.random.default_rng(seed)
    if dist == "bootstrap":
        pnl = side * rng.choice(returns, paths)
        return Simulated(Empirical.of_paths(pnl), -side * float(returns.mean()), resampled_from=len(returns))
    source: Normal | StudentT = student.fit(returns, side, df) if dist == "t" else normal.fit(returns, side, ddof=ddof)
    if isinstance(source, Normal):  # A fitted t may be the normal too.
        pnl = source.sd * rng.standard_normal(paths) - source.location
        return Simulated(Empirical.of_paths(pnl), source.location)
    pnl = source.scale * rng.standard_t(source.df, paths) - source.location
    return Simulated(Empirical.of_paths(pnl), source.location, source.df)


def draws(rules: Rules, assets: int, portfolios: int, paths: int = DEFAULT_PATHS, **settings: Any) -> int:
    """Return the number of values that are simulated for so many portfolios."""
    return paths * portfolios
