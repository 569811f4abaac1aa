"""A mapping gives one figure by every route: a formula, Python, calc, report and batch; as text or as a file."""

import datetime
import json

import openpyxl
import pytest

import xlrisk
from tests.inputs.mapped import market, table
from tests.inputs.routes import run
from tests.support import csv_rows, write_csv
from xlrisk.udfs import FUNCTIONS

PLAIN_MARKET = market()
MARKET = market(**{"^GSPC": "SPX", "VIX": "SPX vol %", "CMT_6M": "USD zero 6M %", "JPYUSD": "USDJPY"})
TRADES = """Walor,Rodzaj,Strona,Ilość; szt,Verfall,Zins,Waluta
KORV,Akcja,Kupno,9000,,,JPY
SPXW 260918P05200000,,Sprzedaż,2,,,
OBL1,bond,Kupno,500000,2029-06-30,4.5,
ZZZ,Akcja,Kupno,1,,,"""
PLAIN_TRADES = """Symbol,Type,Quantity,Maturity,Coupon,Currency
KORV,stock,9000,,,JPY
SPX 260918P05200000,,-2,,,USD
OBL1,bond,500000,2029-06-30,4.5,USD"""
HEADERS = {
    "Walor": "asset", "Rodzaj": "type", "Strona": "side", "Ilość; szt": "quantity", "Verfall": "maturity",
    "Zins": "coupon", "Waluta": "currency",
}  # fmt: skip
ALIASES = {
    "SPXW": "SPX", "^GSPC": "SPX", "VIX": "SPX vol %", "CMT_6M": "USD zero 6M %", "JPYUSD": "USDJPY", "Akcja": "stock",
    "Kupno": "buy", "Sprzedaż": "sell",
}  # fmt: skip
OTHERS = "base=USD; fill=currency:USD; skip=ZZZ; checked=KORV"
TEXT = "; ".join(
    [OTHERS, *(f"headers='{a}':{b}" for a, b in HEADERS.items()), *(f"alias={a}:{b}" for a, b in ALIASES.items())]
)
RANGE = [
    ["Option", "Value"], ["base", "USD"], ["headers", None], *map(list, HEADERS.items()), ["alias", None],
    *map(list, ALIASES.items()), ["fill", "currency:USD"], ["skip", "ZZZ"], ["checked", "KORV"],
]  # fmt: skip


def var(data, text, options):
    outcome = FUNCTIONS["VAR_HIST"].evaluate(data, 0.99, table(text), 1, None, options)
    assert outcome.error is None, outcome.cell
    return outcome.value


@pytest.fixture(scope="module")
def right():
    return pytest.approx(var(PLAIN_MARKET, PLAIN_TRADES, "base=USD"), rel=1e-9)


@pytest.fixture
def files(tmp_path):
    return write_csv(tmp_path / "market.csv", MARKET), write_csv(tmp_path / "held.csv", table(TRADES))


@pytest.fixture(params=["text", "a file", "a file for each list"])
def options(request, tmp_path):
    if request.param == "text":
        return TEXT
    if request.param == "a file":
        return str(write_csv(tmp_path / "options.csv", RANGE))
    headers = write_csv(tmp_path / "headers.csv", [("Header", "Role"), *HEADERS.items()])
    return f"headers={headers}; alias={write_csv(tmp_path / 'aliases.csv', ALIASES.items())}; {OTHERS}"


def test_a_formula_and_python(right):
    assert var(MARKET, TRADES, TEXT) == right
    assert var(MARKET, TRADES, RANGE) == right
    mapping = {"headers": HEADERS, "alias": ALIASES, "fill": {"currency": "USD"}, "skip": ["ZZZ"]}
    assert (
        xlrisk.value_at_risk(MARKET, 0.99, table(TRADES), method="hist", base="USD", **mapping).values.item() == right
    )


def test_calc_and_batch(files, options, right):
    done = run("calc", "VAR_HIST", files[0], 0.99, files[1], 1, "", options)
    assert done.code == 0 and float(done.out) == right, done.err
    done = run("batch", files[0], "--positions", files[1], "--options", options, "--workers", 1, "--window", 100)
    header, row = csv_rows(done.out)
    assert float(row[[name.lower() for name in header].index("var")]) == right
    assert "ZZZ" in row[-1] + row[-2]


def test_a_live_report_of_trades_keeps_the_mapping(files, tmp_path, right):
    flags = ("--options", TEXT, "--json", "--live", "--out", tmp_path / "r.xlsx")
    done = run("report", files[0], "--positions", files[1], *flags)
    assert done.code == 0, done.err
    figures = json.loads(done.out)
    assert figures["var"] == right and figures["errors"] == {}
    assert "ZZZ" in str(figures["warnings"]) and "alias" not in str(figures["warnings"])
    assert "CMT_6M" in [cell.value for row in openpyxl.load_workbook(tmp_path / "r.xlsx")["Prices"] for cell in row]


def test_a_report_of_plain_positions(tmp_path):
    held = write_csv(tmp_path / "held.csv", table("Walor,Ilość\nKorv SA,200\nMELD,300\nZZZ,1"))
    prices = write_csv(tmp_path / "prices.csv", [row[:4] for row in MARKET])
    options = "headers=Ilość:quantity; alias=Korv SA:KORV; fill=side:short; skip=ZZZ; checked=C, KORV"
    figures = json.loads(run("report", prices, "--positions", held, "--options", options, "--json").out)
    assert figures["var"] == pytest.approx(var(MARKET, "Asset,Shares\nKORV,-200\nMELD,-300", ""))
    assert figures["errors"] == {} and "ZZZ" in str(figures["warnings"])


@pytest.mark.parametrize("column", ["Verfall", "3"])
def test_a_named_column_of_dates_counts_from_1904(column, files, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.epoch = datetime.datetime(1904, 1, 1)
    for row in table(
        f"Type,Quantity,Verfall,Coupon\nbond,500000,{(datetime.datetime(2033, 6, 30) - workbook.epoch).days},4.5"
    ):
        workbook.active.append(row)
    workbook.save(tmp_path / "held.xlsx")
    prices = write_csv(tmp_path / "plain.csv", PLAIN_MARKET)
    done = run("calc", "VAR_HIST", prices, 0.99, tmp_path / "held.xlsx", f"base=USD; headers={column}:maturity")
    assert float(done.out) == pytest.approx(
        var(PLAIN_MARKET, "Type,Quantity,Maturity,Coupon\nbond,500000,2033-06-30,4.5", "base=USD")
    )


def test_a_file_that_is_missing_is_named(files):
    assert "cannot read lost.csv" in run("report", files[0], "--json", "--options", "headers=lost.csv").err
