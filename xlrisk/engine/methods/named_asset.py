"""Says which asset a warning or a failed fit belongs to, where several are fitted in turn."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..core.errors import NoAnswer
from ..core.notes import Notes


@contextmanager
def naming_asset(name: str) -> Iterator[None]:
    """Put the asset's name before each warning, and before the message of a `NoAnswer`."""
    try:
        with Notes(f"{name}: "):
            yield
    except NoAnswer as error:
        raise NoAnswer(f"{name}: {error}") from None
