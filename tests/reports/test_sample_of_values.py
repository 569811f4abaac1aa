"""The desk report of values that ships, as a reader with no add-in sees it."""

import re

import openpyxl
import pytest

from tests import brute_force
from tests.reports.test_templates import shipped
from tests.spreadsheet.office import cached_values
from tests.support import ROOT, same
from xlrisk.reports.kit import notice
from xlrisk.reports.templates import REPORT_OF_VALUES

FILE = ROOT / "workbooks" / f"{REPORT_OF_VALUES}.xlsx"
HELD = {"SP500": 2e6, "NASDAQ": 1e6, "WTI": -5e5}
PRICES = brute_force.prices(2015)
RETURNS = PRICES.pct_change().dropna()
PNL = brute_force.pnl_of(RETURNS, HELD)


@pytest.fixture(scope="module")
def sheets():
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(FILE)}


def beside(rows, label):
    """The cells to the right of a label that are not blank."""
    row = next(row for row in rows if label in row)
    return [cell for cell in row[row.index(label) + 1 :] if cell is not None]


def test_nothing_in_it_can_be_recalculated():
    package = shipped(REPORT_OF_VALUES)
    assert not [part for part, xml in package.items() if re.search(r'<f[ >]|t="e"|\[0\]!|XLRISK_', xml)]
    names = set(re.findall(r'<definedName name="([^"]*)"', package["xl/workbook.xml"]))
    assert names == {"_xlnm.Print_Area", "_xlnm.Print_Titles"}
    charts = [xml for part, xml in package.items() if part.startswith("xl/charts/chart")]
    assert len(charts) == 4 and all("<c:pt " in chart for chart in charts)


def test_it_credits_its_data_and_asks_for_no_input(sheets):
    words = " ".join(cell for rows in sheets.values() for row in rows for cell in row if isinstance(cell, str))
    assert "Yahoo Finance" in words and not re.findall(r"(?i)\b(paste|yellow|(?<!Row )type|clear|add-in)\b", words)


def test_the_headline_is_the_textbook_figure(sheets):
    var, es = brute_force.hist(PNL, 0.99)
    tiles = [cell for cell in sheets["Summary"][4] if cell is not None]
    assert tiles == same([var, es, 100_000, var / 100_000, "within limit"])


@pytest.mark.parametrize(("label", "method"), [("Normal", "normal"), ("EWMA (RiskMetrics)", "ewma")])
def test_the_other_methods_are_too(sheets, label, method):
    assert beside(sheets["Summary"], label)[:2] == same(list(brute_force.METHODS[method](PNL, 0.99)))


@pytest.mark.parametrize(("book", "assets"), [("Equities", ["SP500", "NASDAQ"]), ("Energy", ["WTI"])])
def test_each_book_has_its_own_risk(sheets, book, assets):
    held = {asset: HELD[asset] for asset in assets}
    expected = [sum(held.values()), *brute_force.hist(brute_force.pnl_of(RETURNS, held), 0.99)]
    assert beside(sheets["Summary"], book)[:3] == same(expected)


def test_a_stress_is_the_move_between_its_dates(sheets):
    moves = PRICES.loc["2016-06-27"] / PRICES.loc["2016-06-23"] - 1
    assert beside(sheets["Summary"], "Brexit vote") == same([sum(HELD[asset] * moves[asset] for asset in HELD)])
    worst_day = f"Worst day, to {RETURNS.index[PNL.argmin()]:%Y-%m-%d}"
    assert beside(sheets["Summary"], worst_day) == same([PNL.min()])


def test_the_backtest_counts_the_exceptions(sheets):
    hits = PNL[250:] < -brute_force.rolling_var("hist", PNL, 0.99, 250)
    assert beside(sheets["Tests"], "Exceptions") == [hits.sum()]
    assert beside(sheets["Tests"], "Kupiec")[1] == same(brute_force.kupiec_p(hits, 0.99))


def test_the_templates_point_to_it_and_it_has_the_desk_reports_figures():
    assert notice.MISSING.endswith(f"workbooks\\{FILE.name}.")
    figures = []
    for file in (FILE, ROOT / "workbooks" / "desk_report.xlsx"):
        cells = cached_values(file).items()
        figures.append([value for (sheet, _, _), value in cells if sheet == "Summary" and not isinstance(value, str)])
    assert len(figures[0]) > 50 and figures[0] == pytest.approx(figures[1], rel=1e-6)
