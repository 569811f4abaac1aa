"""The record of reading: what each step decided, and why. Warnings, advice and DATA_CHECK are made from it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput
from ...engine.core.notes import warn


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


class Unclear(BadInput):
    """Input with more than one reading. Each remedy is option text that settles it, and the likeliest comes first."""

    def __init__(self, problem: str, remedies: Sequence[str] = ()) -> None:
        joint = ", or " if any(" " in remedy for remedy in remedies) else " or "
        super().__init__(f"{problem}; add {joint.join(remedies)}" if remedies else problem)
        self.problem, self.remedies = problem, tuple(remedies)


def listed(names: Sequence[str], most: int = 4) -> str:
    """Some names for a message, and how many more there are."""
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def as_option(name: str, number: int) -> str:
    """A column as an option's value: its header if that can be written there, and otherwise its number."""
    plain = name and len(name) <= 60 and not set(name) & set(";=,\n\"'") and not name.isdecimal()
    return name if plain else str(number)
