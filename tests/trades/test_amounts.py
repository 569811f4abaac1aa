"""How much each line holds: by its header, by quantity × price = value, or as the user says."""

import numpy as np
import pytest

from tests.support import warnings_of
from tests.trades.amount_cases import LAST, STOCKS, first_remedy, market, refused, var, var_of, warned
from tests.trades.reading import cells, read
from xlrisk.udfs import FUNCTIONS

HELD = {"ACME": 400 * 84.0, "BOLT": 90 * 212.5, "CORE": 1500 * 31.7}
CALLS = "call,ACME,100,2025-12-19,85"
OPTION = "Type,Underlying,Multiplier,Maturity,Strike"


def quantities(table, **options):
    return read(table, **options).amounts.tolist()


@pytest.mark.parametrize("header", ["Ilość", "Darabszám", "Adet", "Количество", "Kpl", "x1"])
def test_a_count_under_an_unknown_header_is_warned_of_and_its_remedy_is_right(header):
    book = f"Ticker,{header}|ACME,400|BOLT,90|CORE,1500"
    said = warned(book)
    assert header in said
    assert var(book, first_remedy(said)) == var_of(**HELD)
    assert not warned(book, first_remedy(said))
    assert not warned(book, "holdings=value")
    assert header in warned(book, f"amount={header}")


@pytest.mark.parametrize(
    "book",
    ["ACME,400|BOLT,90", "Ticker,Wartość PLN|ACME,400|BOLT,90", "Ticker,Udział|ACME,0.35|BOLT,0.65"],
)
def test_bare_amounts_money_and_weights_are_quiet(book):
    assert not warned(book)


def test_a_dict_is_money_and_quiet():
    assert not warnings_of("VAR_HIST", market(*STOCKS), 0.95, {"ACME": 400, "BOLT": 90})


TOLD_BY_ARITHMETIC = {
    "count, price and value": "Ticker,Ilość,Cena,Wartość|ACME,400,84,33600|BOLT,90,212.5,19125|CORE,1500,31.7,47550",
    "value first": "Érték,Árfolyam,Papír,Darab|33600,84,ACME,400|19125,212.5,BOLT,90|47550,31.7,CORE,1500",
    "no price": "Ticker,Adet,Tutar|ACME,400,33600|BOLT,90,19125|CORE,1500,47550",
    "a Position that counts": "Ticker,Position,Tutar|ACME,400,33600|BOLT,90,19125|CORE,1500,47550",
    "no headers": "ACME,400,84,33600|BOLT,90,212.5,19125|CORE,1500,31.7,47550",
    "beside the cost": "Ticker,Kpl,Osto,Hankinta,Kurssi,Arvo|ACME,400,80,32000,84,33600|BOLT,90,201,18090,212.5,19125"
    "|CORE,1500,30.1,45150,31.7,47550",
    "only a near cost": "Ticker,Kpl,Osto,Hankinta|ACME,400,80,32000|BOLT,90,201,18090|CORE,1500,30.1,45150",
    "only a far cost": "Ticker,Kpl,Osto,Hankinta|ACME,400,20.5,8200|BOLT,90,61.1,5499|CORE,1500,70.3,105450",
    "in thousands": "Ticker,Ilość,Cena,Tys|ACME,400,84,33.6|BOLT,90,212.5,19.125|CORE,1500,31.7,47.55",
    "a headed price": "Ticker,Ilość,Price,Wartość|ACME,400,84,33600|BOLT,90,212.5,19125|CORE,1500,31.7,47550",
}


@pytest.mark.parametrize("name", TOLD_BY_ARITHMETIC)
def test_the_numbers_say_which_column_is_held(name):
    assert var(TOLD_BY_ARITHMETIC[name]) == var_of(**HELD)
    assert not warned(TOLD_BY_ARITHMETIC[name])


@pytest.mark.parametrize(
    ("book", "scales"),
    [
        ("T,Ilość,Cena,Wartość|ACME,400,84,134400|BOLT,90,212.5,76500|CORE,1500,31.7,190200", (4, 4, 4)),
        (
            "T,Ilość,Cena,Przelicznik,Wartość|ACME,400,84,4,134400|BOLT,90,212.5,5,95625|CORE,1500,31.7,4,190200",
            (4, 5, 4),
        ),
        ("T,Névérték,Ár,Érték|ACME,400,84,336|BOLT,90,212.5,191.25|CORE,1500,31.7,475.5", (0.01, 0.01, 0.01)),
    ],
)
def test_a_value_that_is_converted_or_per_100_is_used_as_it_stands(book, scales):
    assert var(book) == var_of(
        **{name: money * scale for (name, money), scale in zip(HELD.items(), scales, strict=True)}
    )


def test_a_product_far_from_the_market_may_be_the_cost():
    book = "Ticker,Shares,Osto,Hankinta|ACME,400,20.5,8200|BOLT,90,61.1,5499|CORE,1500,70.3,105450"
    assert var(book, first_remedy(warned(book))) == var_of(**HELD)


def test_a_count_beside_a_price_that_the_market_shows_is_asked_about():
    book = "Ticker,Cena,Ilość|ACME,84.2,400|BOLT,212.5,90|CORE,31.7,1500"
    assert var(book, first_remedy(refused(book))) == var_of(**HELD)


@pytest.mark.parametrize("seed", range(40))
def test_columns_of_nonsense_give_the_clean_figure_or_say_so(seed):
    rng = np.random.default_rng(seed)
    names = STOCKS[: rng.integers(1, 5)]
    counts = rng.integers(5, 3000, len(names)) * rng.choice([1, 1, -1], len(names))
    prices = np.array([LAST[name] for name in names])
    costs = np.round(prices * rng.uniform(0.5, 1.5, len(names)), 2)
    extras = [prices, counts * prices, costs, counts * costs, counts * (prices - costs)]
    columns = [counts, *(column for column in extras if rng.random() < 0.6)]
    columns = [columns[j] for j in rng.permutation(len(columns))]
    rows = [["Ticker", *(f"Zq{'abcdef'[j]}" for j in range(len(columns)))]]
    rows += [[name, *(float(column[line]) for column in columns)] for line, name in enumerate(names)]

    outcome = FUNCTIONS["VAR_HIST"].evaluate(market(*STOCKS), 0.95, rows)
    assert (
        outcome.error or outcome.warnings or outcome.value == var_of(**dict(zip(names, counts * prices, strict=True)))
    )


@pytest.mark.parametrize("header", ["PVBP", "BPV", "PV01 (USD)", "CS01", "Delta", "Vega Notional", "Sensibilité"])
def test_a_sensitivity_is_never_money_in_silence(header):
    book = f"Contract,{header}|ACME,41000|BOLT,-29000"
    outcome = FUNCTIONS["VAR_HIST"].evaluate(market(*STOCKS), 0.95, cells(book))
    assert outcome.error or "sensitivity" in " ".join(outcome.warnings)
    assert "sensitivity" in warned(book, f"amount={header}; holdings=value")


def test_a_sensitivity_gives_way_to_any_other_column_and_a_delta_in_money_is_an_exposure():
    assert var("Contract,BPV,Kwota|ACME,4,41000|BOLT,-3,-29000") == var_of(ACME=41000, BOLT=-29000)
    assert not warned("Contract,Delta Exposure|ACME,41000|BOLT,-29000")


FUND = (
    "Ticker,Asset Class,Market Value,{},Quantity,Price|ACME,Equity,840000,840000,10000,84"
    "|IDXU5,Futures,0,2710000,{},5420"
)


@pytest.mark.parametrize("header", ["Notional Value", "Exposure"])
@pytest.mark.parametrize("contracts", [10, -10])
def test_a_future_with_no_market_value_is_held_at_its_notional(header, contracts):
    book = FUND.format(header, contracts)
    right = var_of(ACME=840000, IDXU5=271000 * contracts)
    assert var(book, "amount=Market Value") == right
    assert var(book) == right


def test_a_line_of_no_value_is_not_lost_in_silence():
    assert var("Ticker,Market Value,Notional|ACME,840,840|IDXU5,0,2710") == var_of(ACME=840, IDXU5=2710)
    geared = "Ticker,Market Value,Notional|ACME,840,840|IDXU5,12,2710"
    assert var(geared, first_remedy(refused(geared))) == var_of(ACME=840, IDXU5=2710)
    assert "left out" in warned("Ticker,Market Value,Quantity|ACME,840,10|IDXU5,0,3", "amount=Market Value")
    assert not warned("Ticker,Market Value,Quantity,Price|ACME,840,10,84|CORE,0,3,0", "amount=Market Value")


def test_amount_in_a_trade_table_gives_way_only_where_it_cannot_hold_a_line():
    book = f"{OPTION},Quantity,Market Value|stock,ACME,,,,10,850|{CALLS},2,1500|future,OILF,1000,,,-3,0"
    assert quantities(book, amount="Market Value") == [850, 2, -3]
    swaps = "Type,Quantity,Notional,Maturity,Coupon,Pay/Rec|swap,0,5000000,5,0.04,receive"
    assert quantities(swaps, amount="Quantity") == [5e6]
    assert quantities(f"{OPTION},Filled,Order Qty|{CALLS},0,7|{CALLS},2,7", amount="Filled") == [2]


@pytest.mark.parametrize(
    "header", ["PositionNotional", "ParValue_Multiplier", "Face Value USD eq", "Névérték", "Amount"]
)
def test_amount_names_a_face_which_is_then_no_market_value(header):
    position = read(f"Id,Coupon,Maturity,Price,{header}|A,4,2033-08-15,71.5,650000", amount=header)
    assert [(trade.quantity, trade.market_value) for trade in position.trades] == [(650000, None)]


def test_a_value_is_a_count_only_if_the_user_says_so():
    book = f"{OPTION},Value|{CALLS},12"
    assert "does not say how much" in refused(book, "amount=Value", market())
    (trade,) = read(book, amount="Value", holdings="shares").trades
    assert (trade.quantity, trade.market_value) == (12, None)


@pytest.mark.parametrize(
    ("book", "right"),
    [
        (f"{OPTION},Quantity,Basket Units|{CALLS},2,61|{CALLS},-5,61", [2, -5]),
        (f"{OPTION},Contracts,Shares,Price,Market Value|{CALLS},2,200,7.5,1500", [2]),
        (f"{OPTION},Quantity,Notional|{CALLS},2,17000", [2]),
        (f"{OPTION},Quantity,Notional Value,Market Value|stock,ACME,,,,11,925,924.55|{CALLS},2,1501,1500.6", [11, 2]),
        ("Type,Quantity,Face,Price,Market Value,Maturity,Coupon|bond,50,50000,98,49000,2030-01-15,4", [50000]),
        ("Type,Quantity,Notional,Price,Market Value,Maturity,Coupon|bond,50,50000,98,49000,2030-01-15,4", [50000]),
        ("Type,Par,Notional Value,Price,Market Value,Maturity,Coupon|bond,50000,49500,98,49500,2030-01-15,4", [50000]),
        ("Type,Par,Notional Value,Price,Market Value,Maturity,Coupon|bond,7000000,49540,98,49500,2030-01-15,4", [7e6]),
        ("Type,Underlying,Quantity,Notional,Multiplier,Maturity|future,OILF,10,700000,1000,2025-09-19", [10]),
        ("Ticker,Shares,CreationUnits|ACME,9000,61|BOLT,70,61", [9000, 70]),
    ],
)
def test_a_column_that_is_no_quantity_is_no_second_one(book, right):
    assert quantities(book) == right


def test_two_quantities_that_nothing_tells_apart_are_refused_with_no_wrong_advice():
    assert "two quantities" in refused(f"{OPTION},Quantity,Contracts|{CALLS},2,9", "", market())
    denominated = refused("Type,Quantity,Face,Maturity,Coupon|bond,50,1000,2030-01-15,4", "", market())
    assert "product" in denominated and "amount=" not in denominated


def test_a_notional_is_never_offered_as_a_count_of_futures():
    book = "Type,Underlying,Quantity,Notional,Multiplier|future,IDXU5,10,2710000,50"
    assert first_remedy(refused(book, "amount=Notional")) == "amount=Quantity"


def test_a_trade_table_finds_its_quantity_by_arithmetic_or_advises_it():
    assert quantities(f"{OPTION},Ilość,Price,Wartość|{CALLS},-2,7.5,-1500|{CALLS},5,7.5,3750") == [-2, 5]
    named = "Product,Amount,Closing,Local value|ACME,10,84,840|ACME  251219C00090000,2,3.1,620"
    assert [(trade.quantity, trade.counts) for trade in read(named).trades] == [(10, "units"), (2, "units")]
    data = market("USD zero 1Y %", "USD zero 10Y %")
    right = var("Id,Maturity,Coupon,Price,Face|A,2030-01-15,4,98,50000", "", data)
    for book in (
        "Id,Maturity,Coupon,Cena,Wartość,Nominał|A,2030-01-15,4,98,49000,50000",
        "Id,Maturity,Coupon,Price,Nominał|A,2030-01-15,4,98,50000",
        "Id,Maturity,Coupon,Price,Market Value|A,2030-01-15,4,98,49000",
    ):
        assert var(book, first_remedy(refused(book, "", data)), data) == pytest.approx(right)
    assert "amount=HEADER" in refused("Id,Maturity,Coupon,Zqa,Zqb|A,2030-01-15,4,49000,50000", "", market())


def test_headers_says_which_is_the_quantity():
    plain = "Ticker,Value,Zq|ACME,1,400|BOLT,2,90|CORE,3,1500"
    assert var(plain, "headers=Zq:quantity, Value:label") == var_of(**HELD)
    assert var("Ticker,Value|ACME,400|BOLT,90|CORE,1500", "headers=Value:quantity") == var_of(**HELD)
    assert var("Ticker,Shares,Zq|ACME,1,400|BOLT,2,90|CORE,3,1500", "headers=Zq:quantity") == var_of(**HELD)
    assert quantities(f"{OPTION},Quantity,Zq|{CALLS},9,2", headers=(("Zq", "quantity"),)) == [2]
