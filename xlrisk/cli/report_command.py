"""The commands that write a workbook of figures: demo and report."""

import json
from pathlib import Path
from typing import Annotated

from typer import Option

from ..engine.core.errors import BadInput
from ..engine.core.notes import Notes, warn
from . import flags, streams, terminal

_LEAST_WITHOUT_DECIMALS = 1000  # A smaller figure may be a return, and is shown to five digits.


def _print_result(text: str, written: Path | None) -> None:
    """Print the result. If that fails, say that the workbook is not lost."""
    try:
        print(text)
    except BadInput as error:
        if written is None:
            raise
        raise BadInput(f"{error}; {written} was written all the same") from None


def _spelled(figure: float | None) -> str:
    if figure is None:
        return "n/a"
    if abs(figure) >= _LEAST_WITHOUT_DECIMALS:
        return f"{figure:,.0f}"
    return f"{figure:.5g}"


def demo(
    out: Annotated[Path, Option(help="The workbook to write.")] = Path("xlrisk_demo.xlsx"),
    live: Annotated[
        bool, Option("--live", help="Write formulas that recalculate. They need Excel and the add-in.")
    ] = False,
) -> None:
    """Measure the risk of real S&P 500, NASDAQ and oil prices, and write each figure beside its formula."""
    from ..reports.demo import demo_workbook
    from ..reports.kit.output import check_destination, write_whole

    check_destination(out, suffix=".xlsx")
    with terminal.progress("Computing"):
        built = demo_workbook.build(live)
    write_whole(out, built.content)
    _print_result(f"{built.summary}\nWrote {out}", out)


def report(
    prices: flags.Prices,
    positions: flags.Positions = None,
    level: flags.Level = "0.99",
    horizon: flags.Horizon = "1",
    out: Annotated[Path | None, Option(help="The workbook to write.")] = None,
    live: Annotated[
        bool, Option("--live", help="Keep the formulas. The reader then needs the add-in to recalculate.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print the figures as JSON.")] = False,
    method: flags.Method = "hist",
    limit: Annotated[float | None, Option(help="The VaR limit.")] = None,
    history: Annotated[
        int | None, Option(min=2, help="Use only the latest days for VaR, ES and contributions.")
    ] = None,
    window: Annotated[
        int | None, Option(min=2, help="The days behind each backtest forecast: 250, or half a short history.")
    ] = None,
    kind: flags.Kind = None,
    holdings: flags.Holdings = None,
    options: flags.Options = None,
    encoding: flags.Encoding = None,
    delimiter: flags.Delimiter = None,
    decimal: flags.Decimal = None,
    dates: flags.Dates = None,
    sheet: flags.SheetName = None,
) -> None:
    """Make the daily desk report, with its backtest, from your own files."""
    from ..inputs.options.values import read_horizon, read_level
    from ..reports.desk import daily_report, from_files, json_figures
    from ..reports.kit.output import check_destination, write_whole

    if out is None and not as_json:
        raise BadInput("give --out report.xlsx, or --json, or both")
    if as_json:
        streams.require_output()
    files = flags.paths_of(prices, positions)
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
    file_options = flags.file_options(encoding, delimiter, decimal, dates, sheet)
    options_text = flags.options_text(options, file_options, kind=kind, holdings=holdings)
    with terminal.progress("Building the report"), Notes("") as warnings:
        data, held = flags.read_files(prices, positions, flags.with_headers(file_options, options_text))
        desk = from_files.prepare(data, held, files, options_text, **settings)
        built = daily_report.build(desk, live)

    figures = json_figures.figures(desk, built, warnings)
    for name, reason in figures["errors"].items():
        warn(f"the report has no {name.lower()}: {reason}")
    if out is not None:
        write_whole(out, built.content)
    if as_json:
        _print_result(json.dumps(figures, indent=2, allow_nan=False), out)
    else:
        var = _spelled(figures["var"])
        es = _spelled(figures["es"])
        _print_result(f"{desk.horizon}-day {100 * desk.level:g}% VaR {var}, ES {es} ({desk.method})\nWrote {out}", out)
