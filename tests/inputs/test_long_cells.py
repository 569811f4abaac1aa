"""A long cell costs in proportion to its length. These are so long that a quadratic search would not end."""

import pytest

from tests.inputs.test_plain_holdings import COUNTS, TICKERS, by_brute_force, market, table
from tests.support import call, refusal
from xlrisk import risk
from xlrisk.engine.core.progress import Stopped, stopped_when

LENGTH = 150_000
UNITS = ["A", "1", "call ", "us ", "(", "中", "exec1", "atm "]


def long_text(unit):
    return unit * (LENGTH // len(unit)) + "z!"


@pytest.mark.parametrize("unit", UNITS)
def test_a_long_description_or_header_leaves_the_figure(unit):
    text = long_text(unit)
    position = table(
        {"Symbol": TICKERS, "Description": [text, "B", "C"], "Shares": COUNTS, f"{text} note": list("xyz")}
    )
    data = [[f"{text} title", None, None, None], *market()]
    assert call("VAR_HIST", data, 0.99, position) == pytest.approx(by_brute_force(COUNTS))


@pytest.mark.parametrize("unit", UNITS)
def test_a_long_name_is_refused(unit):
    text = long_text(unit)
    position = table({"Symbol": [text, "B"], "Value": [5, 7]})
    assert "has no column in the data" in refusal("VAR_HIST", market([f"{text}s", "B", "C"]), 0.99, position)


@pytest.mark.parametrize("unit", [" ", ",", "a "])
def test_a_long_option_is_refused(unit):
    assert "kind" in refusal("VAR_HIST", market(), 0.99, None, 1, None, f"kind=a{long_text(unit)}")


def test_a_stop_is_heard_among_descriptions():
    lines, asked = 50, iter(range(10_000))
    names = [f"Share number {line} of many" for line in range(lines)]
    position = table({"Symbol": ["ALDRX"] * lines, "Description": names, "Value": [5] * lines})
    with stopped_when(lambda: next(asked) == lines), pytest.raises(Stopped):
        risk(market(), 0.99, position)
