"""What every function of the API does: read its keywords, and keep its warnings with its result.

A function is written once, and a formula calls it:

    @keeps_warnings
    def stress(data, position, scenarios, **options) -> Stress:
        read = read_keywords(options, STRESS_OPTIONS)

    result = relayed(stress(data, position, scenarios, options=options))
"""

import functools
from collections.abc import Callable, Collection
from contextvars import ContextVar
from dataclasses import replace
from typing import Any, ParamSpec, Protocol, TypeVar

import numpy as np

from ..engine.core.arrays import Settings
from ..engine.core.messages import largest_first
from ..engine.core.notes import Notes, warn
from ..inputs.base.decisions import StrictRefusal, Unclear
from ..inputs.holdings.second_attempt import converted_if_refused
from ..inputs.options.entries import merged
from ..inputs.options.parsing import read_options
from ..inputs.options.values import Reader
from .advice import reconsidered

__all__ = ["ReadOptions", "keeps_warnings", "read_keywords", "relayed"]


class HasWarnings(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...


Arguments = ParamSpec("Arguments")
Result = TypeVar("Result", bound=HasWarnings)

_remedy_on_trial = ContextVar("remedy_on_trial", default="")


class ReadOptions(dict[str, Any]):
    """Options that have been read and checked, as a formula's are. They go to the API as `options=`."""


def read_keywords(keywords: Settings, accepted: Collection[str], readers: dict[str, Reader] | None = None) -> Settings:
    """A function's `**options` as typed values. `ReadOptions` are not read a second time."""
    given = keywords.get("options")
    if isinstance(given, ReadOptions) and len(keywords) == 1:
        options = dict(given)
    else:
        options = read_options(keywords, accepted, readers)
    remedy = _remedy_on_trial.get()
    if not remedy:
        return options
    _remedy_on_trial.set("")  # A function that this one calls is given what it needs of these options.
    return merged(options, read_options(remedy, accepted, readers))


def _trial(call: Callable[[], object], remedy: str) -> object:
    """Run a refused call again. The remedy joins its options when it reads them."""

    def under_remedy() -> object:
        token = _remedy_on_trial.set(remedy)
        try:
            return call()
        finally:
            _remedy_on_trial.reset(token)

    return converted_if_refused(under_remedy)


def keeps_warnings(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Put whatever is said by `warn` during the call on its result, which is a dataclass with `warnings`.

    If the call is refused with advice, that advice is tried.
    """

    @functools.wraps(function)
    def listening(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        with Notes() as heard, np.errstate(all="ignore"):
            call = functools.partial(function, *arguments, **keywords)
            try:
                result = converted_if_refused(call, heard.clear)
            except (Unclear, StrictRefusal) as refusal:
                raise reconsidered(refusal, functools.partial(_trial, call)) from None
        if not heard:
            return result
        return replace(result, warnings=largest_first([*heard, *result.warnings]))  # type: ignore[type-var]

    return listening


def relayed(result: Result) -> Result:
    """The result, once its warnings have been passed on to whoever is listening, such as a formula."""
    for message in result.warnings:
        warn(message)
    return result
