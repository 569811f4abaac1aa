"""The arguments and flags that several commands share, and the reading of the files that they name."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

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
    list[str] | None,
    Option("--options", help='Options as in a formula, such as "change=diff; missing=skip"; or a file of them.'),
]
_DECIMAL_MARKS = {".": "point", ",": "comma"}


def file_options(
    encoding: str | None, delimiter: str | None, decimal: str | None, dates: str | None, sheet: str | None
) -> "FileOptions":
    """Return how the files are to be read, from the five flags that say so."""
    from ..inputs.files.file_reader import FileOptions
    from ..inputs.options.parsing import read_options

    if decimal in _DECIMAL_MARKS:
        decimal = _DECIMAL_MARKS[decimal]
    checked = read_options({"decimal": decimal, "dates": dates}, ("decimal", "dates"))
    return FileOptions(encoding, delimiter, checked.get("decimal"), checked.get("dates"), sheet)


def read_files(prices: str, positions: str | None, options: "FileOptions") -> tuple["Grid", "Grid | None"]:
    """Return the cells of the prices and of the positions. The flag --sheet is for the prices alone."""
    from ..inputs.files.file_reader import read_file

    data = read_file(prices, options, "data")
    if not positions:
        return data, None
    return data, read_file(positions, replace(options, sheet=None), "position")


def paths_of(*files: str | None) -> list[Path]:
    """Return the path of each file that is given, without the sheet that may follow it."""
    from ..inputs.files.file_reader import locate

    return [locate(file)[0] for file in files if file]


def options_text(options: list[str] | None, reading: "FileOptions", **flags: str | None) -> str:
    """Return each --options, and the flags that stand for options, as the one text that a formula would have.

    A file may stand for a range of options, or for the entries of a list, as in headers=mapping.csv.
    """
    from ..inputs.files.file_reader import read_file
    from ..inputs.options.entries import LIST_OPTIONS
    from ..inputs.options.parsing import pairs, spelled_options
    from ..inputs.options.values import keyword

    of_any_layout = replace(reading, sheet=None, delimiter=None)  # Those two flags are for the prices.
    written = []
    for text in options or []:
        is_file = _is_table_file(text) and ("=" not in text or paths_of(text)[0].is_file())
        for name, value in pairs(read_file(text, of_any_layout, "options") if is_file else text):
            if keyword(name) in LIST_OPTIONS and isinstance(value, str) and _is_table_file(value.strip()):
                value = read_file(value.strip(), of_any_layout, "options")
            written.append((name, value))
    return spelled_options([*written, *((name, value) for name, value in flags.items() if value)])


def _is_table_file(text: str) -> bool:
    from ..inputs.files.file_reader import SUFFIXES

    before_sheet = text.rpartition("#")[0]
    return text.lower().endswith(SUFFIXES) or before_sheet.lower().endswith(SUFFIXES)


def with_headers(reading: "FileOptions", options: str) -> "FileOptions":
    """Return how the files are read once `headers=` is known, which may say what columns hold dates."""
    from ..inputs.options.parsing import pairs, read_options

    headers = {name: value for name, value in pairs(options) if name == "headers"}
    return replace(reading, headers=read_options(headers, ("headers",)).get("headers", ()))
