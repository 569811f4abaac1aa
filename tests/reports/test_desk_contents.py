"""The desk report has the sheets, blocks and settings whose needs its portfolio meets, and no others."""

import io

import openpyxl
import pytest

from xlrisk import samples
from xlrisk.assembly.exposure import read_inputs
from xlrisk.reports.desk import Desk, build, daily_report
from xlrisk.reports.desk.contents import Has, contents_of
from xlrisk.reports.desk.desk_sheets import SHEETS, DeskSheets
from xlrisk.reports.kit.references import call

HEADER, *DAYS = samples.market()
MARKET = [HEADER, *DAYS[-40:]]
UNDATED = [row[1:] for row in MARKET]
SCENARIOS = [["Name", "All assets"], ["Down", -0.1]]
AMOUNTS = [["Asset", "Value"], ["ACME", 1e6]]
IN_BOOKS = [["Asset", "Value", "Book"], ["ACME", 1e6, "Equities"]]
FUTURE = [["Type", "Underlying", "Quantity", "Multiplier"], ["future", "INDEX", 2.0, 50.0]]
PRICED = Has.TERMS | Has.FACTORS | Has.GREEKS | Has.BASE_CURRENCY


def workbook(positions, has):
    desk = Desk(MARKET, positions, SCENARIOS, has, level=0.9, window=20)
    return openpyxl.load_workbook(io.BytesIO(build(desk, live=False).content))


@pytest.mark.parametrize(
    ("prices", "positions", "limit", "expected"),
    [
        (UNDATED, None, None, Has.ANYTHING),
        (MARKET, AMOUNTS, 5e4, Has.DATES | Has.LIMIT),
        (UNDATED, IN_BOOKS, None, Has.BOOKS),
        (MARKET, FUTURE, None, PRICED | Has.DATES),
        (MARKET, samples.TRADES, None, PRICED | Has.DATES | Has.BOOKS),
    ],
)
def test_what_a_portfolio_has(prices, positions, limit, expected):
    assert contents_of(*read_inputs(prices, positions, {}), limit) == expected


@pytest.mark.parametrize(
    ("lacking", "sheets", "blocks"),
    [(Has.GREEKS, {"Factors"}, {"Risk by factor"}), (Has.FACTORS, {"Values"}, {"Greeks and DV01"})],
)
def test_each_part_goes_by_its_own_need(lacking, sheets, blocks):
    book = workbook(FUTURE, (PRICED | Has.DATES) & ~lacking)
    on_summary = {cell for row in book["Summary"].values for cell in row}
    assert {"Factors", "Values"} & set(book.sheetnames) == sheets
    assert {"Risk by factor", "Greeks and DV01"} & on_summary == blocks


def test_a_new_sheet_is_one_entry(monkeypatch):
    def write(tables):
        tables.add_sheet("Daily", "P&L", call("BOOK_PNL", tables.prices, tables.positions), [(12, "date")])

    monkeypatch.setattr(daily_report, "SHEETS", [*SHEETS, (Has.BOOKS | Has.DATES, DeskSheets(("Daily",), write))])
    assert "Daily" not in workbook(AMOUNTS, Has.DATES).sheetnames
    *_, (_, last_pnl) = workbook(IN_BOOKS, Has.BOOKS | Has.DATES)["Daily"].values
    assert last_pnl == pytest.approx(1e6 * (MARKET[-1][1] / MARKET[-2][1] - 1))
