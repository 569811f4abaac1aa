"""Warnings that travel with a result.

Code anywhere calls `warn`. The call that builds a result wraps its work in `Notes()` and keeps the messages. With
nobody listening, a note becomes a Python warning, so none is lost.
"""

import warnings
from contextvars import ContextVar

_listener: ContextVar[list[str] | None] = ContextVar("notes", default=None)


class RiskWarning(UserWarning):
    """The number stands, but its user should know this. It is issued only outside any `Notes` block.

    Parameters
    ----------
    *args : str
        The message.
    """


def warn(message: str) -> None:
    """Give a message to the innermost `Notes` block, or issue it as a `RiskWarning` if there is none."""
    messages = _listener.get()
    if messages is None:
        warnings.warn(message, RiskWarning, stacklevel=2)
    elif message not in messages:
        messages.append(message)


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
        self._messages: list[str] = []
        self._relay = relay

    def __enter__(self) -> list[str]:
        self._token = _listener.set(self._messages)
        return self._messages

    def __exit__(self, *exception: object) -> None:
        _listener.reset(self._token)
        if self._relay is not None:
            for message in self._messages:
                warn(self._relay + message)
