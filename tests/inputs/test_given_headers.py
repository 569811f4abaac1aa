"""`headers=` makes a table read as it would under the plain headers."""

import random

import pytest

import xlrisk
from tests.inputs.mapped import figure, market, outcome, shortfall, table
from xlrisk.inputs.holdings.argument import read_position
from xlrisk.inputs.holdings.finding.given_headers import meaning_of
from xlrisk.inputs.holdings.kinds.registry import TERMS
from xlrisk.inputs.holdings.table.header import Evidence, Header
from xlrisk.inputs.options.entries import option_text

STOCKS = shortfall(KORV=200 * 84, MELD=-300 * 40)
BOOK = """Id,Book,Type,Underlying,Side,Quantity,Multiplier,Currency,Maturity,Strike,Style,Price,Coupon,Frequency,Credit
a,X,stock,KORV,short,200,,USD,,,,84,,,
b,X,put,SPX,long,3,100,USD,2026-09-18,5200,american,150,,,
c,Y,bond,,long,500000,,USD,2033-02-15,,,98.5,5,1,BBB
d,Y,future,ES,short,2,50,USD,2026-06-19,,,,,,"""
BOND = "Type,Quantity,{},{}\nbond,1000000,{},{}"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Walor,Ilość\nKORV,200\nMELD,-300", "Ilość:quantity"),
        ("Portfel,klienta\nLp,Walor,ILOSC,Uwagi\n1,KORV,200,a\n2,MELD,-300,", "Ilość:shares, Walor:ticker"),
        ("Walor,Ile,Strona\nKORV,200,buy\nMELD,300,sell", "Ile:qty, Strona:direction"),
        ("Symbol,Quantity,Settled\nKORV,1,200\nMELD,2,-300", "Settled:quantity"),
        ("Symbol,Amount,Lots\nKORV,1,200\nMELD,2,-300", "Lots:quantity"),
        ("Symbol,Market Value,Wert\nKORV,1,16800\nMELD,2,-12000", "Wert:value"),
        ("Symbol,Market Value,Qty\nKORV,1,200\nMELD,2,-300", "Market Value:label"),
        ("Symbol,Hedge,Qty\nSPX,KORV,200\nES,MELD,-300", "Hedge:asset"),
        ("Walor,Ilość (szt.)\nKORV,200\nMELD,-300", "Ilość (szt.):quantity"),
        ("Walor,Darab (db)\nKORV,200\nMELD,-300", "Darab (db):quantity, 2:quantity"),
        ("Symbol,Qty,Qty\nKORV,1,200\nMELD,2,-300", "3:quantity"),
        ("KORV,7,200\nMELD,9,-300", "3:quantity, 2:label"),
        ("Symbol,Beta,\nKORV,1.1,200\nMELD,0.8,-300", "3:quantity"),
        ("Papier,2025,Stk\nKORV,7,200\nMELD,9,-300", "Papier:asset, Stk:quantity, 2025:label"),
        ("Ilość\n200\n-300", "Ilość:quantity"),
        ("Walor,Ilość\nKORV,200\nMELD,-300", "Ilość:quantity, Anzahl:quantity"),
    ],
)
def test_a_named_column_wins(text, options):
    data = None if "," in text else [row[:3] for row in market()]
    result = outcome(text, f"headers={options}", data)
    assert result.value == pytest.approx(STOCKS)
    assert not result.warnings


def test_any_headers_of_a_book_can_be_named():
    rng = random.Random(3)
    header, lines = BOOK.split("\n", 1)
    plain = outcome(BOOK)
    for _ in range(12):
        roles = header.split(",")
        # The names of other roles are the worst that a header could be.
        names = rng.sample([*roles, "Żółć", "x: y", "a=b", "Note; 1", "Amount", "Date", "Status"], len(roles))
        mapped = outcome(",".join(names) + "\n" + lines, option_text("headers", *zip(names, roles, strict=True)))
        assert (mapped.value, len(mapped.warnings)) == (plain.value, len(plain.warnings)), mapped.cell


def test_every_declared_term_is_a_role():
    for field, term in TERMS.items():
        for role in (field, term.name):
            assert Header("Żółć", meaning_of(role, "headers"), Evidence.GIVEN).field == field


def test_a_rival_that_fills_other_lines_keeps_its_role():
    text = "Type,Symbol,{},Face,Maturity,Coupon\nstock,KORV,200,,,\nbond,,,100000,5,4%"
    assert figure(text.format("Stk"), "headers=Stk:quantity") == figure(text.format("Quantity"))


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        (("Lauf (months)", "Zins (bp)", 60, 450), "Lauf (months):maturity, Zins (bp):coupon"),
        (("Months left", "bp p.a.", 60, 450), "Months left:expiry, bp p.a.:coupon"),
        (("Laufzeit in Monaten", "Taux (pb)", 60, 450), "Laufzeit in Monaten:maturity, Taux (pb):coupon"),
        (("Lauf", "Zins", 60, 450), "Lauf:maturity months, Zins:coupon bp"),
    ],
)
def test_a_unit_still_holds(cells, options):
    assert figure(BOND.format(*cells), f"headers={options}") == figure(BOND.format("Maturity", "Coupon", 5, "4.5%"))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (BOND.format("Days to go", "Coupon", 30, 4.5), "Days to go:maturity", "under Days to go"),
        (BOND.format("Maturity", "Zins %", 5, 0.25), "Zins %:coupon", "0.25 under Zins %"),
        ("Type,Nom (Mio) netto,Maturity,Coupon\nbond,2,5,4.5", "Nom (Mio) netto:quantity", "thousands or millions"),
        ("Walor,Ilość\nKORV,200", "Ilośćć x:quantity", "did you mean Ilość"),
        ("Type,Nominal TEUR,Maturity,Coupon\nbond,2,5,4.5", "Nominal TEUR:quantity", "thousands or millions"),
        ("Walor,Ilość (tys.)\nKORV,200", "Ilość (tys.):quantity", "nothing is scaled"),
        ("Walor,Darab (ezer)\nKORV,200", "Darab (ezer):quantity", '"ezer" in the header'),
        ("Walor,Settled\nKORV,200", "Setled:quantity", "did you mean Settled"),
        ("Walor,Ilość\nKORV,200", "Ilość:quantiy", "did you mean quantity"),
        ("Walor,Ilość\nKORV,200", "Ilość:tenor", "unknown role"),
        ("Symbol,Qty,Qty\nKORV,1,200", "Qty:quantity", "heads columns 2, 3"),
        ("Symbol,Qty\nKORV,200", "Nominale:quantity", '"Nominale", which the position lacks'),
        ("Symbol,Qty\nKORV,200", "9:label", '"9", which the position lacks'),
    ],
)
def test_nothing_is_lost_in_silence(text, options, words):
    result = outcome(text, f"headers={options}")
    assert words in str([result.cell, *result.warnings])


def test_a_currency_in_the_header_still_holds():
    text = "Symbol,Currency,{}\nKORV,JPY,100000\nMELD,EUR,5000"
    assert figure(text.format("Wartość (EUR)"), "base=USD; headers=Wartość (EUR):value") == figure(
        text.format("Value (EUR)"), "base=USD"
    )


def test_groups_go_by_the_users_own_header():
    position = table("Walor,Ilość,Zespół\nKORV,200,A\nMELD,-300,B")
    parts = xlrisk.contributions(
        market(), position=position, headers={"Ilość": "quantity", "Zespół": "label"}, by="Zespół"
    )
    assert {"A", "B"} <= {row[0] for row in parts.table()}


def test_a_what_if_has_one_mapping_for_both_tables():
    def what_if(position, trade, **options):
        return xlrisk.what_if(market(), position=table(position), trade=table(trade), **options)

    mapped = what_if("Walor,Ilość\nKORV,200", "Papier,Stk\nMELD,-300", headers="Ilość:quantity, Stk:quantity")
    assert mapped.table() == what_if("Asset,Shares\nKORV,200", "Asset,Shares\nMELD,-300").table()
    assert not mapped.warnings


@pytest.mark.parametrize("header", ["Desk,Book", "Book,Desk", "Strategy,Book"])
def test_book_is_the_book_wherever_it_stands(header):
    position = table(f"{header},Symbol,Value\n{header.replace(',', ' A,')} A,KORV,100")
    assert read_position(position, {}, {"KORV"}.__contains__).books == ["Book A"]


def test_abbreviations_are_read_where_a_line_needs_them():
    plain = figure(BOND.format("Maturity", "Coupon", "2031-03-31", 4.5))
    for headers in (("maturityDt", "cpnRt"), ("MAT_DT", "fixedrate"), ("maturity_date", "couponRt")):
        assert figure(BOND.format(*headers, "2031-03-31", 4.5)) == plain
    assert figure("Symbol,Qty,matDt\nKORV,200,2099-12-31\nMELD,-300,2099-12-31") == pytest.approx(STOCKS)
