"""Warnings that travel with a result, and notes that do not.

Code anywhere calls `warn`. The call that builds a result wraps its work in `Notes()` and keeps the messages. With
nobody listening, a message becomes a Python warning, so none is lost.

A warning says that the figure may be wrong. A usual choice is told by `note`, and only DATA_CHECK shows it.
"""

import warnings
from contextvars import ContextVar

from .messages import Note, as_message, prefixed


class Heard(list[str]):
    """The warnings of a `Notes` block. Its notes are kept beside them, and are no part of the list."""

    _notes: dict[Note, None] | None = None  # Most blocks hear none.

    @property
    def notes(self) -> tuple[Note, ...]:
        """Each note once, in the order in which they arose."""
        return tuple(self._notes or ())

    def with_notes(self) -> tuple[str, ...]:
        """Return the warnings and the notes. Giving each to `warn` says all of it again."""
        return (*self, *(self._notes or ()))

    def add_note(self, message: Note) -> None:
        if self._notes is None:
            self._notes = {}
        self._notes[message] = None

    def clear(self) -> None:
        super().clear()
        self._notes = None


_listener: ContextVar[Heard | None] = ContextVar("notes", default=None)


class RiskWarning(UserWarning):
    """The number stands, but its user should know this. It is issued only outside any `Notes` block.

    Parameters
    ----------
    *args : str
        The message.
    """


def warn(message: str, effect: float | None = None) -> None:
    """Give a message to the innermost `Notes` block, or issue it as a `RiskWarning` if there is none.

    `effect` is roughly the share by which the figure may be wrong. Results show the largest first.
    """
    messages = _listener.get()
    if effect is not None:
        message = as_message(message)
        message.effect = effect
    if isinstance(message, Note):
        if messages is not None:
            messages.add_note(message)
    elif messages is None:
        warnings.warn(message, RiskWarning, stacklevel=2)
    elif message not in messages:
        messages.append(message)


def note(text: str, subject: str = "") -> None:
    """Tell the innermost `Notes` block of a choice that is the usual one. With no such block it is dropped."""
    message = Note(text)
    message.subject = subject
    warn(message)


class Notes:
    """A context manager that collects the engine's warnings, which are then not issued as `RiskWarning`.

    `with Notes() as messages:` gives a list of strings that fills as the block runs. Each message is there once, in
    the order in which they arose. Where blocks are nested, only the innermost gets it.

    Parameters
    ----------
    relay : str, optional
        If given, each message is also passed on when the block ends, with this text in front of it. It goes to the
        enclosing block, or is issued as a warning.
    """

    def __init__(self, relay: str | None = None) -> None:
        self._messages = Heard()
        self._relay = relay

    def __enter__(self) -> Heard:
        self._token = _listener.set(self._messages)
        return self._messages

    def __exit__(self, *exception: object) -> None:
        _listener.reset(self._token)
        if self._relay is not None:
            for message in self._messages.with_notes():
                warn(prefixed(self._relay, message))
