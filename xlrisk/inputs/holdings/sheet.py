"""The layout of a position table: its header, its lines, and what each column is."""

import datetime
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, doubt
from ..cells.grid import is_error, is_missing, label
from ..cells.numbers import column_numbers, is_number, marks_shown, readings
from ..cells.text import is_text
from .header_roles import AMOUNT_ROLES, role_of
from .roles import column_roles, has_option_terms
from .symbols import symbol_of

Rows = list[tuple[int, list[Any]]]
Knows = Callable[[str], bool]
NAME_ROLES = ("asset", "name", "underlying")
_SIMPLE = {str, float, int, type(None), datetime.date, datetime.datetime}  # Equal cells of these read alike.
_NUMBERS = {float, int, type(None)}
_INSTRUMENT = re.compile("stock|stk|equity|fut|opt|call|put|index|idx", re.IGNORECASE)
_DASHES = ("-", "--", "—", "–")


@dataclass(frozen=True)
class Sheet:
    """`rows` have their numbers in the range. `knows` says whether the data has prices under a name."""

    what: str
    headers: list[str]
    rows: Rows
    knows: Knows
    decimal: str | None = None
    decisions: tuple[Decision, ...] = ()

    @cached_property
    def roles(self) -> list[str]:
        return column_roles(self.headers, self.columns)

    @property
    def width(self) -> int:
        return len(self.headers)

    def having(self, *roles: str) -> list[int]:
        """The columns of these roles, those of the first role first."""
        return [j for role in roles for j, own in enumerate(self.roles) if own == role]

    @cached_property
    def _texts(self) -> dict[int, list[str]]:
        return {}

    @cached_property
    def columns(self) -> list[tuple[Any, ...]]:
        return list(zip(*[row for _, row in self.rows], strict=True)) or [()] * self.width

    @cached_property
    def _types(self) -> list[set[type]]:
        return [set(map(type, cells)) for cells in self.columns]

    def is_full(self, column: int) -> bool:
        return type(None) not in self._types[column]

    def has_only_numbers(self, column: int) -> bool:
        """And blanks."""
        return self._types[column] <= _NUMBERS

    def has_only_dates(self, column: int) -> bool:
        """And no blanks."""
        return self._types[column] <= {datetime.date, datetime.datetime}

    @cached_property
    def _strings(self) -> list[set[str]]:
        return [
            {cell for cell in (set(cells) if types <= _SIMPLE else cells) if isinstance(cell, str)}
            if not types <= _NUMBERS
            else set()
            for types, cells in zip(self._types, self.columns, strict=True)
        ]

    def strings(self, column: int) -> set[str]:
        """The distinct cells that are text, as they stand."""
        return self._strings[column]

    def texts(self, column: int) -> list[str]:
        def text(cell: Any) -> str:
            return "" if self.is_blank(cell) else label(cell)

        cells = self.columns[column]
        if (
            column not in self._texts
            and self._types[column] == {str}
            and all(text(s) == s for s in self.strings(column))
        ):
            self._texts[column] = list(cells)
        if column not in self._texts:
            read = {cell: text(cell) for cell in set(cells)}.__getitem__ if self._types[column] <= _SIMPLE else text
            self._texts[column] = list(map(read, cells))
        return self._texts[column]

    def labels(self, column: int) -> list[str]:
        """As `texts`, but beside other words a marker is one too: the desk NA is North America."""
        texts = self.texts(column)
        if all(texts) or not any(texts):
            return texts
        return [text or label(cell) for text, cell in zip(texts, self.columns[column], strict=True)]

    def types(self, column: int) -> list[str]:
        """A column of types. PE is a put, but among classes, with no option's terms, it is private equity."""
        texts = self.texts(column)
        if "PE" not in texts or "CE" in texts or has_option_terms(self.roles, self.columns):
            return texts
        is_class = self.headers[column].lower().endswith(("class", "category"))
        if not is_class and all(len(text) < 4 or _INSTRUMENT.search(text) for text in set(texts)):
            return texts
        # Numbers under an unknown header may be strikes.
        if len(set(texts)) == 1 or (len(self.numeric) > 1 and any(not self.roles[j] for j in self.numeric)):
            return texts
        return ["" if text == "PE" else text for text in texts]

    def is_blank(self, cell: Any) -> bool:
        """NA is a bank's ticker too, and so may any marker be that is a word."""
        return cell in _DASHES or (is_missing(cell) and not (cell and cell.isalpha() and self.knows(cell)))

    def called(self, column: int) -> str:
        return self.headers[column] or f"column {column + 1}"

    def without(self, lines: set[int], *decisions: Decision) -> Self:
        if not lines and not decisions:
            return self
        rows = [row for line, row in enumerate(self.rows) if line not in lines]
        return replace(self, rows=rows, decisions=(*self.decisions, *decisions))

    def is_numeric(self, column: int) -> bool:
        """Whether most of what is filled is a number."""
        types, cells = self._types[column], self.columns[column]
        if types <= _NUMBERS:
            return bool(types - {type(None)})
        counts = Counter(cells).items() if types <= _SIMPLE else [(cell, 1) for cell in cells]
        filled = [(cell, count) for cell, count in counts if not is_missing(cell) and cell not in _DASHES]
        return sum(count if is_number(cell) else -count for cell, count in filled) > 0

    @cached_property
    def numeric(self) -> list[int]:
        return [j for j in range(self.width) if self.is_numeric(j)]

    @cached_property
    def mark(self) -> str | None:
        marks = marks_shown(readings(cell) for _, row in self.rows[:200] for cell in row if isinstance(cell, str))
        return self.decimal or (marks.pop() if len(marks) == 1 else None)

    def numbers(self, column: int, place: Callable[[int], str] | None = None) -> Floats:
        """With a way to `place` a line, a cell that is no number is an error. Without, it is NaN."""
        cells = self.columns[column]
        if place is not None:
            return column_numbers(cells, place, self.mark)[0]
        try:
            if self.has_only_numbers(column):
                return column_numbers(cells, str)[0]
            return column_numbers([cell if is_number(cell) else None for cell in cells], str, self.mark or "point")[0]
        except BadInput:
            return np.full(len(cells), np.nan)

    @cached_property
    def describing_columns(self) -> frozenset[int]:
        """Those that name or describe a line."""
        return frozenset({self.name_column, *self.having(*NAME_ROLES)})

    @cached_property
    def name_column(self) -> int:
        """The column with the most names that have prices; of several, the one whose header says so."""
        amounts = {j for j in self.numeric if self.roles[j] not in NAME_ROLES}
        last_words = max((j for j in range(self.width) if j not in self.numeric), default=self.width - 2)

        def merit(column: int) -> tuple[bool, bool, int, int, bool]:
            role, texts = self.roles[column], self.texts(column)
            unread = column in amounts and role in ("currency", *AMOUNT_ROLES)
            known = 0 if unread else sum(map(self.knows, set(texts)))
            # An option's underlying has prices, as may a benchmark, or the fund that holds every line.
            holder = role == "book" and len(set(texts)) < len(texts) and bool(self.having("asset"))
            possible = bool(known) and not holder and role not in ("underlying", "currency", "aside")
            order = (*NAME_ROLES, "", "other")  # An id is "other".
            by_header = -(order.index(role) if role in order else len(order)) - 3 * (column in amounts)
            if not possible and self.having("asset"):
                known = 0
            return possible, possible and role == "asset", known, by_header, column == last_words

        return max(range(self.width), key=merit)

    @cached_property
    def names(self) -> list[str]:
        """Each line's name: that of the name column, or of another of its names if only that one has prices."""
        names = self.texts(self.name_column)
        for column in (j for j in self.having("asset", "name") if j != self.name_column):
            names = [
                own if not self.knows(name) and self.knows(own) else name
                for name, own in zip(names, self.texts(column), strict=True)
            ]
        return names

    def place(self, line: int) -> str:
        return f"{self.what} row {self.rows[line][0]}" + (f" ({self.names[line][:60]})" if self.names[line] else "")


def is_heading(row: list[Any]) -> bool:
    return not any(is_number(cell) or is_error(cell) for cell in row)


def _known_roles(row: list[Any]) -> set[str]:
    return {role_of(cell) for cell in row if is_text(cell)} - {"", "other", "cost", "aside"}


def _header_row(rows: Rows, knows: Knows, what: str) -> int:
    """The row of the header, or -1. A row that names an asset is a line, whatever else is wrong with it."""
    first_line = next(
        (i for i, (_, row) in enumerate(rows[:200]) if not is_heading(row) and any(knows(label(c)) for c in row)),
        len(rows),
    )
    above = range(min(first_line, 200))
    headed = [i for i in above if is_heading(rows[i][1]) and len(_known_roles(rows[i][1])) > 1]
    if headed:
        with_amounts = [i for i in headed if _known_roles(rows[i][1]) & {*AMOUNT_ROLES, "horizon"}] or headed
        width = max(sum(map(is_text, rows[i][1])) for i in with_amounts)
        return next(i for i in with_amounts if sum(map(is_text, rows[i][1])) == width)
    count = next((i for i, (_, row) in enumerate(rows) if not is_heading(row)), len(rows))
    # Otherwise it is the last row of words that has one over the amounts, which a line with no amount has not.
    full = [
        i
        for i in range(count)
        if any(map(is_text, rows[i][1][1:])) and is_text(rows[i][1][-1]) and sum(map(is_text, rows[i][1])) > (i > 0)
    ]
    for number, row in rows[: full[-1] + 1 if full else 0]:
        if (spoilt := next((label(cell) for cell in row[:-1] if knows(label(cell))), None)) and not _known_roles(
            row[-1:]
        ):
            raise BadInput(f"{what} row {number} ({spoilt}) has an amount that is not a number")
    return full[-1] if full else -1


def _unpriced_lines(sheet: Sheet) -> list[int]:
    """Those in which no cell is a name with prices. The likeliest columns are searched first."""
    lines = list(range(len(sheet.rows)))
    for column in sorted(range(sheet.width), key=lambda j: sheet.roles[j] not in NAME_ROLES):
        if lines:
            texts = sheet.texts(column)
            unknown = {text for text in set(texts) if not sheet.knows(text)}
            lines = [line for line in lines if texts[line] in unknown] if unknown else []
    return lines


def _first_table(sheet: Sheet, header: list[Any]) -> Sheet:
    """A header that comes again, as for each account, is passed over. Another header begins another table."""
    repeats = {line for line, (_, row) in enumerate(sheet.rows) if row == header}
    if not (unpriced := _unpriced_lines(sheet)):
        return sheet.without(repeats)
    last_priced = max(set(range(len(sheet.rows))) - set(unpriced), default=len(sheet.rows))
    for line in unpriced:
        number, row = sheet.rows[line]
        if line == 0 or line in repeats or (line < last_priced and not is_heading(row)):
            continue
        roles = _known_roles(row)
        if is_heading(row):
            begins = len(roles) > 1 and bool(roles & set(AMOUNT_ROLES))
            at_the_end = sum(map(is_text, row)) == sum(cell is not None for cell in row) > 3 and "currency" in roles
        else:  # A summary, with a label before each figure.
            begins, at_the_end = False, len(roles) > 1 and "market value" in roles
        if begins or (at_the_end and line > last_priced):
            said = doubt("Left out", f"another table begins at {sheet.what} row {number}, and is left out")
            return sheet.without({*repeats, *range(line, len(sheet.rows))}, said)
    return sheet.without(repeats)


def read_sheet(rows: Rows, what: str, knows: Knows, decimal: str | None) -> Sheet:
    at = _header_row(rows, knows, what)
    header, body = rows[at][1] if at >= 0 else [None] * len(rows[0][1]), rows[at + 1 :]
    below = body[0][1] if body and at >= 0 else [0]
    is_line = any(knows(label(cell)) or symbol_of(label(cell)) for cell in below)
    if is_heading(below) and not label(below[0])[:1].isalnum() and not is_line:
        body = body[1:]  # A row of units.
    if not body:
        raise BadInput(f"{what} holds no amounts")
    # A title, or a note at the side, may have brought columns that the table does not use.
    used = [j for j in range(len(header)) if any(row[j] is not None for _, row in body) or header[j] is not None]
    if len(used) < len(header):
        header, body = [header[j] for j in used], [(number, [row[j] for j in used]) for number, row in body]
    return _first_table(Sheet(what, [label(cell) for cell in header], body, knows, decimal), header)
