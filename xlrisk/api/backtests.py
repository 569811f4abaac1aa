"""Out-of-sample forecasts, and the tests of their record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..assembly.exposure import read_portfolio
from ..assembly.model_choice import METHOD_SETTINGS, matched, read_model, read_models
from ..engine.core import limits
from ..engine.core.arrays import Flags, Floats
from ..engine.core.results import Labelled, Rows
from ..engine.validation import es_tests, ranking, regulation, var_tests
from ..engine.validation.rolling import roll
from ..inputs.arguments.backtest_series import BACKTEST_READERS, BACKTEST_READING, read_columns
from ..inputs.options.option_table import OPTIONS
from ..inputs.options.parsing import HOLDING, READING, subset
from ..inputs.options.values import argument, read_level
from .calls import keeps_warnings, read_keywords
from .shared_results import Timeline

ROLLING_OPTIONS = METHOD_SETTINGS.plus(*READING, "start", "end", *HOLDING, "relative", "refit")
VAR_TEST_OPTIONS = (*BACKTEST_READING, *var_tests.SETTINGS)
ES_TEST_OPTIONS = (*BACKTEST_READING, *es_tests.SETTINGS)
RANKED = ("normal", "t", "hist", "cf", "ewma", "garch", "fhs", "gpd")
_ROLLING_COLUMNS = ("P&L", "VaR", "ES", "Exception")
_RANKING_FIGURES = ("Rank", "FZ loss", "Exceptions", "Expected", "Kupiec p", "Coverage p", "Zone", "MCS p", "In MCS")


def _read_window(value: Any) -> int:
    return int(argument(value, "window", OPTIONS["window"].read, regulation.YEAR))


@dataclass(frozen=True, eq=False, repr=False)
class RollingRisk(Labelled):
    """Each day's P&L, beside the VaR and ES that were forecast for it.

    A day with no forecast has NaN, and `problems` has the reason under that day's place in the arrays.
    """

    timeline: Timeline
    pnl: Floats
    var: Floats
    es: Floats
    problems: Mapping[int, str]

    @property
    def exceptions(self) -> Flags:
        """True where the loss exceeded the VaR. A day with no forecast is False, though a backtest counts it."""
        return var_tests.exceeds_var(self.pnl, self.var)

    def table(self) -> Rows:
        flags = np.where(np.isnan(self.var), np.nan, self.exceptions)
        columns = [values.tolist() for values in (self.pnl, self.var, self.es, flags)]
        days = zip(self.timeline.labels(), *columns, strict=True)
        return [[self.timeline.title, *_ROLLING_COLUMNS], *map(list, days)]


@keeps_warnings
def rolling(
    data: Any, level: float = 0.99, position: Any = None, window: int = 250, method: str = "hist", **options: Any
) -> RollingRisk:
    """A one-period forecast for each day, from the days before it and nothing else.

    Parameters
    ----------
    data, level, position, method : As for `risk`. Shares are valued at the evening before each day.
    window : The number of earlier days behind each forecast.
    **options : The method's settings. `refit=20` fits afresh every 20 days, and holds the parameters in between.

    Returns
    -------
    `pnl`, `var` and `es` for each day after the first window, ready for `var_backtest` and `es_backtest`.
    """
    read = read_keywords(options, ROLLING_OPTIONS)
    confidence = read_level(level)
    length = _read_window(window)
    model = read_model(method, read)
    exposure = read_portfolio(data, position, read, equal=model.method.joint)
    model = matched(model, exposure)
    days = len(exposure.book.changes) - length
    limits.check_spill(days + 1, len(_ROLLING_COLUMNS) + 1)  # With the header, and the column of dates.
    run = roll(exposure.book, model, confidence, length, read.get("refit", 1), exposure.daily_amounts())
    timeline = Timeline.of(exposure.history, slice(length, None))
    return RollingRisk(timeline, run.pnl, run.var, run.es, run.problems)


@keeps_warnings
def var_backtest(pnl: Any, var: Any, level: float = 0.99, **options: Any) -> var_tests.VarBacktest:
    """Tests of a VaR model's record, and its Basel zone.

    Kupiec (1995) tests the number of exceptions, and Christoffersen (1998) whether they come in clusters. The dynamic
    quantile test (Engle and Manganelli 2004) asks whether the VaR and earlier exceptions predict them.

    Parameters
    ----------
    pnl : Each day's P&L. A gain is positive.
    var : The VaR that was forecast for each of those days. A loss is positive.
    level : The confidence level of the forecasts.
    **options : `lags` for the dynamic quantile test, and `pvalue="simulated"` for a short record.

    Returns
    -------
    The counts, the tests and the zone. A day with a NaN counts as an exception, and a loss equal to the VaR does not.
    """
    read = read_keywords(options, VAR_TEST_OPTIONS, BACKTEST_READERS)
    gains, forecasts = read_columns({"pnl": pnl, "var": var}, read)
    return var_tests.var_backtest(gains, forecasts, read_level(level), **subset(read, var_tests.SETTINGS))


@keeps_warnings
def es_backtest(pnl: Any, var: Any, es: Any, level: float = 0.99, **options: Any) -> es_tests.EsBacktest:
    """Tests of an ES model's record: Acerbi and Szekely's (2014) Z1 and Z2, and exceedance residuals.

    Parameters
    ----------
    pnl, var, level : As for `var_backtest`.
    es : The ES that was forecast for each day, at the same level.
    **options : `resamples` and `seed`, for the p-values.

    Returns
    -------
    The tests. A small p-value means understated risk. One that has too few exceptions is None.
    """
    read = read_keywords(options, ES_TEST_OPTIONS, BACKTEST_READERS)
    gains, forecasts, shortfalls = read_columns({"pnl": pnl, "var": var, "es": es}, read)
    return es_tests.es_backtest(gains, forecasts, shortfalls, read_level(level), **subset(read, es_tests.SETTINGS))


@dataclass(frozen=True, eq=False, repr=False)
class Ranking(Labelled):
    """Methods ranked out of sample. The best is first in `rows`, and any that could not be ranked are last."""

    rows: tuple[ranking.Ranked, ...]

    @property
    def confidence_set(self) -> tuple[str, ...]:
        """The methods that cannot be told from the best, at 90%."""
        return tuple(row.method for row in self.rows if row.in_confidence_set)

    def table(self) -> Rows:
        rows: Rows = [["Method", *_RANKING_FIGURES, "Note"]]
        for place, row in enumerate(self.rows, 1):
            backtest = row.backtest
            if backtest is None or row.set_p_value is None:
                blanks = ["" for _ in _RANKING_FIGURES]
                rows.append([row.method, *blanks, row.note])
                continue
            p_values = [backtest.tests[name].p_value for name in ("Kupiec", "Conditional coverage")]
            record = [backtest.exceptions, backtest.expected, *p_values, backtest.zone]
            verdict = "yes" if row.method in self.confidence_set else "no"
            rows.append([row.method, place, row.loss, *record, row.set_p_value, verdict, row.note])
        return rows


@keeps_warnings
def rank_methods(
    data: Any,
    level: float = 0.99,
    position: Any = None,
    window: int = 250,
    methods: str | Sequence[str] | None = None,
    **options: Any,
) -> Ranking:
    """Methods ranked out of sample by Fissler-Ziegel loss, with Hansen, Lunde and Nason's (2011) confidence set.

    Parameters
    ----------
    data, level, position, window, **options : As for `rolling`.
    methods : Names such as ["normal", "garch:t"]. Default: normal, t, hist, cf, ewma, garch, fhs and gpd.

    Returns
    -------
    Each method's loss and backtest, on the same days. One with no forecast on over 5% of them is not ranked.
    """
    read = read_keywords(options, ROLLING_OPTIONS)
    confidence = read_level(level)
    length = _read_window(window)
    models = read_models(methods, read, 1, RANKED)
    exposure = read_portfolio(data, position, read)
    models = [matched(model, exposure) for model in models]
    refit = read.get("refit", 1)
    seed = read.get("seed", 0)
    ranked = ranking.rank(exposure.book, models, confidence, length, refit, exposure.daily_amounts(), seed)
    return Ranking(tuple(ranked))
