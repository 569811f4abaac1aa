"""The option `headers=`: which column each entry names, and what that column and its rivals then are."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ....engine.core.errors import BadInput
from ...base.decisions import Decision, Unclear, doubt, listed
from ...cells.grid import label, shown
from ...lexicon.role_words import ROLE_OF_WORDS
from ...lexicon.words import words_of
from ...options.entries import Pair, option_text
from ...options.values import misspelling_of, nearest
from ..classifier.type_words import out_of_scope, type_of
from ..kinds.registry import TERMS
from ..table.header import AMOUNT_ROLES, LABEL, Evidence, Header, header_of, takes_a_unit
from ..table.sheet_column import SheetColumn
from ..terms.price_units import role_of_price

_NO_ROLES = ("", "other", "aside")
_MOST_DIGITS = 9  # Of a column's number. Python refuses to read thousands of digits.
_MOST_OFFERS = 3
# Fields that say one thing in different words. An Amount may be a count or money, and so is a rival of both.
_RIVAL_FIELDS = (
    {"shares", "face", "position", "holding", "notional", "amount"},
    {"market value", "value", "exposure", "amount"},
    {"price", "bond price"},
    {"side", "pay receive"},
)


def meaning_of(role: str, option: str) -> str:
    """Return the header that a role stands for. Any header that is known whole is a role, as "coupon bp" is."""
    if price := role_of_price(role):
        return price
    words = words_of(role)
    if words in TERMS:
        return words
    if words in ROLE_OF_WORDS:
        return ROLE_OF_WORDS[words]
    for term in TERMS.values():
        if words_of(term.name) == words:
            return term.column
    header = header_of(role)
    is_known_whole = header.claim.evidence is Evidence.WHOLE_HEADER or header.field != header.role
    if header.field not in _NO_ROLES and (is_known_whole or header.role == "cost"):
        return role
    meant = misspelling_of(words, [*ROLE_OF_WORDS, *TERMS])
    guess = f"; did you mean {meant}?" if meant else ""
    raise BadInput(
        f"{option} has the unknown role {shown(role)}; a role is a column of the trade table, such as quantity, "
        f"type or maturity, or is asset, name, value, weight, side, as of or label{guess}"
    )


def _spellings(text: str) -> tuple[str, str]:
    """Return a header in lower case, and then also without its accents, spaces and marks."""
    return text.casefold(), words_of(text).replace(" ", "")


@dataclass(frozen=True)
class GivenHeaders:
    """The entries of `headers=`, for the table that is `what` to its formula. There may be none."""

    entries: tuple[Pair, ...]
    what: str

    @cached_property
    def _meanings(self) -> dict[str, str]:
        return {name: meaning_of(role, "headers") for name, role in self.entries}

    @cached_property
    def _names_by_spelling(self) -> tuple[dict[str, str], dict[str, str]]:
        exact = {_spellings(name)[0]: name for name in self._meanings}
        loose = {_spellings(name)[1]: name for name in self._meanings if not name.isdecimal()}
        loose.pop("", None)
        return exact, loose

    def _name_for(self, text: str) -> str | None:
        exact, loose = self._names_by_spelling
        exact_spelling, loose_spelling = _spellings(text)
        return exact.get(exact_spelling) or loose.get(loose_spelling)

    def names(self, cell: Any) -> bool:
        """Return whether an entry names this cell as a header."""
        return (
            bool(self.entries) and isinstance(cell, str) and not cell.isdecimal() and bool(self._name_for(label(cell)))
        )

    def header(self, cell: Any) -> Header:
        """Return what a cell is as a header, whichever row it is in."""
        written = header_of(label(cell))
        name = self._name_for(written.text) if self.entries else None
        return written if name is None else self._given(written, name)

    def _given(self, written: Header, name: str) -> Header:
        meaning = self._meanings[name]
        if meaning == "side" and written.asks_if_short:  # Its 1 is short, where a Side's is long.
            return written
        return written.read_as(meaning, Evidence.GIVEN)

    def headers(self, row: Sequence[Any]) -> list[Header]:
        """Return the headers in a row. A column's number wins over its text."""
        headers = [header_of(label(cell)) for cell in row]
        for place, name in self._names_by_place(headers).items():
            written = headers[place] if headers[place].text else header_of(f"column {place + 1}")
            headers[place] = self._given(written, name)
        return headers

    def by_number(self, width: int) -> dict[int, Header]:
        """Return the headers, by place, of the columns that are named by their numbers in a table so wide."""
        return {place: header for place, header in enumerate(self.headers([None] * width)) if header.meaning}

    def _names_by_place(self, headers: Sequence[Header]) -> dict[int, str]:
        if not self.entries:
            return {}
        texts = [header.text for header in headers]
        names = {place: name for place, text in enumerate(texts) if (name := self._name_for(text))}
        exact_texts = {text.casefold() for text in texts}
        names = {
            place: name
            for place, name in names.items()
            if name.casefold() == texts[place].casefold() or name.casefold() not in exact_texts
        }
        for name in self._meanings.keys() - names.values():
            place = int(name[:_MOST_DIGITS]) - 1 if name.isdecimal() else -1
            if 0 <= place < len(texts):
                # A what-if's trade has its own layout, so a number is for it only where no header could serve.
                has_own_header = texts[place] and texts.count(texts[place]) == 1
                if self.what == "position" or not has_own_header:
                    names[place] = name
        return names

    def check(self, row: Sequence[Any], other_rows: Sequence[Sequence[Any]] = ()) -> list[Decision]:
        """Return a warning of the entries that name no column of this header row, or of those of the other tables.

        A desk keeps one mapping for several exports, so such an entry is refused only if it is a slip for a header.
        """
        if not self.entries:
            return []
        written = [header_of(label(cell)) for cell in row]
        names = self._names_by_place(written)
        self._require_one_column_each(names)
        matched = {*names.values(), *(self._name_for(label(cell)) for other in other_rows for cell in other)}
        unmatched = [name for name in self._meanings if name not in matched]
        free_headers = {header.text.casefold(): header for place, header in enumerate(written) if place not in names}
        for name in unmatched:
            self._refuse_a_slip(name, free_headers)

        meanings_given = {self._meanings[name] for name in names.values()} - {LABEL}
        missed = [name for name in unmatched if self._meanings[name] not in meanings_given]
        if not missed or self.what != "position":
            return []
        hint = nearest(missed[0], [header.text for header in free_headers.values()]) if len(missed) == 1 else ""
        return [doubt("Position", f"headers names {listed([*map(shown, missed)])}, which the position lacks{hint}")]

    def _require_one_column_each(self, names: dict[int, str]) -> None:
        for name, role in self.entries:
            numbers = [str(place + 1) for place, given in names.items() if given == name]
            if len(numbers) > 1 and self._meanings[name] != LABEL:
                offers = [
                    option_text("headers", *((other, LABEL) for other in numbers if other != kept)) for kept in numbers
                ]
                problem = (
                    f"{shown(name)} heads columns {listed(numbers)} of the {self.what}, and one must be its {role}"
                )
                raise Unclear(problem, offers[:_MOST_OFFERS])

    def _refuse_a_slip(self, name: str, free_headers: dict[str, Header]) -> None:
        meant = free_headers.get(misspelling_of(name.casefold(), filter(None, free_headers)))
        if meant is None or not meant.text or name.isdecimal():
            return
        if meant.field == self._given(meant, name).field:  # It has that role already.
            return
        raise BadInput(
            f"headers names {shown(name)}, which is no header of the {self.what}; did you mean {meant.text}? "
            "If not, give that column a role too"
        )


def unread_units(columns: Sequence[SheetColumn], given: GivenHeaders) -> list[Decision]:
    """Return a warning for each column of numbers that is named by a header with an unknown word in brackets."""
    numbers = {name for name, _ in given.entries if name.isdecimal()}
    warnings = []
    for column in columns:
        number = str(column.index + 1)
        has_a_unit = column.role in AMOUNT_ROLES or takes_a_unit(column.field)
        is_named_by_its_text = column.evidence is Evidence.GIVEN and number not in numbers
        if has_a_unit and is_named_by_its_text and column.header.unread_brackets and column.is_numeric:
            problem = f"{shown(column.header.unread_brackets)} in the header {column.title} is not read"
            remedy = option_text("headers", (number, column.header.meaning))
            warnings.append(doubt("Position", f"{problem}; if it is no unit, such as thousands", remedy))
    return warnings


def displaced_columns(columns: Sequence[SheetColumn]) -> list[SheetColumn]:
    """Return the columns that lose their role to one that `headers=` names.

    One that only fills other lines keeps it, as a bond's Face does beside a stock's Quantity.
    """
    given = [column for column in columns if column.evidence is Evidence.GIVEN and column.role != LABEL]
    return [
        column
        for column in columns
        if not column.header.meaning
        and any(_are_rivals(winner, column) and (winner.filled & column.filled).any() for winner in given)
    ]


def _are_rivals(winner: SheetColumn, other: SheetColumn) -> bool:
    fields = {winner.field, other.field}
    if fields == {"name"} or "cost" in fields:  # A line may have several of these.
        return False
    if fields == {"type"}:  # Columns of types are read together, and the other may say what is not priced.
        return any(type_of(text) == "unknown" and not out_of_scope(text) for text in set(other.texts))
    if other.field == "position" and not other.has_digits:  # It holds Long and Short.
        return False
    return len(fields) == 1 or any(fields <= rivals for rivals in _RIVAL_FIELDS)
