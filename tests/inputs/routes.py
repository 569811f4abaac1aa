"""The ways in which a table reaches the reader: as a file, a range, a DataFrame, or on the command line."""

import datetime
import io
import json
import re
import sys
from types import SimpleNamespace
from unittest import mock

import pandas as pd

from tests.support import write_csv
from xlrisk import cli
from xlrisk.inputs.files.file_reader import FileOptions, read_file


def serial(day):
    return float((day - datetime.datetime(1899, 12, 30)).days)


def as_range(rows):
    """A rectangle, in which every number is a float."""
    width = max(map(len, rows))
    return [[float(c) if type(c) is int else c for c in row] + [None] * (width - len(row)) for row in rows]


def opened(path):
    return read_file(str(path), FileOptions())


def as_file(rows, folder, name="table.csv", **dialect):
    return opened(write_csv(folder / name, rows, **dialect))


def as_frame(rows, headed=True):
    """As pandas loads a sheet: with its first row as the header, or with no header."""
    rows = as_range(rows)
    return pd.DataFrame(rows[1:], columns=[name or "" for name in rows[0]]) if headed else pd.DataFrame(rows)


def run(*arguments):
    """The command line, in this process."""
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True) for _ in range(2))
    code = 0
    with mock.patch.multiple(sys, argv=["xlrisk", *map(str, arguments)], stdout=out, stderr=err):
        try:
            cli.main()
        except SystemExit as stop:
            code = stop.code or 0
    return SimpleNamespace(code=code, out=out.buffer.getvalue().decode(), err=err.buffer.getvalue().decode())


def report(*arguments):
    done = run("report", *arguments, "--json")
    assert done.code == 0, done.err
    return json.loads(done.out)


def first_remedy(message):
    """What a reader of the message would add first."""
    found = re.search(r"[;,] add (\w+=.*|--.*)", message)
    assert found, f"no remedy in: {message}"
    return re.split(r",? or (?=\w+=|--)", found[1])[0]
