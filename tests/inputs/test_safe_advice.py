"""Advice that must not lead to a wrong figure: `skip=`, and words that may or may not be sides."""

import datetime

import numpy as np
import pytest

from tests.trades.reading import cells, doubts, read
from xlrisk.api.advice import tried
from xlrisk.engine.core.messages import LARGE
from xlrisk.engine.core.notes import warn
from xlrisk.inputs.base.decisions import Unclear, doubt
from xlrisk.inputs.holdings.among_names import read_among
from xlrisk.inputs.holdings.faults import LineFault, LinesRefused


def refusal_of(table):
    with pytest.raises(Unclear) as refused:
        read_among(cells(table), {}, ["ACME", "BOLT", "OILF"], "the data")
    return refused.value


def skips(refusal):
    return [remedy for remedy in refusal.remedies if "skip=" in remedy]


def lines_refused(causes, remedies):
    return LinesRefused([LineFault.at(f"position row {row}", cause) for row, cause in causes.items()], "", remedies)


@pytest.mark.parametrize(
    ("table", "cost"),
    [
        ("Ticker,Value|ACME,500|BOLT,300|ZORK,200", "1 of 3 lines, with a stated value of 200, 20.0% of gross"),
        ("Ticker,Shares|ACME,500|BOLT,300|ZORK,200", "1 of 3 lines, whose share of the book is unknown"),
    ],
)
def test_a_refusal_says_how_much_a_skip_leaves_out(table, cost):
    refusal = tried(refusal_of(table), lambda options: None)
    assert refusal.problem.endswith(f"skipping would leave out {cost}")
    assert "skip=ZORK" in refusal.remedies


def test_one_of_several_lines_with_an_id_is_not_skipped():
    table = "Trade ID,Ticker,Value|T1,ACME,500|T2,BOLT,300|{},ZORK,20"
    assert skips(refusal_of(table.format("T3")))
    refusal = refusal_of(table.format("T2"))
    assert not skips(refusal)
    assert "Id T2" in refusal.problem


def test_the_header_of_another_table_is_not_skipped():
    refusal = refusal_of("Ticker,Value,Zz|ACME,500,1|BOLT,300,2|ACME,5,3|RAHASTO,tuotto,arvo|OILF,7,900")
    assert not skips(refusal)
    assert "row 5 may head another table" in refusal.problem


@pytest.mark.parametrize(("later_cause", "is_offered"), [("has matured", False), ("is a barrier option", True)])
def test_a_skip_does_not_hide_the_lines_that_a_guess_broke(later_cause, is_offered):
    def call(options):
        if "skip" not in options:
            raise lines_refused({3: later_cause}, ["skip=row 3"])

    first = lines_refused({2: "has no prices", 3: "is a barrier option"}, ["headers=debut:maturity"])
    assert bool(skips(tried(first, call))) == is_offered


def test_a_chain_names_two_later_problems_and_no_list():
    def call(options):
        for step in "bcd":
            if f"{step}=1" not in options:
                raise lines_refused({2: f"lacks {step}; see more", 3: "is odd"}, [f"{step}=1"])

    later = [f"; after that, position row 2 lacks {step} (one of 2 lines that fail)" for step in "bc"]
    assert str(tried(Unclear("it lacks a", ["a=1"]), call)) == f"it lacks a{''.join(later)}; add a=1; b=1; c=1; d=1"


def test_a_quiet_remedy_passes_a_doubtful_one_but_not_the_likeliest():
    def call(options):
        if options != "a=3":
            warn(doubt("Position", "a line is odd", effect=LARGE).message)

    assert tried(Unclear("which", ["a=1", "a=2", "a=3"]), call).remedies == ("a=1", "a=3", "a=2")


@pytest.mark.parametrize(
    ("header", "bought", "sold"),
    [("Tipo", "C", "V"), ("Typ", "K", "V"), ("Type", "A", "V"), ("Tyyppi", "Osto", "Myynti")],
)
def test_buys_and_sells_under_a_type_are_offered_as_sides(header, bought, sold):
    table = f"Ticker,{header},Value|ACME,{bought},40|BOLT,{sold},9|OILF,{bought},5"
    remedy = f"add headers={header}:side; alias={bought}:buy, {sold}:sell"
    assert remedy in doubts(read(table))
    assert remedy in doubts(read(table, headers=((header, "type"),), alias=((bought, "stock"), (sold, "stock"))))
    mended = read(table, headers=((header, "side"),), alias=((bought, "buy"), (sold, "sell")))
    assert mended.amounts.tolist() == [40, -9, 5]
    assert not doubts(mended)


@pytest.mark.parametrize(
    ("words", "signs", "is_quiet"),
    [
        ("STO,XNAS,", [1, 1, 1], True),
        ("STO,HEL,CPH", [1, 1, 1], True),
        ("BTC,STO,ETH", [1, 1, 1], True),
        ("STO,STO,", [1, 1, 1], False),
        ("Short,Medium,Ultra", [1, 1, 1], False),
        ("BTO,STO,BTO", [1, -1, 1], False),
        ("Cash,Short,Margin", [1, -1, 1], False),
    ],
)
def test_a_column_with_an_unknown_header_gives_signs_only_on_evidence(words, signs, is_quiet):
    held = read("Ticker,Value,Zz|ACME,40,{}|BOLT,9,{}|OILF,5,{}".format(*words.split(",")))
    assert np.sign(held.amounts).tolist() == signs
    assert (not doubts(held)) if is_quiet else "headers=Zz:label" in doubts(held)


@pytest.mark.parametrize(
    ("of_stock", "of_bond", "is_quiet"),
    [("sold calls before", "core", True), ("core", "bought in 2021", True), ("core", "steps to 6%", False)],
)
def test_only_a_bonds_own_remark_may_hold_its_terms(of_stock, of_bond, is_quiet):
    table = [
        ["Type", "Ticker", "Quantity", "Coupon", "Maturity", "Notes"],
        ["stock", "ACME", 10, None, None, of_stock],
        ["bond", None, 1000, "4%", datetime.date(2035, 5, 15), of_bond],
    ]
    assert ("Notes" not in doubts(read(table))) == is_quiet


def test_no_column_is_guessed_for_one_leg_of_a_swap():
    table = "Id,Type,Side,Notional,Maturity,Fixed Rate,current_rate|A,swap,pay,5e6,5,4%,|{},swap,pay,7e6,5,,4.3%"
    assert "coupon" in refusal_of(table.format("B")).remedies[0]
    refusal = refusal_of(table.format("A"))
    assert not refusal.remedies
    assert "if they are legs" in refusal.problem


def test_an_alias_that_keeps_a_line_of_an_unknown_type_comes_before_a_skip():
    table = "Ticker,Asset Class,Quantity,Multiplier|ACME,Stock,10,1|BOLT,Stock,5,1|OILF,Gas,8,10000"
    first, *_, last = refusal_of(table).remedies
    assert first.startswith("alias=Gas:TYPE")
    assert last == "skip=OILF"


def test_either_of_two_columns_that_differ_may_be_set_aside():
    table = "Type,Ticker,Quantity,Multiplier,Currency,Market Currency|future,OILF,4,1000,USD,EUR"
    assert set(refusal_of(table).remedies) == {"headers=Currency:label", "headers=Market Currency:label"}


@pytest.mark.parametrize(
    ("lines", "first"),
    [
        ("ZZFUT,50", "skip=ZZFUT"),
        ("ZZFUT,2000", "alias=ZZFUT:COLUMN"),
        ("OILX,50", "alias=OILX:COLUMN"),
        ("OILF,900|ZZFUT,2000", "skip=ZZFUT"),
    ],
)
def test_a_skip_comes_before_an_alias_that_nothing_suggests(lines, first):
    refusal = tried(refusal_of(f"Ticker,Value|ACME,3000|BOLT,2500|{lines}"), lambda options: None)
    assert refusal.remedies[0].startswith(first)
