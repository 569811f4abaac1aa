"""Why a cell shows what it does, and which versions computed it."""

import platform
from importlib import metadata
from typing import Any

from ..inputs.cells import grid, is_error, is_missing, plain
from ..version import __version__
from . import recent
from .registry import section

worksheet = section("About")
NOTHING_TO_SAY = "No warnings"


@worksheet("GPD_VAR(Stocks, 0.8)", cell="A cell that holds an xlrisk formula.")
def risk_why(cell: Any) -> str:
    """The reason for that cell's error, or its warnings."""
    columns = grid(cell, "cell").columns
    first = plain(columns[0][0]) if columns and len(columns[0]) else None
    if isinstance(first, str) and (is_error(first) or is_missing(first)):
        return first.partition("! ")[2] or f"The cell shows {first}, and no reason is on record for it"
    return "; ".join(recent.recall(first)) or NOTHING_TO_SAY


@worksheet("")
def risk_version() -> str:
    """The versions of xlrisk, Python and the libraries that compute its numbers."""
    libraries = (f"{name} {metadata.version(name)}" for name in ("numpy", "scipy", "numba", "arch", "xlwings"))
    return f"xlrisk {__version__} (Python {platform.python_version()}, {', '.join(libraries)})"
