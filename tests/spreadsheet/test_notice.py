"""The line at the top of each workbook that says what to do when its functions do not run."""

import openpyxl
import pytest

from tests.spreadsheet import office
from tests.support import ROOT, write_csv, xlrisk
from xlrisk import samples
from xlrisk.reports.kit import notice
from xlrisk.reports.kit.workbook import FAILED, NO_ADD_IN, NO_DATA
from xlrisk.reports.templates import TEMPLATES

pytestmark = pytest.mark.skipif(not office.AVAILABLE, reason="needs LibreOffice and python3-uno")

WORKBOOKS = [*TEMPLATES, "live report"]
# Rows and columns of each summary that hold figures.
FIGURES = {
    "tail_study": [(5, 1), (9, 2), (5, 5), (8, 7), (13, 1), (16, 4)],
    "backtest": [(4, 2), (4, 5), (25, 2), (31, 2), (27, 6), (35, 0), (36, 1)],
    "correlation": [(4, 0), (8, 1), (9, 1), (11, 2), (22, 1), (32, 2), (42, 2)],
}


def shown(sheets):
    """The text in the notice's cell. The self-test has one more line above it."""
    name, rows = next(iter(sheets.items()))
    return rows[3 if name == "Self-test" else 2][0]


def report(out, *flags):
    prices = write_csv(out.with_suffix(".csv"), samples.prices("SP500", since=2017))
    done = xlrisk("report", prices, "--out", out, *flags)
    assert done.returncode == 0, done.stderr
    return out


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    live = report(tmp_path_factory.mktemp("report") / "live.xlsx", "--live")
    return {name: ROOT / "workbooks" / f"{name}.xlsx" for name in TEMPLATES} | {"live report": live}


@pytest.fixture(scope="module")
def results(files, tmp_path_factory):
    jobs = {f"{name} without functions": {"file": file, "functions": False} for name, file in files.items()}
    jobs["live report"] = {"file": files["live report"]}
    jobs["no engine"] = {"file": files["demo"], "engine": False}
    jobs["demo edited"] = {"file": files["demo"], "edit": ("Demo", "B5", 2e6)}
    jobs["tail edited"] = {"file": files["tail_study"], "edit": ("Summary", "A14", 0.98)}
    for name in FIGURES:
        jobs[f"{name} emptied"] = {"file": files[name], "paste": {"Prices": [[None]]}}
    jobs["too short"] = {"file": files["tail_study"], "paste": {"Prices": [["A"], [100.0], [101.0], [99.0], [102.0]]}}
    return office.recalculate(tmp_path_factory.mktemp("office"), jobs)


@pytest.mark.parametrize("name", WORKBOOKS)
def test_it_appears_without_the_functions(results, name):
    advice = notice.MISSING_IN_OWN_REPORT if name == "live report" else notice.MISSING
    assert shown(results[f"{name} without functions"]["sheets"]) == advice


@pytest.mark.parametrize("name", WORKBOOKS)
def test_it_is_not_among_the_saved_values(files, name):
    values = set(office.cached_values(files[name]).values())
    assert values and not {notice.MISSING, notice.MISSING_IN_OWN_REPORT} & values


def test_a_live_report_with_its_functions_shows_nothing(results):
    sheets = results["live report"]["sheets"]
    assert shown(sheets) == "" and sheets["Summary"][4][0] > 0


def test_a_report_of_values_has_no_trace_of_it(tmp_path):
    book = openpyxl.load_workbook(report(tmp_path / "values.xlsx"))
    assert notice.SHEET not in book.sheetnames and book["Summary"]["A3"].value is None


def test_it_is_there_on_opening_and_goes_when_the_formulas_are_entered_again(results):
    opened, entered = results["demo edited"]["opened"], results["demo edited"]["sheets"]
    assert shown(opened) == notice.MISSING and opened["Demo"][8][1] is None
    assert shown(entered) == "" and entered["Demo"][8][1] > 0


@pytest.mark.parametrize(
    ("job", "sheet", "lost_row", "becomes", "kept_row"),
    # A function that is taken from an open workbook gives an error of LibreOffice's own, which is not #NAME?.
    [("demo edited", "Demo", 8, None, 16), ("tail edited", "Summary", 13, FAILED, 14)],
    ids=["to #NAME?", "to words"],
)
def test_it_appears_when_some_figures_turn_and_others_keep_their_values(
    results, job, sheet, lost_row, becomes, kept_row
):
    before, after = results[job]["sheets"], results[job]["edited"]
    assert after[sheet][lost_row][1] == becomes and after[sheet][kept_row][1] == before[sheet][kept_row][1] > 0
    assert (shown(before), shown(after)) == ("", notice.MISSING)


def test_it_gives_the_advice_of_an_engine_that_cannot_start(results):
    assert shown(results["no engine"]["sheets"]) == "The xlrisk engine is not running."


@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.parametrize(
    ("job", "word", "advice"),
    [("without functions", NO_ADD_IN, notice.MISSING), ("emptied", NO_DATA, notice.EMPTY)],
    ids=[NO_ADD_IN, NO_DATA],
)
def test_each_figure_says_why_it_is_missing(results, name, job, word, advice):
    sheets = results[f"{name} {job}"]["sheets"]
    assert {cell: sheets["Summary"][cell[0]][cell[1]] for cell in FIGURES[name]} == dict.fromkeys(FIGURES[name], word)
    assert shown(sheets) == advice and not any("n/a" in row for row in sheets["Summary"])


def test_any_other_failure_is_marked_and_placed(results):
    sheets = results["too short"]["sheets"]
    assert {sheets["Summary"][i][j] for i, j in FIGURES["tail_study"]} == {FAILED}
    assert shown(sheets).startswith("A formula failed on the sheet GPD fit, cell A3.")


def test_what_the_demo_writes_needs_no_functions(tmp_path):
    out = tmp_path / "values.xlsx"
    assert xlrisk("demo", "--out", out).returncode == 0
    cells = office.recalculate(tmp_path, {"demo": {"file": out, "functions": False}})["demo"]["cells"]
    live = office.cached_values(ROOT / "workbooks" / "demo.xlsx")
    figures = {cell: value for cell, value in live.items() if cell[0] == "Demo" and not isinstance(value, str)}
    assert len(figures) == 39 and {cell: cells[cell] for cell in figures} == pytest.approx(figures)
    assert office.ERROR not in cells.values()
