"""Options that cross, on real prices, against brute force."""

import csv

import numpy as np
import pytest
from scipy import stats

import xlrisk
from tests.support import REFERENCE, call, needs_reference, refusal, warnings_of
from xlrisk import samples
from xlrisk.engine.analytics import marginal_risk
from xlrisk.engine.losses.euler import paired_draws
from xlrisk.engine.measurement.model import Model, Rules
from xlrisk.engine.methods.catalogue import METHODS
from xlrisk.engine.portfolio.portfolio import Portfolio

NAMES = ["SP500", "NASDAQ", "WTI"]
WITH_HOLIDAYS = samples.prices(since=2013)
DATA = [row for row in WITH_HOLIDAYS if None not in row]
PRICES = np.array([row[1:] for row in DATA[1:]])
RETURNS, LOGS = PRICES[1:] / PRICES[:-1] - 1, np.diff(np.log(PRICES), axis=0)
HEDGED = np.array([2e6, -1e6, 5e5])
EXACT = "change=log; money=exact"


@pytest.mark.parametrize("rules", [Rules(), Rules(10), Rules(5, "sqrt", relative=True)], ids=str)
@pytest.mark.parametrize(
    ("method", "settings"),
    [
        *((name, {}) for name in METHODS if name != "cf"),
        ("fhs", {"filter": "ewma", "filter_by": "asset"}),
        ("fhs", {"tail": "gpd"}),
        ("hist", {"decay": 0.995}),
        ("normal", {"decay": 0.97}),
        ("mc", {"dist": "t"}),
    ],
    ids=str,
)
def test_components_are_the_derivatives_of_the_methods_own_figure(method, settings, rules):
    """Before any rescaling, and against other steps than the product's own. A sample's VaR has no usable slope."""
    paths = {"paths": 100_000 if "tail" in settings else 20_000} if "paths" in METHODS[method].settings else {}
    book, model = Portfolio(RETURNS, HEDGED, tuple(NAMES)), Model(METHODS[method], settings | paths, rules)
    ranked = METHODS[method].kinked or model.joint

    def figures(amounts):
        with paired_draws():
            loss = model.forecast(book.holding(amounts))
        return np.array([loss.var(0.975), loss.es(0.975)])

    def components(step):
        return np.array([figures(HEDGED * (1 + step * e)) - figures(HEDGED * (1 - step * e)) for e in np.eye(3)]).T / (
            2 * step
        )

    expected = np.mean([components(step) for step in ((0.015, 0.025) if ranked else (0.001,))], axis=0)
    errors = np.abs(marginal_risk.slopes(book, model, 0.975) * HEDGED - expected).max(axis=1) / np.abs(expected).sum(
        axis=1
    )
    assert errors[1] < (0.02 if ranked else 1e-4)
    if method not in ("hist", "fhs", "copula"):
        assert errors[0] < (0.02 if ranked else 1e-4)


@pytest.mark.parametrize("name", ["VAR_HIST", "VAR_T", "GARCH_VAR", "FHS_ES", "GPD_VAR", "COPULA_VAR", "EVAR"])
@pytest.mark.parametrize("options", ["", EXACT])
def test_a_line_of_zero_changes_nothing_and_costs_no_day(name, options):
    held = [["SP500", -1e6], ["NASDAQ", 3e5]]
    for lines in (held[:1], held):
        expected = call(name, WITH_HOLIDAYS, 0.975, lines, 5, None, options)
        assert call(name, WITH_HOLIDAYS, 0.975, [*lines, ["WTI", 0]], 5, None, options) == pytest.approx(expected)


@pytest.mark.parametrize(("amount", "horizon"), [(1e6, 10), (-1e6, 250)])
def test_exact_money_comes_after_the_horizon_for_one_asset(amount, horizon):
    oil = LOGS[:, 2]
    move = horizon * oil.mean() - np.sign(amount) * stats.norm.ppf(0.99) * oil.std(ddof=1) * horizon**0.5
    twins = [["A", "B"], *PRICES[:, [2, 2]].tolist()]
    for name, data, position, setting in [
        ("VAR_NORMAL", DATA, [["WTI", amount], ["SP500", 0]], None),
        ("VAR_NORMAL", twins, [0.3 * amount, 0.7 * amount], None),
        ("COPULA_VAR", DATA, [["WTI", amount]], "normal"),
    ]:
        assert call(name, data, 0.99, position, horizon, setting, EXACT) == pytest.approx(-amount * np.expm1(move))


@pytest.mark.parametrize("amounts", [HEDGED, np.abs(HEDGED), -np.abs(HEDGED)], ids=str)
@pytest.mark.parametrize("horizon", [10, 120])
def test_exact_money_comes_after_the_horizon_for_a_portfolio(amounts, horizon):
    historical = np.expm1(horizon**0.5 * LOGS) @ amounts
    assert call("VAR_HIST", DATA, 0.975, amounts, horizon, None, EXACT) == pytest.approx(
        -np.quantile(historical, 0.025)
    )

    def simulated(covariance):
        draws = np.random.default_rng(0).multivariate_normal(horizon * LOGS.mean(axis=0), horizon * covariance, 400_000)
        return -np.quantile(np.expm1(draws) @ amounts, 0.025)

    assert call("VAR_NORMAL", DATA, 0.975, amounts, horizon, None, EXACT) == pytest.approx(
        simulated(np.cov(LOGS.T)), rel=0.02
    )
    ranks = 2 * np.sin(np.pi * stats.spearmanr(LOGS).statistic / 6) * np.outer(*[LOGS.std(axis=0, ddof=1)] * 2)
    assert call("COPULA_VAR", DATA, 0.975, amounts, horizon, "normal", EXACT) == pytest.approx(
        simulated(ranks), rel=0.02
    )


def test_a_threshold_keeps_its_meaning_through_a_trade():
    table = call("RISK_WHATIF", DATA, 0.999, [["SP500", -1e6]], [["WTI", 1e-3]], "gpd", "threshold=0.01")
    excesses = RETURNS[:, 0][RETURNS[:, 0] > 0.01] - 0.01
    shape, _, scale = stats.genpareto.fit(excesses, floc=0)
    expected = 1e6 * (0.01 + stats.genpareto.isf(0.001 * len(RETURNS) / len(excesses), shape, 0, scale))
    assert table[1][1:3] == pytest.approx([expected] * 2, rel=1e-3)


@pytest.mark.parametrize("shares", [[0, 0, 11_000], [800, -150, 11_000]], ids=str)
@pytest.mark.parametrize("refit", [1, 60])
def test_shares_are_valued_at_each_days_price_whatever_the_refit(shares, refit):
    rolled = call("ROLLING_VAR", DATA[:402], 0.95, shares, 120, "hist", f"holdings=shares; refit={refit}")
    for day in (0, 59, 119, 279):
        first, values = day - day % refit, shares * PRICES[120 + day]
        expected = [RETURNS[120 + day] @ values, -np.quantile(RETURNS[first : first + 120] @ values, 0.05)]
        assert rolled[day + 1][1:3] == pytest.approx(expected)


@pytest.mark.parametrize("side", [1, -1])
def test_a_given_mean_follows_the_horizon(side):
    spread = np.std(PRICES[10:, 0] / PRICES[:-10, 0], ddof=1)
    got = call("VAR_NORMAL", DATA, 0.95, [["SP500", side * 1e6]], 10, 0.001, "scaling=overlap")
    assert got == pytest.approx(1e6 * (stats.norm.ppf(0.95) * spread - side * 0.01))


@pytest.mark.parametrize(
    ("headers", "size", "options"),
    [("ABC", 1e6, None), ("ABC", 1.0, "kind=pnl"), (["A P&L", "B P&L", "C P&L"], 5.0, None)],
)
def test_columns_of_pnl_add_up(headers, size, options):
    desks, total = [list(headers), *(size * RETURNS).tolist()], size * RETURNS.sum(axis=1)
    assert call("RISK_CONTRIB", desks, 0.975, None, 1, "hist", options)[-1][2] == pytest.approx(
        -np.quantile(total, 0.025)
    )
    expected = call("COPULA_VAR", desks, 0.975, [1, 1, 1], 1, "normal", options)
    assert call("COPULA_VAR", desks, 0.975, None, 1, "normal", options) == pytest.approx(expected)


def test_columns_that_could_be_percent_or_pnl_are_averaged_with_a_warning():
    assert "kind=pnl" in warnings_of("RISK_CONTRIB", 100 * RETURNS)


def scaled_by_ewma(returns, decay):
    variances = [returns.var(axis=0, ddof=1)]
    for day in returns:
        variances.append(decay * variances[-1] + (1 - decay) * day**2)
    return returns * np.sqrt(variances[-1] / np.array(variances[:-1]))


@pytest.mark.parametrize("level", [0.95, 0.99])
def test_each_asset_may_have_its_own_filter(level):
    pnl = scaled_by_ewma(RETURNS, 0.97) @ HEDGED
    got = call("FHS_ES", DATA, level, HEDGED, 1, "ewma", "filter_by=asset; decay=0.97")
    assert got == pytest.approx(-pnl[pnl < np.quantile(pnl, 1 - level)].mean())
    assert "tail=gpd" in refusal("FHS_VAR", DATA, level, HEDGED, 1, "ewma", "filter_by=asset; tail=gpd")


def test_paths_of_assets_draw_whole_days():
    scaled = scaled_by_ewma(RETURNS, 0.94)
    variance = RETURNS.var(axis=0, ddof=1)
    for day in RETURNS:
        variance = 0.94 * variance + 0.06 * day**2
    residuals, total, rng = scaled / np.sqrt(variance), 0, np.random.default_rng(1)
    for _ in range(5):
        moves = np.sqrt(variance) * residuals[rng.integers(len(residuals), size=300_000)]
        total, variance = total + moves, 0.94 * variance + 0.06 * moves**2
    got = call("FHS_VAR", DATA, 0.975, HEDGED, 5, "ewma", "filter_by=asset")
    assert got == pytest.approx(-np.quantile(total @ HEDGED, 0.025), rel=0.02)


@needs_reference
def test_hulls_volatility_scaled_var():
    """Hull, Risk Management and Financial Institutions: the four indices in dollars, and the fifth worst of 500."""
    with (REFERENCE / "books" / "hull_four_index.csv").open() as stream:
        dow, ftse, cac, nikkei, pound, euros, yen = np.array([row[1:] for row in list(csv.reader(stream))[1:]], float).T
    dollars = np.column_stack([dow, ftse * pound, cac / euros, nikkei / yen])
    got = call("FHS_VAR", dollars, 0.99, [4e6, 3e6, 1e6, 2e6], 1, "ewma", "filter_by=asset; rule=1")
    assert got == pytest.approx(602_968.103, abs=0.001)


@pytest.mark.parametrize(("unit", "size"), [("percent", 100), ("bp", 10_000)])
@pytest.mark.parametrize("function", ["COV_MATRIX", "EWMA_COV"])
def test_a_covariance_in_other_units_is_warned_of_when_made_and_when_used(function, unit, size):
    made = ((RETURNS * size).tolist(), None, f"kind=returns; units={unit}")
    assert f"multiply it by {size**-2:g}" in str(warnings_of(function, *made))
    assert "read as of decimal returns" in str(warnings_of("COV_VAR", call(function, *made), 0.99, HEDGED.tolist()))
    assert not warnings_of("COV_VAR", (252 * np.cov(RETURNS.T)).tolist(), 0.99, HEDGED.tolist())


@pytest.mark.parametrize(("horizon", "warned"), [(10, True), (2, False)])
def test_frtb_says_when_ten_rows_are_not_ten_days(horizon, warned):
    heard = xlrisk.frtb_es(DATA, HEDGED, 10, horizon=horizon, period="week").warnings
    assert ("10 working days" in str(heard)) == warned


def test_a_portfolios_mean_is_not_credited_to_its_parts_in_silence():
    assert "all of it" in str(xlrisk.contributions(DATA, 0.99, HEDGED, method="normal", mean=300).warnings)
    assert "all of it" in str(xlrisk.frtb_es(DATA, HEDGED, [10, 10, 60], method="normal", mean=300).warnings)


@pytest.mark.parametrize("bought", [1e5, 0])
def test_a_trade_of_zero_costs_no_day(bought):
    closes = np.array([row[1] for row in WITH_HOLIDAYS[1:] if row[1] is not None])
    expected = -np.quantile(closes[1:] / closes[:-1] - 1, 0.01)
    found = xlrisk.what_if(WITH_HOLIDAYS, 0.99, {"SP500": 1e6}, {"SP500": bought, "WTI": 0})
    assert (found.before.var, found.after.var) == pytest.approx((1e6 * expected, (1e6 + bought) * expected))
