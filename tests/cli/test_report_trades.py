"""`xlrisk report` on a trade table, against a loop over QuantLib."""

import datetime
import json

import numpy as np
import openpyxl
import pytest

from tests.cli import books
from tests.cli.books import BOOKS, MARKET, NAMES, TRADES, near
from tests.support import write_csv, xlrisk
from tests.trades import oracle
from tests.trades.exports import EXPORTS, FOLDER, plain_form
from tests.trades.sample_books import read_csv
from xlrisk.engine.core.errors import NoAnswer
from xlrisk.engine.core.notes import Notes
from xlrisk.inputs.files.file_reader import FileOptions, read_file
from xlrisk.reports import desk
from xlrisk.reports.desk import from_files, json_figures, trade_inputs

DEFAULTS = {"level": 0.99, "horizon": 1, "method": "hist", "limit": None, "history": None, "window": None}
LINEAR = [row for row in TRADES if row[2] not in ("call", "put")]


def report(files, options, reading=None, **settings):
    """What the command does, in this process: the figures, and what the sheets were given."""
    paths = [files[0], files[-1]]
    with Notes() as heard:
        grids = [read_file(str(path), reading or FileOptions()) for path in paths]
        given = from_files.prepare(*grids, paths, options, **DEFAULTS | settings)
        figures = json_figures.figures(given, desk.build(given, live=False), heard)
    assert figures["errors"] == {}
    return figures, given


def by_name(records, key):
    return {record["name"]: record[key] for record in records}


def shocks(figures):
    return {row["scenario"]: row["pnl"] for row in figures["stress"] if not row["scenario"].startswith("Worst")}


def linear_var(market=MARKET, trades=LINEAR, **settings):
    return pytest.approx(books.var_and_es(oracle.book_pnl(market, trades, "USD", **settings))[0], rel=1e-7)


@pytest.fixture(scope="module", params=[(), ("--live",)], ids=["values", "live"])
def made(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    flags = ("--horizon", 10, "--options", "base=USD", "--out", folder / "r.xlsx", "--json", *request.param)
    done = xlrisk("report", *books.files(folder), *flags)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), openpyxl.load_workbook(folder / "r.xlsx", data_only=True)


def test_the_headline_and_the_backtest(made):
    figures, workbook = made
    expected = near(books.var_and_es(books.trade_pnl(10).sum(axis=1)))
    assert (figures["errors"], figures["base"], figures["as_of"]) == ({}, "USD", "2025-06-30")
    assert [figures["var"], figures["es"]] == expected
    assert [workbook["Summary"][cell].value for cell in ("A5", "B5")] == expected
    assert workbook["Summary"]["A2"].value.startswith("In USD. ")
    assert all(row["var"] > 0 for row in figures["methods"])
    assert figures["backtest"]["Exceptions"]["value"] == books.exceptions(books.trade_pnl().sum(axis=1))


def test_positions_are_values_and_never_quantities(made):
    figures, workbook = made
    values = oracle.values(MARKET, TRADES, "USD")
    on_sheet = {row[0]: row[1] for row in workbook["Values"].iter_rows(values_only=True)}
    for shown in (by_name(figures["values"], "value"), by_name(figures["contributions"], "position"), on_sheet):
        assert [shown[name] for name in (*NAMES, "Total")] == near([*values, values.sum()])
    position = figures["position"]
    assert [position["gross"], position["net"]] == near([np.abs(values).sum(), values.sum()])
    assert (position["column"], position["lines"]) == ("Quantity", len(NAMES))


def test_risk_by_trade_book_and_factor(made):
    figures, workbook = made
    pnl, alone = books.trade_pnl(10), by_name(figures["contributions"], "stand-alone_var")
    assert [alone[name] for name in NAMES] == near([books.var_and_es(own)[0] for own in pnl.T])
    for book in set(BOOKS):
        assert alone[book] == near(books.var_and_es(pnl[:, np.array(BOOKS) == book].sum(axis=1))[0])
    parts = by_name(figures["factors"], "component_var")
    assert list(parts) == [*MARKET[0][1:], "Cross terms", "Total"] == [c.value for c in workbook["Factors"]["A"][3:]]
    assert sum(parts.values()) == pytest.approx(2 * figures["var"])
    bolt = np.diff(np.log([row[2] for row in MARKET[1:]]))
    expected = books.var_and_es(12_000 * 48 * 1.1 * np.expm1(np.sqrt(10) * bolt))[0]
    assert by_name(figures["factors"], "stand-alone_var")["BOLT"] == pytest.approx(expected)


def test_each_shock_goes_to_its_own_kind_of_factor(made):
    prices = ("ACME", "BOLT", "INDEX")
    assert shocks(made[0]) == near(
        {
            "Prices down 10%": books.shocked(dict.fromkeys(prices, 0.9)),
            "Prices up 10%": books.shocked(dict.fromkeys(prices, 1.1)),
            "Zero rates up 100bp": books.shocked(differences={"zero": 0.01}),
            "Zero rates down 100bp": books.shocked(differences={"zero": -0.01}),
            "Spreads up 100bp": books.shocked(differences={"spread": 0.01}),
            "Volatilities up by half": books.shocked({"vol": 1.5}),
            "USD up 10%": books.shocked({"EURUSD": 1 / 1.1}),
            "USD down 10%": books.shocked({"EURUSD": 1 / 0.9}),
        }
    )


def test_the_worst_runs_are_those_of_the_book_priced_in_full(made):
    stress = {row["scenario"]: row["pnl"] for row in made[0]["stress"]}
    for span, days in (("day", 1), ("5 days", 5), ("10 days", 10), ("20 days", 20)):
        pnl = books.trade_pnl(days, overlap=True).sum(axis=1)
        assert stress[f"Worst {span}, to {MARKET[1 + days + pnl.argmin()][0].date()}"] == near(pnl.min())


def test_the_summary_leads_with_the_worst_scenario_and_does_not_deny_its_warning(made):
    summary = made[1]["Summary"]
    assert summary["F14"].value == "Spreads up 100bp"
    assert summary["B10"].value.endswith("add scaling=overlap to use real moves. ")


def test_a_small_negative_greek_has_a_format_that_keeps_its_sign(made):
    theta = made[1]["Values"]["F6"]
    assert -100 < theta.value < 0 and theta.number_format == "#,##0"


@pytest.mark.parametrize(
    ("options", "settings"),
    [("scaling=overlap", {"overlap": True}), ("time=roll", {"roll": True}), ("absolute=BOLT", {"absolute": ("BOLT",)})],
)
def test_options_reach_every_table(tmp_path, options, settings):
    figures, _ = report(books.files(tmp_path, trades=LINEAR), f"base=EUR; {options}", horizon=5, history=300)
    pnl = oracle.book_pnl(MARKET, LINEAR, "EUR", 5, **settings)[-296 if "overlap" in settings else -300 :]
    totals = [figures[table][-1]["component_var"] for table in ("contributions", "factors")]
    listed = next(row["var"] for row in figures["methods"] if row["method"] == "hist")
    assert [figures["var"], listed, *totals] == pytest.approx([books.var_and_es(pnl)[0]] * 4, rel=1e-7)
    assert figures["base"] == "EUR"


def test_an_earlier_date_is_today_on_every_sheet(tmp_path):
    trades = [row for row in LINEAR if row[2] != "swap"]
    figures, _ = report(books.files(tmp_path, trades=trades), "base=USD; date=2025-06-23")
    assert (figures["as_of"], figures["var"]) == ("2025-06-23", linear_var(MARKET[:-5], trades))
    assert figures["values"][-1]["value"] == pytest.approx(oracle.values(MARKET[:-5], trades, "USD").sum())


def test_a_treasury_file_of_bare_par_yields_newest_first(tmp_path):
    curve = [[row[0], *row[7:11]] for row in MARKET[1:]]
    trades = [["Type", "Underlying", "Quantity", "Maturity", "Coupon"], ["bond", None, 1e6, "2033-05-15", 0.04]]
    files = books.files(tmp_path, [["Date", "6 Mo", "2 Yr", "5 Yr", "10 Yr"], *curve[::-1]], trades)
    figures, _ = report(files, "curve=USD par %")
    header = ["Date", *(f"USD par {tenor} %" for tenor in ("6M", "2Y", "5Y", "10Y"))]
    assert figures["var"] == linear_var([header, *curve], trades)
    assert list(shocks(figures)) == ["Zero rates up 100bp", "Zero rates down 100bp"]


def test_european_files_with_percent_signs(tmp_path):
    def european(cell, sign=""):
        if isinstance(cell, datetime.date):
            return f"{cell:%d.%m.%Y}"
        return f"{cell}{sign}".replace(".", ",") if isinstance(cell, float) else cell

    signs = ["%" * header.endswith("%") for header in MARKET[0]]
    market = [list(map(european, row, signs)) for row in MARKET]
    figures, given = report(
        books.files(tmp_path, market, [list(map(european, row)) for row in LINEAR], delimiter=";"), "base=USD"
    )
    assert figures["var"] == linear_var()
    assert given.prices[-1][given.prices[0].index("USD zero 6M %")] == pytest.approx(4.3)


def test_the_dates_flag_reaches_the_trades(tmp_path):
    header, line = ["Type", "Underlying", "Quantity", "Currency", "Maturity", "Coupon"], ["bond", None, 1e6, "USD"]
    files = books.files(tmp_path, trades=[header, [*line, "02/11/2031", 0.04]])
    figures, _ = report(files, "", FileOptions(dates="dmy"))
    assert figures["var"] == linear_var(trades=[header, [*line, "2031-11-02", 0.04]])


def test_a_vendors_file_of_one_stock_with_an_option_on_it(tmp_path):
    closes = [row[:2] for row in MARKET[1:]]
    header = ["Type", "Underlying", "Quantity", "Multiplier", "Maturity", "Strike", "Vol"]
    trades = [header, ["put", "ACME", -5, 100, "2025-12-19", 95, 0.3]]
    files = write_csv(tmp_path / "ACME.csv", [["Date", "Close"], *closes]), write_csv(tmp_path / "t.csv", trades)
    figures, _ = report(files, "rate=0.04")
    assert figures["var"] == linear_var([["Date", "ACME"], *closes], trades, rate=0.04)
    assert "vol" in " ".join(figures["warnings"])


def test_a_plain_table_in_two_currencies_is_converted(tmp_path):
    held = [["Asset", "Shares", "Currency"], ["ACME", 10_000, "USD"], ["BOLT", 12_000, "EUR"]]
    figures, _ = report(books.files(tmp_path, trades=held), "base=USD")
    assert figures["var"] == linear_var(trades=TRADES[:3])


@pytest.mark.parametrize("live", [False, True])
def test_names_stay_text(tmp_path, live):
    ids = ["=1+1", "1.10", "007"]
    trades = [["Id", "Type", "Underlying", "Quantity"], *([name, "stock", "ACME", 10] for name in ids)]
    _, given = report(books.files(tmp_path, trades=trades), "base=USD")
    (tmp_path / "r.xlsx").write_bytes(desk.build(given, live).content)
    workbook = openpyxl.load_workbook(tmp_path / "r.xlsx")
    for cells in (workbook["Positions"]["A"][1:], workbook["Values"]["A"][3:6]):
        assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in ids]


def test_sheets_that_would_misstate_the_files_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(trade_inputs, "market_rows", lambda priced: MARKET[:-1])
    with pytest.raises(NoAnswer, match="would not give the figures"):
        report(books.files(tmp_path, trades=TRADES[:3]), "base=USD")


def test_a_refusal_names_the_remedy_and_writes_nothing(tmp_path):
    done = xlrisk("report", *books.files(tmp_path), "--out", tmp_path / "r.xlsx")
    assert done.returncode and "base=" in done.stderr and not (tmp_path / "r.xlsx").exists()


@pytest.mark.parametrize("name", EXPORTS)
def test_a_brokers_export_gives_the_figures_of_its_plain_form(name):
    options = "".join(f"; {option}={setting}" for option, setting in EXPORTS[name][2].items())
    figures, _ = report((FOLDER / "market.csv", FOLDER / f"{name}.csv"), f"base=USD{options}")
    market, plain = read_csv(FOLDER / "market.csv"), plain_form(name)
    assert figures["var"] == linear_var(market, plain)
    assert figures["position"]["net"] == pytest.approx(oracle.values(market, plain, "USD").sum())
