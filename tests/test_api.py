import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import xlrisk
from tests.support import ROOT, returns
from xlrisk import samples

HEADER, *ROWS = samples.prices(since=2015)
PRICES = pd.DataFrame(ROWS, columns=HEADER).set_index("Date")


def test_risk_of_a_frame_is_typed_and_carries_its_warnings():
    found = xlrisk.risk(PRICES, 0.975, {"WTI": -1e6, "SP500": 2e6}, method="normal", ddof=0)
    pnl = PRICES[["SP500", "WTI"]].dropna().pct_change().dropna() @ np.array([2e6, -1e6])
    assert isinstance(found, xlrisk.Risk) and found.var == pytest.approx(-stats.norm.ppf(0.025, *stats.norm.fit(pnl)))
    assert "skipped" in found.warnings[0]


def test_errors_are_typed():
    with pytest.raises(xlrisk.NoAnswer, match="at least 100"):
        xlrisk.risk(returns()[:50], method="garch")
    with pytest.raises(xlrisk.BadInput, match="did you mean seed"):
        xlrisk.evaluate("VAR_MC", returns(), sed=1)
    with pytest.raises(xlrisk.RiskError, match="did you mean VAR_HIST"):
        xlrisk.evaluate("VAR_HST", returns())


def test_fits_and_backtests():
    found = xlrisk.fit(returns(), "garch", dist="t", ar=[1])
    assert list(found.parameters) == ["mu", "phi1", "omega", "alpha", "beta", "df"] and all(
        found.standard_errors.values()
    )
    rolled = xlrisk.evaluate("ROLLING_VAR", PRICES["SP500"], method="ewma").to_frame()
    assert rolled.index[-1] == PRICES.index[-1]
    assert xlrisk.var_backtest(rolled["P&L"], rolled["VaR"]).exceptions == rolled["Exception"].sum()
    assert xlrisk.es_backtest(rolled["P&L"], rolled["VaR"], rolled["ES"]).z1.p_value < 0.05


def test_a_labelled_matrix_makes_a_round_trip():
    correlation = PRICES.dropna().pct_change().corr()
    pd.testing.assert_frame_equal(xlrisk.evaluate("NEAR_PSD", correlation).to_frame(), correlation, check_names=False)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_in_the_docs_run(page):
    blocks, names = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL), {}
    assert blocks
    for block in blocks:
        exec(block, names)
