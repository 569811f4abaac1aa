"""What the tests share: sample data, the reference folder, and ways to read a result."""

import csv
import io
import os
import re
import runpy
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from xlrisk.engine.cache import FITS  # The recorder runs this file under each release, and all have this path.

from xlrisk import samples
from xlrisk.udfs import FUNCTIONS

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = Path(os.environ.get("XLRISK_REFERENCE") or ROOT.parent / "shared" / "reference")
needs_reference = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="set XLRISK_REFERENCE to the folder of published data"
)


@cache
def reference(name):
    """A reference file as a sheet would hold it."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    with (REFERENCE / "data" / name).open() as stream:
        return [[cell(text) for text in row] for row in csv.reader(stream)]


def pick(rows, *names):
    columns = [rows[0].index(name) for name in names]
    return [[row[j] for j in columns] for row in rows]


@cache
def returns(name="SP500"):
    prices = np.array([row[1] for row in samples.prices(name)[1:] if row[1] is not None])
    return prices[1:] / prices[:-1] - 1


@cache
def three_assets():
    """The latest 1,000 returns of the days that all three series have."""
    prices = np.array([row[1:] for row in samples.prices()[1:] if None not in row])
    return (prices[1:] / prices[:-1] - 1)[-1000:]


def col(values):
    return [[value] for value in (values.tolist() if isinstance(values, np.ndarray) else values)]


def call(name, *arguments):
    """A worksheet function's value. Arrays go in as nested lists, and an error fails the test."""
    outcome = _evaluate(name, arguments)
    assert outcome.error is None, outcome.cell
    return outcome.value


def _evaluate(name, arguments):
    cells = [(col(a) if a.ndim == 1 else a.tolist()) if isinstance(a, np.ndarray) else a for a in arguments]
    return FUNCTIONS[name].evaluate(*cells)


def warnings_of(name, *arguments):
    outcome = _evaluate(name, arguments)
    assert outcome.error is None, outcome.cell
    return " | ".join(outcome.warnings)


def refusal(name, *arguments):
    outcome = _evaluate(name, arguments)
    assert outcome.error is not None, outcome.value
    return outcome.cell


def named(table, column=1):
    """A table's figures by the name in its first column. `column` is a number or a header."""
    j = table[0].index(column) if isinstance(column, str) else column
    return {row[0]: row[j] for row in table[1:]}


def in_process(arguments, folder):
    """`python -m xlrisk` from this folder, without the seconds that a new process takes."""
    command, code, out, err = ["xlrisk", *map(str, arguments)], 0, io.StringIO(), io.StringIO()
    with chdir(folder), mock.patch.object(sys, "argv", command), redirect_stdout(out), redirect_stderr(err):
        try:
            runpy.run_module("xlrisk", run_name="__main__")
        except SystemExit as stop:
            code = stop.code or 0
    return subprocess.CompletedProcess(command, code, out.getvalue(), err.getvalue())


def xlrisk(*arguments, **options):
    """The command line. `calc` and `report` run in this process, unless there are `options`."""
    if not options and arguments[:1] in (("calc",), ("report",)):
        FITS.clear()
        return in_process(arguments, ROOT)
    command = [sys.executable, "-m", "xlrisk", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **{"cwd": ROOT} | options)


def write_csv(path, rows, **dialect):
    with path.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream, **dialect).writerows([c.date() if hasattr(c, "date") else c for c in row] for row in rows)
    return path


def same(expected):
    """For a figure from another process or route: a kernel compiled afresh rounds unlike one from the disk cache."""
    if isinstance(expected, list):
        return [same(item) for item in expected]
    return expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-9)


def csv_rows(text):
    """A table that was printed, with its numbers as numbers."""

    def cell(field):
        return float(field) if re.fullmatch(r"-?\d+(\.\d+)?(e[-+]\d+)?", field) else field

    return [[cell(field) for field in row] for row in csv.reader(text.splitlines())]


def close(got, expected, rel=1e-9, absolute=1e-12):
    """Numbers nearly, and anything else exactly, through nested rows."""
    if isinstance(expected, list | tuple):
        return (
            isinstance(got, list | tuple)
            and len(got) == len(expected)
            and all(close(a, b, rel, absolute) for a, b in zip(got, expected, strict=True))
        )
    numbers = isinstance(got, int | float) and isinstance(expected, int | float)
    return abs(got - expected) <= max(rel * abs(expected), absolute) if numbers else got == expected
