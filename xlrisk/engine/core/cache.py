"""One cache for all fits and large ranges, keyed by content and bounded in bytes.

An entry is kept as pickled bytes, which never leave the process. They cannot be edited and share no memory with the
arguments or the result, so each caller gets a copy of its own. It is quicker to keep a tuple or a dataclass of a few
numbers as those numbers, and to share large arrays that are `Sealed`.
"""

import functools
import hashlib
import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from .notes import Notes, warn

P = ParamSpec("P")
T = TypeVar("T")

_ENTRY_BYTES = 2048  # For its key and its place in the table.
_SHORT_BYTES = 1024  # An array of this size is its own key, which is quicker than a digest.
_enabled = ContextVar("cache_enabled", default=True)


class FitCache:
    """A store that drops its least recently used entries once they hold more than `capacity` bytes."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.size = 0
        self.hits = 0
        self.misses = 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        """Return the value that is stored under `key`, or None."""
        with self._lock:
            if key not in self._entries:
                self.misses += 1
                return None
            self.hits += 1
            self._entries.move_to_end(key)
            stored, _ = self._entries[key]
        if isinstance(stored, bytes):
            return pickle.loads(stored)
        return stored

    def put(self, key: Hashable, value: Any, fixed: bool = False, holding: int = 0) -> None:
        """Store a copy of `value`, unless the key is taken or the value is larger than the whole cache.

        With `fixed` it is not copied. The caller then promises a tuple, no part of which can be edited, that refers
        to `holding` bytes.
        """
        if fixed:
            stored = value
            size = _ENTRY_BYTES + holding
        else:
            stored = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
            size = _ENTRY_BYTES + len(stored)
        with self._lock:
            if size > self.capacity or key in self._entries:
                return
            self._entries[key] = stored, size
            self.size += size
            while self.size > self.capacity:
                _, (_, oldest_size) = self._entries.popitem(last=False)
                self.size -= oldest_size

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.size = 0


FITS = FitCache(128 * 2**20)


class Unkeyed(Generic[T]):
    """Work that is handed to a cached function, and is no part of its key: the other arguments must determine it."""

    def __init__(self, work: Callable[[], T]) -> None:
        self.result = work


class Sealed(tuple[np.ndarray, ...]):
    """Arrays that nothing else refers to, made read-only so that the cache can share them and need not copy them."""

    def __new__(cls, arrays: Iterable[np.ndarray]) -> "Sealed":
        views = []
        for array in arrays:
            array.setflags(write=False)
            views.append(array.view())  # A view of a read-only array cannot be made writable again.
        return super().__new__(cls, views)


def _fingerprint(value: Any) -> Hashable:
    """Return what stands for an argument in a key."""
    if isinstance(value, Unkeyed):
        return None
    if isinstance(value, np.ndarray):
        if value.nbytes <= _SHORT_BYTES:
            return value.shape, value.dtype.char, value.tobytes()
        return value.shape, value.dtype.char, hashlib.sha256(np.ascontiguousarray(value).data).digest()
    return value


def _as_numbers(value: Any) -> tuple[float, ...] | None:
    """Return a tuple of floats as it is, or the fields of a dataclass of floats in order. Anything else gives None."""
    if type(value) is tuple:
        numbers = value
    else:
        fields = getattr(value, "__dataclass_fields__", None)
        if fields is None:
            return None
        numbers = tuple(vars(value).values())
        if len(numbers) != len(fields):
            return None
    if set(map(type, numbers)) != {float}:
        return None
    return numbers


def _remember(key: Hashable, result: Any, messages: tuple[str, ...]) -> None:
    """Store a result, its warnings and notes, and the dataclass that rebuilds it from its numbers, or else None."""
    numbers = None if messages else _as_numbers(result)
    if numbers:
        rebuild = None if numbers is result else type(result)
        FITS.put(key, (numbers, (), rebuild), fixed=True)
    elif isinstance(result, Sealed):
        size = sum(array.nbytes for array in result)
        FITS.put(key, (result, messages, None), fixed=True, holding=size)
    else:
        FITS.put(key, (result, messages, None))


def cached(fit: Callable[P, T]) -> Callable[P, T]:
    """Remember a pure function of arrays and hashable settings, with the warnings and notes that it gave."""

    @functools.wraps(fit)
    def remembering(*args: P.args, **kwargs: P.kwargs) -> T:
        if not _enabled.get():
            return fit(*args, **kwargs)
        key = (fit, tuple(kwargs), *map(_fingerprint, (*args, *kwargs.values())))
        entry = FITS.get(key)
        if entry is None:
            with Notes() as heard:
                result = fit(*args, **kwargs)
            messages = heard.with_notes()
            _remember(key, result, messages)
        else:
            result, messages, rebuild = entry
            if rebuild is not None:
                result = rebuild(*result)
        for message in messages:
            warn(message)
        return result

    return remembering


@contextmanager
def uncached() -> Iterator[None]:
    """Switch the cache off, for loops over windows or resamples, whose fits would only push the useful ones out."""
    token = _enabled.set(False)
    try:
        yield
    finally:
        _enabled.reset(token)
