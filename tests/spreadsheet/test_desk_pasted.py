"""The desk report's live summary, with other data pasted in and with its functions missing."""

import numpy as np
import pytest

from tests import brute_force
from tests.spreadsheet import office
from tests.support import ROOT

pytestmark = pytest.mark.skipif(not office.AVAILABLE, reason="needs LibreOffice and python3-uno")

PRICES = brute_force.prices(2018)
RETURNS = PRICES.pct_change().dropna()
HELD = [[PRICES.columns[i % 3], 1e5 * (7 - i), f"Book {i}"] for i in range(10)]
HELD[7][1] = 5e4


@pytest.fixture(scope="module")
def summaries(tmp_path_factory):
    file = ROOT / "workbooks" / "desk_report.xlsx"
    undated = [list(PRICES.columns), *PRICES.to_numpy().tolist()]
    jobs = {
        "undated": {"file": file, "paste": {"Prices": undated, "Positions": [["Asset", "Value", "Book"], *HELD]}},
        "no functions": {"file": file, "functions": False},
    }
    results = office.recalculate(tmp_path_factory.mktemp("office"), jobs)
    return {name: result["sheets"]["Summary"] for name, result in results.items()}


def test_books_beyond_the_room_are_summed_and_the_column_still_adds_up(summaries):
    rows = summaries["undated"][13:22]
    alone = [brute_force.hist(amount * RETURNS[asset].to_numpy(), 0.99)[0] for asset, amount, _ in HELD]
    var = brute_force.hist(sum(amount * RETURNS[asset].to_numpy() for asset, amount, _ in HELD), 0.99)[0]
    assert [row[0] for row in rows[5:]] == ["Book 5", "4 other books, summed", "Diversification", "Total"]
    assert [row[2] for row in rows] == pytest.approx([*alone[:6], sum(alone[6:]), var - sum(alone), var])


def test_the_worst_runs_of_undated_prices_are_by_row(summaries):
    for row, days in zip(summaries["undated"][13:17], (1, 5, 10, 20), strict=True):
        pnl = sum(amount * PRICES[asset].pct_change(days).to_numpy() for asset, amount, _ in HELD)
        assert row[5].endswith(f"to row {np.nanargmin(pnl) + 2}") and row[8] == pytest.approx(np.nanmin(pnl))


def test_a_backtest_that_cannot_run_is_a_caution_with_its_reason(summaries):
    backtest = summaries["undated"][8]
    assert backtest[1].startswith("Not run: ") and backtest[8] == "caution"


def test_without_the_functions_nothing_passes_for_a_figure(summaries):
    rows = summaries["no functions"]
    cells = [cell for row in rows for cell in row]
    assert (rows[4][0], rows[4][6]) == ("no figure", "NO VaR")
    assert [row[8] for row in rows[7:10]] == ["caution"] * 3 and "did not run" in rows[9][1]
    assert [cell for cell in cells if not isinstance(cell, str)] == [100_000]  # The limit.
    assert not [cell for cell in cells if "n/a" in str(cell)]
