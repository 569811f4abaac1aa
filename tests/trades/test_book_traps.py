"""Mistakes that would give a plausible wrong figure for a book, and the guard against each."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import warnings_of
from tests.trades import oracle
from tests.trades.sample_books import (
    BOLT,
    MARKET,
    RATES,
    SHORT,
    TODAY,
    TRADES,
    USD,
    agrees,
    bond,
    column,
    day,
    option,
    parts,
    recast,
    refused,
    stock,
    swap,
    table,
    total,
    valued,
    warned,
    without,
    world,
)


def test_the_sample_book_has_no_warning():
    assert warned(MARKET, TRADES) == ""


def test_an_option_with_no_vol_column_is_warned_of():
    market, trades = without(SHORT, "ACME vol %"), table(option(Vol=0.3))
    agrees(market, trades, market)
    assert "ACME vol %" in warned(market, trades)
    assert "no Vol" in refused(market, table(option()))


def test_a_volatility_stretched_beyond_any_real_move_is_warned_of():
    assert "scaling=overlap" in warned(MARKET, TRADES, horizon=10)
    assert "overlap" not in warned(MARKET, TRADES, f"{USD}; scaling=overlap", 10)
    trend = iter(20 * 1.01 ** np.arange(len(SHORT)))
    assert "overlap" not in warned(
        recast(SHORT, "ACME vol %", change=lambda _: float(next(trend))), table(option()), horizon=4
    )


def test_a_wide_spread_with_no_credit_is_warned_of():
    assert "50bp" in warned(SHORT, table(bond(Price=60.0)))
    assert "50bp" not in warned(SHORT, table(bond(Price=60.0, Credit="BBB")))
    assert "50bp" not in warned(SHORT, table(bond(Price=104.0)))
    assert "CCC" in refused(SHORT, table(bond(Credit="CCC")))


def test_a_missing_pair_is_an_error():
    assert "EURUSD" in refused(without(SHORT, "EURUSD"), BOLT)


@pytest.mark.parametrize(
    "position", [[["Type", "Underlying", "Quantity"], ["stock", "BOLT", 100]], [["Asset", "Value"], ["BOLT", 4800]]]
)
def test_no_currency_column_beside_a_second_currency_is_warned_of(position):
    assert "no Currency" in warned(SHORT, position)


@pytest.mark.parametrize(
    ("line", "value"),
    [
        (bond(Quantity=25, Price=98.0), 24_500.0),
        (option(Price=600.0), 6_000.0),
        (stock(Price=100.0), 100.0),
        (stock(Price=100.0), 11_500.0),
    ],
)
def test_a_line_far_from_its_market_value_is_refused(line, value):
    said = refused(SHORT, table(line | {"Id": "slip", "Market Value": value}))
    assert "slip" in said and "market value" in said


def test_a_line_near_its_market_value_and_a_future_pass():
    future = {"Type": "future", "Underlying": "ACME", "Quantity": 2, "Multiplier": 50, "Price": 100.0}
    trades = table(stock(Price=100.0) | {"Market Value": 10_500.0}, future | {"Market Value": 12.0})
    assert list(valued(SHORT, trades)) == [10_000, 0]


def test_a_price_of_another_day_is_warned_of():
    assert "ACME at 102" in warned(SHORT, table(stock(Price=102.0), option()))
    assert "ACME at 97" in warned(SHORT, table(option(Price=6.0) | {"Underlying Price": 97.0}))
    assert "ACME at" not in warned(SHORT, table(stock(Price=100.5), option()))


@pytest.mark.parametrize("terms", [{"Price": 1.0, "Strike": 80.0}, {"Price": 9.0, "Trade Date": day(-30)}])
def test_a_price_that_cannot_be_used_is_left_out_with_a_warning(terms):
    assert valued(SHORT, table(option(**terms)), name="Vol") == pytest.approx([0.28])
    assert "left out" in warned(SHORT, table(option(**terms)))


@pytest.mark.parametrize("make", [option, bond, swap])
@pytest.mark.parametrize("maturity", [TODAY, day(-1)], ids=["today", "yesterday"])
def test_a_trade_that_has_matured_is_refused(make, maturity):
    said = refused(SHORT, table(make(Id="gone", Maturity=maturity)))
    assert "gone" in said and "not after today" in said


def test_a_running_swap_with_no_fixing_is_refused():
    said = refused(SHORT, table(swap(Id="running", Maturity=day(1000))))
    assert "running" in said and "Fixing" in said


@pytest.mark.parametrize("name", ["USD zero 5Y", "BBB spread"])
def test_a_market_rate_of_5_for_5_percent_is_refused(name):
    assert name in refused(recast(SHORT, f"{name} %", name), TRADES)


def test_decimals_under_a_percent_header_are_warned_of():
    market = SHORT
    for name in (name for name in SHORT[0] if name.startswith("USD zero")):
        market = recast(market, name, change=lambda value: value / 100)
    assert "decimals" in warned(market, RATES)


def test_one_tenor_in_decimals_under_a_percent_header_is_warned_of():
    market = recast(SHORT, "USD zero 5Y %", change=lambda value: value / 100)
    assert "USD zero 5Y %" in warned(market, RATES)


def test_a_deep_put_with_a_day_left_is_worth_its_exercise():
    trades = table(option("put", quantity=1, Multiplier=1, Strike=400.0, Maturity=day(1), Style="american", Vol=0.05))
    spots = column(SHORT, "ACME")
    assert valued(SHORT, trades) == pytest.approx([300.0])
    assert_allclose(parts(SHORT, trades)[:, 0], 100 - 100 * spots[1:] / spots[:-1], 0, 1e-9)


def test_an_american_put_whose_yield_is_below_a_negative_rate():
    terms = {"Multiplier": 1, "Currency": "JPY", "Strike": 175.0, "Maturity": day(150), "Vol": 0.1, "Style": "american"}
    market, trades = world(TODAY, 2), table(option("put", "EURJPY", 1, **terms))
    assert_allclose(valued(market, trades, "base=JPY"), oracle.values(market, trades, "JPY"), 0, 2e-4 * 160)


def test_a_pair_is_never_taken_upside_down_and_its_rate_is_shown():
    for market in (SHORT, recast(SHORT, "EURUSD", "USDEUR", lambda rate: 1 / rate)):
        assert valued(market, BOLT, name="FX rate") == pytest.approx([1.1])
        agrees(market, BOLT, SHORT)


def test_par_yields_are_not_zero_rates_and_the_header_must_say_which():
    trades = table(bond(Quantity=100, Maturity=30, Coupon=0.048))
    called = {word: [[name.replace(" par", word) for name in world()[0]], *world()[1:]] for word in (" zero", "")}
    agrees(called[" zero"], trades, called[" zero"])
    assert abs(total(world(), trades) - 100) < 0.1 < 1 < abs(total(called[" zero"], trades) - 100)
    assert "curve=USD par %" in refused(called[""], trades)


@pytest.mark.parametrize("price", [{"Price": 640.0}, {}], ids=["priced", "unpriced"])
def test_pence_are_held_against_a_market_value_in_like_units(price):
    line, dollars = stock("LSE", 1000, Currency="GBp") | price, 6400 * 1.1 / 0.85
    for value in (640_000.0, 6400.0, dollars):
        assert total(world(), table(line | {"Market Value": value})) == pytest.approx(dollars)
    for slip in ({"Market Value": 64.0}, {"Market Value": 64e6}, {"Market Value": 6400.0, "Currency": "GBP"}):
        assert "market value" in refused(world(), table(line | slip))


def test_a_market_value_may_be_in_the_lines_currency_or_the_base():
    line = stock("BOLT", 1000, Currency="JPY", Price=48.0)
    for value in (48_000.0, 48_000 / 145):
        assert total(world(), table(line | {"Market Value": value})) == pytest.approx(48_000 / 145)
    assert "market value" in refused(world(), table(line | {"Market Value": 4800.0}))


@pytest.mark.parametrize("horizon", [1, 10])
def test_a_rate_that_jumps_after_being_pinned_is_warned_of_by_fhs(horizon):
    """After 150 still days, EWMA takes a rise of 25bp for over a thousand standard deviations."""
    moves = np.random.default_rng(1).normal(0, 0.02, 500)

    def said():
        rates = (1 + np.cumsum(moves)).tolist()
        market = [["Date", "USD zero 1Y %"], *([day(i - 499), rate] for i, rate in enumerate(rates))]
        return warnings_of("FHS_ES", market, 0.99, table(bond()), horizon, "ewma", USD)

    assert "pinned" not in said()
    moves[290:440], moves[440] = 0, 0.25
    assert "USD zero 1Y %" in said() and "pinned" in said()
