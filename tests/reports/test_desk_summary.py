"""The summary of `xlrisk report`: its figures against brute force, and the truth of its status."""

import numpy as np
import openpyxl
import pytest

from tests import brute_force
from tests.cli import books
from tests.inputs.routes import report
from tests.support import ROOT, same, write_csv
from xlrisk.reports.kit.styles import STYLES
from xlrisk.version import __version__

PRICES = brute_force.prices(2017)
RETURNS = PRICES.pct_change().dropna()
LINES = [["SP500", 2e6, "Equities"], ["NASDAQ", 1e6, "Equities"], ["WTI", 5e5, "Macro"], ["SP500", -6e5, "Macro"]]
NET = {"SP500": 1.4e6, "NASDAQ": 1e6, "WTI": 5e5}
RUNS = (1, 5, 10, 20)


def summary_of(folder, *arguments):
    report(*arguments, "--out", folder / "r.xlsx")
    return [list(row) for row in openpyxl.load_workbook(folder / "r.xlsx", data_only=True)["Summary"].values]


def summary(folder, data, lines, *flags):
    held = write_csv(folder / "held.csv", [["Asset", "Value", "Book"][: len(lines[0])], *lines])
    return summary_of(folder, write_csv(folder / "data.csv", data), "--positions", held, *flags)


def table(rows, title, column=0):
    top = next(i for i, row in enumerate(rows) if row[column] == title) + 2
    end = next(i for i in range(top, len(rows)) if not rows[i][column])
    return [row[column:] for row in rows[top:end]]


def undated(frame):
    return [list(frame.columns), *frame.to_numpy().tolist()]


def test_books_their_diversification_and_an_asset_held_in_two(tmp_path):
    rows = summary(tmp_path, brute_force.as_rows(PRICES), LINES, "--method", "normal")
    parts = [brute_force.pnl_of(RETURNS, {name: size for name, size, _ in own}) for own in (LINES[:2], LINES[2:])]
    alone, pnl = np.array([brute_force.normal(part, 0.99) for part in parts]), sum(parts)
    whole = np.array(brute_force.normal(pnl, 0.99))
    shares = [
        (np.cov(own, pnl)[0, 1] / pnl.var(ddof=1) * (whole[0] + pnl.mean()) - own.mean()) / whole[0] for own in parts
    ]
    assert [[cell or "" for cell in row[:5]] for row in table(rows, "Books")] == same(
        [
            ["Equities", 3e6, *alone[0], shares[0]],
            ["Macro", -1e5, *alone[1], shares[1]],
            ["Diversification", "", *(whole - alone.sum(axis=0)), ""],
            ["Total", 2.9e6, *whole, 1],
        ]
    )
    largest = table(rows, "Largest contributions")
    assert sorted(row[:3] for row in largest[:-1]) == sorted([name, book, size] for name, size, book in LINES)
    assert [row[4] for row in largest] == same([row[3] / whole[0] for row in largest])
    methods = {row[0]: row[1] for row in table(rows, "Methods side by side")}
    assert methods["Normal (headline)"] == same(whole[0]) and "Cornish-Fisher" in methods
    assert rows[-1][0].startswith("Prepared by") and rows[-1][6] == f"Data to 2018-12-28; xlrisk {__version__}"


def calm():
    """Returns with no warnings, and as many exceptions as are due."""
    return np.random.default_rng(3).uniform(-0.01, 0.01, 800)


def checks(folder, returns, limit, *flags):
    data = [["Fund"], *([None if np.isnan(move) else move] for move in returns.tolist())]
    data = [[*row, "Other" if i == 0 else 0.001] for i, row in enumerate(data)]
    rows = summary(folder, data, [["Fund", 1e6]], "--kind", "returns", "--limit", limit, *flags)
    return rows[4][6], rows[3][6], [row[8] for row in rows[7:10]], [row[1] for row in rows[7:10]]


def test_a_status_with_nothing_against_it(tmp_path):
    assert checks(tmp_path, calm(), 3e4)[:3] == ("within limit", "Status", ["ok"] * 3)


def test_the_status_says_that_todays_volatility_is_over_the_limit_and_the_backtest_fails(tmp_path):
    returns = calm()
    returns[-30:] *= 2.5
    hist, ewma = (brute_force.METHODS[name](1e6 * returns, 0.95, 1)[0] for name in ("hist", "ewma"))
    status, caption, lights, said = checks(tmp_path, returns, (hist + ewma) / 2, "--level", 0.95)
    assert (status, lights[0]) == ("within limit", "caution") and "caution" in caption
    stated = said[0].partition(" (")[0].split()[-1]
    assert "OVER THE LIMIT" in said[0] and float(stated.replace(",", "")) >= round(ewma)
    hits = 1e6 * returns[250:] < -brute_force.rolling_var("hist", 1e6 * returns, 0.99, 250)
    _, _, lights, said = checks(tmp_path, returns, 1e6)
    assert brute_force.zone(hits, 0.99) != "green" and lights[:2] == ["ok", "caution"]
    assert f"{brute_force.zone(hits, 0.99)}, with {hits.sum()} exceptions in {len(hits)} days" in said[1]


def test_the_status_gives_a_warning_about_the_data_once(tmp_path):
    returns = calm()
    returns[100] = np.nan
    status, caption, lights, said = checks(tmp_path, returns, 1e3)
    assert (status, caption, lights[2]) == ("BREACH", "Status; caution: volatility, warnings", "caution")
    assert said[2].count("skipped") == 1


def test_a_short_history_says_why_figures_are_missing(tmp_path):
    rows = summary(tmp_path, undated(PRICES[:102]), [["SP500", 1e6]])
    assert rows[8][1].startswith("Not run: ") and rows[8][8] == "caution"
    lacking = [row for row in table(rows, "Methods side by side") if "no figure" in row[1:3]]
    assert lacking and all(row[3] != "No warnings" for row in lacking)
    assert "n/a" not in [cell for row in rows for cell in row]


def test_a_headline_that_is_not_compared_by_default_has_a_row(tmp_path):
    rows = summary(tmp_path, undated(PRICES), LINES, "--method", "dcc", "--window", len(RETURNS) - 3)
    assert table(rows, "Methods side by side")[-1][:3] == ["Dynamic correlations (headline)", *rows[4][:2]]
    assert "too few days" in rows[8][1]


@pytest.mark.parametrize(
    ("data", "flags", "adds"),
    [
        (PRICES, (), None),
        (PRICES, ("--options", "change=log"), None),
        (RETURNS, ("--kind", "returns"), None),
        (100 * RETURNS, ("--kind", "returns", "--options", "units=percent"), None),
        (np.log1p(RETURNS), ("--kind", "log_returns"), None),
        (PRICES.diff().dropna() / 100, ("--kind", "pnl"), PRICES / 100),
        (-PRICES.diff().dropna(), ("--kind", "losses"), PRICES),
    ],
    ids=["prices", "log changes", "returns", "percent", "log returns", "P&L", "losses"],
)
def test_the_worst_runs_of_undated_data_are_by_row(tmp_path, data, flags, adds):
    rows = summary(tmp_path, undated(data), [list(line) for line in NET.items()], *flags)
    expected = []
    for days in RUNS:
        pnl = brute_force.pnl_of(PRICES.pct_change(days) if adds is None else adds.diff(days), NET)
        row = np.nanargmin(pnl) + 2 - (len(PRICES) - len(data))
        expected.append([f"Worst {f'{days} days' if days > 1 else 'day'}, to row {row}", np.nanmin(pnl)])
    assert [[row[0], row[3]] for row in table(rows, "Stress P&L", 5)[-4:]] == same(expected)


def test_a_book_of_trades_shows_its_factors_and_greeks(tmp_path):
    files = books.files(tmp_path)
    figures = report(*files, "--options", "base=USD")
    rows = summary_of(tmp_path, *files, "--options", "base=USD")
    var = books.var_and_es(books.trade_pnl().sum(axis=1))[0]
    for title in ("Risk by factor", "Largest contributions"):
        *parts, whole = table(rows, title)
        assert [sum(row[3] for row in parts), whole[3]] == books.near([var, var])
        assert [row[4] for row in parts] == same([row[3] / whole[3] for row in parts]) and whole[4] == same(1)
    greeks = [figures["values"][-1][name] for name in ("cash_delta", "cash_gamma", "vega", "theta", "dv01")]
    assert [row[3] for row in table(rows, "Greeks and DV01", 5)] == same(greeks)


def test_the_worst_runs_of_an_undated_market_are_those_of_the_dated_one(tmp_path):
    def worst(market, options):
        files = write_csv(tmp_path / "m.csv", market), "--positions", write_csv(tmp_path / "t.csv", books.TRADES)
        found = report(*files, "--options", options)["stress"]
        return {row["scenario"].partition(",")[0]: row["pnl"] for row in found if row["scenario"].startswith("Worst")}

    dated = worst(books.MARKET, "base=USD")
    assert len(dated) == 4 and worst([row[1:] for row in books.MARKET], "base=USD; date=2025-06-30") == same(dated)


def test_no_format_of_an_amount_has_a_condition():
    assert [name for name, style in STYLES.items() if "[" in style.get("num_format", "")] == ["day"]


@pytest.mark.parametrize("name", ["desk_report", "book_report"])
def test_every_formula_is_short_enough_for_excel(name):
    book = openpyxl.load_workbook(ROOT / "workbooks" / f"{name}.xlsx")
    cells = (cell for sheet in ("Summary", "Workings") for row in book[sheet].iter_rows() for cell in row)
    assert max(len(getattr(cell.value, "text", cell.value)) for cell in cells if cell.data_type == "f") < 8192


def test_a_note_that_several_methods_share_is_written_once(tmp_path):
    folder = ROOT / "docs" / "tutorial"
    rows = summary_of(tmp_path, folder / "market.csv", "--positions", folder / "trades.csv")
    notes = {row[0]: row[3] for row in table(rows, "Methods side by side")}
    assert "a book with options" in notes["Normal"] and notes["Student t"] == notes["GARCH"] == "As for Normal"
    assert notes["Filtered historical"] == notes["Copula"] == "No warnings"
