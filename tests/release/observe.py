"""What the xlrisk that is imported does with a recorded case, seen only as a user can see it."""

import datetime
import importlib
import json
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

import xlrisk
from tests.release import inputs
from tests.support import csv_rows, in_process
from xlrisk import samples, udfs


def plain(value):
    """As JSON can hold it. A result object is its public attributes, and the start of its table."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, pd.DataFrame):
        return plain([[value.index.name, *value.columns], *value.itertuples()])
    if isinstance(value, datetime.date):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00") + " (date)"
    if isinstance(value, str):
        return re.sub(r"^(#VALUE!|#NUM!) .*", r"\1", value, flags=re.DOTALL).replace(xlrisk.__version__, "VERSION")
    if value is None or isinstance(value, bool | int | float):
        return "NaN" if value != value else value
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    attributes = {name: getattr(value, name) for name in dir(value) if not name.startswith("_")}
    found = {name: plain(item) for name, item in attributes.items() if not callable(item) and not _is_the_readers(item)}
    return found | ({"table()": plain(value.table()[:2])} if callable(attributes.get("table")) else {})


def _is_the_readers(item):
    """A result may refer to the input as it was read, which is not public."""
    return type(item).__module__.startswith(("xlrisk.inputs", "xlrisk.assembly"))


@cache
def _names():
    frame = pd.DataFrame(inputs.DAYS, columns=inputs.HEADER).set_index("Date")
    return {
        **{name: getattr(udfs, name) for name in udfs.__all__},
        **inputs.ranges(),
        "xlrisk": xlrisk,
        "samples": samples,
        "engine": lambda name: importlib.import_module(f"xlrisk.engine.{name}"),
        "frame": frame,
        "market": pd.DataFrame(inputs.MARKET[1:], columns=inputs.MARKET[0]).set_index("Date"),
        "trades": pd.DataFrame(samples.TRADES[1:], columns=samples.TRADES[0]),
        "rolled": xlrisk.evaluate("ROLLING_VAR", frame["SP500"], 0.95, 1e6, 100).to_frame(),
        "moves": np.array([row[1:] for row in inputs.RETURNS]),
        "returns": np.array([row[1] for row in inputs.RETURNS]),
        "np": np,
    }


def expression(text):
    """A formula of `xlrisk.udfs`, or any other Python expression, over the names above."""
    try:
        return plain(eval(text, dict(_names())))
    except xlrisk.RiskError as error:
        return {"raises": next(kind for kind in ("BadInput", "NoAnswer") if isinstance(error, getattr(xlrisk, kind)))}


def run(arguments, folder):
    """The exit code and standard output of `python -m xlrisk`. Only a batch is worth a process of its own."""
    if arguments[0] == "batch" and "--help" not in arguments:
        this_xlrisk = os.environ | {"PYTHONPATH": str(Path(xlrisk.__file__).parents[1])}
        done = subprocess.run(
            [sys.executable, "-m", "xlrisk", *arguments], cwd=folder, env=this_xlrisk, capture_output=True
        )
        return done.returncode, done.stdout.decode()
    done = in_process(arguments, folder)
    return done.returncode, done.stdout


def _flags(help_text):
    """Each flag that --help lists, whether it takes a value, and its default."""
    found = {}
    for entry in re.split(r"\n  (?=--)", help_text.partition("\nCommands:")[0])[1:]:
        names, _, rest = entry.partition("  ")
        default = re.search(r"\[default: ([^;\]]+)", " ".join(rest.split()))
        found[names.split()[0]] = {"takes a value": len(names.split()) > 1} | (
            {"default": default[1]} if default else {}
        )
    return found


def _figures(file):
    """The numbers on each sheet of a report, but for the copy of the prices and the workings of its charts."""
    workbook = openpyxl.load_workbook(file, data_only=True, read_only=True)
    found = {
        sheet.title: {"anywhere": [cell for row in sheet.values for cell in row if type(cell) in (int, float)]}
        for sheet in workbook
        if sheet.title not in ("Prices", "Workings") and sheet.sheet_state == "visible"
    }
    workbook.close()
    return found


def command(line, folder):
    arguments = shlex.split(line)[1:]
    before = set(folder.iterdir())
    code, printed = run(arguments, folder)
    seen = {"exit": code}
    if not printed:
        seen["stdout"] = ""
    elif "--help" in arguments:
        seen["flags"] = _flags(printed)
    elif "--json" in arguments:
        seen["json"] = json.loads(printed)
    elif arguments[0] in ("calc", "batch"):
        rows = csv_rows(printed)
        seen["stdout"] = rows[0][0] if len(rows) == len(rows[0]) == 1 else rows
    elif arguments[0] == "functions":
        seen["functions"] = dict.fromkeys(re.findall(r"^(\w+)\(.*\)\n    \S", printed, re.MULTILINE), True)
    else:
        seen["lines"] = plain(printed.splitlines())
    for file in set(folder.iterdir()) - before:
        seen[f"wrote {file.name}"] = csv_rows(file.read_text(encoding="utf-8-sig")) if file.suffix == ".csv" else True
        if file.suffix == ".xlsx":
            seen[f"figures in {file.name}"] = _figures(file)
        file.unlink()
    return seen
