"""Which day a workbook's serial numbers count from.

Most count from 1900, and so does every serial number past the reader. A workbook may count from 1904 instead. Nothing
in its cells shows that, so the add-in says it, and numbers are converted where they become dates and where dates leave.
"""

import functools
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeVar, cast

Read = TypeVar("Read", bound=Callable[..., Any])

DAYS_FROM_1900_TO_1904 = 1462
_DAYS_BEHIND = {1900: 0, 1904: DAYS_FROM_1900_TO_1904}


class _Years(NamedTuple):
    reading: int
    result: int
    exceptions: tuple[tuple[Any, int], ...]


_USUAL = _Years(1900, 1900, ())
_years = ContextVar("date_systems", default=_USUAL)


def days_behind() -> int:
    """Return what to add to a serial number that is being read, to count it from 1900."""
    return _DAYS_BEHIND[_years.get().reading]


def result_days_behind() -> int:
    """Return what to take from a serial number, to write it in the workbook of the result."""
    return _DAYS_BEHIND[_years.get().result]


@contextmanager
def counting_from(year: int, arguments: Iterable[tuple[Any, int]] = ()) -> Iterator[None]:
    """Read and write serial numbers as a workbook does that counts from this year, which is 1900 or 1904.

    Each of the `arguments` comes with the year of its own workbook, which may be another.
    """
    exceptions = tuple((value, own_year) for value, own_year in arguments if own_year != year)
    token = _years.set(_Years(year, year, exceptions))
    try:
        yield
    finally:
        _years.reset(token)


def in_its_own_system(read: Read) -> Read:
    """Decorate a reader that is given one argument of a formula first, and may find dates in it."""

    @functools.wraps(read)
    def reading(value: Any, *rest: Any, **named: Any) -> Any:
        years = _years.get()
        if not years.exceptions:
            return read(value, *rest, **named)
        year = next((year for argument, year in years.exceptions if argument is value), years.result)
        token = _years.set(years._replace(reading=year))
        try:
            return read(value, *rest, **named)
        finally:
            _years.reset(token)

    return cast(Read, reading)
