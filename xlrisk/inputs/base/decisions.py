"""The record of reading: what each step decided, and why. Warnings, advice and DATA_CHECK are made from it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput
from ...engine.core.notes import warn

_LONGEST_OPTION_VALUE = 60  # A longer header is easier to give by its number.


@dataclass(frozen=True)
class Decision:
    """One thing that the reader settled or noticed. `subject` is its heading in DATA_CHECK.

    A `doubtful` one becomes a warning, and `remedy` holds the options that would settle it, if any would.
    """

    subject: str
    text: str
    doubtful: bool = False
    remedy: str = ""

    @property
    def message(self) -> str:
        return f"{self.text}; add {self.remedy}" if self.remedy else self.text


def doubt(subject: str, text: str, remedy: str = "") -> Decision:
    return Decision(subject, text, True, remedy)


def disclose(decisions: Iterable[Decision], options: Settings) -> None:
    """Warn of each doubtful decision; or with `strict=true`, refuse at the first."""
    for decision in decisions:
        if decision.doubtful and options.get("strict"):
            raise BadInput(f"strict=true allows no warning: {decision.message}")
        if decision.doubtful:
            warn(decision.message)


class ToComplete(str):
    """A remedy with a blank that only the user can fill, such as "rate=R, the yen rate". It is tried as `example`."""

    example: str

    def __new__(cls, text: str, example: str = "") -> "ToComplete":
        remedy = super().__new__(cls, text)
        remedy.example = example
        return remedy


class Unclear(BadInput):
    """Input with more than one reading. Each remedy is option text that settles it, and the likeliest comes first."""

    def __init__(self, problem: str, remedies: Sequence[str] = ()) -> None:
        joint = ", or " if any(" " in remedy for remedy in remedies) else " or "
        super().__init__(f"{problem}; add {joint.join(remedies)}" if remedies else problem)
        self.problem = problem
        self.remedies = tuple(remedies)


class UnclearKind(Unclear):
    """Numbers that could be of more than one kind, such as prices or returns. Other columns may show which."""


def listed(names: Sequence[str], most: int = 4) -> str:
    """Return some names for a message, and how many more there are."""
    first_names = ", ".join(names[:most])
    if len(names) > most:
        return f"{first_names} and {len(names) - most} more"
    return first_names


def as_option(name: str, number: int) -> str:
    """Return a column as an option's value: its header if that can be written there, and otherwise its number."""
    can_be_written = 0 < len(name) <= _LONGEST_OPTION_VALUE and not set(name) & set(";=,\n\"'")
    return name if can_be_written and not name.isdecimal() else str(number)
