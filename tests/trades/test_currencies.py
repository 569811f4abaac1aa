"""Currencies, minor units and pairs, and the advice for a market that lacks one."""

import numpy as np
import pytest

from tests.support import call
from tests.trades.amount_cases import (
    LAST,
    doubts_of_value,
    first_remedy,
    levels,
    market,
    refused,
    var,
    var_of,
    warned,
    worth,
)
from xlrisk.inputs.base.currencies import currency_in_header, pair_of, stated_currency
from xlrisk.inputs.lexicon.currency_words import CURRENCY_NAMES
from xlrisk.inputs.lexicon.words import words_of

YEN = "Type,Quantity,Currency|cash,50000000,JPY"
BOND = "Type,Quantity,Currency,Maturity,Coupon|bond,1000000,USD,2030-02-15,0.04"


@pytest.mark.parametrize(
    ("code", "in_one_dollar"),
    [
        *((code, 1780) for code in ("ZAr", "ZAc", "ZAC")),
        *((code, 360) for code in ("ILA", "ILs", "ILa")),
        *((code, 100) for code in ("USd", "USX")),
        *((code, 310) for code in ("KWf", "KWd")),
        ("EUr", 100 / 1.1),
        *((code, 17.8) for code in ("ZAR", "zar", "Zar", "Rand")),
        *((code, 1 / 1.1) for code in ("€", "Euro")),
        *((code, 146) for code in ("JPy", "Japanese Yen", "円")),
        *((code, 131) for code in ("DZD", "dzd")),
    ],
)
def test_a_price_is_converted_from_its_unit(code, in_one_dollar):
    value = 5000 * LAST["ZEBU"] / in_one_dollar
    assert worth(f"Symbol,Quantity,Currency|ZEBU,5000,{code}", "base=USD") == pytest.approx(value)


def test_a_value_in_the_major_unit_is_told_by_the_price():
    book = "Symbol,Quantity,Price,Market Value,Currency|ZEBU,5000,8420,421000,ZAc"
    assert worth(book, "base=USD") == pytest.approx(421000 / 17.8)
    assert not doubts_of_value(book)
    assert worth("Symbol,Value (ZAR),Currency|ZEBU,421000,ZAc", "base=USD") == pytest.approx(421000 / 17.8)


def test_money_in_a_minor_unit_is_warned_of():
    assert "100 make one ZAR" in doubts_of_value("Symbol,Value,Currency|ZEBU,421000,ZAc")
    assert "100 make one USD" in doubts_of_value(BOND.replace("USD", "USd"))


@pytest.mark.parametrize("text", ["$", "¥", "kr", "Dollar", "Peso", "Franc", "XYZ"])
def test_a_sign_or_a_name_that_currencies_share_is_none(text):
    assert stated_currency(text) is None


def test_every_name_of_a_currency_can_match():
    assert [name for names in CURRENCY_NAMES.values() for name in names if words_of(name) != name] == []


@pytest.mark.parametrize("name", ["AMD-USD", "MNTUSD", "BND USD", "ALLTOP", "SOSCUP", "NIO.USD", "PENBAM"])
def test_a_ticker_is_no_pair(name):
    assert pair_of(name) is None


@pytest.mark.parametrize("name", ["USDDZD", "EUR/ALL", "USDAMD", "DZDUSD", "AMDUSD=X", "EURHRK Curncy"])
def test_a_rare_currency_makes_a_pair_with_a_major_one(name):
    assert "".join(pair_of(name)) == name.replace("/", "")[:6]


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("Value (DZD)", "DZD"), ("MV TRY", "TRY"), ("Value (ZAr)", "ZAr"), ("Price (GBp)", "GBX"), ("Wert in €", "EUR"),
        ("Value (HK$)", "HKD"), ("value_usd", "USD"), ("Value ($)", None), ("TOP HOLDINGS VALUE", None),
        ("Value ALL", None), ("Pen Value", None), ("AMD", None),
    ],
)  # fmt: skip
def test_a_header_names_its_currency(header, code):
    assert currency_in_header(header) == code


@pytest.mark.parametrize(("header", "rate"), [("Value (JPY)", 146), ("Value (DZD)", 131), ("Value €", 1 / 1.1)])
def test_a_value_headed_in_another_currency_is_converted(header, rate):
    book = f"Asset,{header}|ACME,1460000|BOLT,-730000"
    assert var(book, "base=USD", market()) == var_of(ACME=1460000 / rate, BOLT=-730000 / rate)
    remedy = first_remedy(warned(book, "base=USD", market()))
    stated = f"Asset,Value,Currency|ACME,1460000,{remedy[-3:]}|BOLT,-730000,{remedy[-3:]}"
    assert var(book, f"base=USD; {remedy}", market()) == pytest.approx(var(stated, "base=USD", market()))


def test_shares_beside_a_foreign_value_are_not_converted():
    book = "Asset,Shares,Price,Market Value (EUR)|ACME,400,84,28000"
    assert var(book, "base=USD; holdings=shares") == var(book, "base=USD; amount=Shares") == var_of(ACME=33600)


@pytest.mark.parametrize(("header", "currency", "pair"), [("JPYUSD", "JPY", "USDJPY"), ("ZAR/USD", "ZAR", "USDZAR")])
def test_a_pair_the_wrong_way_round_is_warned_of(header, currency, pair):
    book = YEN.replace("JPY", currency)
    wrong = market(**{header: levels(pair)})
    remedy = first_remedy(warned(book, "base=USD", wrong))
    assert var(book, f"base=USD; {remedy}", wrong) == var(book, "base=USD", market(pair))
    assert not warned(book, "base=USD", market(**{header: 1 / levels(pair)}))


@pytest.mark.parametrize("level", [0.84, 1.0, 1.59])
def test_a_pair_near_parity_is_not_doubted(level):
    assert not warned(YEN.replace("JPY", "EUR"), "base=USD", market(EURUSD=levels("EURUSD") / 1.1 * level))


@pytest.mark.parametrize(
    "columns",
    [
        *({header: levels("USDJPY")} for header in ("JPY", "DEXJPUS", "JPY=X", "Yen", "JPY per USD")),
        {"JPY": 1 / levels("USDJPY")},
        {"USD": levels("EURUSD"), "JPY": levels("EURUSD") * levels("USDJPY")},
        {"DEXUSEU": levels("EURUSD"), "DEXJPUS": levels("USDJPY")},
    ],
    ids="+".join,
)
def test_a_missing_pair_is_offered_the_alias_that_is_right(columns):
    data = market("ACME", **columns)
    remedy = first_remedy(refused(YEN, "base=USD", data))
    assert var(YEN, f"base=USD; {remedy}", data) == pytest.approx(var(YEN, "base=USD", market("USDJPY")))


def test_a_rate_whose_way_round_nothing_shows_is_not_guessed():
    assert "alias=CHF:PAIR" in refused(YEN.replace("JPY", "CHF"), "base=USD", market(CHF=levels("EURUSD") * 0.85))


@pytest.mark.parametrize("form", ["CMT_{}", "BC_{}EAR", "tsy{}"])
def test_an_unread_curve_is_offered_an_alias(form):
    rates = {"1Y": levels("USD zero 1Y %"), "10Y": levels("USD zero 10Y %")}
    data = market(**{form.format(tenor): rate for tenor, rate in rates.items()})
    headed = market(**{f"USD par {tenor} %": rate for tenor, rate in rates.items()})
    assert var(BOND, first_remedy(refused(BOND, "", data)), data) == var(BOND, "", headed)


def test_a_back_adjusted_future_is_offered_differences_and_returns_are_not():
    book = "Type,Underlying,Quantity,Multiplier|future,CL,7,1000|future,NG,-2,10000"
    crude = levels("ACME") - levels("ACME").max() + 1
    gas = levels("CORE") - np.median(levels("CORE"))
    data = market(CL=crude, NG=gas)
    pnl = 7000 * np.diff(crude) - 20000 * np.diff(gas)
    right = call("VAR_HIST", pnl, 0.95, None, None, None, "kind=pnl")
    assert var(book, first_remedy(refused(book, "", data)), data) == pytest.approx(right)
    returns = market(CL=np.diff(np.log(levels("ACME"))), NG=np.diff(np.log(levels("CORE"))))
    assert "not of returns" in refused(book, "", returns)
