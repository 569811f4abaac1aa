"""How long loops tell a terminal where they are, and learn that their result is no longer wanted."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

__all__ = ["Stopped", "Watcher", "checkpoint", "steps", "stopped_when", "watched_by"]

Watcher = Callable[[range, str], Iterable[int]]
_watcher: ContextVar[Watcher | None] = ContextVar("progress", default=None)
_unwanted: ContextVar[Callable[[], bool] | None] = ContextVar("unwanted", default=None)


class Stopped(BaseException):
    """The work was given up. Like KeyboardInterrupt, it is no Exception, so that nothing takes it for a failed fit."""


def checkpoint() -> None:
    """Raise `Stopped` if the result is no longer wanted. Any loop that can run for seconds calls this on each turn."""
    unwanted = _unwanted.get()
    if unwanted is not None and unwanted():
        raise Stopped


def steps(count: int, label: str) -> Iterable[int]:
    """Yield `range(count)`, shown as a progress bar to whoever is watching, with a checkpoint at each step."""
    watcher = _watcher.get()
    numbers = range(count) if watcher is None else watcher(range(count), label)
    for step in numbers:
        checkpoint()
        yield step


@contextmanager
def watched_by(watcher: Watcher | None) -> Iterator[None]:
    """Show the `steps` of the work inside to `watcher`, or to nobody."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def stopped_when(unwanted: Callable[[], bool]) -> Iterator[None]:
    """The work inside ends at its next checkpoint once `unwanted()` is true, or that of any block around this one."""
    outer = _unwanted.get()

    def unwanted_by_either() -> bool:
        return unwanted() or (outer is not None and outer())

    token = _unwanted.set(unwanted_by_either)
    try:
        yield
    finally:
        _unwanted.reset(token)
