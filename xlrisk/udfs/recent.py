"""The warnings of recent results, found by their value.

Without the add-in, RISK_WHY is handed a cell's value and not the cell, so the value is all there is to go by.
"""

from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

_MOST_REMEMBERED = 2000  # The oldest is then forgotten, as a server may run for weeks.
_warnings: OrderedDict[Hashable, tuple[str, ...]] = OrderedDict()


def _key(value: Any) -> Hashable:
    """Return what a result is known by. For a spill it is the first cell, as a reference to its formula gives that."""
    while isinstance(value, list | tuple) and value:
        value = value[0]
    if isinstance(value, float):
        return f"{value:.9e}"  # To ten digits, as a spreadsheet keeps fifteen.
    if isinstance(value, Hashable):
        return value
    return None


def remember(value: Any, warnings: tuple[str, ...]) -> None:
    """Keep a result's warnings, in place of those of any earlier result with its value."""
    if not warnings and not _warnings:
        return
    key = _key(value)
    _warnings.pop(key, None)
    if warnings:
        _warnings[key] = warnings
        if len(_warnings) > _MOST_REMEMBERED:
            _warnings.popitem(last=False)


def recall(value: Any) -> tuple[str, ...]:
    return _warnings.get(_key(value), ())
