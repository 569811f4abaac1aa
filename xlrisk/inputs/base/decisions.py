"""The record of reading: what each step decided, and why. Warnings, advice and DATA_CHECK are made from it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput
from ...engine.core.messages import LARGE, MODERATE, OTHER_SCALE, Message, as_message, largest_first, reworded
from ...engine.core.notes import note, warn

_LONGEST_OPTION_VALUE = 60  # A longer header is easier to give by its number.
# The effect of a doubt that states none. A wrong unit changes the figure's size, and a few missing days change little.
_USUAL_EFFECTS = {
    "Units": OTHER_SCALE,
    "Kind": OTHER_SCALE,
    "Position": LARGE,
    "Market": LARGE / 2,
    "Left out": LARGE / 2,
    "Scenario": LARGE / 2,
    "Shocks": LARGE / 2,
    "Missing": MODERATE / 2,
    "Calendar": MODERATE / 2,
}
_OTHER_EFFECT = 2 * MODERATE  # A doubt about the input comes before one about a fit.


@dataclass(frozen=True)
class Decision:
    """One thing that the reader settled or noticed. `subject` is its heading in DATA_CHECK.

    A `doubtful` one becomes a warning, and any other a note. `remedy` holds the options that would settle it, if any
    would. `effect` is roughly the share by which the figure may be wrong, if more is known than the subject tells.
    """

    subject: str
    text: str
    doubtful: bool = False
    remedy: str = ""
    effect: float | None = None

    @property
    def message(self) -> Message:
        """The text and the remedy, as a warning that knows its subject and effect. A text's own class is kept."""
        words = f"{self.text}; add {self.remedy}" if self.remedy else self.text
        message = as_message(reworded(self.text, words))
        message.subject = self.subject
        if self.effect is not None:
            message.effect = self.effect
        elif message.effect == MODERATE:  # The text states none of its own.
            message.effect = _USUAL_EFFECTS.get(self.subject, _OTHER_EFFECT)
        return message


def doubt(subject: str, text: str, remedy: str = "", effect: float | None = None) -> Decision:
    return Decision(subject, text, True, remedy, effect)


class StrictRefusal(BadInput):
    """What `strict=true` makes of some warnings about the input. It names the largest, and counts the others."""

    def __init__(self, warnings: Iterable[str]) -> None:
        self.warnings = largest_first(warnings)
        text = f"strict=true allows no warning: {self.warnings[0]}"
        if len(self.warnings) > 1:
            text += f" (and {len(self.warnings) - 1} more, which the call shows without strict=true)"
        super().__init__(text)

    def __reduce__(self) -> tuple[type, tuple[tuple[str, ...]]]:
        return type(self), (self.warnings,)

    def among(self, heard: Iterable[str]) -> "StrictRefusal":
        """Return the refusal of the whole call, given what the same call said without `strict=true`.

        Reading stops at the first step that has a doubt, and a later step may have a larger one.
        """
        of_input = [message for message in heard if isinstance(message, Message) and message.subject]
        return StrictRefusal(of_input or self.warnings)


def disclose(decisions: Iterable[Decision], options: Settings) -> None:
    """Warn of each doubtful decision, and give the others as notes. With `strict=true`, any doubt is refused."""
    warnings = []
    for decision in decisions:
        if decision.doubtful:
            warnings.append(decision.message)
        else:
            note(decision.text, decision.subject)
    if warnings and options.get("strict"):
        raise StrictRefusal(warnings)
    for message in warnings:
        warn(message)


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
