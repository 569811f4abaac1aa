"""The checks that a method's `fit` and `estimate` make, however they are reached."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from ..core.preconditions import require_series, require_side
from ..core.settings import MethodSettings

__all__ = ["checked"]

P = ParamSpec("P")
T = TypeVar("T")


def checked(typed: type[MethodSettings]) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """For a function of a series, perhaps a `side`, and settings that `typed` must allow."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        names = list(inspect.signature(function).parameters)
        sided = names[1:2] == ["side"]

        @functools.wraps(function)
        def checking(*args: P.args, **kwargs: P.kwargs) -> T:
            given: dict[str, Any]
            side: Any
            if sided and len(args) == 2:  # As a model calls it.
                (series, side), given = args, kwargs
            else:
                given = dict(zip(names, args, strict=False), **kwargs)
                series, side = given.pop(names[0], None), given.pop("side", 1)
            require_series(series)
            require_side(side)
            if given:
                typed.remembered(given)
            return function(*args, **kwargs)

        return checking

    return decorate
