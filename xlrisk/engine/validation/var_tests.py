"""Backtests of VaR. arch has three, and is the tests' peer, but it is slow to import and refuses missing days."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import xlogy

from ..core.arrays import Flags, Floats
from ..core.errors import BadInput, NoAnswer, require_observations
from ..core.estimates import Statistic, cells_of
from ..core.limits import check_simulation
from ..core.notes import warn
from ..core.preconditions import require_choice, require_count, require_level
from ..core.progress import checkpoint
from ..core.results import Rows, Tabular, name_value
from ..losses.diagnostics import chi_square
from .regulation import LatestYear, latest_year, zone

SETTINGS = ("lags", "pvalue", "resamples", "seed")


@dataclass(frozen=True, repr=False)
class VarBacktest(Tabular):
    """`tests` has Kupiec, Independence, Conditional coverage and, given enough days, Dynamic quantile."""

    observations: int
    exceptions: int
    expected: float
    missing: int
    tests: dict[str, Statistic]
    zone: str
    zone_probability: float
    latest_year: LatestYear | None
    warnings: tuple[str, ...] = ()

    def table(self) -> Rows:
        figures: dict[str, Any] = {
            "Observations": self.observations,
            "Exceptions": self.exceptions,
            "Expected": self.expected,
            "Missing": self.missing,
        }
        figures |= {
            name: cells_of(self.tests.get(name))
            for name in ("Kupiec", "Independence", "Conditional coverage", "Dynamic quantile")
        }
        figures |= {"Zone": self.zone, "Cumulative probability": self.zone_probability}
        year = self.latest_year
        within = None
        if year is not None and year.within_desk_limit is not None:
            within = "pass" if year.within_desk_limit else "fail"
        figures |= {
            "Latest 250 days: exceptions": year and year.exceptions,
            "Latest 250 days: zone": year and year.zone,
            "Multiplier 1996": year and year.multiplier_1996,
            "Multiplier FRTB": year and year.multiplier_frtb,
            "Desk limit": within,
        }
        return name_value(figures, "p-value")


def require_days(*series: Floats) -> None:
    """A value of each for every day. NaN marks one that is missing."""
    if any(values.shape != (len(series[0]),) for values in series):
        raise BadInput("the P&L and its forecasts must be series of the same length")
    if np.isinf(series).any():
        raise BadInput("the P&L and its forecasts cannot be infinite; NaN marks a missing day")


def require_losses(values: Floats, name: str) -> None:
    known = values[~np.isnan(values)]
    if not len(known):
        raise NoAnswer(f"every {name} is missing")
    if 2 * np.sum(known < 0) > len(known):
        raise BadInput(
            f"the {name} column is mostly negative; the sign convention here is that a loss is positive, so negate it"
        )


def exceeds_var(pnl: Floats, var: Floats) -> Flags:
    """Return whether each day's loss is strictly above its VaR.

    Parameters
    ----------
    pnl : ndarray of shape (days,)
        Each day's P&L. A gain is positive.
    var : ndarray of shape (days,)
        The VaR that was forecast for each day, in the units of `pnl`. A loss is positive.

    Returns
    -------
    ndarray of bool, of shape (days,)
        It is False on a day with a NaN, which `find_exceptions` counts.
    """
    return pnl < -var


def find_exceptions(pnl: Floats, var: Floats, missing: Flags) -> Flags:
    """A loss equal to the VaR is no exception. A missing day is one (MAR32.5)."""
    require_observations(len(pnl), 2, "a backtest")
    require_losses(var, "VaR")
    if missing.any():
        warn(f"{missing.sum()} of {len(pnl)} days have a missing P&L or forecast, and each counts as an exception")
    if not missing.all():
        swing, typical = float(np.abs(pnl[~missing]).mean()), float(np.abs(var[~missing]).mean())
        if typical > 50 * swing > 0 or swing > 10 * typical:
            warn("P&L and VaR differ greatly in size; check that they are in the same units")
    return missing | exceeds_var(pnl, var)


def _log_likelihood(hits: float, days: float, rate: float | None = None) -> float:
    rate = hits / max(days, 1) if rate is None else rate
    return float(xlogy(hits, rate) + xlogy(days - hits, 1 - rate))


def kupiec(hits: Flags, tail: float) -> float:
    """Kupiec (1995): is the rate of exceptions right?"""
    require_level(1 - tail, "1 - tail")
    count = int(hits.sum())
    return 2 * (_log_likelihood(count, len(hits)) - _log_likelihood(count, len(hits), tail))


def independence(hits: Flags) -> float:
    """Christoffersen (1998): does an exception make the next day's more likely?"""
    before, after = hits[:-1], hits[1:]
    repeats, earlier, later = int(np.sum(before & after)), int(before.sum()), int(after.sum())
    markov = _log_likelihood(repeats, earlier) + _log_likelihood(later - repeats, len(after) - earlier)
    return 2 * (markov - _log_likelihood(later, len(after)))


def dynamic_quantile(hits: Flags, var: Floats, tail: float, lags: int) -> Statistic:
    """Engle and Manganelli (2004): can a constant, the VaR and recent exceptions predict the next?"""
    require_level(1 - tail, "1 - tail")
    rows = np.lib.stride_tricks.sliding_window_view(hits - tail, lags + 1)
    size = np.nan_to_num(var - np.nanmean(var))[lags:] / (np.nanmax(np.abs(var)) or 1.0)
    design = np.column_stack([np.ones(len(rows)), size, rows[:, :-1]])
    coefficients, _, rank, _ = np.linalg.lstsq(design, rows[:, -1], rcond=1e-10)
    return chi_square(np.sum((design @ coefficients) ** 2) / (tail * (1 - tail)), int(rank))


def _tests(hits: Flags, var: Floats, tail: float, lags: int) -> dict[str, Statistic]:
    rate, clustering = kupiec(hits, tail), independence(hits)
    tests = {
        "Kupiec": chi_square(rate, 1),
        "Independence": chi_square(clustering, 1),
        "Conditional coverage": chi_square(rate + clustering, 2),
    }
    if len(hits) > 2 * lags + 2:
        tests["Dynamic quantile"] = dynamic_quantile(hits, var, tail, lags)
    return tests


def _simulated(
    tests: dict[str, Statistic], var: Floats, tail: float, lags: int, resamples: int, seed: int
) -> dict[str, Statistic]:
    """Dufour's (2006) Monte Carlo p-values. A tie counts against rejection, so no result hangs on a coin toss."""
    check_simulation(resamples * len(var))
    rng, observed = np.random.default_rng(seed), np.array([test.value for test in tests.values()])
    reached = np.ones(len(tests))
    for _ in range(resamples):
        checkpoint()
        drawn = _tests(rng.random(len(var)) < tail, var, tail, lags)
        reached += np.array([test.value for test in drawn.values()]) >= observed - 1e-9
    return {
        name: Statistic(tests[name].value, count / (resamples + 1))
        for name, count in zip(tests, reached.tolist(), strict=True)
    }


def var_backtest(
    pnl: Floats,
    var: Floats,
    level: float,
    lags: int = 4,
    pvalue: str = "asymptotic",
    resamples: int = 999,
    seed: int = 0,
) -> VarBacktest:
    """NaN marks a missing P&L or VaR."""
    require_level(level)
    require_days(pnl, var)
    require_count(lags, 0, "lags")
    require_count(resamples, 1, "resamples")
    require_choice(pvalue, ("asymptotic", "simulated"), "pvalue")
    missing = np.isnan(pnl) | np.isnan(var)
    hits, tail = find_exceptions(pnl, var, missing), 1 - level
    tests, count = _tests(hits, var, tail, lags), int(hits.sum())
    if pvalue == "simulated":
        tests = _simulated(tests, var, tail, lags, resamples, seed)
    colour, probability = zone(count, len(hits), level)
    expected = round(len(hits) * tail, 10)
    return VarBacktest(
        len(hits), count, expected, int(missing.sum()), tests, colour, probability, latest_year(hits, level)
    )
