"""A refusal of several things at once, for code that knows them only by what a message calls them."""

from collections.abc import Iterable

from .errors import BadInput


class RefusedPlaces(BadInput):
    """`causes` has each place, with the rest of a sentence about it. The message is that of the first."""

    def __init__(self, causes: Iterable[tuple[str, str]]) -> None:
        self.causes = tuple(causes)
        super().__init__(" ".join(self.causes[0]))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.causes,)
