"""One error counts all the lines that cannot be priced, and DATA_CHECK answers whatever is wrong."""

import math
import pickle
from statistics import NormalDist

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xlrisk
from tests.inputs.test_fuzz import GRIDS, HELD, MARKET, as_range, damaged, fuzz
from tests.inputs.test_skip import BOOK, STATEMENT, refused, var
from tests.support import call, named, refusal
from tests.trades.reading import cells
from tests.trades.sample_books import SHORT, bond, day, option, stock, table
from xlrisk.inputs.holdings import every_fault
from xlrisk.inputs.holdings.faults import LineFault, LinesRefused
from xlrisk.inputs.holdings.unknown_names import UnknownNames


def details(check):
    return {finding.name: finding.detail for finding in check.findings}


def test_one_line_keeps_its_message_and_a_small_one_is_first_skipped():
    message = refused(STATEMENT)
    assert 'position names "ZZFUT", which has no column in the data' in message and "cannot be priced" not in message
    assert message.index("alias=ZZFUT:COLUMN") > message.index("skip=ZZFUT")


def test_a_line_is_skipped_by_its_row_if_its_name_would_take_others():
    assert refused(table(stock(), stock(), option(Strike=-5.0))).endswith("add skip=row 4")


def test_the_causes_of_every_step_are_in_one_error():
    held = table(*[stock()] * 4, option(Strike=None), stock("NOPE"), option(Maturity=day(-5)), option(Strike=None))
    message = refused(held)
    assert "4 lines cannot be priced" in message and message.endswith("skip=unpriced")
    for cause in ("with no Strike (likewise row 9)", '"NOPE", which is no column', "which is not after today"):
        assert cause in message


def test_a_remedy_that_keeps_the_lines_comes_before_skip():
    message = refused(table(*[stock()] * 3, option(Multiplier=None), option(Multiplier=None)))
    assert message.index("multiplier=100") < message.index("skip=")


@pytest.mark.parametrize(
    "held",
    [
        table(stock(), *[option(Strike=None, Zzz=100.0)] * 3),
        cells("Asset,Value|ACME,10|BOLT,10|ZZ,900"),
        cells("Asset,Shares|ACME,10|YY,10|ZZ,9"),
    ],
)
def test_skip_is_not_offered_for_most_of_a_book(held):
    assert "skip=" not in refused(held)


def test_skip_is_offered_for_a_long_tail_of_small_names():
    assert refused(cells("Asset,Value|ACME,900|W,1|X,1|Y,1|Z,1")).endswith("add skip=unpriced")


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("BRK.B", "BRK-B"), ("BRK/B US Equity", "BRK-B"), ("BRKB", "BRK-B"), ("VOD", "VOD.L"),
        ("NASDAQ:GOOGL", "GOOGL"), ("googl.o", "GOOGL"), ("SPXW", "^GSPC"), ("SPX Index", "^GSPC"),
        ("GOOG", None), ("BRK.A", None), ("BRK", None), ("VOD.MI", None), ("GOOGL.WS", None),
        ("RIO", None), ("SNOW", None),
    ],
)  # fmt: skip
def test_an_alias_is_offered_only_for_the_same_thing(name, column):
    columns = ["BRK-B", "VOD.L", "GOOGL", "^GSPC", "RIO.L", "RIO.AX", "SNO"]
    assert UnknownNames(columns, [name]).same_thing(name) == column


def test_two_listings_that_are_both_held_are_two_things():
    assert UnknownNames(["RIO"], ["RIO", "RIO.L"]).same_thing("RIO.L") is None


def test_the_sure_aliases_are_one_remedy():
    held = cells("Asset,Value|ACME US Equity,700|BOLT.DE,300")
    remedy = refused(held).partition("; add ")[2]
    assert remedy == "alias=ACME US Equity:ACME, BOLT.DE:BOLT"
    assert var(held, remedy) == var(cells("Asset,Value|ACME,700|BOLT,300"))


def test_a_whole_book_in_a_vendors_dress_gets_all_its_aliases_from_the_check():
    names = [f"T{letter}" for letter in "ABCDEFGHIJKLMNOPQRST"]
    market = [["Date", *names], *([row[0], *(row[1] + i for i in range(20))] for row in SHORT[1:])]
    held = [["Asset", "Value"], *([f"{name} US Equity", 5.0] for name in names)]
    check = xlrisk.data_check(market, held)
    assert "alias=TA US Equity:TA and the 19 others that DATA_CHECK gives as Aliases" in check.refusal
    assert named(call("DATA_CHECK", market, details(check)["Aliases"], held))["Position gross"] == 100


@pytest.mark.counts_calls
@pytest.mark.parametrize(
    "spoil",
    [
        lambda i: stock(f"N{i}"), lambda i: stock(quantity=f"n{i}"), lambda i: option(Strike=None),
        lambda i: option(Maturity=day(-i)), lambda i: option(Maturity=f"q{i}"), lambda i: option(underlying="BOLT"),
        lambda i: bond(Price=0.9),
        lambda i: bond(Credit=f"C{i}"), lambda i: bond(Currency="SEK"),
    ],
)  # fmt: skip
def test_the_table_is_not_read_once_for_each_line(spoil, monkeypatch):
    monkeypatch.setattr(every_fault, "_MOST_READINGS", 3)
    held = table(*[stock()] * 30, *map(spoil, range(1, 21)))
    assert ": 20 lines cannot be priced" in f": {xlrisk.data_check(SHORT, held, base='USD').refusal}"


def test_a_search_that_is_cut_short_says_so_and_skips_nothing(monkeypatch):
    monkeypatch.setattr(every_fault, "_MOST_READINGS", 1)
    held = table(*[stock()] * 5, option(Strike=None), option(Strike=None), stock("NOPE"))
    assert "at least 2 lines cannot be priced" in refused(held, "skip=unpriced")


def test_a_stress_a_valuation_and_a_what_if_count_every_line_too():
    held = table(*[stock()] * 3, stock("NOPE"), option(Maturity=day(-5)))
    for function in (
        lambda: xlrisk.stress(SHORT, held, [["Scenario", "ACME"], ["Fall", -0.1]]),
        lambda: xlrisk.book_value(SHORT, held),
        lambda: xlrisk.what_if(SHORT, 0.9, held, table(stock())),
        lambda: xlrisk.what_if(SHORT, 0.9, table(stock()), held),
    ):
        with pytest.raises(xlrisk.BadInput, match="2 lines cannot be priced.* add skip=unpriced$"):
            function()


def test_a_covariance_counts_and_skips_the_names_that_it_lacks():
    matrix = [[None, "A", "B"], ["A", 4e-4, 0.0], ["B", 0.0, 9e-4]]
    held = cells("Asset,Value|A,150|X,1|B,-400|Y,2")
    with pytest.raises(xlrisk.BadInput, match='2 lines cannot be priced.*"X", which is not in the covariance'):
        xlrisk.risk_from_covariance(matrix, 0.99, held)
    expected = NormalDist(0, math.hypot(150 * 0.02, 400 * 0.03)).inv_cdf(0.99)
    assert call("COV_VAR", matrix, 0.99, held, 1, "skip=unpriced") == pytest.approx(expected)


def test_a_refusal_of_lines_can_cross_between_processes():
    error = LinesRefused([LineFault.at("position row 4 (A (new))", "is odd", ["x=1"])])
    copy = pickle.loads(pickle.dumps(error))
    assert str(copy) == "position row 4 (A (new)) is odd; add x=1"
    assert (copy.faults[0].row, copy.faults[0].name) == (4, "A (new)")


def test_the_check_lists_every_line_that_fails_and_gives_no_gross():
    held = [["Asset", "Value"], ["ACME", 900], *([f"N{i}", 1] for i in range(9)), ["BOLT.DE", 1]]
    check = xlrisk.data_check(SHORT, held)
    assert check.table()[1][:2] == ["Refused", "NO FIGURE"] and check.refusal.startswith("10 lines cannot be priced")
    assert check.warnings[0] == f"a figure would be refused: {check.refusal}"
    assert [check[f"Unpriced row {row}"] for row in range(3, 13)] == [row[0] for row in held[2:]]
    assert details(check)["Unpriced row 12"].endswith("add alias=BOLT.DE:BOLT, or skip=row 12")
    assert check["Observations"] == 40 and "Position gross" not in details(check)


def test_the_check_goes_on_past_a_base_that_is_not_given():
    check = xlrisk.data_check(SHORT, table(stock(), stock("BOLT", Currency="EUR"), stock(), option(Maturity=day(-5))))
    assert "more than one currency" in check.refusal and check["Assumed"] == "base=USD"
    assert "not after today" in details(check)["Unpriced row 5"]


def test_the_check_shows_a_column_that_only_the_failing_lines_fill():
    check = xlrisk.data_check(SHORT, table(stock(), stock(), option(Strike=None, Zzz="q")))
    column = next(finding for finding in check.findings if finding.value == "Zzz")
    assert column.detail.startswith("unread") and "headers=Zzz:" in column.detail


def test_the_check_gives_each_line_that_is_left_out_its_reason():
    held = cells("Asset,Value|ACME,700|Cash,50|ZZ,100|BOLT,150|Total,1000")
    found = details(xlrisk.data_check(SHORT, held, skip="ZZ"))
    assert "cash" in found["Left out row 3"] and found["Left out row 6"] == "a total"
    assert found["Left out row 4"] == "named by skip=, with a stated value of 100.00"
    assert found["Lines skipped"].startswith("skip= leaves out 1 line")


def test_the_check_answers_when_the_data_and_the_position_are_refused():
    check = xlrisk.data_check([["a", "b"], ["x", "y"]], table(option(Strike=None)))
    assert check.refusal == "data holds no numbers" and check["Column 3"] == "Quantity"


def test_under_strict_the_check_says_refused_and_then_all_that_it_would_without():
    held = cells("Asset,Value|ACME,700|ZZ,100")
    strict = xlrisk.data_check(SHORT, held, skip="unpriced", strict=True)
    assert strict.refusal.startswith("strict=true allows no warning")
    assert strict.findings[1:] == xlrisk.data_check(SHORT, held, skip="unpriced").findings


def test_gaps_that_would_refuse_a_figure_are_told_after_the_released_rows():
    market = [row[:2] + [None if i % 3 == 1 else row[2]] for i, row in enumerate(SHORT)]
    check = xlrisk.data_check(market, cells("Asset,Value|ACME,1|BOLT,1"))
    assert check.findings[0].name == "Kind" and check.findings[-1].name == "Too many gaps"
    assert "missing=skip" in check.refusal


def test_a_long_detail_goes_on_in_further_rows():
    held = table(*[stock()] * 5, option(Strike=None), stock("N" * 50), option(Maturity=day(-5)))
    check = xlrisk.data_check(SHORT, held)
    parts = [row[2] for row in check.table() if row[0].startswith("Refused")]
    assert len(parts) > 1 and max(map(len, parts)) <= 255 and " ".join(parts) == check.refusal


def test_only_an_option_that_cannot_be_read_is_an_error_of_the_check():
    assert "colour" in refusal("DATA_CHECK", SHORT, "colour=red")


@settings(fuzz, derandomize=True)
@given(
    st.just(MARKET) | st.just(SHORT) | damaged(MARKET),
    GRIDS.map(as_range) | damaged(HELD, STATEMENT, BOOK),
    st.sampled_from([None, "strict=true", "skip=unpriced", "skip=row 2, WTI", "base=USD; skip=unpriced", "amount=2"]),
)
def test_the_check_always_answers(market, held, options):
    rows = call("DATA_CHECK", market, options, held)
    assert rows[1][0] in ("Kind", "Refused")
    assert all(len(cell) <= 255 for row in rows for cell in row if isinstance(cell, str))
