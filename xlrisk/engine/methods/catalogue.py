"""Every method, by name. A new method is one module and one entry here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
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
    fit : `fit(returns, side, **settings)` gives the loss of one unit held on that side, for one period.
    settings, typed : The names of the settings with the main one first, and their dataclass.
    estimate : Gives the parameters with their standard errors.
    conditional : The forecast follows the latest volatility.
    joint, joint_if, fit_jointly : The assets are modelled together, always or under some settings.
        `fit_jointly(book, **settings)` then gives a `JointFit`, and `fit` takes a book.
    fit_windows : Many fits of a rolling window, faster than a loop.
    batch : `batch(samples, level, side, **settings)` gives the figures that `fit` would, for each row of samples.
    draws : `draws(rules, assets, portfolios, **settings)` is the number of values that it simulates.
    marginal : `marginal(gains, amounts, fitted, level, **settings)` gives one period's marginal VaR and ES as two rows,
        and each asset's mean loss. Without it, risk is attributed by central differences.
    kinked : The figure rests on ranks, so those differences need wide steps.
    reprices : The forecast is the history's own scenarios, so a horizon can go to their moves before they are priced.
    no_overlap : Why it cannot be fitted to overlapping changes, if it cannot.
    fit_overlapping : `fit_overlapping(changes, side, periods, **settings)` takes the place of `fit` for overlapping
        changes, in a method that must allow for their dependence.
    one_tail : It describes the losses of one side only.
    has_volatility : The forecast is a `Conditional`, with a volatility for each period.
    by_default : It is among the methods that a table compares when none is named.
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
        if more.get("conditional"):
            more.setdefault("no_overlap", "overlap would pass for volatility clustering")
        return cls(name, title, fit, typed.names(), typed=typed, **more)

    @classmethod
    def jointly(
        cls, name: str, title: str, fit_jointly: Callable[..., JointFit], typed: type[MethodSettings], **more: Any
    ) -> "Method":
        """For a method that always models the assets together."""

        def fit(book: Portfolio, **settings: Any) -> Forecast:
            return next(fit_jointly(book, **settings).losses(book.amounts[None], Rules()))

        return cls.of(name, title, more.pop("fit", fit), typed, joint=True, fit_jointly=fit_jointly, **more)

    @property
    def takes_covariates(self) -> bool:
        return self.typed is not None and "covariates" in self.typed.annotations()


METHODS = {
    method.name: method
    for method in (
        Method.of(
            "normal",
            "the normal distribution",
            normal.fit,
            normal.Settings,
            estimate=normal.estimate,
            marginal=normal.marginal,
            batch=normal.batch,
        ),
        Method.of(
            "t", "a fitted Student t", student.fit, student.Settings, estimate=student.estimate, batch=student.batch
        ),
        Method.of(
            "hist",
            "historical simulation",
            historical.fit,
            historical.Settings,
            marginal=historical.marginal,
            batch=historical.batch,
            reprices=True,
            kinked=True,
        ),
        Method.of(
            "mc", "Monte Carlo simulation", monte_carlo.fit, monte_carlo.Settings, draws=monte_carlo.draws, kinked=True
        ),
        Method.of("cf", "the Cornish-Fisher expansion", cornish_fisher.fit, cornish_fisher.Settings),
        Method.of(
            "ewma",
            "RiskMetrics' weighted variance",
            ewma.fit,
            ewma.Settings,
            conditional=True,
            has_volatility=True,
            batch=ewma.batch,
        ),
        Method.of(
            "garch",
            "a GARCH forecast",
            garch.fit,
            garch.Settings,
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
            filtered.Settings,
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
            gpd.Settings,
            estimate=gpd.estimate,
            kinked=True,
            one_tail=True,
            batch=gpd.batch,
        ),
        Method.of(
            "gev",
            "the extreme value distribution of block maxima",
            gev.fit,
            gev.Settings,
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
            pot.Settings,
            estimate=pot.estimate,
            kinked=True,
            one_tail=True,
        ),
        Method.jointly(
            "copula",
            "a copula with a marginal for each asset",
            copula.model,
            copula.Settings,
            fit=copula.fit,
            draws=copula.draws,
        ),
        Method.jointly(
            "dcc",
            "dynamic conditional correlations on GARCH margins",
            dcc.model,
            dcc.Settings,
            conditional=True,
            draws=dcc.draws,
            by_default=False,
        ),
    )
}


def default_methods() -> list[str]:
    """The names of those that a table compares when none is named."""
    return [name for name, method in METHODS.items() if method.by_default]
