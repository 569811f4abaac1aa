"""The engine refuses what has no meaning, however it is reached."""

import math

import numpy as np
import pytest

from tests.support import three_assets
from xlrisk.engine.analytics import comparison, plots, regression
from xlrisk.engine.copula.dependence import rank_correlation
from xlrisk.engine.core.errors import BadInput
from xlrisk.engine.extremes import block_maxima as maxima
from xlrisk.engine.extremes import pareto
from xlrisk.engine.garch.spec import Spec
from xlrisk.engine.losses import diagnostics, entropic
from xlrisk.engine.losses.distributions import Normal, StudentT, unit_t
from xlrisk.engine.losses.empirical import Empirical
from xlrisk.engine.losses.forecast import Affine, ExactMoney
from xlrisk.engine.matrices.repair import near_psd
from xlrisk.engine.matrices.roots import cholesky
from xlrisk.engine.measurement.model import Model, Rules, measure
from xlrisk.engine.methods import copula, ewma, filtered, garch, gev, gpd, historical, normal, student
from xlrisk.engine.methods.catalogue import METHODS
from xlrisk.engine.portfolio.portfolio import Portfolio
from xlrisk.engine.validation import es_tests, ranking, regulation, rolling, var_tests

DATA = three_assets()
X, VAR = DATA[:, 0], np.full(len(DATA), 0.02)
BOOK, NORMAL = Portfolio(DATA, np.array([2.0, 1.0, -0.5]), ("A", "B", "C")), Model(METHODS["normal"])
SERIES_METHODS = [name for name, method in METHODS.items() if not method.joint]
MODELS = [(name, {}) for name in METHODS] + [
    ("garch", {"dist": "skewt"}),
    ("fhs", {"tail": "gpd"}),
    ("fhs", {"filter_by": "asset"}),
    ("hist", {"es": "exact", "decay": 0.99}),
]


def spoilt(values, bad):
    values = values.copy()
    values[500] = bad
    return values


@pytest.mark.parametrize(("name", "settings"), MODELS)
def test_levels_and_horizons(name, settings):
    fitted = Model(METHODS[name], settings).fit(BOOK)
    for loss in (fitted, fitted.over(2)):
        for figure in (loss.var, loss.es, loss.smoothed_var, lambda level, loss=loss: loss.tail_mean(abs, level)):
            for level in (99, 1, 0, -0.5, math.nan):
                with pytest.raises(BadInput, match="level"):
                    figure(level)
    for horizon in (-5, 0, 0.5, math.nan, math.inf):
        with pytest.raises(BadInput, match="horizon"):
            fitted.over(horizon)


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
@pytest.mark.parametrize(("name", "settings"), MODELS)
def test_data_and_amounts_through_a_model(name, settings, bad):
    changes = DATA.copy()
    changes[500, 0] = bad
    for book in (Portfolio(changes, BOOK.amounts, BOOK.names), BOOK.holding(np.array([bad, 0, 0]))):
        with pytest.raises(BadInput, match="finite"):
            measure(book, Model(METHODS[name], settings), 0.99)


@pytest.mark.parametrize("name", SERIES_METHODS)
def test_data_and_sides_straight_to_a_method(name):
    method = METHODS[name]
    for function in filter(None, (method.fit, method.estimate)):
        for data in (spoilt(X, math.nan), spoilt(X, math.inf), spoilt(X, -math.inf), DATA):
            with pytest.raises(BadInput, match="the data must be"):
                function(data)
        with pytest.raises(BadInput, match="no setting"):
            function(X, colour=1)
    for side in (0, 2, -0.5, "long"):
        with pytest.raises(BadInput, match="side"):
            method.fit(X, side)


REFUSED = [
    ("copula", lambda: copula.fit(BOOK, copula="student")),
    ("copula", lambda: copula.Copula(BOOK, ("t",) * 3, "student")),
    ("corr", lambda: rank_correlation(DATA, BOOK.names, "pearson")),
    ("rule", lambda: historical.fit(X, 1, 10)),
    ("rule", lambda: Empirical.of(X, 0)),
    ("es", lambda: historical.fit(X, es="mean")),
    ("scaling", lambda: Rules(10, "cube")),
    ("horizon", lambda: Rules(-5)),
    ("horizon", lambda: BOOK.overlapping(0)),
    ("whole", lambda: garch.fit(X).over(2.5)),
    ("decay", lambda: ewma.fit(X, decay=1.5)),
    ("decay", lambda: ewma.fit(X, decay="best")),
    ("ddof", lambda: normal.estimate(X, 2)),
    ("mean", lambda: normal.fit(X, mean=math.nan)),
    ("df", lambda: student.fit(X, 1, -3)),
    ("model", lambda: garch.fit(X, model="figarch")),
    ("model", lambda: Spec("figarch")),
    ("fixed", lambda: garch.fit(X, omega=math.nan)),
    ("tail", lambda: filtered.fit(X, tail="pareto")),
    ("share", lambda: gpd.fit(X, share=10)),
    ("block", lambda: gev.fit(X, block=0)),
    ("side", lambda: gev.estimate(X, 0)),
    ("side", lambda: ExactMoney(Normal(0, 1), 0, 1)),
    ("standard deviation", lambda: Normal(0, -1)),
    ("location", lambda: Normal(math.nan, 1)),
    ("scale", lambda: StudentT(0, -1, 4)),
    ("df", lambda: StudentT(0, 1, 0)),
    ("df", lambda: unit_t(2)),
    ("scale", lambda: Affine(Normal(0, 1), 0, -1)),
    ("scale", lambda: pareto.ParetoTail(-1, 0.2, 0, 1, 0.1)),
    ("probability", lambda: pareto.pareto_quantile(99, 0, 1, 0.2)),
    ("probability", lambda: maxima.gev_quantile(0, 0, 1, 0.2)),
    ("blocks", lambda: maxima.return_level(X[:50], 1)),
    ("finite", lambda: Empirical.of(spoilt(X, math.nan))),
    ("finite", lambda: student.fit_student(spoilt(X, math.nan), None)),
    ("finite", lambda: garch.fit(X).carried_to(spoilt(X, math.nan))),
    ("finite", lambda: entropic.scenario_evar(spoilt(X, math.nan), 0.99)),
    ("finite", lambda: diagnostics.ljung_box(spoilt(X, math.inf), 5)),
    ("finite", lambda: regression.t_regression(X, spoilt(DATA, math.nan), BOOK.names)),
    ("finite", lambda: cholesky(np.full((2, 2), math.nan))),
    ("finite", lambda: rolling.roll(Portfolio(spoilt(DATA, math.nan), BOOK.amounts, BOOK.names), NORMAL, 0.99)),
    ("repair", lambda: near_psd(np.eye(2), "nearest")),
    ("dist", lambda: plots.qq_points(X, 1, "cauchy", None)),
    ("refit", lambda: rolling.roll(BOOK, NORMAL, 0.99, refit=0)),
    ("window", lambda: rolling.roll(BOOK, NORMAL, 0.99, -5)),
    ("pvalue", lambda: var_tests.var_backtest(X, VAR, 0.99, pvalue="exact")),
    ("same length", lambda: var_tests.var_backtest(X, VAR[1:], 0.99)),
    ("infinite", lambda: var_tests.var_backtest(X, spoilt(VAR, math.inf), 0.99)),
    ("exceptions", lambda: regulation.zone(251, 250, 0.99)),
]


@pytest.mark.parametrize(("word", "work"), REFUSED, ids=[word for word, _ in REFUSED])
def test_the_refusal_names_its_cause(word, work):
    with pytest.raises(BadInput, match=word):
        work()


@pytest.mark.parametrize("level", [99, 1, 0, math.nan])
@pytest.mark.parametrize(
    "work",
    [
        lambda level: var_tests.var_backtest(X, VAR, level),
        lambda level: var_tests.kupiec(X < -VAR, level),
        lambda level: es_tests.es_backtest(X, VAR, 1.2 * VAR, level),
        lambda level: regulation.zone(3, 250, level),
        lambda level: rolling.roll(BOOK, NORMAL, level),
        lambda level: rolling.worst_window(BOOK, NORMAL, level),
        lambda level: ranking.rank(BOOK, [NORMAL], level),
        lambda level: comparison.compare(BOOK, [NORMAL], [level]),
        lambda level: comparison.compare(BOOK, [NORMAL], [0.99], level),
        lambda level: entropic.normal_evar(Normal(0, 1), level),
    ],
)
def test_levels_in_backtests_and_tables(work, level):
    with pytest.raises(BadInput, match="above 0 and below 1"):
        work(level)
