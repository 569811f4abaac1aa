"""What every function of the API does: read its keywords, and keep its warnings with its result.

A function is written once, and a formula calls it:

    @keeps_warnings
    def stress(data, position, scenarios, **options) -> Stress:
        read = read_keywords(options, STRESS_OPTIONS)

    result = relayed(stress(data, position, scenarios, options=options))
"""

import functools
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any, ParamSpec, Protocol, TypeVar

import numpy as np

from ..engine.core.arrays import Settings
from ..engine.core.notes import Notes, warn
from ..inputs.holdings.second_attempt import converted_if_refused
from ..inputs.options.parsing import read_options
from ..inputs.options.values import Reader

__all__ = ["ReadOptions", "keeps_warnings", "read_keywords", "relayed"]


class HasWarnings(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...


Arguments = ParamSpec("Arguments")
Result = TypeVar("Result", bound=HasWarnings)


class ReadOptions(dict[str, Any]):
    """Options that have been read and checked, as a formula's are. They go to the API as `options=`."""


def read_keywords(keywords: Settings, accepted: Collection[str], readers: dict[str, Reader] | None = None) -> Settings:
    """A function's `**options` as typed values. `ReadOptions` are not read a second time."""
    given = keywords.get("options")
    if isinstance(given, ReadOptions) and len(keywords) == 1:
        return dict(given)
    return read_options(keywords, accepted, readers)


def keeps_warnings(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Put whatever is said by `warn` during the call on its result, which is a dataclass with `warnings`."""

    @functools.wraps(function)
    def listening(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        with Notes() as heard, np.errstate(all="ignore"):
            result = converted_if_refused(lambda: function(*arguments, **keywords), heard.clear)
        if not heard:
            return result
        return replace(result, warnings=tuple(dict.fromkeys([*heard, *result.warnings])))  # type: ignore[type-var]

    return listening


def relayed(result: Result) -> Result:
    """The result, once its warnings have been passed on to whoever is listening, such as a formula."""
    for message in result.warnings:
        warn(message)
    return result
