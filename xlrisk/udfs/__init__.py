"""The xlwings UDF module. `xlrisk.udfs.VAR_T(rows, 0.99)` works from Python as it does from a cell.

A function takes scalars and nested lists. It returns a float, a list of rows, or text that starts with `#VALUE! ` or
`#NUM! ` and goes on with the reason.
"""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .registry import FUNCTIONS

# Importing a subject declares its functions, and this is their order in the reference.
for _subject in (
    "risk",
    "data",
    "volatility",
    "fits",
    "extremes",
    "matrices",
    "portfolio",
    "stress",
    "books",
    "vanilla",
    "validation",
    "about",
):
    import_module(f"{__name__}.{_subject}")

globals().update({name: function.as_udf() for name, function in FUNCTIONS.items()})
__all__ = list(FUNCTIONS)

if TYPE_CHECKING:

    def __getattr__(name: str) -> Callable[..., Any]: ...
