"""Portfolio risk from a marginal for each asset and a Gaussian or t copula."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeVar, get_args

import numpy as np

from ..copula.dependence import fit_copula_df, rank_correlation
from ..core.arrays import Floats, own_copy
from ..core.cache import Unkeyed, cached
from ..core.errors import BadInput, NoAnswer, require_observations
from ..core.limits import DEFAULT_PATHS, MATRIX_SIDE, within
from ..core.notes import Notes
from ..core.parallel import map_threads
from ..core.preconditions import require_finite
from ..core.progress import checkpoint
from ..core.settings import Ddof, MethodSettings, Paths, Positive, Seed, Within
from ..losses.distributions import Normal, StudentT
from ..losses.empirical import Empirical
from ..losses.forecast import Affine, ExactMoney, Forecast
from ..losses.rules import Rules
from ..matrices.roots import simulation_root
from ..portfolio.joint import NUMBERS_HELD, JointFit
from ..portfolio.portfolio import Portfolio
from . import normal, student
from .monte_carlo import Simulated

if TYPE_CHECKING:
    from ..copula.simulation import Marginal, Simulation

T = TypeVar("T")
MarginalName = Literal["t", "normal", "empirical"]
MARGINALS = get_args(MarginalName)


@dataclass(frozen=True)
class Settings(MethodSettings):
    marginals: MarginalName | tuple[MarginalName, ...] | None = None
    copula: Literal["gaussian", "t"] | None = None
    corr: Literal["spearman", "spearman_raw", "kendall"] | None = None
    df: Positive | None = None
    explained: Annotated[float, Within(0, 1, "(]")] | None = None
    ddof: Ddof | None = None
    paths: Paths | None = None
    seed: Seed | None = None

    per_asset = ("marginals",)

    @classmethod
    def suits(cls, name: str, options: Mapping[str, Any]) -> bool:
        return options.get("copula") == "t" if name == "df" else super().suits(name, options)


def _portfolios_at_once(paths: int) -> int:
    return max(NUMBERS_HELD // paths, 1)


@dataclass(frozen=True)
class Copula(JointFit):
    """A fitted joint distribution of the book's assets, which prices any amounts of them on the same paths."""

    book: Portfolio
    kinds: tuple[str, ...]
    copula: str = "gaussian"
    corr: str = "spearman"
    df: float | None = None
    explained: float | None = None
    ddof: int = 1
    paths: int = DEFAULT_PATHS
    seed: int = 0

    def __post_init__(self) -> None:
        Settings.of({"marginals": self.kinds} | {field.name: getattr(self, field.name) for field in fields(self)[2:]})

    @property
    def resampled_from(self) -> int | None:
        return len(self.book.changes) if "empirical" in self.kinds else None

    def marginal(self, asset: int, side: int = 1) -> "Marginal":
        checkpoint()
        returns, name = self.book.changes[:, asset], self.book.names[asset]
        if self.kinds[asset] == "normal" or not np.ptp(returns):
            return normal.fit(returns, side, ddof=self.ddof)
        if self.kinds[asset] == "empirical":
            return Empirical.of(side * returns)
        try:
            with Notes(f"{name}: "):
                return student.fit(returns, side)
        except NoAnswer as error:
            raise NoAnswer(f"{name}: {error}") from None

    @cached_property
    def marginals(self) -> list["Marginal"]:
        return [self.marginal(asset) for asset in range(len(self.kinds))]

    @cached_property
    def simulation(self) -> "Simulation":
        from ..copula.simulation import Simulation

        changes = self.book.changes
        moving = np.flatnonzero(np.ptp(changes, axis=0))  # Cash has no ranks, and no dependence.
        root, df = np.zeros((len(self.kinds), 1)), math.inf
        if len(moving):
            correlation = rank_correlation(changes[:, moving], tuple(self.book.names[i] for i in moving), self.corr)
            part = simulation_root(correlation, self.explained)
            root = np.zeros((len(self.kinds), part.shape[1]))
            root[moving] = part
            if self.copula == "t" and len(moving) > 1:
                df = self.df or fit_copula_df(changes[:, moving], correlation)
        return Simulation(self.marginals, root, df, self.paths, self.seed, self.book.log_unit)

    def _stretched(self, first: int, horizon: int) -> Floats:
        """The mean grows with the horizon, and the rest with its square root."""
        moves, root = self.simulation.moves(first).T, math.sqrt(horizon)
        return moves if horizon == 1 else root * moves - (horizon - root) * self._means

    @cached_property
    def _means(self) -> Floats:
        return np.array([marginal.mean for marginal in self.marginals])

    def scenarios(self, horizon: int) -> Iterator[Floats]:
        return (self._stretched(first, horizon) for first in range(0, self.paths, self.simulation.batch))

    def each_block(self, work: Callable[[Floats], T], horizon: int) -> list[T]:
        return map_threads(
            lambda first: work(self._stretched(first, horizon)), range(0, self.paths, self.simulation.batch)
        )

    def mean_losses(self, rules: Rules) -> Floats:
        if not self.book.pricer.linear and rules.scales:
            return super().mean_losses(rules)
        return replace(rules, relative=False).factors(drifts=True)[1] * self._means

    def _alone(self, asset: int, amount: float, rules: Rules) -> Forecast:
        """One asset needs no simulation."""
        side = -1 if amount < 0 else 1
        marginal = self.marginal(asset, side)
        loss: Forecast = marginal
        if isinstance(marginal, Empirical):
            loss = Simulated(marginal, marginal.mean)
        loss = rules.apply(loss)
        if self.book.log_unit is not None:
            loss = ExactMoney(loss, side, self.book.log_unit)
        return Affine(loss, 0.0, abs(amount))

    def simulated(self, amounts: Floats, pnl: Floats) -> Simulated:
        held = [(amount, m) for amount, m in zip(amounts.tolist(), self.marginals, strict=True) if amount]
        draws, exact = Empirical.of_paths(pnl), self.book.log_unit is not None
        dfs = [(amount, m.df) for amount, m in held if isinstance(m, StudentT)]
        # The exponential of a t has no mean at all, which only a short position feels.
        least_df = min((0.0 if amount < 0 else math.inf) if exact else df for amount, df in dfs or [(1, math.inf)])
        sampled = any(not isinstance(m, Normal | StudentT) for _, m in held)
        mean = -float(np.median(pnl)) if exact and dfs else draws.mean if exact else sum(a * m.mean for a, m in held)
        return Simulated(draws, mean, least_df, len(self.book.changes) if sampled else None)

    def _together(self, amounts: Floats, rules: Rules) -> Iterator[Forecast]:
        if self.book.pricer.linear or not rules.scales:  # The horizon may then go to the P&L, which is quicker.
            pairs = zip(amounts, self.simulation.pnl(amounts), strict=True)
            return (rules.apply(self.simulated(row, pnl)) for row, pnl in pairs)
        pairs = zip(amounts, self.pnl(amounts, rules), strict=True)
        return (rules.centred(self.simulated(row, pnl)) for row, pnl in pairs)

    def _each_loss(self, amounts: Floats, rules: Rules) -> Iterator[Forecast]:
        if rules.scaling == "simulate":
            raise BadInput("scaling=simulate needs a model with paths of its own, as garch and fhs have")
        group = _portfolios_at_once(self.paths)
        for rows in np.split(amounts, range(group, len(amounts), group)):
            several = np.count_nonzero(rows, axis=1) > 1
            together = self._together(rows[several], rules) if several.any() else iter(())
            for row, mixed in zip(rows, several, strict=True):
                asset = int(np.argmax(row != 0))
                yield next(together) if mixed else self._alone(asset, float(row[asset]), rules)

    def losses(self, amounts: Floats, rules: Rules) -> Iterator[Forecast]:
        if len(amounts) > 1:
            return self._each_loss(amounts, rules)
        book, settings = self.book, tuple(getattr(self, field.name) for field in fields(self)[1:])
        key = (book.changes, amounts, book.names, book.log_unit, settings, rules)
        return iter([_remembered(Unkeyed(lambda: next(self._each_loss(amounts, rules))), *key)])

    def forecasts(self, amounts: Floats) -> Iterator[Forecast]:
        """The one-period loss of each row of amounts."""
        return self.losses(amounts, Rules())


def require_few_enough(changes: Floats) -> None:
    """The correlation matrix has a row for each asset that moves."""
    if changes.shape[1] > MATRIX_SIDE:
        moving = int(np.count_nonzero(np.ptp(changes, axis=0)))
        within(moving, MATRIX_SIDE, "the number of assets in the copula's correlation matrix")


def model(book: Portfolio, marginals: str | tuple[str, ...] = "t", **settings: Any) -> Copula:
    require_finite(book.amounts, "the amounts")
    require_observations(len(book.changes), 10, "a copula")
    require_few_enough(book.changes)
    kinds = (marginals,) * len(book.names) if isinstance(marginals, str) else marginals
    if len(kinds) != len(book.names) or not set(kinds) <= set(MARGINALS):
        raise BadInput(
            f"marginals is one of {', '.join(MARGINALS)}, or one of them for each of the {len(book.names)} assets"
        )
    if "df" in settings and settings.get("copula") != "t":
        raise BadInput("df is the t copula's degrees of freedom, and needs copula=t")
    if settings.get("df", 1) < 1:
        raise BadInput(f"the t copula's df must be at least 1; got {settings['df']:g}")
    return Copula(replace(book, changes=own_copy(book.changes)), kinds, **Settings.of(settings))


@cached
def _remembered(work: Unkeyed[Forecast], *key: Any) -> Forecast:
    """So that one portfolio's VaR and ES share a simulation."""
    return work.result()


def fit(book: Portfolio, **settings: Any) -> Forecast:
    return next(model(book, **settings).forecasts(book.amounts[None]))


def draws(rules: Rules, assets: int, portfolios: int, paths: int = DEFAULT_PATHS, **settings: Any) -> int:
    """The paths are drawn again for each group of portfolios whose P&L fits in memory."""
    groups = math.ceil(portfolios / _portfolios_at_once(paths))
    return paths * assets * groups if assets > 1 else 0
