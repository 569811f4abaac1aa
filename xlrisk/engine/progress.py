"""How long loops tell a terminal where they are. With nobody watching, it costs nothing."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[range, str], Iterable[int]]
_watcher: ContextVar[Watcher | None] = ContextVar("progress", default=None)


def steps(count: int, label: str) -> Iterable[int]:
    watcher = _watcher.get()
    return range(count) if watcher is None else watcher(range(count), label)


@contextmanager
def watched_by(watcher: Watcher | None) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
