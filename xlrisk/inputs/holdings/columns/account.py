"""The account of a table's columns: each one that is filled is used, known to do no harm, or unread."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from ....engine.core.arrays import Floats
from ...base.currencies import pair_of
from ...lexicon.column_words import BARE_INDEX, BEARS_ON_PRICE, NO, RATE_INDEXES, REMARK_ON_TERMS
from ...lexicon.words import words_of
from ..amounts.held_amounts import Amounts
from ..classifier.line_kinds import Kinds
from ..kinds.registry import TERMS
from ..kinds.terms import MARKING_TERMS, PAY_RECEIVE, PRICE, Term
from ..kinds.unpriced import UNPRICED
from ..sides.side_column import find_sides
from ..sides.swap_legs import swap_sign
from ..table.distinct_cells import Bools, flags
from ..table.header import AMOUNT_ROLES, NAME_ROLES, UNKNOWN, Evidence
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .by_header import topic_of
from .cell_evidence import arithmetic_evidence, holds_words, label_evidence, role_by_cells, words_on
from .entry import ColumnAccount, Use

# A column with one of these fields is not read, whatever else its header says.
_FIELDS_WITH_NO_USE: tuple[Literal["", "other", "aside", "cost"], ...] = ("", "other", "aside", "cost")
_USE_OF_FIELD: dict[str, Use] = {
    "type": "a term", "call put": "a term", "side": "a term", "currency": "a term", "horizon": "a term",
    "asset": "a name", "name": "a name", "id": "a name",
    "book": "a label", "label": "a label",
    "weight": "harmless", "book value": "harmless",
}  # fmt: skip
_RATE_OR_MULTIPLE = re.compile(
    r"\d ?(%|bps?\b|x\b)|(\+|\bx) ?\d|\d[.,:]\d", re.IGNORECASE
)  # A year or a count is neither.
_BY_ITS_HEADER = "its header"


def _has_no_use(column: SheetColumn) -> bool:
    """Return whether it has no role, or is an amount by one word that the rest belies, as Notional Currency is."""
    if column.field in _FIELDS_WITH_NO_USE:
        return True
    if column.evidence is not Evidence.WORD or column.field not in AMOUNT_ROLES:
        return False
    return column.role != "value" or topic_of(column.header.text) == "term" or not column.is_numeric


def may_state_a_term(remark: str) -> bool:
    """Return whether a remark has a rate, a multiple, or a word for a term or for an unpriced instrument."""
    words = words_of(remark)
    vocabularies = (BEARS_ON_PRICE, REMARK_ON_TERMS, *(other.words for other in UNPRICED))
    return _RATE_OR_MULTIPLE.search(remark) is not None or any(vocabulary.search(words) for vocabulary in vocabularies)


@dataclass(frozen=True, eq=False)
class ColumnUses:
    """What becomes of each column of `sheet`. Each is judged once, and only if it is asked about.

    `kinds` is None where every line is held in its own prices, and `amounts` is None if they could not be read.
    """

    sheet: Sheet
    amounts: Amounts | None = None
    kinds: Kinds | None = None
    _entries: dict[int, ColumnAccount] = field(default_factory=dict)

    def account(self) -> tuple[ColumnAccount, ...]:
        """Return an entry for each column that is filled, from the left."""
        return tuple(self.of(column) for column in self.sheet.columns if any(column.texts))

    def of(self, column: SheetColumn) -> ColumnAccount:
        if column.index not in self._entries:
            use, role, evidence = self._if_spare(column) if column in self.spare else self._if_read(column)
            self._entries[column.index] = ColumnAccount(column.title, use, role, evidence, column.index)
        return self._entries[column.index]

    @cached_property
    def spare(self) -> list[SheetColumn]:
        """The columns that give no line its name, its amount, its side or a term, and have no other role."""
        columns = filter(_has_no_use, self.sheet.columns)
        return [column for column in columns if not self._is_read_by_its_cells(column)]

    @cached_property
    def unknown(self) -> list[SheetColumn]:
        """The spare columns that are filled, and that their headers do not show to be harmless."""
        columns = [column for column in self.spare if not self._by_header(column)]
        return [column for column in columns if column.filled.any() and not self._gives_sides(column)]

    def is_unread(self, column: SheetColumn) -> bool:
        return self.of(column).use == "unread"

    @cached_property
    def simple(self) -> Bools:
        """The lines that are held as stocks or as cash."""
        if self.kinds is None:
            return np.ones(self.sheet.height, bool)
        return self.kinds.quoted_in("shares", "money")

    @cached_property
    def bonds(self) -> Bools:
        return self._quoted_in("face")

    @cached_property
    def swaps(self) -> Bools:
        return self._quoted_in("notional")

    def _quoted_in(self, quantity: str) -> Bools:
        return self.kinds.quoted_in(quantity) if self.kinds else np.zeros(self.sheet.height, bool)

    # Columns that are read.

    def _is_read_by_its_cells(self, column: SheetColumn) -> bool:
        if self.kinds and column in self.kinds.columns_of_terms:
            return True
        if self.amounts and column.index in self.amounts.explained:
            are_signs = bool((np.abs(column.numbers[column.filled]) == 1).all())  # These fit any product.
            if not are_signs and topic_of(column.header.text) != "statistic":
                return True
        return self._gives_names(column) or self._gives_amounts(column)

    def _gives_names(self, column: SheetColumn) -> bool:
        if self.sheet.form.naming == "by prices":
            return column is self.sheet.name_column
        return column in self.sheet.asset_columns

    def _gives_amounts(self, column: SheetColumn) -> bool:
        if self.amounts is None:
            return column.role in AMOUNT_ROLES and column.is_numeric
        is_netted = column.role in ("long", "short") and column.title in self.amounts.header.text
        return is_netted or bool(self.amounts.among([column]).any())

    @cached_property
    def _side_column(self) -> SheetColumn | None:
        return find_sides(self.sheet).column

    def _gives_sides(self, column: SheetColumn) -> bool:
        if column is self._side_column:
            return True
        if column.field != UNKNOWN or not (column.strings and self.swaps.any()):
            return False
        legs = words_on(column, self.swaps)
        return bool(legs) and all(map(swap_sign, legs))

    def _if_read(self, column: SheetColumn) -> tuple[Use, str, str]:
        role = column.field
        evidence = column.evidence.value
        if self._gives_amounts(column):
            if role in _FIELDS_WITH_NO_USE:
                return "the amount", "amount", "its numbers, which are the likeliest to be held"
            return "the amount", "quantity" if role == "shares" else role, evidence
        if role == "asset" and column.is_numeric and topic_of(column.header.text) == "statistic":
            return "harmless", "", _BY_ITS_HEADER
        if self._gives_names(column):
            if role in (*NAME_ROLES, "id"):
                return "a name", role, evidence
            return "a name", "asset", "its cells, which name the lines"
        if self.amounts and column.index in self.amounts.explained:
            return "a check", self.amounts.explained[column.index], "its numbers, beside the quantities and prices"
        if self.kinds and column in self.kinds.columns_of_terms:
            return "a term", "description", "its cells, which describe the lines' terms"
        if column is self._side_column and role != "side":
            return "a term", "side", "its cells, which are sides"
        if column.role in AMOUNT_ROLES and column is not self._side_column and holds_words(column):
            return "unread", role_by_cells(column), "its header is that of an amount, but it holds words"
        if role in TERMS:
            return self._use_of_term(column, TERMS[role]), role, evidence
        return _USE_OF_FIELD.get(role, "a check"), "quantity" if role == "shares" else role, evidence

    def _use_of_term(self, column: SheetColumn, term: Term) -> Use:
        if self.kinds is None:
            return "a check" if term is PRICE else "harmless"
        if (column.filled & flags(bool, [line.problem for line in self.kinds.lines])).any():
            return "a term"  # A line of no clear kind may need any.
        filled_on = [kind for kind in self.kinds.declarations if words_on(column, self.kinds.among(kind.name))]
        gives_a_price_or_side = term in MARKING_TERMS and any(term in kind.read_terms for kind in filled_on)
        if gives_a_price_or_side or any(term in kind.priced_terms for kind in filled_on):
            return "a term"
        if any(term in kind.read_terms for kind in filled_on):
            return "a check"
        return "harmless" if all(kind.accounts_for(term) for kind in filled_on) else "unread"

    # Columns that are not.

    def _if_spare(self, column: SheetColumn) -> tuple[Use, str, str]:
        if self._gives_sides(column):
            role = "side" if column is self._side_column else PAY_RECEIVE.name
            return "a term", role, "its cells, which are sides"
        if column.header.may_be_a_quote and column.role != "cost" and self._by_header(column):
            priced = self.sheet.filled("price") | self.sheet.filled("bond price")
            if column.field != "label" and (column.filled & self.bonds & ~priced).any():
                return "unread", "", "a bond with no price is not valued by it"
        return self._by_header(column) or self._by_cells(column)

    def _by_header(self, column: SheetColumn) -> tuple[Use, str, str] | None:
        if column.role != UNKNOWN and column.evidence is Evidence.CELLS:
            return "a label", "", column.evidence.value
        if column.header.field in TERMS:
            return "harmless", "", "its header, which repeats a term in another unit"
        topic = topic_of(column.header.text)
        if topic == "identifier":
            return "a label", "", _BY_ITS_HEADER
        if topic == "label":
            has_fractions = column.is_numeric and bool((column.numbers % 1 > 0).any())  # As Market Rate has.
            return None if has_fractions else ("a label", "", _BY_ITS_HEADER)
        if topic in ("statistic", "date of record"):
            return "harmless", "cost" if column.role == "cost" else "", _BY_ITS_HEADER
        if topic in ("issue date", "settlement date"):
            may_start_a_swap = self.swaps & column.filled & ~self.sheet.filled("start")
            if may_start_a_swap.any():
                return None
            is_checked = topic == "settlement date" and (column.filled & self.simple).any()  # It may be a forward's.
            return "a check" if is_checked else "harmless", topic, _BY_ITS_HEADER
        if topic == "remarks" and not any(map(may_state_a_term, column.strings)) and not column.is_numeric:
            return "a label", "", "its header, and its cells, which name no term"
        if words_of(column.header.text) in BARE_INDEX and not (column.filled & (self.bonds | self.swaps)).any():
            return "a label", "", "its header, as no bond or swap fills it"
        if topic in ("call date", "call price", "callable") and not (column.filled & ~self.bonds & ~self.simple).any():
            return "a check", topic, _BY_ITS_HEADER
        if topic == "notional currency" and self._names_first_currencies(column):
            return "a check", topic, "its header, and its cells, which are the first currencies of the pairs"
        if topic == "spread" and not (column.filled & ~self.bonds & ~self.simple).any():
            return "harmless", topic, _BY_ITS_HEADER
        if topic == "factor" and (np.isin(column.numbers, (1, 100)) | ~column.filled).all():
            return "a check", topic, "its header, and its cells, which scale nothing"
        if topic == "term" and holds_words(column) and all(words_of(text) in NO for text in set(column.texts) - {""}):
            return "harmless", "", "its cells, which all say no"
        return None

    def _names_first_currencies(self, column: SheetColumn) -> bool:
        cells = set(zip(column.texts, map(pair_of, self.sheet.names), strict=True))
        return all(pair and pair[0] == text.upper() for text, pair in cells if text)

    @cached_property
    def _known(self) -> list[SheetColumn]:
        return [column for column in self.sheet.columns if column not in self.unknown and column.field != "label"]

    @cached_property
    def _quantities(self) -> Floats:
        return self.amounts.values if self.amounts else np.full(self.sheet.height, np.nan)

    def _by_cells(self, column: SheetColumn) -> tuple[Use, str, str]:
        if not column.filled.any():
            return "harmless", "", "its cells, which are all 0"
        if column.is_numeric:
            if evidence := arithmetic_evidence(self.sheet, column, self._known, self._quantities, self.bonds):
                return "harmless", "", evidence
        elif holds_words(column):
            if self._names_floating_rates(column):
                return "harmless", "", "its cells, which name the floating rates of swaps"
            if evidence := label_evidence(column, self._known, self.simple):
                return "a label", "", evidence
        if topic_of(column.header.text):
            return "unread", "", "it may hold a term that is not priced"
        return "unread", role_by_cells(column), "its header is not known" if column.header.text else "it has no header"

    def _names_floating_rates(self, column: SheetColumn) -> bool:
        """Return whether only swaps fill it, each with a rate of its own currency, which its curve stands for."""
        if (column.filled & ~self.swaps).any():
            return False
        for text, currency in set(zip(column.texts, self.sheet.words("currency"), strict=True)):
            own = RATE_INDEXES.of(words_of(text))
            has_a_spread = "+" in text or "%" in text
            is_foreign = own != "any" and currency.upper() not in ("", own)
            if text and (not own or has_a_spread or is_foreign):
                return False
        return True
