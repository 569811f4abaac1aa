"""Whatever builds a matrix of the assets refuses over 2,000 before it fits anything. The rest still answer."""

import tracemalloc

import numpy as np
import pytest

from xlrisk.engine.analytics.scenario_pricing import conditional_moves
from xlrisk.engine.methods import copula, garch, student
from xlrisk.engine.portfolio.portfolio import Portfolio
from xlrisk.udfs import FUNCTIONS

ASSETS = 2001
RANDOM = np.random.default_rng(0)
WIDE = 0.01 * (RANDOM.standard_normal((130, 1)) + RANDOM.standard_normal((130, ASSETS)))
HELD = np.full((1, ASSETS), 1000.0)
NAMES = tuple(f"A{asset}" for asset in range(ASSETS))

REFUSED = [
    *((name, 0.95, HELD) for name in ("COPULA_VAR", "COPULA_ES", "COPULA_TABLE", "DCC_VAR", "DCC_ES")),
    *((name,) for name in ("COV_MATRIX", "CORR_MATRIX", "EWMA_COV", "EWMA_CORR", "DCC_COV", "DCC_CORR")),
    *(("RISK_CONTRIB", 0.95, HELD, 1, method) for method in ("copula", "dcc")),
    *(("RISK_WHATIF", 0.95, HELD, HELD, method) for method in ("copula", "dcc")),
    *(("ROLLING_VAR", 0.95, HELD, 120, method) for method in ("copula", "dcc")),
    *(("STRESSED_VAR", 0.95, HELD, 1, method, "window=120") for method in ("copula", "dcc")),
]


@pytest.fixture
def no_fits(monkeypatch):
    for method in (student, garch):
        monkeypatch.setattr(method, "fit", lambda *_, **__: pytest.fail("the work began"))
    monkeypatch.setattr(copula, "rank_correlation", lambda *_: pytest.fail("the work began"))


@pytest.mark.parametrize("call", REFUSED, ids=lambda call: " ".join(part for part in call if isinstance(part, str)))
def test_too_many_assets_are_refused_before_the_work(call, no_fits):
    name, *arguments = call
    assert "is 2,001, and the limit is 2,000" in FUNCTIONS[name].evaluate(WIDE, *arguments).cell


def test_a_table_of_methods_keeps_those_that_need_no_matrix(no_fits):
    _, normal, *joint = FUNCTIONS["RISK_TABLE"].evaluate(WIDE, 0.95, HELD, 1, "normal, copula, dcc").value
    pnl = WIDE @ HELD[0]
    assert pytest.approx(1.6448536269514722 * pnl.std(ddof=1) - pnl.mean()) in normal
    assert ["the limit is 2,000" in row[-1] for row in joint] == [True, True]


@pytest.mark.parametrize("name", ["COPULA_VAR", "DCC_VAR"])
def test_columns_that_are_not_held_do_not_count(name):
    few = np.where(np.arange(ASSETS) < 3, HELD, 0.0)
    alone = FUNCTIONS[name].evaluate(WIDE[:, :3], 0.95, HELD[:, :3]).value
    assert FUNCTIONS[name].evaluate(WIDE, 0.95, few).value == pytest.approx(alone)


def test_cash_has_no_row_in_a_copulas_matrix_and_2000_assets_are_allowed():
    with_cash = np.column_stack([WIDE[:, 1:], np.zeros(len(WIDE))])
    assert len(copula.model(Portfolio(with_cash, HELD[0], NAMES)).kinds) == ASSETS


@pytest.mark.parametrize("shocked", [[0], [7, 1500, 2000]])
def test_unshocked_assets_follow_by_regression_with_no_matrix_of_them_all(shocked):
    shocks = np.full(ASSETS, np.nan)
    shocks[shocked] = np.linspace(-0.1, 0.05, len(shocked))
    tracemalloc.start()
    moves = conditional_moves(Portfolio(WIDE, HELD[0], NAMES), shocks)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    design = np.column_stack([np.ones(len(WIDE)), WIDE[:, shocked]])
    slopes = np.linalg.lstsq(design, WIDE, rcond=None)[0][1:]
    assert moves == pytest.approx(shocks[shocked] @ slopes, rel=1e-9, abs=1e-14)
    assert peak < 8 * ASSETS**2 / 2
