"""Threads for work that releases the interpreter lock. Results never depend on how many there are."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import cache
from threading import Event
from typing import Any, TypeVar

from .progress import checkpoint, stopped_when

A = TypeVar("A")
B = TypeVar("B")

_MOST_THREADS = 8
_CHECKPOINT_SECONDS = 0.05
_alone = ContextVar("single_threaded", default=False)


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def cores() -> int:
    """Return the number of processors that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def single_threaded() -> Iterator[None]:
    """Keep all work on one thread, in a process that is one of many."""
    token = _alone.set(True)
    try:
        with _blas().limit(limits=1, user_api="blas"):
            yield
    finally:
        _alone.reset(token)


def map_threads(work: Callable[[A], B], items: Sequence[A]) -> list[B]:
    """Return the result of `work` on each item, in order. BLAS is held to one thread, so as not to compete."""

    def checked(item: A) -> B:
        checkpoint()
        return work(item)

    if len(items) == 1 or _alone.get():
        return [checked(item) for item in items]
    abandoned = Event()
    with stopped_when(abandoned.is_set):
        context = copy_context()  # A new thread would not know when to stop.
    with _blas().limit(limits=1, user_api="blas"), ThreadPoolExecutor(min(cores(), _MOST_THREADS)) as pool:
        try:
            return list(pool.map(lambda item: context.copy().run(checked, item), items))
        finally:
            abandoned.set()  # Only this thread hears Ctrl+C, and the pool waits for the others.


def run_haltable(work: Callable[[], None], halt: Callable[[], None]) -> None:
    """Run a kernel, which has no checkpoints, on a thread of its own while this thread keeps them for it.

    On `Stopped` or Ctrl+C, `halt` must make the kernel return soon. The exception is raised once it has.
    """
    with ThreadPoolExecutor(1) as pool:
        try:
            running = pool.submit(work)
            while not wait([running], _CHECKPOINT_SECONDS).done:
                checkpoint()
        except BaseException:
            halt()
            raise
    running.result()
