"""The commands that give numbers: calc, demo, report and batch."""

import json
import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..engine.core.errors import BadInput, RiskError
from ..engine.core.notes import Notes, warn
from . import streams, terminal

if TYPE_CHECKING:
    from ..inputs.cells.grid import Grid
    from ..inputs.files.file_reader import FileOptions

Encoding = Annotated[
    str | None, Option(help="The text files' encoding, such as cp1251, if they are not Unicode or Windows-1252.")
]
Delimiter = Annotated[str | None, Option(help="The character between fields, or tab, if a file does not show it.")]
Decimal = Annotated[str | None, Option(help="point or comma, if the numbers do not show it.")]
Dates = Annotated[str | None, Option(help="dmy, mdy or ymd, if the dates do not show it.")]
SheetName = Annotated[str | None, Option("--sheet", help="The sheet to read. FILE.xlsx#Sheet chooses for one file.")]
Prices = Annotated[str, Argument(help="A CSV, TSV or Excel file of prices or returns, or a market.", metavar="PRICES")]
Positions = Annotated[
    str | None,
    Option(help="A file with an asset, a value (or shares) and optionally a book on each row; or a trade table."),
]
Level = Annotated[str, Option(help="The confidence level.")]
Horizon = Annotated[str, Option(help="Whole periods of the data.")]
Method = Annotated[str, Option(help="normal, t, hist, cf, ewma, garch, fhs, ...; or with a setting, as in garch:t.")]
Kind = Annotated[str | None, Option(help="prices, returns, log_returns, pnl or losses, if that is not clear.")]
Holdings = Annotated[str | None, Option(help="value or shares, if the positions' header does not say.")]
Options = Annotated[
    list[str] | None, Option("--options", help='Options as in a formula, such as "change=diff; missing=skip".')
]


def _file_options(
    encoding: str | None, delimiter: str | None, decimal: str | None, dates: str | None, sheet: str | None
) -> "FileOptions":
    from ..inputs.files.file_reader import FileOptions
    from ..inputs.options.parsing import read_options

    read = read_options(
        {"decimal": {".": "point", ",": "comma"}.get(decimal or "", decimal), "dates": dates}, ("decimal", "dates")
    )
    return FileOptions(encoding, delimiter, read.get("decimal"), read.get("dates"), sheet)


def _read_data(file: str, options: "FileOptions") -> "Grid":
    from ..inputs.files.file_reader import read_file

    return read_file(file, options, "data")


def _read_book(prices: str, positions: str | None, options: "FileOptions") -> tuple["Grid", "Grid | None"]:
    """--sheet is for the prices."""
    from dataclasses import replace

    from ..inputs.files.file_reader import read_file

    data = _read_data(prices, options)
    held = read_file(positions, replace(options, sheet=None), "position") if positions else None
    return data, held


def _paths(*files: str | None) -> list[Path]:
    from ..inputs.files.file_reader import locate

    return [locate(file)[0] for file in files if file]


def _option_text(options: list[str] | None, **flags: str | None) -> str:
    return "; ".join([*(options or []), *(f"{name}={value}" for name, value in flags.items() if value)])


def _value_of(text: str, name: str, options: "FileOptions") -> Any:
    from ..inputs.files.file_reader import SUFFIXES, read_file

    path = _paths(text)[0] if text else Path()
    ranged = name not in ("method", "dist", "change", "missing", "filter")
    if path.suffix.lower() in SUFFIXES or (
        ranged and text and not re.fullmatch(r"[-+\d.,e%]+", text) and os.path.exists(path) and not path.is_dir()
    ):
        return read_file(text, options, name)
    if text.startswith("{") and text.endswith("}"):
        cells = [[cell.strip().strip('"') for cell in row.split(",")] for row in text[1:-1].split(";")]
        return [
            [float(cell) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", cell) else cell for cell in row]
            for row in cells
        ]
    if text.startswith("--"):
        raise BadInput(f"there is no flag {text}; see xlrisk calc --help")
    if name == "data" and text:
        raise BadInput(f"cannot read {text}: there is no such file")
    return text


def _with_options_in_place(arguments: list[str], names: list[str]) -> list[str]:
    """Options may follow the last argument that is given, with no "" for each that is skipped."""
    from ..inputs.options.catalogue import OPTIONS

    given = list(arguments)
    options: list[str] = []
    while "options" in names and given and given[-1].partition("=")[0] in OPTIONS and "=" in given[-1]:
        options.insert(0, given.pop().rstrip(";"))
    if not options or len(given) > (slot := names.index("options")):
        return arguments
    return [*given, *[""] * (slot - len(given)), "; ".join(options)]


def _print_result(text: str, written: Path | None) -> None:
    try:
        print(text)
    except BadInput as error:
        if written is None:
            raise
        raise BadInput(f"{error}; {written} was written all the same") from None


def calc(
    function: Annotated[str, Argument(help="A worksheet function, such as VAR_T.")],
    arguments: Annotated[
        list[str] | None, Argument(help='A file is a range, "" is skipped, {1,2;3,4} is an array, and options go last.')
    ] = None,
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    dates: Dates = None,
    sheet: SheetName = None,
) -> None:
    """Evaluate a worksheet function. A number is printed alone, and a table as CSV."""
    from ..evaluation import find_function
    from ..reports.kit.output import csv_text
    from .naming import with_names

    streams.require_output()
    chosen, options = find_function(function), _file_options(encoding, delimiter, decimal, dates, sheet)
    names = [argument.name for argument in chosen.arguments] + [""] * len(arguments or [])
    texts = _with_options_in_place(arguments or [], names)
    values = [_value_of(text, name, options) for text, name in zip(texts, names, strict=False)]
    with terminal.progress(chosen.name):
        outcome = chosen.evaluate(*values)
    if outcome.error is not None:
        raise BadInput(outcome.cell)
    for warning in outcome.warnings:
        warn(warning)
    value = outcome.value
    if isinstance(value, list) and sys.stdout.isatty():
        value = with_names(chosen, values, value)
    sys.stdout.write(csv_text(value) if isinstance(value, list) else f"{value}\n")


def functions() -> None:
    """List the worksheet functions."""
    from ..udfs import FUNCTIONS

    streams.require_output()
    for function in FUNCTIONS.values():
        print(f"{function.usage}\n    {function.summary}")


def demo(
    out: Annotated[Path, Option(help="The workbook to write.")] = Path("xlrisk_demo.xlsx"),
    live: Annotated[
        bool, Option("--live", help="Write formulas that recalculate. They need Excel and the add-in.")
    ] = False,
) -> None:
    """Measure the risk of real S&P 500, NASDAQ and oil prices, and write each figure beside its formula."""
    from ..reports.demo import demo_workbook as builder
    from ..reports.kit.output import check_destination, write_whole

    check_destination(out, suffix=".xlsx")
    with terminal.progress("Computing"):
        built = builder.build(live)
    write_whole(out, built.content)
    _print_result(f"{built.summary}\nWrote {out}", out)


def report(
    prices: Prices,
    positions: Positions = None,
    level: Level = "0.99",
    horizon: Horizon = "1",
    out: Annotated[Path | None, Option(help="The workbook to write.")] = None,
    live: Annotated[
        bool, Option("--live", help="Keep the formulas. The reader then needs the add-in to recalculate.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print the figures as JSON.")] = False,
    method: Method = "hist",
    limit: Annotated[float | None, Option(help="The VaR limit.")] = None,
    history: Annotated[
        int | None, Option(min=2, help="Use only the latest days for VaR, ES and contributions.")
    ] = None,
    window: Annotated[
        int | None, Option(min=2, help="The days behind each backtest forecast: 250, or half a short history.")
    ] = None,
    kind: Kind = None,
    holdings: Holdings = None,
    options: Options = None,
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    dates: Dates = None,
    sheet: SheetName = None,
) -> None:
    """Make the daily desk report, with its backtest, from your own files."""
    from ..inputs.options.values import read_horizon, read_level
    from ..reports.desk import daily_report as desk
    from ..reports.desk import from_files
    from ..reports.kit.output import check_destination, write_whole

    if out is None and not as_json:
        raise BadInput("give --out report.xlsx, or --json, or both")
    if as_json:
        streams.require_output()
    files = _paths(prices, positions)
    if out is not None:
        check_destination(out, files, ".xlsx")
    settings = {
        "level": read_level(level),
        "horizon": read_horizon(horizon),
        "method": method,
        "limit": limit,
        "history": history,
        "window": window,
    }
    with terminal.progress("Building the report"), Notes("") as heard:
        data, held = _read_book(prices, positions, _file_options(encoding, delimiter, decimal, dates, sheet))
        given = from_files.prepare(data, held, files, _option_text(options, kind=kind, holdings=holdings), **settings)
        built = desk.build(given, live)
    figures = from_files.figures(given, built, heard)
    for name, reason in figures["errors"].items():
        warn(f"the report has no {name.lower()}: {reason}")
    if out is not None:
        write_whole(out, built.content)
    if as_json:
        _print_result(json.dumps(figures, indent=2, allow_nan=False), out)
    else:
        var, es = (
            f"{x:,.0f}" if x and abs(x) >= 1000 else "n/a" if x is None else f"{x:.5g}"
            for x in (figures["var"], figures["es"])
        )
        headline = f"{given.horizon}-day {100 * given.level:g}% VaR {var}, ES {es} ({given.method})"
        _print_result(f"{headline}\nWrote {out}", out)


def batch(
    prices: Prices,
    positions: Positions = None,
    level: Level = "0.99",
    horizon: Horizon = "1",
    out: Annotated[Path | None, Option(help="The CSV file to write. With it, an interrupted run resumes.")] = None,
    method: Method = "hist",
    window: Annotated[int, Option(min=2, help="The days behind each backtest forecast.")] = 250,
    workers: Annotated[int | None, Option(min=1, max=61, help="Local processes. Default: one for each core.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")] = None,
    kind: Kind = None,
    holdings: Holdings = None,
    options: Options = None,
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    dates: Dates = None,
    sheet: SheetName = None,
) -> None:
    """VaR, ES and a backtest for each column of PRICES, or for each book of the positions, as one table."""
    from ..batch import jobs, runner
    from ..batch.journal import Journal
    from ..engine.core.parallel import cores
    from ..inputs.options.values import read_horizon, read_level
    from ..reports.kit.output import check_destination, csv_text, write_whole

    if out is None:
        streams.require_output()
    partial = None if out is None else out.with_name(f"{out.name}.partial")
    for file in filter(None, (out, partial)):
        check_destination(file, _paths(prices, positions), ".csv" if file is out else None)
    data, held = _read_book(prices, positions, _file_options(encoding, delimiter, decimal, dates, sheet))
    work = jobs.Batch(
        data,
        held,
        method,
        read_level(level),
        read_horizon(horizon),
        window,
        _option_text(options, kind=kind, holdings=holdings),
    )
    journal, total = Journal(partial), len(work.parts)
    if scheduler:
        pool = runner.dask_workers(scheduler)
    else:
        pool = runner.local_workers(min(workers or cores(), total, 61), terminal.COMPILING)
    try:
        with pool as team, terminal.progress("Measured", total) as advance:
            rows, resumed = runner.run(work, journal, team, advance)
        table = csv_text([jobs.HEADER, *rows])
        if out is None:
            sys.stdout.write(table)
        else:
            # Excel needs the byte-order mark to read names that are not ASCII.
            write_whole(out, table.encode("utf-8" if table.isascii() else "utf-8-sig"))
    except KeyboardInterrupt:
        terminal.say("Interrupted." + " Run the same command again to resume." * bool(out))
        raise typer.Exit(130) from None
    except RiskError as error:
        raise BadInput("; ".join(filter(None, [str(error), journal.keep()]))) from None
    journal.remove()
    failures = sum(row[jobs.HEADER.index("VaR")] is None for row in rows)
    terminal.say(f"{total} rows, of which {failures} failed and {resumed} were resumed" + f". Wrote {out}" * bool(out))
    if failures == total:
        raise BadInput(f"every row failed; the first: {rows[0][jobs.HEADER.index('Error')]}")
