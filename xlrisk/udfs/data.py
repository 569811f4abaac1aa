"""Returns from prices, and a report on how a range was read."""

from typing import Any

from ..api import changes, checks
from ..api.calls import relayed
from ..engine.core.arrays import Settings
from ..inputs.layout.header_hints import header_hint
from .registry import Rows, section

worksheet = section("Returns and volatility")
_SUFFIXES = {"log": "log return", "simple": "return"}


@worksheet('Prices, "log", "period=quarter"', options=changes.RETURNS_OPTIONS, change="simple (default), log or diff.")
def price_returns(data: Any, change: Any, options: Settings) -> Rows:
    """The changes of prices, oldest first, each dated at its later price.

    The result has dates and a header if the data had them. A row that lacks any column's price is skipped.
    """
    found = relayed(changes.returns(data, change, options=options))
    rows: Rows = found.values.tolist()
    # Tickers stay as they are, to match a position. "Close" above returns would be a header that disagrees.
    suffix = _SUFFIXES.get(found.form, "change")
    names = [f"{name} {suffix}" if header_hint(name) in ("prices", "yields") else name for name in found.names]
    if found.timeline.serials is not None:
        rows, names = [[date, *row] for date, row in zip(found.timeline.cells(), rows, strict=True)], ["Date", *names]
    return [names, *rows] if found.timeline.source.headed else rows


@worksheet('Prices, "", Holdings', options=checks.CHECK_OPTIONS)
def data_check(data: Any, options: Settings, position: Any) -> Rows:
    """How a range and a position are read: the columns used and left out, the kind, the rows, and signs of bad data.

    Several columns are read as a portfolio, using only the rows on which all have a value. A stale run is five or more
    zero changes in a row. An outlier lies eight robust standard deviations from the median.

    With a position, only the assets held are read, and the last rows show which column gave the amounts, the number of
    lines, and the gross and net value. A trade table adds a row for each trade: its value, how it was read, and the
    factors that move it.
    """
    return relayed(checks.data_check(data, position, options=options)).table()
