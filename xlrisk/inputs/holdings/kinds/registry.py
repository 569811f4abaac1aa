"""The instruments that are priced. A new one is a file beside this, and an entry at the end of it."""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from ....engine.instruments.trade_arrays import BadDeclaration
from .bond import BOND
from .cash import CASH
from .completeness import faults_of
from .declaration import Kind
from .forward import FORWARD
from .future import FUTURE
from .option import CALL, PUT
from .stock import STOCK
from .swap import SWAP
from .terms import SHARED_TERMS, Term

Result = TypeVar("Result")

KINDS: dict[str, Kind] = {}  # By name, in the order of their entries.
TERMS: dict[str, Term] = {}  # Every term that is declared, by its column.
_CACHE_SIZE = 16384
_clear_caches: list[Callable[[], None]] = []


def cached_until_kinds_change(read: Callable[..., Result]) -> Callable[..., Result]:
    """Cache a reader of text whose answer depends on which instruments are registered."""
    cached = lru_cache(maxsize=_CACHE_SIZE)(read)
    _clear_caches.append(cached.cache_clear)
    return cached


def _refresh() -> None:
    new_terms = [term for kind in KINDS.values() for term in kind.new_terms]
    TERMS.clear()
    TERMS.update({term.column: term for term in (*SHARED_TERMS, *new_terms)})
    for clear in _clear_caches:
        clear()


def register(kind: Kind) -> None:
    """Add an instrument, unless its declaration is incomplete. Of two with a word in common, the later has it."""
    faults = list(faults_of(kind, KINDS, [*SHARED_TERMS, *TERMS.values()]))
    if faults:
        raise BadDeclaration(f'the instrument "{kind.name}" cannot be registered: {"; ".join(dict.fromkeys(faults))}')
    KINDS[kind.name] = kind
    _refresh()


def unregister(name: str) -> None:
    """Remove an instrument, with the terms that only it declares."""
    del KINDS[name]
    _refresh()


register(STOCK)
register(CASH)
register(FUTURE)
register(FORWARD)
register(CALL)
register(PUT)
register(BOND)
register(SWAP)
