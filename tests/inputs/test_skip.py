"""`skip=` leaves lines out as deleting them would, and always says how much they were."""

import numpy as np
import pytest

import xlrisk
from tests.support import call, refusal, warnings_of
from tests.trades.reading import cells
from tests.trades.sample_books import SHORT, bond, option, stock, swap, table

STATEMENT = cells(
    "Symbol,Description,Asset Class,ISIN,Quantity,Market Value|ACME,Acme Inc,Equity,US0378331005,10,5000|"
    "ZZFUT,Zed Trust,Private,US5949181045,5,-1000|BOLT,Bolt AG,Equity,DE0007164600,4,3000|"
    "INDEX,Index Tracker,Fund,GB0002634946,1,1000"
)


def deleted(rows, *numbers):
    return [row for number, row in enumerate(rows, 1) if number not in numbers]


def var(position, options="", horizon=1):
    return call("VAR_HIST", SHORT, 0.9, position, horizon, None, options)


def said(position, options):
    return warnings_of("VAR_HIST", SHORT, 0.9, position, 1, None, options)


def refused(position, options=""):
    return refusal("VAR_HIST", SHORT, 0.9, position, 1, None, options)


@pytest.mark.parametrize("name", ["ZZFUT", "zzfut", "Zed Trust", "Private", "US5949181045", "row 3", "Unpriced"])
def test_a_line_is_skipped_by_any_of_its_names(name):
    prices = np.array([row[1:4] for row in SHORT[1:]])
    losses = -(prices[1:] / prices[:-1] - 1) @ [5000, 3000, 1000]
    assert call("ES_HIST", SHORT, 0.9, STATEMENT, 1, None, f"skip={name}") == pytest.approx(np.sort(losses)[-4:].mean())
    warning = "skip= leaves out 1 line of the position, with a stated value of 1,000, 10.0% of gross: ZZFUT"
    assert warning in said(STATEMENT, f"skip={name}")


def test_a_run_of_rows():
    assert var(STATEMENT, "skip=rows 3-4") == var(deleted(STATEMENT, 3, 4))


def test_a_total_still_adds_up_without_the_skipped_line():
    held = cells("Asset,Value|ACME,700|ZZ,100|BOLT,200|,1000")
    assert var(held, "skip=ZZ") == var(deleted(held, 3, 5))
    assert "1 line of the position, with a stated value of 100, 10.0% of gross" in said(held, "skip=unpriced")


@pytest.mark.parametrize(
    ("held", "words"),
    [
        ("Asset,Shares|ACME,7|ZZ,1", "whose value is not stated"),
        ("Asset,Weight|ACME,0.75|ZZ,0.25", "stated weight of 0.25, 25.0% of gross"),
        ("Asset,Value|ACME,1e7|ZZ,1", "under 0.1% of gross"),
        ("Asset,Value|ACME,70|ZZ,30|ZZ,", "30.0% of gross, and no stated value for 1 of them"),
        ("Asset,Value,Currency|ACME,70,USD|ZZ,30,JPY", "in currencies that are not converted"),
    ],
)
def test_the_warning_says_only_what_the_table_states(held, words):
    assert words in said(cells(held), "skip=ZZ")


def test_a_name_that_matches_no_line_is_warned_of():
    assert 'skip= names "BOLTT", which no line of the position has; did you mean BOLT?' in said(
        STATEMENT, "skip=ZZFUT, BOLTT"
    )
    assert '"row 1"' in said(STATEMENT, "skip=ZZFUT, row 1")


def test_strict_allows_only_lines_that_are_named():
    assert "skip= leaves out 1 line" in said(cells("Asset,Value|ACME,7|ZZ,1"), "skip=ZZ; strict=true")
    assert "strict=true allows no warning" in refused(STATEMENT, "skip=unpriced; strict=true")
    assert "strict=true allows no warning" in refused(STATEMENT, "skip=ZZFUT, NONE; strict=true")
    assert "skip=" not in said(cells("Asset,Value|ACME,7|BOLT,1"), "skip=unpriced; strict=true")


def test_nothing_is_left():
    assert "skip= leaves no line of the position" in refused(STATEMENT, "skip=rows 2-5")
    assert "2 lines cannot be priced" in refused(cells("Asset,Value|XX,1|YY,2"), "skip=unpriced")


def test_a_column_with_no_values_is_unpriced():
    market = [[*SHORT[0], "GONE"], *([*row, "#N/A"] for row in SHORT[1:])]
    held = cells("Asset,Value|ACME,700|GONE,100")
    assert call("VAR_HIST", market, 0.9, held, 1, None, "skip=unpriced") == var(held[:2])


BOOK = table(stock(Id="s1"), option(Id="c1"), option("put", "INDEX", Id="p1"), bond(Id="b1"), swap(Id="w1"))


@pytest.mark.parametrize(
    ("entries", "rows"), [("c1", [3]), ("options", [3, 4]), ("put, swap", [4, 6]), ("ACME", [2, 3]), ("bonds", [5])]
)
def test_trades_are_skipped_by_id_kind_or_underlying(entries, rows):
    assert var(BOOK, f"skip={entries}", 5) == var(deleted(BOOK, *rows), horizon=5)


def test_a_trade_is_skipped_by_the_name_that_results_give_it():
    book = table(stock(), option())
    name = xlrisk.book_value(SHORT, book).trades[1].name
    assert [trade.name for trade in xlrisk.book_value(SHORT, book, skip=[name]).trades] == ["ACME"]


BROKER = cells("Symbol,Quantity,Market Value|ACME,10,1000|BOLT,5,400|ZZ 251219C00100000,1,300")


def test_an_option_is_skipped_by_its_root_and_a_change_of_form_is_told():
    assert var(BROKER, "skip=ZZ") == var(BROKER[:3])
    assert "the rest is read as a plain table, by Market Value" in said(BROKER, "skip=ZZ")


def test_the_value_of_a_derivative_is_not_passed_off_as_its_risk():
    assert "17.6% of gross, though a derivative may risk far more" in said(BROKER, "skip=ZZ")


def test_the_rest_stays_a_trade_table_if_it_is_no_plain_one():
    shares = table(stock(quantity=10, Currency=None), stock("BOLT", 5, Currency=None))
    assert var(BROKER, "skip=ZZ; time=roll") == var(shares, "time=roll")


def test_a_unit_that_only_a_skipped_line_showed_is_warned_of():
    book = table(bond(Id="a", Coupon=4.5), bond(Id="b", Coupon=0.05))
    assert "is read as 0.05 under Coupon, but beside the lines that are skipped it would be 0.0005" in said(
        book, "skip=a"
    )
    assert "is read as" not in said(book, "skip=b")


def test_the_order_of_dates_and_the_decimal_mark_are_the_whole_tables():
    book = table(
        option(Maturity="01/12/2025", Strike="99,125"), option(underlying="ZZ", Maturity="19/12/2025", Strike="9,5")
    )
    assert var(book, "skip=unpriced") == var(table(option(Maturity="2025-12-01", Strike=99.125)))


@pytest.mark.parametrize("skip", ["ZZ", "unpriced"])
@pytest.mark.parametrize("held", [cells("Asset,Value|ACME,700|ZZ,100|BOLT,-300"), table(option(), stock("ZZ"), bond())])
def test_every_function_of_a_position_skips(held, skip):
    scenario = [["Scenario", "ACME"], ["Fall", -0.1]]
    trade = held[:2]
    for function in (
        lambda position, **options: xlrisk.contributions(SHORT, 0.9, position, **options),
        lambda position, **options: xlrisk.book_value(SHORT, position, **options),
        lambda position, **options: xlrisk.book_pnl(SHORT, position, **options),
        lambda position, **options: xlrisk.stress(SHORT, position, scenario, **options),
        lambda position, **options: xlrisk.what_if(SHORT, 0.9, position, trade, **options),
    ):
        result = function(held, skip=skip)
        assert result.table() == function(deleted(held, 3)).table()
        assert any(warning.startswith("skip= leaves out 1 line") for warning in result.warnings)


def test_a_name_may_be_in_the_trade_of_a_what_if_alone():
    held = cells("Asset,Value|ACME,700|BOLT,100")
    trade = cells("Asset,Value|ACME,50|ZZ,10")
    for skip in ("ZZ", "trade row 3", "unpriced"):
        result = xlrisk.what_if(SHORT, 0.9, held, trade, skip=skip)
        assert result.table() == xlrisk.what_if(SHORT, 0.9, held, trade[:2]).table()
        assert [warning[:36] for warning in result.warnings if "skip" in warning] == [
            "skip= leaves out 1 line of the trade"
        ]


GOOD = [stock(), stock("INDEX", -3), option(), option("put", "INDEX", Strike=4000.0), bond(), swap()]
BAD = [
    stock("NOPE"), stock(quantity=None), stock(quantity="many"), stock("BOLT", Currency="CHF"), option(Strike=None),
    option(Maturity=SHORT[1][0]), option(Maturity="soon"), option(underlying="BOLT"), bond(Currency="SEK"),
    bond(Price=0.98), bond(Credit="CCC"), swap(Coupon=None), {"Type": "swaption", "Quantity": 7e5},
]  # fmt: skip


def drawn(lines, count, rng):
    return [lines[i] for i in rng.integers(len(lines), size=count)]


@pytest.mark.parametrize("seed", range(12))
def test_skipping_any_lines_is_deleting_them(seed):
    rng = np.random.default_rng(seed)
    plain = [["Asset", "Shares"], *([name, float(rng.integers(-90, -1))] for name in drawn(SHORT[0][1:4], 6, rng))]
    for held in (plain, table(*drawn(GOOD, 6, rng))):
        rows = rng.choice(range(2, 8), rng.integers(1, 5), replace=False).tolist()
        horizon = int(rng.integers(1, 10))
        entries = ", ".join(f"row {row}" for row in rows)
        assert var(held, f"skip={entries}", horizon) == var(deleted(held, *rows), horizon=horizon)


@pytest.mark.parametrize("seed", range(16))
def test_the_unpriced_are_the_spoilt_lines_and_those_that_the_check_lists(seed):
    rng = np.random.default_rng(seed)
    lines = [*drawn(GOOD, 7, rng), *drawn(BAD, rng.integers(2, 6), rng)]
    order = rng.permutation(len(lines)).tolist()
    held = table(*(lines[i] for i in order))
    spoilt = [row for row, i in enumerate(order, 2) if i >= 7]

    findings = xlrisk.data_check(SHORT, held, base="USD").findings
    assert [int(finding.name.split()[-1]) for finding in findings if finding.name.startswith("Unpriced row")] == spoilt
    assert f"{len(spoilt)} lines cannot be priced" in refused(held, "base=USD")
    assert var(held, "base=USD; skip=unpriced") == var(deleted(held, *spoilt), "base=USD")
