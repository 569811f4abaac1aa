"""From a book and a method to a forecast: position, horizon and money, written once for every method."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..core.arrays import Floats
from ..core.errors import BadInput, NoAnswer
from ..core.limits import check_simulation
from ..core.notes import Notes, warn
from ..core.preconditions import require_finite
from ..core.progress import checkpoint
from ..core.results import Rows, Tabular
from ..losses.distributions import Normal
from ..losses.forecast import Affine, ExactMoney, Forecast, LongOnly
from ..losses.rules import Rules
from ..methods.catalogue import Method
from ..portfolio.exact import ExactPortfolio
from ..portfolio.joint import JointFit, JointForecast
from ..portfolio.portfolio import Portfolio
from ..portfolio.trade_book import TradeBook
from .factor_models import for_trades, made_ready

__all__ = ["Model", "Risk", "Rules", "es_or_none", "finite", "measure"]


@dataclass(frozen=True)
class Model:
    """A method with its settings, and the rules that turn its fit into the figure asked for.

    `settings` may be the method's own dataclass or a dict, and is checked and kept as the first.
    """

    method: Method
    settings: Mapping[str, Any] = field(default_factory=dict)
    rules: Rules = Rules()
    label: str = ""

    def __post_init__(self) -> None:
        if self.method.typed is not None and not isinstance(self.settings, self.method.typed):
            object.__setattr__(self, "settings", self.method.typed.remembered(self.settings))

    @property
    def name(self) -> str:
        return self.label or self.method.name

    @property
    def joint(self) -> bool:
        """Whether the assets are modelled together, and not only their summed P&L."""
        return self.method.joint or self.method.joint_if(self.settings)

    def with_settings(self, **changes: Any) -> "Model":
        return replace(self, settings={**self.settings, **changes})

    def given(self, group: str) -> list[str]:
        """Those settings of a group, such as `per_period`, that are given. A mean of 0 is the same in any unit."""
        return [name for name in getattr(self.settings, group, ()) if self.settings.get(name)]

    def draws(self, book: Portfolio, portfolios: int = 1) -> int:
        """How many values are simulated to forecast so many portfolios of the book's assets."""
        if self.method.draws is None:
            return 0
        return self.method.draws(self.rules, book.changes.shape[1], portfolios, **self.settings)

    def on_held(self, book: Portfolio, held: list[int] | None = None) -> tuple["Model", Portfolio]:
        """Without the assets that have no amount, which must change nothing. For trades, see `for_trades`."""
        if isinstance(book, TradeBook):
            return for_trades(self, book)
        held = book.held if held is None else held
        require_finite(book.amounts, "the amounts")
        if len(held) == len(book.amounts):
            return self, book
        listed = {name: value for name in self.given("per_asset") if isinstance(value := self.settings[name], tuple)}
        model = self.with_settings(**{name: tuple(value[asset] for asset in held) for name, value in listed.items()})
        return model, book.only(held)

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
        if reason := self.method.no_overlap:
            raise BadInput(f"scaling=overlap does not suit {self.method.name}: {reason}")
        return book.overlapping(self.rules.horizon)

    def series(self, sample: Portfolio) -> tuple[Floats, int, float]:
        """What the method fits: see `Book.series`."""
        return (replace(sample, log_unit=None) if self._converts_last(sample) else sample).series()

    def _is_joint_for(self, sample: Portfolio) -> bool:
        return self.method.joint or (self.joint and sample.single is None)

    def fit_jointly(self, sample: Portfolio) -> JointFit:
        require_finite(sample.changes)
        assert self.method.fit_jointly is not None
        return self.method.fit_jointly(sample, **self.settings)

    def fit(self, sample: Portfolio) -> Forecast:
        """The loss of one period, or with overlap of the whole horizon, before any rule or amount is applied."""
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
        loss = self.rules.centred(fitted) if self.prices_stretched_moves(sample) else self.rules.apply(fitted)
        if self.method.joint:
            return loss
        single, size = sample.single, sample.measured_in or 1.0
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
        if book.return_unit is None or min(held := amounts.tolist()) < 0:
            return loss
        return LongOnly(loss, sum(held) / book.return_unit, self.rules.strict)

    def forecast(self, book: Portfolio) -> Forecast:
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
        return replace(
            part, measured_in=book.measured_in or (1.0 if book.single is None else book.amounts[book.single])
        )

    def forecasts(self, book: Portfolio, amounts: Floats) -> Iterator[Forecast]:
        """For each row of amounts in the book's assets. A joint fit is made once, and prices them on the same paths."""
        require_finite(amounts, "the amounts")
        if isinstance(book, TradeBook) and (ready := made_ready(self, book)).method.joint:
            check_simulation(ready.draws(book))
            yield from ready.fit_jointly(ready.sample(book)).losses(amounts, self.rules)
            return
        check_simulation(self.draws(book, len(amounts)))
        held = book.holding(abs(amounts).sum(axis=0)).held
        if self.method.fit_jointly is not None and self.joint and (self.method.joint or len(held) > 1):
            model, part = self.on_held(book, held)
            losses = model.fit_jointly(model.sample(part)).losses(amounts[:, held], self.rules)
            yield from (self._bounded(loss, book, row) for loss, row in zip(losses, amounts, strict=True))
            return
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
    with Notes() as heard:
        loss = model.forecast(book)
        var, es = finite(loss.var(level), "VaR"), es_or_none(loss, level)
    return Risk(model.name, level, model.rules.horizon, var, es, tuple(heard))
