"""A position whose lines are matched to a list of names, such as the labels of a covariance, and to no market."""

from collections.abc import Sequence
from typing import Any

from ...engine.core.arrays import Settings
from ..cells.grid import is_absent
from .argument import read_position
from .faults import LinesRefused
from .result import Holdings


def read_among(position: Any, options: Settings, names: Sequence[str], where: str) -> Holdings | None:
    """Return the holdings, each of whose names is among `names`. `where` is what a message calls those.

    One refusal has all the lines at fault, and `skip=unpriced` leaves them out.
    """
    known = {name.casefold() for name in names}

    def knows(name: str) -> bool:
        return name.casefold() in known

    if is_absent(position) or isinstance(position, str | int | float) or not names:
        return read_position(position, options, knows)
    from .every_fault import PositionInMarket  # It loads the reader of tables.
    from .unknown_names import lines_of_unknown_names

    def require_known(held: Holdings) -> None:
        is_plain_table = held.names is not None and held.trades is None
        faults = lines_of_unknown_names(held, "position", knows, names, f"is not in {where}") if is_plain_table else []
        if faults:
            raise LinesRefused(faults)

    among_names = PositionInMarket(position, options, knows, require_known)
    held = among_names.read()
    try:
        if held is not None:
            require_known(held)
    except LinesRefused as refusal:
        raise among_names.with_every_fault(refusal) from None
    return held
