import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from statsmodels.miscmodels.tmodel import TLinearModel
from statsmodels.tools.numdiff import approx_hess

from tests.support import call, close, named, refusal, returns, three_assets, warnings_of
from xlrisk import samples

X = 100 * returns()[-1000:]


def test_standard_errors_of_the_t_and_the_normal():
    table = call("T_FIT", X)
    estimates, errors = (np.array([row[j] for row in table[1:4]]) for j in (1, 2))
    hessian = approx_hess(estimates, lambda p: stats.t.logpdf(X, p[2], p[0], p[1]).sum())
    assert errors == pytest.approx(np.sqrt(np.diag(np.linalg.inv(-hessian))), rel=1e-4)
    assert named(call("NORMAL_FIT", X), 2)["mean"] == pytest.approx(stats.sem(X))
    assert np.ravel(call("NORMAL_FIT", X, "output=residuals")) == pytest.approx(stats.zscore(X, ddof=1))


@pytest.mark.filterwarnings("ignore")
def test_t_regression_agrees_with_statsmodels():
    y, x = 100 * three_assets()[:, 1], 100 * three_assets()[:, [0, 2]]
    peer = TLinearModel(y, np.column_stack([np.ones(1000), x])).fit(method="bfgs", gtol=1e-9, disp=0)
    table = call("T_REGRESS", y, x)
    assert [row[1] for row in table[1:6]] == pytest.approx(peer.params[[0, 1, 2, 4, 3]], rel=1e-4)
    assert [row[2] for row in table[1:6]] == pytest.approx(peer.bse[[0, 1, 2, 4, 3]], rel=1e-3)
    assert "collinear" in refusal("T_REGRESS", y, np.column_stack([x, x.sum(axis=1)]))
    assert "same length" in refusal("T_REGRESS", y[1:], x)


def test_a_regression_with_light_errors_is_least_squares():
    rng = np.random.default_rng(0)
    x = rng.normal(size=200)
    y = 1 + 2 * x + rng.uniform(-1, 1, 200)
    table = named(call("T_REGRESS", y, x))
    assert [table["x1"], table["intercept"]] == pytest.approx(np.polyfit(x, y, 1))
    assert "infinity" in warnings_of("T_REGRESS", y, x)


def test_a_time_trend_is_a_regressor_and_no_row_counter():
    x = np.column_stack([np.arange(1.0, 1001), X])
    assert named(call("T_REGRESS", x @ [0.5, 2] + three_assets()[:, 2], x))["x1"] == pytest.approx(0.5, abs=1e-4)


@pytest.mark.parametrize("xi", [-0.4, 0.0, 1e-10, 0.3, 1.5])
def test_distribution_functions_agree_with_scipy(xi):
    points, chances = np.array([-9, -0.5, 1.0001, 2, 5.9, 40]), np.array([1e-6, 0.3, 0.999])
    for name, peer in (("GEV", stats.genextreme(-xi, 1, 2)), ("GPD", stats.genpareto(xi, 1, 2))):
        assert np.ravel(call(f"{name}_DIST", points, 1, 2, xi, True)) == pytest.approx(peer.cdf(points))
        assert np.ravel(call(f"{name}_DIST", points, 1, 2, xi, False)) == pytest.approx(peer.pdf(points))
        assert np.ravel(call(f"{name}_INV", chances, 1, 2, xi)) == pytest.approx(peer.ppf(chances))


@pytest.mark.parametrize("blocks", [2, 12, 240])
def test_return_level_bounds_lie_on_the_profile_likelihood(blocks):
    maxima = -(100 * returns())[: 239 * 21].reshape(-1, 21).min(axis=1)
    table, top = (
        named(call("GEV_RETURN_LEVEL", 100 * returns(), blocks)),
        named(call("GEV_FIT", 100 * returns()))["log-likelihood"],
    )
    assert table["Lower"] < table["Return level"] < table["Upper"]
    for level in (table["Lower"], table["Upper"]):

        def deviance(p, level=level):
            return -stats.genextreme.logpdf(
                maxima, -p[1], level - p[0] * stats.genextreme.isf(1 / blocks, -p[1]), p[0]
            ).sum()

        best = optimize.minimize(deviance, [0.9, 0.25], method="Nelder-Mead", options={"fatol": 1e-9, "xatol": 1e-7})
        assert 2 * (top + best.fun) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-4)


def test_chart_points():
    for threshold, mean, lower, upper, count in call("MEAN_EXCESS", X)[1:]:
        excesses = -X[threshold < -X] - threshold
        assert close(
            [mean, (upper - lower) / 2, count],
            [excesses.mean(), stats.norm.ppf(0.975) * stats.sem(excesses), len(excesses)],
        )
    threshold, xi, _, _, modified, _ = call("GPD_STABILITY", X)[5]
    shape, _, scale = stats.genpareto.fit(-X[threshold < -X] - threshold, floc=0)
    assert (xi, modified) == pytest.approx((shape, scale - shape * threshold), abs=1e-3)
    model, sample = np.array(call("QQ_POINTS", X)[1:]).T
    assert (
        model == pytest.approx(stats.norm.ppf(np.arange(1, 1001) / 1001, X.mean(), X.std(ddof=1)))
        and (sample == np.sort(X)).all()
    )
    for dist in ("t", "gpd", "gev"):
        assert np.corrcoef(np.array(call("QQ_POINTS", returns(), dist)[1:]).T)[0, 1] > 0.95
    centres, *densities = np.array(call("DENSITY_POINTS", X, None, 80)[1:]).T
    assert np.sum(densities, axis=1) * (centres[1] - centres[0]) == pytest.approx([1] * 4, abs=0.01)


@pytest.mark.parametrize(("period", "rule"), [("week", "W"), ("month", "ME"), ("quarter", "QE"), ("year", "YE")])
def test_returns_by_period_agree_with_pandas(period, rule):
    rows = samples.prices("SP500")
    expected = pd.Series(dict(rows[1:])).resample(rule).last().dropna().pct_change().dropna().tolist()
    assert close([row[1] for row in call("PRICE_RETURNS", rows, None, f"period={period}")[1:]], expected)
    from_returns = call("PRICE_RETURNS", call("PRICE_RETURNS", rows), None, f"period={period}; kind=returns")
    assert close([row[1] for row in from_returns[2:]], expected)


def test_returns_feed_the_other_functions():
    rows = [["Date", "Adj Close"], *samples.prices("SP500")[1:]]
    assert call("VAR_T", call("PRICE_RETURNS", rows)) == call("VAR_T", rows)


def test_data_check_finds_a_split():
    rows = samples.prices("SP500", since=2017)
    split = [[day, price / 2 if i >= 200 else price] for i, (day, price) in enumerate(rows[:0:-1][::-1])][::-1]
    table = call("DATA_CHECK", split)
    assert [named(table)[name] for name in ("Kind", "Order", "Rows used", "Likely splits")] == [
        "prices",
        "newest first",
        502,
        1,
    ]
    assert "row 302" in named(table, 2)["Likely splits"] and "split" in warnings_of("VAR_T", split)
