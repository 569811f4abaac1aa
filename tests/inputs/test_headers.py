"""What a header says of its column: which is the amount, and whether values are percent, losses or cumulative."""

import gc
import re
from unittest import mock

import numpy as np
import pytest

from tests.inputs.clean import DAYS, NAMES, PRICES, changes, hist_var, table
from tests.inputs.routes import as_file, as_range, first_remedy
from tests.support import call, named, refusal, same, warnings_of
from xlrisk.inputs.lexicon.words import vocabulary

MARKET = table(["Date", *NAMES], DAYS, *PRICES.T)
HELD = np.array([2e6, -1e6, 5e5])
PNL = 1e6 * changes(PRICES[:, 0])[-250:]
LIMIT = np.full(250, 25_000.0)
EXCEPTIONS = np.count_nonzero(PNL < -25_000)


@pytest.fixture(params=["file", "range"])
def given(request, tmp_path):
    return as_range if request.param == "range" else lambda rows: as_file(rows, tmp_path)


@pytest.mark.parametrize(
    "held",
    [
        table(["Trade ID", "Asset", "Value"], [1001, 1002, 1003], NAMES, HELD),
        table(["Asset", "Value Date", "Amount"], NAMES, [43465] * 3, HELD),
        table(["Asset", "Liquidity Horizon", "Value"], NAMES, [10, 10, 20], HELD),
        table(["Asset", "Weight", "Market Value"], NAMES, HELD / HELD.sum(), HELD),
        table(["Asset", "Side", "Value"], NAMES, ["Long", "Short", "Long"], abs(HELD)),
        table(["Asset", "Side", "Value"], NAMES, ["Long", "Short", "Long"], HELD),
    ],
    ids=lambda held: ", ".join(held[0]),
)
def test_the_amount_is_the_column_of_money(given, held):
    assert call("VAR_HIST", MARKET, 0.99, given(held)) == pytest.approx(52_200.73, abs=0.005)


def test_a_quantity_is_valued_at_the_last_price_and_not_the_trade_price(given):
    shares = np.array([800, -150, 11000])
    held = given(table(["Asset", "Quantity", "Trade Price"], NAMES, shares, [2500, 6600, 45]))
    assert call("VAR_HIST", MARKET, 0.99, held) == same(hist_var(changes(PRICES) @ (shares * PRICES[-1])))


def test_amount_chooses_a_column(given):
    held = given(table(["Asset", "Market Value", "Limit"], NAMES, HELD, 3 * abs(HELD)))
    assert call("VAR_HIST", MARKET, 0.99, held, 1, None, "amount=limit") == same(
        hist_var(changes(PRICES) @ (3 * abs(HELD)))
    )
    assert "Delta" in refusal("VAR_HIST", MARKET, 0.99, held, 1, None, "amount=Delta")


def test_small_returns_under_a_header_in_percent(given):
    percent = np.random.default_rng(0).normal(0, 0.1, 500)
    assert call("VAR_HIST", given(table(["Return (%)"], percent)), 0.99, 1e6) == same(1e4 * hist_var(percent))


def test_decimals_under_a_header_in_percent(given):
    assert call("VAR_HIST", given(table(["Return (%)"], PNL / 1e6)), 0.99, 1e6) == same(hist_var(PNL))


@pytest.mark.parametrize("header", ["Loss", "Loss/(Gain)"])
def test_losses(given, header):
    assert call("VAR_HIST", given(table([header], -PNL)), 0.95) == same(hist_var(PNL, 0.95))


def test_returns_of_bills_are_not_taken_for_prices(given):
    from arch.data import frenchdata

    percent = frenchdata.load().RF.to_numpy()[560:700]
    data = given(table(["T-bill"], percent))
    assert "kind=returns; units=percent" in refusal("VAR_HIST", data, 0.95, 1e6)
    assert call("VAR_HIST", data, 0.95, 1e6, 1, None, "kind=returns; units=percent") == same(
        1e4 * hist_var(percent, 0.95)
    )


def exceptions(pnl, var, options=None):
    return named(call("VAR_BACKTEST", pnl, var, 0.99, options))["Exceptions"]


@pytest.mark.parametrize("header", ["Loss", "Loss/(Gain)", "Daily losses"])
def test_a_backtest_of_losses(given, header):
    assert np.count_nonzero(PNL > 25_000) != EXCEPTIONS
    assert exceptions(given(table([header], -PNL)), LIMIT) == EXCEPTIONS


def test_a_backtest_of_shortfall_reads_losses_too(given):
    expected = call("ES_BACKTEST", PNL, LIMIT, 1.3 * LIMIT)
    assert call("ES_BACKTEST", given(table(["Loss"], -PNL)), LIMIT, 1.3 * LIMIT) == same(expected)


@pytest.mark.parametrize(
    ("header", "values"),
    [("Cumulative P&L", PNL.cumsum()), ("YTD P&L", PNL.cumsum()), ("Desk", 5e6 + PNL.cumsum()), ("Loss/Gain", PNL)],
    ids=["cumulative", "year to date", "a level", "either sign"],
)
def test_a_backtest_asks_and_its_first_remedy_is_right(given, header, values):
    pnl = given(table([header], values))
    assert exceptions(pnl, LIMIT, first_remedy(refusal("VAR_BACKTEST", pnl, LIMIT))) == EXCEPTIONS


def test_a_backtest_of_percent_against_decimals(given):
    assert exceptions(given(table(["Return (%)"], PNL / 1e4)), table(["VaR"], LIMIT / 1e6)) == EXCEPTIONS


def test_a_backtest_in_two_units_warns():
    assert "one unit" in warnings_of("VAR_BACKTEST", table(["P&L"], PNL), table(["VaR"], LIMIT / 1e3))
    assert "one unit" not in warnings_of("VAR_BACKTEST", table(["P&L"], PNL), table(["VaR"], LIMIT))


def test_every_vocabulary_compiles_though_none_does_until_it_is_used():
    kind = type(vocabulary("any"))
    found = [each for each in gc.get_objects() if type(each) is kind]
    assert len(found) > 100 and all(each.pattern for each in found)
    assert vocabulary("adj close").fullmatch("adjclose") and not vocabulary("close").search("closed")
    with mock.patch.object(re, "compile", wraps=re.compile) as compiling:
        unused = vocabulary("settle")
        assert not compiling.called
        assert unused.search("settle") and compiling.called
