"""Why a cell shows what it does, and which versions computed it."""

import platform
from importlib import metadata
from typing import Any

from ..inputs.cells.grid import grid, is_error, plain
from ..version import __version__
from . import recent
from .registry import Rows, section

ABOUT = "About"
worksheet = section(ABOUT)
NOTHING_TO_SAY = "No warnings"
_LONGEST = 255  # Of a text in a table that goes to Excel.
_MORE = "... (RISK_WHY has the rest)"


def _reason(value: Any) -> str:
    """Return a cell's error or its warnings, or nothing. Without the add-in, its value is all there is to go by."""
    value = plain(value)
    if isinstance(value, str) and (is_error(value) or value == "#N/A"):
        return value.partition("! ")[2] or f"The cell shows {value}, and no reason is on record for it"
    return "; ".join(recent.recall(value))


def _shortened(reason: str) -> str:
    if len(reason) <= _LONGEST:
        return reason
    return reason[: _LONGEST - len(_MORE)] + _MORE


def warnings_table(cells: list[tuple[str, str]]) -> Rows | str:
    """Return what RISK_WARNINGS shows, from each cell's place and reason. A cell with an empty reason is left out."""
    rows: Rows = [[place, _shortened(reason)] for place, reason in cells if reason]
    if not rows:
        return NOTHING_TO_SAY
    return [["Cell", "Reason"], *rows]


@worksheet("GPD_VAR(Stocks, 0.8)", cell="A cell that holds an xlrisk formula.")
def risk_why(cell: Any) -> str:
    """The reason for that cell's error, or its warnings."""
    columns = grid(cell, "cell").columns
    first_cell = columns[0][0] if columns and len(columns[0]) else None
    return _reason(first_cell) or NOTHING_TO_SAY


@worksheet("GPD_VAR(Stocks, 0.8)", range="The cells to check. It must not hold this formula itself.")
def risk_warnings(range: Any) -> Rows | str:
    """The address and the reason of every xlrisk cell in the range that has a warning or an error.

    With none, it says `No warnings`. A table counts if any of it is in the range, and is listed under the cell of
    its formula.
    """
    reasons = {}
    for j, column in enumerate(grid(range, "range").columns, 1):
        for i, value in enumerate(column, 1):
            if value is None or plain(value) == "#N/A":
                continue
            reason = _reason(value)
            if reason:
                reasons[i, j] = reason
    return warnings_table([(f"row {i}, column {j}", reasons[i, j]) for i, j in sorted(reasons)])


@worksheet("")
def risk_version() -> str:
    """The versions of xlrisk, Python and the libraries that compute its numbers."""
    libraries = (f"{name} {metadata.version(name)}" for name in ("numpy", "scipy", "numba", "arch", "xlwings"))
    return f"xlrisk {__version__} (Python {platform.python_version()}, {', '.join(libraries)})"
