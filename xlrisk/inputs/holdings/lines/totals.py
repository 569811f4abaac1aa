"""Lines that are totals. A line is one only if it adds up, or says nothing else: Total is an oil company too."""

from collections.abc import Set
from functools import cached_property, lru_cache

import numpy as np

from ....engine.core.progress import checkpoint
from ...base.decisions import Decision, doubt
from ...cells.numbers import is_number
from ...lexicon.holdings_lines import ONLY_TOTAL, TOTAL
from ...lexicon.instrument_words import FAMILIES
from ...lexicon.words import words_of
from ..kinds.registry import KINDS
from ..kinds.unpriced import UNPRICED
from ..sides.side_column import find_sides
from ..table.column_memory import once_for_each_column
from ..table.distinct_cells import Bools
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .stated_money import first_figures, with_values
from .sums import Sums

_TOLERANCE = 5e-3  # A statement rounds each line, and so its total is a little off.
_TOLERANCE_FOR_A_PRICED_NAME = 1e-4  # An asset that is called Total must not be lost to a coincidence.


def without_totals(sheet: Sheet, sure_rows: Set[int]) -> Sheet:
    """Return the lines that are no totals. `sure_rows` has the numbers of rows that are known to be none."""
    finder = _TotalFinder(sheet)
    totals = finder.totals(sure_rows) if sheet.rows else []
    if not totals:
        return sheet
    typed = [line for line in totals if finder.own_types(line) and line not in finder.worded_lines]
    plain = sorted(set(totals) - set(typed) - set(finder.unproven))
    reasons = []
    if plain:
        reasons.append(Decision("Left out", f"{sheet.rows_named(plain)}: a total"))
    if typed:
        reasons.append(doubt("Left out", f"{sheet.rows_named(typed)} left out as a total, though it has its own Type"))
    if finder.unproven:
        lines = f"{sheet.rows_named(finder.unproven)}, {with_values(sheet, finder.unproven)}"
        reasons.append(doubt("Left out", f"{lines}: left out as a total by its name, though it adds up no other lines"))
    return sheet.without(totals, *reasons)


@lru_cache(maxsize=16384)
def _says_total(text: str) -> bool:
    return TOTAL.search(words_of(text)) is not None


@once_for_each_column
def _texts_that_say_total(column: SheetColumn) -> set[str]:
    return set(filter(_says_total, column.strings))


def lines_that_say_total(sheet: Sheet) -> dict[int, bool]:
    """Return the lines that have a word such as Total, and for each, whether some cell says nothing else."""
    says_only_total: dict[int, bool] = {}
    for column in sheet.columns:
        texts = _texts_that_say_total(column)
        if not texts:
            continue
        for line, cell in enumerate(column.cells):
            if isinstance(cell, str) and cell in texts:
                says_only_total[line] = says_only_total.get(line, False) or bool(ONLY_TOTAL.fullmatch(words_of(cell)))
    return says_only_total


def _names_an_instrument(text: str) -> bool:
    words = words_of(text)
    is_priced = FAMILIES.of(words) or any(kind.words.fullmatch(words) for kind in KINDS.values())
    return bool(is_priced) or any(other.is_named_by(words) for other in UNPRICED)


class _TotalFinder:
    """Most tables have no line that could be a total, so nothing is added up until one could be."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self.unproven: list[int] = []  # Totals by their names alone, which may be holdings that have no prices.

    @cached_property
    def _sums(self) -> Sums:
        sheet = self._sheet
        addends = np.array([not TOTAL.search(words_of(name)) or sheet.knows(name) for name in sheet.names])
        amounts = np.array([column.numbers for column in sheet.amount_columns]).reshape(-1, sheet.height).T
        return Sums(amounts, find_sides(sheet).signs, addends)

    @cached_property
    def worded_lines(self) -> Set[int]:
        return lines_that_say_total(self._sheet).keys()

    @cached_property
    def _types_of_named_lines(self) -> set[str]:
        sheet = self._sheet
        named = [line for line, name in enumerate(sheet.names) if name]
        return {column.texts[line] for column in sheet.under("type") for line in named}

    def own_types(self, line: int) -> set[str]:
        """Return its types that no named line has. A subtotal of a class has that of its lines."""
        return {column.texts[line] for column in self._sheet.under("type")} - {""} - self._types_of_named_lines

    def totals(self, sure_rows: Set[int]) -> list[int]:
        sheet = self._sheet
        totals = []
        for line, ((number, _), name) in enumerate(zip(sheet.rows, sheet.names, strict=True)):
            if number in sure_rows:
                continue
            is_total = self._is_priced_total(line, name) if sheet.knows(name) else self._is_unpriced_total(line, name)
            if is_total:
                totals.append(line)
                self._sums.mark_total(line)
        return totals

    def _is_priced_total(self, line: int, name: str) -> bool:
        if line == 0 or line < self._sheet.height - 1 or not ONLY_TOTAL.fullmatch(words_of(name)):
            return False
        return self._adds_up(line, _TOLERANCE_FOR_A_PRICED_NAME)

    def _is_unpriced_total(self, line: int, name: str) -> bool:
        row = self._sheet.rows[line][1]
        texts = [words_of(cell) for cell in row if isinstance(cell, str)]
        says_total = any(map(TOTAL.search, texts))
        if not says_total and (name or any(map(_names_an_instrument, self.own_types(line)))):
            return False
        if any(ONLY_TOTAL.fullmatch(text) and text != "total" for text in texts):
            if name and self._looks_held(line) and not self._adds_up(line, _TOLERANCE):
                self.unproven.append(line)
            return True
        if not name and "total" in texts:
            return True
        if says_total and not any(is_number(row[column.index]) for column in self._sheet.amount_columns):
            return True
        return self._adds_up(line, _TOLERANCE)

    @cached_property
    def _has_count_and_price(self) -> Bools:
        counts = first_figures(self._sheet, "shares", "face", "holding")
        return (np.abs(counts) > 0) & (first_figures(self._sheet, "price") > 0)

    def _looks_held(self, line: int) -> bool:
        """Return whether it has a count and a price, or has an amount in the midst of lines, where no total stands."""
        sheet = self._sheet
        if self._has_count_and_price[line]:
            return True
        if not 0 < line < sheet.height - 1 or not any(column.filled[line] for column in sheet.amount_columns):
            return False
        has_no_gap = sheet.rows[line + 1][0] - sheet.rows[line - 1][0] == 2
        return has_no_gap and self.worded_lines.isdisjoint((line - 1, line + 1))

    def _adds_up(self, line: int, tolerance: float) -> bool:
        checkpoint()
        # A nameless line that repeats its neighbour is a second lot, unless the table has no other.
        may_sum_one_line = line in self.worded_lines or (self._sheet.height == 2 and line == 1)
        return self._sums.is_sum(line, 1 if may_sum_one_line else 2, tolerance)
