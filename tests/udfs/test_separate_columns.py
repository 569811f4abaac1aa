"""Where columns are measured separately, one that fails is #N/A, and the others keep their figures."""

import numpy as np
import pytest

import xlrisk
from tests.inputs.clean import DAYS, PRICES, changes, dated, hist_var
from tests.support import call, refusal, same, warnings_of

DAYS = DAYS[-400:]
FIRST = PRICES[-400:, 0].tolist()
LAST = PRICES[-400:, 1].tolist()
FAILING = {
    "short": [None] * 398 + [10.0, 10.5],
    "one price": [None] * 399 + [10.0],
    "an error value": [*LAST[:99], "#REF!", *LAST[100:]],
}
FORMULAS = [
    ("VAR_T", [[0.95], [0.99]], -1e6, 5),
    ("ES_NORMAL", 0.975),
    ("GARCH_VAR", 0.99, 1e6),
    ("GARCH_VOL", None, "output=forecast; steps=3"),
    ("EWMA_VOL", "fit", "output=decay"),
    ("EVAR", 0.95, 1, 1, None, "dist=normal"),
]


@pytest.mark.parametrize("failing", FAILING)
@pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula[0])
def test_the_others_keep_their_figures(formula, failing):
    name, *arguments = formula
    data = dated(DAYS, A=FIRST, New=FAILING[failing], B=LAST)
    without_it = call(name, dated(DAYS, A=FIRST, B=LAST), *arguments)
    assert call(name, data, *arguments) == same([[first, "#N/A", last] for first, last in without_it])
    assert warnings_of(name, data, *arguments).startswith("New has no figure: ")


def test_python_has_nan_and_the_warning():
    figures = xlrisk.value_at_risk(dated(DAYS, New=FAILING["short"], A=FIRST), 0.975, -100)
    assert np.isnan(figures.values[0, 0]) and figures.names == ("New", "A")
    assert figures.values[0, 1] == same(hist_var(-100 * changes(np.array(FIRST)), 0.975))
    assert "New has no figure" in figures.warnings[0] and "observations" in figures.warnings[0]


def test_a_series_that_fails_is_not_available_on_every_row():
    rows = call("GARCH_VOL", dated(DAYS, New=FAILING["short"], A=FIRST), None, "output=series")
    alone = call("GARCH_VOL", dated(DAYS, A=FIRST), None, "output=series")
    assert {row[0] for row in rows[2:]} == {"#N/A"}
    assert [row[1] for row in rows[1:]] == same([row[0] for row in alone[1:]])


def test_all_failing_or_strict_is_a_refusal():
    assert refusal("VAR_HIST", dated(DAYS[:50], A=FIRST[:50], B=LAST[:50])).startswith("#NUM! A: ")
    assert "New: " in refusal(
        "VAR_HIST", dated(DAYS, A=FIRST, New=FAILING["short"]), 0.99, None, 1, None, "strict=true"
    )
