"""DCC's forecasts against a plain loop, wherever a method goes. The loop takes its parameters from the fits' tables."""

import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import xlrisk
from tests.dcc import plain
from tests.support import call, named, refusal, same, three_assets, warnings_of
from xlrisk import samples
from xlrisk.batch import jobs
from xlrisk.batch.rows import HEADER
from xlrisk.engine.core.notes import Notes
from xlrisk.inputs.cells.grid import grid
from xlrisk.reports import desk
from xlrisk.reports.desk import from_files, json_figures

NAMES, RETURNS, AMOUNTS = ["C", "A", "B"], three_assets()[-600:], np.array([2e6, -1e6, 5e5])
DATA = [NAMES, *RETURNS.tolist()]
EXACT = "kind=log_returns; money=exact"


def held(amounts, names=NAMES):
    return [["Asset", "Value"], *([name, float(amount)] for name, amount in zip(names, amounts, strict=True))]


HELD = held(AMOUNTS)


def near(expected):
    return pytest.approx(expected, rel=1e-7)


def parameters(returns, dist="normal"):
    tables = [named(call("GARCH_FIT", column, dist)) for column in returns.T]
    margins = np.array([[table[name] for table in tables] for name in ("mu", "omega", "alpha", "beta")])
    fit = named(call("DCC_CORR", returns, dist, "output=fit"))
    return margins, fit["a"], fit["b"], fit.get("df", math.inf)


def expected_risk(returns, amounts=AMOUNTS, level=0.95, horizon=1, dist="normal"):
    *model, df = parameters(returns, dist)
    return plain.risk(*plain.moments(returns, *model, horizon), amounts, level, df)


def figures(*arguments):
    return [call(name, *arguments) for name in ("DCC_VAR", "DCC_ES")]


@pytest.mark.parametrize("dist", ["normal", "t"])
def test_the_matrices_the_series_and_the_likelihood(dist):
    margins, a, b, df = parameters(RETURNS, dist)
    z, covariance = plain.residuals(RETURNS, margins), plain.moments(RETURNS, margins, a, b)[1]
    assert np.array(call("DCC_COV", DATA, dist)) == near(covariance)
    header, *rows = call("DCC_CORR", DATA, dist, "labels=true")
    assert header[1:] == [row[0] for row in rows] == NAMES
    assert np.array([row[1:] for row in rows]) == near(plain.scaled(covariance))
    header, *rows = call("DCC_CORR", DATA, dist, "output=series")
    assert header == ["A / C correlation", "B / C correlation", "A / B correlation"]
    assert np.array(rows) == near(plain.correlations(z, a, b)[:-1, [0, 0, 1], [1, 2, 2]])
    total = plain.likelihood(z, a, b, df) - np.log(plain.variances(RETURNS, *margins)[:-1]).sum() / 2
    assert named(call("DCC_COV", DATA, dist, "output=fit"))["log-likelihood"] == near(total)


@pytest.mark.parametrize(
    ("level", "horizon", "side", "dist"),
    [(0.99, 1, 1, "normal"), (0.95, 10, -1, "normal"), (0.975, 1, -1, "t"), (0.999, 60, 1, "t")],
)
def test_var_and_es(level, horizon, side, dist):
    expected, position = expected_risk(RETURNS, side * AMOUNTS, level, horizon, dist), held(side * AMOUNTS)
    assert figures(DATA, level, position, horizon, dist) == near(expected)
    in_percent = [NAMES, *(100 * RETURNS).tolist()]
    assert figures(in_percent, level, position, horizon, dist, "kind=returns; units=percent") == near(expected)


def test_the_horizon_rules():
    assert figures(DATA, 0.95, HELD, 9, None, "scaling=sqrt") == near(3 * np.array(expected_risk(RETURNS)))
    centred = np.array(expected_risk(RETURNS, horizon=9)) + 9 * parameters(RETURNS)[0][0] @ AMOUNTS
    assert figures(DATA, 0.95, HELD, 9, None, "relative=true") == near(centred)
    for scaling in ("overlap", "simulate", "alpha_root"):
        assert f"scaling={scaling}" in refusal("DCC_VAR", DATA, 0.95, HELD, 9, None, f"scaling={scaling}")


@pytest.mark.parametrize(
    ("amount", "dist", "options"), [(3.0, "t", None), (-3.0, "normal", EXACT), (3.0, "t", f"{EXACT}; relative=true")]
)
def test_one_asset_is_its_garch(amount, dist, options):
    expected = [call(name, RETURNS[:, 1], 0.975, amount, 5, dist, options) for name in ("GARCH_VAR", "GARCH_ES")]
    assert figures(DATA, 0.975, held([0, amount, 0]), 5, dist, options) == near(expected)


@pytest.mark.parametrize("dist", ["normal", "t"])
def test_exact_money_is_simulated(dist):
    *model, df = parameters(RETURNS, dist)
    (mean, covariance), amounts = plain.moments(RETURNS, *model, 40), np.abs(AMOUNTS)
    shape = stats.multivariate_t(mean, covariance * (1 - 2 / df), df)
    losses = -np.expm1(shape.rvs(400_000, random_state=1)) @ amounts
    var = np.quantile(losses, 0.95)
    found = figures(DATA, 0.95, held(amounts), 40, dist, f"{EXACT}; paths=400000")
    assert found == pytest.approx([var, losses[losses > var].mean()], rel=0.012)
    turned = [row[::-1] for row in DATA]
    assert figures(turned, 0.95, held(amounts), 40, dist, f"{EXACT}; paths=400000") == near(found)


def test_a_short_under_the_t_has_no_es_in_exact_money():
    assert "ES is infinite" in refusal("DCC_ES", DATA, 0.95, HELD, 1, "t", EXACT)


@pytest.mark.parametrize(("dist", "options"), [("normal", None), ("t", "scaling=sqrt; relative=true")])
def test_components_are_the_derivatives_of_its_figures(dist, options):
    table = call("RISK_CONTRIB", DATA, 0.95, HELD, 5, f"dcc:{dist}", options)
    for name, line in zip(NAMES, np.diag(AMOUNTS), strict=True):
        up, down = (np.array(figures(DATA, 0.95, held(AMOUNTS + h * line), 5, dist, options)) for h in (1e-5, -1e-5))
        assert [named(table, f"Component {measure}")[name] for measure in ("VaR", "ES")] == near((up - down) / 2e-5)


@pytest.mark.parametrize("stranger", [plain.simulated(1, 600, 0)[:, 0], np.zeros(600), RETURNS[:, 0]])
@pytest.mark.parametrize("options", ["kind=returns", f"{EXACT}; paths=5000"])
def test_a_line_of_zero_moves_nothing(stranger, options):
    wider = [["D", *NAMES], *np.column_stack([stranger, RETURNS]).tolist()]
    expected = call("RISK_CONTRIB", DATA, 0.95, HELD, 3, "dcc", options)
    found = call("RISK_CONTRIB", wider, 0.95, [*HELD, ["D", 0.0]], 3, "dcc", options)
    assert [row for row in found if row[0] != "D"] == same(expected)


def test_what_if_keeps_the_parameters_of_what_is_held():
    _, a, b, _ = parameters(RETURNS[:, :2])
    table = call("RISK_WHATIF", DATA, 0.95, HELD[:3], [["B", 5e5]], "dcc")
    assert [table[1][1], table[2][1]] == near(expected_risk(RETURNS[:, :2], AMOUNTS[:2]))
    after = plain.risk(*plain.moments(RETURNS, parameters(RETURNS)[0], a, b), AMOUNTS, 0.95)
    assert [table[1][2], table[2][2]] == near(after)


def test_rolling_carries_the_filters_on_between_refits():
    rows = call("ROLLING_VAR", DATA, 0.95, HELD, 593, "dcc:t", "refit=4")[1:]
    assert len(rows) == 7
    for day, row in enumerate(rows):
        fitted_on = RETURNS[day - day % 4 :][:593]
        margins, a, b, df = parameters(fitted_on, "t")
        target = np.cov(plain.residuals(fitted_on, margins).T)
        moments = plain.moments(RETURNS[day : day + 593], margins, a, b, target=target)
        assert row[2:4] == near(plain.risk(*moments, AMOUNTS, 0.95, df))


def test_the_regulatory_measures():
    worst = max(expected_risk(RETURNS[day : day + 596], horizon=10)[0] for day in range(5))
    assert named(call("STRESSED_VAR", DATA, 0.95, HELD, 10, "dcc", "window=596"))["VaR"] == near(worst)
    parts = [expected_risk(RETURNS, AMOUNTS * slow, 0.975)[1] for slow in ([1, 1, 1], [1, 0, 1])]
    assert call("FRTB_ES", DATA, HELD, [20, 10, 20], "method=dcc; horizon=1") == near(np.hypot(*parts))
    assert "overlap" in refusal("FRTB_ES", DATA, HELD, [20, 10, 20], "method=dcc")


def test_a_table_has_it_only_when_it_is_asked_for():
    assert "dcc" not in named(call("RISK_TABLE", DATA, 0.95, HELD))
    assert call("RISK_TABLE", DATA, 0.95, HELD, 1, "hist, dcc")[2][1:3] == near(expected_risk(RETURNS))


def test_the_report_and_batch():
    expected = expected_risk(RETURNS, dist="t")
    settings = {"level": 0.95, "horizon": 1, "method": "dcc:t", "limit": None, "history": None, "window": 570}
    with Notes():
        given = from_files.prepare(grid(DATA), grid(HELD), [Path("returns.csv")], "", **settings)
        found = json_figures.figures(given, desk.build(given, live=False), [])
    assert [found["var"], found["es"]] == near(expected) and not found["errors"]
    work = jobs.Batch(grid(DATA), grid(HELD), "dcc:t", 0.95, 1, 590, "")
    row = dict(zip(HEADER, jobs.run_job(work.job(0), work.plan), strict=True))
    assert [row["VaR"], row["ES"]] == near(expected) and not row["Error"]


def test_stocks_as_trades_are_priced_in_stretched_changes():
    prices = 100 * np.exp(np.cumsum(np.vstack([np.zeros(3), RETURNS]), axis=0))
    market = [["Date", *NAMES], *([40_000.0 + day, *row] for day, row in enumerate(prices.tolist()))]
    lines = zip(NAMES, (AMOUNTS / prices[-1]).tolist(), strict=True)
    trades = [
        ["Type", "Underlying", "Quantity", "Strike", "Expiry", "Vol"],
        *(["stock", *line, None, None, None] for line in lines),
        ["call", "A", 0.0, 100.0, 41_000.0, 0.2],
    ]
    mean, covariance = plain.moments(RETURNS, *parameters(RETURNS)[:3])
    losses = -np.expm1(3 * np.random.default_rng(1).multivariate_normal(mean, covariance, 400_000)) @ AMOUNTS
    found = call("DCC_VAR", market, 0.95, trades, 9, None, "paths=400000; rate=0.03")
    assert found == pytest.approx(np.quantile(losses, 0.95), rel=0.012)


def test_a_book_of_trades():
    market, trades, usd = samples.market(), samples.TRADES, "base=USD; paths=2000"
    table = call("RISK_CONTRIB", market, 0.95, trades, 5, "dcc", f"{usd}; by=factor")
    assert sum(named(table[:-1], "Component ES").values()) == near(call("DCC_ES", market, 0.95, trades, 5, None, usd))
    assert "infinite ES" in warnings_of("DCC_VAR", market, 0.95, trades, 1, "t", usd)


def test_what_has_no_meaning_is_refused():
    assert "normal, t" in refusal("DCC_VAR", DATA, 0.95, HELD, 1, "ged")
    assert "normal" in refusal("DCC_COV", DATA, "ged")
    assert "labels applies" in refusal("DCC_CORR", DATA, None, "output=fit; labels=true")
    with pytest.raises(xlrisk.BadInput, match="one asset"):
        xlrisk.dcc_series(RETURNS[:, 0])
