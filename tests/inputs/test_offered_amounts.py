"""The columns that are offered as the amounts, and the warnings where the table belies the one that is used."""

import numpy as np
import pytest

from tests.inputs.clean import DAYS, PRICES, changes, dated, hist_var
from tests.support import call, same, warnings_of

LEVELS = PRICES[-400:, :2]
DATA = dated(DAYS[-400:], ACME=LEVELS[:, 0], IDX=LEVELS[:, 1], USDCAD=np.linspace(1.3, 1.4, 400))
ACME, IDX = LEVELS[-1].tolist()


def formula(held, options="", data=DATA):
    return "VAR_HIST", data, 0.975, held, 1, None, options


def refusal_of(held, options=""):
    try:
        return str(call(*formula(held, options)))
    except Exception as refusal:
        return str(refusal)


def var_of_shares(*counts):
    return same(hist_var(changes(LEVELS) @ (LEVELS[-1] * counts), 0.975))


STATEMENT = [
    ["Ticker", "Quantity", "Price", "Value", "Acquisition Date", "Call Amount", "Subscription Amount"],
    ["ACME", 10.0, ACME, 10 * ACME, None, 0.0, 77_000.0],
    ["IDX", 30.0, IDX, 30 * IDX, None, 0.0, 15.0],
]


def test_the_quantity_is_offered_in_place_of_an_amount_that_it_contradicts():
    assert refusal_of(STATEMENT).endswith("add amount=Quantity")
    assert call(*formula(STATEMENT, "amount=Quantity")) == var_of_shares(10, 30)
    assert "far from Value" in warnings_of(*formula(STATEMENT, "amount=Subscription Amount"))


@pytest.mark.parametrize(("header", "cells"), [("Номер сделки", (6150, 4457)), ("Qq", (20200211, 20190630))])
def test_neither_a_trade_number_nor_a_date_is_offered(header, cells):
    held = [["Ticker", header, "Zz", "Yy"], ["ACME", cells[0], 35, 3.5], ["IDX", cells[1], 12, 7.25]]
    assert "amount=Zz" in refusal_of(held)
    assert f"amount={header}" not in refusal_of(held)


@pytest.mark.parametrize("header", ["Market Price Currency", "Market Value Currency", "Last Price Ccy"])
@pytest.mark.parametrize(("second", "is_warned_of"), [("USD", True), ("CAD", False)])
def test_several_currencies_are_never_a_silent_label(header, second, is_warned_of):
    held = [["Ticker", "Quantity", header], ["ACME", 10.0, "CAD"], ["IDX", 30.0, second]]
    assert ("nothing is converted" in warnings_of(*formula(held))) == is_warned_of


@pytest.mark.parametrize(("name", "is_warned_of"), [("RB2510", True), ("WINZ25", True), ("ABEV3", False)])
def test_a_count_under_an_unknown_header_may_be_of_futures(name, is_warned_of):
    data = dated(DAYS[-400:], **{name: LEVELS[:, 0]})
    said = warnings_of(*formula([["Ticker", "Qq"], [name, 3.0]], "holdings=shares", data))
    assert ("if they are futures" in said) == is_warned_of


@pytest.mark.parametrize("kind", ["stock", "future"])
def test_long_and_short_are_netted_where_the_quantity_is_blank(kind):
    held = [
        ["Type", "Underlying", "Multiplier", "Quantity", "Long Quantity", "Short Quantity"],
        [kind, "ACME", 1.0, None, 12.0, 14.5],
        [kind, "IDX", 1.0, 20.0, None, None],
    ]
    assert call(*formula(held)) == var_of_shares(-2.5, 20)
    assert call(*formula([[row[1], *row[3:]] for row in held])) == var_of_shares(-2.5, 20)
    held[1][3] = 12.0
    assert "is not Long Quantity less Short Quantity" in warnings_of(*formula(held))


def test_a_stock_worth_many_times_its_shares_may_be_a_future():
    held = [
        ["Type", "Underlying", "Multiplier", "Quantity", "Market Value"],
        ["future", "ACME", 10.0, 1.0, None],
        [None, "IDX", None, 3.0, 150 * IDX],
    ]
    assert "50 times that" in refusal_of(held)
    assert call(*formula(held, "fill=type of IDX:future, multiplier of IDX:50")) == var_of_shares(10, 150)


CURVE = dated(DAYS[-400:], **{f"USD zero {years}Y %": 4 + np.sin(np.arange(400) / 9) / 5 for years in (1, 10)})
BOND = ["Id", "Type", "Coupon", "Maturity", "Price", "Market Value"]


@pytest.mark.parametrize(("value", "is_warned_of"), [(1_823_691.42, True), (1_823_250.0, False)])
def test_a_price_that_was_worked_out_from_the_value_may_be_dirty(value, is_warned_of):
    maturity = np.datetime64(DAYS[-1], "D") + 5 * 365 + 40
    held = [[*BOND, "Face"], ["B1", "bond", "6%", str(maturity), value / 17_000, value, 1_700_000.0]]
    assert ("may include accrued interest" in warnings_of(*formula(held, "", CURVE))) == is_warned_of
