"""The lines that `skip=` leaves out, and the warning that says how much of the book they are."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...engine.core.absurd import Absurd
from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput
from ...engine.core.messages import LARGE
from ..base.decisions import Decision, ToComplete, doubt, listed
from ..cells.grid import label
from ..options.values import nearest
from .classifier.detection import sure_lines
from .classifier.line_kinds import Kinds
from .faults import LineFault
from .form_choice import FormChoice, choose_form
from .kinds.registry import KINDS
from .lines.dead_lines import without_dead_lines
from .lines.totals import without_totals
from .origin import SkippedLine
from .reread_columns import with_spelling_settled
from .table.distinct_cells import lines_where
from .table.header import NAME_ROLES, UNKNOWN
from .table.sheet import LONGEST_QUOTED, LeftOut, Sheet
from .table.sheet_column import SheetColumn

UNPRICED = "unpriced"
# Among the options, the fault of each row that was found to be unpriced. No user can write it.
UNPRICED_ROWS = "unpriced rows"
# Likewise, the entries that match a line of a what-if's trade.
MATCHED_ELSEWHERE = "skipped elsewhere"

_ROWS = re.compile(r"(?:(?P<what>position|trade) )?rows? ?(?P<first>\d{1,9})(?: ?(?:-|to) ?(?P<last>\d{1,9}))?")
_MAY_IDENTIFY = (UNKNOWN, "other", "label")  # An ISIN, say, under any header.
_SMALLEST_SHARE_SHOWN = 0.001


def skips_unpriced(options: Settings) -> bool:
    return any(entry.casefold() == UNPRICED for entry in options.get("skip", ()))


def named_entries(options: Settings) -> list[str]:
    """Return the entries of `skip=` that name lines or rows."""
    return [entry for entry in options.get("skip", ()) if entry.casefold() != UNPRICED]


def _names_lines(column: SheetColumn) -> bool:
    if column.role in (*NAME_ROLES, "type") or column.field in ("id", "type"):
        return True
    filled = list(filter(None, column.texts))
    return column.role in _MAY_IDENTIFY and not column.is_numeric and len(set(filled)) == len(filled)


def _words_of_kind(name: str) -> list[str]:
    is_option = name in KINDS and KINDS[name].is_option
    return [name, f"{name}s", "option", "options"] if is_option else [name, f"{name}s"]


@dataclass(frozen=True)
class LineFinder:
    """Finds the rows of a table by any name that they have. `kinds` is there if it is a trade table."""

    sheet: Sheet
    kinds: Kinds | None
    other_names: Sequence[tuple[int, str]] = ()

    def _rows_and_names(self) -> Iterator[tuple[int, str]]:
        sheet = self.sheet
        numbers = [number for number, _ in sheet.rows]
        for column in dict.fromkeys([sheet.name_column, *filter(_names_lines, sheet.columns)]):
            yield from zip(numbers, column.texts, strict=True)
        yield from self.other_names
        if self.kinds is None:
            return
        for (number, _), kind, symbols in zip(self.kinds.sheet.rows, self.kinds.names, self.kinds.symbols, strict=True):
            yield from ((number, word) for word in _words_of_kind(kind))
            yield from ((number, root) for symbol in symbols for root in symbol.roots[:1])

    @cached_property
    def _rows_by_name(self) -> dict[str, set[int]]:
        by_name: dict[str, set[int]] = {}
        for number, name in self._rows_and_names():
            by_name.setdefault(label(name).casefold(), set()).add(number)
        by_name.pop("", None)
        return by_name

    @cached_property
    def _numbers(self) -> set[int]:
        return {number for number, _ in self.sheet.rows}

    def rows_of(self, entry: str) -> set[int]:
        """Return the numbers of the rows that an entry of `skip=` means. A bare `row 7` is the position's."""
        match = _ROWS.fullmatch(entry.casefold())
        if match is None:
            return self._rows_by_name.get(entry.casefold(), set())
        if (match["what"] or "position") != self.sheet.what:
            return set()
        first = int(match["first"])
        if match["last"] is None:
            return self._numbers & {first}
        return {number for number in self._numbers if first <= number <= int(match["last"])}


class _Stated(NamedTuple):
    """What a table says that each line is worth, with NaN where it does not."""

    values: Floats
    column: SheetColumn


def _stated_values(sheet: Sheet, options: Settings, is_plain: bool) -> _Stated | None:
    """Return the likeliest column of money. One that is headed with a currency has every line in that one."""
    columns = [column for column in sheet.having("market value", "value") if column.is_numeric]
    columns.sort(key=lambda column: column.header.currency is None)
    columns += [column for column in sheet.having("weight") if column.is_numeric]
    if is_plain and options.get("holdings") != "shares":
        amounts = sheet.amount_columns
        if len(amounts) == 1 and amounts[0].role in ("amount", UNKNOWN):
            columns += amounts
    return _Stated(columns[0].numbers, columns[0]) if columns else None


def _called(line: SkippedLine, still_held: set[str]) -> str:
    """A put on ACME must not pass for the shares of ACME, if those are held."""
    if not line.name:
        return f"row {line.row}"
    name = line.name[:LONGEST_QUOTED]
    return f"{name} (row {line.row})" if line.name in still_held else name


def _money(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def _percent(share: float) -> str:
    return "under 0.1%" if 0 < share < _SMALLEST_SHARE_SHOWN else f"{share:.1%}"


@dataclass(frozen=True)
class Skipped:
    """The lines that the options leave out of a table, and how much of it they are.

    `whole` is the table without its totals, and `of_trades` says whether it is a trade table. `dead` has the lines that
    count for nothing in any case, such as the lots of a summary.
    """

    whole: Sheet
    of_trades: bool
    finder: LineFinder
    options: Settings
    dead: tuple[LeftOut, ...] = ()

    def with_names(self, rows_and_names: Sequence[tuple[int, str]]) -> "Skipped":
        return replace(self, finder=replace(self.finder, other_names=rows_and_names))

    @property
    def faults(self) -> Mapping[int, LineFault]:
        """The cause for each row that is left out as unpriced."""
        return self.options.get(UNPRICED_ROWS, {})

    @cached_property
    def lines(self) -> list[int]:
        rows = set(self.faults).union(*map(self.finder.rows_of, named_entries(self.options)))
        return [line for line, (number, _) in enumerate(self.whole.rows) if number in rows]

    @cached_property
    def unmatched(self) -> tuple[str, ...]:
        elsewhere = self.options.get(MATCHED_ELSEWHERE, ())
        entries = [entry for entry in named_entries(self.options) if entry not in elsewhere]
        return tuple(entry for entry in entries if not self.finder.rows_of(entry))

    @cached_property
    def stated(self) -> _Stated | None:
        return _stated_values(self.whole, self.options, not self.of_trades)

    @cached_property
    def _values(self) -> Floats:
        return np.full(len(self.lines), np.nan) if self.stated is None else self.stated.values[self.lines]

    @property
    def share(self) -> float | None:
        """Their share of the gross value that the table states, or None if it states none of theirs."""
        if self.stated is None or np.isnan(self._values).all():
            return None
        gross = np.nansum(np.abs(self.stated.values))
        return float(np.nansum(np.abs(self._values)) / gross) if gross else None

    @property
    def are_most_unpriced(self) -> bool:
        """Whether the unpriced lines are most of the book, by value or by count, so that a figure would mislead.

        Most lines fail when a header is not understood. A long tail of small names with no prices is another matter.
        """
        if not self.faults:
            return False
        lines_left = self.whole.height - len(self.lines)
        value = sum(abs(line.value or 0.0) for line in self.each if line.fault)
        if self.stated is None or not value:
            return len(self.faults) > lines_left
        value_left = np.nansum(np.abs(np.delete(self.stated.values, self.lines)))
        is_tail = all(fault.unknown_name for fault in self.faults.values())
        return bool(value > value_left) or (len(self.faults) > lines_left and not is_tail)

    @cached_property
    def rows_like_headers(self) -> list[int]:
        """The rows among them with different words in several columns of numbers, as another table's header has."""
        columns = [column for column in self.whole.columns if column.is_numeric]
        rows = []
        for line in self.lines:
            texts = {column.texts[line] for column in columns}
            words = [text for text in texts if any(map(str.isalpha, text)) and not any(map(str.isdigit, text))]
            if len(words) > 1:
                rows.append(self.whole.rows[line][0])
        return rows

    def _name_of(self, line: int) -> str:
        """A trade with no asset is known by its Id, and not by whichever column has words."""
        sheet = self.whole
        has_no_asset = (
            self.of_trades and sheet.name_column.role not in NAME_ROLES and not sheet.knows(sheet.names[line])
        )
        ids = [column.texts[line] for column in sheet.under("id")] if has_no_asset else []
        return next(filter(None, ids), sheet.names[line])

    @cached_property
    def each(self) -> tuple[SkippedLine, ...]:
        skipped = []
        for line, value in zip(self.lines, self._values.tolist(), strict=True):
            number = self.whole.rows[line][0]
            fault = self.faults.get(number)
            name = fault.name if fault and fault.name else self._name_of(line)
            skipped.append(SkippedLine(number, name, None if np.isnan(value) else value, fault))
        return tuple(skipped)

    @property
    def _has_derivatives(self) -> bool:
        kinds = self.finder.kinds
        if kinds is None:
            return False
        derivatives = kinds.where(lambda kind: kind.is_derivative) | kinds.among("option")
        rows = {kinds.sheet.rows[line][0] for line in lines_where(derivatives)}
        return any(line.row in rows for line in self.each)

    def worth(self) -> str:
        """Return their stated value and share of gross, as a phrase."""
        share = self.share
        if self.stated is None or share is None:
            return "whose value is not stated"
        column = self.stated.column
        what = column.field if column.field in ("weight", "notional") else "value"
        text = f"with a stated {what} of {_money(np.nansum(np.abs(self._values)))}, {_percent(share)} of gross"
        currencies = {text for other in self.whole.having("currency") for text in other.texts if text}
        if len(currencies) > 1 and column.header.currency is None and what != "weight":
            text += ", in currencies that are not converted"
        unstated = int(np.isnan(self._values).sum())
        if unstated:
            text += f", and no stated value for {unstated} of them"
        if self._has_derivatives:
            text += ", though a derivative may risk far more than its value"
        return text

    def warning(self, ending: str = "") -> Decision:
        """Return the count of the lines, their stated value, their share of gross and their names."""
        count = len(self.lines)
        noun = "line" if count == 1 else "lines"
        still_held = set(np.delete(np.array(self.whole.names, object), self.lines))
        names = listed(list(dict.fromkeys(_called(line, still_held) for line in self.each)))
        text = f"skip= leaves out {count:,} {noun} of the {self.whole.what}, {self.worth()}: {names}{ending}"
        if dead_rows := self._dead_rows_of_skipped():
            text += f"; other rows of the same name ({listed(dead_rows)}) are not counted either"
        if self.faults and self.rows_like_headers:
            text += f"; row {self.rows_like_headers[0]} may head another table, whose lines are then misread"
        remedies = (remedy for fault in self.faults.values() for remedy in fault.remedies)
        remedy = next((remedy for remedy in remedies if not isinstance(remedy, ToComplete)), None)
        if remedy:
            text += f"; {remedy} may keep {'it' if count == 1 else 'some'}"
        if self.are_most_unpriced:
            text = Absurd(text)  # So that it is never advised.
        is_size_known = self.share is not None and not self._has_derivatives and not self.rows_like_headers
        return doubt("Left out", text, effect=self.share if is_size_known else LARGE)

    def idle_warnings(self) -> list[Decision]:
        """Return a warning for each entry that names only lines which were left out already."""
        warnings = []
        for sheet, lines, reason in self.dead:
            dead_rows = {sheet.rows[line][0] for line in lines}
            for entry in named_entries(self.options):
                rows = self.finder.rows_of(entry)
                if rows and rows <= dead_rows:
                    warnings.append(
                        doubt("Left out", f"skip={entry} changes nothing, as it is left out already: {reason}")
                    )
        return warnings

    def _dead_rows_of_skipped(self) -> list[str]:
        """Return the rows that were left out already, and have the name of a skipped line, as its lots have."""
        names = {self.whole.names[line] for line in self.lines} - {""}
        return [
            str(sheet.rows[line][0])
            for sheet, lines, _ in self.dead
            for line in sorted(lines)
            if sheet.names[line] in names
        ]

    def unmatched_warning(self) -> Decision:
        quoted = listed([f'"{entry[:LONGEST_QUOTED]}"' for entry in self.unmatched])
        hint = nearest(self.unmatched[0], sorted(set(self.whole.names))) if len(self.unmatched) == 1 else ""
        return doubt("Left out", f"skip= names {quoted}, which no line of the {self.whole.what} has{hint}")

    def rest(self) -> Sheet:
        """Return the other lines."""
        if len(self.lines) == self.whole.height:
            raise BadInput(f"skip= leaves no line of the {self.whole.what}")
        return with_spelling_settled(self.whole).without(self.lines)


def choose_skipped(sheet: Sheet, options: Settings, as_trades: bool) -> Skipped:
    """Return the lines to leave out. Totals are found first, since without those lines they would not add up."""
    choice = FormChoice(without_dead_lines(sheet))
    dead = choice.sheet.left_out[len(sheet.left_out) :]
    with suppress(BadInput):  # The line at fault may be one that is skipped.
        choice = choose_form(choice.sheet, options, always_converts=as_trades)
    sure_rows = {choice.sheet.rows[line][0] for line in sure_lines(choice.kinds)} if choice.kinds else set()
    whole = choice.sheet
    with suppress(BadInput):
        whole = without_totals(whole, sure_rows)
    return Skipped(whole.in_form(sheet.form), choice.kinds is not None, LineFinder(sheet, choice.kinds), options, dead)
