"""An operator on a Ref writes the formula that a spreadsheet would need, and knows its value."""

import pytest

from xlrisk.reports.kit.formulas import first_case
from xlrisk.reports.kit.references import Ref
from xlrisk.udfs.registry import NA

A = Ref("A1", 6.0)
B = Ref("B1", 4.0)


@pytest.mark.parametrize(
    ("expression", "text", "value"),
    [
        (A > B * 1.25, "(A1>(B1*1.25))", True),
        (A - (B - 1), "(A1-(B1-1))", 3.0),
        ((A + B) / B, "((A1+B1)/B1)", 2.5),
        (1 - A, "(1-A1)", -5.0),
        (1 + 3 / A, "(1+(3/A1))", 1.5),
        (100 * B, "(100*B1)", 400.0),
        (A >= 6, "(A1>=6)", True),
        (A <= 6, "(A1<=6)", True),
        (A < 6, "(A1<6)", False),
    ],
)
def test_an_operator_gives_the_formula_and_its_value(expression, text, value):
    assert expression == Ref(text, value)


@pytest.mark.parametrize("value", ["no figure", None, True, NA])
def test_what_is_no_number_gives_no_figure(value):
    other = Ref("C1", value)
    assert [(A + other).value, (other > A).value] == [NA, NA]


def test_division_by_zero_gives_no_figure():
    assert (A / Ref("C1", 0.0)).value is NA


def test_python_cannot_branch_on_a_formula():
    with pytest.raises(TypeError, match="use choose"):
        max(A, B)


def test_the_first_case_that_holds_is_taken():
    chosen = first_case([(A < B, "low"), (A > B, "high"), (A > 0, "positive")], otherwise="")
    assert chosen == Ref('IF((A1<B1),"low",IF((A1>B1),"high",IF((A1>0),"positive","")))', "high")
