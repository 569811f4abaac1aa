"""Warnings that travel with a result.

Code anywhere calls `warn`. The call that builds a result wraps its work in `Notes()` and keeps what was said. With
nobody listening, a note becomes a Python warning, so none is lost.
"""

import warnings
from contextvars import ContextVar

_listener: ContextVar[list[str] | None] = ContextVar("notes", default=None)


class RiskWarning(UserWarning):
    """The number stands, but its user should know this."""


def warn(message: str) -> None:
    heard = _listener.get()
    if heard is None:
        warnings.warn(message, RiskWarning, stacklevel=2)
    elif message not in heard:
        heard.append(message)


class Notes:
    """Collects the warnings of a block. With `relay`, passes each on afterwards with that text in front."""

    def __init__(self, relay: str | None = None) -> None:
        self._heard: list[str] = []
        self._relay = relay

    def __enter__(self) -> list[str]:
        self._token = _listener.set(self._heard)
        return self._heard

    def __exit__(self, *exception: object) -> None:
        _listener.reset(self._token)
        if self._relay is not None:
            for message in self._heard:
                warn(self._relay + message)
