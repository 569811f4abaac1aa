"""CSV, TSV and Excel files, as ranges."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from ...engine.core import limits
from ...engine.core.errors import BadInput
from ..cells.grid import Grid
from ..lexicon.file_words import USUAL_SHEETS
from .delimited import read_text
from .from_1904 import with_true_dates
from .ragged import as_columns
from .workbooks import SIGNATURES, read_workbook

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


@dataclass(frozen=True)
class FileOptions:
    """What settles a file that does not settle itself. `headers` has the entries of that option."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    dates: str | None = None
    sheet: str | None = None
    headers: tuple[tuple[str, str], ...] = ()


def locate(argument: str) -> tuple[Path, str | None]:
    """Return a file, and the sheet that follows a # after its name."""
    stem, mark, sheet = argument.rpartition("#")
    if mark and stem.lower().endswith(SUFFIXES) and not Path(argument).exists():
        return Path(stem), sheet
    return Path(argument), None


def _content(path: Path) -> bytes:
    """A pipe has no size, so what is read is bounded too."""
    most = limits.FILE_MEGABYTES["text"] * 1_000_000
    try:
        with path.open("rb") as stream:
            limits.check_file_size(os.fstat(stream.fileno()).st_size, "text", path.name)
            raw = stream.read() if path.is_file() else stream.read(most + 1)
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from None
    limits.check_file_size(len(raw), "text", path.name)
    return raw


def read_file(file: str, options: FileOptions, argument: str = "") -> Grid:
    """Return a file's cells, by its content, whatever its ending. `argument` names the one that it is given as."""
    path, sheet = locate(file)
    raw = _content(path)
    decimal = None
    counts_from_1904 = False
    if raw.startswith(SIGNATURES):
        rows, counts_from_1904 = read_workbook(raw, path.name, sheet or options.sheet, USUAL_SHEETS.get(argument))
    else:
        rows, decimal = read_text(raw, path.name, options.encoding, options.delimiter, options.decimal)
    cells = Grid.of_columns(as_columns(rows))
    if not cells.filled:
        raise BadInput(f"{path.name} is empty")
    if counts_from_1904:
        cells = with_true_dates(cells, argument, options.headers)
    return replace(cells, height=cells.filled, decimal=options.decimal or decimal, dates=options.dates, file=path.stem)
