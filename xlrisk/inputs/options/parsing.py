"""The options of a call, from text, a dict or a range, as typed values."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import Any, get_args

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput
from ...engine.methods.catalogue import METHODS
from ..cells.date_system import in_its_own_system
from ..cells.grid import grid, is_absent, label, plain, shown
from ..cells.numbers import is_number, number
from .data_options import DAY_READERS
from .option_table import OPTIONS
from .values import Reader, flag, keyword, misspelling_of

_ALIASES = {
    "annualise": "annualize",
    "lambda": "decay",
    "nu": "df",
    "alpha1": "alpha",
    "beta1": "beta",
    "gamma1": "gamma",
    "phi": "phi1",
}
_LAGGED = re.compile(r"(phi|alpha|gamma|beta)[1-9]\d{0,2}")
# An equals sign and its value, and then the commas or spaces that stand before the next name in place of a semicolon.
_LOOSE_SEPARATOR = re.compile(r"(=\s*+[^\s=;][^=;\n]*?)(?<![,\s])[,\s]++(?=[A-Za-z_]\w*+\s*+=)")

TEXT = ("order", "dates", "decimal", "strict")
READING = ("kind", "change", "units", *TEXT, "column", "missing", "zeros", "calendar", "period", "date")
SAMPLE = ("window", "start", "end")  # They choose the changes that a model is fitted on.
TRADING = ("multiplier", "curve", "rate", "absolute", "time", "pricing")  # For a trade table only.
HOLDING = ("amount", "holdings", "money", "base", *TRADING)
RULES = ("relative", "scaling")


@lru_cache(maxsize=1024)
def stem(name: str) -> str:
    """Return an option's name without its lag: that of `alpha2` is `alpha`."""
    match = _LAGGED.fullmatch(name)
    return match[1] if match else name


def _by_annotation(annotation: Any) -> Reader:
    """Return a reader for a method's setting that has no entry in `OPTIONS`. Its dataclass checks the value."""
    types = []
    for member in get_args(annotation):
        types += [member, *get_args(member)]

    def read(cell: Any, what: str) -> Any:
        if bool in types:
            return flag(cell, what)
        if not is_number(plain(cell)):
            return keyword(cell)
        value = number(cell, what)
        if value.is_integer() and float not in types:
            return int(value)
        return value

    return read


def reader_of(name: str) -> Reader:
    """Return the reader of an option, or of a method's setting."""
    if stem(name) in OPTIONS:
        return OPTIONS[stem(name)].read
    settings_class = next(method.typed for method in METHODS.values() if name in method.settings)
    annotation = None if settings_class is None else settings_class.annotations()[name]
    return _by_annotation(annotation)


def _pairs_in_text(text: str, what: str) -> Iterator[tuple[Any, Any]]:
    text = _LOOSE_SEPARATOR.sub(r"\1;", text)
    for part in filter(str.strip, re.split(r"[;\n]", text)):
        name, equals, value = part.partition("=")
        if not equals or not value.strip():
            raise BadInput(f'{what} are written name=value, as in "kind=prices; seed=7"; got {shown(part)}')
        yield name, value.strip().strip("\"'")


def _is_name_and_value(row: Sequence[Any]) -> bool:
    """Whether a row is a name and its value. A name may stand alone, as when all the values are blank."""
    if not isinstance(row[0], str):
        return False
    if len(row) == 1:
        return keyword(row[0]) in OPTIONS
    return len(row) == 2


def _pairs_in_range(value: Any, what: str) -> Iterator[tuple[Any, Any]]:
    for row_number, row in grid(value, what).rows():
        if all(cell is None or "=" in label(cell) for cell in row):
            yield from _pairs_in_text(";".join(map(label, row)), what)
            continue
        if not _is_name_and_value(row):
            raise BadInput(f"{what} must be name=value text, or two columns of names and values; see row {row_number}")
        is_blank = len(row) == 1 or row[1] is None
        if not is_blank and keyword(row[1]) != "value":  # That word heads the column.
            yield row[0], row[1]


def pairs(value: Any, what: str = "options") -> Iterator[tuple[Any, Any]]:
    """Yield names and values from text, a dict, or a two-column range in which a blank value means the default."""
    if isinstance(value, dict):
        yield from ((name, cell) for name, cell in value.items() if cell is not None)
    elif isinstance(value, str):
        yield from _pairs_in_text(value, what)
    elif not is_absent(value):
        yield from _pairs_in_range(value, what)


def _not_taken(written: Any, name: str, accepted: Collection[str]) -> BadInput:
    """Return a refusal that names the options that are taken. It guesses only at a slip of the fingers."""
    takes = f"takes {', '.join(sorted(accepted))}"
    if stem(name) in OPTIONS:
        return BadInput(f"the option {shown(written)} does not apply to this function; it {takes}")
    meant = misspelling_of(name, accepted)
    guess = f"did you mean {meant}? The function" if meant else "this function"
    return BadInput(f"the option {shown(written)} is unknown; {guess} {takes}")


@in_its_own_system
def read_options(value: Any, accepted: Collection[str], readers: dict[str, Reader] | None = None) -> Settings:
    """Return the typed value of each option that is given. One that is not `accepted` is refused.

    `readers` overrides how an option is read, for a function that gives it a meaning of its own.
    """
    options: Settings = {}
    if value is None:
        return options
    for written, cell in pairs(value):
        name = _ALIASES.get(keyword(written), keyword(written))
        if stem(name) not in accepted:
            raise _not_taken(written, name, accepted)
        if name in options:
            raise BadInput(f"the option {name} is given twice")
        read = (readers or {}).get(name) or reader_of(name)
        if not isinstance(cell, list | tuple):
            cell = plain(cell)
        options[name] = cell if name in DAY_READERS else read(cell, name)
    for name, read_day in DAY_READERS.items():  # Last, as `dates` may follow them.
        if name in options:
            options[name] = read_day(options[name], name, options.get("dates"))
    return {name: setting for name, setting in options.items() if setting is not None}


def with_setting(options: Settings, name: str, value: Any) -> Settings:
    """Return the options, with one that was given as an argument of its own."""
    if value is None:
        return options
    if options.get(name, value) != value:
        raise BadInput(f"{name} is given twice, as an argument and as an option")
    return {**options, name: value}


def subset(options: Settings, names: Collection[str]) -> Settings:
    """Return the options that have these names, with any lag."""
    return {name: value for name, value in options.items() if stem(name) in names}


def without(options: Settings, *names: str) -> Settings:
    return {name: value for name, value in options.items() if name not in names}
