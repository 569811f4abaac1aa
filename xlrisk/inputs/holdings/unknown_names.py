"""Names that have no prices: which column is surely the same thing, if any, and what to say of the others."""

import re
from collections.abc import Callable, Iterable, Sequence
from difflib import SequenceMatcher
from functools import cached_property
from typing import NamedTuple

from ..base.currencies import pair_of
from ..base.decisions import ToComplete
from ..lexicon.listing_marks import EXCHANGE_CODES, EXCHANGE_SUFFIXES, INDEX_OF_ROOT, MARKET_SECTORS
from ..market.factor_headers import clarity_as_factor
from ..options.entries import option_text, written
from ..options.values import nearest
from .faults import LineFault
from .result import Holdings

_MOST_SPELLINGS_SOUGHT = 5  # Each is compared with every column, which for thousands of names would take minutes.
_LEAST_LIKENESS = 0.66  # One wrong letter in three.
_WITH_EXCHANGE_BEFORE = re.compile(r"([a-z]{3,8}): ?(\S+)")
_WITH_SECTOR = re.compile(rf"(\S+)(?: ([a-z]{{2}}))? (?:{'|'.join(sorted(MARKET_SECTORS))})")
_WITH_EXCHANGE_AFTER = re.compile(r"(\S+) ([a-z]{2})")
_WITH_CLASS = re.compile(r"([a-z]{2,})[ ./_-]([a-z])")
_MARKS_OF_AN_INDEX = "^$."


class _Ticker(NamedTuple):
    """A name without a vendor's dress. `exchange` is empty where it does not say."""

    stem: str
    exchange: str


def _ticker_of(name: str) -> _Ticker:
    stem = name.casefold().lstrip(_MARKS_OF_AN_INDEX)
    exchange = ""
    before_point, _, suffix = stem.rpartition(".")
    if match := _WITH_EXCHANGE_BEFORE.fullmatch(stem):
        exchange, stem = match.groups()
    elif match := _WITH_SECTOR.fullmatch(stem):
        stem, exchange = match.groups("")
    elif (match := _WITH_EXCHANGE_AFTER.fullmatch(stem)) and match[2] in EXCHANGE_CODES:
        stem, exchange = match.groups()
    elif before_point and suffix in EXCHANGE_SUFFIXES:
        stem, exchange = before_point, suffix
    stem = _WITH_CLASS.sub(r"\1\2", stem) if _WITH_CLASS.fullmatch(stem) else stem
    return _Ticker(stem, exchange)


def _near_spelling(name: str, columns: Sequence[str]) -> str:
    """Return a suggestion, or nothing. A number or a pair that is nearly another is a different thing altogether."""
    if pair := pair_of(name):
        quoted = {code for other in map(pair_of, columns) if other for code in other}
        if quoted >= set(pair):
            return "; a pair is derived from others only on a line with a Type, such as forward"
        return ""
    spelling = name.casefold()
    if spelling.isdigit():
        return nearest(name, [column for column in columns if column.lstrip("0") == name.lstrip("0")])

    def is_near(column: str) -> bool:
        other = column.casefold()
        return (
            other.startswith(spelling)
            or spelling.startswith(other)
            or SequenceMatcher(None, spelling, other).ratio() >= _LEAST_LIKENESS
        )

    return nearest(name, filter(is_near, columns))


class UnknownNames:
    """Advice on names that are not among `columns`. `held` has every name in the position."""

    def __init__(self, columns: Sequence[str], held: Iterable[str]) -> None:
        self._columns = columns
        self._held = {name.casefold() for name in held}
        self._hints: dict[str, str] = {}

    @cached_property
    def _columns_by_stem(self) -> dict[str, list[str]]:
        by_stem: dict[str, list[str]] = {}
        for column in self._columns:
            stem = _ticker_of(column).stem
            by_stem.setdefault(INDEX_OF_ROOT.get(stem, stem), []).append(column)
        return by_stem

    @cached_property
    def _has_free_column(self) -> bool:
        return any(column.casefold() not in self._held for column in self._columns)

    @cached_property
    def _any_prices(self) -> str:
        """The first column that is no point of a curve, no spread and no volatility, or an empty string."""
        return next((column for column in self._columns if pair_of(column) or not clarity_as_factor(column)), "")

    def same_thing(self, name: str) -> str | None:
        """Return the one column that differs from the name only in a vendor's dress. GOOG is not GOOGL."""
        ticker = _ticker_of(name)
        columns = self._columns_by_stem.get(INDEX_OF_ROOT.get(ticker.stem, ticker.stem), [])
        if len(columns) != 1:
            return None
        column = columns[0]
        exchange = _ticker_of(column).exchange
        if ticker.exchange and exchange and ticker.exchange != exchange:
            return None
        # A book that has both RIO and RIO.L holds two listings.
        if column.casefold() in self._held and ticker.stem not in INDEX_OF_ROOT:
            return None
        return column

    def hint(self, name: str) -> str:
        """Return a near spelling to end a message with, for the first few names that are asked about."""
        if name not in self._hints and len(self._hints) < _MOST_SPELLINGS_SOUGHT:
            self._hints[name] = _near_spelling(name, self._columns)
        return self._hints.get(name, "")

    def advised(self, fault: LineFault, name: str) -> LineFault:
        """Return the fault of a line that has this name, with the alias that would mend it."""
        column = self.same_thing(name)
        if column is not None:
            remedy = option_text("alias", (name, column))
            return fault._replace(remedies=(remedy,), unknown_name=name, same_column=column)
        hint = self.hint(name)
        remedies: tuple[str, ...] = ()
        if name and self._columns:  # Any column of prices serves to try whether an alias is all that is lacking.
            example = option_text("alias", (name, self._any_prices)) if self._any_prices else ""
            remedies = (alias_to_complete([name], example),)
        return fault._replace(
            cause=fault.cause + hint,
            message=fault.message + hint,
            remedies=remedies,
            unknown_name=name,
            has_near_spelling=bool(hint),
            has_free_column=self._has_free_column,
        )


def lines_of_unknown_names(
    held: Holdings, what: str, knows: Callable[[str], bool], columns: Sequence[str], cause: str
) -> list[LineFault]:
    """Return a fault for each line of a plain table whose name has no prices. Its row is 0 if that is not known."""
    names = held.names or []
    if all(map(knows, names)):
        return []
    rows = held.origin.rows if held.origin else [0] * len(names)
    advice = UnknownNames(columns, names)
    return [
        advice.advised(LineFault(what, row, name, cause, f'{what} names "{name}", which {cause}'), name)
        for row, name in zip(rows, names, strict=True)
        if not knows(name)
    ]


def alias_to_complete(names: Sequence[str], example: str) -> ToComplete:
    """Return an alias in which the user is to name each column. It is tried as `example`."""
    blanks = ", ".join(f"{written(name)}:COLUMN" for name in names)
    whose = "its" if len(names) == 1 else "their"
    return ToComplete(f"alias={blanks} if the data has {whose} prices under another name", example)
