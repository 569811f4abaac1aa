"""A method's settings: a frozen dataclass whose annotations say what each may be."""

import math
import types
from collections.abc import Iterator, KeysView, Mapping
from dataclasses import dataclass, fields
from functools import cache, cached_property, lru_cache
from numbers import Integral, Real
from typing import Annotated, Any, ClassVar, Literal, Self, Union, get_args, get_origin, get_type_hints

from . import limits
from .errors import BadInput

__all__ = ["Ddof", "Decay", "MethodSettings", "Paths", "Positive", "Rule", "Seed", "Share", "Within", "allowed_by"]


@dataclass(frozen=True)
class Within:
    """The range of a number. `ends` shows, as an interval would, whether each end is allowed."""

    low: float
    high: float = math.inf
    ends: str = "[]"

    def __contains__(self, value: float) -> bool:
        if self.low < value < self.high:
            return True
        on_low_end = self.ends[0] == "[" and value == self.low
        on_high_end = self.ends[1] == "]" and value == self.high
        return on_low_end or on_high_end


Ddof = Literal[0, 1]
Decay = Annotated[float, Within(0, 1, "(]")]
Paths = Annotated[int, Within(2, limits.PATHS)]
Positive = Annotated[float, Within(0, ends="()")]
Rule = Annotated[int, Within(1, 9)]
Seed = Annotated[int, Within(0)]
Share = Annotated[float, Within(0, 1, "()")]


def allowed_by(annotation: Any, value: Any) -> bool:
    """Return whether a setting with this type annotation may have this value."""
    origin = get_origin(annotation)
    arguments = get_args(annotation)
    if origin in (Union, types.UnionType):
        return any(allowed_by(argument, value) for argument in arguments)
    if origin is Literal:
        return isinstance(value, str | Integral) and value in arguments
    if origin is Annotated:
        return allowed_by(arguments[0], value) and value in arguments[1]
    if origin is tuple:
        if not isinstance(value, tuple):
            return False
        if arguments[1] is ...:
            return all(allowed_by(arguments[0], item) for item in value)
        return len(arguments) == len(value) and all(map(allowed_by, arguments, value))
    if annotation is float:
        return isinstance(value, Real) and math.isfinite(value)
    if annotation is int:
        return isinstance(value, Integral)
    return isinstance(value, annotation)


def _described(annotation: Any) -> str:
    """Return what an annotation allows, in words."""
    origin = get_origin(annotation)
    arguments = get_args(annotation)
    if origin in (Union, types.UnionType):
        return " or ".join(_described(argument) for argument in arguments if argument is not type(None))
    if origin is Literal:
        return f"one of {', '.join(map(str, arguments))}"
    if origin is Annotated:
        within = arguments[1]
        return f"{_described(arguments[0])} in {within.ends[0]}{within.low:g}, {within.high:g}{within.ends[1]}"
    if origin is tuple:
        return "a tuple"
    return {float: "a number", int: "a whole number"}.get(annotation, str(annotation))


@dataclass(frozen=True)
class MethodSettings(Mapping[str, Any]):
    """The base of each method's settings. The main one comes first, and None leaves one at the method's default.

    As a mapping it has those that are given, so `fit(returns, side, **settings)` works, and so does code written for
    a dict.
    """

    # Settings in the units of the data, which a portfolio takes in money.
    in_data_units: ClassVar[tuple[str, ...]] = ()
    # Settings that are given for one period, and grow with the horizon.
    per_period: ClassVar[tuple[str, ...]] = ()
    # Settings that may be a tuple, with an entry for each asset.
    per_asset: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is None or (type(value) is str and self._allows_word(name, value)):
                continue
            annotation = self.annotations()[name]
            if not allowed_by(annotation, value):
                raise BadInput(f"{name} must be {_described(annotation)}; got {value}")

    @classmethod
    @lru_cache(maxsize=256)
    def _allows_word(cls, name: str, word: str) -> bool:
        return allowed_by(cls.annotations()[name], word)

    @classmethod
    @cache
    def annotations(cls) -> dict[str, Any]:
        hints = get_type_hints(cls, include_extras=True)
        return {field.name: hints[field.name] for field in fields(cls)}

    @classmethod
    def names(cls) -> tuple[str, ...]:
        """Return the names of the settings that can be given as options."""
        return tuple(cls.annotations())

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """Return the settings with these values. A name that the method does not have is refused."""
        for name in given:
            if name not in cls.annotations():
                raise BadInput(f"{name} is no setting of this method, which takes {', '.join(cls.names()) or 'none'}")
        return cls(**given)

    @classmethod
    def remembered(cls, given: Mapping[str, Any]) -> Self:
        """Return what `of` does. Settings that are only words are checked once, since they cannot be edited."""
        if all(type(value) is str for value in given.values()):
            return cls._of_words(*given.items())
        return cls.of(given)

    @classmethod
    @lru_cache(maxsize=256)
    def _of_words(cls, *words: tuple[str, str]) -> Self:
        return cls.of(dict(words))

    @classmethod
    def suits(cls, name: str, options: Mapping[str, Any]) -> bool:
        """Return whether an option that goes to several methods means anything to this one, given the others."""
        return name not in cls.annotations() or allowed_by(cls.annotations()[name], options[name])

    def given(self) -> dict[str, Any]:
        """Return the settings that are not left at the method's default."""
        return {name: getattr(self, name) for name in self.annotations() if getattr(self, name) is not None}

    @cached_property
    def _mapping(self) -> dict[str, Any]:
        return self.given()

    def __getitem__(self, name: str) -> Any:
        return self._mapping[name]

    def __contains__(self, name: object) -> bool:
        return name in self._mapping

    def keys(self) -> KeysView[str]:
        return self._mapping.keys()

    def __iter__(self) -> Iterator[str]:
        return iter(self._mapping)

    def __len__(self) -> int:
        return len(self._mapping)

    def __or__(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        return self.given() | dict(changes)
