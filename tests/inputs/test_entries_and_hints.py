"""Options that must take effect or say that they do not, and the roles that are offered for unread columns."""

import datetime

import numpy as np
import pytest

import xlrisk
from tests.trades.reading import cells, doubts, read
from xlrisk.inputs.base.decisions import ToComplete, Unclear

OPTION = "Type,Underlying,Quantity,Strike,Maturity,Multiplier"
FUTURES = (("type", "future"), ("multiplier", "1000"))


def remedies(table, **options):
    with pytest.raises(Unclear) as refused:
        read(table, **options)
    return refused.value.remedies


def test_a_filled_multiplier_makes_the_chosen_amounts_contracts():
    held = read("Kod,Wolumen,Oplata|OILF,3,4.5|IDX,-2,2.5", amount="Wolumen", fill=FUTURES)
    assert [(trade.kind, trade.quantity * trade.multiplier) for trade in held.trades] == [
        ("future", 3000),
        ("future", -2000),
    ]


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ("Ticker,Exposure|OILF,3000", {"fill": FUTURES}, "multiplier that fill= gives has no effect"),
        ("Ticker,Value,X|ACME,3000,0.2", {"headers": (("X", "vol"),)}, "X, as the vol, has no effect"),
        (f"{OPTION}|call,ACME,1,100,2030-01-18,10", {"fill": (("strike", "5"),)}, "has a blank that takes"),
    ],
)
def test_an_entry_with_no_effect_is_warned_of(table, options, words):
    assert words in doubts(read(table, **options))


@pytest.mark.parametrize(
    ("role", "size", "price"), [("per contract", 50, 8), ("per 100", 100, 4), ("per 1000", 1000, 0.4)]
)
def test_an_options_price_may_be_for_a_contract(role, size, price):
    held = read(f"{OPTION},Price|put,ACME,-3,100,2030-01-18,{size},400", headers=(("Price", f"price {role}"),))
    assert held.trades[0].price == pytest.approx(price)
    assert not doubts(held)


def test_a_price_per_contract_is_offered_where_it_gives_the_value():
    lines = "call,ACME,3,100,2030-01-18,100,400,1200|call,ACME,3,110,2030-01-18,100,4,1200"
    by_contract, by_unit = read(f"{OPTION},Price,Market Value|{lines}").trades
    assert by_contract.price_remedies(spot=100) == ["headers=Price:price per contract"]
    assert isinstance(by_contract.price_remedies(spot=5000)[0], ToComplete)
    assert by_unit.price_remedies(spot=100) == []


@pytest.mark.parametrize(("status", "is_warned"), [("Matured", True), ("TERMINATED", True), ("Settled", False)])
def test_a_held_line_that_is_over_is_warned_of(status, is_warned):
    held = read(f"Ticker,Value,Deal Status|ACME,100,Live|BOLT,200,{status}")
    assert list(held.amounts) == [100, 200]
    assert ("held as a live position; add skip=row 3" in doubts(held)) == is_warned


def test_the_implied_volatility_is_offered_and_the_historical_is_not():
    held = read(f"{OPTION},Closing Impl. Vol. %,Hist. Vol. %|call,ACME,1,100,2030-01-18,100,31%,27%")
    assert "add headers=Closing Impl. Vol. %:vol, Hist. Vol. %:label, or" in doubts(held)


def test_ratings_that_name_the_markets_spreads_are_offered():
    levels = np.random.default_rng(1).normal(0, 0.01, (300, 3)).cumsum(axis=0) + np.array([4, 4.2, 1.5])
    first = datetime.date(2024, 1, 1)
    market = [["Date", "USD zero 1Y %", "USD zero 10Y %", "BBB spread %"]]
    market += [[first + datetime.timedelta(day), *row] for day, row in enumerate(levels.tolist())]
    book = cells("Type,Name,Face,Coupon,Maturity,Price,Rating|bond,Zork,1000000,5%,2030-01-18,98,BBB-")
    remedy = "headers=Rating:credit; alias=BBB-:BBB"
    assert remedy in " ".join(xlrisk.evaluate("VAR_HIST", market, 0.99, book).warnings)
    assert "Rating" not in " ".join(xlrisk.evaluate("VAR_HIST", market, 0.99, book, 1, None, remedy).warnings)


def test_a_close_is_read_without_its_mark():
    assert read(f"{OPTION},Last|call,ACME,1,100,2030-01-18,100,C2.21").trades[0].price == 2.21


def test_a_week_is_not_offered_as_a_multiplier():
    assert "Week" not in " ".join(remedies("Type,Underlying,Quantity,Expiry Week|future,OILF,3,2"))


@pytest.mark.parametrize(("names", "is_warned"), [((" of OILF", " of IDX"), False), (("",), True)])
def test_multipliers_that_are_given_by_name_are_not_called_one(names, is_warned):
    fill = tuple((f"multiplier{name}", "50") for name in names)
    held = read("Type,Underlying,Quantity|future,OILF,3|future,IDX,1", fill=fill)
    assert ("one multiplier" in doubts(held)) == is_warned


def test_a_bare_coupon_among_bonds_is_a_bonds():
    held = read("Name,Quantity,Price|ZORK 7 1/4 01/15/56,1000000,101|QUUX 6.4 02/14/35,2000000,104")
    assert [(trade.kind, trade.coupon) for trade in held.trades] == [("bond", 0.0725), ("bond", 0.064)]


def test_a_dated_line_in_two_currencies_is_tried_as_a_forward():
    offered = remedies("Name,Leg,Other Leg,Quantity,Maturity|Hedge,GBP,EUR,1000000,2030-01-18")
    assert [remedy.example for remedy in offered] == ["fill=type:forward"]
