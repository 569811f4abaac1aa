"""What has been found in a column is kept with it, since several steps ask the same of its cells."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar, cast

from .sheet_column import SheetColumn

Result = TypeVar("Result")


def once_for_each_column(search: Callable[[SheetColumn], Result]) -> Callable[[SheetColumn], Result]:
    """Keep a search's result for as long as its column lives. The result must not refer to the column."""

    @wraps(search)
    def remembered(column: SheetColumn) -> Result:
        if search not in column.findings:
            column.findings[search] = search(column)
        return cast("Result", column.findings[search])

    return remembered
