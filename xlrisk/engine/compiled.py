"""Numba compilation. Import this, and the kernels that use it, only when a kernel is about to run."""

from collections.abc import Callable
from typing import Any

import numba

# Sums may be reordered, which lets them use vector instructions. NaN and infinity keep their meaning.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "arcp", "nsz"}}


def helper(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call. It is cached as a part of them."""
    return numba.njit(**_OPTIONS)(function)


def in_order(function: Callable[..., Any]) -> Any:
    """A `helper` whose arithmetic is not reordered, which would lengthen the chain of steps in a recursion."""
    return numba.njit(**_OPTIONS | {"fastmath": {"contract"}})(function)


def kernel(signature: str) -> Callable[[Callable[..., Any]], Any]:
    """Compile now, through the disk cache where that works."""

    def compile_now(function: Callable[..., Any]) -> Any:
        try:
            return numba.njit(signature, cache=True, **_OPTIONS)(function)
        except Exception:
            # A read-only, full or corrupt cache fails in many ways. A fault in the kernel itself is raised again here.
            return numba.njit(signature, **_OPTIONS)(function)

    return compile_now
