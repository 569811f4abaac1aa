"""A function's position: nothing, one amount, or cells for the reader."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput
from ..base.decisions import disclose
from ..cells.date_system import in_its_own_system
from ..cells.grid import is_absent
from ..cells.numbers import number
from .result import Holdings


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
    if "amount" in options and what == "position" and (holdings is None or holdings.names is None):
        raise BadInput("amount chooses a column of a position table, and there is none")
    if holdings is not None:
        disclose(holdings.decisions, options)
    return holdings
