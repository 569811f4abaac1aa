"""Stated values against quantity x price: the currency of a value or of a line, its sign, and a bond's price."""

import datetime

import numpy as np
import pytest

import xlrisk

DAYS = [datetime.date(2025, 1, 6) + datetime.timedelta(7 * (day // 5) + day % 5) for day in range(201)]
TODAY = {"ACME": 200.0, "BOLT": 50.0, "CORK": 80.0, "EURUSD": 1.16, "USDCAD": 1.4, "USDSEK": 9.2, "USDJPY": 150.0}
WALKS = np.exp(np.random.default_rng(21).normal(0, 0.01, (len(TODAY), len(DAYS))).cumsum(axis=1))
LEVELS = {name: level * walk / walk[-1] for (name, level), walk in zip(TODAY.items(), WALKS, strict=True)}
IN_DOLLARS = {"USD": 1.0, "EUR": LEVELS["EURUSD"], **{code: 1 / LEVELS[f"USD{code}"] for code in ("CAD", "SEK", "JPY")}}
CURVE = {"USD zero 1Y %": 4 * WALKS[0], "USD zero 10Y %": 4 * WALKS[1]}
STOCKS = {name: LEVELS[name] for name in ("ACME", "BOLT", "CORK")}


def cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def var(table, options="", levels=LEVELS):
    market = [["Date", *levels], *map(list, zip(DAYS, *(column.tolist() for column in levels.values()), strict=True))]
    rows = [[cell(text) for text in line.split(",")] for line in table.split("|")]
    result = xlrisk.evaluate("VAR_HIST", market, 0.99, rows, 1, None, options)
    return result.value, " / ".join(result.warnings)


def brute_force(base, **held):
    """The VaR of the P&L of these shares, each with the currency of its prices."""
    pnl = 0
    for name, (shares, currency) in held.items():
        worth = shares * LEVELS[name] * IN_DOLLARS[currency] / IN_DOLLARS[base]
        pnl = pnl + worth[-1] * (worth[1:] / worth[:-1] - 1)
    return pytest.approx(
        xlrisk.evaluate("VAR_HIST", pnl[:, None].tolist(), 0.99, None, 1, None, "kind=pnl").value, rel=1e-6
    )


def rate(held, paid):
    return float(np.atleast_1d(IN_DOLLARS[held] / IN_DOLLARS[paid])[-1])


@pytest.mark.parametrize(("base", "foreign"), [("SEK", "USD"), ("USD", "EUR"), ("JPY", "CAD")])
@pytest.mark.parametrize("count", ["Quantity", "Volym"])
@pytest.mark.parametrize("in_base", [True, False])
def test_a_value_is_converted_once(base, foreign, count, in_base):
    value = -1500 * (rate(foreign, base) if in_base else 1)
    table = f"Ticker,{count},Market Value,Currency|ACME,10,2000,{base}|BOLT,-30,{value},{foreign}"
    assert var(table, f"base={base}") == (brute_force(base, ACME=(10, base), BOLT=(-30, foreign)), "")


def test_values_in_one_currency_warn_of_the_rates_that_they_leave_out():
    _, warning = var("Ticker,Quantity,Market Value,Currency|ACME,10,2000,SEK|BOLT,30,13800,USD")
    assert "lines in USD is left out; add base=SEK" in warning


@pytest.mark.parametrize("options", ["base=USD", "base=USD; holdings=shares"])
@pytest.mark.parametrize("header", ["Ticker,Shares,Price", "Underlying,Quantity,Last", "Ticker,Shares,Zzz"])
def test_a_value_shows_the_currency_of_a_line(header, options):
    table = f"{header},Market Value|ACME,10,200,2000|BOLT,28,50,1000"
    assert var(table, options)[0] == brute_force("USD", ACME=(10, "USD"), BOLT=(28, "CAD"))


@pytest.mark.parametrize("options", ["", "holdings=shares"])
def test_a_gap_of_currency_is_not_called_another_day(options):
    table = "Ticker,Shares,Price,Market Value|ACME,10,200,2000|BOLT,28,50,1000"
    assert "add base=USD" in var(table, options)[1]
    without_rates = var(table, options, STOCKS)[1]
    assert "another currency" in without_rates
    assert "holdings=shares" not in without_rates


def test_a_statement_of_another_day_gets_no_currency():
    table = "Ticker,Shares,Price,Market Value|ACME,10,205,2050|BOLT,30,58,1740"  # 58 is 50 times EURUSD.
    assert "another day" in var(table)[1]
    assert var(table, "holdings=shares") == (brute_force("USD", ACME=(10, "USD"), BOLT=(30, "USD")), "")


def test_a_likely_currency_is_offered():
    table = "Ticker,Shares,Market Value|ACME,10,2050|BOLT,3000,1030"
    remedy = "fill=currency of BOLT:JPY; base=USD"
    assert remedy in var(table, "holdings=shares")[1]
    assert var(table, f"holdings=shares; {remedy}")[0] == brute_force("USD", ACME=(10, "USD"), BOLT=(3000, "JPY"))


@pytest.mark.parametrize("others", ["", ", currency:USD"])
def test_fill_gives_one_line_its_currency(others):
    result = var("Ticker,Shares|ACME,10|BOLT,28", f"base=USD; fill=currency of bolt:CAD{others}")
    assert result == (brute_force("USD", ACME=(10, "USD"), BOLT=(28, "CAD")), "")


def test_the_other_lines_need_a_currency_too():
    with pytest.raises(xlrisk.RiskError, match="base=CODE"):
        var("Ticker,Shares|ACME,10|BOLT,28", "fill=currency of BOLT:CAD")


@pytest.mark.parametrize("codes", [("USD", "EUR"), ("US$", "€")])
def test_a_column_of_currencies_is_read_if_unheaded(codes):
    lines = "|ACME,10,{}|BOLT,30,{}".format(*codes)
    expected = brute_force("EUR", ACME=(10, "USD"), BOLT=(30, "EUR"))
    assert var(f"Ticker,Shares,{lines}", "base=EUR") == (expected, "")


@pytest.mark.parametrize("codes", [("USD", "EUR"), ("US$", "€"), ("US dollar", "Euro")])
def test_a_column_of_currencies_under_an_unknown_header_is_offered(codes):
    assert "headers=Zzz:currency" in var("Ticker,Shares,Zzz|ACME,10,{}|BOLT,30,{}".format(*codes), "base=EUR")[1]


@pytest.mark.parametrize("header", ["Value ($)", "Reporting Value", "Value in US dollars"])
def test_a_header_gives_the_currency_of_values(header):
    result = var(f"Ticker,Currency,{header}|ACME,USD,2000|BOLT,JPY,1000", "base=USD")
    assert result[0] == brute_force("USD", ACME=(10, "USD"), BOLT=(3000, "JPY"))


@pytest.mark.parametrize("table", ["Ticker,Quantity,Price (GBp)|ACME,1000,200", "Ticker,Value (pence)|ACME,200000"])
def test_pence_in_a_header(table):
    assert var(table, "base=GBP", STOCKS)[0] == brute_force("USD", ACME=(10, "USD"))


@pytest.mark.parametrize(("header", "options"), [("Type,Underlying", ""), ("Sector,Ticker", "holdings=shares")])
def test_a_negative_value_shows_a_short(header, options):
    table = f"{header},Quantity,Price,Market Value|stock,ACME,10,200,2000|stock,BOLT,30,50,-1500"
    assert var(table, options, STOCKS) == (brute_force("USD", ACME=(10, "USD"), BOLT=(-30, "USD")), "")


def test_a_futures_loss_does_not_turn_it():
    table = "Type,Underlying,Quantity,Multiplier,Price,Market Value|future,ACME,1,10,200,-200"
    assert var(table, "", STOCKS)[0] == brute_force("USD", ACME=(10, "USD"))


def test_a_column_of_short_quantities():
    assert var("Ticker,Short Qty|ACME,10", "amount=Short Qty")[0] == brute_force("USD", ACME=(-10, "USD"))
    assert "fill=side:short" in var("Ticker,Short Qty|ACME,10", "headers=Short Qty:quantity")[1]


def test_options_that_contradict_each_other():
    assert "remove one" in var("Ticker,Foo|ACME,10", "headers=Foo:quantity; holdings=value")[1]


BOND = "Type,Quantity,Maturity,Coupon,{}|bond,1000000,2030-05-15,4%,{}"


@pytest.mark.parametrize(("face", "price"), [(1000, 985), (1, 0.985)])
def test_a_price_for_another_face(face, price):
    remedy = f"headers=Price:price per {face}"
    with pytest.raises(xlrisk.RiskError, match=remedy):
        var(BOND.format("Price", price), "", CURVE)
    assert var(BOND.format("Price", price), remedy, CURVE) == var(BOND.format("Price", 98.5), "", CURVE)


@pytest.mark.parametrize("header", ["Value at Purchase", "Stressed Value", "Market Value (31 Dec)"])
def test_only_todays_value_sets_a_spread(header):
    on_the_curve = var(BOND.format("Notes", ""), "", CURVE)[0]
    assert var(BOND.format(header, 1_080_000), "", CURVE)[0] == on_the_curve
    as_given = var(BOND.format(header, 1_080_000), f"headers={header}:value", CURVE)[0]
    assert as_given == var(BOND.format("Market Value", 1_080_000), "", CURVE)[0] != on_the_curve


def test_a_currency_that_is_only_that_of_the_values():
    table = "Ticker,Shares,Price,Market Value,Currency|ACME,10,200,2000,USD|BOLT,28,50,1000,USD"
    assert "fill=currency of BOLT:CAD" in var(table, "base=USD")[1]
    result = var(table, "base=USD; fill=currency of BOLT:CAD")
    assert result == (brute_force("USD", ACME=(10, "USD"), BOLT=(28, "CAD")), "")


def test_weights_show_that_values_are_in_one_currency():
    table = "Ticker,Market Value,Weight,Currency|ACME,2000,66.67,USD|BOLT,1000,33.33,JPY"
    remedy = "headers=Market Value:market value base"
    assert remedy in var(table, "base=USD")[1]
    assert var(table, f"base=USD; {remedy}") == (brute_force("USD", ACME=(10, "USD"), BOLT=(3000, "JPY")), "")


def test_headers_give_the_currency_of_values():
    result = var("Ticker,Wert,Currency|ACME,18400,USD", "base=USD; headers=Wert:value SEK")
    assert result == (brute_force("USD", ACME=(10, "USD")), "")


def test_prices_in_cents_beside_values_in_each_lines_own_currency():
    table = "Ticker,Shares,Price,Market Value,Currency|ACME,1000,200,2000,USc|CORK,1000,80,800,USc|BOLT,28,50,1400,CAD"
    assert var(table, "base=USD") == (brute_force("USD", ACME=(10, "USD"), CORK=(10, "USD"), BOLT=(28, "CAD")), "")


def test_a_shared_sign_in_a_trade_table():
    table = "Type,Underlying,Quantity,Value ($),Currency|stock,ACME,10,2000,USD|stock,BOLT,,1000,JPY"
    assert var(table, "base=USD")[0] == brute_force("USD", ACME=(10, "USD"), BOLT=(3000, "JPY"))


def test_an_unheaded_column_may_be_given_as_the_currency():
    result = var("Ticker,Shares,|ACME,10,USD|BOLT,30,EUR", "base=EUR; headers=3:currency")
    assert result[0] == brute_force("EUR", ACME=(10, "USD"), BOLT=(30, "EUR"))


@pytest.mark.parametrize("seed", range(20))
def test_moves_of_prices_are_never_taken_for_exchange_rates(seed):
    random = np.random.default_rng(seed)
    names = list(STOCKS)[: 1 + seed % 3]
    prices = {name: TODAY[name] * np.exp(random.normal(0, 0.2)) for name in names}
    table = "Ticker,Shares,Price,Market Value" + "".join(f"|{name},10,{p},{10 * p}" for name, p in prices.items())
    value, warning = var(table, "holdings=shares")
    assert value == brute_force("USD", **dict.fromkeys(names, (10, "USD")))
    assert bool(warning) == any(abs(np.log(price / TODAY[name])) > 0.2 for name, price in prices.items())
    assert "fill=" not in warning


def test_a_futures_gain_shows_no_currency():
    table = "Type,Underlying,Quantity,Price,Market Value|stock,ACME,10,200,2000|future,BOLT,30,50,10"  # 1,500 / USDJPY.
    assert var(table, "base=USD; fill=multiplier:1")[0] == brute_force("USD", ACME=(10, "USD"), BOLT=(30, "USD"))


@pytest.mark.parametrize("options", ["base=EUR", "base=EUR; holdings=shares"])
def test_values_in_a_currency_that_is_not_the_base(options):
    table = "Ticker,Shares,Price,Market Value|ACME,10,200,2000|BOLT,28,50,1000"
    assert var(table, options) == (brute_force("EUR", ACME=(10, "USD"), BOLT=(28, "CAD")), "")


def test_shares_that_come_to_100_times_their_value():
    table = "Ticker,Shares,Price,Value (GBP)|ACME,1000,200,2000"
    assert "fill=currency:GBX" in var(table, "base=GBP; holdings=shares", STOCKS)[1]
    assert var(table, "base=GBP; holdings=shares; fill=currency:GBX", STOCKS)[0] == brute_force("USD", ACME=(10, "USD"))


def test_values_that_are_all_converted_at_one_rate():
    table = "Ticker,Shares,Price,Market Value|ACME,10,200,1724.1379|BOLT,28,50,1206.8966"
    assert "add base=EUR" in var(table)[1]
    assert var(table, "base=EUR") == (brute_force("EUR", ACME=(10, "USD"), BOLT=(28, "USD")), "")
