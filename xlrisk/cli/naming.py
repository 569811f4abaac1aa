"""Names for the bare figures of `xlrisk calc`, for a person at a terminal."""

from typing import Any

from ..engine.core.notes import Notes
from ..inputs.layout.table_reader import read_table
from ..inputs.options.parsing import read_options
from ..inputs.options.values import read_levels
from ..udfs.registry import Function, Rows


def with_names(function: Function, arguments: list[Any], rows: Rows) -> Rows:
    """Return the figures with the name of each series over its column, and each level beside its row.

    Any other table has names already, or none to give, and is returned as it is.
    """
    given = dict(zip((argument.name for argument in function.arguments), arguments, strict=False))
    if "data" not in given or not all(isinstance(cell, float) for row in rows for cell in row):
        return rows
    with Notes():  # The function has given these warnings.
        table = read_table(given["data"], read_options(given.get("options"), function.options, function.readers))
    names = [table.names[column] for column in table.each.columns]
    has_column_for_each = len(names) > 1 and len(names) == len(rows[0])
    takes_levels = any(argument.name == "level" for argument in function.arguments)
    if takes_levels and len(rows) > 1:
        levels = read_levels(given.get("level"))
        rows = [[level, *row] for level, row in zip(levels, rows, strict=True)]
        header = names if has_column_for_each else [function.name]
        return [["Level", *header], *rows]
    if not has_column_for_each:
        return rows
    if function.subject == "Matrices":
        return [["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]
    return [list(names), *rows]
