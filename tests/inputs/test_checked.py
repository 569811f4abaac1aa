"""`checked=` turns the warnings about a column's moves into notes, by every route."""

import numpy as np
import pytest

import xlrisk
from tests.inputs.clean import dated
from tests.inputs.routes import run
from tests.inputs.test_jumps import DATES, jumped, said, walk
from tests.support import refusal, write_csv

SPOILT = dated(
    DATES,
    SPLIT=jumped(walk(0.01), 0.5),
    SLIP=np.where(np.arange(500) == 100, 1.35, 1) * walk(0.004, 1),
    STILL=np.where(abs(np.arange(500) - 200) < 5, 50, walk(0.005, 2)),
)
HELD = [["Asset", "Value"], ["STILL", 1e6], ["SLIP", 1e6], ["SPLIT", 1e6]]


@pytest.mark.parametrize("position", [None, HELD])
def test_checked_settles_the_columns_that_it_names(position):
    result = xlrisk.evaluate("VAR_HIST", SPOILT, 0.99, position)
    assert [message.rpartition("add ")[2] for message in result.warnings] == [
        "checked=SPLIT",
        "checked=SLIP",
        "checked=STILL",
    ]
    assert said(SPOILT, position, "checked=split, STILL").count("checked=") == 1
    checked = xlrisk.evaluate("VAR_HIST", SPOILT, 0.99, position, options="checked=SPLIT, SLIP, STILL; strict=true")
    assert (checked.value, checked.warnings) == (result.value, ())


def test_checked_refuses_a_name_that_is_no_column():
    assert '"SPILT"' in refusal("VAR_HIST", SPOILT, 0.99, HELD, 1, None, "checked=SPILT")


def test_a_column_with_no_header_is_checked_by_the_name_that_its_warning_offers():
    prices = jumped(walk(0.01), 0.5)[:, None].tolist()
    assert said(prices, None, said(prices).rpartition("add ")[2]) == ""


def test_data_check_lists_a_checked_sign_as_a_note():
    rows = xlrisk.evaluate("DATA_CHECK", SPOILT, options="checked=SPLIT, SLIP, STILL").value
    assert {row[0]: row[1] for row in rows}["Warnings"] == 0
    assert any("SPLIT jumps" in row[2] and "(checked)" in row[2] for row in rows)


def test_a_market_of_trades_is_checked_by_its_prices_and_its_rates():
    rates = walk(0.005, 3) / 20
    rates[150] *= 10
    market = dated(DATES, SPLIT=jumped(walk(0.01), 0.5), **{"USD zero 5Y %": rates})
    trades = [
        ["Type", "Underlying", "Quantity", "Currency", "Maturity", "Coupon"],
        ["stock", "SPLIT", 1000, "USD", None, None],
        ["bond", None, 1e6, "USD", "5Y", 0.03],
    ]
    offers = [message.rpartition("add ")[2] for message in xlrisk.evaluate("VAR_HIST", market, 0.99, trades).warnings]
    assert sorted(offers) == ["checked=SPLIT", "checked=USD zero 5Y %"]
    assert said(market, trades, "; ".join([*offers, "strict=true"])) == ""
    assert '"SPILT"' in refusal("VAR_HIST", market, 0.99, trades, 1, None, "checked=SPILT")


def test_calc_and_batch_take_checked(tmp_path):
    file = write_csv(tmp_path / "prices.csv", SPOILT)
    for command, flags in ((["calc", "VAR_HIST", file], []), (["batch", file], ["--options"])):
        plain = run(*command)
        checked = run(*command, *flags, "checked=SPLIT, SLIP, STILL")
        assert "split" in plain.out + plain.err
        assert checked.code == 0 and "check that" not in checked.out + checked.err


def test_strict_names_the_largest_warning_of_the_whole_call():
    with_footer = [*SPOILT, [None] * 4, ["Average", 1.0, 1.0, 1.0]]
    warnings = xlrisk.evaluate("VAR_HIST", with_footer, 0.99, HELD).warnings
    refused = refusal("VAR_HIST", with_footer, 0.99, HELD, 1, None, "strict=true")
    assert f"{warnings[0]} (and {len(warnings) - 1} more" in refused and "SPLIT" in warnings[0]
