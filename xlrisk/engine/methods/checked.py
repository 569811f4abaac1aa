"""The checks that a method's `fit` and `estimate` make, however they are reached."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from ..preconditions import require_series, require_side
from ..settings import MethodSettings

__all__ = ["checked"]

P = ParamSpec("P")
T = TypeVar("T")


def checked(typed: type[MethodSettings]) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """For a function of a series, perhaps a `side`, and settings that `typed` must allow."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        names = list(inspect.signature(function).parameters)

        @functools.wraps(function)
        def checking(*args: P.args, **kwargs: P.kwargs) -> T:
            given: dict[str, Any] = dict(zip(names, args, strict=False), **kwargs)
            require_series(given.pop(names[0], None))
            require_side(given.pop("side", 1))
            if given:
                typed.remembered(given)
            return function(*args, **kwargs)

        return checking

    return decorate
