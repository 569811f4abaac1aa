"""The first remedy that a refusal offers gives the right figure."""

import re

import numpy as np
import pytest

import xlrisk
from tests.inputs.clean import changes, table
from tests.inputs.routes import as_file, as_range, first_remedy
from tests.inputs.unclear import CASES, DAYS, MARKET, MOVES, SPX, VAR, one
from tests.support import call, named, refusal, same
from xlrisk.inputs.base.decisions import Unclear, UnclearKind
from xlrisk.inputs.layout.table_reader import read_table
from xlrisk.inputs.meaning.advice import advised


@pytest.mark.parametrize("name", CASES)
def test_the_first_remedy(name):
    case = CASES[name]

    def figures(options):
        return xlrisk.evaluate(case.function, as_range(case.data), case.level, case.position, options=options).value

    with pytest.raises(xlrisk.BadInput, match=re.escape(case.says)) as refused:
        figures(case.options)
    remedy = first_remedy(str(refused.value))
    assert np.ravel(figures(f"{case.options}; {remedy}"))[0] == same(case.right)


def test_a_function_of_one_column_offers_one():
    data = table(["Date", "Move", "Index"], DAYS[1:], MOVES, SPX[1:])
    fitted = named(call("NORMAL_FIT", data, first_remedy(refusal("NORMAL_FIT", data))))
    assert fitted["mean"] == same(changes(SPX[1:]).mean())


def test_a_portfolio_with_no_amounts_offers_a_column(tmp_path):
    data = as_file(MARKET, tmp_path)
    with pytest.raises(xlrisk.BadInput, match="columns of values") as refused:
        xlrisk.evaluate("ROLLING_VAR", data)
    rolled = xlrisk.evaluate("ROLLING_VAR", data, options=first_remedy(str(refused.value))).to_frame()
    assert rolled["P&L"].tolist() == same(MOVES[-len(rolled) :].tolist())


def test_gross_returns_are_to_lose_their_one():
    assert "subtract the 1" in refusal("VAR_HIST", one("A", 1 + MOVES))
    assert call("VAR_HIST", one("A", (1 + MOVES) - 1)) == same(VAR)


def test_change_is_to_be_left_out_for_returns():
    assert "; leave change out" in refusal("VAR_HIST", one("A", MOVES), 0.99, None, 1, None, "change=log")
    assert call("VAR_HIST", one("A", MOVES)) == same(VAR)


def test_cumulative_returns_are_to_gain_one():
    grown = SPX / SPX[0] - 1
    assert "add 1 to it (100 if in percent) and head it Index" in refusal("VAR_HIST", one("Cumulative return", grown))
    assert call("VAR_HIST", one("Index", grown + 1)) == same(VAR)


@pytest.mark.parametrize(
    ("refused_as", "remedies"),
    [(UnclearKind, ("kind=returns", "column=Move")), (Unclear, ("anything=else", "column=Move"))],
)
def test_the_type_of_a_refusal_chooses_its_advice_whatever_its_words(refused_as, remedies):
    data = read_table(as_range(table(["Date", "Move", "Size"], DAYS[1:], MOVES, np.abs(MOVES) / 2)), {})
    error = refused_as("a problem", ["anything=else"])
    assert advised(error, data, {}, [0, 1], may_choose=True).remedies == remedies
