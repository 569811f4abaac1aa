"""Every row of published.csv is computed through the worksheet functions, or is listed with the reason why not."""

import csv
import re

import numpy as np
import pytest

from tests.published.figures import NOT_COVERED, compute, three_books
from tests.support import REFERENCE, ROOT, call, close, needs_reference, reference, warnings_of

pytestmark = needs_reference


def rows():
    if not REFERENCE.is_dir():
        return [{"id": "absent"}]
    with (REFERENCE / "published.csv").open() as stream:
        return list(csv.DictReader(stream))


def is_listed(row):
    return any(re.fullmatch(pattern, row["id"]) for pattern in NOT_COVERED)


@pytest.mark.parametrize("row", rows(), ids=lambda row: row["id"])
def test_figure(row):
    got, expected, tolerance = compute(row["id"]), row["reproduced"], row["tolerance"]
    assert (got is None) == is_listed(row), "each figure needs a recipe, or else a reason"
    if got is None:
        return
    if not expected.endswith(".csv"):
        assert got == pytest.approx(float(expected), abs=float(tolerance), rel=0)
    elif isinstance(got, dict):
        stocks = {line[1]: line[8:10] for line in reference(expected)[1:] if line[0] == row["id"].split("_")[1]}
        assert got.keys() == stocks.keys()
        # The file allows 3% for simulation noise. Ours are closed forms, as the file's are.
        assert close([got[name] for name in stocks], list(stocks.values()), rel=1e-4)
    elif "sqrt" in tolerance:
        target = np.array(reference(expected)[1:])
        assert (np.abs(got - target) <= 0.02 * np.sqrt(np.outer(np.diag(target), np.diag(target)))).all()
    else:
        assert close(got, reference(expected)[1:], rel=0, absolute=float(tolerance))


def test_the_validation_page_has_the_right_count():
    covered = sum(not is_listed(row) for row in rows())
    assert f"{covered} of {len(rows())}" in (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["high02", "tec03", "bhwi01", "fing97"])
@pytest.mark.parametrize(("method", "file"), [("clip", "near_psd"), ("higham", "higham")])
def test_invalid_correlation_matrices_from_the_literature(name, method, file):
    assert close(
        call("NEAR_PSD", reference(f"corr_{name}.csv"), method), reference(f"expected/corr_{name}_{file}.csv"), 0, 1e-8
    )


def test_stocks_whose_df_runs_to_infinity_get_the_normal():
    assert len(three_books()) == 1 + 99 + 3 + 1
    stocks = [
        line[1] for line in reference("expected/ft545_problem3_by_stock.csv")[1:] if line[4] == "t" and line[7] > 1e4
    ]
    assert len(stocks) == 2
    for stock in stocks:
        given = (reference("ft545_daily_prices.csv"), 0.95, None, 1, None)
        assert call("ES_T", *given, f"column={stock}") == pytest.approx(
            call("ES_NORMAL", *given, f"column={stock}; ddof=0")
        )
        assert "infinity" in warnings_of("T_FIT", given[0], None, f"column={stock}")
