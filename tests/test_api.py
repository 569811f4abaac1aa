import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import xlrisk
from tests import brute_force
from tests.support import ROOT, returns, same
from xlrisk import samples

HEADER, *ROWS = samples.prices(since=2015)
PRICES = pd.DataFrame(ROWS, columns=HEADER).set_index("Date")


def test_risk_of_a_frame_is_typed_and_carries_its_warnings():
    holed = PRICES.copy()
    holed.iloc[100:130, 0] = np.nan
    found = xlrisk.risk(holed, 0.975, {"WTI": -1e6, "SP500": 2e6}, method="normal", ddof=0)
    pnl = holed[["SP500", "WTI"]].dropna().pct_change().dropna() @ np.array([2e6, -1e6])
    assert isinstance(found, xlrisk.Risk) and found.var == pytest.approx(-stats.norm.ppf(0.025, *stats.norm.fit(pnl)))
    assert "skipped" in " ".join(found.warnings)


@pytest.mark.parametrize("method", brute_force.METHODS)
@pytest.mark.parametrize(
    ("level", "horizon", "held", "percent"),
    [
        (0.95, 10, {"SP500": -1e6}, False),
        (0.975, 1, {"NASDAQ": 3e5}, True),
        (0.995, 4, {"WTI": 5e5, "SP500": -2e6}, True),
    ],
)
def test_risk_at_other_levels_horizons_sides_and_units(method, level, horizon, held, percent):
    changes = PRICES.dropna().pct_change().dropna()
    data, options = (100 * changes, {"units": "percent"}) if percent else (PRICES.dropna(), {})
    found = xlrisk.risk(data, level, held, horizon, method, **options)
    expected = brute_force.METHODS[method](brute_force.pnl_of(changes, held), level, horizon)
    assert (found.var, found.es) == pytest.approx(expected, rel=1e-6)
    assert (found.level, found.horizon, found.method) == (level, horizon, method)


def test_a_copula_of_normals_over_ten_days_is_delta_normal():
    changes, amounts = PRICES[["SP500", "WTI"]].dropna().pct_change().dropna(), np.array([-2e6, 5e5])
    correlation = 2 * np.sin(np.pi * changes.corr("spearman").to_numpy() / 6)
    spreads = amounts * changes.std().to_numpy()
    loss = stats.norm(-10 * changes.mean() @ amounts, (10 * spreads @ correlation @ spreads) ** 0.5)
    found = xlrisk.risk(changes, 0.95, amounts, 10, "copula", marginals="normal", paths=400_000)
    assert found.var == pytest.approx(loss.ppf(0.95), rel=0.007)  # The noise is 0.2%.


def test_a_covariate_reaches_the_point_process():
    """With a location, scale and shape for each of two regimes, each regime's tail is a Pareto fit of its own."""
    losses, later = -100 * returns(), np.arange(len(returns())) >= 2000
    found = xlrisk.fit(-losses, "pot", pd.Series(later.astype(float), name="Later"), threshold=1.5, kind="pnl")
    early, late = (stats.genpareto.fit(part[part > 1.5] - 1.5, floc=0)[0] for part in (losses[~later], losses[later]))
    shapes = [value for name, value in found.parameters.items() if name.startswith("xi")]
    assert shapes == pytest.approx([early, late - early], abs=2e-4)  # SciPy's search stops at 1e-4.


def test_evaluate_takes_arguments_and_options_as_keywords():
    found = xlrisk.evaluate("ES_NORMAL", returns(), horizon=5, position=-2e6, level=95, window=300)
    assert found.value == same(brute_force.normal(-2e6 * returns()[-300:], 0.95, 5)[1])


@pytest.mark.parametrize("level", [0.9, 0.975])
def test_backtests_at_other_levels(level):
    pnl = -1e6 * returns()[-700:]
    var = brute_force.rolling_var("normal", pnl, level, 100)
    pnl, es = pnl[100:], 1.3 * var
    hits = pnl < -var
    found = xlrisk.var_backtest(pnl, var, level)
    assert [found.exceptions, found.expected, found.zone] == same(
        [hits.sum(), 600 * (1 - level), brute_force.zone(hits, level)]
    )
    assert found.tests["Kupiec"].p_value == same(brute_force.kupiec_p(hits, level))
    assert found.tests["Conditional coverage"].p_value == same(brute_force.coverage_p(hits, level))
    z2 = 1 + np.sum(pnl[hits] / es[hits]) / (600 * (1 - level))
    assert xlrisk.es_backtest(pnl, var, es, level, resamples=100).z2.value == same(z2)


def test_a_tail_is_fitted_on_the_side_asked_for():
    gains = 100 * returns()
    shape, _, scale = stats.genpareto.fit(gains[gains > 1.5] - 1.5, floc=0)
    found = xlrisk.fit(gains, "gpd", threshold=1.5, side="short", kind="pnl")
    assert found.parameters == pytest.approx({"xi": shape, "scale": scale}, abs=2e-4)  # SciPy's search stops at 1e-4.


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


@pytest.mark.parametrize("page", ["README.md"])
def test_the_examples_in_the_docs_run(page):
    blocks, names = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL), {}
    assert blocks
    for block in blocks:
        exec(block, names)
