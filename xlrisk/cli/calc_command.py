"""The commands that evaluate and list the worksheet functions: calc and functions."""

import os
import re
import sys
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument

from ..engine.core.errors import BadInput
from ..engine.core.notes import warn
from . import flags, streams, terminal

if TYPE_CHECKING:
    from ..inputs.files.file_reader import FileOptions

# These arguments are words, even if a file in the folder happens to be called hist.
_ARGUMENTS_THAT_ARE_WORDS = ("method", "dist", "change", "missing", "filter")
_LOOKS_NUMERIC = re.compile(r"[-+\d.,e%]+")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?")


def _names_a_file(text: str, argument: str) -> bool:
    from ..inputs.files.file_reader import SUFFIXES

    if not text or (argument == "options" and "=" in text):
        return False
    (path,) = flags.paths_of(text)
    if path.suffix.lower() in SUFFIXES:
        return True
    if argument in _ARGUMENTS_THAT_ARE_WORDS or _LOOKS_NUMERIC.fullmatch(text):
        return False
    return os.path.exists(path) and not path.is_dir()


def _array_of(text: str) -> list[list[Any]]:
    """Return the rows of an array that is written as in a formula: {1,2;3,4}."""
    rows = []
    for row in text[1:-1].split(";"):
        cells = [cell.strip().strip('"') for cell in row.split(",")]
        rows.append([float(cell) if _NUMBER.fullmatch(cell) else cell for cell in cells])
    return rows


def _value_of(text: str, argument: str, options: "FileOptions") -> Any:
    """Return what a function is given for a word of the command line: a file's cells, an array, or the text."""
    from ..inputs.files.file_reader import read_file

    if _names_a_file(text, argument):
        return read_file(text, options, argument)
    if text.startswith("{") and text.endswith("}"):
        return _array_of(text)
    if text.startswith("--"):
        raise BadInput(f"there is no flag {text}; see xlrisk calc --help")
    if argument == "data" and text:
        raise BadInput(f"cannot read {text}: there is no such file")
    return text


def _is_option(text: str) -> bool:
    from ..inputs.options.option_table import OPTIONS

    name, equals, _ = text.partition("=")
    return bool(equals) and name in OPTIONS


def _with_options_in_place(texts: list[str], names: list[str]) -> list[str]:
    """Move options to their own argument. They may follow the last that is given, with no "" for each skipped."""
    if "options" not in names:
        return texts
    others = list(texts)
    options: list[str] = []
    while others and _is_option(others[-1]):
        options.insert(0, others.pop().rstrip(";"))
    skipped = names.index("options") - len(others)
    if not options or skipped < 0:
        return texts
    return [*others, *[""] * skipped, "; ".join(options)]


def calc(
    function: Annotated[str, Argument(help="A worksheet function, such as VAR_T.")],
    arguments: Annotated[
        list[str] | None, Argument(help='A file is a range, "" is skipped, {1,2;3,4} is an array, and options go last.')
    ] = None,
    encoding: flags.Encoding = None,
    delimiter: flags.Delimiter = None,
    decimal: flags.Decimal = None,
    dates: flags.Dates = None,
    sheet: flags.SheetName = None,
) -> None:
    """Evaluate a worksheet function. A number is printed alone, and a table as CSV."""
    from ..evaluation import find_function
    from ..reports.kit.output import csv_text
    from .naming import with_names

    streams.require_output()
    chosen = find_function(function)
    file_options = flags.file_options(encoding, delimiter, decimal, dates, sheet)
    names = [argument.name for argument in chosen.arguments]
    texts = _with_options_in_place(arguments or [], names)
    names += [""] * (len(texts) - len(names))  # The function itself refuses arguments that it does not take.
    if "options" in names[: len(texts)]:
        place = names.index("options")
        if not texts[place].startswith(("{", "--")):
            texts[place] = flags.options_text([texts[place]], file_options)
            file_options = flags.with_headers(file_options, texts[place])
    values = [_value_of(text, name, file_options) for text, name in zip(texts, names, strict=False)]
    with terminal.progress(chosen.name):
        outcome = chosen.evaluate(*values)
    if outcome.error is not None:
        raise BadInput(outcome.cell)
    for warning in outcome.warnings:
        warn(warning)
    if not isinstance(outcome.value, list):
        sys.stdout.write(f"{outcome.value}\n")
    elif sys.stdout.isatty():
        sys.stdout.write(csv_text(with_names(chosen, values, outcome.value)))
    else:
        sys.stdout.write(csv_text(outcome.value))


def functions() -> None:
    """List the worksheet functions."""
    from ..udfs import FUNCTIONS

    streams.require_output()
    for function in FUNCTIONS.values():
        print(f"{function.usage}\n    {function.summary}")
