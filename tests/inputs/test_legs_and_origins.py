"""Other ways to write a trade, each against the table that states the same trade plainly."""

import datetime

import numpy as np
import pytest

import xlrisk
from xlrisk.engine.core.errors import BadInput

LEVELS = {"ACME": 100, "EURUSD": 1.1, "USD zero 5Y %": 4, "EUR zero 5Y %": 3}
BOND = "Type,Quantity,Coupon,Maturity"
SWAP = "Type,Quantity,Coupon,Maturity,Fixing|swap,-5e6,4%,2030-05-15,3%"
FORWARD = "Type,Underlying,Quantity,Strike,Maturity|forward,EURUSD,-1e6,1.2,2025-09-15"
SWAP_LEGS = "Id,Type,Side,Currency,Notional,Leg,Coupon,Fixing,Maturity"
TENOR = "Type,Quantity,Coupon,Tenor,Issue Date|bond,1e6,4%,10,2018-05-15"


def cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def var(table, options="", spreads=False):
    levels = LEVELS | ({"BBB spread %": 1.5} if spreads else {})
    paths = np.exp(np.random.default_rng(1).normal(0, 0.006, (120, len(levels))).cumsum(axis=0))
    paths *= np.array(list(levels.values())) / paths[-1]
    days = np.busday_offset("2025-03-14", np.arange(-119, 1)).astype(datetime.date)
    market = [["Date", *levels], *([day, *row] for day, row in zip(days, paths.tolist(), strict=True))]
    rows = [list(map(cell, row.split(","))) for row in table.split("|")]
    return xlrisk.evaluate("VAR_HIST", market, 0.95, rows, 1, None, f"base=USD;{options}")


@pytest.mark.parametrize(
    ("table", "options", "plain"),
    [
        (f"{SWAP_LEGS}|S,IRS,Receive,USD,5e6,Float,,3%,2030-05-15|S,IRS,Pay,USD,5e6,Fixed,4%,,2030-05-15", "", SWAP),
        ("Deal No,Type,Notional,Coupon,Fixing,Maturity|7,swap,-5e6,4%,,2030-05-15|7,swap,5e6,,3%,2030-05-15", "", SWAP),
        (
            "Id,Type,Side,Currency,Notional,Maturity|F,FX Forward,Sell,EUR,1e6,2025-09-15"
            "|F,FX Forward,Buy,USD,1.2e6,2025-09-15",
            "",
            FORWARD,
        ),
        ("Id,Type,Ccy,Amount,Value Date|F,NDF,USD,1.2e6,2025-09-15|F,NDF,EUR,-1e6,2025-09-15", "", FORWARD),
        ("Type,Underlying,Notional (USD),Strike,Maturity|forward,EURUSD,-1.2e6,1.2,2025-09-15", "", FORWARD),
        (TENOR, "headers=Tenor:maturity years from start", f"{BOND}|bond,1e6,4%,2028-05-15"),
        (TENOR.replace(",10,", ",96,"), "headers=Tenor:maturity months from start", f"{BOND}|bond,1e6,4%,2026-05-15"),
        (TENOR, "headers=Tenor:maturity years from today", f"{BOND}|bond,1e6,4%,2035-03-14"),
        (
            "Type,Quantity,Coupon,Tenor,Start,Fixing|swap,-5e6,4%,10Y,2020-05-15,3%",
            "headers=Tenor:maturity from start",
            SWAP,
        ),
        (
            "Type,Underlying,Quantity,Strike,Multiplier,Vol,Expiry (days),As Of|put,ACME,9,99,100,20%,30,2025-03-01",
            "",
            "Type,Underlying,Quantity,Strike,Multiplier,Vol,Maturity|put,ACME,9,99,100,20%,2025-03-31",
        ),
        (
            "Type,Units,Coupon,Maturity,Price|bond,500,4%,2032-05-15,985",
            "headers=Price:price per 1000",
            f"{BOND},Price|bond,5e5,4%,2032-05-15,98.5",
        ),
    ],
)
def test_it_is_the_trade_that_a_plain_table_states(table, options, plain):
    assert var(table, options).value == pytest.approx(var(plain).value, rel=1e-9)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (
            f"{SWAP_LEGS}|S,swap,Pay,USD,5e6,Fixed,4%,3%,2030-05-15|S,swap,Receive,EUR,4e6,Fixed,3%,3%,2030-05-15",
            "two cur",
        ),
        (
            f"{SWAP_LEGS}|S,swap,Pay,USD,5e6,Fixed,4%,,2030-05-15|S,swap,Receive,USD,4e6,Float,,3%,2030-05-15",
            "notional",
        ),
        (
            "Product,Buy Currency,Buy Amount,Sell Currency,Sell Amount,Value Date|FX Option,EUR,1,USD,1.1,2025-09-15",
            "option",
        ),
        (TENOR, "Tenor:maturity years from start"),
    ],
)
def test_it_is_refused_by_its_cause(table, cause):
    with pytest.raises(BadInput, match=cause):
        var(table)


@pytest.mark.parametrize("table", ["Beginn|bond,1e6,4%,2021-05-15", "Beginn,Dauer|bond,1e6,4%,2026-05-15,10Y"])
def test_a_start_is_not_offered_as_the_maturity(table):
    with pytest.raises(BadInput) as refusal:
        var(f"Type,Quantity,Coupon,{table}")
    assert "Beginn:maturity" not in str(refusal.value)


@pytest.mark.parametrize(
    "options", ["fill=credit of Corporate Bond:BBB", "fill=credit of B2:BBB", "fill=credit of B1:none, credit:BBB"]
)
def test_fill_gives_a_term_to_some_lines(options):
    table = f"Id,{BOND},Credit|B1,Treasury,1e6,4%,2030-05-15,|B2,Corporate Bond,2e6,5%,2031-05-15,"
    assert var(table, options, spreads=True).value == var(f"{table}BBB", spreads=True).value


@pytest.mark.parametrize(
    ("table", "spreads", "is_warned"),
    [
        (f"{BOND}|Corporate Bond,1e6,4%,2030-05-15", False, True),
        (f"Name,{BOND}|Initech,bond,1e6,4%,2030-05-15", True, True),
        (f"Name,{BOND}|Initech,bond,1e6,4%,2030-05-15", False, False),
        (f"{BOND},Rating|Treasury,1e6,4%,2030-05-15,AA", True, False),
        (f"{BOND},Price|Corporate Bond,1e6,4%,2030-05-15,99.9", True, False),
    ],
)
def test_a_bond_at_no_spread_is_warned_of(table, spreads, is_warned):
    assert any("at no spread" in warning for warning in var(table, spreads=spreads).warnings) == is_warned


@pytest.mark.parametrize(("faces", "is_warned"), [((1e6, 1), True), ((1e5, 1e6), False)])
def test_a_tiny_line_does_not_set_the_unit_in_silence(faces, is_warned):
    result = var(f"{BOND}|bond,{faces[0]},0.05,2030-05-15|bond,{faces[1]},4,2031-05-15")
    assert any("taken for 0.05%" in warning for warning in result.warnings) == is_warned
