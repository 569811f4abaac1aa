"""The text of a warning or a note. Each is a `str` that compares as one, and carries a little more.

A warning's effect is the share of the figure by which it may be wrong: 0.05 is a twentieth, and 10 is a figure of
another size. It is rough, as it only sets the order in which warnings are shown.
"""

from collections.abc import Iterable

SLIGHT = 0.01  # A few days or a small line.
MODERATE = 0.1  # A doubtful fit. This is the effect of a warning that states none.
LARGE = 1.0  # A line of the wrong size, side or kind.
OTHER_SCALE = 10.0  # The wrong unit.


class Message(str):
    """A warning that knows how large its effect may be, and its heading in DATA_CHECK if it is about the input."""

    effect: float = MODERATE
    subject: str = ""


class Note(Message):
    """A choice that is the usual one. No result shows it as a warning."""


def reworded(message: str, text: str) -> str:
    """Return `text` as a message of the same class, effect and subject as `message`."""
    if not isinstance(message, Message):
        return text
    copy = type(message)(text)
    vars(copy).update(vars(message))
    return copy


def as_message(text: str) -> Message:
    """Return a copy of `text` whose effect and subject can be set."""
    copy = reworded(text, text)
    return copy if isinstance(copy, Message) else Message(text)


def effect_of(message: str) -> float:
    """Return the share of the figure that a warning puts in doubt."""
    return message.effect if isinstance(message, Message) else MODERATE


def largest_first(messages: Iterable[str]) -> tuple[str, ...]:
    """Return each warning once, the largest effect first. Those of equal effect keep their order."""
    return tuple(sorted(dict.fromkeys(messages), key=effect_of, reverse=True))
