"""Trade tables that could be read in a wrong but plausible way."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import call, named, refusal, warnings_of
from tests.trades import oracle
from tests.trades.reading import cells, doubts, read
from tests.trades.sample_books import (
    USD,
    bond,
    day,
    option,
    recast,
    refused,
    stock,
    table,
    total,
    valued,
    world,
)
from xlrisk.engine.core.errors import BadInput

BOND = "Type,Quantity,Coupon,Maturity"


@pytest.mark.parametrize("header", ["Instrument", "Product", "Product Group", "Description", "Deal"])
@pytest.mark.parametrize("word", ["Option", "Options", "Put", "Call Option", "Swap", "Commodity Swap", "Swaption"])
def test_a_derivative_outside_the_type_column_is_no_stock(header, word):
    with pytest.raises(BadInput, match="row 2"):
        read(f"Symbol,{header},Quantity|OILF,{word},100")


@pytest.mark.parametrize("name", ["Crude Options", "OILF Option Dec", "Option on oil", "OILF Puts", "Crude Swap"])
def test_a_derivative_in_a_name_is_no_stock(name):
    with pytest.raises(BadInput, match="row 2"):
        read(f"Symbol,Name,Quantity|OILF,{name},100")


@pytest.mark.parametrize("name", ["Option Care Health", "Forward Air", "Index Swap UCITS ETF", "Acme Covered Call"])
def test_a_company_or_a_fund_stays_a_stock(name):
    held = read(f"Symbol,Name,Quantity|ACME,{name},100")
    assert held.trades is None and not doubts(held)


def test_a_put_under_instrument_is_priced():
    rows = [["Symbol", "Instrument", "Quantity", "Multiplier", "Maturity", "Strike"]]
    rows.append(["ACME", "Put", 10, 100, day(90), 100.0])
    assert_allclose(valued(world(), rows), oracle.values(world(), table(option("put")), "USD"))


def test_a_future_or_a_swap_held_as_a_stock_warns_where_it_has_two_readings():
    assert "not contracts" in doubts(read("Symbol,Instrument,Quantity|OILF,Future,10"))
    assert "a swap is held as a stock" in doubts(read("Symbol,Name,Quantity|ACME,Acme World Index Swap,10"))
    assert "exposure" in doubts(read("Symbol,Instrument,Notional|OILF,Swap,1000"))
    assert not doubts(read("Symbol,Instrument,Exposure|OILF,Future,1000"))


def fx_market(yen=100.0):
    levels = [(1.0, 125.0, 900.0), (1.25, 80.0, 1100.0), (1.1, yen, 1000.0)]
    return [["Date", "EURUSD", "USDJPY", "TOYO"], *([day(i - 2), *row] for i, row in enumerate(levels))]


@pytest.mark.parametrize("header", ["Quantity", "Value"])
def test_a_pair_in_another_currency_than_the_base_is_refused(header):
    assert "Type cash" in refused(fx_market(), [["Pair", header], ["USDJPY", 1e7]])


def test_the_two_legs_of_a_pair_as_cash():
    legs = cells("Type,Underlying,Quantity,Currency|cash,,1e7,USD|cash,,-1e9,JPY")
    gains = [row[1] for row in call("BOOK_PNL", fx_market(), legs, 1, USD)[1:]]
    assert_allclose(gains, [1e7 - 1e9 / 64, 1e7 - 1e9 / 125])


def test_quantities_of_pairs_in_different_currencies_warn():
    assert "second currency" in doubts(read("Pair,Quantity|EURUSD,5|USDJPY,10"))
    assert not doubts(read("Pair,Quantity|EURUSD,5|ACME,10"))


@pytest.mark.parametrize("header", ["Price (%)", "Price %", "Clean Price (%)", "Px Last", "PX_MID", "Price (% of par)"])
@pytest.mark.parametrize("price", ["80", "80%"])
def test_headers_of_a_bonds_price(header, price):
    assert read(f"{BOND},{header}|bond,1e6,5,5,{price}").trades[0].price == 80


@pytest.mark.parametrize("header", ["Bid Price", "Ask", "Yield", "YTW (%)", "Spread", "Z-Spread (bp)", "OAS"])
def test_a_bonds_unused_quote_warns(header):
    assert f"without its {header}" in doubts(read(f"{BOND},{header}|bond,1e6,5,5,80"))
    assert not doubts(read(f"{BOND},{header},Price|bond,1e6,5,5,80,90"))


def test_units_that_are_heeded():
    trade = read("Type,Quantity,Coupon (bp),Maturity (months)|bond,1e6,25,360").trades[0]
    assert (trade.coupon, trade.years) == (0.0025, 30)
    assert read(f"{BOND},Fixing [bps]|swap,1e6,5,5,425").trades[0].fixing == 0.0425
    assert read(f"{BOND},Maturity (days)|bond,1e6,5,5,1826").trades[0].years == 5


@pytest.mark.parametrize(
    "headers",
    [
        "Quantity,Maturity (days),Note",
        "Quantity,Maturity (weeks),Note",
        "Quantity,Maturity (M),Note",
        "Quantity,Maturity,Frequency (months)",
        "Quantity,Maturity,Price (32nds)",
        "Face (mio),Maturity,Note",
        "Quantity (x1000),Maturity,Note",
    ],
)
def test_units_that_are_refused(headers):
    with pytest.raises(BadInput, match=r"under \w+ \("):
        read(f"Type,Coupon,{headers}|bond,5,10,90,12")


def test_a_blank_currency_is_that_of_the_underlyings_other_lines():
    shares, terms = stock("BOLT", Currency="EUR"), {"Vol": 0.3, "Strike": 50.0}
    blank, stated = (table(shares, option("put", "BOLT", Currency=code, **terms)) for code in (None, "EUR"))
    assert_allclose(valued(world(), blank), oracle.values(world(), stated, "USD"))
    assert "has it in EUR" in refused(world(), table(shares, stock("bolt")))


def test_a_trade_with_no_currency_closes_a_foreign_holding():
    held, sale = table(stock("BOLT", Currency="EUR")), [["Asset", "Quantity"], ["BOLT", -100]]
    assert call("RISK_WHATIF", world(), 0.8, held, sale, "hist", USD)[1][2] == pytest.approx(0, abs=1e-9)


def test_a_coupon_of_zero_makes_a_bond():
    rows = [["Id", "Face", "Coupon", "Maturity"], ["strip", 1e6, 0, day(2000)]]
    assert_allclose(valued(world(), rows), oracle.values(world(), table(bond(Coupon=0.0)), "USD"))


def test_a_value_that_may_be_the_face_can_be_chosen():
    rows = "Id,ParValue_Held,Coupon,Maturity|note,1e6,5,2030-01-15"
    with pytest.raises(BadInput, match="amount=ParValue_Held"):
        read(rows)
    assert read(rows, amount="ParValue_Held").trades[0].quantity == 1e6


def test_a_strike_alone_may_be_a_forwards():
    with pytest.raises(BadInput, match="has a Strike.*forward"):
        read("Pair,Quantity,Strike,Maturity|EURUSD,1e6,1.1,2030-01-15")


@pytest.mark.parametrize("name", ["NA", "NONE", "Null"])
def test_a_ticker_that_is_spelled_as_a_blank(name):
    assert total(recast(fx_market(), "TOYO", name), table(stock(name, 3))) == 3000


def test_a_market_value_that_agrees_only_at_a_rate_near_100_warns():
    def line(value):
        return table(stock("TOYO", 100, Currency="JPY", Price=1000.0, **{"Market Value": value}))

    def doubted(value, yen):
        return "factor of 100" in warnings_of("BOOK_VALUE", fx_market(yen), line(value), USD)

    assert doubted(1000, 103.0) and not doubted(100_000, 103.0) and not doubted(667, 150.0)


@pytest.mark.parametrize(
    ("pair", "shock", "options", "rate"),
    [("USDEUR", "25%", "", 0.88), ("USD/EUR", 1 - 1 / 1.1, "shocks=diff", 1.0), ("EUR/USD", "10%", "", 1.21)],
)
def test_a_shock_to_an_inverse_pair(pair, shock, options, rate):
    euros = cells("Type,Underlying,Quantity,Currency|cash,,1000,EUR")
    result = call("STRESS_PNL", fx_market(), euros, [["Name", pair], ["One", shock]], f"{USD}; {options}")
    assert named(result)["One"] == pytest.approx(1000 * (rate - 1.1))


def test_a_shock_to_a_cross_names_its_legs():
    money = cells("Type,Underlying,Quantity,Currency|cash,,1000,EUR|cash,,1000,JPY")

    def refused_shocks(*pairs):
        return refusal("STRESS_PNL", fx_market(), money, [["Name", *pairs], ["One", *[0.1] * len(pairs)]], USD)

    assert "shock EURUSD or USDJPY" in refused_shocks("EURJPY")
    assert "a second time" in refused_shocks("EURUSD", "USDEUR")


def test_time_passes_once_in_the_liquidity_adjusted_es():
    """With rates all but still, the long horizons add nothing to the loss in 10 days."""
    prices = 100 * np.exp(0.001 * np.random.default_rng(1).standard_normal(300))
    market = [["Date", "ACME", "USD zero 1Y %"]]
    market += [[day(i - 299), price, 4 + 1e-9 * (i % 3)] for i, price in enumerate(prices.tolist())]
    horizons, options = [["ACME", 10], ["USD", 120]], f"{USD}; time=roll; output=table"
    figures = [row[1] for row in call("FRTB_ES", market, table(option(Vol=0.3)), horizons, options)[1:]]
    assert figures[1] > 300 and figures[0] == pytest.approx(figures[1])
    assert_allclose(figures[2:], 0, atol=1e-4)
