"""A currency or a side is acted on only where a line proves it. Anything less is a warning."""

import pytest

from .test_reconciled_values import CURVE, LEVELS, STOCKS, brute_force, var

IN_DOLLARS = {"ACME": (10, "USD"), "BOLT": (28, "USD")}
WITH_RIVALS = LEVELS | {"USDSGD": LEVELS["USDCAD"][::-1] * 1.38 / LEVELS["USDCAD"][0]}


def test_a_price_of_another_day_is_no_currency():
    table = "Ticker,Shares,Price,Market Value|ACME,10,200,2000|BOLT,28,58,1624"  # 58 is 50 times EURUSD.
    value, warning = var(table, "base=USD; holdings=shares")
    assert value == brute_force("USD", **IN_DOLLARS)
    assert "another day" in warning


@pytest.mark.parametrize("header", ["Lending Value", "Collateral Value", "Pledged Value"])
def test_only_a_market_value_proves_a_currency(header):
    table = f"Ticker,Shares,Price,{header}|ACME,10,200,1428.57|BOLT,28,50,1000"
    value, warning = var(table, "base=USD")
    assert value == var(table, "base=USD", STOCKS)[0]
    assert f"headers={header}:label" in warning
    assert var(table, f"headers={header}:label") == (brute_force("USD", **IN_DOLLARS), "")


@pytest.mark.parametrize("header", ["Price", "Beta"])
def test_currencies_that_are_as_near_are_listed(header):
    table = f"Ticker,Shares,{header},Market Value|ACME,10,200,2000|BOLT,28,50,1014.5"
    value, warning = var(table, "base=USD; holdings=shares", WITH_RIVALS)
    assert value == brute_force("USD", **IN_DOLLARS)
    assert "BOLT (SGD or CAD)" in warning


@pytest.mark.parametrize("value", [14, 140_000, 900])
def test_shares_that_contradict_their_value_are_neither_offered_nor_quiet(value):
    table = f"Ticker,Shares,Market Value|ACME,10,1800|BOLT,28,{value}"
    assert "holdings=shares" not in var(table, "", STOCKS)[1]
    assert "BOLT" in var(table, "holdings=shares", STOCKS)[1]


@pytest.mark.parametrize("cells", [("USD 2000.00", "EUR 1400.00"), ("2000.00 US$", "1400.00 €"), ("$2000", "€1400")])
@pytest.mark.parametrize("header", ["Market Value", "Zzz"])
def test_a_cell_gives_its_line_a_currency(header, cells):
    table = f"Ticker,Shares,{header}|ACME,10,{cells[0]}|BOLT,28,{cells[1]}"
    assert var(table, "base=USD")[0] == brute_force("USD", ACME=(10, "USD"), BOLT=(28, "EUR"))
    assert "nothing is converted" in var(table)[1]


def test_shares_with_no_currency_are_warned_of_only_on_a_hint():
    assert "no Currency" in var("Ticker,수량|ACME,10|BOLT,28", "holdings=shares")[1]
    assert "no Currency" in var("Ticker,Shares|ACME,10|BOLT,28", "", LEVELS | {"BOLT": 1000 * LEVELS["BOLT"]})[1]
    assert var("Ticker,수량|ACME,10|BOLT,28", "holdings=shares", STOCKS)[1] == ""
    assert var("Ticker,Shares|ACME,10|BOLT,28")[1] == ""


@pytest.mark.parametrize("header", ["Market Value", "Exposure", "Net Exposure", "Notional"])
def test_each_line_shows_its_own_side(header):
    lines = "|future,ACME,2,5,200,-2000|stock,BOLT,28,,50,1400|stock,CORK,-1,,80,-80"
    result = var(f"Type,Underlying,Quantity,Multiplier,Price,{header}{lines}", "", STOCKS)
    assert result == (brute_force("USD", ACME=(-10, "USD"), BOLT=(28, "USD"), CORK=(-1, "USD")), "")


@pytest.mark.parametrize("header", ["Exposure", "Market Exposure", "Notional"])
def test_a_negative_exposure_in_a_plain_table(header):
    table = f"Ticker,Quantity,Price,{header}|ACME,10,200,2000|BOLT,28,50,"
    assert var(f"{table}-1400", "", STOCKS) == (brute_force("USD", ACME=(10, "USD"), BOLT=(-28, "USD")), "")
    assert "is held long" in var(f"{table}-300", "", STOCKS)[1]


@pytest.mark.parametrize("table", ["Ticker,Value (cents)|ACME,200000", "Type,Underlying,Value (cents)|stock,ACME,2e5"])
def test_cents_are_warned_of(table):
    assert "not divided by 100" in var(table, "", STOCKS)[1]


def test_the_cash_of_a_trade_is_not_held():
    table = "Ticker,Side,Quantity,Price,Zzz|ACME,buy,10,198,1980|BOLT,sell,28,50.5,1414"
    assert var(table, "", STOCKS) == (brute_force("USD", ACME=(10, "USD"), BOLT=(-28, "USD")), "")


@pytest.mark.parametrize(("face", "price"), [(1000, 985), (25, 24.625)])
def test_bonds_that_are_counted(face, price):
    table = "Type,{},Maturity,Coupon,Price|bond,{},2030-05-15,4%,{}"
    options = f"headers=Price:price per {face}"
    by_face = var(table.format("Face", 130 * face, 98.5), "", CURVE)
    assert var(table.format("Units", 130, price), options, CURVE) == by_face
    assert "if it counts bonds" in var(table.format("Quantity", 130, price), options, CURVE)[1]


def test_a_face_with_no_value_is_warned_of():
    assert "risk is left out" in var("Ticker,Market Value,Nominal|ACME,2000,10|BOLT,0,28", "amount=Market Value")[1]
