"""Numba compilation. Importing this is cheap. Importing a kernel loads Numba, so do that only when it is to run."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

# Sums may be reordered, which lets them use vector instructions. NaN and infinity keep their meaning.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "arcp", "nsz"}}
_INNER = _OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}

_untold: list[Callable[[], None]] = []  # Those who wait to be told that a compilation has started.
_cache_faults: list[str] = []


@contextmanager
def announcing(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` once, before the first compilation that starts inside, on any thread.

    A kernel that loads from the disk cache is not compiled. This does not load Numba.
    """
    _untold.append(tell)
    try:
        yield
    finally:
        if tell in _untold:
            _untold.remove(tell)


def cache_faults() -> list[str]:
    """Return why kernels that this process compiled could not be stored. Every process will compile those again."""
    return list(_cache_faults)


def _njit(function: Callable[..., Any], **options: Any) -> Any:
    import numba

    return numba.njit(**options)(function)


def helper(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call. It is cached as a part of them."""
    return _njit(function, **_INNER)


def lean(function: Callable[..., Any]) -> Any:
    """Compile a helper that makes no array. It need not count references, which cost more than a short loop."""
    return _njit(function, **_INNER, _nrt=False)


def in_order(function: Callable[..., Any]) -> Any:
    """Compile a lean helper whose arithmetic is not reordered, which would lengthen a recursion's chain of steps."""
    return _njit(function, **_INNER | {"fastmath": {"contract"}}, _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a helper into its one caller. Each level of calls optimises all beneath it again, for seconds."""
    return _njit(function, **_INNER, inline="always")


def kernel(signature: str, sources: Iterable[Path] = (), lean: bool = False) -> Callable[[Callable[..., Any]], Any]:
    """Compile now, through the disk cache where that works.

    Numba renews its cache only when the kernel's own file changes, so name any other `sources` of its helpers.
    """
    options = _OPTIONS | {"_nrt": not lean}

    def compile_now(function: Callable[..., Any]) -> Any:
        files = sorted(sources)
        if files:
            checksum = zlib.crc32(b"".join(file.read_bytes() for file in files))
            function.__qualname__ += f"_{checksum:08x}"
        dispatcher = _njit(function, **options)
        if dispatcher is not function:  # NUMBA_DISABLE_JIT leaves it as it was.
            _use_disk_cache(dispatcher)
            _compile(dispatcher, signature)
        return dispatcher

    return compile_now


def _use_disk_cache(dispatcher: Any) -> None:
    def not_stored(error: Exception) -> None:
        _cache_faults.append(str(error))

    try:
        from .kernel_cache import HealingCache

        dispatcher._cache = HealingCache(dispatcher.py_func, not_stored)
    except Exception as error:  # No folder can be written, or Numba has changed how it keeps its cache.
        not_stored(error)


def _compile(dispatcher: Any, signature: str) -> None:
    from numba.core import event

    class Announcer(event.Listener):
        def on_start(self, _: Any) -> None:
            while _untold:
                _untold.pop()()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        dispatcher.compile(signature)
    dispatcher.disable_compile()
