"""Several formulas over one large range lay it out, and read each of its columns, once.

A range is known by its content. Callers share its cells, which are frozen, and each gets a copy of everything else.
"""

import hashlib
import io
import pickle
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...engine.arrays import Settings
from ...engine.cache import FITS
from ...engine.notes import Notes, warn
from .table import Table

__all__ = ["remembered"]

# A smaller range is read about as quickly as it is recognised, and a larger one would push the fits out of the cache.
LEAST_CELLS, MOST_CELLS = 50_000, 1_000_000
_CELL_BYTES = 56  # For its object, a pointer to that, and its number; beside its content, which is counted as pickled.


def _cell_count(value: Any) -> int:
    """Of nested rows of several columns, and otherwise 0. One column has a quick way of its own."""
    if not isinstance(value, (list, tuple)) or not value or not isinstance(value[0], (list, tuple)):
        return 0
    return len(value) * len(value[0]) if len(value[0]) > 1 else 0


def _content(value: Any) -> memoryview | None:
    """Bytes that tell any two ranges apart, even by TRUE and 1, which Python holds equal."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
    pickler.fast = True  # Or equal ranges would differ by which of their cells are one object.
    try:
        pickler.dump(value)
    except Exception:  # A cell may be any object, and fail in any way. The reader will say what is wrong with it.
        return None
    return stream.getbuffer()


def remembered(read: Callable[[Any, Settings, str], Table], value: Any, options: Settings, what: str) -> Table:
    """`read(value, options, what)`, with its warnings. A refusal is not kept."""
    cells = _cell_count(value)
    if not LEAST_CELLS <= cells <= MOST_CELLS or (content := _content(value)) is None:
        return read(value, options, what)
    key = (read, hashlib.sha256(content).digest(), repr(options), what)
    if (entry := FITS.get(key)) is None:
        with Notes(relay="") as heard:
            table = read(value, options, what)
        body, rest = table.body.for_sharing(), pickle.dumps(replace(table, body=None))  # type: ignore[arg-type]
        held = _CELL_BYTES * body.grid.height * len(body.grid.columns) + len(content) + len(rest)
        FITS.put(key, (body, rest, tuple(heard)), fixed=True, holding=held)
        return replace(table, body=body)
    body, rest, warnings = entry
    for message in warnings:
        warn(message)
    table = pickle.loads(rest)
    return replace(table, body=body)
