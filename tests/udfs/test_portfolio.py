import numpy as np
import pytest
from scipy import stats

from tests.support import call, named, refusal, returns, same, three_assets
from xlrisk import samples
from xlrisk.engine.methods.catalogue import METHODS
from xlrisk.udfs.risk import FORMULAS

NAMES = ["SP500", "NASDAQ", "WTI"]
DATA = [NAMES, *three_assets().tolist()]
BOOKS = [
    ["Book", "Asset", "Value"],
    ["Long", "sp500", 3e6],
    ["Long", "WTI", 5e5],
    ["Hedge", "NASDAQ", -1e6],
    ["Hedge", "SP500", -5e5],
]
AMOUNTS = np.array([2.5e6, -1e6, 5e5])


def formula(method, measure, *arguments):
    return call(FORMULAS[method].pattern.format(measure.upper()), *arguments)


def test_the_table_is_the_formulas_side_by_side():
    table = call("RISK_TABLE", DATA, 0.99, BOOKS, 5)
    assert table[0] == ["Method", "VaR", "ES", "Note"]
    for measure in ("VaR", "ES"):
        assert named(table, measure) == same(
            {method: formula(method, measure, DATA, 0.99, BOOKS, 5) for method in METHODS if method != "dcc"}
        )
    assert named(call("RISK_TABLE", DATA, 0.99, BOOKS, 1, "hist, garch", "dist=t"))["garch"] == same(
        call("GARCH_VAR", DATA, 0.99, BOOKS, 1, "t")
    )


@pytest.mark.parametrize(
    "options", ["df=5", "decay=0.97", "decay=fit", "dist=ged", "dist=bootstrap", "share=0.05", "tail=gpd; es=exact"]
)
def test_an_option_for_some_methods_does_not_stop_the_others(options):
    table, plain = (named(call("RISK_TABLE", DATA, 0.99, BOOKS, 1, None, given)) for given in (options, None))
    assert "#N/A" not in table.values() and table != plain and table["gev"] == plain["gev"]


def test_a_method_that_cannot_run_says_why_in_its_row():
    table = call("RISK_TABLE", returns()[:60], 0.95)
    assert named(table)["garch"] == "#N/A" and "at least 100" in named(table, "Note")["garch"]
    assert named(table)["normal"] > 0


def test_bootstrap_intervals():
    x = np.random.default_rng(0).normal(size=2000)
    _, var, _, lower, upper, *_ = call("RISK_TABLE", x, 0.99, 1, 1, "normal", "interval=0.9; resamples=2000")[1]
    error = np.sqrt((1 + stats.norm.ppf(0.99) ** 2 / 2) / 2000)
    assert (upper - lower) / 2 == pytest.approx(stats.norm.ppf(0.95) * error, rel=0.1)
    for method, var, es, lower, upper, es_lower, es_upper, note in call(
        "RISK_TABLE", DATA, 0.975, BOOKS, 1, None, "interval=0.9; resamples=40; paths=5000"
    )[1:]:
        assert 0.5 * var < lower < var < upper < 2 * var and es_lower < es < es_upper, (method, note)


@pytest.mark.parametrize("method", tuple(METHODS))
@pytest.mark.parametrize(("horizon", "options"), [(1, ""), (10, ""), (4, "relative=true")])
def test_components_sum_to_the_formulas_total(method, horizon, options):
    table = call("RISK_CONTRIB", DATA, 0.99, BOOKS, horizon, method, options)
    assert [row[0] for row in table[1:]] == ["SP500", "WTI", "NASDAQ", "SP500", "Long", "Hedge", "Total"]
    for measure in ("VaR", "ES"):
        alone, marginal, parts, incremental = (
            [row[table[0].index(f"{kind} {measure}")] for row in table[1:]]
            for kind in ("Stand-alone", "Marginal", "Component", "Incremental")
        )
        total = formula(method, measure, DATA, 0.99, BOOKS, horizon, None, options)
        assert [sum(parts[:4]), sum(parts[4:6]), parts[6]] == pytest.approx([total] * 3)
        assert parts[0] == pytest.approx(3e6 * marginal[0]) and marginal[0] == marginal[3] and parts[5] < 0
        assert alone[2] == pytest.approx(
            formula(method, measure, DATA, 0.99, [["NASDAQ", -1e6]], horizon, None, options), rel=1e-6
        )
        # A trace of the asset keeps a copula on the same paths.
        without = formula(method, measure, DATA, 0.99, [2.5e6, 1e-9, 5e5], horizon, None, options)
        assert incremental[2] == pytest.approx(total - without, rel=1e-6)


@pytest.mark.parametrize(("horizon", "options"), [(1, None), (10, "decay=0.97")])
def test_normal_marginals_are_the_derivatives(horizon, options):
    table = call("RISK_CONTRIB", DATA, 0.99, AMOUNTS, horizon, "normal", options)
    for asset, step in enumerate(np.eye(3)):
        up, down = (call("VAR_NORMAL", DATA, 0.99, AMOUNTS + sign * step, horizon, None, options) for sign in (1, -1))
        assert named(table, "Marginal VaR")[NAMES[asset]] == pytest.approx((up - down) / 2, rel=1e-6)


def test_historical_es_components_are_the_tails_mean_losses():
    pnl = three_assets() * AMOUNTS
    tail = pnl[pnl.sum(axis=1) < np.quantile(pnl.sum(axis=1), 0.025)]
    table = call("RISK_CONTRIB", DATA, 0.975, AMOUNTS)
    assert [named(table, "Component ES")[name] for name in NAMES] == pytest.approx(-tail.mean(axis=0))


@pytest.mark.parametrize(("method", "options"), [("hist", None), ("fhs", "filter=ewma; decay=1"), ("copula", None)])
def test_components_are_not_the_noise_of_one_scenario(method, options):
    """Four independent, equal assets each hold a quarter, if no filter tells them apart.

    One scenario would miss by about 0.19.
    """
    tables = (
        call("RISK_CONTRIB", np.random.default_rng(seed).normal(size=(1000, 4)), 0.99, [1] * 4, 1, method, options)
        for seed in range(12)
    )
    shares = np.array([[row[4] / table[-1][4] for row in table[1:5]] for table in tables])
    assert np.sqrt(np.mean((shares - 0.25) ** 2)) < 0.05


def test_only_the_largest_lines():
    table = call("RISK_CONTRIB", DATA, 0.99, BOOKS, 1, "normal", "top=2")
    lines = call("RISK_CONTRIB", DATA, 0.99, BOOKS, 1, "normal")[1:5]
    assert table[1:3] == sorted(lines, key=lambda row: -abs(row[4]))[:2] and [row[0] for row in table[3:]] == [
        "2 others",
        "Total",
    ]
    assert sum(row[4] for row in table[1:4]) == pytest.approx(table[4][4])


@pytest.mark.parametrize("method", ["normal", "hist", "fhs", "copula"])
def test_what_if(method):
    table = call("RISK_WHATIF", DATA, 0.99, BOOKS, [["nasdaq", -5e5]], method)
    before, after = (formula(method, "ES", DATA, 0.99, amounts) for amounts in (AMOUNTS, AMOUNTS + [0, -5e5, 0]))
    assert table[2] == pytest.approx(["ES", before, after, after - before])
    assert call("RISK_WHATIF", DATA, 0.99, AMOUNTS, -AMOUNTS, method)[1][2] == 0


def test_a_trade_in_a_new_asset_and_in_shares():
    rows = samples.prices("SP500", "NASDAQ", since=2015)
    after = call("RISK_WHATIF", rows, 0.99, [["SP500", 100]], [["NASDAQ", -30]], None, "holdings=shares")[1][2]
    assert after == pytest.approx(call("VAR_HIST", rows, 0.99, [100 * rows[-1][1], -30 * rows[-1][2]]))


def test_stress_over_dates_runs_from_close_to_close():
    rows = samples.prices()
    closes = {f"{row[0]:%Y-%m-%d}": np.array(row[1:]) for row in rows[1:] if None not in row}
    scenarios = [
        ["Lehman", "2008-09-14", "2008-10-10"],
        ["One day", "2008-10-15", "2008-10-15"],
        ["Covid", "2020-02-19", "2020-03-23"],
    ]
    table = call("STRESS_PNL", rows, BOOKS, scenarios)
    assert named(table)["Lehman"] == pytest.approx(AMOUNTS @ (closes["2008-10-10"] / closes["2008-09-12"] - 1))
    assert named(table)["One day"] == pytest.approx(AMOUNTS @ (closes["2008-10-15"] / closes["2008-10-14"] - 1))
    assert table[1][2] + table[1][3] == pytest.approx(table[1][1]) == sum(table[1][4:7])
    assert named(table)["Covid"] == "#N/A" and "outside the data" in table[3][-1]


def test_unshocked_assets_follow_by_regression():
    data = three_assets()
    moves = -0.2 * np.array([np.polyfit(data[:, 0], column, 1)[0] for column in data.T])
    for scenarios in (
        [["Name", "SP500", "WTI"], ["Crash", "-20%", None]],
        [["Crash", "sp500", -0.2]],
        [["SP500", -0.2]],
        [NAMES, [-0.2, None, None]],
    ):
        assert call("STRESS_PNL", DATA, AMOUNTS, scenarios)[1][1] == pytest.approx(AMOUNTS @ moves)
    assert call("STRESS_PNL", DATA, [["WTI", 100]], [["SP500", -0.2]])[1][1] == pytest.approx(100 * moves[2])
    assert call("STRESS_PNL", DATA, AMOUNTS, [["Name", "All assets", "WTI"], ["Down", -0.1, 0]])[1][1] == pytest.approx(
        -1.5e5
    )
    assert "below -100%" in refusal("STRESS_PNL", DATA, AMOUNTS, [["SP500", -20]])
    assert '"Gold"' in refusal("STRESS_PNL", DATA, AMOUNTS, [["Name", "Gold"], ["Up", 0.1]])
