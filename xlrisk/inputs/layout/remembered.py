"""Several formulas over one large range lay it out, and read each of its columns, once.

A range is known by its content. Callers share its cells, which are frozen, and each gets a copy of everything else.
"""

import hashlib
import io
import pickle
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...engine.core.arrays import Settings
from ...engine.core.cache import FITS
from ...engine.core.notes import Notes, warn
from ..cells.date_system import days_behind
from ..cells.packed import PackedGrid
from .table import Table

__all__ = ["remembered"]

# Of nested rows. A smaller range is read about as quickly as it is recognised, and a larger one would push the fits
# out of the cache. A packed range takes a third of the room, and is kept whenever it fits.
LEAST_CELLS = 50_000
MOST_CELLS = 1_000_000
_CELL_BYTES = 56  # For its object, a pointer to that, and its number; beside its content, which is counted as pickled.
_NUMBER_BYTES = 8


def _cell_count(value: Any) -> int:
    """Return the cells in nested rows of several columns, and otherwise 0. One column has a quick way of its own."""
    if not isinstance(value, (list, tuple)) or not value or not isinstance(value[0], (list, tuple)):
        return 0
    return len(value) * len(value[0]) if len(value[0]) > 1 else 0


def _content(value: Any) -> memoryview | None:
    """Return bytes that tell any two ranges apart, even by TRUE and 1, which Python holds equal."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
    pickler.fast = True  # Or equal ranges would differ by which of their cells are one object.
    try:
        pickler.dump(value)
    except Exception:  # A cell may be any object, and fail in any way. The reader will say what is wrong with it.
        return None
    return stream.getbuffer()


def _identify(value: Any) -> tuple[bytes, int] | None:
    """Return a digest of a range that is worth remembering, and the bytes that keeping it would take."""
    if isinstance(value, PackedGrid):
        return value.digest, value.size + _NUMBER_BYTES * value.height * len(value.columns)
    cells = _cell_count(value)
    if not LEAST_CELLS <= cells <= MOST_CELLS:
        return None
    content = _content(value)
    if content is None:
        return None
    return hashlib.sha256(content).digest(), _CELL_BYTES * cells + len(content)


def remembered(read: Callable[[Any, Settings, str], Table], value: Any, options: Settings, what: str) -> Table:
    """Return `read(value, options, what)`, and give its warnings again each time. A refusal is not kept."""
    identity = _identify(value)
    if identity is None:
        return read(value, options, what)
    digest, size = identity
    key = (read, digest, repr(options), what, days_behind())
    entry = FITS.get(key)
    if entry is None:
        with Notes(relay="") as heard:
            table = read(value, options, what)
        body = table.body.for_sharing()
        rest = pickle.dumps(replace(table, body=None))  # type: ignore[arg-type]
        if body.grid.across:  # It was turned, which makes lists of any range.
            size = max(size, _CELL_BYTES * body.grid.height * len(body.grid.columns))
        FITS.put(key, (body, rest, heard.with_notes()), fixed=True, holding=size + len(rest))
        return replace(table, body=body)
    body, rest, warnings = entry
    for message in warnings:
        warn(message)
    table = pickle.loads(rest)
    return replace(table, body=body)
