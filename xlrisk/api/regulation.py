"""The regulatory measures: stressed VaR, FRTB's ES, and the P&L attribution test."""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..assembly.exposure import portfolio, read_inputs, read_portfolio
from ..assembly.horizons import check_base_horizon, read_liquidity_horizons
from ..assembly.model_choice import METHOD_SETTINGS, matched, read_model, warn_of_shared_mean
from ..engine.core.results import Labelled, Rows, name_value
from ..engine.validation import regulation
from ..engine.validation.rolling import worst_window
from ..inputs.arguments.backtest_series import BACKTEST_READERS, BACKTEST_READING, read_columns
from ..inputs.base.decisions import disclose, doubt
from ..inputs.options.parsing import HOLDING, READING, SAMPLE
from ..inputs.options.values import read_horizon, read_level
from .calls import keeps_warnings, read_keywords
from .method_options import ANY_METHOD
from .shared_results import Timeline

FRTB_OPTIONS = METHOD_SETTINGS.plus(*READING, *SAMPLE, *HOLDING)


@dataclass(frozen=True, eq=False, repr=False)
class StressedRisk(Labelled):
    """The stressed window. `start` and `end` are the dates, or the rows, of its first and last change."""

    timeline: Timeline
    var: float
    es: float

    @property
    def start(self) -> datetime.datetime | int:
        return self.timeline.labels()[0]

    @property
    def end(self) -> datetime.datetime | int:
        return self.timeline.labels()[-1]

    def table(self) -> Rows:
        return name_value({"Start": self.start, "End": self.end, "VaR": self.var, "ES": self.es})


@keeps_warnings
def stressed_var(
    data: Any, level: float = 0.99, position: Any = None, horizon: int = 1, method: str = "hist", **options: Any
) -> StressedRisk:
    """The window of history in which today's position has its greatest VaR.

    Parameters
    ----------
    data, level, position, horizon, method : As for `risk`.
    **options : Here `window` is the length of the stressed period. Default 250.

    Returns
    -------
    Its dates, VaR and ES. Of several windows with that VaR, it is the one of greatest ES, and then the earliest.
    """
    read = read_keywords(options, ANY_METHOD)
    confidence = read_level(level)
    model = read_model(method, read, read_horizon(horizon))
    length = read.pop("window", regulation.YEAR)
    exposure = read_portfolio(data, position, read, equal=model.method.joint)
    outcome = worst_window(exposure.book, matched(model, exposure), confidence, length)
    return StressedRisk(
        Timeline.of(exposure.history, slice(outcome.first, outcome.first + length)), outcome.var, outcome.es
    )


@dataclass(frozen=True, eq=False, repr=False)
class LiquidityAdjusted(Labelled):
    """The ES, and for each of the `horizons` the base ES of the factors whose horizon is at least that."""

    es: float
    horizons: tuple[int, ...]
    shortfalls: tuple[float, ...]

    def table(self) -> Rows:
        parts = {f"ES, horizon {days} or more": es for days, es in zip(self.horizons, self.shortfalls, strict=True)}
        return name_value({"Liquidity-adjusted ES": self.es} | parts)


@keeps_warnings
def frtb_es(
    data: Any,
    position: Any,
    horizons: Any,
    level: float = 0.975,
    horizon: int = 10,
    method: str = "hist",
    **options: Any,
) -> LiquidityAdjusted:
    """FRTB's liquidity-adjusted ES (MAR33.4), from overlapping 10-day shocks.

    Parameters
    ----------
    data, position, level, method, **options : As for `risk`.
    horizons : Liquidity horizons of 10, 20, 40, 60 or 120 days: one for all, one for each column, or a dict by name.
        For a trade table they belong to the risk factors.
    horizon : Rows of data in the 10-day base horizon. It is 1 if each row is a 10-day shock.

    Returns
    -------
    The ES, and its part for each liquidity horizon. It is not scaled for stress, or summed over risk classes.
    """
    read = read_keywords(options, FRTB_OPTIONS)
    periods = read_horizon(10 if horizon is None else horizon)
    overlapping = read | {"scaling": "overlap"}
    model = read_model(method, overlapping, periods)
    table, held = read_inputs(data, position, read)
    exposure = portfolio(table, held, overlapping if periods > 1 else read)
    days = read_liquidity_horizons(horizons, exposure, held, read)
    if np.ptp(days):
        warn_of_shared_mean(model, exposure)
    check_base_horizon(exposure.history.dates, periods, read)
    parts = regulation.shortfalls_by_horizon(exposure.book, days, matched(model, exposure), read_level(level, 0.975))
    return LiquidityAdjusted(regulation.liquidity_adjusted(parts), regulation.LIQUIDITY_HORIZONS, tuple(parts))


@dataclass(frozen=True, eq=False, repr=False)
class AttributionTest(Labelled):
    """Spearman's correlation, the Kolmogorov-Smirnov distance, and the zone: green, amber or red."""

    spearman: float
    ks: float
    zone: str
    observations: int

    def table(self) -> Rows:
        return name_value(
            {"Spearman": self.spearman, "KS": self.ks, "Zone": self.zone, "Observations": self.observations}
        )


@keeps_warnings
def attribution_test(hypothetical: Any, theoretical: Any, **options: Any) -> AttributionTest:
    """FRTB's P&L attribution test (MAR32.42), on the latest 250 days.

    Parameters
    ----------
    hypothetical : Each day's P&L from the front office's prices.
    theoretical : Each day's P&L from the risk model. A day that either lacks is skipped, with a warning.
    **options : Those that say how the two series are read, such as `dates` and `strict`.

    Returns
    -------
    The two statistics and the zone.
    """
    read = read_keywords(options, BACKTEST_READING, BACKTEST_READERS)
    pair = np.column_stack(read_columns({"hypothetical": hypothetical, "theoretical": theoretical}, read))
    complete = ~np.isnan(pair).any(axis=1)
    if not complete.all():
        disclose([doubt("Missing", f"{np.sum(~complete)} days were skipped for a missing value")], read)
    outcome = regulation.attribution_test(pair[complete, 0], pair[complete, 1])
    return AttributionTest(outcome.spearman, outcome.ks, outcome.zone, outcome.observations)
