"""Backtests of VaR. arch has three, and is the tests' peer, but it is slow to import and refuses missing days."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import xlogy

from ..core.arrays import Flags, Floats
from ..core.errors import BadInput, NoAnswer, require_observations
from ..core.estimates import Statistic, cells_of
from ..core.limits import check_simulation
from ..core.messages import LARGE, OTHER_SCALE
from ..core.notes import warn
from ..core.preconditions import require_choice, require_count, require_level
from ..core.progress import checkpoint
from ..core.results import Rows, Tabular, name_value
from ..losses.diagnostics import chi_square
from .regulation import LatestYear, latest_year, zone

SETTINGS = ("lags", "pvalue", "resamples", "seed")
_TEST_NAMES = ("Kupiec", "Independence", "Conditional coverage", "Dynamic quantile")
# A VaR is a few times the typical P&L. Beyond these ratios, the two are more likely in different units.
_MOST_VAR_OVER_PNL = 50
_MOST_PNL_OVER_VAR = 10
# A regressor that never varies, as with a constant VaR or no exceptions, must not count toward the rank.
_LEAST_SINGULAR_SHARE = 1e-10
# Two statistics that differ by less than this are tied, but for rounding.
_TIE = 1e-9


@dataclass(frozen=True, repr=False)
class VarBacktest(Tabular):
    """The record of a VaR model, and the tests of it.

    Attributes
    ----------
    observations, exceptions, missing : int
        The number of days, of exceptions, and of missing days, which are among the exceptions.
    expected : float
        The mean number of exceptions under a true model.
    tests : dict of Statistic
        "Kupiec", "Independence", "Conditional coverage" and, given enough days, "Dynamic quantile".
    zone : {"green", "amber", "red"}
        The Basel zone of the whole record.
    zone_probability : float
        The chance of at most so many exceptions under a true model.
    latest_year : LatestYear or None
        The rules that are set for 250 days, if there are so many.
    """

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
        for name in _TEST_NAMES:
            figures[name] = cells_of(self.tests.get(name))
        figures["Zone"] = self.zone
        figures["Cumulative probability"] = self.zone_probability
        figures |= _latest_year_figures(self.latest_year)
        return name_value(figures, "p-value")


def _latest_year_figures(year: LatestYear | None) -> dict[str, Any]:
    """Return the table's rows for the latest 250 days. A figure is None where its rule does not apply."""
    names = ("Latest 250 days: exceptions", "Latest 250 days: zone", "Multiplier 1996", "Multiplier FRTB", "Desk limit")
    if year is None:
        return dict.fromkeys(names)
    desk_limit = None
    if year.within_desk_limit is not None:
        desk_limit = "pass" if year.within_desk_limit else "fail"
    figures = (year.exceptions, year.zone, year.multiplier_1996, year.multiplier_frtb, desk_limit)
    return dict(zip(names, figures, strict=True))


def require_days(*series: Floats) -> None:
    """Refuse series that do not each have one value for every day.

    Parameters
    ----------
    *series : ndarray of shape (days,)
        The P&L and its forecasts. NaN marks a missing value, and is allowed.

    Raises
    ------
    BadInput
        If their shapes differ, or if a value is infinite.
    """
    if any(values.shape != (len(series[0]),) for values in series):
        raise BadInput("the P&L and its forecasts must be series of the same length")
    if np.isinf(series).any():
        raise BadInput("the P&L and its forecasts cannot be infinite; NaN marks a missing day")


def require_losses(values: Floats, name: str) -> None:
    """Refuse forecasts that seem to give a loss as a negative number.

    Parameters
    ----------
    values : ndarray of shape (days,)
        The forecasts. NaN marks a missing one.
    name : str
        What they are, such as "VaR", for the message.

    Raises
    ------
    BadInput
        If over half of those that are known are negative.
    NoAnswer
        If all are missing.
    """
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


def _warn_if_units_differ(pnl: Floats, var: Floats) -> None:
    typical_pnl = float(np.abs(pnl).mean())
    typical_var = float(np.abs(var).mean())
    var_is_too_large = typical_pnl > 0 and typical_var > _MOST_VAR_OVER_PNL * typical_pnl
    var_is_too_small = typical_pnl > _MOST_PNL_OVER_VAR * typical_var
    if var_is_too_large or var_is_too_small:
        warn("P&L and VaR differ greatly in size; check that they are in the same units", effect=OTHER_SCALE)


def find_exceptions(pnl: Floats, var: Floats, missing: Flags) -> Flags:
    """Return the days that a backtest counts as exceptions.

    Parameters
    ----------
    pnl : ndarray of shape (days,)
        Each day's P&L, oldest first. A gain is positive, and NaN is missing.
    var : ndarray of shape (days,)
        The VaR that was forecast for each day, in the units of `pnl`. A loss is positive, and NaN is missing.
    missing : ndarray of bool, of shape (days,)
        The days that lack a P&L or a forecast.

    Returns
    -------
    ndarray of bool, of shape (days,)
        It is True where the loss is strictly above the VaR, and on a missing day (MAR32.5).

    Raises
    ------
    BadInput
        If the VaR is mostly negative.
    NoAnswer
        If there are fewer than 2 days, or if every VaR is missing.

    Notes
    -----
    There is a warning if any day is missing, and one if the P&L and the VaR differ so much in size that their units
    seem to differ.
    """
    require_observations(len(pnl), 2, "a backtest")
    require_losses(var, "VaR")
    if missing.any():
        text = f"{missing.sum()} of {len(pnl)} days have a missing P&L or forecast, and each counts as an exception"
        warn(text, effect=LARGE)  # A few more exceptions change the zone.
    if not missing.all():
        _warn_if_units_differ(pnl[~missing], var[~missing])
    return missing | exceeds_var(pnl, var)


def _log_likelihood(hits: float, days: float, rate: float | None = None) -> float:
    """Return that of so many exceptions in independent days, at `rate` or else at the rate that was seen."""
    if rate is None:
        rate = hits / max(days, 1)
    return float(xlogy(hits, rate) + xlogy(days - hits, 1 - rate))


def kupiec(hits: Flags, tail: float) -> float:
    """Return Kupiec's (1995) statistic, which tests whether the rate of exceptions is right.

    Parameters
    ----------
    hits : ndarray of bool, of shape (days,)
        Whether each day was an exception, oldest first.
    tail : float, above 0 and below 1
        The chance of an exception under a true model, which is 1 less the confidence level.

    Returns
    -------
    float
        The likelihood ratio. Under a true model it tends to a chi-square with 1 degree of freedom.

    Notes
    -----
    With x exceptions in n days, and l(p) = x ln p + (n - x) ln(1 - p), it is

        2 (l(x / n) - l(tail))

    Too few exceptions raise it as too many do. It is finite with no exceptions, since 0 ln 0 is taken as 0.
    """
    require_level(1 - tail, "1 - tail")
    count = int(hits.sum())
    return 2 * (_log_likelihood(count, len(hits)) - _log_likelihood(count, len(hits), tail))


def independence(hits: Flags) -> float:
    """Return Christoffersen's (1998) statistic, which tests whether exceptions come in clusters.

    Parameters
    ----------
    hits : ndarray of bool, of shape (days,)
        Whether each day was an exception, oldest first.

    Returns
    -------
    float
        The likelihood ratio. Under a true model it tends to a chi-square with 1 degree of freedom.

    Notes
    -----
    It is twice the log-likelihood that is gained by having two rates of exceptions, one after an exception and one
    after a quiet day, in place of a single rate. The first day serves only as the day before the second. With no
    exceptions the statistic is 0.
    """
    yesterday = hits[:-1]
    today = hits[1:]
    exceptions = int(today.sum())
    repeats = int(np.sum(yesterday & today))
    days_after_exception = int(yesterday.sum())
    after_exception = _log_likelihood(repeats, days_after_exception)
    after_quiet_day = _log_likelihood(exceptions - repeats, len(today) - days_after_exception)
    at_one_rate = _log_likelihood(exceptions, len(today))
    return 2 * (after_exception + after_quiet_day - at_one_rate)


def dynamic_quantile(hits: Flags, var: Floats, tail: float, lags: int) -> Statistic:
    """Return Engle and Manganelli's (2004) test of whether the VaR and recent exceptions predict the next exception.

    Parameters
    ----------
    hits : ndarray of bool, of shape (days,)
        Whether each day was an exception, oldest first.
    var : ndarray of shape (days,)
        The VaR that was forecast for each day, in any unit. A NaN is taken as the mean of the others.
    tail : float, above 0 and below 1
        The chance of an exception under a true model, which is 1 less the confidence level.
    lags : int
        The number of earlier days whose exceptions are regressors. It must be less than the number of days.

    Returns
    -------
    Statistic
        The statistic and its p-value.

    Notes
    -----
    The series hit - tail is regressed on a constant, the day's VaR and its own lags. The statistic is

        sum of the squared fitted values / (tail (1 - tail))

    Its p-value is from a chi-square whose degrees of freedom are the rank of the regressors, so one that never varies
    costs none.
    """
    require_level(1 - tail, "1 - tail")
    windows = np.lib.stride_tricks.sliding_window_view(hits - tail, lags + 1)
    earlier_hits = windows[:, :-1]
    latest_hit = windows[:, -1]
    # The VaR is centred and scaled, so that its unit cannot decide the rank.
    largest_var = np.nanmax(np.abs(var)) or 1.0
    scaled_var = np.nan_to_num(var - np.nanmean(var))[lags:] / largest_var
    design = np.column_stack([np.ones(len(windows)), scaled_var, earlier_hits])
    coefficients, _, rank, _ = np.linalg.lstsq(design, latest_hit, rcond=_LEAST_SINGULAR_SHARE)
    explained = np.sum((design @ coefficients) ** 2)
    return chi_square(explained / (tail * (1 - tail)), int(rank))


def _asymptotic_tests(hits: Flags, var: Floats, tail: float, lags: int) -> dict[str, Statistic]:
    rate = kupiec(hits, tail)
    clustering = independence(hits)
    tests = {
        "Kupiec": chi_square(rate, 1),
        "Independence": chi_square(clustering, 1),
        "Conditional coverage": chi_square(rate + clustering, 2),
    }
    regressors = lags + 2
    if len(hits) - lags > regressors:
        tests["Dynamic quantile"] = dynamic_quantile(hits, var, tail, lags)
    return tests


def _with_simulated_p_values(
    tests: dict[str, Statistic], var: Floats, tail: float, lags: int, resamples: int, seed: int
) -> dict[str, Statistic]:
    """Return the tests with Dufour's (2006) Monte Carlo p-values.

    A tie counts against rejection, so that no result hangs on a coin toss.
    """
    check_simulation(resamples * len(var))
    rng = np.random.default_rng(seed)
    observed = np.array([test.value for test in tests.values()])
    as_extreme = np.ones(len(tests))  # The observed record is one of them.
    for _ in range(resamples):
        checkpoint()
        hits = rng.random(len(var)) < tail
        drawn = np.array([test.value for test in _asymptotic_tests(hits, var, tail, lags).values()])
        as_extreme += drawn >= observed - _TIE
    p_values = as_extreme / (resamples + 1)
    return {name: Statistic(tests[name].value, p) for name, p in zip(tests, p_values.tolist(), strict=True)}


def var_backtest(
    pnl: Floats,
    var: Floats,
    level: float,
    lags: int = 4,
    pvalue: str = "asymptotic",
    resamples: int = 999,
    seed: int = 0,
) -> VarBacktest:
    """Test a VaR model's record, and return the counts, the tests and the Basel zone.

    Parameters
    ----------
    pnl : ndarray of shape (days,)
        Each day's P&L, oldest first. A gain is positive, and NaN is missing.
    var : ndarray of shape (days,)
        The VaR that was forecast for each day, in the units of `pnl`. A loss is positive, and NaN is missing.
    level : float, above 0 and below 1
        The confidence level of the forecasts, such as 0.99.
    lags : int, default 4
        The number of earlier days in the dynamic quantile test.
    pvalue : {"asymptotic", "simulated"}, default "asymptotic"
        The p-values are from chi-square distributions, or from simulated records of a true model (Dufour 2006), which
        suits a short record.
    resamples : int, default 999
        The number of simulated records.
    seed : int, default 0
        The same seed gives the same simulated p-values.

    Returns
    -------
    VarBacktest
        A small p-value in its `tests` speaks against the model.

    Raises
    ------
    BadInput
        If the series differ in length, if a value is infinite, or if the VaR is mostly negative.
    NoAnswer
        If there are fewer than 2 days, or if every VaR is missing.

    Notes
    -----
    An exception is a loss strictly above the VaR, or a day whose P&L or VaR is missing (MAR32.5). The tests are
    `kupiec` (Kupiec 1995), `independence`, and their sum, which is conditional coverage and has 2 degrees of freedom
    (Christoffersen 1998). With more than 2 * lags + 2 days there is `dynamic_quantile` too (Engle and Manganelli 2004).

    The zone is amber where the binomial chance of at most so many exceptions reaches 95%, and red where it reaches
    99.99%. A record with no exceptions is always green.
    """
    require_level(level)
    require_days(pnl, var)
    require_count(lags, 0, "lags")
    require_count(resamples, 1, "resamples")
    require_choice(pvalue, ("asymptotic", "simulated"), "pvalue")
    missing = np.isnan(pnl) | np.isnan(var)
    hits = find_exceptions(pnl, var, missing)
    tail = 1 - level
    tests = _asymptotic_tests(hits, var, tail, lags)
    if pvalue == "simulated":
        tests = _with_simulated_p_values(tests, var, tail, lags, resamples, seed)
    exceptions = int(hits.sum())
    colour, probability = zone(exceptions, len(hits), level)
    return VarBacktest(
        observations=len(hits),
        exceptions=exceptions,
        expected=round(len(hits) * tail, 10),  # So that 1% of 250 days is 2.5, and not 2.500000000000002.
        missing=int(missing.sum()),
        tests=tests,
        zone=colour,
        zone_probability=probability,
        latest_year=latest_year(hits, level),
    )
