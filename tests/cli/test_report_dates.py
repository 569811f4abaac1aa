"""`date=`, `start=`, `end=`, `unshocked=` and `base=` in the options of `xlrisk report`."""

import datetime
import json
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import xlrisk as api
from tests.cli import books
from tests.support import xlrisk
from xlrisk.inputs.files.file_reader import FileOptions, read_file
from xlrisk.reports import desk
from xlrisk.reports.desk import from_files

HEADER, *DAYS = books.MARKET
MARKET = [HEADER, *DAYS[-90:]]
START, END, TODAY = (f"{MARKET[row][0]:%Y-%m-%d}" for row in (10, 60, 80))
SHARES = [["Asset", "Shares"], ["ACME", 1000.0], ["INDEX", -10.0]]
TRADES = [
    ["Type", "Underlying", "Quantity", "Multiplier"],
    ["stock", "ACME", 1000.0, None],
    ["future", "INDEX", -1.0, 10.0],
]
POSITIONS = {"plain": SHARES, "trades": TRADES}
DATES = {"date": TODAY, "start": START, "end": END}


def report(folder, positions, options, *flags):
    flags += ("--level", 0.9, "--window", 20, "--json", "--out", folder / "r.xlsx", "--options", options)
    done = xlrisk("report", *books.files(folder, MARKET, positions), *flags)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), openpyxl.load_workbook(folder / "r.xlsx", data_only=True)


@pytest.fixture(scope="module", params=["plain", "plain --live", "trades", "trades --live"])
def made(request, tmp_path_factory):
    name, *flags = request.param.split()
    options = f"date={TODAY}; start={START}; end={END}; unshocked=follow"
    return POSITIONS[name], *report(tmp_path_factory.mktemp("report"), POSITIONS[name], options, *flags)


def pnl_by_hand():
    """The shares at the prices of `date=`, under each day's returns through that day."""
    prices = np.array([[row[HEADER.index(name)] for name, _ in SHARES[1:]] for row in MARKET[1:]])
    returns = prices[1:80] / prices[:79] - 1
    return returns @ (prices[79] * [shares for _, shares in SHARES[1:]])


def test_every_table_has_its_figures(made):
    _, figures, _ = made
    assert (figures["errors"], figures["as_of"]) == ({}, TODAY)


def test_risk_is_of_todays_holdings_under_the_chosen_changes(made):
    positions, figures, workbook = made
    expected = api.risk(MARKET, 0.9, positions, method="hist", **DATES).var
    listed = next(row["var"] for row in figures["methods"] if row["method"] == "hist")
    shown = [figures["var"], workbook["Summary"]["A5"].value, listed, figures["contributions"][-1]["component_var"]]
    assert shown == pytest.approx([expected] * 4)
    assert expected == pytest.approx(books.var_and_es(pnl_by_hand()[9:59], 0.9)[0])


def test_the_backtest_has_every_day_through_today(made):
    positions, _, workbook = made
    rows = list(workbook["Backtest"].iter_rows(min_row=4, max_col=3, values_only=True))
    expected = api.rolling(MARKET, 0.9, positions, 20, "hist", date=TODAY)
    assert [row[2] for row in rows] == pytest.approx(list(expected.var))
    assert (len(rows), rows[-1][0]) == (59, datetime.datetime.fromisoformat(TODAY))


def test_the_stress_is_the_apis(made):
    positions, figures, workbook = made
    scenarios = [list(row) for row in workbook["Scenarios"].values]
    expected = api.stress(MARKET, positions, scenarios, unshocked="follow", **DATES).pnl
    assert [row["pnl"] for row in figures["stress"]] == pytest.approx(list(expected))
    worst_day = next(row["pnl"] for row in figures["stress"] if row["scenario"].startswith("Worst day"))
    assert worst_day == pytest.approx(pnl_by_hand().min())


def test_the_summary_says_which_days_were_used(made):
    *_, workbook = made
    texts = [cell for row in workbook["Summary"].values for cell in row if isinstance(cell, str)]
    foot = next(text for text in texts if text.startswith("Method: "))
    assert f"date={TODAY}; " in foot and foot.endswith(f"start={START}; end={END}; unshocked=follow.")
    assert any(text.startswith(f"Data to {TODAY}") for text in texts)


def test_with_no_book_the_row_type_is_not_taken_for_one(made):
    *_, workbook = made
    assert workbook["Contributions"]["L3"].value == "Row type"
    texts = [cell for row in workbook["Summary"].values for cell in row if isinstance(cell, str)]
    bars = [cell.value for cell in workbook["Workings"]["D"][40:42]]
    assert "Total (no book is named)" in texts and texts.count("none") == 3  # The limit, and each line's book.
    assert not [text for text in texts + bars if re.search(r"^(line|group|total)$|\(line\)", text)]


def test_a_base_that_converts_nothing_changes_nothing(tmp_path):
    held = [["Asset", "Value", "Currency"], ["ACME", 1e5, "USD"], ["INDEX", -4e4, "USD"]]
    figures, workbook = report(tmp_path, held, "")
    figures_with_base, workbook_with_base = report(tmp_path, held, "base=USD")
    assert figures_with_base == figures
    assert {sheet.title: list(sheet.values) for sheet in workbook_with_base} == {
        sheet.title: list(sheet.values) for sheet in workbook
    }


def test_a_table_that_only_trades_can_answer_is_trades_on_every_sheet(tmp_path):
    held = [["Asset", "Shares", "Currency"], ["ACME", 1000.0, "USD"], ["INDEX", -10.0, "USD"]]
    figures, workbook = report(tmp_path, held, "base=USD; scaling=overlap", "--horizon", 2)
    assert figures["errors"] == {} and "measured as trades" in " ".join(figures["warnings"])
    assert ("Conventions", "trades") in [row[:2] for row in workbook["Data check"].values]


@pytest.mark.parametrize(("name", "unshocked"), [("plain", "still"), ("trades", "follow")])
def test_a_shock_to_one_asset_has_the_options_of_a_stress(tmp_path, name, unshocked):
    prices, _, positions = books.files(tmp_path, MARKET, POSITIONS[name])
    settings = {"level": 0.9, "horizon": 1, "method": "hist", "limit": None, "history": None, "window": 20}
    options = f"date={TODAY}; start={START}; end={END}; unshocked={unshocked}"
    grids = [read_file(str(path), FileOptions()) for path in (prices, positions)]
    scenarios = [["Name", "ACME"], ["Fall", -0.1]]
    given = replace(from_files.prepare(*grids, [], options, **settings), scenarios=scenarios)
    (_, (_, pnl, *_)) = desk.build(given, live=True).outcomes["Stress"].value
    assert pnl == pytest.approx(api.stress(MARKET, POSITIONS[name], scenarios, unshocked=unshocked, **DATES).pnl[0])
    assert (pnl == pytest.approx(-0.1 * 1000 * MARKET[80][1])) == (unshocked == "still")
