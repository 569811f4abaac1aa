import json
import os
import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from tests.support import ROOT, call, named, same, write_csv, xlrisk
from xlrisk import samples
from xlrisk.engine.core.errors import BadInput
from xlrisk.reports.kit.output import write_whole

ROWS = [["Date", "=1+1", "NASDAQ", "WTI"], *samples.prices(since=2017)[1:]]
HELD = [["Asset", "Value", "Book"], ["=1+1", 2e6, "@desk"], ["wti", -5e5, "{=2}"]]


@pytest.fixture
def files(tmp_path):
    return write_csv(tmp_path / "prices.csv", ROWS), "--positions", write_csv(tmp_path / "held.csv", HELD)


def cells(path, kind):
    return [
        cell.value
        for sheet in openpyxl.load_workbook(path)
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == kind
    ]


def test_the_report_holds_values_and_agrees_with_the_formulas(files, tmp_path):
    done = xlrisk(
        "report", *files, "--level", "97.5", "--horizon", 10, "--limit", 1e5, "--out", tmp_path / "r.xlsx", "--json"
    )
    figures, var = json.loads(done.stdout), call("VAR_HIST", ROWS, 0.975, HELD, 10)
    assert (figures["var"], figures["breach"], figures["errors"]) == (same(var), True, {})
    shortfalls = {row["method"]: row["es"] for row in figures["methods"]}
    assert shortfalls["garch"] == same(call("GARCH_ES", ROWS, 0.975, HELD, 10))
    rolled = call("ROLLING_VAR", ROWS, 0.975, HELD, 248)
    assert figures["backtest"]["Kupiec"]["value"] == same(named(call("VAR_BACKTEST", rolled, rolled, 0.975))["Kupiec"])
    assert figures["contributions"][0]["name"] == "=1+1" and "skipped" not in str(figures["warnings"])
    assert figures["as_of"] == "2018-12-28"  # Oil has no price on the 31st.
    summary = openpyxl.load_workbook(tmp_path / "r.xlsx")["Summary"]
    assert (summary["A5"].value, summary["G5"].value) == (pytest.approx(var), "BREACH")
    assert not cells(tmp_path / "r.xlsx", "f") and not cells(tmp_path / "r.xlsx", "e")
    assert {"=1+1", "@desk", "{=2}"} <= set(cells(tmp_path / "r.xlsx", "s"))


def test_live_keeps_the_formulas_and_names_stay_text(files, tmp_path):
    assert xlrisk("report", *files, "--live", "--out", tmp_path / "r.xlsx").returncode == 0
    formulas = [getattr(value, "text", value) for value in cells(tmp_path / "r.xlsx", "f")]
    assert any("RISK_TABLE(Prices,Level,Positions" in text for text in formulas) and not {"=1+1", "=2"} & set(formulas)
    with zipfile.ZipFile(tmp_path / "r.xlsx") as package:
        charts = b"".join(package.read(name) for name in package.namelist() if "chart" in name)
    assert not re.search(rb"<c:f>[^<]*1\+1", charts) and b"<c:v>=1+1 (@desk)</c:v>" in charts


def test_shares_and_a_vendors_file_named_after_its_asset(tmp_path):
    """The adjusted close gives the returns, and the close what a share is worth."""
    prices = write_csv(
        tmp_path / "spx.csv",
        [["Date", "Close", "Adj Close", "Volume"], *([day, price + 300, price, 5] for day, price, *_ in ROWS[1:])],
    )
    figures = json.loads(
        xlrisk(
            "report",
            prices,
            "--positions",
            write_csv(tmp_path / "h.csv", [["Ticker", "Shares"], ["SPX", 10]]),
            "--json",
        ).stdout
    )
    worth = 10 * (ROWS[-1][1] + 300)
    assert figures["var"] == pytest.approx(call("VAR_HIST", [row[:2] for row in ROWS], 0.99, worth))
    unclear = xlrisk(
        "report", prices, "--positions", write_csv(tmp_path / "h.csv", [["Stock", "Holding"], ["SPX", 10]]), "--json"
    )
    assert unclear.returncode == 1 and "--holdings shares" in unclear.stderr


def test_a_short_undated_history_gives_what_it_can_and_says_what_it_cannot(tmp_path):
    done = xlrisk(
        "report",
        write_csv(tmp_path / "p.csv", [row[1:2] for row in ROWS[:102]]),
        "--out",
        tmp_path / "r.xlsx",
        "--json",
    )
    figures = json.loads(done.stdout)
    assert figures["var"] > 0 and figures["backtest"] is None and list(figures["errors"]) == ["Backtest"]
    assert "the report has no backtest" in done.stderr


def test_a_failure_writes_nothing_and_no_input_is_overwritten(files, tmp_path):
    out = tmp_path / "r.xlsx"
    out.write_text("yesterday's")
    done = xlrisk(
        "report", files[0], "--positions", write_csv(tmp_path / "bad.csv", [*HELD, ["Gold", 1, "x"]]), "--out", out
    )
    assert done.returncode == 1 and '"Gold"' in done.stderr and "Traceback" not in done.stderr
    assert out.read_text() == "yesterday's"
    os.link(files[2], tmp_path / "link.xlsx")
    before = files[2].read_bytes()
    assert (
        "is an input" in xlrisk("report", *files, "--out", tmp_path / "link.xlsx").stderr
        and files[2].read_bytes() == before
    )


def test_a_full_disk_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (out := tmp_path / "r.xlsx").write_text("yesterday's")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(BadInput, match="No space"):
        write_whole(out, b"today's")
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(out, "yesterday's")]


def test_a_terminal_sees_progress(files):
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "xlrisk", "report", *files, "--json"]
    with subprocess.Popen(
        command, cwd=ROOT, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(theirs)
        seen = b""
        with (
            pytest.raises(OSError),
            os.fdopen(ours, "rb", 0) as terminal,
        ):  # Linux ends a closed terminal with an error.
            while True:
                seen += terminal.read(4096)
        assert json.load(process.stdout)["var"] > 0
    assert b"Building the report" in seen and b"Rolling hist" in seen
