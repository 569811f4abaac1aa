"""Standard output and standard error. Users' text cannot drive the terminal, and a write that fails says why."""

import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from ..engine.core.errors import BadInput

# Every control character but a tab and the end of a line.
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]|\r(?!\n)")


def printable(text: str) -> str:
    r"""Return text with its control characters spelled out: ESC becomes the four letters \x1b."""
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


class _Guarded(io.TextIOBase):
    """A stream that shows only printable text. Its `stream` is None if that was closed when the command started."""

    def __init__(self, stream: TextIO | None, holds_results: bool) -> None:
        self.stream = stream
        self._holds_results = holds_results
        # A name outside the console's code page must not end the run.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace", encoding=None if stream.isatty() else "utf-8")
        # Results in a file may be read again, by their exact names. A pipe may end at a terminal.
        self._exact = False
        with suppress(OSError):
            self._exact = holds_results and stat.S_ISREG(os.fstat(self.fileno()).st_mode)

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return getattr(self.stream, "encoding", None) or "utf-8"

    def fileno(self) -> int:
        return super().fileno() if self.stream is None else self.stream.fileno()

    def isatty(self) -> bool:
        return self.stream is not None and self.stream.isatty()

    def write(self, text: str) -> int:
        shown = printable(text)
        if self.stream is None or not text:
            return len(text)
        try:
            self.stream.write(text if self._exact else shown)
            self.stream.flush()
        except OSError as error:
            self._discard_the_rest()
            if self._holds_results and isinstance(error, BrokenPipeError):
                raise  # The reader, such as head, has all that it wants.
            if self._holds_results:
                raise BadInput(f"cannot write to standard output: {error.strerror}") from None
        return len(text)

    def _discard_the_rest(self) -> None:
        """Drop what is unwritten, or Python would try the same bytes again as it exits, and print a traceback."""
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), self.fileno())


@contextmanager
def guarded() -> Iterator[None]:
    """Guard both streams while a command runs."""
    stdout = sys.stdout
    stderr = sys.stderr
    sys.stdout = _Guarded(sys.stdout, holds_results=True)
    sys.stderr = _Guarded(sys.stderr, holds_results=False)
    try:
        yield
    finally:
        sys.stdout = stdout
        sys.stderr = stderr


def unguarded(stream: Any) -> Any:
    """Return the stream itself, for a progress bar, which is drawn with control characters."""
    return stream.stream if isinstance(stream, _Guarded) else stream


def require_output() -> None:
    """Refuse to go on if standard output is closed. Call this before any work whose result is printed."""
    if unguarded(sys.stdout) is None:
        raise BadInput("standard output is closed, so the result would be lost; send it to a file or a pipe")
