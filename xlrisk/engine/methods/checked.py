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
    """Return a decorator that checks a function's arguments before each call.

    The function takes one series, perhaps a `side`, and then settings that `typed` must allow.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        names = list(inspect.signature(function).parameters)
        takes_side = names[1:2] == ["side"]

        @functools.wraps(function)
        def checking(*args: P.args, **kwargs: P.kwargs) -> T:
            settings: dict[str, Any]
            side: Any
            if takes_side and len(args) == 2:  # A model calls it so, and no names need to be matched.
                series, side = args
                settings = kwargs
            else:
                settings = dict(zip(names, args, strict=False), **kwargs)
                series = settings.pop(names[0], None)
                side = settings.pop("side", 1)
            require_series(series)
            require_side(side)
            if settings:
                typed.remembered(settings)
            return function(*args, **kwargs)

        return checking

    return decorate
