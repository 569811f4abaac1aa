"""The option `by=`, as a grouping of a portfolio's lines or of its risk factors."""

from collections.abc import Sequence

from ..engine.core.errors import BadInput
from ..engine.core.notes import warn
from ..engine.portfolio.grouping import Grouping, books_of, classes_of, each_factor, groups_of
from ..engine.portfolio.lines import Lines
from ..inputs.base.decisions import listed
from ..inputs.options.values import keyword
from .factor_sources import FactorSource

_OF_FACTORS = ("factor", "class", "factor_class")
_KEYWORDS = "trade, book, currency, class or factor"
_MOST_HEADERS_LISTED = 20


def _headers_matching(name: str, lines: Lines) -> list[str]:
    """Return the header that is spelt just so, or else those that differ only in case and spaces."""
    if name in lines.labels:
        return [name]
    return [header for header in lines.labels if keyword(header) == keyword(name)]


def _column(name: str, lines: Lines, source: FactorSource) -> Sequence[str]:
    """Return each line's label under one of the names in `by`."""
    word = keyword(name)
    if word == "currency":
        return source.line_currencies()
    headers = _headers_matching(name, lines)
    if len(headers) > 1:
        raise BadInput(f'by names "{name}", which could be {" or ".join(headers)}; spell it as that header is spelt')
    if headers:
        return lines.labels[headers[0]]
    if word == "book":
        _require_books(lines)
        return lines.books or ()
    if word in (*_OF_FACTORS, "trade"):
        raise BadInput(f"by={name} stands alone, and cannot be joined with a label")
    if not lines.labels:
        raise BadInput(f'by names "{name}", and the position has no headers to match it to; by also takes {_KEYWORDS}')
    known = listed(list(lines.labels), _MOST_HEADERS_LISTED)
    raise BadInput(f'by names "{name}", which is no column of the position; it has {known}. by also takes {_KEYWORDS}')


def _require_books(lines: Lines) -> None:
    if not lines.books:
        raise BadInput("by=book needs a Book column in the position")


def _means_books(name: str, lines: Lines) -> bool:
    """The books may be those of a Desk column. The header Book, spelt as it stands, then means its own column."""
    if keyword(name) != "book":
        return False
    if name not in lines.labels or not lines.books:
        return True
    return [text.casefold() for text in lines.labels[name]] == [book.casefold() for book in lines.books]


def _means_classes(name: str, lines: Lines) -> bool:
    if keyword(name) not in ("class", "factor_class") or name in lines.labels:
        return False
    for header in _headers_matching(name, lines):
        warn(f"by={name} splits by class of risk factor; for the position's own column, write by={header}")
    return True


def is_factor(by: Sequence[str]) -> bool:
    return [keyword(name) for name in by] == ["factor"]


def spelled_out(by: Sequence[str]) -> str:
    """Return the option as a result keeps it. A keyword is in lower case."""
    text = ", ".join(by) or "trade"
    return keyword(text) if keyword(text) in ("trade", "book", "factor") else text


def read_grouping(by: Sequence[str], lines: Lines, source: FactorSource, has_classes: bool = True) -> Grouping:
    """Return the parts that `by` names. With no names, or with "trade", they are the lines and then the books."""
    if len(by) > 1 and _headers_matching(", ".join(by), lines):
        by = [", ".join(by)]  # One header that has a comma in it.
    if len(by) > len({keyword(name) for name in by}):
        raise BadInput(f"by names a column twice: {', '.join(by)}")
    if len(by) <= 1:
        name = by[0] if by else "trade"
        if keyword(name) == "trade":
            return Grouping.of_lines_and_books(lines)
        if keyword(name) == "factor":
            return Grouping(factor_sets=each_factor(source.factor_names))
        if _means_books(name, lines):
            return Grouping(groups=books_of(lines))
        if has_classes and _means_classes(name, lines):
            return Grouping(factor_sets=classes_of(source.factor_kinds()))
        if keyword(name) in _OF_FACTORS and not _headers_matching(name, lines):
            raise BadInput(f"by={name} splits P&L or risk, and not today's value; by=factor gives the exposures")
    return Grouping(groups=groups_of([_column(name, lines, source) for name in by]))


def read_parts(by: Sequence[str], lines: Lines, source: FactorSource) -> Grouping:
    """As `read_grouping`, for a table that would be empty with no parts."""
    grouping = read_grouping(by, lines, source)
    if not (grouping.shows_lines or grouping.groups or grouping.factor_sets):
        _require_books(lines)
    return grouping
