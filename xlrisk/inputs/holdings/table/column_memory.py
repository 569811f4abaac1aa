"""What has been found in a column is kept with it, since several steps ask the same of its cells."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from .sheet_column import SheetColumn

Result = TypeVar("Result")


def once_for_each_column(search: Callable[[SheetColumn], Result]) -> Callable[[SheetColumn], Result]:
    """Keep a search's result for as long as its column lives. The result must not refer to the column."""
    results: WeakKeyDictionary[SheetColumn, Result] = WeakKeyDictionary()

    @wraps(search)
    def remembered(column: SheetColumn) -> Result:
        if column not in results:
            results[column] = search(column)
        return results[column]

    return remembered
