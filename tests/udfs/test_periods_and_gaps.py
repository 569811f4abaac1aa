"""Figures that depend on how long a period is, on gaps in prices, or on what the data are taken for."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import xlrisk
from tests import brute_force
from tests.support import call, named, refusal, same, warnings_of
from xlrisk.engine.core.notes import Notes
from xlrisk.inputs.cells.grid import grid
from xlrisk.reports import desk
from xlrisk.reports.desk import from_files, json_figures

PRICES = brute_force.prices(2005)
STOCKS = PRICES["SP500"]
CHANGES = PRICES.pct_change().dropna()


def next_volatility(prices):
    return brute_force.ewma_variances(prices.pct_change().dropna().to_numpy())[-1] ** 0.5


@pytest.mark.parametrize(
    ("period", "code", "count"),
    [("day", "D", 252), ("week", "W", 52), ("month", "M", 12), ("quarter", "Q", 4), ("year", "Y", 1)],
)
def test_annualize_follows_the_period_and_the_dates(period, code, count):
    ends = STOCKS.groupby(STOCKS.index.to_period(code)).tail(1)
    expected = same(next_volatility(ends) * count**0.5)
    assert call("EWMA_VOL", STOCKS, None, f"period={period}; annualize=true") == expected
    assert call("EWMA_VOL", ends, None, "kind=prices; annualize=true") == expected
    assert call("EWMA_VOL", ends, None, "kind=prices; period=day; annualize=true") == expected


def test_annualize_takes_a_number_as_it_is_and_undated_rows_for_days():
    assert call("EWMA_VOL", STOCKS, None, "annualize=1") == same(next_volatility(STOCKS))
    assert call("EWMA_VOL", STOCKS.to_numpy(), None, "annualize=true") == same(next_volatility(STOCKS) * 252**0.5)
    hourly = pd.Series(STOCKS.to_numpy(), pd.date_range("2020-01-01", periods=len(STOCKS), freq="h"))
    assert "less than a day apart" in warnings_of("EWMA_VOL", hourly, None, "annualize=true")


def with_holes():
    holed, rng = PRICES.assign(Late=PRICES["WTI"] * STOCKS), np.random.default_rng(0)
    for name in ("NASDAQ", "WTI"):
        holed.loc[rng.random(len(holed)) < 0.15, name] = np.nan
    holed.iloc[:700, -1] = np.nan
    return holed


@pytest.mark.parametrize("change", ["simple", "diff"])
def test_a_pair_of_prices_changes_over_the_same_days(change):
    def changes(prices):
        return (prices.dropna().pct_change() if change == "simple" else prices.dropna().diff()).dropna()

    holed = with_holes()
    correlation, covariance = (
        np.array(call(name, holed, "pairwise", f"change={change}")) for name in ("CORR_MATRIX", "COV_MATRIX")
    )
    for i, j in combinations(range(4), 2):
        shared = holed.iloc[:, [i, j]].dropna()
        rho = changes(shared).corr().iloc[0, 1]
        first, second = (changes(holed.iloc[:, k][shared.index[0] : shared.index[-1]]).std() for k in (i, j))
        assert [correlation[i, j], correlation[j, i], covariance[j, i]] == same([rho, rho, rho * first * second])


def test_holes_in_one_leg_do_not_hide_the_risk_of_a_hedge():
    pair, hedge = ["SP500", "NASDAQ"], np.array([1e6, -7e5])
    holed = call("COV_VAR", call("COV_MATRIX", with_holes()[pair], "pairwise"), 0.99, hedge)
    assert holed == pytest.approx(2.326 * (CHANGES[pair] @ hedge).std(), rel=0.1)  # A change over a hole is longer.


def test_frtb_es_says_when_it_assumed_how_changes_join():
    pnl = (5 * CHANGES["SP500"]).rename("Desk A")
    assert "add kind=" in warnings_of("FRTB_ES", pnl, 1, 10)
    assert "add kind=" not in warnings_of("FRTB_ES", pnl, 1, 10, "kind=pnl") + warnings_of(
        "FRTB_ES", pnl, 1, 10, "horizon=1"
    )
    summed = pnl.rolling(10).sum().dropna().to_numpy()
    assert call("FRTB_ES", pnl, 1, 10, "kind=pnl") == same(brute_force.hist(summed, 0.975)[1])


def test_a_line_of_zero_needs_no_liquidity_horizon():
    expected = brute_force.hist(1e6 * STOCKS.pct_change(10).dropna().to_numpy(), 0.975)[1]
    assert call("FRTB_ES", PRICES, {"SP500": 1e6, "WTI": 0}, {"SP500": 10}) == same(expected)


@pytest.mark.parametrize("name", ["COV_VAR", "COV_ES"])
def test_correlations_given_for_a_covariance_are_warned_of(name):
    assert "as correlations do" in warnings_of(name, CHANGES.corr(), 0.99, [1, 2, 3])
    assert "as correlations do" in refusal(name, CHANGES.corr(), 0.99, [1, 2, 3], 1, "strict=true")
    assert not warnings_of(name, CHANGES.cov(), 0.99, [1, 2, 3])


@pytest.mark.parametrize("skipped", [None, "", [[None]], -2147352572])
def test_what_if_takes_a_skipped_level_for_the_default(skipped):
    table = call("RISK_WHATIF", PRICES, skipped, {"SP500": 1e6}, {"SP500": 1e6})
    assert named(table, "After")["VaR"] == same(-2e6 * CHANGES["SP500"].quantile(0.01))


@pytest.mark.parametrize("options", ["", "kind=pnl"])
def test_a_report_adds_up_columns_of_pnl(options):
    desks = (CHANGES[-300:] * [2e6, -1e6, 5e5]).set_axis(["Desk A", "Desk B", "Desk C"], axis=1)
    settings = {"level": 0.95, "horizon": 1, "method": "hist", "limit": None, "history": None, "window": None}
    with Notes() as heard:
        given = from_files.prepare(grid(brute_force.as_rows(desks)), None, [Path("pnl.csv")], options, **settings)
        found = json_figures.figures(given, desk.build(given, live=False), [])
    expected = same(-desks.sum(axis=1).quantile(0.05))
    assert found["var"] == expected and any("added up" in said for said in heard)
    assert xlrisk.contributions(desks, 0.95).total.var.component == expected
