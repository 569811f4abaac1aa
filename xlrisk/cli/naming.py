"""Names for the bare figures of `xlrisk calc`, for a person at a terminal."""

from typing import Any

from ..engine.core.notes import Notes
from ..inputs.layout.table_reader import read_table
from ..inputs.options.parsing import read_options
from ..inputs.options.values import read_levels
from ..udfs.registry import Function, Rows


def with_names(function: Function, arguments: list[Any], rows: Rows) -> Rows:
    """A column for each series of the data gets that series' name, and a row for each level its level.

    Any other table has names already, or none to give, and is returned as it is.
    """
    given = dict(zip((argument.name for argument in function.arguments), arguments, strict=False))
    if "data" not in given or not all(isinstance(cell, float) for row in rows for cell in row):
        return rows
    with Notes():  # The function has given these warnings.
        table = read_table(given["data"], read_options(given.get("options"), function.options, function.readers))
    names = [table.names[column] for column in table.each.columns]
    header = names if len(names) == len(rows[0]) > 1 else []
    takes_levels = any(argument.name == "level" for argument in function.arguments)
    if takes_levels and len(rows) > 1:
        levels = read_levels(given.get("level"))
        rows = [[level, *row] for level, row in zip(levels, rows, strict=True)]
        return [["Level", *(header or [function.name])], *rows]
    if header and function.subject == "Matrices":
        return [["", *header], *([name, *row] for name, row in zip(header, rows, strict=True))]
    return [header, *rows] if header else rows
