"""A position read against its market, so that one refusal has every line that cannot be priced.

A call that succeeds pays nothing for this. The search for faults loads and runs only once a line is refused, or for
`skip=unpriced`.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ..engine.core.arrays import Settings
from ..engine.core.errors import BadInput
from ..inputs.holdings.argument import read_position
from ..inputs.holdings.columns.today import with_last_day
from ..inputs.holdings.faults import faults_in
from ..inputs.holdings.result import Holdings, columns_of, require_plain
from ..inputs.layout.table import Table

if TYPE_CHECKING:
    from ..inputs.holdings.every_fault import PositionInMarket


def position_in_market(
    position: Any,
    table: Table,
    options: Settings,
    what: str = "position",
    as_trades: bool = False,
    for_risk: bool = True,
) -> "PositionInMarket":
    """Return the argument, ready to be read and searched. `for_risk` is false where it is only valued."""
    from ..inputs.holdings.every_fault import PositionInMarket
    from .market_check import MarketCheck

    check = MarketCheck(table, options, what, for_risk)
    return PositionInMarket(position, with_last_day(options, table), table.knows, check.require_priced, what, as_trades)


def read_held(
    position: Any,
    table: Table,
    options: Settings,
    what: str = "position",
    as_trades: bool = False,
    for_risk: bool = True,
) -> Holdings | None:
    """Return what `read_position` does, but without the lines that `skip=unpriced` leaves out."""
    if "skip" in options:
        return position_in_market(position, table, options, what, as_trades, for_risk).read()
    try:
        return read_position(position, with_last_day(options, table), table.knows, what, as_trades)
    except BadInput as refusal:
        if not faults_in(refusal):
            raise
        in_market = position_in_market(position, table, options, what, as_trades, for_risk)
        raise in_market.with_every_fault(refusal) from None


@contextmanager
def refusing_every_line(table: Table, options: Settings, *held: Holdings, for_risk: bool = True) -> Iterator[None]:
    """Turn a refusal of some lines of these holdings into that of all their lines that cannot be priced."""
    try:
        yield
    except BadInput as refusal:
        faults = faults_in(refusal)
        if not faults:
            raise
        origins = (holdings.origin for holdings in held if holdings.origin)
        origin = next((origin for origin in origins if origin.what == faults[0].what), None)
        if origin is None:
            from ..inputs.holdings.fault_summary import refusal_of_all

            raise refusal_of_all(faults) from None
        position = position_in_market(origin.argument, table, options, origin.what, origin.as_trades, for_risk)
        raise position.with_every_fault(refusal) from None


def held_columns(held: Holdings, table: Table, options: Settings, what: str = "position") -> list[int]:
    """Return the place of the table's series for each amount of a plain position."""
    require_plain(held, what)
    if held.names is None or all(map(table.knows, held.names)):
        return columns_of(held, table, what)
    from .market_check import MarketCheck

    with refusing_every_line(table, options, held):
        MarketCheck(table, options, what).require_columns(held)
    return columns_of(held, table, what)
