"""The command that measures many columns or books at once: batch."""

import functools
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from ..engine.core.errors import BadInput, RiskError
from . import flags, streams, terminal

_MOST_WORKERS = 61  # Windows allows a pool no more processes.
_INTERRUPTED = 130  # The exit code that a shell gives for Ctrl+C.


def _checked_journal_path(out: Path | None, inputs: list[Path]) -> Path | None:
    """Return the file in which an interrupted run keeps its rows, once it and `out` are known to be writable."""
    from ..reports.kit.output import check_destination

    if out is None:
        return None
    partial = out.with_name(f"{out.name}.partial")
    check_destination(out, inputs, ".csv")
    check_destination(partial, inputs)
    return partial


def _write_table(table: str, out: Path | None) -> None:
    from ..reports.kit.output import write_whole

    if out is None:
        sys.stdout.write(table)
    elif table.isascii():
        write_whole(out, table.encode("utf-8"))
    else:
        # Excel needs the byte-order mark to read names that are not ASCII.
        write_whole(out, table.encode("utf-8-sig"))


def batch(
    prices: flags.Prices,
    positions: flags.Positions = None,
    level: flags.Level = "0.99",
    horizon: flags.Horizon = "1",
    out: Annotated[Path | None, Option(help="The CSV file to write. With it, an interrupted run resumes.")] = None,
    method: flags.Method = "hist",
    window: Annotated[int, Option(min=2, help="The days behind each backtest forecast.")] = 250,
    workers: Annotated[
        int | None, Option(min=1, max=_MOST_WORKERS, help="Local processes. Default: one for each core.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")] = None,
    kind: flags.Kind = None,
    holdings: flags.Holdings = None,
    options: flags.Options = None,
    encoding: flags.Encoding = None,
    delimiter: flags.Delimiter = None,
    decimal: flags.Decimal = None,
    dates: flags.Dates = None,
    sheet: flags.SheetName = None,
) -> None:
    """VaR, ES and a backtest for each column of PRICES, or for each book of the positions, as one table."""
    from ..api.advice import with_tried_advice
    from ..batch import jobs, runner
    from ..batch.journal import Journal
    from ..batch.rows import HEADER
    from ..batch.workers import dask_workers, local_workers
    from ..engine.core.parallel import cores
    from ..inputs.options.values import read_horizon, read_level
    from ..reports.kit.output import csv_text

    if out is None:
        streams.require_output()
    journal_path = _checked_journal_path(out, flags.paths_of(prices, positions))
    file_options = flags.file_options(encoding, delimiter, decimal, dates, sheet)
    options_text = flags.options_text(options, file_options, kind=kind, holdings=holdings)
    data, held = flags.read_files(prices, positions, flags.with_headers(file_options, options_text))
    read_batch = functools.partial(jobs.Batch, data, held, method, read_level(level), read_horizon(horizon), window)
    work = with_tried_advice(read_batch, options_text)
    journal = Journal(journal_path)
    total = len(work.parts)
    if scheduler:
        pool = dask_workers(scheduler)
    else:
        pool = local_workers(min(workers or cores(), total, _MOST_WORKERS), terminal.COMPILING)

    try:
        with pool as team, terminal.progress("Measured", total) as advance:
            rows, resumed = runner.run(work, journal, team, advance)
        _write_table(csv_text([HEADER, *rows]), out)
    except KeyboardInterrupt:
        terminal.say("Interrupted." if out is None else "Interrupted. Run the same command again to resume.")
        raise typer.Exit(_INTERRUPTED) from None
    except RiskError as error:
        how_to_resume = journal.keep()
        raise BadInput(f"{error}; {how_to_resume}" if how_to_resume else str(error)) from None
    journal.remove()

    failures = sum(row.var is None for row in rows)
    tally = f"{total} rows, of which {failures} failed and {resumed} were resumed"
    terminal.say(tally if out is None else f"{tally}. Wrote {out}")
    if failures == total:
        raise BadInput(f"every row failed; the first: {rows[0].error}")
