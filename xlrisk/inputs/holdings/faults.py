"""The refusal of some lines of a table, which keeps each line's row, cause and remedies apart from its message."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from ...engine.core.errors import BadInput, RiskError
from ...engine.core.refused_places import RefusedPlaces
from ..base.decisions import Unclear

Item = TypeVar("Item")
Result = TypeVar("Result")

# Every message about one line opens with its place, as `Sheet.place` and `Trade.place` write it.
_PLACE = re.compile(r"(?P<what>position|trade|horizons) row (?P<row>\d+)(?: \((?P<name>.*?)\))?(?=$|,? )", re.DOTALL)


class LineFault(NamedTuple):
    """Why one line cannot be priced.

    Attributes
    ----------
    what, row : The argument that has the line, and the number of its row there.
    name : What a message calls the line, if anything.
    cause : The rest of a sentence about it.
    message : The whole sentence, which is the refusal if no other line fails.
    remedies : Options that would keep the line, the likeliest first.
    unknown_name, same_column : The name that has no prices, where that is the cause; and any column that surely is it.
    has_near_spelling, has_free_column : Whether the data has a column spelt nearly so; and one that no line holds.
    """

    what: str
    row: int
    name: str
    cause: str
    message: str
    remedies: tuple[str, ...] = ()
    unknown_name: str = ""
    same_column: str = ""
    has_near_spelling: bool = False
    has_free_column: bool = True

    @classmethod
    def at(cls, place: str, cause: str, remedies: Sequence[str] = ()) -> "LineFault":
        """Return the fault of the line at a place such as "position row 4 (ACME)"."""
        match = _PLACE.fullmatch(place)
        if match is None:
            return cls("", 0, place, cause, f"{place} {cause}", tuple(remedies))
        return cls(match["what"], int(match["row"]), match["name"] or "", cause, f"{place} {cause}", tuple(remedies))


class LinesRefused(Unclear):
    """Some lines cannot be priced. Unless it is given a problem and remedies, they are those of the first line."""

    def __init__(self, faults: Iterable[LineFault], problem: str = "", remedies: Sequence[str] | None = None) -> None:
        self.faults = tuple(faults)
        first = self.faults[0]
        super().__init__(problem or first.message, first.remedies if remedies is None else remedies)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.faults, self.problem, self.remedies)


def faults_in(refusal: RiskError) -> tuple[LineFault, ...]:
    """Return the lines that a refusal is about, which are none if it is about a whole table or an option."""
    if isinstance(refusal, LinesRefused):
        return tuple(fault for fault in refusal.faults if fault.row)
    if isinstance(refusal, RefusedPlaces):
        faults = (LineFault.at(place, cause) for place, cause in refusal.causes)
        return tuple(fault for fault in faults if fault.row)

    # The readers of cells know a line only by the place that they were given for it.
    message = refusal.problem if isinstance(refusal, Unclear) else str(refusal)
    remedies = refusal.remedies if isinstance(refusal, Unclear) else ()
    match = _PLACE.match(message)
    if match is None:
        return ()
    cause = message[match.end() :].lstrip(", ")
    return (LineFault(match["what"], int(match["row"]), match["name"] or "", cause, message, remedies),)


def for_every_line(step: Callable[[Item], Result], lines: Iterable[Item]) -> list[Result]:
    """Return what a step makes of each line or trade. All those that it refuses are refused together."""
    results = []
    faults: list[LineFault] = []
    for line in lines:
        try:
            results.append(step(line))
        except BadInput as refusal:
            of_line = faults_in(refusal)
            if not of_line:
                raise
            faults += of_line
    if faults:
        raise LinesRefused(faults)
    return results
