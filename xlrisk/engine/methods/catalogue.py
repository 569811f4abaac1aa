"""Every method, by name. A new method is one module and one entry here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..core.arrays import Floats
from ..core.estimates import Estimates
from ..core.settings import MethodSettings
from ..losses.batches import BatchFigures
from ..losses.forecast import Forecast
from ..losses.rules import Rules
from ..portfolio.joint import JointFit
from ..portfolio.portfolio import Portfolio
from . import (
    copula,
    cornish_fisher,
    dcc,
    ewma,
    filtered,
    garch,
    gev,
    gpd,
    historical,
    monte_carlo,
    normal,
    pot,
    student,
)
from .garch import COEFFICIENTS
from .garch_batches import filtered_batch, garch_batch

__all__ = ["COEFFICIENTS", "METHODS", "Method", "default_methods"]


def _never(settings: Mapping[str, Any]) -> bool:
    return False


@dataclass(frozen=True)
class Method:
    """A way to forecast a loss. Everything else is written once over this, and nothing branches on its name.

    Attributes
    ----------
    name, title : str
        What a user types, and what a sentence calls the method.
    fit : callable
        `fit(returns, side, **settings)` returns the loss of one unit held on that side, for one period. A joint
        method's takes a portfolio instead.
    settings : tuple of str
        The names of the settings, with the main one first.
    typed : type
        The dataclass of the settings, which checks them.
    estimate : callable, optional
        Returns the parameters with their standard errors.
    conditional : bool
        The forecast follows the latest volatility.
    has_volatility : bool
        The forecast is a `Conditional`, with a volatility for each period.
    joint : bool
        The assets are always modelled together.
    joint_if : callable
        `joint_if(settings)` says whether they are modelled together under those settings.
    fit_jointly : callable, optional
        `fit_jointly(portfolio, **settings)` returns the `JointFit` of assets that are modelled together.
    fit_windows : callable, optional
        Makes the fits of a rolling window at once, which is faster than a loop.
    batch : callable, optional
        `batch(samples, level, side, **settings)` returns the figures that `fit` would, for each row of samples.
    draws : callable, optional
        `draws(rules, assets, portfolios, **settings)` returns the number of values that the method simulates.
    marginal : callable, optional
        `marginal(gains, amounts, fitted, level, **settings)` returns one period's marginal VaR and ES, shaped
        (2, assets), and each asset's mean loss. Without it, risk is attributed by central differences.
    kinked : bool
        The figure rests on ranks, so those differences need wide steps.
    reprices : bool
        The forecast is the history's own scenarios, so a horizon can go to their moves before they are priced.
    no_overlap : str
        Why the method cannot be fitted to overlapping changes, if it cannot.
    fit_overlapping : callable, optional
        `fit_overlapping(changes, side, periods, **settings)` takes the place of `fit` for overlapping changes, in a
        method that must allow for their dependence.
    one_tail : bool
        The method describes the losses of one side only.
    by_default : bool
        The method is among those that a table compares when none is named.
    """

    name: str
    title: str
    fit: Callable[..., Forecast]
    settings: tuple[str, ...]
    estimate: Callable[..., Estimates] | None = None
    conditional: bool = False
    joint: bool = False
    fit_windows: Callable[..., Callable[[int], Forecast] | None] | None = None
    typed: type[MethodSettings] | None = None
    joint_if: Callable[[Mapping[str, Any]], bool] = _never
    fit_jointly: Callable[..., JointFit] | None = None
    draws: Callable[..., int] | None = None
    marginal: Callable[..., tuple[Floats, Floats]] | None = None
    kinked: bool = False
    reprices: bool = False
    no_overlap: str = ""
    one_tail: bool = False
    has_volatility: bool = False
    fit_overlapping: Callable[..., Forecast] | None = None
    by_default: bool = True
    batch: Callable[..., BatchFigures] | None = None

    @classmethod
    def of(
        cls, name: str, title: str, fit: Callable[..., Forecast], typed: type[MethodSettings], **more: Any
    ) -> "Method":
        """Return a method whose settings are those of the dataclass `typed`."""
        if more.get("conditional"):
            more.setdefault("no_overlap", "overlap would pass for volatility clustering")
        return cls(name, title, fit, typed.names(), typed=typed, **more)

    @classmethod
    def jointly(
        cls, name: str, title: str, fit_jointly: Callable[..., JointFit], typed: type[MethodSettings], **more: Any
    ) -> "Method":
        """Return a method that always models the assets together."""

        def fit(book: Portfolio, **settings: Any) -> Forecast:
            """Return the portfolio's loss for one period. The settings are those of `fit_jointly`."""
            joint_fit = fit_jointly(book, **settings)
            return next(joint_fit.losses(book.amounts[None], Rules()))

        return cls.of(name, title, more.pop("fit", fit), typed, joint=True, fit_jointly=fit_jointly, **more)

    @cached_property
    def takes_covariates(self) -> bool:
        return self.typed is not None and "covariates" in self.typed.annotations()


METHODS = {
    method.name: method
    for method in (
        Method.of(
            "normal",
            "the normal distribution",
            normal.fit,
            normal.NormalSettings,
            estimate=normal.estimate,
            marginal=normal.marginal,
            batch=normal.batch,
        ),
        Method.of(
            "t",
            "a fitted Student t",
            student.fit,
            student.StudentSettings,
            estimate=student.estimate,
            batch=student.batch,
        ),
        Method.of(
            "hist",
            "historical simulation",
            historical.fit,
            historical.HistoricalSettings,
            marginal=historical.marginal,
            batch=historical.batch,
            reprices=True,
            kinked=True,
        ),
        Method.of(
            "mc",
            "Monte Carlo simulation",
            monte_carlo.fit,
            monte_carlo.MonteCarloSettings,
            draws=monte_carlo.draws,
            kinked=True,
        ),
        Method.of("cf", "the Cornish-Fisher expansion", cornish_fisher.fit, cornish_fisher.CornishFisherSettings),
        Method.of(
            "ewma",
            "RiskMetrics' weighted variance",
            ewma.fit,
            ewma.EwmaSettings,
            conditional=True,
            has_volatility=True,
            batch=ewma.batch,
        ),
        Method.of(
            "garch",
            "a GARCH forecast",
            garch.fit,
            garch.GarchSettings,
            estimate=garch.estimate,
            conditional=True,
            has_volatility=True,
            fit_windows=garch.fit_windows,
            batch=garch_batch,
            draws=garch.draws,
        ),
        Method.of(
            "fhs",
            "filtered historical simulation",
            filtered.fit,
            filtered.FilteredSettings,
            conditional=True,
            joint_if=filtered.by_asset,
            fit_jointly=filtered.fit_assets,
            draws=filtered.draws,
            fit_windows=filtered.fit_windows,
            batch=filtered_batch,
            kinked=True,
        ),
        Method.of(
            "gpd",
            "a generalised Pareto tail",
            gpd.fit,
            gpd.GpdSettings,
            estimate=gpd.estimate,
            kinked=True,
            one_tail=True,
            batch=gpd.batch,
        ),
        Method.of(
            "gev",
            "the extreme value distribution of block maxima",
            gev.fit,
            gev.GevSettings,
            estimate=gev.estimate,
            kinked=True,
            one_tail=True,
            fit_overlapping=gev.fit_overlapping,
            batch=gev.batch,
        ),
        Method.of(
            "pot",
            "a Poisson point process of exceedances",
            pot.fit,
            pot.PointProcessSettings,
            estimate=pot.estimate,
            kinked=True,
            one_tail=True,
        ),
        Method.jointly(
            "copula",
            "a copula with a marginal for each asset",
            copula.model,
            copula.CopulaSettings,
            fit=copula.fit,
            draws=copula.draws,
        ),
        Method.jointly(
            "dcc",
            "dynamic conditional correlations on GARCH margins",
            dcc.model,
            dcc.DccSettings,
            conditional=True,
            draws=dcc.draws,
            by_default=False,
        ),
    )
}


def default_methods() -> list[str]:
    """Return the names of the methods that a table compares when none is named."""
    return [name for name, method in METHODS.items() if method.by_default]
