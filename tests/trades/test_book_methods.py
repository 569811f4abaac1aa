"""Each method, horizon and table on a book of trades, against the oracle's P&L."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

from tests import brute_force
from tests.support import call, close, named, refusal, warnings_of
from tests.trades import oracle
from tests.trades.sample_books import (
    IDS,
    MARKET,
    QUANTITIES,
    SHORT,
    TRADES,
    USD,
    bond,
    column,
    day,
    filtered,
    option,
    parts,
    pnl,
    sample_book,
    sample_gains,
    sample_pnl,
    stock,
    swap,
    table,
)
from xlrisk.engine.core.cache import FITS
from xlrisk.engine.instruments import revaluation

STRADDLE = table(option("call", quantity=-10), option("put", quantity=-10))


def risk(method, trades=TRADES, level=0.99, horizon=1, setting=None, options=""):
    upper = method.upper()
    names = (
        (f"VAR_{upper}", f"ES_{upper}") if method in ("hist", "normal", "t", "cf") else (f"{upper}_VAR", f"{upper}_ES")
    )
    return tuple(call(name, MARKET, level, trades, horizon, setting, f"{USD}; {options}") for name in names)


def exactly(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-6)


@pytest.mark.parametrize(("horizon", "overlap"), [(1, False), (10, False), (10, True)])
def test_hist_applies_the_horizon_to_the_shocks(horizon, overlap):
    expected, options = sample_pnl(horizon, overlap), "scaling=overlap" * overlap
    result = call("BOOK_PNL", MARKET, TRADES, horizon, f"{USD}; {options}")
    assert_allclose(column(result, "P&L"), expected, 0, 1e-6)
    assert list(column(result, "Date")) == list(column(MARKET, "Date")[-len(expected) :])
    assert risk("hist", TRADES, 0.975, horizon, None, options) == exactly(brute_force.hist(expected, 0.975))


def test_a_window_takes_the_latest_shocks():
    assert risk("hist", options="window=200") == exactly(brute_force.hist(sample_pnl()[-200:], 0.99))


def test_pnl_by_book_has_no_total():
    expected = np.add.reduceat(sample_gains(), [0, 5, 7], axis=1)
    assert call("BOOK_PNL", MARKET, TRADES, 1, f"{USD}; by=book")[0] == ["Date", "Equities", "Rates", "FX"]
    assert_allclose(parts(MARKET, TRADES, by="book"), expected, 0, 1e-6)


@pytest.mark.parametrize(("method", "setting"), [("hist", None), ("fhs", "ewma"), ("copula", None)])
def test_a_put_cannot_lose_more_than_it_is_worth(method, setting):
    put = table(option("put", Strike=94.0, Maturity=day(10)))
    var, es = risk(method, put, 0.99, 10, setting)
    assert 0 < var <= es <= oracle.values(MARKET, put, "USD")[0] < math.sqrt(10) * risk(method, put, setting=setting)[0]


def test_scaling_by_sqrt_scales_the_figure_and_warns():
    assert risk("hist", horizon=10, options="scaling=sqrt") == exactly(brute_force.hist(sample_pnl(), 0.99, 10))
    assert "more than it is worth" in warnings_of("VAR_HIST", MARKET, 0.99, TRADES, 10, None, f"{USD}; scaling=sqrt")


@pytest.mark.parametrize("horizon", [1, 10])
@pytest.mark.parametrize(("method", "tolerance"), [("normal", 1e-9), ("ewma", 1e-9), ("garch", 1e-4)])
def test_a_method_of_one_series_is_fitted_to_the_pnl(method, tolerance, horizon):
    expected = brute_force.METHODS[method](sample_pnl(horizon), 0.99)
    assert risk(method, horizon=horizon) == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize("name", ["VAR_NORMAL", "VAR_T", "VAR_CF", "EWMA_VAR", "GPD_VAR", "GEV_VAR"])
def test_a_fitted_method_warns_of_options_only(name):
    assert "book with options" in warnings_of(name, MARKET, 0.99, TRADES, 1, None, USD)
    assert "options" not in warnings_of(name, MARKET, 0.99, table(stock(), bond()), 1, None, USD)


def test_fhs_filters_each_factor():
    residuals, variances = filtered(sample_book().market.changes())
    expected = sample_book().gains(residuals * np.sqrt(variances)).sum(axis=1)
    assert risk("fhs", setting="ewma") == exactly(brute_force.hist(expected, 0.99))


def simulated(changes):
    """The straddle's VaR and ES at 90%. With 8,000 paths, each has a standard error of about 2%."""
    return brute_force.hist(oracle.Book(MARKET, STRADDLE, "USD").gains(changes).sum(axis=1), 0.9)


def test_fhs_paths_draw_whole_days():
    (residuals, variances), rng, moves = filtered(sample_book().market.changes()), np.random.default_rng(1), 0
    for _ in range(5):
        step = residuals[rng.integers(len(residuals), size=8000)] * np.sqrt(variances)
        moves, variances = moves + step, 0.94 * variances + 0.06 * step**2
    assert risk("fhs", STRADDLE, 0.9, 5, "ewma", "paths=50000") == pytest.approx(simulated(moves), rel=0.06)


def test_a_copula_simulates_the_changes_and_then_stretches_them():
    changes, rng = sample_book().market.changes(), np.random.default_rng(2)
    correlation = 2 * np.sin(np.pi / 6 * stats.spearmanr(changes).statistic)
    shares = stats.norm.cdf(rng.multivariate_normal(np.zeros(len(correlation)), correlation, 8000))
    moves = np.column_stack([np.quantile(own, share) for own, share in zip(changes.T, shares.T, strict=True)])
    assert risk("copula", STRADDLE, 0.9, 4, None, "paths=50000") == pytest.approx(simulated(2 * moves), rel=0.06)


def test_a_copula_defaults_to_10000_paths_of_empirical_marginals():
    assert risk("copula") == risk("copula", setting="empirical", options="paths=10000")
    assert "infinite ES" in warnings_of("COPULA_VAR", MARKET, 0.99, STRADDLE, 1, "t", USD)


def test_time_rolls_in_var():
    expected = oracle.book_pnl(MARKET, STRADDLE, "USD", 10, roll=True)
    assert risk("hist", STRADDLE, horizon=10, options="time=roll") == exactly(brute_force.hist(expected, 0.99))


def test_what_is_paid_within_the_horizon_earns_nothing():
    trades = table(bond(Maturity=day(3)), option(Maturity=day(3), Strike=99.0))
    spots = column(SHORT, "ACME")
    payoffs = 1000 * np.maximum(100 * (spots[1:] / spots[:-1]) ** math.sqrt(20) - 99, 0)
    expected = np.column_stack([np.full(len(payoffs), 1_025_000.0), payoffs]) - oracle.values(SHORT, trades, "USD")
    assert_allclose(parts(SHORT, trades, 20, f"{USD}; time=roll"), expected, 0, 1e-6)


def along(book, moves, step):
    """The first and second derivatives of each trade's value along each row of moves, taken as straight lines."""
    ratios = book.market.by_ratio
    straight = np.where(ratios, np.expm1(moves), moves)
    up, down = (book.gains(np.where(ratios, np.log1p(s * straight), s * straight)) for s in (step, -step))
    return (up - down) / (2 * step), (up + down) / step**2


def test_delta_is_first_order_in_every_factor():
    book = oracle.Book(SHORT, TRADES, "USD")
    expected, _ = along(book, 2 * book.market.changes(), 1e-4)
    assert_allclose(parts(SHORT, TRADES, 4, f"{USD}; pricing=delta"), expected, 1e-6, 1e-3)


def test_delta_gamma_adds_gamma_and_convexity():
    book = oracle.Book(SHORT, TRADES, "USD")
    moves, names = book.market.changes(), book.market.names
    expected, _ = along(book, moves, 1e-4)
    expected[:, 2:4] += along(book, moves * np.isin(names, ["ACME", "INDEX"]), 1e-2)[1][:, 2:4] / 2
    expected[:, 5:7] += along(book, moves * ~book.market.by_ratio, 1e-1)[1][:, 5:7] / 2
    assert_allclose(parts(SHORT, TRADES, 1, f"{USD}; pricing=delta_gamma"), expected, 1e-5, 1e-3)


def test_the_attribution_test_fails_delta_and_passes_delta_gamma():
    trades = table(option(Maturity=day(7)), option("put", Maturity=day(7)))
    full, zones = oracle.book_pnl(MARKET, trades, "USD")[-250:], []
    for pricing in ("delta", "delta_gamma"):
        theoretical = pnl(MARKET, trades, 1, f"{USD}; pricing={pricing}; window=250")
        result = named(call("PLA_TEST", full, theoretical))
        assert result["Spearman"] == exactly(stats.spearmanr(full, theoretical).statistic)
        assert result["KS"] == exactly(stats.ks_2samp(full, theoretical).statistic)
        zones.append(result["Zone"])
    assert zones == ["red", "green"]


@pytest.mark.parametrize("method", ["hist", "normal"])
def test_rolling_var_is_todays_book_under_past_shocks(method):
    result = call("ROLLING_VAR", MARKET, 0.95, TRADES, 300, method, USD)
    assert_allclose(column(result, "P&L"), sample_pnl()[300:], 0, 1e-6)
    assert_allclose(column(result, "VaR"), brute_force.rolling_var(method, sample_pnl(), 0.95, 300), 1e-9)


def test_rolling_fhs_uses_earlier_days_only():
    result = call("ROLLING_VAR", MARKET, 0.95, STRADDLE, 495, "fhs", f"{USD}; filter=ewma; refit=1")
    book = oracle.Book(MARKET, STRADDLE, "USD")
    for first, got in enumerate(column(result, "VaR")):
        residuals, variances = filtered(book.market.changes()[first : first + 495])
        assert got == exactly(brute_force.hist(book.gains(residuals * np.sqrt(variances)).sum(axis=1), 0.95)[0])


def test_model_rank_counts_the_oracles_exceptions():
    result = call("MODEL_RANK", MARKET, 0.95, TRADES, 250, "hist, normal", USD)
    for method in ("hist", "normal"):
        hits = -sample_pnl()[250:] > brute_force.rolling_var(method, sample_pnl(), 0.95, 250)
        assert named(result, "Exceptions")[method] == hits.sum()
        assert named(result, "Kupiec p")[method] == exactly(brute_force.kupiec_p(hits, 0.95))


@pytest.mark.parametrize(("horizon", "overlap"), [(1, False), (10, False), (10, True)])
def test_stressed_var_is_the_worst_window(horizon, overlap):
    options = f"{USD}; window=120; {'scaling=overlap' * overlap}"
    windows = np.lib.stride_tricks.sliding_window_view(sample_pnl(horizon, overlap), 120 - (horizon - 1) * overlap)
    result = named(call("STRESSED_VAR", MARKET, 0.95, TRADES, horizon, "hist", options))
    assert result["VaR"] == exactly(-np.quantile(windows, 0.05, axis=1).min())


def slopes(measure, gains, step=1e-6):
    """Central differences of VaR and ES in the size of each column."""
    whole = gains.sum(axis=1)
    return np.array([np.subtract(measure(whole + step * own), measure(whole - step * own)) for own in gains.T]) / (
        2 * step
    )


def check_contributions(result, names, gains, method):
    def measure(series):
        return brute_force.METHODS[method](series, 0.975)

    def shown(kind):
        return np.array([[named(result, f"{kind} {figure}")[name] for figure in ("VaR", "ES")] for name in names])

    whole, components = gains.sum(axis=1), slopes(measure, gains)
    assert_allclose(shown("Stand-alone"), [measure(own) for own in gains.T], 1e-7, 1e-6)
    assert_allclose(
        shown("Incremental"), [np.subtract(measure(whole), measure(whole - own)) for own in gains.T], 0, 1e-5
    )
    assert_allclose(shown("Component").sum(axis=0), measure(whole), 1e-9)
    smooth = slice(method == "hist", None)  # The components of a historical VaR are smoothed over its neighbours.
    assert_allclose(shown("Component")[:, smooth], components[:, smooth], 1e-6, 1e-3)


@pytest.mark.parametrize(("horizon", "overlap"), [(1, False), (10, False), (10, True)])
@pytest.mark.parametrize("method", ["hist", "normal"])
def test_contributions_by_trade_and_book(method, horizon, overlap):
    gains = sample_gains(horizon, overlap)
    result = call("RISK_CONTRIB", MARKET, 0.975, TRADES, horizon, method, f"{USD}; {'scaling=overlap' * overlap}")
    check_contributions(result, IDS, gains, method)
    check_contributions(result, ["Equities", "Rates", "FX"], np.add.reduceat(gains, [0, 5, 7], axis=1), method)
    trades = result[: len(TRADES)]
    assert_allclose(column(trades, "Position"), sample_book().values(), 0, 1e-6)
    assert_allclose(column(trades, "Marginal ES") * QUANTITIES, column(trades, "Component ES"), 1e-12)


@pytest.mark.parametrize("method", ["hist", "normal"])
def test_contributions_by_factor_end_with_the_cross_terms(method):
    market = [MARKET[0], *MARKET[-121:]]
    trades = table(option("put", quantity=-10), stock("BOLT", Currency="EUR"), bond(Credit="BBB"))
    book, result = (
        oracle.Book(market, trades, "USD"),
        call("RISK_CONTRIB", market, 0.975, trades, 1, method, f"{USD}; by=factor"),
    )
    names = [name for name in book.market.names if not name.startswith(("INDEX", "EUR "))]
    changes = book.market.changes()
    alone = [book.gains(changes * np.equal(book.market.names, name)).sum(axis=1) for name in names]
    gains = np.column_stack([*alone, book.gains(changes).sum(axis=1) - sum(alone)])
    assert list(column(result, "Name")) == [*names, "Cross terms", "Total"]
    assert_allclose(parts(market, trades, by="factor"), gains, 0, 1e-6)
    check_contributions(result, [*names, "Cross terms"], gains, method)


def test_contributions_by_fhs_are_those_of_the_filtered_scenarios():
    residuals, variances = filtered(sample_book().market.changes())
    result = call("RISK_CONTRIB", MARKET, 0.975, TRADES, 1, "fhs", f"{USD}; filter=ewma")
    check_contributions(result, IDS, sample_book().gains(residuals * np.sqrt(variances)), "hist")


@pytest.mark.parametrize("by", ["trade", "factor"])
def test_contributions_by_a_copula_add_up_to_its_figures(by):
    result = call("RISK_CONTRIB", MARKET, 0.99, STRADDLE, 5, "copula", f"{USD}; by={by}; time=roll")
    sums = tuple(column(result[:-1], f"Component {figure}").sum() for figure in ("VaR", "ES"))
    assert sums == exactly(risk("copula", STRADDLE, 0.99, 5, None, "time=roll"))


def test_what_if_takes_a_trade_on_new_factors():
    held, trade = table(stock(), bond()), table(option("put", "INDEX", 2, Strike=4900.0), swap(Quantity=-1e6))
    before = oracle.book_pnl(MARKET, held, "USD")
    after = before + oracle.book_pnl(MARKET, trade, "USD")
    result = call("RISK_WHATIF", MARKET, 0.99, held, trade, "hist", USD)
    assert_allclose(column(result, "Before"), brute_force.hist(before, 0.99), 1e-9)
    assert_allclose(column(result, "After"), brute_force.hist(after, 0.99), 1e-9)


def test_what_if_adds_an_option_to_a_plain_table():
    trade = table(option("put"))
    after = oracle.book_pnl(MARKET, table(stock(quantity=1000), option("put")), "USD")
    result = call("RISK_WHATIF", MARKET, 0.99, [["Asset", "Value"], ["ACME", 100_000]], trade, "hist", USD)
    assert_allclose(column(result, "After"), brute_force.hist(after, 0.99), 1e-9)


def stressed(shocks):
    result = call("STRESS_PNL", MARKET, TRADES, [["Name", *shocks], ["Test", *shocks.values()]], USD)
    return dict(zip(*result, strict=True))


USD_CURVE = [name for name in MARKET[0] if name.startswith("USD zero")]


@pytest.mark.parametrize(
    ("shocks", "moves"),
    [
        ({"ACME": -0.2, "EURUSD": "10%"}, {"ACME": math.log(0.8), "EURUSD": math.log(1.1)}),
        ({"INDEX vol %": 1}, {"INDEX vol %": math.log(2)}),
        ({"USD zero 5Y %": "50bp", "BBB spread %": "-25bp"}, {"USD zero 5Y %": 0.005, "BBB spread %": -0.0025}),
        ({"USD": "-100bp"}, dict.fromkeys(USD_CURVE, -0.01)),
        ({"USD": "50bp", "USD zero 10Y %": "10bp"}, dict.fromkeys(USD_CURVE, 0.005) | {"USD zero 10Y %": 0.001}),
    ],
)
def test_a_stress_moves_only_the_factors_that_it_names(shocks, moves):
    book, got = sample_book(), stressed(shocks)
    expected = book.gains([np.array([moves.get(name, 0.0) for name in book.market.names])])[0]
    assert [got[name] for name in (*IDS, "P&L")] == exactly([*expected, expected.sum()])
    assert "still" in got["Note"] and "BOLT" in got["Note"]


def test_a_stress_over_past_dates():
    book, got = sample_book(), stressed({"Start": MARKET[100][0], "End": MARKET[130][0]})
    assert got["P&L"] == exactly(book.gains([book.market.changes(30)[99]]).sum())


@pytest.mark.parametrize(
    ("shocks", "words"), [({"USD": 0.01}, "50bp"), ({"ACME": "50bp"}, "relative"), ({"ACME vol %": -2}, "below zero")]
)
def test_a_shock_in_the_wrong_unit_is_refused(shocks, words):
    assert words in refusal("STRESS_PNL", MARKET, TRADES, [["Name", *shocks], ["Test", *shocks.values()]], USD)


def test_liquidity_horizons_belong_to_factors():
    trades = table(option("put", quantity=-50), bond(Credit="BBB"))
    book = oracle.Book(MARKET, trades, "USD")
    horizons = {"ACME": 10, "ACME vol %": 20, "BBB spread %": 60}
    own = np.array([horizons.get(name, 10) for name in book.market.names])
    es = {
        n: brute_force.hist(book.gains(book.market.changes(10) * (own >= n)).sum(axis=1), 0.975)[1]
        for n in (10, 20, 60)
    }
    expected = math.sqrt(es[10] ** 2 + es[20] ** 2 + (2 + 2) * es[60] ** 2)
    assert call("FRTB_ES", MARKET, trades, [*map(list, horizons.items()), ["USD", 10]], USD) == exactly(expected)
    assert "USD" in refusal("FRTB_ES", MARKET, trades, [*map(list, horizons.items())], USD)


@pytest.mark.parametrize("horizon", [1, 10])
def test_evar_is_the_least_chernoff_bound(horizon):
    losses = -sample_pnl(horizon)

    def bound(scale):
        return scale * (special.logsumexp(losses / scale) - math.log(len(losses) * 0.05))

    expected = optimize.minimize_scalar(bound, bounds=(1e2, 1e6), method="bounded").fun
    assert call("EVAR", MARKET, 0.95, TRADES, horizon, None, USD) == pytest.approx(expected, rel=1e-8)


def test_data_check_describes_each_trade():
    result = call("DATA_CHECK", MARKET, USD, TRADES)
    assert [named(result)[f"Trade {i + 1}"] for i in range(len(IDS))] == exactly(list(sample_book().values()))
    assert (named(result)["Base currency"], named(result)["Observations"]) == ("USD", 500)
    assert "moved by BOLT, EURUSD" in named(result, "Detail")["Trade 2"]
    assert "paying fixed" in named(result, "Detail")["Trade 7"]


@pytest.mark.parametrize(
    "formula",
    [
        ("COV_VAR", [[1e-4]], 0.99, TRADES),
        ("COV_ES", [[1e-4]], 0.99, TRADES),
        ("DIST_VAR", "normal", [[0, 0.01]], 0.99, TRADES),
        ("DIST_ES", "normal", [[0, 0.01]], 0.99, TRADES),
    ],
    ids=lambda formula: formula[0],
)
def test_functions_that_cannot_price_a_book_say_which_can(formula):
    assert "trade table" in refusal(*formula) and "RISK_CONTRIB" in refusal(*formula)


@pytest.fixture
def priced(monkeypatch):
    """The number of trades times scenarios in each revaluation, from an empty cache."""
    counts, block_gains = [], revaluation.Revaluation.block_gains

    def counting(self, block, state):
        counts.append(len(block.trades) * state.rows.shape[1])
        return block_gains(self, block, state)

    FITS.clear()
    monkeypatch.setattr(revaluation.Revaluation, "block_gains", counting)
    return counts


@pytest.mark.parametrize(("method", "scenarios"), [("hist", 500), ("fhs", 500), ("copula", 10_000)])
def test_var_es_and_contributions_share_one_revaluation(priced, method, scenarios):
    risk(method)
    call("RISK_CONTRIB", MARKET, 0.99, TRADES, 1, method, USD)
    assert sum(priced) == len(IDS) * scenarios


@pytest.mark.parametrize(
    "change", [{"Strike": 101.0}, {"Vol": 0.3}, {"Multiplier": 10}, {"Yield": 0.02}, {"Type": "put"}, {"Quantity": 3}]
)
def test_a_changed_trade_is_not_answered_from_the_cache(change):
    pnl(SHORT, table(option()))
    changed = table(option() | change)
    assert_allclose(pnl(SHORT, changed), oracle.book_pnl(SHORT, changed, "USD"), 0, 1e-7)


@pytest.mark.parametrize(
    "formula",
    [
        ("ES_HIST", MARKET, 0.99, TRADES, 10, None, f"{USD}; time=roll"),
        ("COPULA_VAR", MARKET, 0.99, TRADES, 1, None, f"{USD}; paths=1000"),
        ("RISK_CONTRIB", MARKET, 0.99, TRADES, 1, "hist", USD),
        ("RISK_CONTRIB", MARKET, 0.99, TRADES, 1, "hist", f"{USD}; by=factor; pricing=delta_gamma"),
        ("RISK_WHATIF", MARKET, 0.99, TRADES, STRADDLE, "hist", USD),
        ("BOOK_PNL", MARKET, TRADES, 1, f"{USD}; by=class"),
    ],
    ids=lambda formula: formula[0],
)
def test_a_book_too_big_to_keep_gives_the_same_figures(monkeypatch, priced, formula):
    kept = call(*formula)
    FITS.clear()
    priced.clear()
    monkeypatch.setattr(revaluation, "_GAINS_KEPT", 50)
    assert close(call(*formula), kept, absolute=1e-6)
    assert min(count for count in priced if count > len(IDS)) < 500, "no block was priced a few scenarios at a time"


def test_the_books_of_one_too_big_to_keep_are_summed_a_block_at_a_time(monkeypatch, priced):
    formula = ("BOOK_PNL", MARKET, TRADES, 1, f"{USD}; by=book")
    kept = call(*formula)
    monkeypatch.setattr(revaluation, "_GAINS_KEPT", 50)
    priced.clear()
    assert close(call(*formula), kept, absolute=1e-6)
    assert 500 in priced, "the gains came from the cache"


def test_the_copula_table_of_trades_has_the_stand_alone_risk_of_each():
    options = f"{USD}; paths=2000; seed=3"
    rows = call("COPULA_TABLE", MARKET, 0.975, TRADES, 5, None, options)
    alone = call("RISK_CONTRIB", MARKET, 0.975, TRADES, 5, "copula", options)
    for name, same_as in (("Value", "Position"), ("VaR", "Stand-alone VaR"), ("ES", "Stand-alone ES")):
        assert_allclose(column(rows, name), column(alone, same_as), 1e-9, 1e-6)
    assert rows[-1][2] == pytest.approx(call("COPULA_VAR", MARKET, 0.975, TRADES, 5, None, options))


def test_too_much_work_is_refused_before_any_is_done(priced):
    trades = table(*(option("put", Style="american", Strike=80.0 + i) for i in range(50)))
    assert "limit" in refusal("COPULA_VAR", MARKET, 0.99, trades, 1, None, f"{USD}; paths=1000000")
    assert "limit" in refusal("ROLLING_VAR", MARKET, 0.99, trades, 250, "copula", USD)
    assert not priced
