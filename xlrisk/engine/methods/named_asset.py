"""Says which asset a warning or a failed fit belongs to, where several are fitted in turn."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from ..core.bounds import BoundsAsNotes
from ..core.errors import NoAnswer
from ..core.notes import Notes


@contextmanager
def naming_asset(name: str) -> Iterator[None]:
    """Put the asset's name before each warning, and before the message of a `NoAnswer`.

    One asset's parameter on a bound is a note, unless it can bear on a figure at some horizon.
    """
    try:
        with Notes(f"{name}: "), BoundsAsNotes(math.inf):
            yield
    except NoAnswer as error:
        raise NoAnswer(f"{name}: {error}") from None
