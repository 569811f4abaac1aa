"""Numba's disk cache, made to survive damage.

Numba raises an error on a truncated file and leaves it there, and it runs machine code that was altered in place.
Here an entry carries a checksum, and one that cannot be loaded counts as absent, so it is compiled and stored again.
"""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.serialize import dumps


class _Checksummed(CompileResultCacheImpl):
    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        content = dumps(super().reduce(compiled))
        return zlib.crc32(content), content

    def rebuild(self, context: Any, entry: tuple[int, bytes]) -> Any:
        checksum, content = entry
        if zlib.crc32(content) != checksum:
            raise ValueError("the stored kernel does not match its checksum")
        return super().rebuild(context, pickle.loads(content))


class HealingCache(FunctionCache):
    """The cache of one kernel. It never fails a compilation: `not_stored` is told why the result was not kept."""

    _impl_class = _Checksummed

    def __init__(self, function: Callable[..., Any], not_stored: Callable[[Exception], None]) -> None:
        super().__init__(function)
        self._not_stored = not_stored

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # A damaged pickle can raise anything.
            self._forget()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception:
            self._forget()  # A damaged index can name a file that cannot be written.
            try:
                super().save_overload(signature, compiled)
            except Exception as error:
                self._not_stored(error)

    def _forget(self) -> None:
        """Empty the index. The next entry then overwrites the first data file."""
        with suppress(OSError):
            self.flush()
