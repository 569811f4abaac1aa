"""Filtered historical simulation (Barone-Adesi, Giannopoulos and Vosper 1999), with McNeil and Frey's (2000) tail."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np

from ..core.arrays import Floats, own_copy
from ..core.errors import BadInput, NoAnswer
from ..core.limits import DEFAULT_PATHS
from ..core.notes import Notes
from ..core.preconditions import whole_horizon
from ..core.progress import checkpoint
from ..core.settings import Decay, MethodSettings, Paths, Positive, Rule, Seed, Share, Within
from ..extremes.pareto import ParetoTail
from ..losses.conditional import Conditional
from ..losses.empirical import Empirical
from ..losses.euler import draws_are_paired
from ..losses.forecast import Forecast, Wrapped
from ..losses.rules import Rules
from ..portfolio.joint import NUMBERS_HELD
from ..portfolio.portfolio import Portfolio
from . import ewma, garch, gpd
from .checked import checked
from .filtered_assets import FilteredAssets
from .monte_carlo import Simulated


@dataclass(frozen=True)
class Settings(MethodSettings):
    filter: Literal["garch", "gjr", "ewma"] | None = None
    tail: Literal["empirical", "gpd"] | None = None
    dist: Literal["normal", "t", "skewt", "ged"] | None = None
    df: Positive | None = None
    mean: float | None = None
    decay: Decay | Literal["fit"] | None = None
    rule: Rule | None = None
    es: Literal["beyond", "exact"] | None = None
    share: Share | None = None
    exceedances: Annotated[int, Within(1)] | None = None
    paths: Paths | None = None
    seed: Seed | None = None
    filter_by: Literal["total", "asset"] | None = None

    in_data_units = ("mean",)

    @classmethod
    def suits(cls, name: str, options: Mapping[str, Any]) -> bool:
        if name in ("dist", "df", "mean", "decay") and (options.get("filter") == "ewma") != (name == "decay"):
            return False
        if name in ("share", "exceedances", "rule", "es"):
            return (options.get("tail") == "gpd") == (name in ("share", "exceedances"))
        return garch.Settings.suits(name, options) if name == "df" else super().suits(name, options)


@dataclass(frozen=True)
class Filtered(Wrapped):
    """The filter's next mean and volatility, applied to `innovation`: the loss of its standardised residuals."""

    model: Conditional
    innovation: Forecast
    paths: int
    seed: int

    @cached_property
    def loss(self) -> Forecast:  # type: ignore[override]
        return self.model.loss_at(*self.model.next_period, self.innovation)

    def over(self, horizon: int) -> Forecast:
        """Paths of resampled residuals through the filter, so that a bad day raises the next day's volatility."""
        horizon = whole_horizon(horizon)
        model, rng, residuals = self.model, np.random.default_rng(self.seed), self.model.residuals

        def draw() -> Floats:
            draws = rng.choice(residuals, self.paths)
            if isinstance(tail := self.innovation, ParetoTail):
                far = -model.side * draws > tail.threshold
                beyond = tail.draw(rng, self.paths)[far] if draws_are_paired() else tail.draw(rng, int(far.sum()))
                draws[far] = -model.side * beyond
            return draws

        total = np.zeros(self.paths)
        for returns in model.recursion.simulate(model.next_period[1], (draw() for _ in range(horizon))):
            total += returns
        pnl = Empirical.of_paths(model.side * total)
        if isinstance(self.innovation, ParetoTail):
            shape = self.innovation.shape
            return Simulated(pnl, pnl.mean, 1 / shape if shape > 0 else np.inf)
        return Simulated(pnl, pnl.mean, resampled_from=len(residuals))

    def simulated(self, horizon: int) -> Forecast:
        return self if horizon == 1 else self.over(horizon)

    def carried_to(self, returns: Floats) -> "Filtered":
        return replace(self, model=self.model.carried_to(returns))

    def resample(self, returns: Floats, rng: np.random.Generator) -> Floats:
        return self.model.resample(returns, rng)

    def as_estimate_for(self, returns: Floats) -> Forecast:
        return self if isinstance(self.model, ewma.Ewma) else self.carried_to(returns)


@checked(Settings)
def fit(
    returns: Floats,
    side: int = 1,
    filter: str = "garch",
    tail: str = "empirical",
    paths: int = DEFAULT_PATHS,
    seed: int = 0,
    filter_by: str = "total",
    **settings: Any,
) -> Filtered:
    """For one series, `filter_by` makes no difference."""
    model: Conditional
    if filter == "ewma":
        model = ewma.fit(returns, side, **_take(settings, "decay"))
    else:
        model = garch.fit(returns, side, model=filter, **_take(settings, "dist", "df", "mean"))
    return _with_innovation(model, filter, tail, paths, seed, **settings)


def _take(settings: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: settings.pop(name) for name in names if name in settings}


def _with_innovation(
    model: Conditional, filter: str, tail: str = "empirical", paths: int = DEFAULT_PATHS, seed: int = 0, **settings: Any
) -> Filtered:
    innovation: Forecast
    if tail == "gpd":
        innovation = gpd.fit(model.residuals, model.side, **_take(settings, "share", "exceedances"))
    else:
        chosen = _take(settings, "rule", "es")
        innovation = Empirical.of(model.side * model.residuals, chosen.get("rule", 7), chosen.get("es") == "exact")
    if settings:
        raise BadInput(f"{', '.join(settings)} has no effect with filter={filter} and tail={tail}")
    return Filtered(model, innovation, paths, seed)


def fit_windows(
    returns: Floats, window: int, stride: int, count: int, side: int, **settings: Any
) -> Callable[[int], Forecast] | None:
    """What `fit` gives on each window, with the filters searched at once. None if they cannot be."""
    Settings.of(settings)
    filter = _take(settings, "filter", "filter_by").get("filter", "garch")
    if filter == "ewma":
        return None
    own = _take(settings, "dist", "df", "mean")
    filters: Any = garch.fit_windows(returns, window, stride, count, side, model=filter, **own)
    if filters is None:
        return None
    return lambda index: _with_innovation(filters(index), filter, **settings)


def by_asset(settings: Mapping[str, Any]) -> bool:
    return settings.get("filter_by") == "asset"


def fit_assets(book: Portfolio, paths: int = DEFAULT_PATHS, seed: int = 0, **settings: Any) -> FilteredAssets:
    Settings.of({**settings, "paths": paths, "seed": seed})
    book = replace(book, changes=own_copy(book.changes))
    if settings.get("tail") == "gpd" or settings.get("mean"):
        raise BadInput("filter_by=asset takes no tail=gpd, and no mean but zero: those belong to the portfolio's P&L")
    filters: list[Conditional | None] = []
    for returns, name in zip(book.changes.T, book.names, strict=True):
        checkpoint()
        try:
            with Notes(f"{name}: "):
                filters.append(fit(np.ascontiguousarray(returns), **settings).model if np.ptp(returns) else None)
        except NoAnswer as error:
            raise NoAnswer(f"{name}: {error}") from None
    return FilteredAssets(book, tuple(filters), settings.get("rule", 7), settings.get("es") == "exact", paths, seed)


def draws(rules: Rules, assets: int, portfolios: int, paths: int = DEFAULT_PATHS, **settings: Any) -> int:
    """One period needs no paths."""
    passes = assets * (1 + math.ceil((portfolios - 1) * paths / NUMBERS_HELD)) if by_asset(settings) else portfolios
    return paths * rules.own_periods * passes if rules.own_periods > 1 else 0
