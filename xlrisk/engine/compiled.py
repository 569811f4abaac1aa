"""Numba compilation. Import this, and the kernels that use it, only when a kernel is about to run."""

import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numba

# Sums may be reordered, which lets them use vector instructions. NaN and infinity keep their meaning.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "arcp", "nsz"}}
_INNER = _OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def helper(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call. It is cached as a part of them."""
    return numba.njit(**_INNER)(function)


def lean(function: Callable[..., Any]) -> Any:
    """A `helper` that makes no array. It need not count references, which cost more than a short loop."""
    return numba.njit(**_INNER, _nrt=False)(function)


def in_order(function: Callable[..., Any]) -> Any:
    """A `lean` helper whose arithmetic is not reordered, which would lengthen the chain of steps in a recursion."""
    return numba.njit(**_INNER | {"fastmath": {"contract"}}, _nrt=False)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """For a helper that is called from one place. Each level of calls optimises all beneath it again, for seconds."""
    return numba.njit(**_INNER, inline="always")(function)


def kernel(signature: str, sources: Iterable[Path] = (), lean: bool = False) -> Callable[[Callable[..., Any]], Any]:
    """Compile now, through the disk cache where that works.

    Numba renews its cache only when the kernel's own file changes, so name any other `sources` of its helpers.
    """
    options = _OPTIONS | {"_nrt": not lean}

    def compile_now(function: Callable[..., Any]) -> Any:
        if files := sorted(sources):
            function.__qualname__ += f"_{zlib.crc32(b''.join(map(Path.read_bytes, files))):08x}"
        try:
            return numba.njit(signature, cache=True, **options)(function)
        except Exception:
            # A read-only, full or corrupt cache fails in many ways. A fault in the kernel itself is raised again here.
            return numba.njit(signature, **options)(function)

    return compile_now
