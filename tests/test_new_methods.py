"""A method that is only an entry in the catalogue gives its own figures everywhere."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import xlrisk
from tests import brute_force
from tests.support import call, named, refusal, same
from xlrisk.batch import jobs
from xlrisk.batch.rows import HEADER
from xlrisk.engine.core.notes import Notes
from xlrisk.engine.core.settings import MethodSettings, Positive
from xlrisk.engine.losses.distributions import Normal
from xlrisk.engine.methods.catalogue import METHODS, Method
from xlrisk.engine.portfolio.joint import JointFit
from xlrisk.engine.portfolio.portfolio import Portfolio
from xlrisk.inputs.cells.grid import grid
from xlrisk.reports import desk
from xlrisk.reports.desk import from_files, json_figures

PRICES = brute_force.prices(2018)
RETURNS = PRICES.pct_change().dropna().to_numpy()
DATA = brute_force.as_rows(PRICES)
AMOUNTS = np.array([2e6, -1e6, 5e5])
HELD = [["Asset", "Value"], *map(list, zip(PRICES.columns, AMOUNTS.tolist(), strict=True))]
LEVEL, WINDOW, OPTION = 0.95, 200, "widen=3"


@dataclass(frozen=True)
class Settings(MethodSettings):
    widen: Positive | None = None


def fit_wide(returns, side=1, widen=1.0):
    return Normal(0.0, widen * float(returns.std()))


@dataclass(frozen=True)
class Stretched(JointFit):
    """History, with the first asset's moves made larger. No method of the summed P&L gives that."""

    book: Portfolio
    widen: float = 1.0

    def scenarios(self, horizon):
        yield self.book.changes * np.where(np.array(self.book.names) == "SP500", self.widen, 1.0) * horizon**0.5


def wide_figures(changes, amounts, level=LEVEL):
    sd, z = 3 * (changes @ amounts).std(), stats.norm.ppf(level)
    return sd * z, sd * stats.norm.pdf(z) / (1 - level)


def stretched_figures(changes, amounts, level=LEVEL):
    return brute_force.hist(changes @ (amounts * [3, 1, 1]), level)


@pytest.fixture(params=["wide", "stretched"])
def toy(request, monkeypatch):
    """The method's name, and its VaR and ES at widen=3."""
    monkeypatch.setitem(METHODS, "wide", Method.of("wide", "a widened normal", fit_wide, Settings))
    monkeypatch.setitem(METHODS, "stretched", Method.jointly("stretched", "stretched history", Stretched, Settings))
    return request.param, {"wide": wide_figures, "stretched": stretched_figures}[request.param]


def daily_var(figures):
    return np.array([figures(RETURNS[day - WINDOW : day], AMOUNTS)[0] for day in range(WINDOW, len(RETURNS))])


def test_the_table_of_methods_and_the_api(toy):
    name, figures = toy
    var, es = figures(RETURNS, AMOUNTS)
    assert call("RISK_TABLE", DATA, LEVEL, HELD, 1, f"hist, {name}", OPTION)[2][:3] == same([name, var, es])
    assert call("RISK_TABLE", DATA, LEVEL, HELD, 1, f"{name}:3")[1][1] == same(var)
    assert xlrisk.risk(PRICES, LEVEL, AMOUNTS, method=name, widen=3).es == same(es)
    assert float(xlrisk.value_at_risk(PRICES, LEVEL, AMOUNTS, method=name, widen=3)) == same(var)


def test_its_setting_is_checked_by_its_type(toy):
    assert "widen must be a number in (0, inf)" in refusal("RISK_TABLE", DATA, LEVEL, HELD, 1, toy[0], "widen=-1")
    assert "does not apply to hist" in refusal("RISK_TABLE", DATA, LEVEL, HELD, 1, "hist", OPTION)


def test_contributions(toy):
    name, figures = toy
    table = call("RISK_CONTRIB", DATA, LEVEL, HELD, 1, name, OPTION)
    assert named(table, "Component VaR")["Total"] == same(figures(RETURNS, AMOUNTS)[0])
    for asset, line in zip(PRICES.columns, np.diag(AMOUNTS), strict=True):
        assert named(table, "Stand-alone VaR")[asset] == same(figures(RETURNS, line)[0])
        up, down = (figures(RETURNS, AMOUNTS + step * line)[1] for step in (1e-6, -1e-6))
        assert named(table, "Component ES")[asset] == pytest.approx((up - down) / 2e-6, rel=1e-6)


def test_what_if(toy):
    name, figures = toy
    table = call("RISK_WHATIF", DATA, LEVEL, HELD, [["WTI", -8e5]], name, OPTION)
    assert [table[1][1], table[2][1]] == same(list(figures(RETURNS, AMOUNTS)))
    assert [table[1][2], table[2][2]] == same(list(figures(RETURNS, AMOUNTS - [0, 0, 8e5])))


def test_rolling_and_ranking(toy):
    name, figures = toy
    rows = call("ROLLING_VAR", DATA, LEVEL, HELD, WINDOW, name, OPTION)[1:]
    assert [row[2] for row in rows] == same(daily_var(figures).tolist())
    pnl, var, es = np.array([row[1:4] for row in rows]).T
    loss = np.mean(np.maximum(-pnl - var, 0) / ((1 - LEVEL) * es) + var / es + np.log(es) - 1)
    assert named(call("MODEL_RANK", DATA, LEVEL, HELD, WINDOW, f"hist, {name}", OPTION), "FZ loss")[name] == same(loss)


def test_the_regulatory_measures(toy):
    name, figures = toy
    worst = max(figures(RETURNS[day : day + WINDOW], AMOUNTS)[0] for day in range(len(RETURNS) - WINDOW + 1))
    assert named(call("STRESSED_VAR", DATA, LEVEL, HELD, 1, name, f"{OPTION}; window={WINDOW}"))["VaR"] == same(worst)
    shocks = PRICES.pct_change(10).dropna().to_numpy()
    parts = [figures(shocks, AMOUNTS * slow, 0.975)[1] for slow in ([1, 1, 1], [1, 0, 1])]
    assert call("FRTB_ES", DATA, HELD, [20, 10, 20], f"method={name}; {OPTION}") == same(np.hypot(*parts))


def test_the_report(toy):
    name, figures = toy
    settings = {"level": LEVEL, "horizon": 1, "method": f"{name}:3", "limit": None, "history": None, "window": WINDOW}
    with Notes():
        given = from_files.prepare(grid(DATA), grid(HELD), [Path("prices.csv")], "", **settings)
        found = json_figures.figures(given, desk.build(given, live=False), [])
    assert [found["var"], found["es"]] == same(list(figures(RETURNS, AMOUNTS))) and not found["errors"]
    assert [row["method"] for row in found["methods"]] == [method for method in METHODS if method != "dcc"]
    assert found["backtest"]["Exceptions"]["value"] == np.sum(RETURNS[WINDOW:] @ AMOUNTS < -daily_var(figures))


def test_batch(toy):
    name, figures = toy
    work = jobs.Batch(grid(DATA), grid(HELD), name, LEVEL, 1, WINDOW, OPTION)
    row = dict(zip(HEADER, jobs.run_job(work.job(0), work.plan), strict=True))
    assert [row["VaR"], row["ES"]] == same(list(figures(RETURNS, AMOUNTS))) and not row["Error"]
    assert row["Exceptions"] == np.sum(RETURNS[WINDOW:] @ AMOUNTS < -daily_var(figures))
