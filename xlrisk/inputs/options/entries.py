"""The options that are lists: their entries from text, a dict or a range, and an entry written back as text.

`headers`, `fill` and `alias` hold pairs, as in `Ilość:quantity, Verfall:maturity`. `skip` and `checked` hold names.
A name with a comma, a colon, a semicolon or an equals sign stands between quotes, and a quote within it is doubled.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput
from ..cells.grid import ERROR_NUMBERS, grid, label, shown

Pair = tuple[str, str]

PAIR_OPTIONS = ("headers", "fill", "alias")
NAME_OPTIONS = ("skip", "checked")
LIST_OPTIONS = (*PAIR_OPTIONS, *NAME_OPTIONS)

# Quotes count only around a whole name, so that the apostrophe of Moody's is a letter. A word processor curls them.
QUOTED = r"""(?:'(?:[^']|'')*+'|"(?:[^"]|"")*+"|‘[^‘’]*+’|“[^“”]*+”)"""
_PIECE = re.compile(rf"\s*+(?:(?P<quoted>{QUOTED})\s*+|(?P<bare>[^,:]*+))(?P<mark>[,:]|\Z)")
_NEEDS_QUOTES = re.compile(r"""[,:;=]|^['"‘“\[{]|[\]}]$|[\[{] ?['"‘“]""")
_EXAMPLES = {"headers": "Anzahl:quantity", "fill": "currency:USD", "alias": "SPXW:SPX"}
_HEADINGS_OF_NAMES = frozenset({"header", "their header", "column", "field", "name", "from", "old"})
_HEADINGS_OF_VALUES = frozenset({"role", "meaning", "means", "alias", "to", "new"})
_LONGEST_WRITTEN_HEADER = 60  # A longer header is easier to give by its number.


def _entries_in_text(text: str) -> Iterator[list[str]]:
    """Yield each entry between commas, as its pieces between colons. A bare piece keeps the spaces around it."""
    pieces: list[str] = []
    for match in _PIECE.finditer(text):
        if quoted := match["quoted"]:
            pieces.append(quoted[1:-1].replace(2 * quoted[0], quoted[0]))
        else:
            pieces.append(text[match.start() : match.end("bare")])
        if match["mark"] != ":":
            if any(map(label, pieces)):
                yield pieces
            pieces = []


def _without_brackets(text: str) -> str:
    """Return a list without the brackets that a programmer may put around all of it."""
    inner = text[1:-1]
    is_bracketed = text[:1] + text[-1:] in ("[]", "{}") and text[0] not in inner
    return inner if is_bracketed else text


def _pair_of_pieces(pieces: list[str], what: str) -> Pair:
    """A role has no colon in it, so a header may have some. So may the value that fills a column."""
    if len(pieces) > 2 and what == "headers":
        pieces = [":".join(pieces[:-1]), pieces[-1]]
    elif len(pieces) > 2 and what == "fill":
        pieces = [pieces[0], ":".join(pieces[1:])]
    if len(pieces) != 2 or not all(map(label, pieces)):
        raise BadInput(
            f"{what} takes pairs, as in {what}={_EXAMPLES.get(what, 'A:B')}, and a name with a comma or a colon in it "
            f"stands between quotes; got {shown(':'.join(pieces))}"
        )
    return _text_of(pieces[0], what), _text_of(pieces[1], what)


def _pairs_in_text(text: str, what: str) -> list[Pair]:
    entries = list(_entries_in_text(_without_brackets(text.strip())))
    if len(entries) == 1 and len(entries[0]) == 1:  # The whole list is between quotes, as any option's value may be.
        entries = list(_entries_in_text(entries[0][0]))
    return [_pair_of_pieces(pieces, what) for pieces in entries]


def _text_of(cell: Any, what: str) -> str:
    if isinstance(cell, list | tuple | dict | set):
        raise BadInput(f"{what} takes text, or a range of two columns; got {shown(cell)} in place of one cell")
    if label(cell) in ERROR_NUMBERS:
        raise BadInput(f"{what} has the error {label(cell)} in one of its cells")
    return label(cell)


def heads_a_mapping(row: Sequence[Any], what: str) -> bool:
    """Return whether a row only heads the two columns of a mapping. Name beside Value may give a header its role."""
    name, value = (label(cell).lower() for cell in row)
    return name in _HEADINGS_OF_NAMES and (value in _HEADINGS_OF_VALUES or (value == "value" and what != "headers"))


def _pairs_in_rows(value: Any, what: str) -> Iterator[Pair]:
    """Yield the pairs of two columns. A name whose value is blank says nothing, as an option's would."""
    columns = grid(value, what).columns
    for row in zip(*columns, strict=True):
        texts = [_text_of(cell, what) for cell in row]
        if len(texts) == 1:
            yield from _pairs_in_text(texts[0], what)
        elif any(texts[2:]) or (texts[1] and not texts[0]):
            raise BadInput(f"{what} takes two columns, with a name and its value in each row; got {shown(texts)}")
        elif texts[1] and not heads_a_mapping(texts[:2], what):
            yield texts[0], texts[1]


def _is_list_of_entries(value: Any) -> bool:
    """Return whether it is such a list as ["A:B", "C:D"], and not one row of two cells."""
    return isinstance(value, list | tuple) and all(isinstance(entry, str) and ":" in entry for entry in value)


def read_pairs(value: Any, what: str) -> tuple[Pair, ...] | None:
    """Return the distinct pairs in text, a dict, a list or a range, or None if there are none."""
    if isinstance(value, str):
        pairs = _pairs_in_text(value, what)
    elif _is_list_of_entries(value):
        pairs = [pair for entry in value for pair in _pairs_in_text(entry, what)]
    else:
        pairs = list(_pairs_in_rows(value, what))
    return distinct_pairs(pairs, what) or None


def distinct_pairs(pairs: Iterable[Pair], what: str) -> tuple[Pair, ...]:
    """Return each pair once. A name may have several aliases, but a column has one role and one filling."""
    distinct = tuple(dict.fromkeys(pairs))
    if what == "alias":
        return distinct
    first_values: dict[str, str] = {}
    for name, value in distinct:
        first = first_values.setdefault(name, value)
        if first.casefold() != value.casefold():
            raise BadInput(f"{what} gives {shown(name)} twice, as {shown(first)} and as {shown(value)}")
    return tuple(first_values.items())


def read_names(value: Any, what: str) -> tuple[str, ...] | None:
    """Return the distinct names in text, a list or a range, or None if there are none."""
    if isinstance(value, str):
        names = [_text_of(":".join(pieces), what) for pieces in _entries_in_text(_without_brackets(value.strip()))]
    elif isinstance(value, set | frozenset):
        names = sorted(_text_of(cell, what) for cell in value)
    elif isinstance(value, dict):
        raise BadInput(f"{what} takes names, and not pairs")
    else:
        names = [_text_of(cell, what) for row in zip(*grid(value, what).columns, strict=True) for cell in row]
    return tuple(dict.fromkeys(filter(None, names))) or None


def added(name: str, earlier: Sequence[Any] | None, later: Sequence[Any] | None) -> tuple[Any, ...] | None:
    """Return the entries of a list that is given in two places."""
    entries = [*(earlier or ()), *(later or ())]
    if name in PAIR_OPTIONS:
        return distinct_pairs(entries, name) or None
    return tuple(dict.fromkeys(entries)) or None


def merged(options: Settings, more: Settings) -> Settings:
    """Return both sets of typed options. Lists add up, and any other option of `more` replaces that of `options`.

    Raises
    ------
    BadInput : If the two give a column different roles, or different fillings.
    """
    lists = {name: added(name, options.get(name), more[name]) for name in LIST_OPTIONS if name in more}
    return {**options, **more, **lists}


def written(name: str) -> str:
    """Return a name as a list holds it. Its quotes are single, since the options of a formula are between double."""
    if _NEEDS_QUOTES.search(name):
        return "'" + name.replace("'", "''") + "'"
    return name


def written_column(header: str, number: int) -> str:
    """Return what `headers=` calls a column: its header, or its number from 1 if that is blank, long or a number."""
    can_be_written = 0 < len(header) <= _LONGEST_WRITTEN_HEADER and '"' not in header and not header.isdecimal()
    return header if can_be_written else str(number)


def option_text(name: str, *entries: str | Pair) -> str:
    """Return a list as text that can be pasted: `option_text("alias", ("SPXW", "SPX"))` is "alias=SPXW:SPX"."""
    texts = [written(entry) if isinstance(entry, str) else ":".join(map(written, entry)) for entry in entries]
    return f"{name}={', '.join(texts)}"
