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
from ..core.errors import BadInput, require_observations
from ..core.limits import DEFAULT_PATHS, MATRIX_SIDE, within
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
from .named_asset import naming_asset

if TYPE_CHECKING:
    from ..copula.simulation import Marginal, Simulation

T = TypeVar("T")
MarginalName = Literal["t", "normal", "empirical"]
MARGINALS = get_args(MarginalName)
_LEAST_OBSERVATIONS = 10


@dataclass(frozen=True)
class CopulaSettings(MethodSettings):
    """The settings of `fit`."""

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
        if name == "df":
            return options.get("copula") == "t"
        return super().suits(name, options)


Settings = CopulaSettings  # The released name.


def _portfolios_at_once(paths: int) -> int:
    return max(NUMBERS_HELD // paths, 1)


@dataclass(frozen=True)
class Copula(JointFit):
    """A fitted joint distribution of a portfolio's assets, which prices any amounts of them on the same paths.

    The name of each asset's marginal is in `kinds`. The other settings are those of `fit`.
    """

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
        CopulaSettings.of(self._settings())  # It refuses any that is out of range.

    def _settings(self) -> dict[str, Any]:
        """Return every setting, under its name as an option."""
        others = {
            field.name: getattr(self, field.name) for field in fields(self) if field.name not in ("book", "kinds")
        }
        return {"marginals": self.kinds} | others

    @property
    def resampled_from(self) -> int | None:
        return len(self.book.changes) if "empirical" in self.kinds else None

    def marginal(self, asset: int, side: int = 1) -> "Marginal":
        """Return the loss of one unit of an asset for one period. A constant asset's is a normal with no spread."""
        checkpoint()
        returns = self.book.changes[:, asset]
        if self.kinds[asset] == "normal" or not np.ptp(returns):
            return normal.fit(returns, side, ddof=self.ddof)
        if self.kinds[asset] == "empirical":
            return Empirical.of(side * returns)
        with naming_asset(self.book.names[asset]):
            return student.fit(returns, side)

    @cached_property
    def marginals(self) -> list["Marginal"]:
        return [self.marginal(asset) for asset in range(len(self.kinds))]

    @cached_property
    def simulation(self) -> "Simulation":
        from ..copula.simulation import Simulation

        changes = self.book.changes
        moving = np.flatnonzero(np.ptp(changes, axis=0))  # Cash has no ranks, and no dependence.
        root = np.zeros((len(self.kinds), 1))
        df = math.inf
        if len(moving):
            names = tuple(self.book.names[asset] for asset in moving)
            correlation = rank_correlation(changes[:, moving], names, self.corr)
            moving_root = simulation_root(correlation, self.explained)
            root = np.zeros((len(self.kinds), moving_root.shape[1]))
            root[moving] = moving_root
            if self.copula == "t" and len(moving) > 1:
                df = self.df or fit_copula_df(changes[:, moving], correlation)
        return Simulation(self.marginals, root, df, self.paths, self.seed, self.book.log_unit)

    def _block_of_moves(self, first: int, horizon: int) -> Floats:
        """Return the block of paths that starts at `first`, shaped (paths, assets).

        The mean grows with the horizon, and the rest with its square root.
        """
        moves = self.simulation.moves(first).T
        if horizon == 1:
            return moves
        root = math.sqrt(horizon)
        return root * moves - (horizon - root) * self._one_period_mean_losses

    def _block_starts(self) -> range:
        return range(0, self.paths, self.simulation.batch)

    @cached_property
    def _one_period_mean_losses(self) -> Floats:
        return np.array([marginal.mean for marginal in self.marginals])

    def scenarios(self, horizon: int) -> Iterator[Floats]:
        return (self._block_of_moves(first, horizon) for first in self._block_starts())

    def each_block(self, work: Callable[[Floats], T], horizon: int) -> list[T]:
        return map_threads(lambda first: work(self._block_of_moves(first, horizon)), self._block_starts())

    def mean_losses(self, rules: Rules) -> Floats:
        if not self.book.pricer.linear and rules.scales:
            return super().mean_losses(rules)
        _, mean_factor = replace(rules, relative=False).factors(drifts=True)
        return mean_factor * self._one_period_mean_losses

    def _loss_of_one_asset(self, asset: int, amount: float, rules: Rules) -> Forecast:
        """Return the loss on one asset, which comes from its marginal and needs no simulation."""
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
        """Return the loss on the paths, with the mean and the weight of tail that the marginals give it."""
        pairs = zip(amounts.tolist(), self.marginals, strict=True)
        held = [(amount, marginal) for amount, marginal in pairs if amount]
        held_t = [(amount, marginal) for amount, marginal in held if isinstance(marginal, StudentT)]
        loss = Empirical.of_paths(pnl)
        if self.book.log_unit is None:
            mean = sum(amount * marginal.mean for amount, marginal in held)
            least_df = min((marginal.df for _, marginal in held_t), default=math.inf)
        elif held_t:
            # The exponential of a t has no mean at all, so the median stands in. Only a short position feels it in ES.
            mean = -float(np.median(pnl))
            is_short = any(amount < 0 for amount, _ in held_t)
            least_df = 0.0 if is_short else math.inf
        else:
            mean = loss.mean
            least_df = math.inf
        resamples = any(not isinstance(marginal, Normal | StudentT) for _, marginal in held)
        resampled_from = len(self.book.changes) if resamples else None
        return Simulated(loss, mean, least_df, resampled_from)

    def _simulated_losses(self, amounts: Floats, rules: Rules) -> Iterator[Forecast]:
        """Return the loss of each row of amounts, on the same paths."""
        if self.book.pricer.linear or not rules.scales:  # The horizon may then go to the P&L, which is quicker.
            pairs = zip(amounts, self.simulation.pnl(amounts), strict=True)
            return (rules.apply(self.simulated(row, pnl)) for row, pnl in pairs)
        pairs = zip(amounts, self.pnl(amounts, rules), strict=True)
        return (rules.centred(self.simulated(row, pnl)) for row, pnl in pairs)

    def _each_loss(self, amounts: Floats, rules: Rules) -> Iterator[Forecast]:
        if rules.scaling == "simulate":
            raise BadInput("scaling=simulate needs a model with paths of its own, as garch and fhs have")
        at_once = _portfolios_at_once(self.paths)
        for first in range(0, len(amounts), at_once):
            rows = amounts[first : first + at_once]
            holds_several = np.count_nonzero(rows, axis=1) > 1
            simulated_losses: Iterator[Forecast] = iter(())
            if holds_several.any():
                simulated_losses = self._simulated_losses(rows[holds_several], rules)
            for row, several in zip(rows, holds_several, strict=True):
                if several:
                    yield next(simulated_losses)
                else:
                    asset = int(np.argmax(row != 0))
                    yield self._loss_of_one_asset(asset, float(row[asset]), rules)

    def losses(self, amounts: Floats, rules: Rules) -> Iterator[Forecast]:
        if len(amounts) > 1:
            return self._each_loss(amounts, rules)
        work = Unkeyed(lambda: next(self._each_loss(amounts, rules)))
        settings = tuple(self._settings().values())
        loss = _remembered(work, self.book.changes, amounts, self.book.names, self.book.log_unit, settings, rules)
        return iter([loss])

    def forecasts(self, amounts: Floats) -> Iterator[Forecast]:
        """Return the one-period loss of each row of amounts."""
        return self.losses(amounts, Rules())


def require_few_enough(changes: Floats) -> None:
    """Refuse too many assets for the correlation matrix, which has a row for each that moves."""
    if changes.shape[1] > MATRIX_SIDE:
        moving = int(np.count_nonzero(np.ptp(changes, axis=0)))
        within(moving, MATRIX_SIDE, "the number of assets in the copula's correlation matrix")


def model(book: Portfolio, marginals: str | tuple[str, ...] = "t", **settings: Any) -> Copula:
    """Return the joint distribution of a portfolio's assets. The settings are those of `fit`."""
    require_finite(book.amounts, "the amounts")
    require_observations(len(book.changes), _LEAST_OBSERVATIONS, "a copula")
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
    return Copula(replace(book, changes=own_copy(book.changes)), kinds, **CopulaSettings.of(settings))


@cached
def _remembered(work: Unkeyed[Forecast], *key: Any) -> Forecast:
    """Return the work's result, cached by the key, so that one portfolio's VaR and ES share a simulation."""
    return work.result()


def fit(book: Portfolio, **settings: Any) -> Forecast:
    """Join a marginal for each asset by a copula, and return the portfolio's simulated loss for one period.

    Parameters
    ----------
    book : Portfolio
        Its `changes`, shaped (periods, assets), are fitted, and its `amounts` are priced on each path.
    **settings : Any
        The marginals, the copula and the simulation.

    Returns
    -------
    Forecast
        The loss, in units of amount times change. For one asset it comes from the marginal, with no simulation.

    Other Parameters
    ----------------
    marginals : {"t", "normal", "empirical"}, or a tuple with one for each asset, default "t"
        The distribution of `student.fit`, of `normal.fit`, or of the asset's own history.
    copula : {"gaussian", "t"}, default "gaussian"
        Only the t makes extreme moves come together.
    corr : {"spearman", "spearman_raw", "kendall"}, default "spearman"
        The rank correlation. Spearman's rho becomes 2 sin(pi rho / 6), and Kendall's tau sin(pi tau / 2).
        "spearman_raw" takes rho as it is. Spearman's mapping is exact only for the Gaussian copula.
    df : float, at least 1
        Fixes the t copula's degrees of freedom. By default they are fitted, from 2 to 200.
    explained : float, above 0 and up to 1
        Simulates from the fewest principal components that hold this share of the variance. By default all are used.
    ddof : {0, 1}, default 1
        For a normal marginal, the variance's divisor is the number of periods less this.
    paths : int, default 100,000
        The number of paths.
    seed : int, default 0
        The same seed gives the same paths.

    Raises
    ------
    BadInput
        If over 2,000 assets move, or if `df` is given without the t copula.
    NoAnswer
        If there are fewer than 10 periods, or if a marginal cannot be fitted.

    Notes
    -----
    Each path draws probabilities from the copula, and turns each into a move by its marginal's quantile. VaR is the
    quantile of the paths' losses by rule 7, and ES is the mean of those strictly beyond it. The t copula's df maximises
    the pseudo-likelihood with the correlations held (McNeil, Frey and Embrechts 2015). A correlation matrix that is not
    positive semi-definite is replaced by the nearest that is (Higham 2002), with a warning.
    """
    return next(model(book, **settings).forecasts(book.amounts[None]))


def draws(rules: Rules, assets: int, portfolios: int, paths: int = DEFAULT_PATHS, **settings: Any) -> int:
    """Return the number of values that are simulated. One asset needs none.

    The paths are drawn again for each group of portfolios whose P&L fits in memory.
    """
    groups = math.ceil(portfolios / _portfolios_at_once(paths))
    return paths * assets * groups if assets > 1 else 0
