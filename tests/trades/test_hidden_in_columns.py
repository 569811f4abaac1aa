"""A column's words refuse a line only where they are sure, warn where they may matter, and are otherwise quiet."""

# ruff: noqa: E501
import pytest

from tests.trades.reading import read
from tests.trades.test_unread_columns import PUT, SWAP, bond, said
from xlrisk.api.check_rows import shortened
from xlrisk.engine.core.errors import BadInput
from xlrisk.inputs.holdings.unknown_names import UnknownNames

FUTURE = "Type,Underlying,Quantity,Multiplier,{}|future,OILF,4,1000,{}"


def stocks(header, *cells):
    lines = (
        f"{name},{cell},{10 + line}"
        for line, (name, cell) in enumerate(zip(["ACME", "BOLT", "OILF", "IDX"], cells, strict=False))
    )
    return "|".join([f"Ticker,{header},Quantity", *lines])


@pytest.mark.parametrize(
    "table",
    [
        PUT.format("Region", "Asian"), PUT.format("Industry", "Digital"), bond("Strategy", "Inflation hedge"),
        PUT.format("Notes", "roll next week"), PUT.format("Active", "Y"), FUTURE.format("Index", "S&P 500"),
        PUT.format("Zork", "ACME251219P95"),
        "Type,Underlying,Quantity,Multiplier,Zork|future,OILF,4,1000,Y|stock,ACME,5,,Y|stock,BOLT,5,,N",
        "Symbol,Qty,Zork,Price,P&L|ACME  251219P00095000,-780,10.15,1.1,7059",
        stocks("Zork", "Y", "N"), stocks("Zork", "Ventas Inc", "Alimentation Couche", "Foo"), bond("Source Date", "2025-01-01"), stocks("PM", "smith", "jones"),
        stocks("Sektor", "Perakende Satış", "Enerji", "Banka"), stocks("Recommendation", "Kupuj", "Sprzedaj"),
        "Ticker,Account Type,Quantity|ACME,Cash,10|BOLT,Short,-5",
        "Ticker,Tipo,CNPJ,Quantity,Zork,Value|ACME,ON,60872504000123,4,39.78,159.12|BOLT,PN,97521225000125,2,8.98,17.96",
    ],
)  # fmt: skip
def test_labels_are_quiet(table):
    assert not said(table)


@pytest.mark.parametrize(
    ("table", "named"),
    [
        (PUT.format("Zork", "Asian"), "may be an exotic"),
        (PUT.format("Notes", "knock out at eighty"), "Notes"),
        (bond("Sector", "Inflation-Linked"), "may be an inflation"),
        (bond("Risk Bucket", "Inflation"), "may be an inflation"),
        (bond("Tag", "Floating"), "may be a floater"),
        (bond("Factor", 0.62), "0.62 under Factor"),
        (bond("Pool Factor,Market Value", "0.62,1005000"), "0.62 under Pool Factor"),
        (bond("Index,Spread", "SOFR,120"), "may be a floater"),
        (SWAP.format("Comment", "CPI hedge"), "may be an inflation"),
        (SWAP.format("Benchmark", "US CPI Urban NSA"), "may be an inflation"),
        (SWAP.format("Id", "US CPI Urban NSA"), "may be an inflation"),
        (SWAP.format("Endeks", "TÜFE"), "Endeks"),
        (bond("Faiz Türü", "Değişken"), "Faiz"),
        (bond("Indexkvot", 1.31), "Indexkvot"),
        (bond("Data wcześniejszego wykupu", "2026-08-01"), "wykupu"),
        (bond("繰上償還日", "2026年8月1日"), "繰上償還日"),
        (bond("Rescate", "01-ago-2026|bond,5e5,2036-08-01,5,101,02-ene-2027|bond,7e5,2037-08-01,5,102,03-dic-2028"), "Rescate"),
        (bond("Emittent Kündigung", "2027-08-01"), "may be a call"),
        (bond("Tag", "EURIBOR 3M"), "may be a floater"),
        (stocks("Mercado", "Opção de venda", "Vista"), "no known type"),
        (stocks("Instrument Group", "Myyntioptio", "Osake"), "no known type"),
        (stocks("Toteutushinta", 95), "Toteutushinta"),
        (stocks("履約價", 95), "履約價"),
        ("Ticker,Quantity,Zork|ACME,100,|ACME,5,95|BOLT,7,", "Zork"),
    ],
)  # fmt: skip
def test_what_may_be_a_term_warns(table, named):
    [warning] = said(table)
    assert named in warning


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Zork", "K S"), ("Zork", "A V"), ("Zork", "C V"), ("Zork", "+ -"), ("Dir", "1 -1"), ("Dir", "1 -1 1"),
        ("Zork", "买入开仓 卖出开仓 卖出平仓"), ("Zork", "Osto Myynti Lyhytmyynti Osinko"), ("Zork", "Eladás Eladás"),
        ("Zork", "信用新規買 信用新規売 現物買"), ("Zork", "Αγορά Πώληση Μέρισμα"), ("Order Status", "Alış Satış"),
        ("Account Type", "Cash Short"), ("Leerverkauf", "nein ja"), ("Zork", "Nunua Uza"), ("Zork", "BUY SEL"), ("Zork", "Kauf Verk."), ("Zork", "매수체결 매도체결 배당"),
    ],
)  # fmt: skip
def test_sides_in_any_language_are_warned_of(header, cells):
    [warning] = said(stocks(header, *cells.split()))
    assert f"headers={header}:side" in warning


def test_the_advice_on_an_account_of_shorts_signs_them():
    options = {"headers": (("Account Type", "side"),), "alias": (("Cash", "buy"),)}
    assert read(stocks("Account Type", "Cash", "Short"), **options).amounts.tolist() == [10, -11]


def test_a_bare_factor_is_refused_where_the_value_confirms_it():
    with pytest.raises(BadInput, match="paid down"):
        said(bond("Factor,Market Value", "0.62,623100"))


def test_a_label_is_offered_only_where_the_column_may_be_one():
    with pytest.raises(BadInput, match="headers=Zork:label if"):
        said(SWAP.format("Zork", "USCPI"))
    assert not said(SWAP.format("Zork", "USCPI"), headers=(("Zork", "label"),))
    with pytest.raises(BadInput, match=r"does not price$"):
        said(SWAP.format("Inflation Index", "USCPI"))


def test_skipping_a_lot_is_said_to_change_nothing():
    table = "Symbol,Date Acquired,Shares|ACME,,1000|ACME,2020-01-05,600|ACME,2021-01-05,400|BOLT,,500"
    assert "changes nothing" in said(table, skip=("row 3",))[0]
    assert "(3, 4)" in said(table, skip=("row 2",))[0]


def test_a_closed_position_needs_no_prices():
    assert read("Ticker,Value|ACME,40|GONE,0|BOLT,0").names == ["ACME", "BOLT"]


def test_words_under_holding_are_names():
    columns = read("Symbol,Holding,Shares|ACME,Acme Widgets,4|BOLT,Bolt Motors,5").columns
    assert [column.use for column in columns] == ["a name", "a name", "the amount"]


def test_only_a_near_spelling_is_suggested():
    names = UnknownNames(["600028", "AUDUSD", "USD zero 10Y %", "BWA", "AAPL"], [])
    assert [names.hint(name) for name in ("601318", "AUDNZD", "UST 10Y", "APPL")] == [
        "",
        "",
        "",
        "; did you mean AAPL?",
    ]
    assert (names.same_thing("BWA US"), names.same_thing("BWA WS")) == ("BWA", None)


def test_text_is_cut_between_words():
    assert shortened("the column Weightings is not read", 28) == "the column Weightings is ..."


def test_currencies_are_no_sides():
    assert not any("sides" in warning for warning in said(stocks("Zork", "円", "USD")))
