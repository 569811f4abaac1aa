"""A function's position: nothing, one amount, or cells for the reader."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput
from ..base.decisions import disclose
from ..cells.date_system import in_its_own_system
from ..cells.grid import is_absent
from ..cells.numbers import number
from .result import Holdings

_OPTIONS_OF_A_TABLE = {
    "amount": "chooses a column",
    "headers": "names the columns",
    "fill": "fills the blanks",
    "skip": "leaves out lines",
}


@in_its_own_system
def read_position(
    value: Any, options: Settings, knows: Callable[[str], bool], what: str = "position", as_trades: bool = False
) -> Holdings | None:
    """Return the holdings in an argument, or None if it is empty, and warn of what is doubtful.

    `knows` says whether the data has prices under a name. `what` is position, trade or horizons. With `as_trades`, any
    table of names comes back as trades, as it must beside a trade table in a what-if.
    """
    if is_absent(value):
        holdings = None
    elif isinstance(value, str | int | float):
        holdings = Holdings(np.array([number(value, what)]))
    else:
        from .reader import read_cells  # It is large, and a formula of one series never needs it.

        holdings = read_cells(value, options, knows, what, as_trades)
    if holdings is None or holdings.names is None:
        holdings = _without_a_table(holdings, options, what)
    if holdings is not None:
        disclose(holdings.decisions, options)
    return holdings


def _without_a_table(amounts: Holdings | None, options: Settings, what: str) -> Holdings | None:
    """Return bare amounts, whose one header `headers=` may name. The other options of a table are refused."""
    unused = [name for name in _OPTIONS_OF_A_TABLE if name in options]
    if amounts is not None and "headers" in options:
        from .amounts.held_amounts import MEASURES
        from .finding.given_headers import GivenHeaders

        (header,) = GivenHeaders(options["headers"], what).headers([amounts.column])
        if header.meaning and header.role in MEASURES:
            amounts = replace(amounts, measure=MEASURES[header.role])
            unused.remove("headers")
    if unused and what == "position":
        raise BadInput(f"{unused[0]} {_OPTIONS_OF_A_TABLE[unused[0]]} of a position table, and there is none")
    return amounts
