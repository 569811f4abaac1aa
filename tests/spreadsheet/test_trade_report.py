"""The live report of a trade table, recalculated by LibreOffice through the real Python functions."""

import pytest

from tests.cli import books
from tests.cli.books import MARKET, TRADES, near
from tests.spreadsheet import office
from tests.support import close, named, xlrisk
from tests.trades import oracle
from xlrisk.reports.kit.references import serial

pytestmark = pytest.mark.skipif(not office.AVAILABLE, reason="needs LibreOffice and python3-uno")

EXPORT = [
    ["Positions at the close"],
    ["Note", "Comment", "Symbol", "Quantity", "Last Price", "Current Value"],
    ["Core holding", None, "ACME", "1,300", "$100.00", "$130,000.00"],
    [None, None, " -ACME250919C105", -3, "$3.41", "-$1,023.00"],
]
EXPORT_IN_PLAIN_FORM = [
    ["Type", "Underlying", "Quantity", "Multiplier", "Maturity", "Strike", "Price"],
    ["stock", "ACME", 1300, None, None, None, None],
    ["call", "ACME", -3, 100, "2025-09-19", 105, 3.41],
]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder, jobs = tmp_path_factory.mktemp("office"), {}
    for name, trades in (("sample", TRADES), ("export", EXPORT)):
        file = folder / f"{name}.xlsx"
        flags = ("--options", "base=USD; scaling=overlap", "--horizon", 10, "--live", "--out", file)
        done = xlrisk("report", *books.files(folder, trades=trades), *flags)
        assert done.returncode == 0, done.stderr
        jobs[name] = {"file": file}
    jobs["dated"] = {"file": folder / "dated.xlsx"}
    start, end, today = (f"{MARKET[row][0]:%Y-%m-%d}" for row in (-80, -30, -5))
    flags = ("--options", f"date={today}; start={start}; end={end}; unshocked=follow", "--level", 0.9, "--window", 20)
    files = books.files(folder, [MARKET[0], *MARKET[-90:]], EXPORT_IN_PLAIN_FORM[:2])
    assert xlrisk("report", *files, *flags, "--live", "--out", jobs["dated"]["file"]).returncode == 0
    pasted = [[serial(cell) for cell in row] for row in TRADES]
    jobs["pasted"] = {"file": jobs["export"]["file"], "paste": {"Positions": pasted}}
    return office.recalculate(folder, jobs), jobs


@pytest.mark.parametrize("name", ["sample", "export", "dated"])
def test_it_recalculates_to_its_cached_values(results, name):
    got, cached = results[0][name]["cells"], office.cached_values(results[1][name]["file"])
    assert not [
        (cell, got.get(cell), cached.get(cell))
        for cell in got.keys() | cached.keys()
        if not close(got.get(cell), cached.get(cell), 1e-6, 1e-6)
    ]


@pytest.mark.parametrize(("name", "trades"), [("sample", TRADES), ("export", EXPORT_IN_PLAIN_FORM), ("pasted", TRADES)])
def test_the_figures_are_quantlibs(results, name, trades):
    sheets = results[0][name]["sheets"]
    assert sheets["Summary"][4][:2] == near(books.var_and_es(oracle.book_pnl(MARKET, trades, "USD", 10, overlap=True)))
    assert named(sheets["Values"])["Total"] == near(oracle.values(MARKET, trades, "USD").sum())
