"""Backtests of ES. Each is one-sided: a small p-value says that risk was understated."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ..core.arrays import Flags, Floats
from ..core.errors import BadInput
from ..core.estimates import Statistic, cells_of
from ..core.limits import check_simulation
from ..core.preconditions import require_count, require_level
from ..core.progress import checkpoint
from ..core.results import Rows, Tabular, name_value
from ..losses.distributions import StudentT
from .var_tests import find_exceptions, require_days, require_losses

SETTINGS = ("resamples", "seed")
_NULL_DFS = 1 / np.linspace(1 / 1000, 1 / 2.5, 100)
_NUMBERS_AT_ONCE = 1_000_000


@dataclass(frozen=True, repr=False)
class EsBacktest(Tabular):
    """A test is None when there are too few exceptions for it. `null_df` is the t behind the simulated p-values."""

    observations: int
    exceptions: int
    missing: int
    z1: Statistic | None
    z2: Statistic
    residuals: Statistic | None
    null_df: float
    resamples: int
    warnings: tuple[str, ...] = ()

    def table(self) -> Rows:
        tail = "a normal" if self.null_df > 200 else f"a t of {self.null_df:.3g} df"
        simulated = f"{self.resamples:,} simulated records of a true model, with the tail of {tail}"
        bootstrap = f"studentised bootstrap of (loss - ES) / ES, {self.resamples:,} resamples"
        figures = {
            "Observations": self.observations,
            "Exceptions": self.exceptions,
            "Missing": self.missing,
            "Acerbi-Szekely Z1": (*cells_of(self.z1), simulated if self.z1 else "needs an exception"),
            "Acerbi-Szekely Z2": (*cells_of(self.z2), simulated),
            "Exceedance residuals": (
                *cells_of(self.residuals),
                bootstrap if self.residuals else "needs 5 exceptions that differ",
            ),
        }
        return name_value(figures, "p-value", "p-value from")


def _p_value(as_extreme: Flags) -> float:
    return (1 + int(as_extreme.sum())) / (1 + len(as_extreme))


def _null_sums(
    days: int, var_shares: Floats, level: float, resamples: int, rng: np.random.Generator
) -> tuple[Floats, Floats, float]:
    """Under a true model: the number of exceptions, and the sum of their losses over ES. `var_shares` is VaR / ES.

    VaR and ES alone do not fix a distribution. Excesses take the shape of the t that has the same ratio of the two,
    stretched so that each day's mean loss beyond its VaR is its ES.
    """
    tail, typical = 1 - level, float(np.median(var_shares))
    null = min(
        (StudentT(0.0, 1.0, df) for df in _NULL_DFS.tolist()), key=lambda t: abs(t.var(level) / t.es(level) - typical)
    )
    counts = rng.binomial(days, tail, resamples)
    pool = -stdtrit(null.df, tail * (np.arange(20_000) + 0.5) / 20_000) - null.var(level)
    pool /= pool.mean()
    sums = []
    for part in np.array_split(counts, 1 + counts.sum() // _NUMBERS_AT_ONCE):
        checkpoint()
        shares, owner = rng.choice(var_shares, part.sum()), np.repeat(np.arange(len(part)), part)
        sums.append(np.bincount(owner, shares + (1 - shares) * rng.choice(pool, len(shares)), len(part)))
    return counts.astype(float), np.concatenate(sums), null.df


def _residual_test(residuals: Floats, resamples: int, rng: np.random.Generator) -> Statistic | None:
    """McNeil and Frey (2000): a studentised bootstrap of the mean of (loss - ES) / ES."""
    if len(residuals) < 5 or not np.ptp(residuals):
        return None

    def t_ratio(sample: Floats) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return sample.mean(axis=-1) / sample.std(axis=-1, ddof=1) * len(residuals) ** 0.5

    observed, batch = float(t_ratio(residuals)), max(_NUMBERS_AT_ONCE // len(residuals), 1)
    sizes = [(min(batch, resamples - done), len(residuals)) for done in range(0, resamples, batch)]
    drawn = []
    for size in sizes:
        checkpoint()
        drawn.append(t_ratio(rng.choice(residuals - residuals.mean(), size)))
    return Statistic(observed, _p_value(~(np.concatenate(drawn) < observed)))


def es_backtest(pnl: Floats, var: Floats, es: Floats, level: float, resamples: int = 9999, seed: int = 0) -> EsBacktest:
    """Acerbi and Szekely's (2014) Z1 and Z2, and exceedance residuals.

    A missing day is an exception as large as its ES.
    """
    require_level(level)
    require_days(pnl, var, es)
    require_count(resamples, 1, "resamples")
    require_losses(es, "ES")
    missing = np.isnan(pnl) | np.isnan(var) | np.isnan(es)
    hits = find_exceptions(pnl, var, missing)
    if len(wrong := np.flatnonzero(~missing & ((es <= 0) | (es < var - 1e-9 * np.abs(var))))):
        day = wrong[0]
        raise BadInput(
            f"ES must be positive and at least the VaR; day {day + 1} has ES {es[day]:.6g} and VaR {var[day]:.6g}"
        )
    if missing.all():
        raise BadInput("no day has a P&L, a VaR and an ES")
    rng, expected = np.random.default_rng(seed), len(pnl) * (1 - level)
    check_simulation(resamples * (round(expected) + int(hits.sum())))
    ratios = -pnl[hits & ~missing] / es[hits & ~missing]
    counts, sums, df = _null_sums(len(pnl), var[~missing] / es[~missing], level, resamples, rng)
    total = float(ratios.sum() + missing.sum())
    z1 = None
    if len(ratios):
        z1 = Statistic(1 - float(ratios.mean()), _p_value(sums[counts > 0] / counts[counts > 0] >= ratios.mean()))
    z2 = Statistic(1 - total / expected, _p_value(sums >= total))
    residuals = _residual_test(ratios - 1, resamples, rng)
    return EsBacktest(len(pnl), int(hits.sum()), int(missing.sum()), z1, z2, residuals, df, resamples)
