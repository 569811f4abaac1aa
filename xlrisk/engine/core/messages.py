"""The text of a warning or a note. Each is a `str` that compares as one, and carries a little more.

A warning's effect is the share of the figure by which it may be wrong: 0.05 is a twentieth, and 10 is a figure of
another size. It is rough, as it only sets the order in which warnings are shown.
"""

import re
from collections.abc import Iterable

SLIGHT = 0.01  # A few days or a small line.
MODERATE = 0.1  # A doubtful fit. This is the effect of a warning that states none.
LARGE = 1.0  # A line of the wrong size, side or kind.
OTHER_SCALE = 10.0  # The wrong unit.
_MOST_ALIKE = 3  # More warnings of one kind are shown as one.
_MOST_NAMED = 8
_NUMBER = re.compile(r"[-+]?\d[\d,.]*(e[-+]?\d+)?")


class Message(str):
    """A warning that knows how large its effect may be.

    `subject` is its heading in DATA_CHECK, if it concerns the input. One of a single column or factor is `about` that.
    Such warnings are alike if they have the same `kind`, or failing that the same words.
    """

    effect: float = MODERATE
    subject: str = ""
    about: str = ""
    kind: str = ""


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


def prefixed(prefix: str, message: str) -> str:
    """Return a message after a prefix such as "AAPL: ", which says what it is about, unless it says so itself."""
    name = prefix.rstrip(": ")
    if not prefix or (isinstance(message, Message) and message.kind and message.about == name):
        return message
    copy = as_message(reworded(message, prefix + message))
    copy.about = copy.about or name
    return copy


def effect_of(message: str) -> float:
    """Return the share of the figure that a warning puts in doubt."""
    return message.effect if isinstance(message, Message) else MODERATE


def _kind_of(message: str) -> str:
    """Return what a warning has in common with those that say the same of other columns."""
    if not isinstance(message, Message) or not message.about:
        return message
    if message.kind:
        return message.kind
    without_name = re.sub(rf"(?<!\w){re.escape(message.about)}(?!\w)", "", message)
    return _NUMBER.sub("", without_name)


def _as_one(alike: list[str]) -> list[str]:
    """Return many warnings of one kind as one, which gives the first in full and names the next few."""
    names = list(dict.fromkeys(message.about for message in alike if isinstance(message, Message)))
    if len(names) <= _MOST_ALIKE:
        return alike
    named = ", ".join(names[:_MOST_NAMED])
    if len(names) > _MOST_NAMED:
        named += f" and {len(names) - _MOST_NAMED} more"
    summary = as_message(reworded(alike[0], f"{len(names)} warnings are alike ({named}), such as: {alike[0]}"))
    summary.about = ""
    return [summary]


def largest_first(messages: Iterable[str]) -> tuple[str, ...]:
    """Return the warnings as they are shown: each once, the largest effect first, and many of one kind as one.

    Those of equal effect keep their order.
    """
    ordered = sorted(dict.fromkeys(messages), key=effect_of, reverse=True)
    if len(ordered) <= _MOST_ALIKE:
        return tuple(ordered)
    by_kind: dict[str, list[str]] = {}
    for message in ordered:
        by_kind.setdefault(_kind_of(message), []).append(message)
    shown = [message for alike in by_kind.values() for message in _as_one(alike)]
    return tuple(sorted(shown, key=effect_of, reverse=True))
