"""The options of a call, from text, a dict or a range, as typed values."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any, get_args

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput
from ...engine.methods.catalogue import METHODS
from ..cells.date_system import in_its_own_system
from ..cells.grid import is_absent, label, plain, shown
from ..cells.numbers import is_number, number
from .data_options import DAY_READERS
from .entries import LIST_OPTIONS, added, option_text
from .option_table import OPTIONS, SPELLINGS, stem
from .values import Reader, flag, keyword, misspelling_of
from .written_options import pairs_in_range, pairs_in_text

TEXT = ("order", "dates", "decimal", "strict", "checked")
READING = ("kind", "change", "units", *TEXT, "column", "missing", "zeros", "calendar", "period", "date")
SAMPLE = ("window", "start", "end")  # They choose the changes that a model is fitted on.
TRADING = ("multiplier", "curve", "rate", "absolute", "time", "pricing")  # For a trade table only.
MAPPING = ("headers", "fill", "alias", "skip")  # They say what cannot be guessed about a table of holdings.
HOLDING = ("amount", "holdings", "money", "base", *MAPPING, *TRADING)
RULES = ("relative", "scaling")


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


def pairs(value: Any, what: str = "options") -> Iterator[tuple[Any, Any]]:
    """Yield names and values from text, a dict, or a two-column range in which a blank value means the default."""
    if isinstance(value, dict):
        yield from ((name, cell) for name, cell in value.items() if cell is not None)
    elif isinstance(value, str):
        yield from pairs_in_text(value, what)
    elif not is_absent(value):
        yield from pairs_in_range(value, what)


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

    A list, such as `headers`, may be given more than once, and adds up.
    `readers` overrides how an option is read, for a function that gives it a meaning of its own.
    """
    options: Settings = {}
    if value is None:
        return options
    for written, cell in pairs(value):
        name = SPELLINGS.get(keyword(written), keyword(written))
        if stem(name) not in accepted:
            raise _not_taken(written, name, accepted)
        if name in LIST_OPTIONS:
            options[name] = added(name, options.get(name), OPTIONS[name].read(cell, name))
            continue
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


def spelled_options(written: Iterable[tuple[Any, Any]]) -> str:
    """Return names and values as text that is read as they would be. The entries of each list come together."""
    single_values = []
    lists: Settings = {}
    for name, cell in written:
        if (list_name := keyword(name)) in LIST_OPTIONS:
            lists[list_name] = added(list_name, lists.get(list_name), OPTIONS[list_name].read(cell, list_name))
        else:
            single_values.append(f"{label(name)}={label(cell)}")
    return "; ".join([*single_values, *(option_text(name, *entries) for name, entries in lists.items() if entries)])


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
