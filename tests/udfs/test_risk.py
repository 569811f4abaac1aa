"""Each method's own settings, against closed forms and other libraries."""

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy import optimize, stats

from tests.support import call, close, named, refusal, returns, three_assets, warnings_of
from xlrisk import samples

X = returns()[-1000:]
Z = stats.norm.ppf(0.99)
RULES = (
    "inverted_cdf averaged_inverted_cdf closest_observation interpolated_inverted_cdf hazen weibull linear "
    "median_unbiased normal_unbiased"
)


@pytest.mark.parametrize(("rule", "name"), list(enumerate(RULES.split(), 1)))
def test_the_nine_quantile_rules(rule, name):
    # Tails of 1/16 and 1/64 are exact in binary, so NumPy's rank does not slip.
    for count in (64, 72, 88, 160, 333):
        for tail in (1 / 16, 1 / 64):
            assert call("VAR_HIST", X[:count], tail, 1, 1, rule) == pytest.approx(
                -np.quantile(X[:count], tail, method=name)
            )


def test_historical_es_by_both_definitions():
    losses = [[1.0]] * 96 + [[5.0], [5.0], [7.0], [11.0]]
    assert call("ES_HIST", losses, 0.97, 1, 1, 1, "kind=losses") == 9
    assert call("ES_HIST", losses, 0.975, 1, 1, 1, "kind=losses; es=exact") == pytest.approx((11 + 7 + 0.5 * 5) / 2.5)
    assert call("ES_HIST", losses, 0.99, 1, 1, 1, "kind=losses") == 11


def test_age_weights():
    weights = 0.98 ** np.arange(1000)[::-1]
    var = -np.quantile(X, 0.05, weights=weights, method="inverted_cdf")
    assert call("VAR_HIST", X, 0.95, 1, 1, None, "decay=0.98") == var
    assert call("ES_HIST", X, 0.95, 1, 1, None, "decay=0.98") == pytest.approx(
        -np.average(X[-var > X], weights=weights[-var > X])
    )
    assert call("VAR_HIST", X, 0.95, 1, 1, 7, "decay=0.9999999999") == pytest.approx(call("VAR_HIST", X, 0.95))


def test_a_given_mean_belongs_to_the_data_on_either_side():
    sd = X.std(ddof=1)
    assert call("VAR_NORMAL", X, 0.99, 1, 1, 0) == pytest.approx(Z * sd)
    assert call("VAR_NORMAL", X, 0.99, -1, 1, 0.001) == pytest.approx(Z * sd + 0.001)
    assert call("VAR_NORMAL", -X, 0.99, 1, 1, 0.001, "kind=losses") == pytest.approx(Z * sd + 0.001)
    assert call("VAR_NORMAL", X + 0.1, 0.99, 1, 1, None, "kind=returns") < 0


def test_t_with_a_fixed_df_and_an_infinite_es():
    assert call("VAR_T", 100 * X, 0.99, 1, 1, 5) == pytest.approx(
        -stats.t.ppf(0.01, *stats.t.fit(100 * X, fdf=5)), rel=1e-4
    )
    wild = np.random.default_rng(0).standard_t(0.7, 2000)
    assert call("VAR_T", wild) == pytest.approx(stats.t.ppf(0.99, 0.7), rel=0.4)
    for formula in (
        ("ES_T", wild),
        ("ES_T", X, 0.99, 1, 1, 1),
        ("ES_MC", wild, 0.99, 1, 1, "t"),
        ("GPD_ES", wild),
        ("GEV_ES", wild),
        ("POT_ES", wild),
    ):
        assert refusal(*formula).startswith("#NUM! ES is infinite")
    assert "infinite" in refusal("COPULA_ES", np.column_stack([wild[:1000], X]))


def test_cornish_fisher_by_its_formula():
    z, s, k = -Z, stats.skew(X), stats.kurtosis(X)
    quantile = z + (z * z - 1) * s / 6 + (z**3 - 3 * z) * k / 24 - (2 * z**3 - 5 * z) * s * s / 36
    assert call("VAR_CF", X) == pytest.approx(-X.mean() - X.std(ddof=1) * quantile)


@pytest.mark.parametrize(("draws", "closed"), [("normal", "NORMAL"), ("t", "T"), ("bootstrap", "HIST")])
def test_monte_carlo_is_seeded_and_converges(draws, closed):
    first = call("VAR_MC", returns(), 0.95, 1, 1, draws, "paths=400000")
    assert first == pytest.approx(call(f"VAR_{closed}", returns(), 0.95), rel=0.01)
    assert first == call("VAR_MC", returns(), 0.95, 1, 1, draws, "paths=400000; seed=0")
    assert call("ES_MC", X, 0.95, 1, 1, draws) != call("ES_MC", X, 0.95, 1, 1, draws, "seed=1")


def test_ewma_agrees_with_pandas_and_lines_up_with_its_input():
    rows = samples.prices("WTI", since=2018)
    changes = pd.Series([row[1] for row in rows[1:]]).dropna().pct_change().dropna()
    path = np.sqrt(pd.concat([pd.Series([changes.var()]), changes**2]).ewm(alpha=0.06, adjust=False).mean().to_numpy())
    assert call("EWMA_VOL", rows, None, "annualize=252") == pytest.approx(path[-1] * 252**0.5)
    series = call("EWMA_VOL", rows, None, "output=series")
    assert close([series[i + 1][0] for i in changes.index], path[:-1].tolist())
    assert [series[0], series[1], series[-1]] == [["Volatility"], [""], [""]] and len(series) == len(rows)
    assert call("EWMA_VOL", [rows[0], *rows[:0:-1]], None, "output=series")[1:] == series[:0:-1]


@pytest.mark.parametrize(
    ("options", "peer", "parameters"),
    [
        ("mu=0.05; omega=0.04; alpha=0.15; beta=0.8", {}, [0.05, 0.04, 0.15, 0.8]),
        ("model=gjr; mu=0.05; omega=0.04; alpha=0.02; gamma=0.2; beta=0.8", {"o": 1}, [0.05, 0.04, 0.02, 0.2, 0.8]),
        ("p=2; mu=0; omega=0.04; alpha=0.1; alpha2=0.05; beta=0.8", {"p": 2}, [0, 0.04, 0.1, 0.05, 0.8]),
        (
            "mu=0.05; phi1=0.2; phi3=-0.1; omega=0.04; alpha=0.1; beta=0.8",
            {"mean": "AR", "lags": [1, 3]},
            [0.05, 0.2, -0.1, 0.04, 0.1, 0.8],
        ),
    ],
)
def test_garch_forecasts_agree_with_arch(options, peer, parameters):
    ahead = arch_model(100 * X, **peer).fix(parameters).forecast(horizon=10)
    variances = ahead.residual_variance.iloc[-1].to_numpy()
    assert np.ravel(call("GARCH_VOL", 100 * X, None, f"{options}; output=forecast")) ** 2 == pytest.approx(variances)
    if "o" in peer:  # An asymmetric model's VaR comes from its paths: see tests/engine/test_garch_paths.py.
        return
    # The sum's variance, from the autoregression's impulse response.
    echo = pd.Series([1.0] + [0.0] * 9).to_numpy(copy=True)
    for day in range(1, 10) if "lags" in peer else []:
        echo[day] = 0.2 * echo[day - 1] - 0.1 * (echo[day - 3] if day >= 3 else 0)
    total = np.sqrt(np.cumsum(echo)[::-1] ** 2 @ variances)
    assert call("GARCH_VAR", 100 * X, 0.99, -1, 10, None, options) == pytest.approx(
        ahead.mean.iloc[-1].sum() + Z * total
    )


@pytest.mark.parametrize(("model", "dist"), [("gjr", "skewt"), ("egarch", "normal"), ("aparch", "ged")])
def test_the_wider_garch_family_agrees_with_arch(model, dist):
    x = 100 * returns("WTI")[-2000:]
    peer = arch_model(x, vol="GARCH" if model == "gjr" else model.upper(), o=1, dist=dist).fit(
        disp="off", cov_type="classic", backcast=x.var()
    )
    sd, shape = (
        np.sqrt(peer.forecast().variance.iloc[-1, 0]),
        peer.params.to_numpy()[-peer.model.distribution.num_params :],
    )
    for side, tail in ((1, 0.01), (-1, 0.99)):
        quantile = peer.model.distribution.ppf(tail, None if dist == "normal" else shape)
        assert call("GARCH_VAR", x, 0.99, side, 1, dist, f"model={model}") == pytest.approx(
            -side * (peer.params["mu"] + sd * quantile), rel=5e-3
        )
    assert named(call("GARCH_FIT", x, dist, f"model={model}"), 2)["beta"] == pytest.approx(
        peer.std_err["beta[1]"], rel=0.1
    )
    ahead = peer.forecast(
        horizon=5, method="bootstrap", simulations=20_000, random_state=np.random.RandomState(0)
    ).variance.iloc[-1]
    assert np.ravel(call("GARCH_VOL", x, dist, f"model={model}; output=forecast; steps=5")) == pytest.approx(
        np.sqrt(ahead), rel=5e-3
    )
    assert call("GARCH_VAR", x / 100, 0.99, 100, 1, dist, f"model={model}") == pytest.approx(
        call("GARCH_VAR", x, 0.99, 1, 1, dist, f"model={model}"), rel=1e-4
    )


def test_garch_at_the_stationarity_bound_grows_in_a_straight_line():
    assert "stationarity bound" in warnings_of("GARCH_VAR", X, 0.99, 1, 20, "t")
    table, ahead = named(call("GARCH_FIT", X, "t")), np.ravel(call("GARCH_VOL", X, "t", "output=forecast; steps=4"))
    assert table["persistence"] == pytest.approx(1) and "long-run volatility" not in table
    assert np.diff(ahead**2) == pytest.approx([table["omega"]] * 3)
    assert "explosive" in refusal("GARCH_VAR", X, 0.99, 1, 1, None, "mu=0; omega=1e-6; alpha=0.3; beta=0.8")


def test_filtered_simulation_agrees_with_arch():
    peer = arch_model(100 * X).fit(disp="off", backcast=np.var(100 * X))
    mu, sd, losses = peer.params["mu"], np.sqrt(peer.forecast().variance.iloc[-1, 0]), np.sort(-peer.std_resid)
    assert call("FHS_VAR", 100 * X) == pytest.approx(sd * np.quantile(losses, 0.99) - mu, rel=1e-3)
    shape, _, scale = stats.genpareto.fit(losses[-100:] - losses[-101], floc=0)
    tail = losses[-101] + stats.genpareto.ppf(0.99, shape, scale=scale)
    assert call("FHS_VAR", 100 * X, 0.999, 1, 1, None, "tail=gpd") == pytest.approx(sd * tail - mu, rel=1e-3)
    paths = peer.forecast(
        horizon=10, method="bootstrap", simulations=200_000, random_state=np.random.RandomState(0)
    ).simulations.values[-1]
    for options in (None, "tail=gpd"):
        assert call("FHS_VAR", 100 * X, 0.99, 1, 10, None, options) == pytest.approx(
            -np.quantile(paths.sum(axis=1), 0.01), rel=0.03
        )
    scaled = X / np.ravel(call("EWMA_VOL", X, None, "output=series")) * call("EWMA_VOL", X)
    assert call("FHS_VAR", X, 0.99, 1, 1, "ewma") == pytest.approx(-np.quantile(scaled, 0.01))


def test_the_ways_to_choose_a_threshold():
    threshold = np.sort(-X)[-51]
    assert (
        len(
            {
                call("GPD_VAR", X, 0.99, 1, 1, *given)
                for given in ((threshold,), (None, "share=0.05"), (None, "exceedances=50"))
            }
        )
        == 1
    )
    assert "below the threshold" in warnings_of("GPD_VAR", X, 0.9, 1, 1, threshold)
    assert "at least 10 exceedances" in refusal("GPD_VAR", X, 0.99, 1, 1, 2.5)
    assert "only one of" in refusal("GPD_VAR", X, 0.99, 1, 1, 0.01, "share=0.1")
    assert "at least 10 blocks" in refusal("GEV_VAR", X[:209])


@pytest.mark.parametrize("xi", [0, 1e-300, 1e-12, -1e-9])
def test_a_shape_near_zero_is_the_exponential_and_the_gumbel(xi):
    assert call("DIST_ES", "gpd", [1, 2, xi, 0.1]) == pytest.approx(1 + 2 * np.log(10) + 2)
    gumbel = stats.gumbel_r(1 - 2 * np.log(21), 2)
    assert call("DIST_ES", "gev", [1, 2, xi, 21]) == pytest.approx(gumbel.expect(lb=gumbel.ppf(0.99), ub=200) / 0.01)


def test_overlap_compounds_and_alpha_root_uses_the_shape():
    prices = np.array([row[1] for row in samples.prices("SP500")[1:]])
    assert call("VAR_HIST", prices, 0.99, 1, 10, None, "scaling=overlap") == pytest.approx(
        -np.quantile(prices[10:] / prices[:-10] - 1, 0.01)
    )
    logs = np.log(prices[10:] / prices[:-10])
    assert call("VAR_HIST", prices, 0.99, 1, 10, None, "scaling=overlap; change=log") == pytest.approx(
        -np.quantile(logs, 0.01)
    )
    assert "compounded" in warnings_of("VAR_HIST", X, 0.99, 1, 10, None, "scaling=overlap")
    xi = named(call("GPD_FIT", prices))["xi"]
    assert call("GPD_VAR", prices, 0.99, 1, 10, None, "scaling=alpha_root") == pytest.approx(
        10**xi * call("GPD_VAR", prices)
    )
    assert "tail shape" in refusal("VAR_T", prices, 0.99, 1, 10, None, "scaling=alpha_root")


def test_exact_money_is_the_true_expected_loss():
    mean, sd, options = 10 * X.mean(), 10**0.5 * X.std(ddof=1), "kind=log_returns; money=exact"
    growth = np.exp(mean + sd**2 / 2) / 0.01
    assert call("ES_NORMAL", X, 0.99, 100, 10, None, options) == pytest.approx(
        100 * (1 - growth * stats.norm.cdf(-Z - sd))
    )
    assert call("ES_NORMAL", 100 * X, 0.99, -100, 10, None, f"{options}; units=percent") == pytest.approx(
        100 * (growth * stats.norm.cdf(sd - Z) - 1)
    )
    assert call("ES_HIST", np.log1p(X), 0.99, -5, 1, 1, options) == pytest.approx(call("ES_HIST", X, 0.99, -5, 1, 1))
    assert call("VAR_HIST", np.log1p(three_assets()), 0.99, [1, -2, 3], 1, 1, options) == pytest.approx(
        call("VAR_HIST", three_assets(), 0.99, [1, -2, 3], 1, 1)
    )
    assert "ES is infinite" in refusal("ES_T", X, 0.99, -1, 1, None, options)


def test_evar():
    best = optimize.minimize_scalar(
        lambda z: np.log(np.mean(np.exp(-z * X)) / 0.05) / z, bounds=(1, 2000), options={"xatol": 1e-8}
    )
    assert call("EVAR", X, 0.95) == pytest.approx(best.fun) and best.fun > call("ES_HIST", X, 0.95)
    assert call("EVAR", 1e12 * X, 0.95) == pytest.approx(1e12 * best.fun)
    assert call("EVAR", X, 0.95, 1, 4, None, "dist=normal") == pytest.approx(
        -4 * X.mean() + 2 * X.std(ddof=1) * np.sqrt(-2 * np.log(0.05))
    )
    assert call("EVAR", [["P&L"], [-95], [5]], 0.95, 2, 1, [["Chance"], [0.04], ["96%"]]) == pytest.approx(2 * 92.10402)
    for chances, words in (([0.5, 0.6], "sum to 1"), ([1.5, -0.5], "negative"), ([0.2, 0.3, 0.5], "same length")):
        assert words in refusal("EVAR", [-95, 5], 0.95, 1, 1, chances)


@pytest.mark.parametrize(
    ("dist", "fit", "formula"),
    [
        ("normal", "NORMAL", "ES_NORMAL"),
        ("t", "T", "ES_T"),
        *((d.lower(), d, f"{d}_ES") for d in ("GPD", "GEV", "POT")),
    ],
)
def test_a_spilled_fit_gives_the_fitted_risk(dist, fit, formula):
    assert call("DIST_ES", dist, call(f"{fit}_FIT", X), 0.99, 1e6, 5) == pytest.approx(call(formula, X, 0.99, 1e6, 5))
    assert "table of a" in refusal("DIST_VAR", "normal" if dist == "t" else "t", call(f"{fit}_FIT", X))


def test_a_tail_says_nothing_of_the_other_side():
    assert "other tail" in refusal("DIST_VAR", "gpd", call("GPD_FIT", X), 0.99, -1)
    assert call("DIST_VAR", "gpd", call("GPD_FIT", X, None, "side=short"), 0.99, -1) == pytest.approx(
        call("GPD_VAR", X, 0.99, -1)
    )


def test_covariates_line_up_with_prices_in_any_order():
    rows = samples.prices("SP500")
    volatility = [
        [row[0], value or None]
        for row, (value,) in zip(rows, call("EWMA_VOL", rows, None, "output=series"), strict=True)
    ]
    by_date = call("POT_VAR", rows, 0.99, 1, 1, None, "shape=none", [volatility[0], *volatility[:0:-1]])
    assert by_date == call("POT_VAR", returns(), 0.99, 1, 1, None, "shape=none", [row[1:] for row in volatility[2:]])
    assert by_date == call("POT_VAR", rows, 0.99, 1, 1, None, "shape=none", [row[1:] for row in volatility])
    assert by_date > 1.2 * call("POT_VAR", rows)  # December 2018 was stormy.


@pytest.mark.parametrize(
    ("corr", "mapping"),
    [
        ("spearman", lambda r: 2 * np.sin(np.pi * r / 6)),
        ("spearman_raw", lambda r: r),
        ("kendall", lambda r: np.sin(np.pi * r / 2)),
    ],
)
def test_a_gaussian_copula_of_normals_is_delta_normal(corr, mapping):
    data, amounts = three_assets(), np.array([2.0, -1.0, 0.5])
    exposure = amounts * data.std(axis=0, ddof=1)
    correlation = mapping(pd.DataFrame(data).corr(corr.removesuffix("_raw")).to_numpy())
    exact = Z * np.sqrt(exposure @ correlation @ exposure) - data.mean(axis=0) @ amounts
    assert call("COPULA_VAR", data, 0.99, amounts, 1, "normal", f"corr={corr}; paths=1000000") == pytest.approx(
        exact, rel=0.005
    )


def test_a_t_copula_recovers_a_multivariate_t():
    shape = np.array([[1, 0.5, 0.2], [0.5, 1, 0.3], [0.2, 0.3, 1]])
    data = stats.multivariate_t(shape=shape, df=4, seed=0).rvs(20_000)
    exact = stats.t.ppf(0.995, 4) * np.sqrt(shape.sum()) / 3
    for marginals, options in (("t", "copula=t"), ("empirical", "copula=t; df=4")):
        assert call(
            "COPULA_VAR", data, 0.995, None, 1, marginals, f"{options}; corr=kendall; paths=400000"
        ) == pytest.approx(exact, rel=0.035)
    assert call("COPULA_VAR", data, 0.995) < 0.96 * exact


def test_copula_edge_cases():
    data = three_assets()
    twins = np.column_stack([X, X, np.zeros(1000)])
    assert call("COPULA_VAR", twins, 0.95, [1, 1, 5]) == pytest.approx(2 * call("VAR_T", X, 0.95), rel=0.02)
    assert call("COPULA_VAR", data) == call("COPULA_VAR", data, 0.99, [1 / 3] * 3)
    assert "has lost" in warnings_of("COPULA_VAR", data, 0.99, None, 1, None, "explained=0.9")
    wide = np.random.default_rng(0).normal(size=(30, 60))
    assert "repaired" in warnings_of("COPULA_VAR", wide, 0.95, None, 1, "normal", "paths=2000")


def test_copula_table_reports_its_own_noise():
    tables = [
        call("COPULA_TABLE", three_assets(), 0.95, [2, 1, -1], 1, "normal", f"paths=5000; seed={seed}")
        for seed in range(150)
    ]
    _, value, var, es, share, _, var_error, es_error = zip(*(table[-1] for table in tables), strict=True)
    assert np.mean(var_error) == pytest.approx(np.std(var), rel=0.15)
    assert np.mean(es_error) == pytest.approx(np.std(es), rel=0.15)
    assert (value[0], share[0]) == (2, var[0] / 2)
