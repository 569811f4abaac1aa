"""There is one portfolio. Its conventions are a value, which no option about currency chooses."""

from dataclasses import replace

import numpy as np
import pytest

import xlrisk
from tests import brute_force
from tests.support import call, close, named, refusal, warnings_of
from tests.trades import crossings
from xlrisk.engine.analytics.attribution import contributions
from xlrisk.engine.measurement.model import Model, Rules, measure
from xlrisk.engine.methods.catalogue import METHODS
from xlrisk.engine.portfolio.conventions import PLAIN, TRADES
from xlrisk.engine.portfolio.lines import Lines
from xlrisk.engine.portfolio.portfolio import Portfolio

PRICES = brute_force.prices(2017)
RETURNS = PRICES.pct_change().dropna()
DATA = brute_force.as_rows(PRICES)
SHARES = {"NASDAQ": 200, "WTI": -4000}
AMOUNTS = {name: count * PRICES[name].iloc[-1] for name, count in SHARES.items()}
IN_DOLLARS = [["Asset", "Shares", "Currency"], *([name, count, "USD"] for name, count in SHARES.items())]
AS_TRADES = [["Type", "Underlying", "Quantity"], *(["stock", name, count] for name, count in SHARES.items())]
CRASH = [["Name", "SP500"], ["Crash", -0.2]]

FORMULAS = {
    "stress": lambda position: ("STRESS_PNL", DATA, position, CRASH),
    "horizon": lambda position: ("VAR_NORMAL", DATA, 0.99, position, 10, None),
    "filter": lambda position: ("FHS_VAR", DATA, 0.99, position, 1, "ewma"),
    "marginals": lambda position: ("COPULA_VAR", DATA, 0.99, position, 1, None),
    "marginal risk": lambda position: ("RISK_CONTRIB", DATA, 0.99, position, 1, "hist"),
    "what-if": lambda position: ("RISK_WHATIF", DATA, 0.99, position, [["SP500", 10]], "hist"),
}


@pytest.mark.parametrize("extra", [[], [["SP500", 0, "EUR"]], [["SP500", 5, None]], [["Cash", 9000, "usd"]]])
@pytest.mark.parametrize("formula", FORMULAS.values(), ids=FORMULAS)
def test_base_changes_nothing_on_a_table_that_is_all_in_that_currency(formula, extra):
    arguments = formula([*IN_DOLLARS, *extra])
    assert close(call(*arguments, "base=USD"), call(*arguments, ""))


def expected_moves(shocks, returns=RETURNS):
    """By least squares with an intercept."""
    design = np.column_stack([np.ones(len(returns)), returns[list(shocks)]])
    slopes = np.linalg.lstsq(design, returns[list(SHARES)], rcond=None)[0][1:]
    return dict(zip(SHARES, np.array(list(shocks.values())) @ slopes, strict=True))


@pytest.mark.parametrize("shocks", [{"SP500": -0.2}, {"NASDAQ": 0.1}, {"SP500": -0.1, "WTI": 0.3}])
@pytest.mark.parametrize(("position", "options"), [(IN_DOLLARS, {"base": "USD"}), (AS_TRADES, {})])
def test_unshocked_prices_follow_or_stay_still(position, options, shocks):
    sample = RETURNS.loc["2017-06-02":"2018-06-01"]
    following = sum(AMOUNTS[name] * move for name, move in expected_moves(shocks, sample).items())
    dates = {"start": "2017-06-01", "end": "2018-06-01"}
    followed = xlrisk.stress(DATA, position, shocks, unshocked="follow", **dates, **options)
    assert followed.pnl[0] == pytest.approx(following) and not followed.warnings
    still = xlrisk.stress(DATA, position, shocks, unshocked="still", **options)
    assert still.pnl[0] == pytest.approx(sum(AMOUNTS[name] * shocks.get(name, 0) for name in SHARES))
    assert "no shock, so still" in still.notes[0] and not still.warnings


def test_the_defaults_differ_and_a_price_left_behind_by_default_is_warned_of():
    following = sum(AMOUNTS[name] * move for name, move in expected_moves({"SP500": -0.2}).items())
    assert xlrisk.stress(DATA, IN_DOLLARS, CRASH, base="USD").pnl[0] == pytest.approx(following)
    of_trades = xlrisk.stress(DATA, AS_TRADES, CRASH, strict=True)
    assert of_trades.pnl[0] == 0 and "NASDAQ, WTI stay still" in of_trades.warnings[0]
    assert not xlrisk.stress(DATA, AS_TRADES, [["Name", "All assets"], ["Crash", -0.2]]).warnings


def test_tenors_between_shocked_ones_are_interpolated_and_are_flat_beyond():
    tenors = np.array([1, 2, 5, 10, 30])
    market = [["Date", *(f"USD zero {years}Y %" for years in tenors)]]
    market += [[row[0], *(3 + 0.01 * np.sin(day + tenors))] for day, row in enumerate(crossings.MARKET[-30:])]
    bonds = [["Type", "Quantity", "Coupon", "Maturity"], *(["bond", 1e6, 0.04, years] for years in (1, 4, 8, 25))]
    twist = {"USD zero 2Y %": "-20bp", "USD zero 10Y %": "60bp"}
    in_full = dict(zip(market[0][1:], ["-20bp", "-20bp", "10bp", "60bp", "60bp"], strict=True))
    expected = xlrisk.stress(market, bonds, in_full).by_asset
    assert xlrisk.stress(market, bonds, twist, unshocked="follow").by_asset == pytest.approx(expected)
    assert "USD zero 5Y % stays still" in xlrisk.stress(market, bonds, twist).warnings[0]
    assert not xlrisk.stress(market, bonds, twist, unshocked="still").warnings
    assert not xlrisk.stress(market, bonds, {"USD zero 5Y %": "1bp"}).warnings


def test_options_are_priced_at_the_prices_that_follow():
    prices = np.array([row[1:3] for row in crossings.MARKET[1:]])
    returns = prices[1:] / prices[:-1] - 1
    slope = np.polyfit(returns[:, 1], returns[:, 0], 1)[0]
    book = crossings.Crossing().book
    sizes = {"BOLT": np.log(0.7), "ACME": np.log1p(-0.3 * slope)}
    expected = book.gains(np.array([[sizes.get(name, 0.0) for name in book.market.names]]))
    stressed = xlrisk.stress(crossings.MARKET, crossings.TRADES, {"BOLT": -0.3}, base="USD", unshocked="follow")
    assert stressed.by_asset == pytest.approx(expected, abs=1e-5)


def test_what_only_trades_can_answer_is_still_answered_with_base():
    market = [[*DATA[0], "USD zero 5Y %"], *([*row, 3.0] for row in DATA[1:])]
    scenario = [["Name", "All assets", "USD"], ["Both", -0.1, "50bp"]]
    stressed = call("STRESS_PNL", market, IN_DOLLARS, scenario, "base=USD")
    assert stressed[1][1] == pytest.approx(-0.1 * sum(AMOUNTS.values()))
    beside_it = [["Name", "SP500", "USD"], ["Crash", -0.2, None], ["Rates", None, "50bp"]]
    alone = call("STRESS_PNL", market, IN_DOLLARS, CRASH, "base=USD")
    assert call("STRESS_PNL", market, IN_DOLLARS, beside_it, "base=USD")[1][1] == pytest.approx(alone[1][1])
    assert "measured as trades" in warnings_of("STRESS_PNL", market, IN_DOLLARS, scenario, "base=USD")
    expected, _ = brute_force.hist(brute_force.pnl_of(RETURNS, AMOUNTS), 0.99)
    assert call("VAR_HIST", DATA, 0.99, IN_DOLLARS, 1, None, "base=USD; pricing=delta") == pytest.approx(expected)
    assert "no column" in refusal("VAR_HIST", DATA, 0.99, [*IN_DOLLARS, ["GOLD", 1, "USD"]], 1, None, "base=USD")


@pytest.mark.parametrize(
    ("position", "expected"),
    [
        (IN_DOLLARS, ["plain", "loss", "follow", "total", "t", "money"]),
        (AS_TRADES, ["trades", "shocks", "still", "asset", "empirical", "quantity"]),
    ],
)
def test_data_check_shows_the_conventions_in_force(position, expected):
    rows = call("DATA_CHECK", DATA, "base=USD", position)
    first = [row[0] for row in rows].index("Conventions")
    assert [row[1] for row in rows[first : first + 6]] == expected
    shown = named(rows)
    for name, setting, option in (("FHS_VAR", "ewma", "filter_by"), ("COPULA_VAR", None, "marginals")):
        formula = (name, DATA, 0.99, position, 1, setting)
        assert call(*formula) == call(*formula, f"{option}={shown[option.replace('_', ' ').capitalize()]}")


def test_any_conventions_apply_to_any_portfolio():
    amounts = np.array([2e6, -1e6, 5e5])
    lines = Lines((0, 1, 2, 0), np.array([1.5e6, -1e6, 5e5, 5e5]))
    book = Portfolio(RETURNS.to_numpy(), amounts, tuple(RETURNS), lines=lines)
    pnl, model = RETURNS.to_numpy() @ amounts, Model(METHODS["normal"], rules=Rules(10))
    assert measure(book, model, 0.99).var == pytest.approx(brute_force.normal(pnl, 0.99, 10)[0])
    stretched = replace(book, conventions=TRADES)
    assert measure(stretched, model, 0.99).var == pytest.approx(brute_force.normal(np.sqrt(10) * pnl, 0.99)[0])
    alone = contributions(stretched, model, 0.99)[3].var.stand_alone
    assert alone == pytest.approx(brute_force.normal(np.sqrt(10) * 5e5 * RETURNS["SP500"].to_numpy(), 0.99)[0])

    by_asset = replace(book, conventions=replace(PLAIN, filter_by="asset"))
    filtered = Model(METHODS["fhs"], {"filter": "ewma"})
    asked = measure(book, filtered.with_settings(filter_by="asset"), 0.99).var
    assert measure(by_asset, filtered, 0.99).var == asked != measure(book, filtered, 0.99).var


@pytest.mark.parametrize(
    ("option", "guess"),
    [("benchmark", None), ("nav", None), ("shocks", None), ("widnow", "window"), ("bsae", "base")],
)
def test_an_option_that_is_not_taken_names_those_that_are_and_guesses_only_at_a_slip(option, guess):
    message = refusal("VAR_HIST", DATA, 0.99, IN_DOLLARS, 1, None, f"{option}=1")
    assert "takes absolute, alias, amount, base" in message
    assert f"did you mean {guess}?" in message if guess else "did you mean" not in message


def test_unshocked_is_warned_of_where_no_scenario_has_a_shock():
    scenario = [["Spring", "2018-02-01", "2018-04-02"]]
    assert "unshocked changes nothing" in warnings_of("STRESS_PNL", DATA, IN_DOLLARS, scenario, "unshocked=still")


def test_a_what_if_warns_when_its_trade_changes_conventions_that_the_method_heeds():
    formula = ("RISK_WHATIF", DATA, 0.99, IN_DOLLARS, AS_TRADES)
    assert "conventions of trades" in warnings_of(*formula, "fhs:ewma")
    assert not warnings_of(*formula, "fhs:ewma", "filter_by=total; paths=10000")
    assert not warnings_of(*formula, "hist")


RATES = 1.1 + 0.005 * np.random.default_rng(2).normal(size=len(PRICES)).cumsum()
WITH_EUROS = brute_force.as_rows(PRICES.assign(EURUSD=RATES))
EURO = RATES[1:] / RATES[:-1] - 1
OIL = RETURNS["WTI"].to_numpy()
NASDAQ = RETURNS["NASDAQ"].to_numpy()


def test_money_in_another_currency_is_converted_wherever_the_table_names_it():
    chosen = [["Symbol", "Quantity", "Currency", "Amount Invested (EUR)"], ["WTI", 100, "USD", 4e5]]
    var = call("VAR_HIST", WITH_EUROS, 0.95, chosen, 1, None, "base=USD; amount=Amount Invested (EUR)")
    assert var == pytest.approx(brute_force.hist(4e5 * RATES[-1] * OIL, 0.95)[0])
    described = [["Symbol", "Description", "Market Value", "Currency"], ["WTI", "Oil", 1e4, "USD"]]
    described.append([None, "EUR Cash", 5e5, "USD"])
    var = call("VAR_HIST", WITH_EUROS, 0.95, described, 1, None, "base=USD")
    assert var == pytest.approx(brute_force.hist(1e4 * OIL + 5e5 * EURO, 0.95)[0])


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize(
    ("other", "pnl"),
    [
        ([["Symbol", "Value (EUR)"], ["WTI", 2e5]], 2e5 * RATES[-1] * OIL),
        ([["Symbol", "Value"], ["WTI", 1e3], ["EUR Cash", 1e6]], 1e3 * OIL + 1e6 * RATES[-1] * EURO),
    ],
)
def test_a_what_if_converts_a_table_that_names_a_currency_beside_one_that_is_all_in_the_base(other, pnl, swapped):
    tables = [[["Symbol", "Value", "Currency"], ["NASDAQ", 1e5, "USD"]], other]
    rows = call("RISK_WHATIF", WITH_EUROS, 0.95, *(tables[::-1] if swapped else tables), "hist", "base=USD")
    assert named(rows, "After")["VaR"] == pytest.approx(brute_force.hist(1e5 * NASDAQ + pnl, 0.95)[0])


def test_a_what_if_says_when_it_takes_a_trades_unit_from_the_position():
    formula = ("RISK_WHATIF", DATA, 0.95, IN_DOLLARS)
    assert "taken for shares" in warnings_of(*formula, [["Symbol", "Amount"], ["WTI", 1000]], "hist")
    for trade in ([["Symbol", "Amount", "Currency"], ["WTI", 1000, "USD"]], [["WTI", 1000]]):
        shares = AMOUNTS | {"WTI": AMOUNTS["WTI"] + 1000 * PRICES["WTI"].iloc[-1]}
        expected, _ = brute_force.hist(brute_force.pnl_of(RETURNS, shares), 0.95)
        assert named(call(*formula, trade, "hist", "base=USD"), "After")["VaR"] == pytest.approx(expected)
        assert "taken for shares" in warnings_of(*formula, trade, "hist", "base=USD")
    assert not warnings_of(*formula, [["Symbol", "Shares"], ["WTI", 1000]], "hist", "base=USD")


@pytest.mark.parametrize("base", ["", "base=GBP"])
@pytest.mark.parametrize("header", ["Price", "Market Value"])
def test_shares_whose_stated_worth_is_in_another_unit_are_warned_of(header, base):
    worth = PRICES["NASDAQ"].iloc[-1] * (1 if header == "Price" else 50)
    for factor in (1, 0.01):
        position = [["Symbol", "Quantity", header, "Currency"], ["NASDAQ", 50, factor * worth, "GBP"]]
        warnings = warnings_of("VAR_HIST", DATA, 0.95, position, 1, None, f"holdings=shares; {base}")
        assert ("0.01 times its last price" in warnings) == (factor != 1)


def test_a_price_that_was_paid_long_ago_is_no_slip_of_units():
    blotter = [["Trade Date", "Symbol", "Quantity", "Price"], ["1985-03-01", "NASDAQ", 50, 280.0]]
    assert not warnings_of("VAR_HIST", DATA, 0.95, blotter)


@pytest.mark.parametrize("position", [IN_DOLLARS, AS_TRADES])
def test_no_price_follows_across_a_split_in_silence(position):
    split = brute_force.as_rows(PRICES.assign(WTI=PRICES["WTI"] / np.where(np.arange(len(PRICES)) > 200, 10, 1)))
    assert "split" in warnings_of("STRESS_PNL", split, position, CRASH, "base=USD; unshocked=follow")
    assert "split" in refusal("STRESS_PNL", split, position, CRASH, "base=USD; unshocked=follow; strict=true")


def test_a_stress_whose_sample_is_refused_is_answered_with_base_and_prices_that_stay_still():
    gappy = [DATA[0], *([*row[:3], None] if day % 3 == 1 else row for day, row in enumerate(DATA[1:-1])), DATA[-1]]
    assert "missing" in refusal("STRESS_PNL", gappy, IN_DOLLARS, [["NASDAQ", -0.1]])
    stressed = xlrisk.stress(gappy, IN_DOLLARS, {"NASDAQ": -0.1}, base="USD")
    assert stressed.pnl[0] == pytest.approx(-0.1 * AMOUNTS["NASDAQ"])
    assert any("WTI stays still" in warning for warning in stressed.warnings)
