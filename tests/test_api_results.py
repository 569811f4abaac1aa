"""Each function of the Python API against an outside value or its formula, and what every result can do."""

import dataclasses
import inspect
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import xlrisk
from tests import brute_force
from tests.support import call, same
from xlrisk import samples

PRICES = brute_force.prices(2017)
CHANGES = PRICES.pct_change().dropna()
STOCKS, COVARIANCE = PRICES["SP500"], CHANGES.cov()
HELD = {"SP500": 2e6, "NASDAQ": -1e6, "WTI": 5e5}
AMOUNTS = np.array([HELD[name] for name in PRICES])
PNL = CHANGES @ AMOUNTS
VAR = np.full(len(PNL), 15_000.0)
NOT_PSD = [[1, 1, 0], [1, 1, 1], [0, 1, 1]]
CRASH = [["Fall", "2018-01-26", "2018-02-08"]]

# A function's arguments and options, and the formula whose table it gives for the same ones.
TABLES = {
    "compare_methods": ((PRICES, [0.95, 0.99], HELD, 5, ["normal", "garch:t"]), {}, "RISK_TABLE"),
    "contributions": ((PRICES, 0.95, HELD, 5, "normal"), {"top": 1}, "RISK_CONTRIB"),
    "what_if": ((PRICES, 0.95, HELD, {"WTI": -1e5}, "t"), {"window": 300}, "RISK_WHATIF"),
    "copula_table": ((PRICES, 0.95, HELD, 2, "normal"), {"paths": 5000}, "COPULA_TABLE"),
    "book_value": ((samples.market(), samples.TRADES), {"base": "EUR"}, "BOOK_VALUE"),
    "book_pnl": ((samples.market(), samples.TRADES, 5), {"base": "USD", "by": "book"}, "BOOK_PNL"),
    "stress": ((PRICES, HELD, CRASH), {}, "STRESS_PNL"),
    "rolling": ((PRICES, 0.95, HELD, 400, "ewma"), {"decay": 0.9}, "ROLLING_VAR"),
    "rank_methods": ((PRICES, 0.95, HELD, 400, ["normal", "hist"]), {"seed": 2}, "MODEL_RANK"),
    "var_backtest": ((PNL.to_numpy(), VAR, 0.95), {"lags": 2}, "VAR_BACKTEST"),
    "es_backtest": ((PNL.to_numpy(), VAR, 1.4 * VAR, 0.95), {"resamples": 50}, "ES_BACKTEST"),
    "stressed_var": ((PRICES, 0.95, HELD, 10, "normal"), {"window": 100}, "STRESSED_VAR"),
    "attribution_test": ((PNL, PNL.round(-4)), {}, "PLA_TEST"),
    "regression": ((CHANGES["NASDAQ"], CHANGES["SP500"]), {"df": 5}, "T_REGRESS"),
    "returns": ((PRICES, "log"), {"period": "month"}, "PRICE_RETURNS"),
    "data_check": ((PRICES,), {"window": 100}, "DATA_CHECK"),
    "psd_check": ((NOT_PSD,), {}, "PSD_CHECK"),
    "principal_components": ((COVARIANCE,), {}, "PCA_TABLE"),
    "return_level": ((STOCKS, 12), {"block": 10}, "GEV_RETURN_LEVEL"),
    "mean_excess": ((STOCKS,), {"side": "short"}, "MEAN_EXCESS"),
    "gpd_stability": ((STOCKS,), {"points": 5}, "GPD_STABILITY"),
    "qq_points": ((STOCKS, "t"), {"df": 4}, "QQ_POINTS"),
    "density_points": ((PRICES, HELD, 9), {}, "DENSITY_POINTS"),
}
# A function's arguments and options, and its `values` as they are worked out here.
Z = stats.norm.ppf(0.95)
EWMA = np.sqrt(brute_force.ewma_variances(CHANGES["SP500"].to_numpy()))
CENTRED = (CHANGES - CHANGES.mean()).to_numpy()
WEIGHTS = 0.9 ** np.arange(len(CHANGES))[::-1]
WEIGHTED = CENTRED.T * WEIGHTS @ CENTRED / WEIGHTS.sum()
SD = np.sqrt(np.diag(WEIGHTED))
VALUES = {
    "value_at_risk": ((PRICES, [0.9, 0.95]), {}, lambda: -CHANGES.quantile([0.1, 0.05])),
    "expected_shortfall": ((PRICES, 0.95, HELD, 4, "normal"), {}, lambda: brute_force.normal(PNL, 0.95, 4)[1]),
    "risk_series": ((STOCKS, 0.95, 1e6), {}, lambda: 1e6 * Z * EWMA[:-1]),
    "evar": ((PRICES, 0.95, HELD), {"dist": "normal"}, lambda: PNL.std() * np.sqrt(2 * np.log(20)) - PNL.mean()),
    "risk_from_parameters": (("t", {"location": 0, "scale": 2, "df": 4}, 0.95), {}, lambda: 2 * stats.t.ppf(0.95, 4)),
    "risk_from_covariance": ((COVARIANCE, 0.95, HELD, 4), {}, lambda: 2 * Z * PNL.std()),
    "volatility": ((STOCKS,), {"annualize": True}, lambda: EWMA[-1] * 252**0.5),
    "volatility_series": ((STOCKS,), {}, lambda: EWMA[:-1]),
    "ewma_decay": ((STOCKS,), {}, lambda: call("EWMA_VOL", STOCKS, "fit", "output=decay")),
    "covariance": ((PRICES,), {"ddof": 0}, lambda: CHANGES.cov(ddof=0)),
    "correlation": ((PRICES,), {"window": 100}, lambda: CHANGES[-100:].corr()),
    "dcc_covariance": ((PRICES, "t"), {"window": 400}, lambda: call("DCC_COV", PRICES, "t", "window=400")),
    "dcc_correlation": ((PRICES,), {}, lambda: call("DCC_CORR", PRICES)),
    "ewma_covariance": ((PRICES, 0.9), {}, lambda: WEIGHTED),
    "ewma_correlation": ((PRICES, 0.9), {}, lambda: WEIGHTED / np.outer(SD, SD)),
    "nearest_psd": ((NOT_PSD, "higham"), {"floor": 0.01}, lambda: call("NEAR_PSD", NOT_PSD, "higham", "floor=0.01")),
    "cholesky": ((COVARIANCE,), {}, lambda: np.linalg.cholesky(COVARIANCE)),
    "normal_draws": ((COVARIANCE, 50), {"seed": 3}, lambda: call("SIM_NORMAL", COVARIANCE, 50, "seed=3")),
    "drawn_covariance": ((COVARIANCE, 50), {}, lambda: np.cov(xlrisk.normal_draws(COVARIANCE, 50).values.T)),
    "gev_distribution": (([1, 3], 0, 2, 0.5), {}, lambda: stats.genextreme.cdf([1, 3], -0.5, 0, 2)),
    "gev_quantile": ((0.9, 1, 2, 0.5), {}, lambda: stats.genextreme.ppf(0.9, -0.5, 1, 2)),
    "gpd_distribution": ((3, 1, 2, 0.5, False), {}, lambda: stats.genpareto.pdf(3, 0.5, 1, 2)),
    "gpd_quantile": (([0.5, 0.9], 1, 2, 0.5), {}, lambda: stats.genpareto.ppf([0.5, 0.9], 0.5, 1, 2)),
}
OTHERS = {
    "risk": ((PRICES, 0.95, HELD), {}),
    "fit": ((STOCKS, "t"), {}),
    "dcc_fit": ((PRICES, "t"), {}),
    "dcc_series": ((PRICES,), {}),
    "frtb_es": ((PRICES, HELD, 20), {}),
    "worst_periods": ((PRICES, HELD), {}),
    "limit_use": ((5.0, 4.0), {}),
    "option_price": (("put", 100, [95, 105], 0.5, 0.04, 0.25), {"greeks": True}),
    "implied_volatility": (("put", 100, 105, 0.5, 0.04, 9), {}),
}
CALLS = TABLES | VALUES | OTHERS


def result_of(name):
    arguments, options = CALLS[name][:2]
    return getattr(xlrisk, name)(*arguments, **options)


def test_every_function_is_listed_here():
    assert {name for name in xlrisk.__all__ if inspect.isfunction(getattr(xlrisk, name))} == {*CALLS, "evaluate"}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_that_of_its_formula(name):
    def filled(cell):
        return "" if cell is None or pd.isna(cell) or cell == "#N/A" else cell

    arguments, options, formula = TABLES[name]
    found, expected = result_of(name), xlrisk.evaluate(formula, *arguments, **options)
    cells = [list(map(filled, row)) for row in expected.value]
    if name == "contributions":  # With no books, only the cells keep an empty column in the place of Book.
        assert {row.pop(-2) for row in cells} == {""}
    assert [list(map(filled, row)) for row in found.table()] == cells
    assert found.warnings == expected.warnings


@pytest.mark.parametrize("name", VALUES)
def test_values(name):
    assert np.ravel(result_of(name).values) == pytest.approx(np.ravel(VALUES[name][2]()), rel=1e-9)


@pytest.mark.parametrize("name", CALLS)
def test_a_result_is_frozen_and_labelled_and_prints(name):
    found = result_of(name)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.warnings = ()
    for value in vars(found).values():
        for part in value if isinstance(value, tuple) else [value]:
            assert not (isinstance(part, np.ndarray) and part.flags.writeable)
    header, *rows = found.table()
    frame = found.to_frame()
    assert [frame.index.name, *frame.columns] == header and list(frame.index) == [row[0] for row in rows]
    assert str(pickle.loads(pickle.dumps(found))) == str(found)
    lines = str(found).splitlines()
    assert lines[1].lstrip().startswith(header[0]) and len(lines) < 40


def test_frames_are_indexed_by_date_even_if_the_dates_were_serial_numbers():
    serials = (PRICES.index - pd.Timestamp("1899-12-30")).days
    rows = [["Date", "SP500"], *([float(day), price] for day, price in zip(serials, STOCKS, strict=True))]
    assert list(xlrisk.rolling(rows).to_frame().index) == list(CHANGES.index[250:])
    assert list(xlrisk.volatility_series(rows).to_frame().index) == list(CHANGES.index)
    assert xlrisk.stressed_var(rows).end in CHANGES.index


def test_one_result_goes_into_the_next():
    matrix = xlrisk.nearest_psd(xlrisk.covariance(PRICES))
    assert float(xlrisk.risk_from_covariance(matrix, 0.95, HELD)) == same(Z * PNL.std())
    assert AMOUNTS @ np.asarray(matrix) @ AMOUNTS == same(PNL.var())
    tail = xlrisk.risk_from_parameters("gpd", xlrisk.fit(STOCKS, "gpd"), measure="es")
    assert float(tail) == same(xlrisk.risk(STOCKS, method="gpd").es)
    rolled = xlrisk.rolling(PRICES, 0.95, HELD)
    assert rolled.var.tolist() == same(brute_force.rolling_var("hist", PNL.to_numpy(), 0.95, 250).tolist())
    assert xlrisk.var_backtest(rolled.pnl, rolled.var, 0.95).exceptions == rolled.exceptions.sum()


def test_a_warning_is_kept_and_printed():
    holed = PRICES.copy()
    holed.iloc[5:35, 0] = np.nan
    found = xlrisk.contributions(holed, position=HELD)
    assert "skipped" in " ".join(found.warnings) and str(found).endswith(f"Warning: {found.warnings[-1]}")


def test_several_figures_are_no_float():
    with pytest.raises(TypeError, match="there are 3 figures"):
        float(xlrisk.value_at_risk(PRICES))


def test_what_if_over_a_horizon():
    found = xlrisk.what_if(PRICES, position=HELD, trade={"WTI": -5e5}, method="normal", horizon=10)
    before, after = (brute_force.normal(pnl, 0.99, 10)[0] for pnl in (PNL, PNL - 5e5 * CHANGES["WTI"]))
    assert found.var_change == same(after - before)


def test_frtb_es_of_one_horizon():
    shortfall = brute_force.hist((PRICES.pct_change(10).dropna() @ AMOUNTS).to_numpy(), 0.975)[1]
    assert result_of("frtb_es").es == same(2**0.5 * shortfall)


def test_worst_periods():
    periods = result_of("worst_periods").periods
    assert [period.length for period in periods] == [1, 5, 10, 20]
    for period in periods:
        pnl = PRICES.pct_change(period.length).dropna() @ AMOUNTS
        start = PRICES.index[PRICES.index.get_loc(pnl.idxmin()) - period.length]
        assert (period.start, period.end, period.pnl) == (start, pnl.idxmin(), same(pnl.min()))


@pytest.mark.parametrize(
    ("var", "limit", "expected"),
    [
        (5.0, 4.0, (1.25, True, "BREACH")),
        (4.0, 4.0, (1.0, False, "within limit")),
        (4.0, None, (None, None, "no limit")),
        (np.nan, 4.0, (None, None, "n/a")),
    ],
)
def test_limit_use(var, limit, expected):
    found = xlrisk.limit_use(var, limit)
    assert (found.used, found.breach, found.status) == expected


@pytest.mark.parametrize(
    ("name", "arguments", "options", "reason"),
    [
        ("volatility", (STOCKS, "hist"), {}, "must be ewma or garch"),
        ("risk_series", (STOCKS,), {"method": "hist"}, "no volatility"),
        ("value_at_risk", (STOCKS,), {"covariates": CHANGES["WTI"]}, "pot method only"),
        ("value_at_risk", (STOCKS,), {"method": "garch:t", "setting": "ged"}, "given twice"),
        ("what_if", (PRICES,), {"position": HELD}, "trade is required"),
        ("covariance", (PRICES,), {"labels": True}, "does not apply"),
        ("worst_periods", (STOCKS.tolist(),), {}, "column of dates"),
        ("risk_from_parameters", (None, [0, 1]), {}, "dist is required"),
        ("limit_use", (1.0, 0.0), {}, "above 0"),
    ],
)
def test_refusals(name, arguments, options, reason):
    with pytest.raises(xlrisk.BadInput, match=reason):
        getattr(xlrisk, name)(*arguments, **options)
