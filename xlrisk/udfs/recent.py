"""The warnings of recent results, found by their value.

Without the add-in, RISK_WHY is handed a cell's value and not the cell, so the value is all there is to go by.
"""

from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

_MOST = 2000
_warnings: OrderedDict[Hashable, tuple[str, ...]] = OrderedDict()


def _key(value: Any) -> Hashable:
    """A spill is known by its first cell, which is what a reference to its formula gives."""
    while isinstance(value, list | tuple) and value:
        value = value[0]
    # To ten digits, as a spreadsheet keeps fifteen.
    return f"{value:.9e}" if isinstance(value, float) else value if isinstance(value, Hashable) else None


def remember(value: Any, warnings: tuple[str, ...]) -> None:
    if not warnings and not _warnings:
        return
    key = _key(value)
    _warnings.pop(key, None)
    if warnings:
        _warnings[key] = warnings
        if len(_warnings) > _MOST:
            _warnings.popitem(last=False)


def recall(value: Any) -> tuple[str, ...]:
    return _warnings.get(_key(value), ())
