"""Returns from prices, and a report on how a range was read."""

from typing import Any

from ..api import changes, checks
from ..api.calls import relayed
from ..engine.core.arrays import Settings
from ..inputs.layout.header_hints import header_hint
from .layout import labelled_rows
from .registry import Rows, section

worksheet = section("Returns and volatility")
_SUFFIXES = {"log": "log return", "simple": "return"}


def _header_of_changes(name: str, form: str) -> str:
    """Return a column's header. A ticker stays as it is, to match a position, but "Close" would be untrue."""
    if header_hint(name) in ("prices", "yields"):
        return f"{name} {_SUFFIXES.get(form, 'change')}"
    return name


@worksheet('Prices, "log", "period=quarter"', options=changes.RETURNS_OPTIONS, change="simple (default), log or diff.")
def price_returns(data: Any, change: Any, options: Settings) -> Rows:
    """The changes of prices, oldest first, each dated at its later price.

    The result has dates and a header if the data had them. A row that lacks any column's price is skipped.
    """
    returns = relayed(changes.returns(data, change, options=options))
    header = [_header_of_changes(name, returns.form) for name in returns.names]
    rows: Rows = returns.values.tolist()
    if returns.timeline.serials is not None:
        header = ["Date", *header]
        rows = labelled_rows(returns.timeline.cells(), rows)
    return [header, *rows] if returns.timeline.source.headed else rows


@worksheet('Prices, "", Holdings', options=checks.CHECK_OPTIONS)
def data_check(data: Any, options: Settings, position: Any) -> Rows:
    """How a range and a position are read: the columns used and left out, the kind, the rows, and signs of bad data.

    Several columns are read as a portfolio, using only the rows on which all have a value. A stale run is five or more
    zero changes in a row. An outlier lies eight robust standard deviations from the median.

    With a position, only the assets held are read, and the last rows show which column gave the amounts, the number of
    lines, and the gross and net value. A trade table adds a row for each trade: its value, how it was read, and the
    factors that move it. Each column of the position follows with its role, then each line that is left out, each
    warning in full, and each note.

    It answers even where a figure would be refused. Its first row then says Refused, and why, and the next rows list
    every line that cannot be priced, with the option that mends it.
    """
    return relayed(checks.data_check(data, position, options=options)).table()
