"""The shipped workbooks, recalculated by LibreOffice through the real Python functions."""

import re
import zipfile

import numpy as np
import pytest

from tests.spreadsheet import office
from tests.support import ROOT, call, close, named, returns
from xlrisk import samples
from xlrisk.inputs.cells.dates import to_serial
from xlrisk.reports.templates import TEMPLATES
from xlrisk.udfs import FUNCTIONS

pytestmark = pytest.mark.skipif(not office.AVAILABLE, reason="needs LibreOffice and python3-uno")


def history(days):
    """Five assets, newest first, with a holiday."""
    columns = [
        np.cumprod(1 + returns(name)[start : start + days]) * 100
        for name, start in (("NASDAQ", 0), ("SP500", 0), ("WTI", 0), ("WTI", 900), ("SP500", 2000))
    ]
    rows = [
        [to_serial(row[0]), *prices]
        for row, prices in zip(samples.prices()[-days:], np.transpose(columns).tolist(), strict=True)
    ]
    rows[40][3] = None
    return [["Date", "Alpha", "Bravo", "Charlie", "Delta", "Echo"], *rows[::-1]]


LONGER, SHORTER = history(1400), history(600)
HELD = [
    ["Asset", "Value", "Book"],
    *([name, 1e5 * (7 - 3 * i), "XY"[i % 2]] for i, name in enumerate([*LONGER[0][1:], "Alpha", "Echo"])),
]
PASTED = {"desk_report": LONGER, "backtest": LONGER, "tail_study": SHORTER, "correlation": SHORTER}


def path(name):
    return ROOT / "workbooks" / f"{name}.xlsx"


def chart_names(name):
    with zipfile.ZipFile(path(name)) as package:
        return sorted(
            {
                found
                for part in package.namelist()
                if "charts/chart" in part
                for found in re.findall(r"\[0\]!(\w+)", package.read(part).decode())
            }
        )


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    jobs = {name: {"file": path(name)} for name in TEMPLATES}
    jobs["no add-in"] = {"file": path("self_test"), "functions": False}
    for name, prices in PASTED.items():
        paste = {"Prices": prices} | ({} if name == "tail_study" else {"Positions": HELD})
        jobs[f"{name} pasted"] = {"file": path(name), "paste": paste, "names": chart_names(name)}
    return office.recalculate(tmp_path_factory.mktemp("office"), jobs)


def assert_table(result, sheet, expected):
    """The table at A3 is the engine's, and nothing is left below it."""
    rows = [row[: len(expected[0])] for row in result["sheets"][sheet][2:]]
    assert close(
        rows[: len(expected)], [[None if cell == "#N/A" else cell for cell in row] for row in expected], 1e-7
    ), sheet
    assert not any(any(row) for row in rows[len(expected) :])


@pytest.mark.parametrize("name", [name for name in TEMPLATES if name != "self_test"])
def test_it_recalculates_to_its_cached_values(results, name):
    got, cached = results[name]["cells"], office.cached_values(path(name))
    assert not [
        (cell, got.get(cell), cached.get(cell))
        for cell in got.keys() | cached.keys()
        if not close(got.get(cell), cached.get(cell), 1e-6)
    ]


def test_the_self_test_passes_only_when_the_functions_run(results):
    rows = results["self_test"]["sheets"]["Self-test"]
    assert [row for row in rows if row[4] == "FAIL"] == [] and rows[0][0] == "PASS"
    assert {row[0] for row in rows} >= set(FUNCTIONS)
    assert results["no add-in"]["sheets"]["Self-test"][0][0] == "FAIL"
    assert "PASS" not in office.cached_values(path("self_test")).values()


def test_the_desk_report_follows_a_paste(results):
    result, rolled = results["desk_report pasted"], call("ROLLING_VAR", LONGER, 0.99, HELD)
    assert result["sheets"]["Summary"][4][:2] == pytest.approx(
        [call(name, LONGER, 0.99, HELD) for name in ("VAR_HIST", "ES_HIST")]
    )
    assert_table(result, "Methods", call("RISK_TABLE", LONGER, 0.99, HELD))
    assert_table(result, "Contributions", call("RISK_CONTRIB", LONGER, 0.99, HELD))
    assert_table(result, "Backtest", rolled)
    assert_table(result, "Tests", call("VAR_BACKTEST", rolled, rolled))
    assert_table(result, "Density", call("DENSITY_POINTS", LONGER, HELD, 60))
    assert named(result["sheets"]["Stress"])["Everything up 10%"] == pytest.approx(
        0.1 * sum(row[1] for row in HELD[1:])
    )
    summary = result["sheets"]["Summary"]
    assert [row[0] for row in summary[31:33]] == ["2 others", "Total"]
    alone = [call("VAR_HIST", LONGER, 0.99, [HELD[0], *(row for row in HELD if row[2] == book)]) for book in "XY"]
    assert [row[0] for row in summary[13:18]] == ["X", "Y", "Diversification", "Total", ""]
    assert summary[15][2] == pytest.approx(summary[4][0] - sum(row[2] for row in summary[13:15]))
    assert [row[2] for row in summary[13:15]] == pytest.approx(alone, rel=0.01)  # One book has a day more alone.
    assert summary[13][8] == pytest.approx(min(row[1] for row in call("BOOK_PNL", LONGER, HELD)[1:]))
    assert result["heights"] == {
        name: len(rolled) - 1 + 210 * name.startswith("Volatility") for name in chart_names("desk_report")
    }


def test_the_backtest_follows_a_paste(results):
    result, rolled = results["backtest pasted"], call("ROLLING_VAR", LONGER, 0.99, HELD, 250, "fhs")
    assert_table(result, "Backtest", rolled)
    assert_table(result, "ES tests", call("ES_BACKTEST", rolled, rolled, rolled))
    assert_table(
        result,
        "Ranking",
        call("MODEL_RANK", LONGER, 0.99, HELD, 250, named(result["sheets"]["Settings"])["Methods to rank"]),
    )
    assert [row[7] for row in result["sheets"]["Backtest"][3:] if row[7]] == pytest.approx(
        [row[1] for row in rolled[1:] if row[4]]
    )
    assert set(result["heights"].values()) == {len(rolled) - 1}


def test_the_tail_study_follows_a_paste(results):
    result, alpha = results["tail_study pasted"], [row[:2] for row in SHORTER]
    assert_table(result, "GPD fit", call("GPD_FIT", alpha, None, "share=0.05"))
    assert_table(result, "Mean excess", call("MEAN_EXCESS", alpha))
    assert_table(result, "QQ GEV", call("QQ_POINTS", alpha, "gev"))
    assert result["sheets"]["Summary"][14][3] == pytest.approx(call("GEV_VAR", alpha))
    assert result["sheets"]["Summary"][6][5] == pytest.approx(
        named(call("GEV_RETURN_LEVEL", alpha, 12))["Return level"]
    )
    assert (result["heights"]["Sample_gpd"], result["heights"]["Model_gev"]) == (29, 28)


def test_the_workbench_follows_a_paste(results):
    result, stressed = results["correlation pasted"], call("CORR_MATRIX", SHORTER, None, "labels=true")
    stressed[1][3] = stressed[3][1] = 0.7
    stressed[2][3] = stressed[3][2] = -0.2
    assert_table(result, "Stressed", stressed)
    assert_table(result, "Higham", repaired := call("NEAR_PSD", stressed, "higham"))
    sd = np.sqrt(np.diag(call("COV_MATRIX", SHORTER)))
    covariance = [repaired[0][1:], *(np.array([row[1:] for row in repaired[1:]]) * np.outer(sd, sd)).tolist()]
    assert named(result["sheets"]["Summary"])["Nearest (Higham)"] == pytest.approx(
        call("COV_VAR", covariance, 0.99, HELD)
    )
    assert result["sheets"]["Higham moves"][7][5] == 0
    assert_table(result, "DCC", call("DCC_CORR", SHORTER, None, "labels=true"))
    beside = call("DCC_CORR", [row[:3] for row in SHORTER], None, "output=series")
    expected = [cell for (cell,) in beside[:0:-1] if cell != ""]
    assert [row[4] for row in result["sheets"]["DCC path"][3:] if row[0]] == pytest.approx(expected)
