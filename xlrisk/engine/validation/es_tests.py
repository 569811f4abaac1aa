"""Backtests of ES. Each is one-sided: a small p-value says that risk was understated."""

from dataclasses import dataclass
from typing import NamedTuple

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
# The t distributions from which a true model is chosen. They are evenly spaced in 1 / df, as their tails are.
_NULL_DFS = 1 / np.linspace(1 / 1000, 1 / 2.5, 100)
# A t of more degrees of freedom than this is called a normal.
_AS_GOOD_AS_NORMAL_DF = 200
# Excesses are drawn from so many evenly spaced quantiles of the tail, which is quicker than inverting each draw.
_TAIL_QUANTILES = 20_000
# This bounds the memory of a simulation.
_NUMBERS_AT_ONCE = 1_000_000
_LEAST_RESIDUALS = 5
# An ES may be below its VaR by this share of it, which is only rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True, repr=False)
class EsBacktest(Tabular):
    """The record of an ES model, and the tests of it.

    Attributes
    ----------
    observations, exceptions, missing : int
        The number of days, of exceptions, and of missing days, which are among the exceptions.
    z1, z2, residuals : Statistic or None
        The tests. Z1 and the residuals are None if there are too few exceptions for them.
    null_df : float
        The degrees of freedom of the t behind the p-values of Z1 and Z2.
    resamples : int
        The number of simulated records, and of bootstrap samples.
    """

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
        tail = "a normal" if self.null_df > _AS_GOOD_AS_NORMAL_DF else f"a t of {self.null_df:.3g} df"
        simulated = f"{self.resamples:,} simulated records of a true model, with the tail of {tail}"
        z1_source = simulated if self.z1 else "needs an exception"
        if self.residuals:
            residuals_source = f"studentised bootstrap of (loss - ES) / ES, {self.resamples:,} resamples"
        else:
            residuals_source = f"needs {_LEAST_RESIDUALS} exceptions that differ"
        figures = {
            "Observations": self.observations,
            "Exceptions": self.exceptions,
            "Missing": self.missing,
            "Acerbi-Szekely Z1": (*cells_of(self.z1), z1_source),
            "Acerbi-Szekely Z2": (*cells_of(self.z2), simulated),
            "Exceedance residuals": (*cells_of(self.residuals), residuals_source),
        }
        return name_value(figures, "p-value", "p-value from")


def _p_value(as_extreme: Flags) -> float:
    """Return the share of the draws that are as extreme as the record, which counts as one of them."""
    return (1 + int(as_extreme.sum())) / (1 + len(as_extreme))


class _TrueRecords(NamedTuple):
    """Simulated records of a true model: each one's number of exceptions, and its sum of their losses over ES."""

    exceptions: Floats
    totals: Floats
    df: float


def _matching_t(var_over_es: float, level: float) -> StudentT:
    """Return the t whose ratio of VaR to ES is nearest to this one."""
    candidates = (StudentT(0.0, 1.0, df) for df in _NULL_DFS.tolist())
    return min(candidates, key=lambda t: abs(t.var(level) / t.es(level) - var_over_es))


def _simulate_true_records(
    days: int, var_over_es: Floats, level: float, resamples: int, rng: np.random.Generator
) -> _TrueRecords:
    """Return records of so many days, under a true model whose forecasts have these ratios of VaR to ES.

    VaR and ES alone do not fix a distribution. Excesses take the shape of the t that has the median ratio of the two,
    stretched so that each day's mean loss beyond its VaR is its ES.
    """
    tail = 1 - level
    null = _matching_t(float(np.median(var_over_es)), level)
    probabilities = tail * (np.arange(_TAIL_QUANTILES) + 0.5) / _TAIL_QUANTILES
    excesses = -stdtrit(null.df, probabilities) - null.var(level)
    excesses /= excesses.mean()

    exceptions = rng.binomial(days, tail, resamples)
    totals = []
    for counts in np.array_split(exceptions, 1 + exceptions.sum() // _NUMBERS_AT_ONCE):
        checkpoint()
        drawn_var_over_es = rng.choice(var_over_es, counts.sum())
        drawn_excesses = rng.choice(excesses, counts.sum())
        loss_over_es = drawn_var_over_es + (1 - drawn_var_over_es) * drawn_excesses
        record_of_each = np.repeat(np.arange(len(counts)), counts)
        totals.append(np.bincount(record_of_each, loss_over_es, len(counts)))
    return _TrueRecords(exceptions.astype(float), np.concatenate(totals), null.df)


def _z1_test(loss_over_es: Floats, true_records: _TrueRecords) -> Statistic | None:
    """Return Z1, which is judged against the simulated records that have an exception too."""
    if not len(loss_over_es):
        return None
    observed = float(loss_over_es.mean())
    has_exception = true_records.exceptions > 0
    simulated = true_records.totals[has_exception] / true_records.exceptions[has_exception]
    return Statistic(1 - observed, _p_value(simulated >= observed))


def _t_ratios(samples: Floats) -> Floats:
    """Return the mean over its standard error, along the last axis."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return samples.mean(axis=-1) / samples.std(axis=-1, ddof=1) * samples.shape[-1] ** 0.5


def _residual_test(residuals: Floats, resamples: int, rng: np.random.Generator) -> Statistic | None:
    """Return McNeil and Frey's (2000) test: a studentised bootstrap of the mean of (loss - ES) / ES."""
    if len(residuals) < _LEAST_RESIDUALS or not np.ptp(residuals):
        return None
    observed = float(_t_ratios(residuals))
    centred = residuals - residuals.mean()
    at_once = max(_NUMBERS_AT_ONCE // len(residuals), 1)
    drawn = []
    for done in range(0, resamples, at_once):
        checkpoint()
        shape = (min(at_once, resamples - done), len(residuals))
        drawn.append(_t_ratios(rng.choice(centred, shape)))
    # A ratio that is NaN counts as extreme, and so against rejection.
    as_extreme = ~(np.concatenate(drawn) < observed)
    return Statistic(observed, _p_value(as_extreme))


def _require_es_beyond_var(var: Floats, es: Floats, missing: Flags) -> None:
    impossible = (es <= 0) | (es < var - _ROUNDING * np.abs(var))
    days = np.flatnonzero(impossible & ~missing)
    if len(days):
        day = days[0]
        raise BadInput(
            f"ES must be positive and at least the VaR; day {day + 1} has ES {es[day]:.6g} and VaR {var[day]:.6g}"
        )


def es_backtest(pnl: Floats, var: Floats, es: Floats, level: float, resamples: int = 9999, seed: int = 0) -> EsBacktest:
    """Test an ES model's record by Acerbi and Szekely's (2014) Z1 and Z2, and by its exceedance residuals.

    Parameters
    ----------
    pnl : ndarray of shape (days,)
        Each day's P&L, oldest first. A gain is positive, and NaN is missing.
    var : ndarray of shape (days,)
        The VaR that was forecast for each day, in the units of `pnl`. A loss is positive, and NaN is missing.
    es : ndarray of shape (days,)
        The ES that was forecast for each day, at the same level and in the same units. NaN is missing.
    level : float, above 0 and below 1
        The confidence level of the forecasts, such as 0.99.
    resamples : int, default 9,999
        The number of simulated records, and of bootstrap samples, behind each p-value.
    seed : int, default 0
        The same seed gives the same p-values.

    Returns
    -------
    EsBacktest
        Each test is one-sided: a small p-value says that risk was understated.

    Raises
    ------
    BadInput
        If the series differ in length, if a value is infinite, if the VaR is mostly negative, if an ES is not positive
        or is below its VaR, or if no day has all three values.
    NoAnswer
        If there are fewer than 2 days, or if every VaR or every ES is missing.

    Notes
    -----
    With the loss L on each exception, in a record of n days,

        Z1 = 1 - mean of L / ES
        Z2 = 1 - sum of L / ES / (n (1 - level))

    Both have a mean of 0 under a true model, and are negative where risk is understated. Their p-values need a whole
    distribution, so they are simulated from the t that has the forecasts' median ratio of VaR to ES, scaled to each
    day's ES. The third test is the t ratio of (L - ES) / ES, with a bootstrap p-value (McNeil and Frey 2000).

    In Z2 a missing day is an exception as large as its ES. The other tests leave it out. Z1 is None with no exception,
    and the third test is None with fewer than 5, or if their residuals are all equal.
    """
    require_level(level)
    require_days(pnl, var, es)
    require_count(resamples, 1, "resamples")
    require_losses(es, "ES")
    missing = np.isnan(pnl) | np.isnan(var) | np.isnan(es)
    hits = find_exceptions(pnl, var, missing)
    _require_es_beyond_var(var, es, missing)
    if missing.all():
        raise BadInput("no day has a P&L, a VaR and an ES")
    exceptions = int(hits.sum())
    expected = len(pnl) * (1 - level)
    check_simulation(resamples * (round(expected) + exceptions))

    known_hits = hits & ~missing
    loss_over_es = -pnl[known_hits] / es[known_hits]
    total = float(loss_over_es.sum() + missing.sum())
    rng = np.random.default_rng(seed)
    true_records = _simulate_true_records(len(pnl), var[~missing] / es[~missing], level, resamples, rng)
    return EsBacktest(
        observations=len(pnl),
        exceptions=exceptions,
        missing=int(missing.sum()),
        z1=_z1_test(loss_over_es, true_records),
        z2=Statistic(1 - total / expected, _p_value(true_records.totals >= total)),
        residuals=_residual_test(loss_over_es - 1, resamples, rng),
        null_df=true_records.df,
        resamples=resamples,
    )
