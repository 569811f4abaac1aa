"""Where holdings were read from, so that a line can be traced to its row, and the others read again without it."""

from dataclasses import dataclass
from typing import Any

from .faults import LineFault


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
    argument, what, as_trades : What the reader was given.
    rows : The number of the row of each line that is held.
    skipped : The lines that `skip=` left out.
    unmatched : The entries of `skip=` that match no line.
    """

    argument: Any
    what: str
    as_trades: bool
    rows: list[int]
    skipped: tuple[SkippedLine, ...] = ()
    unmatched: tuple[str, ...] = ()
