"""Filtered historical simulation (Barone-Adesi, Giannopoulos and Vosper 1999), with McNeil and Frey's (2000) tail."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np

from ..core.arrays import Floats, own_copy
from ..core.errors import BadInput
from ..core.limits import DEFAULT_PATHS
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
from .named_asset import naming_asset

# The settings that belong to one filter, or to one kind of tail.
_GARCH_SETTINGS = ("dist", "df", "mean")
_EWMA_SETTINGS = ("decay",)
_GPD_SETTINGS = ("share", "exceedances")
_EMPIRICAL_SETTINGS = ("rule", "es")
_DEFAULT_RULE = 7


@dataclass(frozen=True)
class FilteredSettings(MethodSettings):
    """The settings of `fit`."""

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
        has_ewma_filter = options.get("filter") == "ewma"
        if name in _GARCH_SETTINGS and has_ewma_filter:
            return False
        if name in _EWMA_SETTINGS and not has_ewma_filter:
            return False
        if name in _GPD_SETTINGS:
            return options.get("tail") == "gpd"
        if name in _EMPIRICAL_SETTINGS:
            return options.get("tail") != "gpd"
        if name == "df":
            return garch.GarchSettings.suits(name, options)
        return super().suits(name, options)


Settings = FilteredSettings  # The released name.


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

    def _draw_innovations(self, residuals: Floats, rng: np.random.Generator) -> Floats:
        """Return a residual for each path. Beyond the threshold of a fitted tail, it comes from that tail instead."""
        innovations = rng.choice(residuals, self.paths)
        tail = self.innovation
        if not isinstance(tail, ParetoTail):
            return innovations
        side = self.model.side
        in_tail = -side * innovations > tail.threshold
        if draws_are_paired():  # Each path must get the same random numbers, however many are in the tail.
            innovations[in_tail] = -side * tail.draw(rng, self.paths)[in_tail]
        else:
            innovations[in_tail] = -side * tail.draw(rng, int(in_tail.sum()))
        return innovations

    def over(self, horizon: int) -> Forecast:
        """Return the loss over the horizon, on paths of resampled residuals.

        They run through the filter, so that a bad day raises the next day's volatility.
        """
        horizon = whole_horizon(horizon)
        rng = np.random.default_rng(self.seed)
        residuals = self.model.residuals
        innovations = (self._draw_innovations(residuals, rng) for _ in range(horizon))
        _, next_variance = self.model.next_period
        total = np.zeros(self.paths)
        for returns in self.model.recursion.simulate(next_variance, innovations):
            total += returns
        loss = Empirical.of_paths(self.model.side * total)
        if not isinstance(self.innovation, ParetoTail):
            return Simulated(loss, loss.mean, resampled_from=len(residuals))
        shape = self.innovation.shape
        equivalent_df = 1 / shape if shape > 0 else np.inf
        return Simulated(loss, loss.mean, equivalent_df)

    def simulated(self, horizon: int) -> Forecast:
        return self if horizon == 1 else self.over(horizon)

    def carried_to(self, returns: Floats) -> "Filtered":
        return replace(self, model=self.model.carried_to(returns))

    def resample(self, returns: Floats, rng: np.random.Generator) -> Floats:
        return self.model.resample(returns, rng)

    def as_estimate_for(self, returns: Floats) -> Forecast:
        return self if isinstance(self.model, ewma.Ewma) else self.carried_to(returns)


@checked(FilteredSettings)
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
    """Rescale the past returns to today's volatility, and return the loss of one unit for the next period.

    Parameters
    ----------
    returns : ndarray of shape (periods,)
        Returns or P&L, oldest first, in any unit. A gain is positive. All must be finite.
    side : {1, -1}, default 1
        1 for a long position, and -1 for a short one.
    filter : {"garch", "gjr", "ewma"}, default "garch"
        The model of the volatility: the GARCH(1,1) or GJR(1,1) of `garch.fit`, or the weighted variance of `ewma.fit`.
    tail : {"empirical", "gpd"}, default "empirical"
        The innovation is the standardised residuals themselves, or a generalised Pareto tail that is fitted to them
        (McNeil and Frey 2000).
    paths : int, default 100,000
        The number of paths, for a horizon of several periods.
    seed : int, default 0
        The same seed gives the same paths.
    filter_by : {"total", "asset"}, default "total"
        For one series it makes no difference. `fit_assets` gives each asset of a portfolio its own filter.
    **settings : Any
        Those of the filter and of the tail.

    Returns
    -------
    Filtered
        The loss, in the units of `returns`. Its `over(horizon)` runs paths of resampled residuals through the filter.

    Other Parameters
    ----------------
    dist, df, mean
        For a GARCH or GJR filter, as in `garch.fit`. The distribution serves only to fit the filter.
    decay
        For an EWMA filter, as in `ewma.fit`.
    rule, es
        For an empirical tail, as in `historical.fit`.
    share, exceedances
        For a GPD tail, as in `gpd.fit`.

    Raises
    ------
    BadInput
        If a setting has no effect with this filter and tail.
    NoAnswer
        Wherever the fit of the filter or of the tail does.

    Notes
    -----
    A standardised residual is a return less its forecast mean, over its forecast volatility. Then

        VaR = -side next mean + next volatility * VaR of the residuals

    and likewise ES (Barone-Adesi, Giannopoulos and Vosper 1999).
    """
    model: Conditional
    if filter == "ewma":
        model = ewma.fit(returns, side, **_take(settings, *_EWMA_SETTINGS))
    else:
        model = garch.fit(returns, side, model=filter, **_take(settings, *_GARCH_SETTINGS))
    return _with_innovation(model, filter, tail, paths, seed, **settings)


def _take(settings: dict[str, Any], *names: str) -> dict[str, Any]:
    """Remove these settings, and return those of them that were given."""
    return {name: settings.pop(name) for name in names if name in settings}


def _with_innovation(
    model: Conditional, filter: str, tail: str = "empirical", paths: int = DEFAULT_PATHS, seed: int = 0, **settings: Any
) -> Filtered:
    """Return the forecast of a fitted filter. Any setting that the tail does not take is refused."""
    innovation: Forecast
    if tail == "gpd":
        innovation = gpd.fit(model.residuals, model.side, **_take(settings, *_GPD_SETTINGS))
    else:
        rule = settings.pop("rule", _DEFAULT_RULE)
        exact = settings.pop("es", None) == "exact"
        innovation = Empirical.of(model.side * model.residuals, rule, exact)
    if settings:
        raise BadInput(f"{', '.join(settings)} has no effect with filter={filter} and tail={tail}")
    return Filtered(model, innovation, paths, seed)


def fit_windows(
    returns: Floats, window: int, stride: int, count: int, side: int, **settings: Any
) -> Callable[[int], Forecast] | None:
    """Return what `garch.fit_windows` does, but for the `fit` of this method. It is None for an EWMA filter."""
    FilteredSettings.of(settings)
    settings.pop("filter_by", None)
    filter = settings.pop("filter", "garch")
    if filter == "ewma":
        return None
    filter_settings = _take(settings, *_GARCH_SETTINGS)
    filter_of: Any = garch.fit_windows(returns, window, stride, count, side, model=filter, **filter_settings)
    if filter_of is None:
        return None
    return lambda index: _with_innovation(filter_of(index), filter, **settings)


def by_asset(settings: Mapping[str, Any]) -> bool:
    """Return whether each asset is to have a filter of its own."""
    return settings.get("filter_by") == "asset"


def fit_assets(book: Portfolio, paths: int = DEFAULT_PATHS, seed: int = 0, **settings: Any) -> FilteredAssets:
    """Return the joint fit in which each asset is scaled by its own volatility (Hull and White 1998).

    The settings are those of `fit`, but for a GPD tail and a mean other than zero, which are refused.
    """
    FilteredSettings.of({**settings, "paths": paths, "seed": seed})
    book = replace(book, changes=own_copy(book.changes))
    if settings.get("tail") == "gpd" or settings.get("mean"):
        raise BadInput("filter_by=asset takes no tail=gpd, and no mean but zero: those belong to the portfolio's P&L")
    filters: list[Conditional | None] = []
    for returns, name in zip(book.changes.T, book.names, strict=True):
        checkpoint()
        if not np.ptp(returns):
            filters.append(None)
            continue
        with naming_asset(name):
            filters.append(fit(np.ascontiguousarray(returns), **settings).model)
    rule = settings.get("rule", _DEFAULT_RULE)
    exact = settings.get("es") == "exact"
    return FilteredAssets(book, tuple(filters), rule, exact, paths, seed)


def draws(rules: Rules, assets: int, portfolios: int, paths: int = DEFAULT_PATHS, **settings: Any) -> int:
    """Return the number of values that are simulated. One period needs none."""
    if rules.own_periods <= 1:
        return 0
    values_per_series = paths * rules.own_periods
    if not by_asset(settings):
        return values_per_series * portfolios
    # The first portfolio is priced alone, and the rest in groups whose P&L fits in memory.
    passes = 1 + math.ceil((portfolios - 1) * paths / NUMBERS_HELD)
    return values_per_series * assets * passes
