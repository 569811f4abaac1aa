"""Work that is done once for each distinct cell of a column, and not once for each line."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
Key = TypeVar("Key", bound=Hashable)
Result = TypeVar("Result")


def each(read: Callable[[Key], Result], keys: Sequence[Key]) -> list[Result]:
    """Return `read` of every key."""
    return list(map(cache(read), keys))


def flags(test: Callable[[Key], Any], keys: Sequence[Key]) -> Bools:
    """Return where `test` is true of the key."""
    distinct = set(keys)
    passed = set(filter(test, distinct))
    if not passed:
        return np.zeros(len(keys), bool)
    if len(passed) == len(distinct):
        return np.ones(len(keys), bool)
    return np.fromiter(map(passed.__contains__, keys), bool, len(keys))


def lines_where(flagged: Bools) -> list[int]:
    """Return the places of the lines that are flagged."""
    return flagged.nonzero()[0].tolist()
