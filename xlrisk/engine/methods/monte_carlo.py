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
class Settings(MethodSettings):
    dist: Literal["normal", "t", "bootstrap"] | None = None
    df: Positive | None = None
    ddof: Ddof | None = None
    paths: Paths | None = None
    seed: Seed | None = None

    @classmethod
    def suits(cls, name: str, options: Mapping[str, Any]) -> bool:
        return options.get("dist") == "t" if name == "df" else super().suits(name, options)


@dataclass(frozen=True)
class Simulated(Wrapped):
    """Draws, with what they cannot show about their source: its mean, and whether its tail has one."""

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
        self.var(level)
        return self.loss.es(level)

    @property
    def mean(self) -> float:
        return self.expected

    @property
    def light_tailed(self) -> bool:
        return self.least_df == math.inf


@checked(Settings)
def fit(
    returns: Floats,
    side: int = 1,
    dist: str = "normal",
    paths: int = DEFAULT_PATHS,
    seed: int = 0,
    df: float | None = None,
    ddof: int = 1,
) -> Forecast:
    if dist not in ("normal", "t", "bootstrap"):
        raise BadInput(f"Monte Carlo draws from normal, t or bootstrap; got {dist}")
    if df is not None and dist != "t":
        raise BadInput(f"df applies to t draws, not to {dist}")
    rng = np.random.default_rng(seed)
    if dist == "bootstrap":
        draws = Empirical.of_paths(side * rng.choice(returns, paths))
        return Simulated(draws, -side * float(returns.mean()), resampled_from=len(returns))
    source: Normal | StudentT = student.fit(returns, side, df) if dist == "t" else normal.fit(returns, side, ddof=ddof)
    if isinstance(source, Normal):
        return Simulated(Empirical.of_paths(source.sd * rng.standard_normal(paths) - source.location), source.location)
    pnl = source.scale * rng.standard_t(source.df, paths) - source.location
    return Simulated(Empirical.of_paths(pnl), source.location, source.df)


def draws(rules: Rules, assets: int, portfolios: int, paths: int = DEFAULT_PATHS, **settings: Any) -> int:
    return paths * portfolios
