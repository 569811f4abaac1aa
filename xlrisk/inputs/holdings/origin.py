"""Where holdings were read from, so that a line can be traced to its row, and the others read again without it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .faults import LineFault

if TYPE_CHECKING:
    from .table.sheet import Sheet


@dataclass(frozen=True)
class SkippedLine:
    """A line that `skip=` leaves out. `value` is its stated value, and `fault` says why it is unpriced."""

    row: int
    name: str
    value: float | None
    fault: LineFault | None = None


@dataclass(frozen=True, eq=False)
class Origin:
    """An argument of a function, and what became of its rows.

    Attributes
    ----------
    sheet : The table, as it was when its lines had been chosen.
    rows : The number of the row of each line that is held.
    argument, what, as_trades : What the reader was given.
    skipped : The lines that `skip=` left out.
    skip_warning : What was said of those.
    unmatched : The entries of `skip=` that match no line.
    """

    sheet: "Sheet"
    rows: list[int]
    argument: Any = None
    what: str = "position"
    as_trades: bool = False
    skipped: tuple[SkippedLine, ...] = ()
    skip_warning: str = ""
    unmatched: tuple[str, ...] = ()
