"""From a portfolio and a method to a forecast: position, horizon and money, written once for every method."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..core.arrays import Floats
from ..core.bounds import BoundsAsNotes
from ..core.errors import BadInput, NoAnswer
from ..core.limits import check_simulation
from ..core.messages import largest_first
from ..core.notes import Notes, warn
from ..core.preconditions import require_finite
from ..core.progress import checkpoint
from ..core.results import Rows, Tabular
from ..losses.distributions import Normal
from ..losses.forecast import Affine, ExactMoney, Forecast, LongOnly
from ..losses.rules import Rules
from ..portfolio.exact import ExactPortfolio
from ..portfolio.joint import JointFit, JointForecast
from ..portfolio.portfolio import Portfolio
from .specification import Specification
from .stretched_shocks import adapt_model_to_shocks, with_stretched_shocks

__all__ = ["Model", "Risk", "Rules", "es_or_none", "finite", "measure"]


@dataclass(frozen=True)
class Model(Specification):
    """A method with its settings, and the rules that turn its fit into the figure asked for.

    Parameters
    ----------
    method : Method
        An entry of `METHODS`.
    settings : mapping, optional
        The method's own dataclass, or a dict. It is checked, and kept as the first.
    rules : Rules, optional
        The horizon, how a figure is carried over it, and whether it is measured from the mean. The default is one
        period, measured from zero.
    label : str, optional
        A name for tables, in place of the method's.

    Examples
    --------
    >>> Model(METHODS["t"], {"df": 4}, Rules(horizon=10)).forecast(portfolio).var(0.99)
    """

    def on_held(self, book: Portfolio, held: list[int] | None = None) -> tuple["Model", Portfolio]:
        """Return the model under the portfolio's conventions, and what it is to be fitted on.

        That leaves out the assets that have no amount, which must change nothing.
        """
        if book.conventions.stretches_shocks:
            return with_stretched_shocks(self, book)
        model = self.with_defaults_of(book.conventions)
        held = book.held if held is None else held
        require_finite(book.amounts, "the amounts")
        if len(held) == len(book.amounts):
            return model, book
        of_held = {}
        for name in model.given("per_asset"):
            setting = model.settings[name]
            if isinstance(setting, tuple):
                of_held[name] = tuple(setting[asset] for asset in held)
        return model.with_settings(**of_held), book.only(held)

    def prices_stretched_moves(self, book: Portfolio) -> bool:
        """Whether the horizon goes to each scenario's moves, before they are priced."""
        stretched = self.rules.scales and self.rules.scaling in ("model", "sqrt")
        return self.method.reprices and stretched and not book.pricer.linear

    def _converts_last(self, sample: Portfolio) -> bool:
        """Whether a portfolio is fitted in log returns, to become money once the horizon has been applied."""
        return self.rules.scales and not (sample.pricer.linear or self.method.reprices) and sample.single is None

    def sample(self, book: Portfolio) -> Portfolio:
        """The history that the method is fitted on."""
        if self.prices_stretched_moves(book):
            return replace(book, changes=math.sqrt(self.rules.horizon) * book.changes)
        if not self.rules.overlaps:
            return book
        if self.method.no_overlap:
            raise BadInput(f"scaling=overlap does not suit {self.method.name}: {self.method.no_overlap}")
        return book.overlapping(self.rules.horizon)

    def series(self, sample: Portfolio) -> tuple[Floats, int, float]:
        """What the method fits: see `Portfolio.series`."""
        if self._converts_last(sample):
            return replace(sample, log_unit=None).series()
        return sample.series()

    def _is_joint_for(self, sample: Portfolio) -> bool:
        return self.method.joint or (self.joint and sample.single is None)

    def fit_jointly(self, sample: Portfolio) -> JointFit:
        require_finite(sample.changes)
        assert self.method.fit_jointly is not None
        with BoundsAsNotes(self.rules.horizon):
            return self.method.fit_jointly(sample, **self.settings)

    def fit(self, sample: Portfolio) -> Forecast:
        """The loss of one period, or with overlap of the whole horizon, before any rule or amount is applied."""
        with BoundsAsNotes(self.rules.horizon):
            return self._fit(sample)

    def _fit(self, sample: Portfolio) -> Forecast:
        checkpoint()
        if self._is_joint_for(sample):
            if self.method.fit_jointly is None:
                return self.method.fit(sample, **self.settings)
            return JointForecast(self.fit_jointly(sample), sample.amounts)
        settings = {**self.settings}
        if self.rules.scaling == "overlap":
            settings |= {name: self.rules.horizon * settings[name] for name in self.given("per_period")}
        returns, side, _ = self.series(sample)
        if self.rules.overlaps and self.method.fit_overlapping is not None:
            return self.method.fit_overlapping(returns, side, self.rules.horizon, **settings)
        return self.method.fit(returns, side, **settings)

    def carried(self, fitted: Forecast, sample: Portfolio) -> Forecast:
        """What `fit` gave, after the history of `sample`, with its parameters held."""
        if not isinstance(fitted, JointForecast):
            return fitted.carried_to(self.series(sample)[0])
        moved = fitted.joint.carried_to(sample)
        return fitted if moved is fitted.joint else JointForecast(moved, sample.amounts)

    def in_money(self, fitted: Forecast, sample: Portfolio) -> Forecast:
        """What `fit` gave, over the horizon and for the amounts held."""
        if isinstance(fitted, JointForecast):
            return self._bounded(fitted.under(sample.amounts, self.rules), sample, sample.amounts)
        covers_horizon = self.prices_stretched_moves(sample)
        loss = self.rules.centred(fitted) if covers_horizon else self.rules.apply(fitted)
        if self.method.joint:
            return loss
        single = sample.single
        size = sample.measured_in or 1.0
        if single is not None:
            size = float(sample.amounts[single])
            if sample.log_unit is not None:
                loss = ExactMoney(loss, -1 if size < 0 else 1, sample.log_unit)
        if abs(size) != 1:
            loss = Affine(loss, 0.0, abs(size))
        if self._converts_last(sample):
            loss = ExactPortfolio.of(loss, sample, *self.rules.factors(drifts=bool(fitted.drift)))
        return self._bounded(loss, sample, sample.amounts)

    def _bounded(self, loss: Forecast, book: Portfolio, amounts: Floats) -> Forecast:
        """A long position in returns cannot lose more than it holds."""
        if book.return_unit is None:
            return loss
        held = amounts.tolist()
        if min(held) < 0:
            return loss
        return LongOnly(loss, sum(held) / book.return_unit, self.rules.strict)

    def forecast(self, book: Portfolio) -> Forecast:
        """Return the portfolio's loss over the horizon, in money."""
        model, book = self.on_held(book)
        require_finite(book.changes)
        check_simulation(model.draws(book))
        sample = model.sample(book)
        return model.in_money(model.fit(sample), sample)

    def derived(self, book: Portfolio, amounts: Floats) -> Portfolio:
        """Other amounts of the book's assets, for which a threshold or a mean still means what it does for the book."""
        part = book.holding(amounts)
        if not self.given("in_data_units") or (book.single is not None and part.single is not None):
            return part
        size = 1.0 if book.single is None else book.amounts[book.single]
        return replace(part, measured_in=book.measured_in or size)

    def forecasts(self, book: Portfolio, amounts: Floats) -> Iterator[Forecast]:
        """For each row of amounts in the book's assets. A joint fit is made once, and prices them on the same paths."""
        require_finite(amounts, "the amounts")
        if book.conventions.stretches_shocks:
            adapted = adapt_model_to_shocks(self, book)
            if adapted.method.joint:
                check_simulation(adapted.draws(book))
                return adapted.fit_jointly(adapted.sample(book)).losses(amounts, self.rules)
            return self._each_alone(book, amounts)
        model = self.with_defaults_of(book.conventions)
        held = book.holding(abs(amounts).sum(axis=0)).held
        if model.method.fit_jointly is not None and model.joint and (model.method.joint or len(held) > 1):
            return model._on_same_paths(book, amounts, held)
        return model._each_alone(book, amounts)

    def _on_same_paths(self, book: Portfolio, amounts: Floats, held: list[int]) -> Iterator[Forecast]:
        check_simulation(self.draws(book, len(amounts)))
        model, part = self.on_held(book, held)
        losses = model.fit_jointly(model.sample(part)).losses(amounts[:, held], self.rules)
        for loss, row in zip(losses, amounts, strict=True):
            yield self._bounded(loss, book, row)

    def _each_alone(self, book: Portfolio, amounts: Floats) -> Iterator[Forecast]:
        check_simulation(self.draws(book, len(amounts)))
        for row in amounts:
            part = self.derived(book, row)
            yield self.forecast(part) if part.pnl.any() else Normal(0.0, 0.0)


def finite(value: float, what: str) -> float:
    if not math.isfinite(value):
        raise NoAnswer(f"{what} is too large to represent")
    return float(value) + 0.0


def es_or_none(loss: Forecast, level: float) -> float | None:
    """For tables, where an infinite ES must not take the VaR with it."""
    try:
        return finite(loss.es(level), "ES")
    except NoAnswer as error:
        warn(str(error))
        return None


@dataclass(frozen=True)
class Risk(Tabular):
    """VaR and ES as positive losses. `es` is None where it is infinite, and a warning then says so."""

    method: str
    level: float
    horizon: int
    var: float
    es: float | None
    warnings: tuple[str, ...] = ()

    def table(self) -> Rows:
        return [["Method", "Level", "Horizon", "VaR", "ES"], [self.method, self.level, self.horizon, self.var, self.es]]


def measure(book: Portfolio, model: Model, level: float) -> Risk:
    """Return a portfolio's VaR and ES.

    Parameters
    ----------
    book : Portfolio
        The portfolio, with its history and its conventions.
    model : Model
        The method, its settings and the rules for the horizon.
    level : float
        The confidence level, such as 0.99.

    Returns
    -------
    Risk
        Both figures as positive losses, in the unit of the portfolio's P&L, with the warnings of the fit. An infinite
        ES is None.

    Raises
    ------
    NoAnswer
        If the fit fails.
    """
    with Notes() as heard:
        loss = model.forecast(book)
        var = finite(loss.var(level), "VaR")
        es = es_or_none(loss, level)
    return Risk(model.name, level, model.rules.horizon, var, es, largest_first(heard))
